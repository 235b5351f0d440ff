//! Candidates that take in a stretch of tokens: a term of the wrong sort, one that lacks its brackets,
//! or text given up on.

use smalti_lexer::{Bracket, Flags, TextRange, TokenKind};

use super::cost;
use super::edits::NEAR;
use super::layout::bracket;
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
                for (closing, splice) in self.enclosed(site, opening, &[&[end], &[grout, end]]) {
                    let operands = (opening.len() + closing - 2) as f32;
                    self.attempt(self.habits.weigh(cost::TRANSITION, 0.0) + 0.1 * operands, splice);
                }
            }
        }
    }

    /// Both brackets that a form wants around the text at the slip, as in `if a {`.
    pub(super) fn bracket_pairs(&mut self) {
        let (site, own) = (self.stuck, self.habits.weigh(cost::BRACKET_PAIR, 0.0));
        let Some((_, tiles)) = self.expected(site).filter(|_| site >= self.floor) else { return };
        for opener in tiles.iter() {
            if let Some(Bracket::Opens(closer)) = bracket(self.parser, opener) {
                for (_, splice) in self.enclosed(site, &[opener], &[&[closer]]) {
                    self.attempt(own, splice);
                }
            }
        }
    }

    /// Puts `opening` before `site`, and each of `closings` where the melder then stops, if that is
    /// past the slip. Gives each splice with the length of its closing.
    fn enclosed(
        &mut self,
        site: usize,
        opening: &[TokenKind],
        closings: &[&[TokenKind]],
    ) -> Vec<(usize, Splice)> {
        let opened = Splice::insert(self.parser, &self.tokens, site, opening, Side::Leading);
        let taken = self.trial(site, &opened, self.horizon).err();
        let length = taken.and_then(|taken| taken.checked_sub(opening.len()));
        let Some(length) = length.filter(|length| site + length > self.stuck) else {
            return Vec::new();
        };
        let close = |closing: &&[TokenKind]| {
            let end = site + length;
            let closed = Splice::insert(self.parser, &self.tokens, end, closing, Side::Trailing);
            let tokens = [&opened.tokens, &self.tokens[site + 1..end], &closed.tokens].concat();
            let edited = tokens.len() - 1;
            (closing.len(), Splice { removed: length + 1, edited, tokens, ..opened.clone() })
        };
        closings.iter().map(close).collect()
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
