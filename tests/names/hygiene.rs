//! Macros and rewrites keep names apart, by the scopes of the definition.

use smalti::quasi::{Macros, Rewrite};
use smalti::{Language, go, javascript, typescript};

fn expanded(language: &Language, text: &str) -> String {
    let expansion = Macros::new(language).expand(text);
    assert_eq!(expansion.diagnostics(), []);
    expansion.text().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_free_name_means_what_it_meant_at_the_definition() {
    let shout = r"macro \< shout(${m}) \> => \< log(${m}) \>;";
    for (text, expected) in [
        (
            format!("{shout} function f(log) {{ shout({{ log }}); }}"),
            "function f(log_1) { log({ log: log_1 }); }",
        ),
        (
            format!("{shout} let log; function f(log) {{ log }} shout(1);"),
            "let log; function f(log) { log } log(1);",
        ),
        (
            format!("function f(log) {{ {shout} {{ let log; shout(log); }} }}"),
            "function f(log) { { let log_1; log(log_1); } }",
        ),
        (
            format!(r"{shout} macro \< m(); \> => \< {{ let log; shout(log); }} \>; m();"),
            "{ let log_1; log(log_1); }",
        ),
    ] {
        assert_eq!(expanded(javascript(), &text), expected);
    }
}

#[test]
fn labels_are_kept_apart_and_public_names_stay() {
    let when =
        r"macro \< when(${c}) { ${...b} } \> => \< out: { if (!${c}) break out; ${...b} } \>;";
    assert_eq!(
        expanded(javascript(), &format!("{when} out: when(a) {{ break out; }}")),
        "out: out_1: { if (!a) break out_1; break out; }"
    );
    let route = r"macro \< route(${v}); \> => \< export let h = ${v}; \>; route(h => h);";
    assert_eq!(expanded(javascript(), route), "export let h = h => h;");
    let keep = r"macro \< keep(); \> => \< class A { constructor(private t) {} } \>; keep(); t;";
    assert_eq!(expanded(typescript(), keep), "class A { constructor(private t) {} } t;");
}

#[test]
fn an_initialiser_does_not_see_its_own_name() {
    let text = "package p\nmacro \\< m(${a}) \\> => \\< { var t = t; f(t, ${a}) } \\>;\nfunc g() { m(t) }\n";
    assert!(expanded(go(), text).contains("var t_1 = t; f(t_1, t)"));
}

#[test]
fn a_rewrite_tells_of_a_name_whose_meaning_changes() {
    let outcome = |language: &Language, pattern, replacement, text: &str| match Rewrite::new(
        language,
        pattern,
        replacement,
    )
    .unwrap()
    .apply(&language.parse(text))
    {
        Ok(new) => new.diagnostics().iter().map(|it| format!("warning {}", it.code)).collect(),
        Err(error) => format!("error {}", error.diagnostic().code),
    };
    let each = |text| outcome(javascript(), "each(${xs}, ${f})", "${xs}.map(x => ${f}(x))", text);
    assert_eq!(
        [each("each(a, x.f)"), each("let x; each(a, x.f)"), each("each(x, x => x)")],
        ["warning captured-name", "error captured-name", ""]
    );
    assert_eq!(
        outcome(
            javascript(),
            "(function (x) { return ${e}; })",
            "(x => ${e})",
            "(function (x) { return x; })"
        ),
        ""
    );
    assert_eq!(outcome(javascript(), "a", "b", "export let a;"), "warning public-name");
    assert_eq!(
        outcome(typescript(), "a", "b", "class A { constructor(private a) { this.a } }"),
        "error public-name"
    );
}
