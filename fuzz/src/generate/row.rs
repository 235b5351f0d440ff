//! Tokens in one line, for the parser to judge. The printer lays out a row that is valid.

use super::spell::Piece;

pub(super) struct Row {
    pub(super) text: String,
    /// Where each piece starts.
    starts: Vec<usize>,
}

impl Row {
    pub(super) fn new(pieces: &[Piece]) -> Row {
        let (mut text, mut starts, mut is_glued) = (String::new(), Vec::new(), true);
        for piece in pieces {
            if !(is_glued || piece.glued.before || piece.text.is_empty()) {
                text.push(' ');
            }
            starts.push(text.len());
            text += &piece.text;
            is_glued = piece.glued.after;
        }
        Row { text, starts }
    }

    /// The index of the last piece that starts at or before `offset`.
    pub(super) fn piece_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }
}
