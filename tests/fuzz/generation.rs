//! Programs from definitions, and the invariants on the bundled languages.

use std::collections::BTreeSet;

use smalti::fuzz::{Generator, Harness};
use smalti::{Language, bundled};

fn language(rules: &str) -> Language {
    Language::new(&format!("smalti 1; language test; {rules}")).unwrap()
}

#[test]
fn every_language_keeps_the_invariants_on_its_own_programs() {
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/languages"));
    let examples = (examples.into_iter().flatten().map(|entry| entry.unwrap().path()))
        .filter(|path| path.extension().is_some_and(|extension| extension == "smalti"))
        .map(|path| Language::from_file(path).unwrap());
    let bundled = bundled::all().iter().map(|definition| definition.language().clone());
    for language in bundled.chain(examples).chain([smalti::definition_language().clone()]) {
        let samples = Generator::new(&language).samples(2, 1);
        assert_eq!(samples.len(), 2, "{language:?}");
        for sample in &samples {
            assert_eq!(language.parse(&*sample.text).diagnostics(), [], "{}", sample.text);
        }
        let report = Harness::new(&language).with_cases(4).run(&samples);
        assert!(report.violations().is_empty() && report.total().cases == 4, "{report}");
    }
}

#[test]
fn programs_reach_every_node_type() {
    let (toy, mut seen) = (smalti::toy(), BTreeSet::new());
    for sample in Generator::new(toy).samples(20, 1) {
        seen.extend(toy.parse(sample.text).ast().descendants().map(|node| node.kind().to_owned()));
    }
    let kinds = toy.schema().kinds().filter(|&kind| kind > smalti::NodeKind::FRAGMENT);
    let names = kinds.map(|kind| toy.schema().kind_name(kind));
    let unseen: Vec<_> =
        names.filter(|&name| !seen.contains(name) && !name.starts_with("Cover")).collect();
    assert_eq!(unseen, [""; 0]);
}

#[test]
fn a_seed_names_one_program() {
    let generator = Generator::new(smalti::toy());
    assert_eq!(generator.program(1), generator.program(1));
    assert_ne!(generator.program(1), generator.program(2));
}

#[test]
fn programs_pass_a_languages_checks() {
    let picky = language("List = items: Item*; Item = value: Number;").with_check(
        |root: smalti::Node<'_>, found: &mut Vec<smalti::Diagnostic>| {
            let odd = root.children().filter(|number| number.text() == "1");
            found.extend(odd.map(|one| smalti::Diagnostic::error("one", one.range(), "no ones")));
        },
    );
    let samples = Generator::new(&picky).samples(5, 1);
    assert_eq!(samples.len(), 5);
    assert!(samples.iter().all(|sample| sample.text.split(' ').all(|number| number != "1")));
}

#[test]
fn a_language_with_one_program_or_none() {
    assert_eq!(Generator::new(&language(r#"Top = "go" "on";"#)).program(1).unwrap(), "go on");
    assert_eq!(Generator::new(&language(r#"Top = error("never") "go";"#)).program(1), None);
}
