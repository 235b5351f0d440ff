//! What must hold of a parser on every input.

use std::fmt;

use smalti_language::Language;

use crate::external::sentence;
use crate::subject::Fault;
use crate::{Case, Outcome, Subject, cause, formatting, panics};

/// The most characters of an input that are printed for people.
const SHOWN: usize = 400;

/// Something that must hold on every input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Invariant {
    /// The parser does not panic or crash.
    NoPanic,
    /// The tree prints back as the text.
    Lossless,
    /// Every range lies in the text and splits no character.
    InBounds,
    /// The parse stays within its limits of steps, time and memory.
    BoundedWork,
    /// The same text gives the same result.
    Deterministic,
    /// After any edits, the result is that of a fresh parse.
    Incremental,
    /// The parser accepts a text exactly if the judge does.
    Agreement,
    /// Formatting keeps the tree and the comments, and a second run changes nothing.
    Formatting,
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
            Invariant::Agreement => "agreement",
            Invariant::Formatting => "formatting",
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
    /// Where and how it crashed, which limit it passed, or which parser rejected the text.
    pub(crate) place: Box<str>,
    /// What the parser said, without the details of this input.
    pub(crate) gist: Box<str>,
}

impl Violation {
    /// What tells this fault from others that break the same invariant, such as the place of a
    /// crash. It may be empty. Shrinking keeps to one cause, and a report lists each.
    pub fn cause(&self) -> String {
        sentence(&self.place, &self.gist)
    }

    /// Whether `other` shows the same fault, as far as can be told.
    pub(crate) fn is_like(&self, other: &Violation) -> bool {
        (self.invariant, &self.place, &self.gist) == (other.invariant, &other.place, &other.gist)
    }

    pub(crate) fn is_hang(&self) -> bool {
        &*self.place == Fault::TIMEOUT
    }

    /// The violation, if only one of the subject and the judge accepts `case`.
    fn disagreement(case: &Case, ours: &Outcome, ruling: &Outcome) -> Option<Violation> {
        let (place, reason) = match (ours.errors.is_empty(), ruling.errors.is_empty()) {
            _ if ours.fault.is_some() || ruling.fault.is_some() => return None,
            (true, false) => ("the parser accepts what the judge rejects", &ruling.reason),
            (false, true) => ("the parser rejects what the judge accepts", &ours.reason),
            _ => return None,
        };
        Some(Violation {
            invariant: Invariant::Agreement,
            message: sentence(place, reason),
            case: case.clone(),
            place: place.into(),
            gist: cause::gist(reason).into(),
        })
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "broken invariant `{}`: {}", self.invariant, self.message)?;
        let text = &self.case.text;
        match text.char_indices().nth(SHOWN) {
            Some((end, _)) => write!(out, "\n  input: {:?}… ({} bytes)", &text[..end], text.len())?,
            None => write!(out, "\n  input: {text:?}")?,
        }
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
    pub(crate) language: &'a Language,
    pub(crate) subject: &'a dyn Subject,
    /// The parser that it must agree with.
    pub(crate) judge: Option<&'a dyn Subject>,
    pub(crate) limit: StepLimit,
}

/// How hard a case is checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// One parse, which is taken for a hang well before its time limit.
    Hasty,
    /// One parse, unless the case has edits.
    Once,
    /// A second parse must agree with the first, and so must an edited one. The text is formatted too.
    Twice,
}

fn broken(invariant: Invariant, message: String) -> Fault {
    Fault::Broken { invariant, message, place: String::new(), gist: String::new() }
}

impl Checker<'_> {
    /// The outcome for the text that `case` ends with, unless the subject alone breaks an invariant.
    /// If the subject gave no answer, the outcome has that fault.
    pub(crate) fn check(&self, case: &Case, effort: Effort) -> Result<Outcome, Violation> {
        let checked = panics::catch(|| self.run(case, effort));
        match checked.unwrap_or_else(|panic| Outcome::panicked(panic).answered()) {
            Ok(outcome) => Ok(outcome),
            Err(Fault::Unanswered(cause)) => Ok(Outcome::unanswered(cause)),
            Err(Fault::Broken { invariant, message, place, gist }) => {
                let (case, place, gist) = (case.clone(), place.into(), gist.into());
                Err(Violation { invariant, message, case, place, gist })
            }
        }
    }

    /// How the judge, if there is one, disagrees with the subject's `outcome` for `case`.
    pub(crate) fn disagreement(&self, case: &Case, outcome: &Outcome) -> Option<Violation> {
        self.against(case, outcome, &self.judge?.parse(&case.edited()?))
    }

    /// How a judge's `ruling` on `case` disagrees with the subject's `outcome`.
    pub(crate) fn against(
        &self,
        case: &Case,
        outcome: &Outcome,
        ruling: &Outcome,
    ) -> Option<Violation> {
        // Judges differ on whether a name that is declared twice is for a parser to find. Smalti
        // finds it after parsing, so it agrees with both.
        let breaks_names = || {
            let found =
                panics::catch(|| self.language.parse(case.edited_text()).name_diagnostics());
            found.is_ok_and(|found| found.iter().any(|problem| problem.is_error()))
        };
        Violation::disagreement(case, outcome, ruling)
            .filter(|_| !(self.is_own() && outcome.errors.is_empty() && breaks_names()))
    }

    /// Whether the subject is the language itself, in this process or another.
    pub(crate) fn is_own(&self) -> bool {
        self.subject.name() == self.language.name()
    }

    /// What `case` breaks. The judge is asked only if a disagreement is `wanted`.
    pub(crate) fn check_again(
        &self,
        case: &Case,
        effort: Effort,
        wanted: Invariant,
    ) -> Option<Violation> {
        match self.check(case, effort) {
            Ok(outcome) if wanted == Invariant::Agreement => self.disagreement(case, &outcome),
            checked => checked.err(),
        }
    }

    fn run(&self, case: &Case, effort: Effort) -> Result<Outcome, Fault> {
        let text = case.edited_text();
        let outcome = match effort {
            Effort::Hasty => self.subject.parse_hastily(&text).answered()?,
            _ => self.subject.parse(&text).answered()?,
        };
        self.check_alone(&text, &outcome).map_err(|(invariant, why)| broken(invariant, why))?;
        if effort != Effort::Twice && case.edits.is_empty() {
            return Ok(outcome);
        }
        if effort == Effort::Twice && self.is_own() {
            formatting::check(self.language, &text)?;
        }
        let edited =
            (!case.edits.is_empty()).then(|| self.subject.reparse(&case.text, &case.edits));
        let edited = edited.flatten().map(Outcome::answered).transpose()?;
        let stale = edited.map(|edited| outcome.difference(&edited));
        // An edited parse that agrees has served as the second one.
        if stale == Some(None) {
            return Ok(outcome);
        }
        let again = self.subject.parse(&text).answered()?;
        let steps = (outcome.steps != again.steps).then(|| "steps".into());
        if let Some(part) = outcome.difference(&again).or(steps) {
            let message = format!("two parses of one text differ in their {part}");
            return Err(broken(Invariant::Deterministic, message));
        }
        stale.flatten().map_or(Ok(outcome), |part| {
            let message = format!("an edited parse and a fresh one differ in their {part}");
            Err(broken(Invariant::Incremental, message))
        })
    }

    fn check_alone(&self, text: &str, outcome: &Outcome) -> Result<(), (Invariant, String)> {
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
