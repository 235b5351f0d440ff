//! The parts of a node: its children, its own tokens, and its own pairs of brackets with what they hold.

use smalti_ast::Node;
use smalti_lexer::{Flags, TokenKind};

use super::{Frame, Printer};
use crate::marks::Mark;

/// Some parts in a row, by their place in the printer's list.
#[derive(Debug, Clone, Copy)]
pub(super) struct Parts {
    start: u32,
    end: u32,
}

impl Parts {
    #[inline]
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub(super) fn slice(self, from: usize, to: usize) -> Parts {
        Parts { start: self.start + from as u32, end: self.start + to as u32 }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Token,
    /// A token that a field holds as a name, although it could be a keyword.
    Name,
    Node(Node<'a>),
    Brackets(Parts),
}

/// One part, with its first and last token.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub(super) piece: Piece<'a>,
    pub(super) first: u32,
    pub(super) last: u32,
}

impl<'a> Part<'a> {
    #[inline]
    pub(super) fn node(self) -> Option<Node<'a>> {
        if let Piece::Node(node) = self.piece { Some(node) } else { None }
    }

    #[inline]
    pub(super) fn inside(self) -> Option<Parts> {
        if let Piece::Brackets(inside) = self.piece { Some(inside) } else { None }
    }
}

impl<'a> Printer<'a> {
    #[inline]
    pub(super) fn at(&self, parts: Parts, at: usize) -> Part<'a> {
        self.all(parts)[at]
    }

    #[inline]
    pub(super) fn all(&self, parts: Parts) -> &[Part<'a>] {
        &self.parts[parts.start as usize..parts.end as usize]
    }

    /// The mark of `part`, if it is one of its node's own tokens.
    #[inline]
    pub(super) fn own(&self, part: Part<'_>) -> Option<Mark> {
        match part.piece {
            Piece::Token => Some(self.mark(part.first)),
            Piece::Name => Some(Mark::Operand),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn kind(&self, token: u32) -> TokenKind {
        self.tokens[token as usize].kind
    }

    #[inline]
    pub(super) fn is_hooked(&self, token: u32) -> bool {
        self.tokens[token as usize].is(Flags::HOOKED)
    }

    #[inline]
    pub(super) fn is_operand(&self, part: Part<'_>) -> bool {
        self.own(part).is_none_or(|mark| mark == Mark::Operand)
    }

    #[inline]
    pub(super) fn is_angle(&self, token: u32) -> bool {
        self.style.marks.angles.is_some_and(|[open, _]| self.kind(token) == open)
            && !self.is_hooked(token)
    }

    /// Whether `part` is a child in a field of `frame` that holds a list.
    #[inline]
    pub(super) fn is_listed(&self, frame: Frame<'_>, part: Part<'_>) -> bool {
        part.node()
            .is_some_and(|it| self.style.shape(frame.node.kind_id()).lists.contains(&it.field_id()))
    }

    pub(super) fn is_statement(&self, part: Part<'_>) -> bool {
        part.node().and_then(Node::sort_id).is_some_and(|sort| Some(sort) == self.style.statement)
    }

    /// Whether `part` begins with an opener and ends with its closer.
    #[inline]
    pub(super) fn is_enclosed(&self, part: Part<'_>) -> bool {
        self.mark(part.first).is_opener()
            && self.tokens[part.first as usize].partner() == Some(part.last as usize)
    }

    /// The parts of `frame`. There are none if its text must stay as it is: if a slip
    /// has left one of its brackets without a partner.
    pub(super) fn split(&mut self, frame: Frame<'a>) -> Option<Parts> {
        let (start, mut next, mut has_brackets) = (self.parts.len(), frame.first, false);
        let tokens = &self.tokens[..=frame.last as usize];
        let own = |token| Part { piece: Piece::Token, first: token, last: token };
        let mut children =
            frame.node.children().filter(|child| !child.range().is_empty()).peekable();
        while next <= frame.last {
            let offset = tokens[next as usize].range().start;
            // Two children share a token in a shorthand. The longer is written, or else the later.
            let mut child: Option<Node<'a>> = None;
            while let Some(other) = children.next_if(|it| usize::from(it.range().start()) <= offset)
            {
                let is_longer = child.is_none_or(|it| it.range().end() <= other.range().end());
                if usize::from(other.range().start()) == offset && is_longer {
                    child = Some(other);
                }
            }
            let length = child
                .map_or(0, |it| count_before(&tokens[next as usize..], it.range().end().into()));
            let part = match child.filter(|_| length > 0) {
                Some(child) => {
                    Part { piece: Piece::Node(child), first: next, last: next + length - 1 }
                }
                None if self.mark(next) == Mark::Keyword && self.is_name(frame, offset) => {
                    Part { piece: Piece::Name, ..own(next) }
                }
                None => {
                    has_brackets |= self.mark(next).is_opener()
                        || self.mark(next) == Mark::Closer
                        || self.is_angle(next);
                    own(next)
                }
            };
            self.parts.push(part);
            next = part.last + 1;
        }
        let parts = Parts { start: start as u32, end: self.parts.len() as u32 };
        if has_brackets { self.nest(parts) } else { Some(parts) }
    }

    fn is_name(&self, frame: Frame<'_>, offset: usize) -> bool {
        let mut fields = self.style.shape(frame.node.kind_id()).words.iter();
        fields.any(|&field| {
            frame
                .node
                .first_of(field)
                .and_then(|it| it.token())
                .is_some_and(|it| usize::from(it.range.start()) == offset)
        })
    }

    /// Makes each pair of brackets in `flat` one part.
    fn nest(&mut self, flat: Parts) -> Option<Parts> {
        let mut row: Vec<Part<'a>> = Vec::with_capacity(flat.len());
        let (mut open, angles) = (Vec::<usize>::new(), self.style.marks.angles);
        for part in self.parts.split_off(flat.start as usize) {
            let is_angled = |at: &usize| self.is_angle(row[*at].first);
            let opener = match self.own(part) {
                Some(mark) if mark.is_opener() || self.is_angle(part.first) => {
                    open.push(row.len());
                    None
                }
                Some(Mark::Closer) => {
                    while open.pop_if(|at| is_angled(at)).is_some() {}
                    Some(open.pop()?)
                }
                Some(_) if angles.is_some_and(|it| it[1] == self.kind(part.first)) => {
                    open.pop_if(|at| is_angled(at))
                }
                _ => None,
            };
            let Some(opener) = opener else {
                row.push(part);
                continue;
            };
            let start = self.parts.len() as u32;
            self.parts.extend(row.drain(opener + 1..));
            let piece = Piece::Brackets(Parts { start, end: self.parts.len() as u32 });
            row[opener] = Part { piece, first: row[opener].first, last: part.last };
        }
        let is_paired = open.iter().all(|&at| self.is_angle(row[at].first));
        let start = self.parts.len() as u32;
        self.parts.extend(row);
        is_paired.then_some(Parts { start, end: self.parts.len() as u32 })
    }
}

/// How many of `tokens` begin before `end`. It takes time in proportion to the logarithm of the answer.
#[inline]
fn count_before(tokens: &[smalti_ast::spans::Written], end: usize) -> u32 {
    let mut bound = 1;
    while tokens.get(bound).is_some_and(|token| token.range().start < end) {
        bound *= 2;
    }
    let known = bound / 2;
    (known
        + tokens[known..bound.min(tokens.len())].partition_point(|token| token.range().start < end))
        as u32
}
