//! Whether code may be left out.
//!
//! Text often still parses without an operand, as `f(1) - 2` does without `f(1)`, but as something
//! else. So it is parsed with the gap filled too, and the tokens on both sides of the gap must lie in
//! the same nodes both times.

use std::ops::Range;

use smalti_ast::NodeKind;

use crate::parsed::Parsed;

/// What could stand where a piece has no code.
#[derive(Debug, Clone)]
pub(crate) struct Omission {
    /// With any separator that was dropped too.
    pub(crate) stand_in: String,
    /// The part of `stand_in` without that separator.
    pub(crate) own: Range<usize>,
    /// Whether it stands for items with no separator, which the code after them does not continue.
    pub(crate) is_apart: bool,
}

/// A parsed text, and the bytes in it that differ from the other's.
pub(crate) struct Version<'a> {
    pub(crate) tree: &'a Parsed,
    pub(crate) length: usize,
    pub(crate) gap: Range<usize>,
}

impl Version<'_> {
    /// The nodes around the token before the gap and the one after it, with their extents outside
    /// the gap. Plain text does not count, since two runs of it join.
    fn neighbours(&self, except: Option<usize>) -> [Vec<Neighbour>; 2] {
        let (tree, gap) = (self.tree, &self.gap);
        let neighbour = |span: usize| {
            let (kind, tokens) = (tree.spans[span].kind?, tree.spans[span].tokens());
            let is_text = tree.dialect.is_text(tree.tokens[tokens.start].kind);
            let Range { start, end } = tree.bytes(tokens);
            let (start, rest) = (start.min(gap.start), self.length - end.max(gap.end));
            (!is_text && Some(span) != except).then_some(Neighbour { kind, start, rest })
        };
        let before = tree.tokens.partition_point(|token| token.range().start < gap.start);
        let after = tree.tokens.partition_point(|token| token.range().end <= gap.end);
        [before.checked_sub(1), Some(after)]
            .map(|at| at.into_iter().flat_map(|at| tree.around(at)).filter_map(neighbour).collect())
    }
}

#[derive(PartialEq)]
struct Neighbour {
    kind: NodeKind,
    start: usize,
    /// How much of the text comes after it.
    rest: usize,
}

impl Omission {
    /// Whether the code around the gap reads in `empty` as it does in `full`, which has the stand-in.
    pub(crate) fn is_harmless(&self, full: &Version<'_>, empty: &Version<'_>) -> bool {
        let (tree, start) = (full.tree, full.gap.start);
        let tokens = tree.within(start + self.own.start..start + self.own.end);
        let first = tree.whole(tokens.clone(), true).map(|(first, _)| first);
        if first.is_some_and(|first| tree.dialect.is_statement(tree.spans[first].sort))
            || self.is_apart && tree.starting(tokens.start).any(|span| tree.is_listed(span))
        {
            return true;
        }
        // A list such as `a, b` is no node once it has one item.
        let list = first.filter(|&first| tree.is_listed(first));
        let list = list.and_then(|first| tree.spans[first].parent());
        let left = empty.neighbours(None);
        left == full.neighbours(None) || left == full.neighbours(list)
    }
}
