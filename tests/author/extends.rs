//! `extends` adds, changes and removes operators, forms and rules.

use expect_test::{Expect, expect};
use smalti::Loader;

/// Shows what `base` with `changes` makes of each input: its outline, or that it is not valid.
fn check(base: &str, changes: &str, inputs: &[&str], expected: Expect) {
    let text = format!("smalti 1; language test extends {base}; {changes}");
    let shown = match Loader::new().lint("test.smalti", &text) {
        Ok((language, warnings)) => {
            assert_eq!(warnings, []);
            let show = |input: &&str| match language.parse(*input) {
                parse if parse.is_valid() => parse.ast().outline() + "\n",
                _ => format!("invalid: {input}\n"),
            };
            inputs.iter().map(show).collect()
        }
        Err(error) => format!("{error}\n"),
    };
    expected.assert_eq(&shown);
}

#[test]
fn adds_an_operator() {
    check(
        "toy",
        r#"operator left "~>" below "||"; Binary |= left: Expr operator: "~>" right: Expr;"#,
        &["a ~> b || c ~> d"],
        expect![[r#"
        (Program (ExpressionStatement (Binary (Binary a ~> (Binary b || c)) ~> d)))
    "#]],
    );
}

#[test]
fn moves_an_operator() {
    check(
        "toy",
        r#"operator right "+" above "*";"#,
        &["a * b + c + d"],
        expect![[r#"
        (Program (ExpressionStatement (Binary a * (Binary b + (Binary c + d)))))
    "#]],
    );
}

#[test]
fn removes_an_operator_and_leaves_the_other_uses_of_its_token() {
    check(
        "toy",
        r#"operator remove "-" "?" "=>" "[" "is" "is not";"#,
        &["a - b", "-a", "a + +b", "a ? b : c", "a => b", "a[0]", "[a]", "let is = 1"],
        expect![[r#"
        invalid: a - b
        invalid: -a
        (Program (ExpressionStatement (Binary a + (Prefix + b))))
        invalid: a ? b : c
        invalid: a => b
        invalid: a[0]
        (Program (ExpressionStatement (Array a)))
        (Program (Let let is 1))
    "#]],
    );
    check(
        "javascript",
        r#"operator remove "*" "," "in" "(";"#,
        &[
            "a * b",
            "function* f(a, b) {}",
            "a, b",
            "[a, b]",
            "a in b",
            "for (a in b);",
            "f(a)",
            "(a)",
        ],
        expect![[r#"
        invalid: a * b
        (Program (FunctionDeclaration f a b (BlockStatement)))
        invalid: a, b
        (Program (ExpressionStatement (ArrayExpression a b)))
        invalid: a in b
        (Program (ForInStatement a b (EmptyStatement)))
        invalid: f(a)
        (Program (ExpressionStatement (ParenthesizedExpression a)))
    "#]],
    );
}

#[test]
fn adds_changes_and_removes_forms() {
    check(
        "toy",
        r#"Statement |= Print; Print = "print" value: Expr ";";"#,
        &["print a + 1"],
        expect![[r#"
        (Program (Print (Binary a + 1)))
    "#]],
    );
    check(
        "toy",
        r#"override While = "while" test: Expr "do" body: Block;"#,
        &["while a do {}", "while (a) {}"],
        expect![[r#"
        (Program (While a (Block)))
        invalid: while (a) {}
    "#]],
    );
    check(
        "toy",
        r#"Statement -= Try | Throw;"#,
        &["try {} finally {}", "let throw = try"],
        expect![[r#"
        invalid: try {} finally {}
        (Program (Let let throw try))
    "#]],
    );
}

#[test]
fn removes_rules_with_what_needs_them() {
    check(
        "toy",
        r#"remove Catch, Type, While;"#,
        &[
            "try {} finally {}",
            "try {} catch (e) {}",
            "let a: T = 1",
            "let a = 1",
            "while (a) {}",
            "do {} while (a)",
        ],
        expect![[r#"
        (Program (Try (Block) (Block)))
        invalid: try {} catch (e) {}
        invalid: let a: T = 1
        (Program (Let let a 1))
        invalid: while (a) {}
        (Program (DoWhile (Block) a))
    "#]],
    );
    check(
        "javascript",
        r#"remove ClassBody "var";"#,
        &["class A {}", "let x = var", "export default function () {}"],
        expect![[r#"
        invalid: class A {}
        (Program (VariableDeclaration let (VariableDeclarator x var)))
        (Program (ExportDefaultDeclaration (FunctionDeclaration (BlockStatement))))
    "#]],
    );
    check(
        "toy",
        r#"remove While; Statement |= While;"#,
        &[],
        expect![[r#"
        test.smalti:1:65: error[unknown-name]: the rule `While` has been removed; a rule goes when `remove` names it or leaves it no alternative; define it again with `=`
    "#]],
    );
    check(
        "toy",
        r#"remove While; Statement |= While; While = "until" test: Expr body: Block;"#,
        &["until a {}"],
        expect![[r#"
        (Program (While a (Block)))
    "#]],
    );
    check(
        "toy",
        r#"remove Program;"#,
        &[],
        expect![[r#"
        test.smalti:1:11: error[no-rules]: the definition has no rule for the whole text; add one, such as `Program = body: Statement*;`
    "#]],
    );
    check(
        "toy",
        r#"remove "unless";"#,
        &[],
        expect![[r#"
        test.smalti:1:45: error[unknown-name]: no rule has the token `unless`; `remove` acts on the rules before it
    "#]],
    );
}

#[test]
fn a_base_that_is_reached_twice_is_merged_once() {
    let part = |name: &str| {
        format!(
            r#"smalti 1; language {name} extends toy; Statement |= {name}; {name} = "{name}" ";";"#
        )
    };
    let loader = Loader::new().with_file("parts/a.smalti", &part("A")).with_base("b", &part("B"));
    let both = r#"smalti 1; language both extends "a.smalti", b;"#;
    let language = loader.without_files().load("parts/both.smalti", both).unwrap();
    assert_eq!(language.parse("A; B;").ast().outline(), "(Program (A) (B))");
}

#[test]
fn a_form_that_has_itself_inside_is_one_cover_node() {
    let cover = smalti::toy().parse("if (a) {} else if (b) {}").syntax();
    let (outer, parser) = (cover.first_child().unwrap(), smalti::toy().parser());
    assert_eq!(parser.kind_name(outer.kind()), "If");
    assert_eq!(outer.first_token().unwrap().parent(), Some(outer));
}
