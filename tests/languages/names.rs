//! The scopes of Java, Rust and C.

use smalti::Language;

/// In `marked`, a digit after a name tells which declaration of that name it means, counting from 1, and
/// `0` says that it is free. The digits are no part of the text.
#[track_caller]
fn check(language: &Language, marked: &str) {
    let parse = language.parse(marked.replace(|it: char| it.is_ascii_digit(), ""));
    assert_eq!((parse.diagnostics(), &*parse.name_diagnostics()), (&[][..], &[][..]));
    let (names, mut found) = (parse.names(), parse.text().to_owned());
    let mut all: Vec<_> = names.all().collect();
    all.sort_by_key(|name| std::cmp::Reverse(name.range().end()));
    for name in all.iter().filter(|name| name.is_reference()) {
        let rank = name.symbol().map_or(0, |symbol| {
            let start = symbol.declaration().range().start();
            let namesakes = names.symbols().filter(|it| it.text() == name.text());
            namesakes.filter(|it| it.declaration().range().start() <= start).count()
        });
        found.insert_str(name.range().end().into(), &rank.to_string());
    }
    assert_eq!(found, marked);
}

#[test]
fn java() {
    let check = |marked| check(smalti::java(), marked);
    check("class A<T> { T1 a; A1 a(B0 b) { a2(a1); int a = b1.a; return a3; } }");
    check("void f(int o) { for (var o : o1) g0(o2); if (o1 instanceof S0 s) h0(o -> s1 + o3); }");
    check("void f() { l: try (var r = r1) { break l1; } catch (E0 e) { g0(r0, e1); } }");
}

#[test]
fn rust() {
    let check = |marked| check(smalti::rust(), marked);
    check("fn f(a: A1) { let a = a1; let A1 { a } = a2; g0!(a3, b0.a); } struct A;");
    check("fn f<'a, T>(o: &'a1 T1) { match o1 { None0 => o1, Some0(o) | B0(o) => o2 }; }");
    check("use a::m; fn f(m: u0) { m1::g(m2); if let m = m2 { m3 } else { m2 } }");
}

#[test]
fn c() {
    let check = |marked| check(smalti::c(), marked);
    check("int a; int g(int a); int *f(int b) { a1 = b1; int a; return g1(a3); }");
    check(
        "typedef struct s { struct s1 *n; } s; void f(s2 *n) { n1->n; goto n2; n: for (int n;;) n3; }",
    );
}
