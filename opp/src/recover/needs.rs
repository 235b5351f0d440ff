//! What the rest of a text needs: at each place, the closers ahead that have no opener after it.
//!
//! Set against the brackets that are open there, they tell whether a mend suits the whole file,
//! however far away the closers are.

use smalti_lexer::{Bracket, Flags, TextSize, Token, TokenKind};

use super::cost::UNMATCHED;
use super::layout::{Close, Nest, Open, bracket, indent};
use crate::Parser;

/// How many of the innermost brackets on each side are paired up one by one.
const COMPARED: usize = 12;
const NONE: u32 = u32::MAX;

struct Mark {
    start: TextSize,
    close: Close,
    is_opener: bool,
    /// The innermost closer that is needed just before this bracket.
    needed: u32,
    /// For a closer, how many are needed just before it.
    depth: u32,
}

pub(super) struct Needs {
    marks: Vec<Mark>,
    /// The last bracket that has no partner even when the text is read backwards.
    last_stray: Option<TextSize>,
}

/// The cost of the best pairing that begins in each way.
#[derive(Debug, Clone, Copy)]
pub(super) struct Alignment {
    pub(super) paired: f32,
    pub(super) without_opener: f32,
    pub(super) without_closer: f32,
}

impl Alignment {
    pub(super) fn best(self) -> f32 {
        self.paired.min(self.without_opener).min(self.without_closer)
    }
}

impl Needs {
    pub(super) fn new(parser: &Parser, text: &str, tokens: &[Token]) -> Needs {
        let (mut marks, mut leads) = (Vec::with_capacity(tokens.len() / 3), None);
        for token in tokens {
            let side = bracket(parser, token.kind);
            if token.is(Flags::LINE_START) {
                leads = matches!(side, Some(Bracket::Closes(_))).then(|| indent(text, token.start));
            }
            let (kind, is_opener) = match side {
                Some(Bracket::Opens(closer)) => (closer, true),
                Some(Bracket::Closes(_)) => (token.kind, false),
                None => continue,
            };
            marks.push(Mark {
                start: token.start,
                close: Close { kind, leads },
                is_opener,
                needed: NONE,
                depth: 0,
            });
        }
        let mut needs = Needs { marks, last_stray: None };
        needs.pair_backwards();
        needs
    }

    fn pair_backwards(&mut self) {
        let mut needed = NONE;
        for at in (0..self.marks.len()).rev() {
            let Mark { start, close, is_opener, .. } = self.marks[at];
            if is_opener {
                let fits = |closer: &u32| self.marks[*closer as usize].close.kind == close.kind;
                // A closer in the middle of a line is likelier to be stray than one that begins it.
                let passable =
                    self.marks.get(needed as usize).is_some_and(|top| top.close.leads.is_none());
                let partner = self.chain(needed).take(1 + usize::from(passable)).find(fits);
                if partner != Some(needed) {
                    self.last_stray.get_or_insert(start);
                }
                needed = partner.map_or(needed, |partner| self.outer(partner));
            } else {
                self.marks[at].depth = self.depth(needed) as u32 + 1;
                needed = at as u32;
            }
            self.marks[at].needed = needed;
        }
    }

    fn outer(&self, closer: u32) -> u32 {
        self.marks.get(closer as usize + 1).map_or(NONE, |next| next.needed)
    }

    fn depth(&self, closer: u32) -> usize {
        self.marks.get(closer as usize).map_or(0, |mark| mark.depth as usize)
    }

    fn chain(&self, first: u32) -> impl Iterator<Item = u32> {
        let exists = |closer: &u32| *closer != NONE;
        std::iter::successors(Some(first).filter(exists), move |&closer| {
            Some(self.outer(closer)).filter(exists)
        })
    }

    fn innermost(&self, offset: TextSize) -> u32 {
        self.marks
            .get(self.marks.partition_point(|mark| mark.start < offset))
            .map_or(NONE, |mark| mark.needed)
    }

    /// Whether every bracket from `offset` on has a partner there or in `nest`.
    pub(super) fn is_met(&self, nest: &Nest, offset: TextSize) -> bool {
        self.last_stray.is_none_or(|stray| stray < offset)
            && self.align(nest, offset).best() < UNMATCHED
    }

    /// Pairs the brackets open in `nest` with the closers needed at `offset`, leaving out the fewest.
    pub(super) fn align(&self, nest: &Nest, offset: TextSize) -> Alignment {
        let first = self.innermost(offset);
        let mut closers = [Close { kind: TokenKind::END, leads: None }; COMPARED];
        let count = closers
            .iter_mut()
            .zip(self.chain(first))
            .map(|(slot, at)| *slot = self.marks[at as usize].close)
            .count();
        let openers: &[Open] = &nest.open[nest.open.len().saturating_sub(COMPARED)..];
        let left_over = |opened: usize, closed: usize| {
            UNMATCHED * (nest.depth() - opened).abs_diff(self.depth(first) - closed) as f32
        };
        // `row[closed]` is the cost of the rest once so many of each side are dealt with.
        let mut row: [f32; COMPARED + 1] =
            std::array::from_fn(|closed| left_over(openers.len(), closed.min(count)));
        let none = f32::INFINITY;
        let mut alignment = match (openers.len(), count) {
            (0, 0) => Alignment { paired: row[0], without_opener: none, without_closer: none },
            _ => Alignment { paired: none, without_opener: none, without_closer: row[0] },
        };
        for (opened, opener) in (0..openers.len()).rev().zip(openers) {
            let mut diagonal = std::mem::replace(&mut row[count], left_over(opened, count));
            alignment =
                Alignment { paired: none, without_opener: row[count], without_closer: none };
            for closed in (0..count).rev() {
                alignment = Alignment {
                    paired: diagonal + opener.pair(closers[closed]),
                    without_opener: row[closed] + UNMATCHED,
                    without_closer: row[closed + 1] + UNMATCHED,
                };
                diagonal = std::mem::replace(&mut row[closed], alignment.best());
            }
        }
        alignment
    }
}
