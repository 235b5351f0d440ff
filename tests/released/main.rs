//! What users stored or relied on with each release still holds. The folders here are never edited.
#![cfg(feature = "cli")]

use std::collections::BTreeSet;
use std::path::PathBuf;

use smalti::assist::Statistics;
use smalti::corpus::Corpus;
use smalti::fuzz::Case;
use smalti::quasi::Macros;
use smalti::{Edit, Language, TextRange, bundled, definition_language};

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/released/0.1", name].iter().collect()
}

fn read(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

#[test]
fn definitions_load_and_their_corpora_pass() {
    for (name, count) in [("sprig.corpus", 4), ("piped.corpus", 1)] {
        let corpus = Corpus::parse(&read(name)).unwrap();
        let language = Language::from_file(path(corpus.language().unwrap())).unwrap();
        let results: Vec<_> = corpus.cases().iter().map(|case| case.run(&language)).collect();
        assert_eq!(results, vec![None; count]);
    }
}

#[test]
fn macros_expand() {
    let mut macros = Macros::new(smalti::javascript());
    macros.read("control.js", &read("control.js")).unwrap();
    assert_eq!(
        macros.expand("unless (a < b) { swap(tmp, b); } f(pairs({ x: 1, y: 2 }));").text(),
        "if (!(a < b)) { { let tmp_1 = tmp; tmp = b; b = tmp_1; } } f([[x, 1], [y, 2]]);"
    );
}

#[test]
fn statistics_are_read_whole() {
    let text = read("sprig.stats");
    assert_eq!(text.parse::<Statistics>().unwrap().to_string(), text);
}

#[test]
fn a_fuzz_case_is_read_whole() {
    let case = Case::from_json(&read("case.json")).unwrap();
    assert_eq!(
        (case.text(), case.edits()),
        ("f(", &[Edit::new(TextRange::empty(2.into()), "é)")][..])
    );
}

/// The names of the rules of a bundled definition, with those of its bases.
fn rule_names(text: &str) -> BTreeSet<String> {
    let source = definition_language().parse(text);
    let own = source.ast().children().filter_map(|rule| rule.token("name")).map(String::from);
    let bases =
        text.lines().filter_map(|line| line.strip_prefix("language ")?.split_once("extends "));
    let bases = bases.flat_map(|(_, names)| names.split([' ', ',', ';'])).filter_map(bundled::find);
    own.chain(bases.flat_map(|base| rule_names(base.text()))).collect()
}

/// Definitions name the rules of their bases, and programs the types and fields of nodes.
#[test]
fn the_bundled_languages_keep_their_names() {
    let (text, mut lost) = (read("names.txt"), Vec::new());
    for section in text.split("\n\n") {
        let (name, lines) = section.split_once('\n').unwrap();
        let definition = bundled::find(name).unwrap();
        let schema = definition.language().schema();
        for (head, wanted) in lines.lines().map(|line| line.split_once(':').unwrap()) {
            let present: BTreeSet<String> = match (head, schema.kind(head)) {
                ("rules", _) => rule_names(definition.text()),
                (_, Some(kind)) => {
                    schema.fields(kind).iter().map(|it| schema.field_name(it.id).into()).collect()
                }
                (_, None) => {
                    lost.push(format!("{name} {head}"));
                    continue;
                }
            };
            let gone = wanted.split_whitespace().filter(|word| !present.contains(*word));
            lost.extend(gone.map(|word| format!("{name} {head} {word}")));
        }
    }
    assert_eq!(lost, [""; 0]);
}
