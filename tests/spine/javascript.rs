//! JavaScript that other parsers were reported to get wrong, and ESTree's names and extents.

use expect_test::{Expect, expect};
use smalti::javascript;

/// The outline of each statement of a valid program.
#[track_caller]
fn check(text: &str, expected: Expect) {
    let parse = javascript().parse(text);
    assert_eq!(parse.diagnostics(), []);
    assert_eq!(parse.syntax().to_string(), text);
    expected
        .assert_eq(&parse.ast().children().map(|node| node.outline() + "\n").collect::<String>());
}

#[test]
fn a_line_break_after_get_ends_no_field() {
    check(
        "class Tank {\n  static get\n  volume() { return litres; }\n}\n",
        expect![[r#"
        (ClassDeclaration Tank (ClassBody (MethodDefinition get volume (FunctionExpression (BlockStatement (ReturnStatement litres))))))
    "#]],
    );
}

#[test]
fn unicode_line_separators_end_statements() {
    check(
        "let north = 1\u{2028}let south = 2\u{2029}north += south\n",
        expect![[r#"
        (VariableDeclaration let (VariableDeclarator north 1))
        (VariableDeclaration let (VariableDeclarator south 2))
        (ExpressionStatement (AssignmentExpression north += south))
    "#]],
    );
}

#[test]
fn a_comment_can_touch_a_regex() {
    check(
        "const digits = /[0-9]+/// whole numbers only\nscan(digits);\n",
        expect![[r#"
        (VariableDeclaration const (VariableDeclarator digits /[0-9]+/))
        (ExpressionStatement (CallExpression scan digits))
    "#]],
    );
}

#[test]
fn of_can_name_a_loop_variable() {
    check(
        "for (let of of shelves) stock(of);\n",
        expect![[r#"
        (ForOfStatement (VariableDeclaration let (VariableDeclarator of)) shelves (ExpressionStatement (CallExpression stock of)))
    "#]],
    );
}

#[test]
fn a_property_called_of_is_divided() {
    check(
        "const ratio = page.of / total / 2;\n",
        expect![[r#"
        (VariableDeclaration const (VariableDeclarator ratio (BinaryExpression (BinaryExpression (MemberExpression page of) / total) / 2)))
    "#]],
    );
}

#[test]
fn a_regex_can_follow_of() {
    check(
        "for (const hit of /\\w+/g.exec(line)) keep(hit);\n",
        expect![[r#"
        (ForOfStatement (VariableDeclaration const (VariableDeclarator hit)) (CallExpression (MemberExpression /\w+/g exec) line) (ExpressionStatement (CallExpression keep hit)))
    "#]],
    );
}

#[test]
fn a_key_called_class_opens_no_body() {
    check(
        "const tag = `<p ${attrs({ class: tone })}>`;\nshow(tag);\n",
        expect![[r#"
        (VariableDeclaration const (VariableDeclarator tag (TemplateLiteral `<p ${ (CallExpression attrs (ObjectExpression (Property class tone init))) }>`)))
        (ExpressionStatement (CallExpression show tag))
    "#]],
    );
}

#[test]
fn a_slash_after_a_brace_depends_on_what_it_closed() {
    check(
        "outer: { step(); } /'/.test(word);\nconst odd = class { run() {} } / size;\n",
        expect![[r#"
            (LabeledStatement outer (BlockStatement (ExpressionStatement (CallExpression step))))
            (ExpressionStatement (CallExpression (MemberExpression /'/ test) word))
            (VariableDeclaration const (VariableDeclarator odd (BinaryExpression (ClassExpression (ClassBody (MethodDefinition run (FunctionExpression (BlockStatement)) method))) / size)))
        "#]],
    );
}

#[test]
fn a_regex_can_touch_less_than() {
    check(
        "const fits = width</[a-z]+/.exec(label).index;\n",
        expect![[r#"
        (VariableDeclaration const (VariableDeclarator fits (BinaryExpression width < (MemberExpression (CallExpression (MemberExpression /[a-z]+/ exec) label) index))))
    "#]],
    );
}

#[test]
fn a_byte_order_mark_is_trivia() {
    check(
        "\u{feff}const greeting = \"hej\";\n",
        expect![[r#"
        (VariableDeclaration const (VariableDeclarator greeting "hej"))
    "#]],
    );
}

#[test]
fn bodies_need_no_braces() {
    check(
        "if (a) if (b) --x; else do y(); while (c)\nwhile (b) {x} {y}",
        expect![[r#"
        (IfStatement a (IfStatement b (ExpressionStatement (UpdateExpression -- x)) (DoWhileStatement (ExpressionStatement (CallExpression y)) c)))
        (WhileStatement b (BlockStatement (ExpressionStatement x)))
        (BlockStatement (ExpressionStatement y))
    "#]],
    );
}

#[test]
fn semicolons_go_only_where_the_text_needs_them() {
    check(
        "a\n(b)\nc\n++\nd\nfunction f() { return\n1 }",
        expect![[r#"
        (ExpressionStatement (CallExpression a b))
        (ExpressionStatement c)
        (ExpressionStatement (UpdateExpression ++ d))
        (FunctionDeclaration f (BlockStatement (ReturnStatement) (ExpressionStatement 1)))
    "#]],
    );
}

#[test]
fn one_subtree_reads_as_parameters_pattern_or_expression() {
    check(
        "(a = b) => (a = b); [a, {b = 1, ...c}] = [a, {b}];",
        expect![[r#"
        (ExpressionStatement (ArrowFunctionExpression (AssignmentPattern a b) (ParenthesizedExpression (AssignmentExpression a = b))))
        (ExpressionStatement (AssignmentExpression (ArrayPattern a (ObjectPattern (Property b (AssignmentPattern b 1) init) (RestElement c))) = (ArrayExpression a (ObjectExpression (Property b b init)))))
    "#]],
    );
}

#[test]
fn templates_nest() {
    check(
        "t`a${`b${{c}.c}`}`",
        expect![[r#"
        (ExpressionStatement (TaggedTemplateExpression t (TemplateLiteral `a${ (TemplateLiteral `b${ (MemberExpression (ObjectExpression (Property c c init)) c) }`) }`)))
    "#]],
    );
}

#[test]
fn names_can_be_unicode_or_escaped() {
    check(
        "π = \\u0061 + $_",
        expect![[r#"
        (ExpressionStatement (AssignmentExpression π = (BinaryExpression \u0061 + $_)))
    "#]],
    );
}

#[test]
fn precedence_follows_the_standard() {
    check(
        "a ?? b; -a * b ** c ** d; new a.b()(c)?.[d]; a in b == !c",
        expect![[r#"
        (ExpressionStatement (LogicalExpression a ?? b))
        (ExpressionStatement (BinaryExpression (UnaryExpression - a) * (BinaryExpression b ** (BinaryExpression c ** d))))
        (ExpressionStatement (MemberExpression (CallExpression (NewExpression (MemberExpression a b)) c) d))
        (ExpressionStatement (BinaryExpression (BinaryExpression a in b) == (UnaryExpression ! c)))
    "#]],
    );
}

#[test]
fn modules() {
    check(
        "import a, * as b from 'c' with { type: 'json' }; export { a as 'd' }; await import(e)",
        expect![[r#"
            (ImportDeclaration (ImportDefaultSpecifier a) (ImportNamespaceSpecifier b) 'c' (ImportAttribute type 'json'))
            (ExportNamedDeclaration (ExportSpecifier a 'd'))
            (ExpressionStatement (AwaitExpression (ImportExpression e)))
        "#]],
    );
}

#[test]
fn classes() {
    check(
        "class A extends B { static #a = 1; static { b } async *[c]() { yield* #a in this } }",
        expect![[r#"
            (ClassDeclaration A B (ClassBody (PropertyDefinition #a 1) (StaticBlock (ExpressionStatement b)) (MethodDefinition c (FunctionExpression (BlockStatement (ExpressionStatement (YieldExpression (BinaryExpression #a in (ThisExpression)))))) method)))
        "#]],
    );
}

#[test]
fn fields_and_extents_are_those_of_estree() {
    let parse = javascript().parse("/* a */ export const b = (c) => d // e");
    expect![[r#"
        Program@0..38
          body: ExportNamedDeclaration@8..33
            declaration: VariableDeclaration@15..33
              kind: "const"
              declarations: VariableDeclarator@21..33
                id: Identifier@21..22
                  name: "b"
                init: ArrowFunctionExpression@25..33
                  params: Identifier@26..27
                    name: "c"
                  body: Identifier@32..33
                    name: "d"
                  expression: true
    "#]]
    .assert_eq(&parse.ast().to_string());
}
