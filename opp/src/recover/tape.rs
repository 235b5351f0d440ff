//! The tokens of a run, as a gap buffer: recovery edits near the melder's cursor cost little.

use std::ops::Range;

use smalti_lexer::Token;

pub(super) struct Tape {
    tokens: Vec<Token>,
    gap: Range<usize>,
}

impl Tape {
    pub(super) fn new(tokens: Vec<Token>) -> Tape {
        Tape { tokens, gap: 0..0 }
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len() - self.gap.len()
    }

    /// The tokens from index `at` on.
    pub(super) fn from(&mut self, at: usize) -> &mut [Token] {
        if at < self.gap.start {
            self.move_gap(at);
        }
        &mut self.tokens[at + self.gap.len()..]
    }

    /// The tokens from index `at` on, once [`Tape::from`] has been called for it.
    pub(super) fn after(&self, at: usize) -> &[Token] {
        &self.tokens[at + self.gap.len()..]
    }

    pub(super) fn get(&self, at: usize) -> Token {
        self.tokens[if at < self.gap.start { at } else { at + self.gap.len() }]
    }

    pub(super) fn replace(&mut self, range: Range<usize>, new: &[Token]) {
        self.move_gap(range.start);
        self.gap.end += range.len();
        if self.gap.len() < new.len() {
            let more = new.len() + self.tokens.len() / 16;
            self.tokens.splice(self.gap.end..self.gap.end, std::iter::repeat_n(new[0], more));
            self.gap.end += more;
        }
        self.tokens[self.gap.end - new.len()..self.gap.end].copy_from_slice(new);
        self.gap.end -= new.len();
    }

    pub(super) fn into_tokens(mut self) -> Vec<Token> {
        self.tokens.drain(self.gap);
        self.tokens
    }

    fn move_gap(&mut self, to: usize) {
        let Range { start, end } = self.gap;
        let width = end - start;
        if width > 0 && to < start {
            self.tokens.copy_within(to..start, to + width);
        } else if width > 0 {
            self.tokens.copy_within(end..to + width, start);
        }
        self.gap = to..to + width;
    }
}
