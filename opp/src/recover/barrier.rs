//! Places to stop and search although the melder could go on.
//!
//! A lost brace often does not stop the melder until the end of the file, and an unclosed string may
//! swallow one. Indentation is consulted only while brackets do not balance.

use smalti_lexer::{Bracket, Flags, Token};

use super::Run;
use super::layout::{Nest, bracket, indent};
use super::needs::Needs;
use super::search::{BACK, Cause};

/// How many tokens back from a surplus closer the start of its body is looked for.
const MAX_BODY: usize = 50_000;

impl Run<'_> {
    pub(super) fn next_barrier(&mut self) -> Option<(usize, Cause)> {
        if !(self.unbalanced || self.cover.flawed) || !self.has_budget() {
            return None;
        }
        let first = self.cleared.max(self.at).min(self.tape.len());
        let unclosed = |token: &Token| token.is(Flags::UNCLOSED);
        let flaw =
            self.cover.flawed.then(|| self.tape.from(first).iter().position(unclosed)).flatten();
        let limit = flaw.map_or(self.tape.len(), |offset| first + offset);
        self.cover.steps += (limit - first) / 16;
        let layout = self.unbalanced.then(|| self.stray_bracket(first, limit)).flatten();
        layout.map(|at| (at, Cause::Layout)).or(flaw.map(|_| (limit, Cause::Flaw)))
    }

    /// The first place in `first..limit` where a bracket seems to be missing or in the way.
    fn stray_bracket(&mut self, first: usize, limit: usize) -> Option<usize> {
        self.advance_nest(self.at.saturating_sub(BACK));
        self.survey_needs();
        let (mut nest, base) = (self.nest.0.innermost(), self.nest.1);
        self.tape.from(base);
        let (tokens, needs) = (self.tape.after(base), self.needs.as_ref()?);
        let mut found = None;
        for (at, token) in (base..limit).zip(tokens) {
            if at == first && needs.is_met(&nest, token.start) {
                self.unbalanced = false;
                break;
            } else if at >= first {
                self.cover.steps += usize::from(at % 4 == 0);
                match self.judge(&nest, needs, token) {
                    Verdict::Fine => {}
                    Verdict::Unclosed => found = Some(at),
                    Verdict::Unopened(depth) => {
                        found =
                            Some(first + self.body_start(&tokens[first - base..at - base], depth))
                    }
                    Verdict::Stops => break,
                }
            }
            if found.is_some() {
                break;
            }
            nest.step(self.parser, self.text, token);
        }
        found
    }

    #[inline]
    fn judge(&self, nest: &Nest, needs: &Needs, token: &Token) -> Verdict {
        let top = nest.open.last();
        if !matches!(bracket(self.parser, token.kind), Some(Bracket::Closes(_))) {
            let leaves =
                |top: &super::layout::Open| top.line_cost(indent(self.text, token.start)) > 0.0;
            if !token.is(Flags::LINE_START) || !top.is_some_and(leaves) {
                return Verdict::Fine;
            }
            let alignment = needs.align(nest, token.start);
            return if alignment.without_opener <= alignment.best() {
                Verdict::Unclosed
            } else {
                Verdict::Fine
            };
        }
        let close = nest.as_close(self.text, token);
        if top.map_or(nest.hidden > 0, |top| top.pair(close) == 0.0) {
            return Verdict::Fine;
        }
        let alignment = needs.align(nest, token.start);
        match close.leads {
            Some(depth) if alignment.without_closer <= alignment.best() => Verdict::Unopened(depth),
            Some(_) if alignment.without_opener <= alignment.best() => Verdict::Unclosed,
            _ if top.is_some_and(|top| top.closer == token.kind) => Verdict::Fine,
            _ => Verdict::Stops,
        }
    }

    /// Where the lines begin that `tokens` end with and that are indented past `depth`. If a bracket
    /// from before those lines closes among them, they begin after it.
    fn body_start(&self, tokens: &[Token], depth: u16) -> usize {
        let (mut start, mut open, mut closed_at) = (tokens.len(), 0_usize, tokens.len());
        for (at, token) in tokens.iter().enumerate().rev().take(MAX_BODY) {
            match bracket(self.parser, token.kind) {
                Some(Bracket::Closes(_)) => {
                    closed_at = if open == 0 { at + 1 } else { closed_at };
                    open += 1;
                }
                Some(Bracket::Opens(_)) => open = open.saturating_sub(1),
                None => {}
            }
            if token.is(Flags::LINE_START) {
                if indent(self.text, token.start) <= depth {
                    break;
                }
                start = if open == 0 { at } else { closed_at };
            }
        }
        start
    }
}

enum Verdict {
    Fine,
    /// The innermost open bracket should have closed before this token.
    Unclosed,
    /// This closer, at this indentation, has no opener.
    Unopened(u16),
    /// The melder will stop here anyway.
    Stops,
}
