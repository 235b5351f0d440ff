//! The tokens that a definition spells with patterns of its own.
//!
//! The patterns arrive here as one deterministic automaton over bytes. Wherever it matches, its token
//! competes with the built-in one at the same place, and the longer wins.

use std::collections::VecDeque;

use crate::scan::Scanner;
use crate::{Flags, KindSet, Token, TokenKind};

/// An automaton that finds the longest token of a definition's own. State 0 matches nothing.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Patterns {
    /// The column of each byte in a row of `moves`.
    pub columns: Vec<u8>,
    /// For each state, a row with the state that each column leads to.
    pub moves: Vec<u16>,
    /// For each state, the kind of the token that can end there.
    pub ends: Vec<Option<TokenKind>>,
    /// The state to begin in for the first token of a line, and for any other.
    pub starts: (u16, u16),
    /// The keywords and punctuation that stay themselves where a pattern matches just their text.
    pub literals: KindSet,
}

/// The states that the automaton passed through when it last read on in vain, from the offset `from`.
/// A later run that is in the same state at the same offset would fail too, so it stops. That keeps a
/// text such as `<<<<…` from being read again for each `<`.
#[derive(Default)]
pub(crate) struct Failure {
    from: usize,
    states: Vec<u16>,
}

impl Patterns {
    #[inline]
    fn next(&self, state: u16, byte: u8) -> u16 {
        // The columns are numbered in the order of their bytes.
        let width = usize::from(self.columns[usize::from(u8::MAX)]) + 1;
        self.moves[usize::from(state) * width + usize::from(self.columns[usize::from(byte)])]
    }

    /// Whether a token can begin with `byte`. White space lies between tokens, so none begins with it.
    #[inline]
    pub(crate) fn can_begin(&self, byte: u8) -> bool {
        !byte.is_ascii_whitespace() && self.next(self.starts.0, byte) != 0
    }

    /// The kinds that the patterns make.
    pub fn kinds(&self) -> KindSet {
        self.ends.iter().flatten().copied().collect()
    }

    /// The kind and the end of the longest token that begins in `state` at `start`.
    fn longest(
        &self,
        mut state: u16,
        (bytes, start): (&[u8], usize),
        failure: &mut Failure,
    ) -> Option<(TokenKind, usize)> {
        let (mut found, mut in_vain) = (None, Vec::new());
        for (at, &byte) in bytes.iter().enumerate().skip(start) {
            state = self.next(state, byte);
            if failure.states.get(at.wrapping_sub(failure.from)) == Some(&state) {
                return found;
            } else if state == 0 {
                break;
            } else if let Some(kind) = self.ends[usize::from(state)] {
                found = Some((kind, at + 1));
                in_vain.clear();
            } else {
                in_vain.push(state);
            }
        }
        let from = found.map_or(start, |(_, end)| end);
        if from + in_vain.len() > failure.from + failure.states.len() {
            *failure = Failure { from, states: in_vain };
        }
        found
    }

    /// For each byte, whether the automaton can read it and not yet have a token.
    pub(crate) fn unsettled_bytes(&self) -> [bool; 256] {
        std::array::from_fn(|byte| {
            let mut targets = (0..self.ends.len()).map(|state| self.next(state as u16, byte as u8));
            targets.any(|target| target != 0 && self.ends[usize::from(target)].is_none())
        })
    }

    /// Short texts that match from `start`, shortest first. Each takes the earliest bytes of `order` that it can.
    pub(crate) fn texts(&self, start: u16, order: &[u8]) -> Vec<String> {
        let (mut visits, mut texts) = (vec![0_u8; self.ends.len()], Vec::new());
        let mut pending = VecDeque::from([(start, Vec::new())]);
        while let Some((state, text)) = pending.pop_front() {
            if self.ends[usize::from(state)].is_some() {
                texts.extend(String::from_utf8(text.clone()));
            }
            let mut targets = vec![0];
            for &byte in order {
                let target = self.next(state, byte);
                // A second visit takes each loop once.
                if !targets.contains(&target) && visits[usize::from(target)] < 2 {
                    targets.push(target);
                    visits[usize::from(target)] += 1;
                    pending.push_back((target, [&text[..], &[byte]].concat()));
                }
            }
        }
        texts
    }
}

impl Scanner<'_> {
    /// Lexes the token at `at`, which `patterns` may make, and gives its end.
    pub(crate) fn contested(&mut self, patterns: &Patterns, at: usize) -> usize {
        let state = if self.at_line_start() { patterns.starts.0 } else { patterns.starts.1 };
        let found = patterns.longest(state, (self.text.as_bytes(), at), &mut self.failure);
        let Some((kind, end)) = found.filter(|_| !self.is_at_closer_of_hole(at)) else {
            return self.built_in(at);
        };
        let (count, last) = (self.tokens.len(), self.tokens.last().copied());
        let (layout, holes) = (self.layout, self.holes_now());
        let built_in_end = self.built_in(at);
        let rival = self.tokens.get(count);
        let is_literal = rival.is_some_and(|rival| patterns.literals.contains(rival.kind));
        if (built_in_end > end || built_in_end == end && is_literal)
            && !rival.is_some_and(|rival| self.is_void(rival))
        {
            return built_in_end;
        }
        // An unknown character may have been added to the token before.
        self.tokens.truncate(count.saturating_sub(1));
        self.tokens.extend(last);
        self.layout = layout;
        self.restore_holes(holes);
        self.push(kind, at, end, Flags::NONE)
    }

    /// Whether `token` is a broken string of one line, as `'a str` is if `'` begins a character. Its
    /// length then says nothing.
    fn is_void(&self, token: &Token) -> bool {
        let mut quoted = self.lexer.config.quoted.iter();
        token.flaw().is_some() && quoted.any(|form| form.kind == token.kind && !form.multiline)
    }
}
