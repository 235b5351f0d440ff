//! Texts whose errors are no typing slips. A repair would make such a text valid and meaningless.

use smalti_ast::Diagnostic;
use smalti_language::Parse;
use smalti_lexer::{TextRange, is_line_break};

use crate::Assistant;
use crate::offsets::text_range;

/// What Git repeats to mark a conflict, and the fewest times that it does.
const MARKS: [char; 4] = ['<', '|', '=', '>'];
const MARKER_LENGTH: usize = 7;
/// A text is crowded if it has this many errors, and one in every so many tokens.
const CROWD: usize = 10;
const TOKENS_PER_ERROR: usize = 25;

impl Assistant {
    /// Why the text of `parse` is not worth a search for repairs, if it is not.
    ///
    /// | code | the text | what is still searched |
    /// |---|---|---|
    /// | `merge-conflict` | has errors and Git's conflict markers | nothing |
    /// | `too-many-errors` | is mostly errors, as one of another language is | single edits, for as long as each is sure |
    pub fn obstacle(&self, parse: &Parse) -> Option<Diagnostic> {
        let parse = self.own(parse);
        let first = errors(&parse).next()?;
        if let Some(marker) = self.conflict_marker(&parse) {
            let message = "the text has an unresolved merge conflict";
            let error = Diagnostic::error("merge-conflict", marker, message);
            return Some(error.with_help("resolve it and remove its markers first"));
        }
        is_crowded(&parse).then(|| {
            let message = format!("{} errors are too many to repair", errors(&parse).count());
            Diagnostic::error("too-many-errors", first.range, message)
                .with_help(format!("check that the text is meant to be {}", self.language.name()))
        })
    }

    /// The start of a whole conflict, or else a marker that is left over. The latter must be in code,
    /// since a row of `=` in a comment or a string is as likely to underline a heading.
    pub(super) fn conflict_marker(&self, parse: &Parse) -> Option<TextRange> {
        let text = parse.text();
        let markers = markers(text);
        let last_end = markers.iter().rposition(|&(mark, _)| mark == '>').unwrap_or(0);
        let whole = markers[..last_end].iter().find(|&&(mark, _)| mark == '<');
        let tokens = if markers.is_empty() { Vec::new() } else { self.written_tokens(text) };
        let is_code = |(_, range): &&(char, TextRange)| {
            tokens.binary_search_by_key(&range.start(), |token| token.start).is_ok()
        };
        whole.or_else(|| markers.iter().find(is_code)).map(|&(_, range)| range)
    }
}

/// Each line that begins as a conflict marker does: its mark, and the range of the run of them.
fn markers(text: &str) -> Vec<(char, TextRange)> {
    let body = text.trim_start_matches('\u{feff}');
    let (mut start, mut found) = (text.len() - body.len(), Vec::new());
    for line in body.split_inclusive(['\n', '\r']) {
        if let Some(mark) = line.chars().next().filter(|first| MARKS.contains(first)) {
            let rest = line.trim_start_matches(mark);
            let length = line.len() - rest.len();
            if length >= MARKER_LENGTH && rest.chars().next().is_none_or(char::is_whitespace) {
                found.push((mark, text_range(start..start + length)));
            }
        }
        start += line.len();
    }
    found
}

pub(super) fn errors(parse: &Parse) -> impl Iterator<Item = &Diagnostic> {
    parse.diagnostics().iter().filter(|found| found.is_error())
}

/// Whether `parse` has more errors than slips would explain. What is missing at the end of a line
/// does not make a crowd, since a writer may leave out every semicolon.
pub(super) fn is_crowded(parse: &Parse) -> bool {
    let is_inside_line = |error: &&Diagnostic| {
        let rest = parse.text()[error.range.end().into()..].trim_start_matches([' ', '\t']);
        !error.range.is_empty() || rest.starts_with(|next| !is_line_break(next))
    };
    let inside = errors(parse).filter(is_inside_line).count();
    inside >= CROWD && inside * TOKENS_PER_ERROR >= parse.cover().tokens().len()
}
