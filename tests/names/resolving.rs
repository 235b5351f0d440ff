//! Which declaration each name means.

use smalti::{Language, go, javascript, jsx, toy, typescript};

/// In `marked`, names with the same number after `§` are one symbol, and one with `§0` is free.
#[track_caller]
fn check(language: &Language, marked: &str) {
    let mut parts = marked.split('§');
    let (mut text, mut marks) = (parts.next().unwrap().to_owned(), Vec::new());
    for part in parts {
        marks.push((text.len() as u32, &part[..1]));
        text += &part[1..];
    }
    let parse = language.parse(text);
    let names = parse.names();
    let symbol = |end: u32| {
        let name =
            names.at((end - 1).into()).unwrap_or_else(|| panic!("no name at {end} of {marked}"));
        name.symbol().map(|symbol| symbol.index())
    };
    for &(end, mark) in &marks {
        assert_eq!(symbol(end).is_none(), mark == "0", "at {end} of {marked}");
        for &(other, its) in marks.iter().filter(|_| mark != "0") {
            assert_eq!(
                symbol(end) == symbol(other),
                mark == its,
                "at {end} and {other} of {marked}"
            );
        }
    }
}

#[test]
fn javascript_hoists_and_nests() {
    for marked in [
        "a§1; { var a§1; let b§2; } b§0;",
        "let a§1; function f(b = a§1) { var a§2; return a§2 }",
        "let { a: [b§1 = c§0], ...d§2 } = e; b§1; d§2; a§0;",
        "(function f§1() { f§1 }); f§0; class A§2 { m() { A§2 } }",
        "let x§1; switch (f(y => x§1)) { case 1: let x§2; default: x§2 }",
        "a§1: for (;;) { let a§2; break a§1; function f() { a§3: break a§3 } }",
        "class A { #p§1; m() { this.#p§1; class B { #p§2 = this.#p§2 } } }",
        "try {} catch (e§1) { e§1 } e§0;",
        r"let a§1; \u0061§1;",
        "import { a as b§1 } from 'm'; export { b§1 as a }; a§0;",
    ] {
        check(javascript(), marked);
    }
    check(jsx(), "let A§1, b§2; <A§1 b={b§2}><b§2.c /></A§1>;");
}

#[test]
fn typescript_keeps_types_apart_and_merges_declarations() {
    for marked in [
        "type T§1 = 1; function f<T§2>(a: T§2) { T§0 } let x: T§1 = T§0;",
        "interface A§1 {} interface A§1 {} class A§1 {} namespace A§1 { export let b§2; b§2 } b§0;",
        "enum E§1 { A§2, B = A§2 } let e: E§1 = E§1.A;",
        "type U<T> = T extends (infer I§1)[] ? I§1 : I§0;",
        "type M<T> = ((a: T) => 1) extends T ? { [K§1 in keyof T]: K§1 } : K§0;",
        "let v§1; let w: typeof v§1;",
    ] {
        check(typescript(), marked);
    }
}

#[test]
fn go_declares_after_the_value() {
    for marked in [
        "func f() { t§1 := 1; { t§2 := t§1; _ = t§2 } }",
        "func f() { a§1, b := g§2(); a§1, c := g§2() }\nfunc g§2() {}",
        "func (s *Set[T§1]) Add(x§2 T§1) { for _, x§3 := range x§2 { _ = x§3 } }",
        "func f(name§1 string) { _ = P{name§0: name§1}; _ = map[string]int{name§1: 1} }",
        "func f(v§1 any) { switch v§2 := v§1.(type) { case int: _ = v§2 } }",
    ] {
        check(go(), &format!("package p\n{marked}\n"));
    }
}

#[test]
fn binds_alone_gives_scopes() {
    let language = Language::new(
        r#"smalti 1; language plain extends c_like;
        Program = body: Command*;
        sort Command = Let | Fn | Loop | Block | Expr ";";
        Let = "let" binds name: Var "=" value: Expr ";";
        Fn = "fn" binds name: Var "(" binds parameters: Var* by "," ")" body: Block;
        Loop = "each" binds name: Var "in" over: Expr body: Block;
        Block = "{" body: Command* "}";
        Expr = Var | Number | Get;
        Var = name: Name;
        Get = object: Expr "." field: Name;"#,
    )
    .unwrap();
    check(&language, "fn f§1(a§2) { let a§3 = a§2; a§3.a; g§4; f§1; } fn g§4() {} a§0;");
    assert_eq!(language.parse("1;").names().all().len(), 0);
    check(&language, "let x§1 = 1; { each x§2 in x§1 { x§2; } x§1; }");
}

#[test]
fn a_slip_leaves_the_other_names_resolved() {
    check(javascript(), "function f(a§1) {\n  g(a§1, ;\n  let b§2 = a§1;\n}\nb§0; let a§3; a§3;");
    check(toy(), "let a§1 = (1 + ;\nfunction f(b§2) { return a§1 + b§2 }");
}

#[test]
fn definitions_have_names_too() {
    check(
        smalti::definition_language(),
        "smalti 1; language a; A§1 = list§2(B§3); list§2(x§4) = x§4*; B§3 = A§1 | Name§0;",
    );
}

#[test]
fn wide_and_deep_scopes_resolve() {
    let wide: String = (0..100_000).map(|at| format!("let a{at} = a0;")).collect();
    let parse = javascript().parse(wide);
    assert_eq!(parse.names().symbols().next().unwrap().references().count(), 100_000);

    let parse = javascript().parse(format!(
        "let a; {}{}",
        "{ var b = a;".repeat(10_000),
        "}".repeat(10_000)
    ));
    let names = parse.names();
    assert_eq!(names.symbols().map(|it| it.names().count()).collect::<Vec<_>>(), [10_001, 10_000]);
}

#[test]
fn the_scope_at_a_place_follows_a_field_that_is_outside() {
    let text = "switch (f(x => x)) { case 1: let a; here }";
    let parse = javascript().parse(text);
    let names = parse.names();
    let visible = names.visible_at((text.find("here").unwrap() as u32).into());
    assert_eq!(visible.map(|it| it.text()).collect::<Vec<_>>(), ["a"]);
}
