//! Marks the lines that are indented deeper than the line before, for the condition `indented`.

use crate::{Bracket, Flags, Token, Vocabulary};

/// The columns between tab stops. Files that mix tabs with spaces were mostly written with this width.
const TAB: usize = 8;

/// Gives [`Flags::INDENTED`] to the first token of each such line. A group of brackets counts as part
/// of the line that it opens on, however many lines it takes.
pub(crate) fn mark(vocabulary: &Vocabulary, text: &str, tokens: &mut [Token]) {
    let (mut current, mut at_openers) = (0, Vec::new());
    for token in tokens {
        if token.is(Flags::LINE_START) {
            let depth = indentation(&text.as_bytes()[..token.start.into()]);
            token.flags |= Flags::unless(depth <= current, Flags::INDENTED);
            current = depth;
        }
        match vocabulary.bracket(token.kind) {
            Some(Bracket::Opens(_)) => at_openers.push(current),
            Some(Bracket::Closes(_)) => current = at_openers.pop().unwrap_or(current),
            None => {}
        }
    }
}

/// The width of the spaces and tabs that `before` ends with.
fn indentation(before: &[u8]) -> usize {
    let widths = before.iter().rev().map_while(|byte| match byte {
        b' ' => Some(1),
        b'\t' => Some(TAB),
        _ => None,
    });
    widths.sum()
}
