//! Places to stop and search although the melder could go on.
//!
//! A lost brace often does not stop the melder until the end of the file, and an unclosed string may
//! swallow one. Indentation is consulted only while brackets do not balance.

use smalti_lexer::{Bracket, Flags, Token};

use super::Run;
use super::cost::{DEDENTED, UNMATCHED};
use super::layout::{Close, Nest, bracket, indent};
use super::needs::{Alignment, Needs};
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
    ///
    /// Some bodies are not indented, or unevenly. So where only one closer is missing, a place inside
    /// the suspect bracket that explains it better is taken instead.
    fn stray_bracket(&mut self, first: usize, limit: usize) -> Option<usize> {
        self.advance_nest(self.at.saturating_sub(BACK));
        self.survey_needs();
        let (mut nest, base) = (self.nest.0.innermost(), self.nest.1);
        self.tape.from(base);
        let (tokens, needs) = (self.tape.after(base), self.needs.as_ref()?);
        let (before, tokens) = tokens[..limit - base].split_at(first - base);
        before.iter().for_each(|token| _ = nest.step(self.parser, self.text, token));
        if needs.is_met(&nest, tokens.first()?.start) {
            self.unbalanced = false;
            return None;
        }
        let (mut suspect, mut read): (Option<Suspect>, _) = (None, 0);
        for (at, token) in tokens.iter().enumerate() {
            read = at;
            match (self.judge(&nest, needs, token), suspect) {
                (Verdict::Fine, _) => {}
                (Verdict::Unclosed(evidence), _) => {
                    let here = Suspect { at, depth: nest.depth(), evidence };
                    suspect = suspect.filter(|known| !here.is_better_than(known)).or(Some(here));
                    if evidence.is_one_of_several {
                        break;
                    }
                }
                (Verdict::Unopened(depth), None) => {
                    self.cover.steps += at / 4;
                    return Some(first + self.body_start(&tokens[..at], depth));
                }
                (Verdict::Unopened(_) | Verdict::Stops, _) => break,
            }
            nest.step(self.parser, self.text, token);
            if suspect.is_some_and(|suspect| nest.depth() < suspect.depth) {
                break;
            }
        }
        self.cover.steps += read / 4;
        suspect.map(|suspect| first + suspect.at)
    }

    #[inline(always)]
    fn judge(&self, nest: &Nest, needs: &Needs, token: &Token) -> Verdict {
        match bracket(self.parser, token.kind) {
            Some(Bracket::Closes(_)) => self.judge_closer(nest, needs, token),
            _ if token.is(Flags::LINE_START) => self.judge_line(nest, needs, token),
            _ => Verdict::Fine,
        }
    }

    fn judge_line(&self, nest: &Nest, needs: &Needs, token: &Token) -> Verdict {
        let cost = nest.line_cost(indent(self.text, token.start));
        let alignment = (cost > 0.0).then(|| needs.align(nest, token.start));
        match alignment.filter(|alignment| alignment.without_opener <= alignment.best()) {
            Some(alignment) => Verdict::Unclosed(Evidence::new(alignment, cost >= DEDENTED)),
            None => Verdict::Fine,
        }
    }

    fn judge_closer(&self, nest: &Nest, needs: &Needs, token: &Token) -> Verdict {
        let (top, close) = (nest.open.last(), nest.as_close(self.text, token));
        if top.map_or(nest.hidden > 0, |top| top.pair(close) == 0.0) {
            return Verdict::Fine;
        }
        // A closer of the wrong kind, where the right one would stand.
        if top.is_some_and(|top| {
            close.leads.is_some() && top.pair(Close { kind: top.closer, ..close }) == 0.0
        }) {
            return Verdict::Stops;
        }
        let alignment = needs.align(nest, token.start);
        match close.leads {
            Some(depth) if alignment.without_closer <= alignment.best() => Verdict::Unopened(depth),
            Some(_) if alignment.without_opener <= alignment.best() => {
                Verdict::Unclosed(Evidence::new(alignment, true))
            }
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
    Unclosed(Evidence),
    /// This closer, at this indentation, has no opener.
    Unopened(u16),
    /// The melder will stop here anyway.
    Stops,
}

/// What says that a bracket is unclosed.
#[derive(Clone, Copy)]
struct Evidence {
    /// The closers ahead pair better without it, not just as well.
    is_misaligned: bool,
    /// The text has left its indented body.
    is_left: bool,
    is_one_of_several: bool,
}

impl Evidence {
    fn new(alignment: Alignment, is_left: bool) -> Evidence {
        Evidence {
            is_misaligned: alignment.without_opener < alignment.paired,
            is_left,
            is_one_of_several: alignment.without_opener >= 2.0 * UNMATCHED,
        }
    }
}

/// A place where the bracket that is `depth` deep may lack its closer.
#[derive(Clone, Copy)]
struct Suspect {
    at: usize,
    depth: usize,
    evidence: Evidence,
}

impl Suspect {
    fn is_better_than(&self, earlier: &Suspect) -> bool {
        let Evidence { is_misaligned, is_left, .. } = self.evidence;
        self.depth > earlier.depth && (is_misaligned || is_left && !earlier.evidence.is_left)
    }
}
