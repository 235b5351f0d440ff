//! Rewriting, fuzzing and editing work on each language with no code of its own.

use smalti::fuzz::{Generator, Harness, Sample};
use smalti::quasi::Rewrite;
use smalti::{Edit, Language, TextRange, TextSize, go, json, jsx, tsx, typescript};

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
fn json_values_are_rewritten() {
    rewrite(
        json(),
        ("[${only}]", "${only}"),
        r#"{"a": [1], "b": [2, 3]}"#,
        r#"{"a": 1, "b": [2, 3]}"#,
    );
}

fn samples() -> [(&'static Language, &'static str); 4] {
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
