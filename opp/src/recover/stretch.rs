//! Candidates that take in a stretch of tokens: a term of the wrong sort, or text given up on.

use smalti_lexer::{Bracket, Flags, TextRange};

use super::cost;
use super::edits::NEAR;
use super::search::Search;
use super::splice::{Side, Splice, ghost};

impl Search<'_> {
    /// Wraps the term at the slip in sort-transition grout, with any operand that it lacks.
    pub(super) fn transitions(&mut self) {
        let first = self.floor.max(self.stuck.saturating_sub(3));
        (first..=self.stuck).rev().for_each(|site| self.transitions_from(site));
    }

    fn transitions_from(&mut self, site: usize) {
        let grammar = self.table.grammar();
        if self.habits.weigh(cost::TRANSITION, 0.0) >= self.bound() {
            return;
        }
        let (Some(end), Some((expected, _))) = (grammar.transition_end, self.expected(site)) else {
            return;
        };
        for sort in &grammar.sorts {
            let (Some(start), Some(grout)) =
                (sort.transition.filter(|&kind| expected.contains(kind)), sort.grout)
            else {
                continue;
            };
            for opening in [&[start][..], &[start, grout]] {
                let opened =
                    Splice::insert(self.parser, &self.tokens, site, opening, Side::Leading);
                let Err(taken) = self.trial(site, &opened, self.horizon) else { continue };
                let Some(length) =
                    taken.checked_sub(opening.len()).filter(|length| site + length > self.stuck)
                else {
                    continue;
                };
                for closing in [&[end][..], &[grout, end]] {
                    let closed = Splice::insert(
                        self.parser,
                        &self.tokens,
                        site + length,
                        closing,
                        Side::Trailing,
                    );
                    let tokens =
                        [&opened.tokens, &self.tokens[site + 1..site + length], &closed.tokens]
                            .concat();
                    let splice = Splice {
                        removed: length + 1,
                        edited: tokens.len() - 1,
                        tokens,
                        ..opened.clone()
                    };
                    let operands = (opening.len() + closing.len() - 2) as f32;
                    self.attempt(self.habits.weigh(cost::TRANSITION, 0.0) + 0.1 * operands, splice);
                }
            }
        }
    }

    /// The last resort: grout over a stretch with balanced brackets, which becomes an error node.
    pub(super) fn junk(&mut self) {
        let own = self.habits.weigh(cost::JUNK, 0.0);
        let first = self.floor.max(self.stuck.saturating_sub(NEAR));
        for start in
            (first..=self.stuck).rev().take_while(|_| own < self.bound()).collect::<Vec<_>>()
        {
            let Some((expected, _)) = self.expected(start) else { return };
            let grouts: Vec<_> = self
                .table
                .grammar()
                .sorts
                .iter()
                .filter_map(|sort| sort.grout)
                .filter(|&kind| expected.contains(kind))
                .collect();
            for end in self.junk_ends(start) {
                let range = TextRange::new(self.tokens[start].start, self.tokens[end - 1].end);
                for &grout in grouts.iter().filter(|_| !range.is_empty()) {
                    let token =
                        ghost(self.parser, grout, range, self.tokens[start].flags & Flags::LAYOUT);
                    self.attempt(
                        own + 0.2 * (end - start) as f32
                            + cost::JUNK_LINE
                                * (start + 1..end).filter(|&at| self.starts_line(at)).count()
                                    as f32,
                        Splice::put(start..end, token),
                    );
                }
            }
        }
    }

    /// The first few places after the slip where junk from `start` could end: at a separator, a
    /// closer or a line's end.
    fn junk_ends(&self, start: usize) -> Vec<usize> {
        let (vocabulary, separators) = (self.parser.lexer().vocabulary(), self.table.separators);
        let (mut ends, mut depth) = (Vec::new(), 0_usize);
        for at in start..self.horizon {
            let side = vocabulary.bracket(self.tokens[at].kind);
            let closes = matches!(side, Some(Bracket::Closes(_)));
            let after_separator = at > start && separators.contains(self.tokens[at - 1].kind);
            if depth == 0
                && at > self.stuck
                && (closes
                    || after_separator
                    || self.starts_line(at)
                    || separators.contains(self.tokens[at].kind))
            {
                ends.push(at);
            }
            if ends.len() == 4 || closes && depth == 0 {
                break;
            }
            depth = depth + usize::from(side.is_some() && !closes) - usize::from(closes);
        }
        ends
    }
}
