//! Every service works for every language, and survives any text.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use smalti::assist::{CompletionOptions, Depth, Input, RepairOptions};
use smalti::{Parse, TextSize};

use crate::partial::check_typing;
use crate::{assistant, completion, repair};

#[rustfmt::skip]
const PROGRAMS: &[(&str, &str)] = &[
    ("javascript", "import a from 'a';\nfor (const [k, v] of a) {\n  f(k ? `x${v}` : /y/, async () => { await v })\n}\n"),
    ("jsx", "const a = <ul id=\"x\" {...p}>\n  text {xs.map(x => <li key={x} />)}\n</ul>;\n"),
    ("typescript", "interface A<T> { b?: T[] }\nfunction f<T extends A<B<C>>>(x: T): x is D { return g<T>(x!) as E; }\n"),
    ("tsx", "const A = ({ b }: P) => <C.D e={b as F}>g</C.D>;\n"),
    ("go", "package p\n\nfunc f(a []int) (n int) {\n\tfor _, x := range a {\n\t\tn += g(T{x: 1})\n\t}\n\treturn\n}\n"),
    ("java", "class A {\n  int f(List<B> c) {\n    D e = (D) c.g(h -> 1);\n    return e.i;\n  }\n}\n"),
    ("rust", "fn f(a: &B) -> C {\n    let d = a.e::<F>(|g| g + 1);\n    if d { h!(d) } else { C { d } }\n}\n"),
    ("c", "#include <a.h>\nint f(char *b) {\n  size_t c = (size_t) g(b, MAX);\n  return c + 1;\n}\n"),
    ("json", "{\"a\": [1, -2.5, null], \"b\": {\"c\": true}}\n"),
    ("toy", "let a: List<T> = [1]\nif (a is not b) { c(a <|> b) }\n"),
    ("sml", "let fun f x = fn y => x (y) in f z end"),
];

#[test]
fn slips_are_repaired() {
    repair::check(
        "typescript",
        &[
            "function f(a: string, b⟦:⟧ number): void {}\n",
            "const m: Map<string, number⟦>⟧ = new Map();\n",
            "interface A {\n  b: string;\n⟦}\n⟧",
        ],
    );
    repair::check("jsx", &["const a = <b c={d⟦}⟧>e</b>;\n", "f(<a href=\"x\">b</a⟦>⟧);\n"]);
    repair::check(
        "go",
        &[
            "package p\n\nfunc f() {\n\tg(a, b⟦)⟧\n\th()\n}\n",
            "package p\n\nvar a = []int{\n\t1,\n\t2⟦,⟧\n}\n",
            "package p\n\nfunc f() {\n\tif a {\n\t\tb()\n⟦\t}\n⟧\tc()\n}\n",
        ],
    );
    repair::check(
        "java",
        &[
            "class A {\n  void f() {\n    List<B> c = g()⟦;⟧\n    h(c);\n  }\n}\n",
            "class A {\n  Map<B, C⟦>⟧ d = null;\n}\n",
            "class A {\n  ⸢pubilc⸣⟦public⟧ void f() {}\n}\n",
        ],
    );
    repair::check(
        "rust",
        &[
            "fn f() {\n    let a = g()⟦;⟧\n    h(a);\n}\n",
            "fn f() {\n    g(a⟦,⟧ b);\n}\n",
            "fn f() {\n    g(a, b⸢,,⸣⟦,⟧ c);\n}\n",
            "struct A {\n    b⟦:⟧ u8,\n}\n",
        ],
    );
    repair::check(
        "c",
        &[
            "int main() {\n  printf(\"%d\"⟦,⟧ a);\n  return 0;\n}\n",
            "int main() {\n  int a = 1⟦;⟧\n  return a;\n}\n",
            "struct a {\n  int b;\n}⟦;⟧\n",
        ],
    );
    repair::check(
        "json",
        &["{\"a\": 1⟦,⟧ \"b\": 2}", "[1, 2⸢,⸣]", "{\"a\"⟦:⟧ 1}", "{\"a\": ⸢ture⸣⟦true⟧}"],
    );
    repair::check("toy", &["print(1, 2⟦)⟧;\n", "let a = [1⟦,⟧ 2]\n"]);
    repair::check("sml", &["let val a = b in c⟦ end⟧", "let val a ⟦= ⟧b in c end"]);
}

