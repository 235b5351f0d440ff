//! Slips that a loose definition would let through. How each is mended is for tests/recovery.

use smalti::{Language, go, javascript, json, jsx, tsx, typescript};

#[track_caller]
fn are_noticed(language: &Language, around: &str, slips: &[&str]) {
    for slip in slips {
        assert!(!language.parse(around.replace('…', slip)).is_valid(), "{slip}");
    }
}

#[test]
fn in_typescript() {
    let slips = [
        "type A = B | () => void;",
        "let a: = 1;",
        "let a: Map<string, number = b;",
        "let a: A<>;",
        "a = b as;",
        "a = { b(): void; };",
        "abstract class A { abstract b() {} }",
        "interface A;",
        "interface A { b: C d: E }",
        "enum A { B C }",
        "function a(...b, c) {}",
        "a = <b>c</b>;",
    ];
    are_noticed(typescript(), "…", &slips);
    are_noticed(tsx(), "…", &["a = <T>b;"]);
    are_noticed(javascript(), "…", &["a = <b />;", "let a: B;"]);
}

#[test]
fn in_go() {
    let statements = [
        "if b\n{\n}",
        "if b {\n}\nelse {\n}",
        "if b := c {\n}",
        "b := []C{\nd\n}",
        "b(c d)",
        "b = c++",
        "b, c += 1",
        "for b; c {\n}",
        "b[:c:]",
        "b.(type)",
        "var b",
        "switch { b() }",
    ];
    are_noticed(go(), "package p\nfunc a() {\n…\n}\n", &statements);
    let declarations = ["func a(b C, []D) {}", "var a B\nimport \"c\"", "a := 1", "func a()\n{\n}"];
    are_noticed(go(), "package p\n…\n", &declarations);
    are_noticed(go(), "…", &["", "func a() {}"]);
}

#[test]
fn in_json() {
    are_noticed(json(), "…", &["", "[1,]", "{1: 2}", "{a: 2}", "1 2", "'a'", "[1 2]", ".5"]);
}

/// The text of an element must not swallow the code after it.
#[test]
fn a_slip_in_jsx_leaves_the_next_statement_alone() {
    let slips = [
        "<b>\n      <c>text</c>",
        "<b><c>text</b>",
        "<b c=\"d\" <e /></b>",
        "<b c={} />",
        "<b>{c && <d>text}</b>",
        "<b>{c</b>",
        "<b c={d />",
        "<b>text</b",
        "<b>text<b>",
    ];
    for slip in slips {
        let parse =
            jsx().parse(format!("function a() {{\n  return (\n    {slip}\n  );\n}}\nlast();\n"));
        assert!(!parse.is_valid(), "{slip}");
        let statements: Vec<_> = parse.ast().list("body").map(|it| it.text()).collect();
        assert_eq!(statements[1..], ["last();"], "{slip}");
    }
}

#[test]
fn a_mark_that_a_line_lacks_takes_the_place_of_its_semicolon() {
    for (code, message) in [
        ("var a = []int{\n\t1,\n\t2\n}", "missing `,`"),
        ("func f(\n\ta int\n\tb int,\n) {}", "missing `,`"),
        ("func f() {\n\tif a\n\t\tb()\n\t}\n}", "missing `{`"),
    ] {
        let parse = smalti::go().parse(format!("package p\n{code}\n"));
        let [only] = parse.diagnostics() else { panic!("{code}: {:?}", parse.diagnostics()) };
        assert_eq!(only.message, message);
        assert!(
            smalti::go().parse(smalti::Edit::apply(&only.fix, parse.text()).unwrap()).is_valid()
        );
    }
}

#[test]
fn a_contextual_keyword_is_mended_into_its_own_form() {
    for (text, message) in [
        ("let a: Array<string = [];", "missing `>`"),
        ("interface A { b: ; c: d }", "missing type name"),
    ] {
        let parse = smalti::typescript().parse(text);
        let found: Vec<_> = parse.diagnostics().iter().map(|it| &*it.message).collect();
        assert_eq!(found, [message]);
    }
}
