//! An AST seen from its tokens: which are written, and which runs of them are nodes.
//!
//! Pattern matching and splicing work on runs of tokens, so they ask this for the nodes that begin at
//! one. It also gives each node its tokens and its sort. It only joins Smalti's own crates.

mod build;

use std::ops::Range;

use smalti_lexer::{Flags, TextRange, TokenKind};
use smalti_opp::SortId;

use crate::{FieldId, NodeId, NodeKind};

const NONE: u32 = u32::MAX;

/// A token that is in the text.
#[derive(Debug, Clone, Copy)]
pub struct Written {
    start: u32,
    end: u32,
    /// For an opener, or the head of a template, the index of its closer.
    partner: u32,
    /// What it is.
    pub kind: TokenKind,
    /// What surrounds it.
    pub flags: Flags,
    /// Whether a semicolon that is not written follows it.
    pub closed: bool,
    /// Whether it opens brackets that group one term and leave no node.
    groups: bool,
    /// Whether two fields hold it, as the key and the value of `{ a }` do. Only the last has spans.
    pub is_shared: bool,
}

impl Written {
    /// Where it is.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn text_range(&self) -> TextRange {
        TextRange::new(self.start.into(), self.end.into())
    }

    /// The index of its closer.
    #[inline]
    pub fn partner(&self) -> Option<usize> {
        index(self.partner)
    }

    /// Whether any of `flags` is set.
    #[inline]
    pub fn is(&self, flags: Flags) -> bool {
        self.flags & flags != Flags::NONE
    }
}

/// A node, a token that a field holds, or brackets that leave no node.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    start: u32,
    end: u32,
    parent: u32,
    next: u32,
    previous: u32,
    /// Which node it is, if it is one.
    pub node: NodeId,
    /// Its type, if it is a node.
    pub kind: Option<NodeKind>,
    /// The field that holds it.
    pub field: FieldId,
    /// Its sort, if it is a term of the cover tree too.
    pub sort: Option<SortId>,
}

impl Span {
    /// The indexes of its tokens.
    #[inline]
    pub fn tokens(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The next span that its parent holds.
    #[inline]
    pub fn next(&self) -> Option<usize> {
        index(self.next)
    }

    /// The span before it that its parent holds.
    #[inline]
    pub fn previous(&self) -> Option<usize> {
        index(self.previous)
    }

    /// The span around it.
    #[inline]
    pub fn parent(&self) -> Option<usize> {
        index(self.parent)
    }
}

fn index(stored: u32) -> Option<usize> {
    (stored != NONE).then_some(stored as usize)
}

/// The written tokens of a text, and the spans of them that are nodes.
#[derive(Debug)]
pub struct Spans {
    /// In order, with those that have no place in any form.
    pub tokens: Vec<Written>,
    /// In preorder, without the root.
    pub spans: Vec<Span>,
    /// The type of the root.
    pub root: NodeKind,
    /// For each token and the end, the first span that starts there or later.
    firsts: Vec<u32>,
}

impl Spans {
    /// Whether it has tokens only, so that brackets and separators are all its structure.
    #[inline]
    pub fn is_flat(&self) -> bool {
        self.firsts.is_empty()
    }

    /// The spans that start at the token `at`, outermost first.
    #[inline]
    pub fn starting(&self, at: usize) -> Range<usize> {
        match self.firsts.get(at..at + 2) {
            Some(&[first, next]) => first as usize..next as usize,
            _ => 0..0,
        }
    }

    /// The spans over just `tokens`, outermost first.
    #[inline]
    pub fn exactly(&self, tokens: Range<usize>) -> Range<usize> {
        let all = self.starting(tokens.start);
        let (spans, end) = (&self.spans[all.clone()], tokens.end as u32);
        let first = spans.partition_point(|span| span.end > end);
        let count = spans[first..].iter().take_while(|span| span.end == end).count();
        all.start + first..all.start + first + count
    }

    /// The spans that hold the token `at`, innermost first.
    #[inline]
    pub fn around(&self, at: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.starting(at).end.checked_sub(1), |&span| {
            self.spans[span].parent()
        })
        .filter(move |&span| self.spans[span].tokens().contains(&at))
    }

    /// The tokens that lie wholly in `bytes`.
    #[inline]
    pub fn within(&self, bytes: Range<usize>) -> Range<usize> {
        let start = self.tokens.partition_point(|token| token.range().start < bytes.start);
        start..self.tokens.partition_point(|token| token.range().end <= bytes.end).max(start)
    }

    /// The bytes from the first of `tokens` to the last. No tokens lie at the end of the one before.
    #[inline]
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let end = tokens.end.checked_sub(1).map_or(0, |last| self.tokens[last].range().end);
        if tokens.is_empty() { end..end } else { self.tokens[tokens.start].range().start..end }
    }

    /// The whitespace and comments before the token `at`, in a text of `length` bytes.
    #[inline]
    pub fn gap(&self, at: usize, length: usize) -> Range<usize> {
        self.bytes(at..at).end..self.tokens.get(at).map_or(length, |token| token.range().start)
    }

    /// Whether there is a token at `at`, and it is of `kind`.
    #[inline]
    pub fn is_kind(&self, at: usize, kind: Option<TokenKind>) -> bool {
        self.tokens.get(at).is_some_and(|token| Some(token.kind) == kind)
    }
}