#[test]
fn the_token_that_comes_next_is_always_offered() {
    let mut missed = Vec::new();
    for &(name, program) in PROGRAMS {
        let language = assistant(name).language();
        let (parse, vocabulary) = (language.parse(program), language.parser().lexer().vocabulary());
        assert!(parse.is_valid(), "{name}");
        let written = parse.cover().tokens().iter().filter(|token| !token.range().is_empty());
        for token in
            written.filter(|it| vocabulary.is_literal(it.kind) || vocabulary.is_word(it.kind))
        {
            let (before, text) = (&program[..token.start.into()], &program[token.range()]);
            let is_a_name = vocabulary.is_word(token.kind);
            let is_it = |next: &String| next == text || is_a_name && next == "<name>";
            if !completion::next(name, before).iter().any(is_it) {
                missed.push(format!("{before}‸{text}"));
            }
        }
    }
    assert_eq!(missed, [""; 0]);
}

#[test]
fn lines_can_be_typed() {
    check_typing(
        "typescript",
        "‸\n",
        &["let a: Map<K, V[]> = f<T>(b as C);", "type A = { b?: C | D };"],
    );
    check_typing("jsx", "a = <b c={‸}>d</b>;\n", &["e.f + 1"]);
    check_typing("jsx", "a = <b>c</b>;\n‸\n", &["f(<d e={1}>g {h}</d>);"]);
    check_typing(
        "go",
        "package p\n\nfunc f() {\n\t‸\n\tg()\n}\n",
        &["a, b := h(x[1:], T{y: 2})", "if a != nil { return }"],
    );
    check_typing("json", "[‸]", &["{\"a\": [1.5, true]}"]);
    check_typing("sml", "‸", &["let val a = fn b => c d in (a) end"]);
}

#[test]
fn a_parse_of_another_language_is_made_again() {
    let (json, text, options) = (assistant("json"), "[true, null", RepairOptions::default());
    let answers = |parse: Parse| {
        let end = TextSize::of(text);
        let trees = format!("{:?} {:?}", json.tree(&parse), json.editor(&parse, end).key(','));
        let repairs = (json.repairs(&parse, &options).next(), json.slips(&parse, &options));
        (
            repairs,
            json.parts(&parse),
            json.complete(&parse, end, &CompletionOptions::default().with_depth(Depth::Nested)),
            trees,
        )
    };
    assert_eq!(
        answers(assistant("tsx").language().parse(text)),
        answers(json.language().parse(text))
    );
}

#[test]
fn a_tree_of_another_language_fits_nowhere() {
    let tree = assistant("tsx").parse_partial("Expr", &[Input::Text("typeof a")]).remove(0);
    assert!(assistant("json").parse_partial("Value", &[Input::Tree(tree)]).is_empty());
}

proptest! {
    #![proptest_config(Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn damaged_text_gets_sound_answers(
        (name, program) in prop::sample::select(PROGRAMS),
        (start, length) in (0..100_usize, 0..12_usize),
        new in "[a(){}<>`'/*é_ \n;]{0,4}",
    ) {
        let (assistant, start) = (assistant(name), start % program.len());
        let (before, after) = (&program[..start], &program[program.len().min(start + length)..]);
        let (text, options) = ([before, &new, after].concat(), RepairOptions::default().with_distance(2));
        let (parse, cursor) = (assistant.language().parse(&*text), TextSize::of(before));
        for repair in assistant.repairs(&parse, &options).take(1) {
            prop_assert!(assistant.language().parse(repair.apply(&text).unwrap()).is_valid());
        }
        prop_assert!(assistant.parts(&parse).iter().all(|part| !text[part.range].is_empty()));
        prop_assert!(assistant.fillings(&text, &options).take(1).all(|it| it.apply(&text).unwrap() != text));
        let nested = CompletionOptions::default().with_depth(Depth::Nested);
        let candidates = assistant.complete(&parse, cursor, &nested).candidates;
        prop_assert!(candidates.iter().all(|it| it.replaces.end() == cursor));
        let mut editor = assistant.editor(&assistant.language().parse([before, after].concat()), cursor);
        new.chars().for_each(|key| drop(editor.key(key)));
        prop_assert_eq!(editor.text(), text);
    }
}
