//! Tokens to lines. Damage is measured in lines, so each statement gets one of its own.

use smalti_lexer::{Bracket, Vocabulary};

use super::spell::Piece;

pub(super) struct Layout {
    pub(super) text: String,
    /// Where each piece starts.
    starts: Vec<usize>,
}

impl Layout {
    pub(super) fn new(pieces: &[Piece], vocabulary: &Vocabulary) -> Layout {
        let breaks = line_breaks(pieces, vocabulary);
        let (mut text, mut starts) = (String::new(), Vec::new());
        // For each open bracket, whether its contents are indented.
        let mut open: Vec<bool> = Vec::new();
        for (at, piece) in pieces.iter().enumerate() {
            let bracket = vocabulary.bracket(piece.kind);
            if let Some(Bracket::Closes(_)) = bracket {
                open.pop();
            }
            if text.ends_with('\n') {
                text += &"  ".repeat(open.iter().filter(|&&indents| indents).count());
            } else if at > 0 && is_spaced(&pieces[at - 1], piece) {
                text.push(' ');
            }
            starts.push(text.len());
            text += &piece.text;
            if let Some(Bracket::Opens(_)) = bracket {
                open.push(breaks[at]);
            }
            if breaks[at] {
                text.push('\n');
            }
        }
        Layout { text, starts }
    }

    /// The index of the last piece that starts at or before `offset`.
    pub(super) fn piece_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }
}

/// Whether a line ends after each piece: after an item that ends with `;` or `}`, directly inside
/// braces or outside all brackets, and then after the opening brace too.
fn line_breaks(pieces: &[Piece], vocabulary: &Vocabulary) -> Vec<bool> {
    let (mut breaks, mut open) = (vec![false; pieces.len()], Vec::new());
    for (at, piece) in pieces.iter().enumerate() {
        match vocabulary.bracket(piece.kind) {
            Some(Bracket::Opens(_)) => open.push(at),
            Some(Bracket::Closes(_)) => _ = open.pop(),
            None => {}
        }
        let goes_on = pieces.get(at + 1).is_some_and(|next| match &*piece.text {
            _ if next.glued.before || piece.glued.after => true,
            "}" => matches!(&*next.text, "," | ";"),
            ";" => false,
            _ => true,
        });
        if piece.ends_item
            && !goes_on
            && open.last().is_none_or(|&opener| pieces[opener].text == "{")
        {
            breaks[at] = true;
            open.last().into_iter().for_each(|&opener| breaks[opener] = true);
        }
    }
    breaks
}

fn is_spaced(left: &Piece, right: &Piece) -> bool {
    let is_tight =
        matches!(&*left.text, "(" | "[") || matches!(&*right.text, "" | ")" | "]" | "," | ";");
    !(left.glued.after || right.glued.before || is_tight)
}
