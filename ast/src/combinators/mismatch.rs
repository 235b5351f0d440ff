//! Why a combinator failed, and how that is worded.

use nom::error::{ContextError, ErrorKind, FromExternalError, ParseError};
use smalti_lexer::{TextRange, TextSize};
use smalti_opp::SyntaxKind;

use super::input::{Input, Part};
use crate::explain::phrase::{plain, with_article};
use crate::{Diagnostic, quote};

/// The error of a combinator. Of two alternatives that fail, the one that got further is kept.
///
/// `nom`'s `context("a pattern", …)` says what was expected, and the error of `map_res` is the message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mismatch {
    at: u32,
    cause: Cause,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Cause {
    Unexpected,
    Expected(SyntaxKind),
    Named(&'static str),
    Message(Box<str>),
    TooDeep,
}

impl Mismatch {
    pub(super) fn new(input: &Input<'_>) -> Mismatch {
        Mismatch { at: input.at, cause: Cause::Unexpected }
    }

    pub(super) fn expecting(input: &Input<'_>, kind: SyntaxKind) -> Mismatch {
        Mismatch { at: input.at, cause: Cause::Expected(kind) }
    }

    pub(super) fn too_deep(input: &Input<'_>) -> Mismatch {
        Mismatch { at: input.at, cause: Cause::TooDeep }
    }

    /// Words it, given the `start` of the parser that failed and `what` that was to match.
    pub(super) fn diagnostic(&self, start: &Input<'_>, what: Option<&str>) -> Diagnostic {
        let (text, parser) = (start.tree().text(), start.tree().parser());
        let describe = |kind: SyntaxKind| match parser.kind_name(kind) {
            name if parser.lexer().vocabulary().literal(name).is_some() => quote(name),
            name => with_article(&plain(name)),
        };
        let (found, range) = match start.part(self.at) {
            Some((Part::Open { form, .. }, range)) => (describe(form.0.into()), range),
            Some((Part::Token(_), range)) => (quote(&text[range]), range),
            Some((Part::Close, range)) => ("nothing more".into(), TextRange::empty(range.end())),
            None => ("nothing more".into(), TextRange::empty(TextSize::of(text))),
        };
        let expected = match (&self.cause, what.filter(|_| self.at == start.at)) {
            (Cause::Message(message), _) => {
                return Diagnostic::error("invalid-syntax", range, &**message);
            }
            (Cause::TooDeep, _) => {
                return Diagnostic::error(
                    "too-deep",
                    range,
                    "this is nested too deep to be lowered",
                );
            }
            (Cause::Named(name), _) => name.to_string(),
            (_, Some(what)) => what.into(),
            (Cause::Expected(kind), _) => describe(*kind),
            (Cause::Unexpected, _) => {
                return Diagnostic::error(
                    "misplaced",
                    range,
                    format!("{found} is not allowed here"),
                );
            }
        };
        Diagnostic::error("misplaced", range, format!("expected {expected}, found {found}"))
    }
}

impl<'a> ParseError<Input<'a>> for Mismatch {
    fn from_error_kind(input: Input<'a>, _: ErrorKind) -> Mismatch {
        Mismatch::new(&input)
    }

    fn append(_: Input<'a>, _: ErrorKind, other: Mismatch) -> Mismatch {
        other
    }

    fn or(self, other: Mismatch) -> Mismatch {
        match self.at.cmp(&other.at) {
            std::cmp::Ordering::Less => other,
            std::cmp::Ordering::Equal if !matches!(self.cause, Cause::Message(_)) => {
                match other.cause {
                    Cause::Message(_) => other,
                    // Naming one of several things that would do could mislead.
                    _ => Mismatch { cause: Cause::Unexpected, ..self },
                }
            }
            _ => self,
        }
    }
}

impl<'a> ContextError<Input<'a>> for Mismatch {
    fn add_context(input: Input<'a>, name: &'static str, other: Mismatch) -> Mismatch {
        let is_plain = matches!(other.cause, Cause::Unexpected | Cause::Expected(_));
        if is_plain && other.at == input.at {
            Mismatch { cause: Cause::Named(name), ..other }
        } else {
            other
        }
    }
}

impl<'a, E: std::fmt::Display> FromExternalError<Input<'a>, E> for Mismatch {
    fn from_external_error(input: Input<'a>, _: ErrorKind, error: E) -> Mismatch {
        Mismatch { at: input.at, cause: Cause::Message(error.to_string().into()) }
    }
}
