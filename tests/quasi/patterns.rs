//! What patterns match, and what they capture.

use smalti::javascript;
use smalti::quasi::{Code, Pattern, Template};

#[track_caller]
fn check(pattern: &str, text: &str, wanted: &[&str]) {
    let found =
        Pattern::new(javascript(), pattern).unwrap().find(&javascript().parse(text)).unwrap();
    assert_eq!(found.iter().map(|found| found.text()).collect::<Vec<_>>(), wanted, "{pattern}");
}

#[test]
fn a_match_and_each_hole_is_a_whole_node() {
    check("${a} + ${b}", "p * q + r * s; t + u + v", &["p * q + r * s", "t + u + v", "t + u"]);
    check("${a} * ${b}", "p + q * r + s", &["q * r"]);
    check("f(${x})", "a.f(1); new f(2); f(3, 4); function f(x) {} f(5)", &["f(5)"]);
    check("${f}(${x})", "-(a); typeof (b); if (c) d; e(f)", &["e(f)"]);
    check("${f}(${x})", "{} (a); function g() {} (b)", &[]);
    check("${s: Statement} (${x});", "{} (a);", &["{} (a);"]);
    check("-${x}", "a - b; -c", &["-c"]);
    check("if (${c}) ${s}", "if (a) b; else c; if (d) e;", &["if (d) e;"]);
    check("${a}[${b}] = ${c}", "let [p] = q;", &[]);
    check("return ${x}", "() => { return\na }; () => { return b; }", &["return b"]);
}

#[test]
fn a_fragment_matches_wherever_it_fits() {
    check(
        "size = ${v}",
        "size = 1; let size = 2; class A { size = 3 }",
        &["size = 1", "size = 2", "size = 3"],
    );
    check(
        "get ${k}() { ${...s} }",
        "x = { get a() {} }; class A { get b() { c } }",
        &["get a() {}", "get b() { c }"],
    );
    check(
        "case ${k}: ${...s}",
        "switch (a) { case 1: b; c; case 2: }",
        &["case 1: b; c;", "case 2:"],
    );
    check("catch (${e}) {}", "try {} catch (e) {} try {} catch (e) { f }", &["catch (e) {}"]);
    check("a, b", "f(a, b, c); [c, a, b]; f(a, b.c)", &["a, b", "a, b"]);
    check("...${x}", "f(...a); [...b] = c", &["...a", "...b"]);
    check("yield* ${x}", "function* f() { yield* a }", &["yield* a"]);
    check("${a} as ${b}", "import { p as q } from 'r'", &["p as q"]);
    check("a(); ${...rest}", "{ x(); a(); b(); c(); } d();", &["a(); b(); c();"]);
    check("${...before} end();", "{ a(); b(); end(); }", &["a(); b(); end();"]);
}

#[test]
fn layout_semicolons_and_trailing_commas_do_not_count() {
    check("f(a, b)", "f( a, /* c */\n b, )", &["f( a, /* c */\n b, )"]);
    check("f(a,)", "f(a)", &["f(a)"]);
    check("[]", "[,]; []", &["[]"]);
    check("{ a(); b() }", "{ a()\n b(); }", &["{ a()\n b(); }"]);
    check("a()\nb()", "a(); b();", &["a(); b()"]);
    check("for (;;) ${s}", "for (;;); for (;a;);", &["for (;;);"]);
}

#[test]
fn a_repeated_hole_means_equal_trees() {
    check(
        "${x} === ${x}",
        "a.b === a . b; (a) === a; a === b; f(a,) === f(a)",
        &["a.b === a . b", "(a) === a", "f(a,) === f(a)"],
    );
    check("f(${...x})(${...x})", "f(a, b)(a, b); f(a)(a, b); f()()", &["f(a, b)(a, b)", "f()()"]);
    check("f(${_}, ${_})", "f(a, b)", &["f(a, b)"]);
    check(
        "[${x}, ${x}]",
        "[() => { a; b }, () => { a\n b; }]; [[a], a]",
        &["[() => { a; b }, () => { a\n b; }]"],
    );
}

#[test]
fn a_kind_is_a_node_type_a_sort_a_rule_or_a_class_of_tokens() {
    let text = "f(a); f(1); f('s'); f(b + c); f(...d)";
    check("f(${x: Identifier})", text, &["f(a)"]);
    check("f(${x: Literal})", text, &["f(1)", "f('s')"]);
    check("f(${x: String})", text, &["f('s')"]);
    check("f(${x: Expr})", text, &["f(a)", "f(1)", "f('s')", "f(b + c)"]);
    check("f(${...x: Number})", "f(1, 2); f(1, a); f()", &["f(1, 2)", "f()"]);
    check("export ${d: Declaration}", "export class A {} export { A }", &["export class A {}"]);
}

#[test]
fn captures_are_code() {
    let (js, text) = (javascript(), "f(a + b, 1, 2)");
    let found = Pattern::new(js, "f(${x}, ${...rest})")
        .unwrap()
        .find_whole(&Code::parse(js, text).unwrap())
        .unwrap()
        .unwrap();
    assert!(found.code("x").unwrap().is("BinaryExpression"));
    assert_eq!(found.list("rest").unwrap().iter().map(Code::text).collect::<Vec<_>>(), ["1", "2"]);
    assert!(found.value("other").is_none());
    assert_eq!([&text[found.range()], &text[found.range_of("x").unwrap()]], [text, "a + b"]);
    let built = Template::new(js, "${x} * g(${...rest})").unwrap().fill(found.captures()).unwrap();
    assert_eq!(built.text(), "(a + b) * g(1, 2)");
    assert!(
        Pattern::new(js, "f(${...x})")
            .unwrap()
            .find_whole(&Code::parse(js, "f(a).b").unwrap())
            .unwrap()
            .is_none()
    );
}

#[test]
fn a_pattern_is_read_again_for_another_language() {
    let pattern = Pattern::new(javascript(), "f(${x})").unwrap();
    assert_eq!(pattern.find(&smalti::typescript().parse("f(a as B)")).unwrap().len(), 1);
    let error = pattern.find(&smalti::json().parse("[1]")).unwrap_err();
    assert_eq!(error.diagnostic().code, "bad-quote");
}

#[test]
fn running_out_of_tries_is_an_error() {
    let pattern = Pattern::new(javascript(), crate::ENDLESS).unwrap();
    let text = format!("a;\n{}", crate::long_call());
    let error = pattern.find(&javascript().parse(&text)).unwrap_err();
    assert!(error.to_string().starts_with("<source>:2:1: error[match-limit]"), "{error}");
}

#[test]
fn bad_patterns_are_refused() {
    for bad in [
        "",
        "// nothing",
        "f(${x}",
        "${x} +",
        "1 2",
        "é+;",
        "f(${x}, ${...x})",
        "${x: Nope}",
        "f(${1})",
        "if (a)",
        "`${x}",
    ] {
        for language in [javascript(), smalti::jsx(), smalti::toy()] {
            assert!(Pattern::new(language, bad).is_err(), "{bad} in {language:?}");
        }
    }
}
