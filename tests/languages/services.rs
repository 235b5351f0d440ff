//! Rewriting, fuzzing and editing work on each language with no code of its own.

use smalti::fuzz::{Generator, Harness, Sample};
use smalti::quasi::Rewrite;
use smalti::{Edit, Language, TextRange, TextSize, c, go, java, json, jsx, rust, tsx, typescript};

#[track_caller]
fn rewrite(language: &Language, (pattern, replacement): (&str, &str), text: &str, expected: &str) {
    let rewrite = Rewrite::new(language, pattern, replacement).unwrap();
    assert_eq!(rewrite.apply(&language.parse(text)).unwrap().text(), expected);
}

#[test]
fn types_are_rewritten_with_the_parentheses_they_need() {
    let rule = ("Array<${item}>", "${item}[]");
    rewrite(
        typescript(),
        rule,
        "let a: Array<B | C>, d: Set<Array<E>>;",
        "let a: (B | C)[], d: Set<E[]>;",
    );
    rewrite(typescript(), ("cast(${a})", "${a} as T"), "cast(b).c;", "(b as T).c;");
}

#[test]
fn code_inside_jsx_is_rewritten() {
    rewrite(
        jsx(),
        ("t(${key})", "i18n(${key})"),
        "<a b={t(1)}>t(2){t(3)}</a>;",
        "<a b={i18n(1)}>t(2){i18n(3)}</a>;",
    );
    rewrite(tsx(), ("<br />", "<hr />"), "a = <p><br/></p>;", "a = <p><hr /></p>;");
}

#[test]
fn go_expressions_and_statements_are_rewritten() {
    let file = |body: &str| format!("package p\n\nfunc f() {{\n\t{body}\n}}\n");
    rewrite(go(), ("twice(${a})", "${a} * 2"), &file("g(twice(b + c))"), &file("g((b + c) * 2)"));
    rewrite(go(), ("${a} += 1", "${a}++"), &file("b.c += 1\n\td()"), &file("b.c++\n\td()"));
}

#[test]
fn java_is_rewritten() {
    let file = |body: &str| format!("class A {{\n    void f() {{\n        {body}\n    }}\n}}\n");
    let check = |rule, text, expected| rewrite(java(), rule, &file(text), &file(expected));
    check(("cast(${a})", "(T) ${a}"), "cast(b + c).d();", "((T) (b + c)).d();");
    check(("Vector<${item}>", "List<${item}>"), "Vector<Set<A>> b;", "List<Set<A>> b;");
    check(
        ("if (${a}) throw ${b};", "require(!${a});"),
        "if (c || d) throw e;",
        "require(!(c || d));",
    );
}

#[test]
fn rust_is_rewritten() {
    let file = |body: &str| format!("fn f() {{\n    {body}\n}}\n");
    let check = |rule, text, expected| rewrite(rust(), rule, &file(text), &file(expected));
    check(("unwrap(${a})", "${a}?"), "g(unwrap(*b));", "g((*b)?);");
    check(
        ("origin()", "P { x: 0 }"),
        "if a == origin() { origin(); }",
        "if a == (P { x: 0 }) { P { x: 0 }; }",
    );
    check(("dbg!(${a})", "${a}"), "dbg!(b) * dbg!(c + d);", "b * (c + d);");
    check(("m!(${...a})", "n!(${...a})"), "m!(b + c, d e);", "n!(b + c, d e);");
    check(
        ("if ${a} { ${...b} }", "while ${a} { ${...b} }"),
        "if c { d(); e }",
        "while c { d(); e }",
    );
    check(("let ${a} = ${b};", "let mut ${a} = ${b};"), "let c = 1;", "let mut c = 1;");
}

#[test]
fn a_tree_of_tokens_is_no_excuse_for_a_broken_pattern() {
    for language in [rust(), c()] {
        assert!(Rewrite::new(language, "f(${a})", "return else ${a}").is_err());
    }
}

#[test]
fn c_is_rewritten() {
    let file = |body: &str| format!("void f(void) {{\n#if A\n    {body}\n#endif\n}}\n");
    let check = |rule, text, expected| rewrite(c(), rule, &file(text), &file(expected));
    check(("TWICE(${a})", "${a} * 2"), "g(TWICE(b + C_MAX));", "g((b + C_MAX) * 2);");
    check(
        ("free(${a});", "{ free(${a}); ${a} = NULL; }"),
        "free(b->c);",
        "{ free(b->c); b->c = NULL; }",
    );
}

#[test]
fn json_values_are_rewritten() {
    rewrite(
        json(),
        ("[${only}]", "${only}"),
        r#"{"a": [1], "b": [2, 3]}"#,
        r#"{"a": 1, "b": [2, 3]}"#,
    );
}

fn samples() -> [(&'static Language, &'static str); 7] {
    [
        (
            typescript(),
            "class A<T> {\n  b: Map<T, Set<T>> = f<T>(c >> 1);\n}\nlet d = <E>(g): H => g;\n",
        ),
        (
            tsx(),
            "const a = <T,>(b: T) => (\n  <C d=\"e\" f={`${b}`}>\n    g {h && <i />}\n  </C>\n);\nj();\n",
        ),
        (
            go(),
            "package p\n\nfunc a[T any](b []T) {\n\tif c := (D{e: 'f'}); c.g {\n\t\treturn\n\t}\n}\n",
        ),
        (
            java(),
            "class A<T> {\n  List<List<T>> b = (List) c.d(e -> e >> 1);\n  void f() { g: h(); }\n}\n",
        ),
        (
            rust(),
            "fn a<'b>(c: &'b D) {\n    if let E { f } = c { g!(f, 'h') }\n    i::<J>(|k| k);\n}\n",
        ),
        (
            c(),
            "typedef int t;\n#if A\nt f(t *a) {\n#else\nt f() {\n#endif\n  each(b)\n    t * c;\n}\n",
        ),
        (json(), "{\n  \"a\": [1, -2.5, null],\n  \"b\": {\"c\": \"\\n\"}\n}\n"),
    ]
}

#[test]
fn slips_break_no_invariant() {
    for (language, text) in samples() {
        assert!(language.parse(text).is_valid());
        let generated = Generator::new(language).samples(1, 1);
        assert_eq!(generated.len(), 1);
        let all = [generated, vec![Sample::new("written", text)]].concat();
        let report = Harness::new(language).with_cases(8).run(&all);
        assert!(report.violations().is_empty(), "{report}");
    }
}

#[test]
fn an_edit_gives_the_tree_of_a_fresh_parse() {
    for (language, text) in samples() {
        let clean = language.parse(text);
        for at in (0..text.len() as u32).step_by(9).map(TextSize::from) {
            let (mut parse, range) = (clean.clone(), TextRange::at(at, 1.into()));
            parse.edit(&Edit::new(range, "")).unwrap();
            assert_eq!(parse.ast().to_json(), language.parse(parse.text()).ast().to_json());
            parse.edit(&Edit::new(TextRange::empty(at), &text[range])).unwrap();
            assert_eq!(parse.ast().to_json(), clean.ast().to_json());
        }
    }
}
