//! What must hold of a parser on every input.

use std::fmt;

use crate::{Case, Outcome, Subject, panics};

/// Something that must hold on every input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Invariant {
    /// The parser does not panic.
    NoPanic,
    /// The tree prints back as the text.
    Lossless,
    /// Every range lies in the text and splits no character.
    InBounds,
    /// The parse stays within its limit of steps.
    BoundedWork,
    /// The same text gives the same result.
    Deterministic,
    /// After any edits, the result is that of a fresh parse.
    Incremental,
}

impl Invariant {
    /// What reports call it.
    pub fn name(self) -> &'static str {
        match self {
            Invariant::NoPanic => "no-panic",
            Invariant::Lossless => "lossless",
            Invariant::InBounds => "in-bounds",
            Invariant::BoundedWork => "bounded-work",
            Invariant::Deterministic => "deterministic",
            Invariant::Incremental => "incremental",
        }
    }
}

impl fmt::Display for Invariant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

/// An invariant that an input breaks.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The invariant.
    pub invariant: Invariant,
    /// What went wrong.
    pub message: String,
    /// The input.
    pub case: Case,
    /// Where it panicked, or nothing. Shrinking keeps to one place, and a report lists each.
    pub(crate) place: String,
}

impl Violation {
    /// Whether `other` shows the same fault, as far as can be told.
    pub(crate) fn is_like(&self, other: &Violation) -> bool {
        (self.invariant, &self.place) == (other.invariant, &other.place)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "broken invariant `{}`: {}", self.invariant, self.message)?;
        write!(out, "\n  input: {:?}", self.case.text)?;
        (self.case.edits.iter())
            .try_for_each(|edit| write!(out, "\n  edit: {:?} becomes {:?}", edit.range, edit.text))
    }
}

impl std::error::Error for Violation {}

/// The most steps that a parse may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StepLimit {
    pub(crate) base: u64,
    pub(crate) per_byte: u64,
}

/// Holds a subject to the invariants.
#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub(crate) subject: &'a dyn Subject,
    pub(crate) limit: StepLimit,
}

type Broken = (Invariant, String);

impl Checker<'_> {
    /// The outcome for the text that `case` ends with, if every invariant holds.
    pub(crate) fn check(&self, case: &Case) -> Result<Outcome, Violation> {
        let ((invariant, message), place) = match panics::catch(|| self.run(case)) {
            Ok(Ok(outcome)) => return Ok(outcome),
            Ok(Err(broken)) => (broken, String::new()),
            Err(panics::Panic { message, place }) => {
                let at = if place.is_empty() { "" } else { " at " };
                ((Invariant::NoPanic, format!("panicked{at}{place}: {message}")), place)
            }
        };
        Err(Violation { invariant, message, case: case.clone(), place })
    }

    fn run(&self, case: &Case) -> Result<Outcome, Broken> {
        let text = case.edited().unwrap_or_default();
        let outcome = self.subject.parse(&text);
        self.check_alone(&text, &outcome)?;
        let edited =
            (!case.edits.is_empty()).then(|| self.subject.reparse(&case.text, &case.edits));
        let stale = edited.flatten().map(|edited| outcome.difference(&edited));
        // An edited parse that agrees has served as the second one.
        if stale == Some(None) {
            return Ok(outcome);
        }
        let again = self.subject.parse(&text);
        let steps = (outcome.steps != again.steps).then_some("steps");
        if let Some(part) = outcome.difference(&again).or(steps) {
            let message = format!("two parses of one text differ in their {part}");
            return Err((Invariant::Deterministic, message));
        }
        stale.flatten().map_or(Ok(outcome), |part| {
            let message = format!("an edited parse and a fresh one differ in their {part}");
            Err((Invariant::Incremental, message))
        })
    }

    fn check_alone(&self, text: &str, outcome: &Outcome) -> Result<(), Broken> {
        if let Some(printed) = outcome.printed.as_ref().filter(|&printed| printed != text) {
            let same = printed.bytes().zip(text.bytes()).take_while(|(a, b)| a == b).count();
            let message = format!("the printed tree departs from the text at byte {same}");
            return Err((Invariant::Lossless, message));
        }
        let nodes = outcome.nodes.iter().map(|(_, range)| range);
        let mut ranges = nodes.chain(&outcome.errors).chain(&outcome.other_ranges);
        if let Some(range) = ranges.find(|&range| text.get(range.clone()).is_none()) {
            let message =
                format!("the range {range:?} is no part of a text of {} bytes", text.len());
            return Err((Invariant::InBounds, message));
        }
        let limit =
            self.limit.per_byte.saturating_mul(text.len() as u64).saturating_add(self.limit.base);
        match outcome.steps.filter(|&steps| steps > limit) {
            Some(steps) => {
                let message = format!("the parse took {steps} steps, and the limit is {limit}");
                Err((Invariant::BoundedWork, message))
            }
            None => Ok(()),
        }
    }
}
