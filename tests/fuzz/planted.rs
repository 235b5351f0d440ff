//! Parsers with one planted fault each. The harness must find it, and shrink it to its cause.

use std::sync::atomic::{AtomicUsize, Ordering};

use smalti::Edit;
use smalti::fuzz::{Case, Harness, Invariant, Outcome, Subject, Violation};

use crate::samples;

/// A sound parser of nothing, and what is done to its outcome for a text with an unclosed `(`.
struct Planted(fn(&str, &mut Outcome));

impl Subject for Planted {
    fn name(&self) -> &str {
        "planted"
    }

    fn parse(&self, text: &str) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.set_printed(text.into());
        outcome.set_steps(text.len() as u64);
        if text.matches('(').count() > text.matches(')').count() {
            self.0(text, &mut outcome);
        }
        outcome
    }
}

fn catch(subject: &dyn Subject) -> Vec<Violation> {
    let harness = Harness::new(smalti::toy()).with_subject(subject).with_cases(100);
    let violations = harness.run(&samples()).violations().to_vec();
    for found in &violations {
        let stored = Case::from_json(&found.case.to_json()).unwrap();
        assert_eq!(harness.check(&stored).unwrap_err().invariant, found.invariant);
    }
    violations
}

fn check(fault: fn(&str, &mut Outcome), invariant: Invariant, message: &str) {
    let violations = catch(&Planted(fault));
    let [found] = &violations[..] else { panic!("{violations:?}") };
    assert_eq!((found.invariant, &found.case), (invariant, &Case::new("(")));
    assert!(found.message.contains(message), "{found}");
}

#[test]
fn a_sound_parser_passes() {
    assert_eq!(catch(&Planted(|_, _| {})), []);
}

#[test]
fn a_panic_is_caught_with_its_place() {
    check(|_, _| panic!("no closer"), Invariant::NoPanic, "planted.rs");
    check(|text, _| panic!("no closer in {text}"), Invariant::NoPanic, "no closer in (");
}

#[test]
fn lost_text_is_caught() {
    check(
        |text, outcome| outcome.set_printed(text.replace('(', "")),
        Invariant::Lossless,
        "byte 0",
    );
}

#[test]
fn a_range_past_the_end_is_caught() {
    check(|text, outcome| outcome.add_error(0..text.len() + 1), Invariant::InBounds, "0..2");
}

#[test]
fn runaway_work_is_caught() {
    check(|_, outcome| outcome.set_steps(1 << 40), Invariant::BoundedWork, "1099511627776 steps");
}

#[test]
fn a_result_that_varies_is_caught() {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let fault = |_: &str, outcome: &mut Outcome| {
        outcome.add_part("node ids", RUNS.fetch_add(1, Ordering::Relaxed));
    };
    check(fault, Invariant::Deterministic, "node ids");
}

#[test]
fn two_places_that_panic_are_two_violations() {
    let violations = catch(&Planted(|text, _| match text.contains("print") {
        true => panic!("one"),
        false => panic!("another"),
    }));
    let mut lengths: Vec<_> = violations.iter().map(|found| found.case.text().len()).collect();
    lengths.sort();
    assert_eq!(lengths, ["(".len(), "print(".len()]);
}

/// Counts braces, and forgets that an edit can delete one.
struct Stale;

impl Subject for Stale {
    fn name(&self) -> &str {
        "stale"
    }

    fn parse(&self, text: &str) -> Outcome {
        self.reparse(text, &[]).unwrap()
    }

    fn reparse(&self, text: &str, edits: &[Edit]) -> Option<Outcome> {
        let texts = edits.iter().map(|edit| &*edit.text).chain([text]);
        let mut outcome = Outcome::default();
        outcome.add_part("braces", texts.map(|text| text.matches('}').count()).sum::<usize>());
        Some(outcome)
    }
}

#[test]
fn a_stale_incremental_parse_is_caught() {
    let violations = catch(&Stale);
    let [found] = &violations[..] else { panic!("{violations:?}") };
    let deletion = Edit::new(smalti::TextRange::up_to(1.into()), "");
    assert_eq!(found.invariant, Invariant::Incremental);
    assert_eq!(found.case, Case::with_edits("}", vec![deletion]).unwrap());
}
