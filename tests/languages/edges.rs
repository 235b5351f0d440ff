//! Texts at the edges of Java, Rust and C.
//!
//! Each line of a file in `edges/` is one text, in which `⏎` is a line break. A line that begins with `!`
//! is invalid. After any `!`, a `>` says that the text belongs in the body of a function.

use smalti::Language;

#[track_caller]
fn check(language: &Language, function: &str, lines: &str) {
    for line in lines.lines() {
        let text = line.trim_start_matches('!').replace('⏎', "\n");
        let text = text.strip_prefix('>').map_or(text.clone(), |body| function.replace('…', body));
        let parse = language.parse(text);
        assert_eq!(parse.is_valid(), !line.starts_with('!'), "{line}: {:?}", parse.diagnostics());
    }
}

#[test]
fn java() {
    check(smalti::java(), "class A { void m() {\n…\n} }", include_str!("edges/java.txt"));
}

#[test]
fn rust() {
    check(smalti::rust(), "fn m() {\n…\n}", include_str!("edges/rust.txt"));
}

#[test]
fn c() {
    check(smalti::c(), "void m(void) {\n…\n}", include_str!("edges/c.txt"));
}

#[test]
fn rust_reads_its_own_tests() {
    for text in
        [include_str!("bundled.rs"), include_str!("services.rs"), include_str!("settings.rs")]
    {
        assert_eq!(smalti::rust().parse(text).diagnostics(), []);
    }
}

#[test]
fn deep_types_and_long_tables_stay_within_the_limits_of_conditions() {
    let deep = "A<".repeat(200) + "B" + &">".repeat(200);
    assert_eq!(smalti::rust().parse(format!("type T = {deep};")).diagnostics(), []);
    assert_eq!(smalti::java().parse(format!("void f() {{ {deep} a; }}")).diagnostics(), []);
    for line in ["ENTRY(a)\n", "API(t) f(int);\n"] {
        assert_eq!(smalti::c().parse(line.repeat(17_000)).diagnostics(), [], "{line}");
    }
}
