//! What the harness needs of a parser.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use smalti_ast::Edit;
use smol_str::SmolStr;

use crate::Invariant;
use crate::panics::Panic;

/// A parser to measure. Every [`Language`](smalti_language::Language) is one.
///
/// ```
/// use smalti_fuzz::{Harness, Outcome, Sample, Subject};
///
/// /// Takes each line for a statement, and wants a semicolon at its end.
/// struct ByLines;
///
/// impl Subject for ByLines {
///     fn name(&self) -> &str {
///         "by lines"
///     }
///
///     fn parse(&self, text: &str) -> Outcome {
///         let (mut outcome, mut start) = (Outcome::default(), 0);
///         for line in text.split_inclusive('\n') {
///             let range = start..start + line.trim_end().len();
///             match line.trim_end().ends_with(';') {
///                 true => outcome.add_node("Statement", range),
///                 false => outcome.add_error(range),
///             }
///             start += line.len();
///         }
///         outcome
///     }
/// }
///
/// let harness = Harness::new(smalti_language::bundled::c_like()).with_subject(&ByLines);
/// let report = harness.run(&[Sample::new("calls", "a();\nb();\nc();\n")]);
/// assert_eq!(report.total().contained_share(), Some(1.0));
/// ```
pub trait Subject: Sync {
    /// What reports call it.
    fn name(&self) -> &str;

    /// Parses `text` afresh.
    fn parse(&self, text: &str) -> Outcome;

    /// As `parse`, but a parser with a time limit may give up long before it.
    #[doc(hidden)]
    fn parse_hastily(&self, text: &str) -> Outcome {
        self.parse(text)
    }

    /// Parses `text`, then makes each edit in turn and parses incrementally. An edit's range is in
    /// the text that the edits before it left. A parser that is not incremental gives `None`.
    fn reparse(&self, text: &str, edits: &[Edit]) -> Option<Outcome> {
        _ = (text, edits);
        None
    }
}

/// What a parser made of a text.
///
/// Ranges are in bytes. They are plain `Range`s, so that a faulty parser's reversed or huge one can be
/// recorded and reported.
///
/// Nodes and errors are enough to measure damage. Each of the others turns on an
/// [`Invariant`](crate::Invariant), or makes one stricter.
#[derive(Debug, Clone, Default)]
pub struct Outcome {
    pub(crate) nodes: Vec<(SmolStr, Range<usize>)>,
    pub(crate) errors: Vec<Range<usize>>,
    pub(crate) other_ranges: Vec<Range<usize>>,
    pub(crate) printed: Option<String>,
    pub(crate) steps: Option<u64>,
    pub(crate) digests: Vec<(SmolStr, u64)>,
    /// What the first error says, or nothing.
    pub(crate) reason: String,
    /// The parser gave no tree, and says only whether the text is valid.
    pub(crate) is_verdict: bool,
    /// A live parser made the edits that it was sent.
    pub(crate) is_edited: bool,
    pub(crate) fault: Option<Fault>,
}

/// Why a parser said nothing of a text.
#[derive(Debug, Clone)]
pub(crate) enum Fault {
    /// It is to blame. The fields are those of a [`Violation`](crate::Violation).
    Broken { invariant: Invariant, message: String, place: String, gist: String },
    /// It could not be started, or was stopped.
    Unanswered(String),
}

impl Fault {
    /// The place of a parse that ran out of time.
    pub(crate) const TIMEOUT: &str = "timeout";
}

impl Outcome {
    /// That of a parser which only accepts a text, or rejects it for a `reason`.
    pub(crate) fn verdict(reason: Option<String>) -> Outcome {
        let errors = reason.iter().map(|_| 0..0).collect();
        Outcome {
            errors,
            reason: reason.unwrap_or_default(),
            is_verdict: true,
            ..Outcome::default()
        }
    }

    pub(crate) fn broken(
        invariant: Invariant,
        place: &str,
        gist: &str,
        message: String,
    ) -> Outcome {
        let fault = Fault::Broken { invariant, message, place: place.into(), gist: gist.into() };
        Outcome { fault: Some(fault), ..Outcome::default() }
    }

    pub(crate) fn panicked(Panic { message, place }: Panic) -> Outcome {
        let at = if place.is_empty() { "" } else { " at " };
        Outcome::broken(Invariant::NoPanic, &place, "", format!("panicked{at}{place}: {message}"))
    }

    pub(crate) fn unanswered(cause: String) -> Outcome {
        Outcome { fault: Some(Fault::Unanswered(cause)), ..Outcome::default() }
    }

    pub(crate) fn answered(mut self) -> Result<Outcome, Fault> {
        self.fault.take().map_or(Ok(self), Err)
    }

    /// Adds a node of the tree. Any fixed order will do.
    pub fn add_node(&mut self, kind: &str, range: Range<usize>) {
        self.nodes.push((kind.into(), range));
    }

    /// Adds a syntax error.
    pub fn add_error(&mut self, range: Range<usize>) {
        self.errors.push(range);
    }

    /// Gives what the first error says. Disagreements with a judge are grouped by it.
    pub fn set_reason(&mut self, message: &str) {
        self.reason = message.into();
    }

    /// Adds any other range that must lie in the text, such as a warning's or a fix's.
    pub fn add_range(&mut self, range: Range<usize>) {
        self.other_ranges.push(range);
    }

    /// Adds anything else that must be the same whenever the text is. `name` is for messages.
    pub fn add_part(&mut self, name: &'static str, part: impl Hash) {
        self.digests.push((SmolStr::new_static(name), FxBuildHasher.hash_one(part)));
    }

    /// Gives the text as printed from the tree, which must be the input.
    pub fn set_printed(&mut self, text: String) {
        self.printed = Some(text);
    }

    /// Gives the work that the parse took, in steps of about one token each.
    pub fn set_steps(&mut self, steps: u64) {
        self.steps = Some(steps);
    }

    /// The name of the first part in which `other` differs. Steps are no part.
    pub(crate) fn difference(&self, other: &Outcome) -> Option<SmolStr> {
        let named = self.digests.iter().zip(&other.digests).find(|(ours, theirs)| ours != theirs);
        let built_in = [
            ("nodes", self.nodes != other.nodes),
            ("errors", self.errors != other.errors),
            ("ranges", self.other_ranges != other.other_ranges),
            ("printed text", self.printed != other.printed),
            ("parts", self.digests.len() != other.digests.len()),
        ];
        let built_in = built_in.into_iter().find_map(|(name, differs)| differs.then_some(name));
        named.map(|((name, _), _)| name.clone()).or(built_in.map(SmolStr::new_static))
    }
}
