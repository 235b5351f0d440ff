//! Texts at the edges of the standards, each beside its nearest neighbour on the other side.

use smalti::bundled;

/// Each row is a valid text and an invalid one.
#[track_caller]
fn check(language: &str, head: &str, rows: &[(&str, &str)]) {
    let language = bundled::find(language).unwrap().language();
    for (valid, invalid) in rows {
        assert_eq!(language.parse(format!("{head}{valid}\n")).diagnostics(), [], "{valid}");
        assert!(!language.parse(format!("{head}{invalid}\n")).is_valid(), "{invalid}");
    }
}

#[test]
fn javascript() {
    let rows = [
        ("import defer * as a from 'a';", "import defer { a } from 'a';"),
        ("import source a from 'a';", "import source * as a from 'a';"),
        ("import source from 'a'; import.defer('b'); import.source('c');", "import.other('b');"),
        ("@a.b(1) export class C { @d accessor e = 0; @f g() {} }", "@a let b;"),
        ("for (using a of b) {}", "for (using a in b) {}"),
        ("{ using a = b(); }", "export using a = b();"),
        ("switch (a) { case 1: { using b = c; } }", "switch (a) { case 1: using b = c; }"),
        ("const { let: a } = b;", "const { let } = b;"),
        ("a = 1; <!-- b c", "export const a = 1; <!-- b c"),
        ("a = /(?i-m:b)/;", "a = /(?i-i:b)/;"),
        ("a = /[[a-z]--[aeiou]]/v;", "a = /[[a-z]--[aeiou]/v;"),
    ];
    check("javascript", "", &rows);
}

#[test]
fn typescript() {
    let rows = [
        (r#"declare enum A { b = "\x41" }"#, r#"declare enum A { b = "\xZ1" }"#),
        ("f(a < b, c < d >> ~e);", "f(a < b, c < d >> ~);"),
        ("a = b ? (c) : d => d ? e : (): number => c;", "a = b ? (c) d;"),
        ("f(a < [b + 1], c > (d));", "f<[b + 1]>(d)!: e;"),
        (
            "abstract class A { readonly abstract b; static public c; }",
            "class A { public private b; }",
        ),
        ("class A { constructor(readonly public b) {} }", "class A { constructor(static b) {} }"),
        ("@a!.b<C>() export class D {}", "@a! let b;"),
    ];
    check("typescript", "", &rows);
    let rows = [
        ("const a = <T,>(b: T) => b;", "const a = <T>(b: T) => b;"),
        ("class A { delete<T>(b: T) {} }\nc = <Tab>d</Tab>;", "c = <Tab>d</T>;"),
    ];
    check("tsx", "", &rows);
}

#[test]
fn go() {
    let rows = [
        ("func (s *S) Get[V any]() (v V) { return }", "func (s *S) Get[]() {}"),
        ("type R[P *C | ~int] struct{}", "type R[P *C | ] struct{}"),
        ("var a = 09.5 + 09i", "var a = 09"),
        ("func f(a int, b ...int) {}", "func f(a ...int, b int) {}"),
        ("// a\u{2028}b c\rd e", "var a =\u{a0}1"),
    ];
    check("go", "package p\n", &rows);
}

#[test]
fn a_long_look_ahead_gives_the_right_tree_or_says_that_it_cannot() {
    let typescript = bundled::find("typescript").unwrap().language();
    let call = |terms: usize| typescript.parse(format!("pick<A{}>(x);", " | A".repeat(terms)));
    assert!(call(2500).is_valid() && call(2500).ast().outline().contains("CallExpression"));
    assert_eq!(call(20_000).diagnostics()[0].code, "too-far-ahead");
    let comparisons = typescript.parse(format!("f({}z);", "a < b, ".repeat(100)));
    assert_eq!(comparisons.diagnostics(), []);
}
