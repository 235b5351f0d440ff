//! Highlights and declarations.

use expect_test::{Expect, expect};
use smalti_editor::{Class, declarations, highlights};
use smalti_language::bundled::{javascript, toy};
use smalti_language::{Language, definition_language};
use smalti_lexer::TextRange;

/// Shows the class of all but punctuation and operators, with `!` for a declaration.
fn check_highlights(language: &Language, text: &str, expected: Expect) {
    let parse = language.parse(text);
    let all = highlights(&parse, parse.ast().range()).into_iter();
    let shown = all.filter(|found| !matches!(found.class, Class::Punctuation | Class::Operator));
    let words = shown.map(|found| {
        let mark = if found.is_declaration { "!" } else { "" };
        format!("{}:{:?}{mark}", &text[found.range], found.class)
    });
    expected.assert_eq(&words.collect::<Vec<_>>().join(" "));
}

fn check_declarations(language: &Language, text: &str, expected: Expect) {
    let lines = declarations(&language.parse(text)).into_iter().map(|found| {
        format!("{}{:?} {}\n", "  ".repeat(found.depth), found.class, &text[found.name_range])
    });
    expected.assert_eq(&lines.collect::<String>());
}

#[test]
fn names_are_told_apart_by_their_fields() {
    check_highlights(
        javascript(),
        "function f(a, {b} = c) { g(a.x, a[i]); a.if(/r/) } // end",
        expect![
            "function:Keyword f:Function! a:Parameter! b:Parameter! c:Variable g:Function a:Parameter x:Property a:Parameter i:Variable a:Parameter if:Method /r/:Regex // end:Comment"
        ],
    );
    check_highlights(
        toy(),
        "let n: Int = new Box(`a${b}`).size;",
        expect![
            "let:Keyword n:Variable! Int:Type new:Keyword Box:Type `a${:String b:Variable }`:String size:Property"
        ],
    );
}

#[test]
fn a_contextual_word_is_a_keyword_only_where_it_acts_as_one() {
    check_highlights(
        javascript(),
        "for (let of of async) async function get() {}",
        expect![
            "for:Keyword let:Keyword of:Variable! of:Keyword async:Variable async:Keyword function:Keyword get:Function!"
        ],
    );
}

#[test]
fn a_definition_has_highlights_of_its_own() {
    check_highlights(
        definition_language(),
        "smalti 1; sort A = x: B \"+\";",
        expect![[r#"smalti:Keyword 1:Number sort:Keyword A:Type! x:Property B:Type "+":String"#]],
    );
}

#[test]
fn a_range_inside_a_comment_finds_it() {
    let parse = toy().parse("a; /* one\ntwo */ b;");
    let found = highlights(&parse, TextRange::new(10.into(), 12.into()));
    let found: Vec<_> = found.iter().map(|found| &parse.text()[found.range]).collect();
    assert_eq!(found, ["/* one\ntwo */"]);
}

#[test]
fn declarations_nest() {
    let text =
        "class A { m(p) { let [x, y] = p } n = 1 } const f = () => { var {k: z} = q }, o = {k: 1}";
    check_declarations(
        javascript(),
        text,
        expect![[r#"
        Type A
          Method m
            Variable x
            Variable y
          Property n
        Function f
          Variable z
        Variable o
          Property k
    "#]],
    );
    check_declarations(
        definition_language(),
        "smalti 1; A = x: B; b(p) = p;",
        expect![[r#"
        Type A
        Type b
    "#]],
    );
}

#[test]
fn declarations_need_nothing_but_the_definition() {
    let language = |name| smalti_language::bundled::find(name).unwrap().language();
    let text =
        "package p\ntype Point struct { X int }\nfunc (p Point) Len(n int) (r int) { return r }\n";
    check_declarations(
        language("go"),
        text,
        expect![[r#"
            Type Point
              Property X
            Method Len
        "#]],
    );
    check_declarations(
        language("typescript"),
        "interface I<T> { m(x: T): void } enum E { A }",
        expect![[r#"
            Type I
              Type T
              Method m
            Type E
              Property A
        "#]],
    );
}
