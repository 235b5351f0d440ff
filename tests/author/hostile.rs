//! No definition hangs or crashes the engine: it gets diagnostics, or gives a language that is total.
//!
//! `PROPTEST_CASES=5000` tries more mutants.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use smalti::{Language, Loader, bundled};

/// They are short, since a mutant can make a slip of every token.
const INPUTS: [&str; 10] = [
    "let a = f(1) + -3;",
    "b.c[`t${x}`] // c",
    "if (a) {/r/g} else b",
    "function* g(...c) {}",
    "class A<T> { #p }",
    "() => <i>t</i>",
    "package p\nvar x []T",
    "{\"a\": [1, null]}",
    ") { else , ? 'x",
    "\\ 1e+ # a a",
];

/// Loads `text` on a stack of 2 MiB, and uses the language. Gives the codes of its diagnostics.
fn exercise(text: String) -> Vec<String> {
    let work = move || {
        let (language, problems) = match Loader::new().without_files().lint("test.smalti", &text) {
            Ok((language, warnings)) => (Some(language), warnings),
            Err(error) => {
                assert!(error.problems().iter().any(|problem| problem.diagnostic.is_error()));
                (None, error.problems().to_vec())
            }
        };
        language
            .iter()
            .for_each(|language| use_language(language, INPUTS[text.len() % INPUTS.len()]));
        for problem in &problems {
            assert!(
                problem
                    .text
                    .get(std::ops::Range::<usize>::from(problem.diagnostic.range))
                    .is_some()
            );
        }
        problems.iter().map(|problem| problem.diagnostic.code.to_string()).collect()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

fn use_language(language: &Language, input: &str) {
    assert!(language.schema().to_rust().contains("trait Visitor"));
    for input in ["", input] {
        let parse = language.parse(input);
        assert_eq!(parse.syntax().to_string(), input);
        assert!(parse.ast().to_json().starts_with(r#"{"type":"#));
    }
}

/// `first`, then `count` lines in which `#` stands for the line's number and `@` for the next, then
/// `last`, in which `#` stands for `count`.
fn chain(first: &str, line: &str, count: usize, last: &str) -> Vec<String> {
    let fill = |line: &str, at: usize| {
        line.replace('#', &at.to_string()).replace('@', &(at + 1).to_string())
    };
    let lines: String = (0..count).map(|at| fill(line, at) + "\n").collect();
    exercise(format!(
        "smalti 1; language test extends c_like;\n{first}\n{lines}{}",
        fill(last, count)
    ))
}

#[test]
fn rules_that_double_at_each_step_are_refused() {
    let refused =
        |first, line, last| assert_eq!(chain(first, line, 22, last), ["too-large"], "{line}");
    refused("P = r0;", "r# = r@ r@;", "r# = Name;");
    refused("P = r0;", "r# = r@ | r@;", "r# = Name;");
    refused("P = x: r0;", "r# = r@ r@;", "r# = ~;");
    refused("P = S; sort S = R0;", "R# = R@ | R@;", "R# = a: Name;");
    refused("P = r0(Name);", "r#(a) = r@(a a);", "r#(a) = a;");
    refused("P = r0(Name);", "r#(a) = r@(a | a);", "r#(a) = with(a, Name);");
    refused("P = &r0 Name;", "r# = r@ r@;", "r# = Name;");
    refused("P = &r0 Name;", "r# = r@+;", "r# = Name;");
    refused("P = r0;", "r# = (~ | glued) r@;", "r# = Name;");
}

#[test]
fn tables_that_explode_are_refused() {
    let tail = r#"("a" | "b") "#.repeat(40);
    assert_eq!(chain(&format!(r#"P = ("a" | "b")* "a" {tail};"#), "", 0, ""), ["too-large"]);
    assert_eq!(chain("P = (", "Name? ", 5000, "Number)*;"), ["too-large"]);
    assert_eq!(chain("P = (", "| f#: Name", 5000, ")*;"), ["too-large"]);
    assert_eq!(chain("P = S; sort S =", r#"| &(Name "k#") Name "k#""#, 20, ";"), ["too-large"]);
    assert_eq!(chain("P =", r#""k#""#, 600, ";")[0], "too-large");
    assert_eq!(chain("", r#"operator left "k#";"#, 600, "")[0], "too-large");
}

#[test]
fn deep_definitions_do_not_overflow_the_stack() {
    let nested =
        |depth, inner: &str| format!("{}{inner}{}", "(Number ".repeat(depth), ")?".repeat(depth));
    assert_eq!(chain(&format!("P = {};", nested(900, "Name")), "", 0, ""), ["too-deep"]);
    assert_eq!(
        chain("P = r0;", &format!("r# = {};", nested(14, "r@")), 38, "r# = Name;"),
        ["too-large"]
    );
    assert_eq!(chain("P = r0;", "r# = r@;", 1900, "r# = Name;"), ["too-large"]);
    assert_eq!(chain("P = r0;", "sort r# = r@ Name;", 1900, "r# = Name;"), ["too-large"]);
    assert_eq!(chain("P = R0;", "sort R# = a: R@ Name;", 200, "R# = Number;"), [""; 0]);
}

#[test]
fn forms_that_recovery_could_not_finish_are_refused() {
    let codes = |rules: &str| exercise(format!("smalti 1; language test; {rules}"));
    assert_eq!(codes("P = !End;"), ["endless-rule"]);
    assert_eq!(codes(r#"P = ("{" !nothing "}")*;"#), ["endless-rule"]);
    assert_eq!(codes(r#"P = S*; sort S = "a" with(f, !when(f) "b");"#), ["endless-rule"]);
    assert_eq!(codes(r#"P = S*; sort S = "a" End "b";"#), ["impossible-token"]);
    assert_eq!(codes("P = glued when(f) Name with(f, Name) !~;"), [""; 0]);
}

#[test]
fn conditions_that_name_themselves_end() {
    let codes =
        |rule: &str| exercise(format!("smalti 1; language test; P = (&a Any | Any)*; {rule}"));
    assert_eq!(codes("a = a a | Name;"), ["left-cycle"]);
    assert_eq!(codes("a = Any? a a a | Any a a Number;"), ["left-cycle"]);
    assert_eq!(codes("a = Any a a Number | Any a Name | Any;"), [""; 0]);
}

#[test]
fn a_definition_that_is_all_mistakes_gets_a_hundred() {
    assert_eq!(chain("", "R# = Unknown#;", 1500, "").len(), 100);
    assert_eq!(chain("", "R = Name;", 60_000, ""), ["too-large"]);
}

#[test]
fn a_definition_that_extends_itself_is_refused() {
    let (a, b) = ("smalti 1; language a extends b;", "smalti 1; language b extends a;");
    let error = Loader::new().with_base("a", a).with_base("b", b).load("a.smalti", a).unwrap_err();
    assert_eq!(error.problems()[0].diagnostic.code, "extends-cycle");
}

/// What mutants put into a rule, and beside one.
const TERMS: [&str; 16] = [
    "nothing",
    "~",
    "glued",
    "written",
    "End",
    "Any",
    "Word",
    "Operator",
    "Unknown",
    "HoleOpen",
    "!End",
    "&Any",
    "\";\"",
    "\"(\"",
    "group",
    "flag=true",
];
const SETTINGS: [&str; 8] = [
    "semicolons syntactic before Any;",
    "semicolons lexical after Name Number;",
    "comment \"(\" \"(\" nested;",
    "string \"a\" \"{\";",
    "brackets \";\" \",\";",
    "custom operators \"(;/\";",
    "template \"{\" \"{\" \"{\";",
    "names extra \" (\";",
];

/// Most edits keep the syntax of the definition, so that they reach the compiler.
fn mutate(text: &str, (how, here, there): (u8, Index, Index)) -> String {
    let parse = smalti::definition_language().parse(text);
    let nodes = |kinds: &[&str]| {
        let nodes = parse.ast().descendants().filter(|node| kinds.contains(&node.kind()));
        nodes.chain([parse.ast()]).collect::<Vec<_>>()
    };
    let nodes = match how {
        0..=8 => nodes(&["Reference", "Literal"]),
        9..=12 => nodes(&["Term", "Sequence"]),
        _ => nodes(&["Rule", "Setting"]),
    };
    let (old, other) = (here.get(&nodes).text(), there.get(&nodes).text());
    let name = there.get(&nodes).token("name").unwrap_or("Expr");
    let new = match how {
        0..=2 | 9 => other.into(),
        3 | 4 => {
            format!("({old}{})", there.get(&["?", "*", "+", "* by nothing", "+ by \";\" trailing"]))
        }
        5 => format!("({}{old})", there.get(&["&", "!", "f: ", "f: &", "nothing | "])),
        6 | 7 => there.get(&TERMS).to_string(),
        8 => format!("({old} - {other})"),
        10 => format!("({old} | {other})"),
        11 => format!("{other} {old}"),
        12 => "nothing".into(),
        13 => format!("{old} remove {name};"),
        14 => format!("{old} root {name};"),
        15 => format!("{old} {}", there.get(&SETTINGS)),
        16 => old.replacen(" =", &format!(" in {name} ="), 1),
        17 => old.strip_prefix("sort ").map_or(format!("sort {old}"), String::from),
        _ => old.chars().take(there.index(old.len() + 1)).collect(),
    };
    let mut mutant = text.to_owned();
    mutant.replace_range(std::ops::Range::<usize>::from(here.get(&nodes).range()), &new);
    mutant
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok());
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(5), None);
    Config {
        cases: cases.unwrap_or(64),
        max_shrink_iters: 0,
        rng_seed,
        failure_persistence,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn mutants_of_the_bundled_definitions(
        definition: Index,
        edits in prop::collection::vec((0..19_u8, any::<Index>(), any::<Index>()), 1..5),
    ) {
        let definition = definition.get(bundled::all());
        let (name, text) = (definition.name(), definition.text());
        let mutant = edits.into_iter().fold(text.to_owned(), |text, edit| mutate(&text, edit));
        let changed: Vec<_> = mutant.lines().filter(|line| !text.lines().any(|old| old == *line)).collect();
        let outcome = std::panic::catch_unwind(|| exercise(mutant.clone()));
        prop_assert!(outcome.is_ok(), "{name} broke the engine with these lines:\n{}", changed.join("\n"));
    }
}
