//! Diagnostics that tell the same story as the repairs.
//!
//! Recovery must be quick, so it reads less of the text than repair does and may blame another place.

use smalti_ast::{Diagnostic, Edit, quote};
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};

use super::{RepairOptions, Slip};
use crate::Assistant;

/// The codes of errors that say only what recovery guessed.
const GUESSED: [&str; 5] =
    ["missing-token", "missing-operand", "missing-operator", "unexpected-token", "unknown-form"];

impl Assistant {
    /// The diagnostics of `parse`, where each `fix` is a [sure](super::Repair::sure) repair. An error
    /// that has no sure repair has no fix.
    ///
    /// ```
    /// let language = smalti_language::bundled::toy();
    /// let assistant = smalti_assist::Assistant::new(language);
    /// let found = assistant.diagnose(&language.parse("print(1, 2;\n"), &Default::default());
    /// assert_eq!(found[0].fix[0].text, ")");
    /// ```
    pub fn diagnose(&self, parse: &Parse, options: &RepairOptions) -> Vec<Diagnostic> {
        let mut slips = self.slips(parse, options);
        slips.sort_by_key(Slip::place);
        let (errors, mut all): (Vec<_>, Vec<_>) =
            parse.diagnostics().iter().cloned().partition(Diagnostic::is_error);
        let is_explained = |slips: &[Slip]| {
            let repair = super::slips::join(slips.iter().map(|slip| &slip.repairs[0]));
            !slips.is_empty() && repair.mends(parse.text(), &self.language)
        };
        let is_whole = is_explained(&slips);
        let mut own: Vec<Vec<Diagnostic>> = vec![Vec::new(); slips.len()];
        for error in errors {
            // Where the repairs leave errors, only one that touches a slip is known to be its own.
            match nearest(&slips, error.range).filter(|&(_, distance)| is_whole || distance == 0) {
                Some((at, _)) => own[at].push(error),
                None => all.push(error.with_fix(Vec::new())),
            }
        }
        for (slip, errors) in slips.iter().zip(own) {
            match slip.repairs[0].sure {
                true => all.push(slip.diagnostic(parse.text(), errors)),
                false => all.extend(errors.into_iter().map(|error| error.with_fix(Vec::new()))),
            }
        }
        all.sort_by_key(|found| found.range.start());
        all
    }
}

/// The index of the slip that is nearest to `range`, and how many bytes lie between them.
fn nearest(slips: &[Slip], range: TextRange) -> Option<(usize, u32)> {
    let next = slips.partition_point(|slip| slip.place() <= range.start());
    let distance = |at: usize| {
        let span = slips[at].span();
        let (start, end) = (span.start().max(range.start()), span.end().min(range.end()));
        (at, start.checked_sub(end).map_or(0, u32::from))
    };
    (next.saturating_sub(1)..slips.len().min(next + 1)).map(distance).min_by_key(|it| it.1)
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

impl Slip {
    /// The text from its first sign to its last.
    fn span(&self) -> TextRange {
        self.repairs[0].edits.iter().map(|edit| edit.range).fold(self.range, TextRange::cover)
    }

    /// The one error for this slip, which caused `errors`.
    fn diagnostic(&self, text: &str, errors: Vec<Diagnostic>) -> Diagnostic {
        let edits = &self.repairs[0].edits;
        let agrees = |error: &Diagnostic| {
            let span = error.fix.iter().map(|edit| edit.range).fold(self.span(), TextRange::cover);
            let result = |edits: &[Edit]| {
                let moved = edits.iter().map(|it| Edit::new(it.range - span.start(), &*it.text));
                Edit::apply(&moved.collect::<Vec<_>>(), &text[span]).ok().map(|it| squeezed(&it))
            };
            result(&error.fix) == result(edits)
        };
        let is_certain = |error: &Diagnostic| !GUESSED.contains(&error.code.as_str());
        let is_at_edit =
            |error: &Diagnostic| edits.iter().any(|it| it.range.intersect(error.range).is_some());
        let found = match &self.story {
            Some(story) => Diagnostic::error("unexpected-token", story.range, &*story.message),
            None => {
                let mut errors = errors.into_iter();
                let kept = errors.find(|it| {
                    agrees(it)
                        || is_certain(it)
                            && (self.is_evident || is_at_edit(it) || self.range == it.range)
                });
                kept.unwrap_or_else(|| self.described(text))
            }
        };
        found.with_fix(edits.clone())
    }

    /// The error that its first edit mends.
    fn described(&self, text: &str) -> Diagnostic {
        let edit = &self.repairs[0].edits[0];
        let (old, new) = (text[edit.range].trim(), edit.text.trim());
        let start = edit.range.end() - TextSize::of(text[edit.range].trim_start());
        let range = TextRange::at(start, TextSize::of(old));
        let (code, message) = match (old, new) {
            _ if self.is_ending => (
                "missing-token",
                format!("the text ends early; it lacks {}", quote(&squeezed(new))),
            ),
            ("", "") if edit.text.len() > edit.range.len().into() => {
                ("missing-token", "missing a space".into())
            }
            ("", "") => ("unexpected-token", "the line cannot be broken here".into()),
            ("", _) => ("missing-token", format!("missing {}", quote(new))),
            (_, "") => ("unexpected-token", format!("unexpected {}", quote(old))),
            _ => ("unexpected-token", format!("expected {}, found {}", quote(new), quote(old))),
        };
        Diagnostic::error(code, range, message)
    }
}
