//! Splicing that never changes what was spliced.
//!
//! A template and its values are first written out as a [`Draft`]: text in which each value is a
//! marked piece. Then the draft is parsed in its place. A piece that the parser does not give back as
//! one whole term of its old sort tries brackets and semicolons, and keeps the least that works.

mod breaks;
mod comments;
mod deletion;
mod fill;
mod fit;
mod holes;
mod judge;
mod literal;
mod omission;
mod render;
mod writer;

use std::ops::Range;

pub(crate) use deletion::Deletion;
pub(crate) use fill::Filler;
pub(crate) use fit::{Fitter, Unfit};
pub(crate) use judge::Demand;
pub(crate) use writer::{Trailing, Writer};

use comments::Comment;
pub(crate) use omission::Omission;

use crate::code::Reading;
use crate::grammar::Kind;
use crate::origin::Traced;

/// Text with the pieces that must stay whole. The first piece is all of it.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub(crate) text: Traced,
    pieces: Vec<Piece>,
    /// Where pieces open and close, in order.
    marks: Vec<Mark>,
    /// The comments that came with captures, in order.
    comments: Vec<Comment>,
}

impl Draft {
    pub(crate) fn into_text(self) -> Traced {
        self.text
    }

    fn range_of(&self, piece: usize) -> Range<usize> {
        let mut offsets =
            self.marks.iter().filter(|mark| mark.piece == piece).map(|mark| mark.offset);
        offsets.next().unwrap_or(0)..offsets.next().unwrap_or(0)
    }

    /// Makes the whole answer for all that is left out.
    pub(crate) fn omitting(mut self, omission: Option<Omission>) -> Draft {
        self.pieces.iter_mut().for_each(|piece| piece.omission = None);
        self.pieces[0].omission = omission;
        self
    }

    /// Whether a piece has forms that only the cover knows.
    pub(crate) fn covers(&self) -> bool {
        self.pieces.iter().any(|piece| piece.reading.covers)
    }
}

#[derive(Debug, Clone, Copy)]
struct Mark {
    offset: usize,
    piece: usize,
    opens: bool,
}

/// A spliced value, a list of them, or the whole.
#[derive(Debug, Clone, Default)]
struct Piece {
    reading: Reading,
    /// Whether it may be several items of a list.
    may_be_many: bool,
    /// The hole that it fills, in the template's source.
    hole: Range<usize>,
    kind: Option<Kind>,
    /// What to write if its text does not fit: a string as a name, a tag's value as code, or a comma
    /// as nothing and the other way round.
    respelling: Option<String>,
    /// Set if it has no code.
    omission: Option<Omission>,
    /// The keyword that it is or may be respelled as, though it comes from a name or a string.
    keyword: Option<String>,
    /// Whether it is a string in a language whose expressions have none. No variable may stand for it.
    is_no_operand: bool,
    /// Whether it is or replaces a child or attribute of a tag, where braces hold an expression.
    is_in_markup: bool,
    /// Whether it must be read as a name.
    is_name: bool,
    /// Whether a statement may end before it.
    may_follow_break: bool,
    /// Whether the template goes on after it with an operator.
    is_operand: bool,
    /// Whether the piece around it, or inside it, answers for it.
    is_unchecked: bool,
}
