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
fn a_tour_reaches_every_form_and_pair() {
    let (toy, mut seen) = (smalti::toy(), BTreeSet::new());
    let mut tour = Generator::new(toy).tour(1);
    for program in tour.by_ref() {
        let parse = toy.parse(program);
        assert_eq!(parse.diagnostics(), [], "{}", parse.text());
        seen.extend(parse.ast().descendants().map(|node| node.kind().to_owned()));
    }
    let kinds = toy.schema().kinds().filter(|&kind| kind > smalti::NodeKind::FRAGMENT);
    let names = kinds.map(|kind| toy.schema().kind_name(kind));
    let unseen = names.filter(|&name| !seen.contains(name) && !name.starts_with("Cover"));
    assert_eq!(unseen.collect::<Vec<_>>(), [""; 0]);
    assert_eq!(tour.coverage().missed().collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn coverage_counts_what_the_rules_allow_and_lists_what_a_check_refuses() {
    let sums = language(
        r#"brackets "(" ")"; operator left "+"; operator left "*"; Top = value: Expr;
        Expr = One | Sum | Product | Never | "(" Expr ")"; One = "one"; Never = error("no") "never";
        Sum = left: Expr - Sum "+" right: Expr; Product = left: Expr "*" right: Expr;"#,
    );
    let sums = sums.with_check(|root: smalti::Node<'_>, found: &mut Vec<smalti::Diagnostic>| {
        let lone = root.children().filter(|value| value.kind() == "One");
        found.extend(lone.map(|one| smalti::Diagnostic::error("one", one.range(), "too little")));
    });
    let mut tour = Generator::new(&sums).tour(1);
    assert_eq!(tour.coverage().to_string(), "0 of 4 forms, and 0 of 14 pairs of forms");
    tour.by_ref().for_each(drop);
    assert_eq!(tour.coverage().missed().collect::<Vec<_>>(), ["Top.value: One"]);
    assert!(tour.coverage().reached().any(|pair| pair == "Product.left: Sum"));
}

#[test]
fn programs_declare_the_names_that_they_use() {
    for language in [smalti::toy(), smalti::javascript(), smalti::go()] {
        let mut references = 0;
        for sample in Generator::new(language).samples(2, 1) {
            let parse = language.parse(sample.text);
            assert_eq!(parse.name_diagnostics(), [], "{}", parse.text());
            for name in parse.names().all().filter(|name| name.is_reference()) {
                assert!(name.symbol().is_some(), "`{}` in {}", name.text(), parse.text());
                references += 1;
            }
        }
        assert!(references > 10, "{language:?}");
    }
}

#[test]
fn arbitrary_draws_valid_programs_and_their_slips() {
    let (generator, mut programs) = (Generator::new(smalti::toy()), BTreeSet::new());
    for step in 1..20_u8 {
        let bytes: Vec<u8> = (0..=255_u8).map(|at| at.wrapping_mul(step) ^ step).collect();
        let case = generator.arbitrary_slip(&mut arbitrary::Unstructured::new(&bytes)).unwrap();
        assert!(smalti::toy().parse(case.text()).is_valid() && case.edits().len() == 1, "{case:?}");
        programs.insert(case.text().to_owned());
    }
    assert_eq!(programs.len(), 19);
}

#[test]
fn proptest_shrinks_to_a_short_valid_program() {
    use proptest::test_runner::{TestError, TestRunner};
    let (generator, mut runner) = (Generator::new(smalti::toy()), TestRunner::deterministic());
    let failure = runner.run(&generator.slips(), |case| {
        assert!(smalti::toy().parse(case.text()).is_valid(), "{case:?}");
        proptest::prop_assert!(!case.text().contains("while"), "it has a loop");
        Ok(())
    });
    let Err(TestError::Fail(reason, case)) = failure else { panic!("{failure:?}") };
    assert!(
        reason.message().contains("it has a loop") && case.text().len() < 120,
        "{reason}: {case:?}"
    );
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
    assert_eq!(Generator::new(&language(r#"Top = "go" "on";"#)).program(1).unwrap(), "go on\n");
    assert_eq!(Generator::new(&language(r#"Top = error("never") "go";"#)).program(1), None);
}
