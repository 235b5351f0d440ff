//! Text that is right somewhere else: in another language, in a word processor, or in another order.

use smalti_ast::{Edit, quote};
use smalti_lexer::{Flags, TextRange, TokenKind};
use smalti_opp::slips::{plain_spelling, price};

use super::guess::{Guess, Nature};
use super::obstacle::errors;
use super::scene::Scene;
use crate::lexeme::Lexicon;
use crate::statistics::Gap;

/// How many tokens before the parser's stop a confusion may be. `elif (a < b) {` reads as a call
/// up to its brace, so the start of the line and what leads the last group are tried too.
const BEFORE: usize = 6;
const AFTER: usize = 2;
/// The halves of an operator were typed in the wrong order, or with a blank between them.
const JUMBLED: f32 = -4.0;

impl Scene<'_> {
    /// The tokens at which a confusion may begin.
    fn confusion_places(&self) -> Vec<usize> {
        let mut places: Vec<usize> = self.walk_back(self.stuck).take(2 * BEFORE).collect();
        places.extend(self.stuck..self.last().min(self.stuck + AFTER));
        let starts_line = |at: &usize| self.tokens[*at].is(Flags::LINE_START);
        let line = (0..self.stuck).rev().take(200).find(starts_line);
        places.extend(line.into_iter().flat_map(|line| [line, line + 1]));
        places.extend(errors(&self.parse).next().map(|error| self.index_at(error.range.start())));
        self.tidy(places)
    }

    pub(super) fn add_confusions(&mut self, found: &mut Vec<Guess>) {
        let (slips, text) = (self.assistant.parser().slips(), self.text);
        for at in self.confusion_places() {
            for confused in slips.confusions_at(text, self.tokens[at].start) {
                let (confusion, Some(meant)) = (confused.confusion, confused.meant) else {
                    continue;
                };
                // Half of a longer operator is not what the definition speaks of.
                let next = self.index_at(confused.range.end());
                let is_cut = self.tokens[next.saturating_sub(1)].end > confused.range.end();
                if is_cut && confusion.wrote.close.is_empty() {
                    continue;
                }
                let nature = if confusion.is_native { Nature::Slip } else { Nature::Respelling };
                let edit = self.respelled(confused.range, &meant);
                let guess = self.relexed(vec![edit], price::confused(confusion));
                let message = confusion.message.as_str();
                found.extend(guess.map(|it| it.being(nature).telling(confused.range, message)));
            }
            found.extend(self.plainly(at));
            found.extend(self.unjumbled(at));
        }
    }

    /// Whether the slip is at text that the definition knows, and has no spelling for.
    pub(super) fn is_known_foreign(&self) -> bool {
        let slips = self.assistant.parser().slips();
        (self.stuck.saturating_sub(1)..=self.stuck).any(|at| {
            let mut confusions = slips.confusions_at(self.text, self.tokens[at].start);
            confusions
                .any(|it| it.meant.is_none() && it.range.end() > self.tokens[self.stuck].start)
        })
    }

    /// The edit that writes `meant` for the text at `range`, spaced as the language spaces it.
    fn respelled(&mut self, range: TextRange, meant: &str) -> Edit {
        let at = self.index_at(range.start());
        let before = at.checked_sub(1).map_or("", |before| self.spelling(before));
        let fuses = self.assistant.would_fuse(before, meant);
        let literal = self.assistant.vocabulary().literal(meant);
        match (self.model.words[at].gap, literal) {
            (Gap::Tight, _) if fuses => Edit::new(range, format!(" {meant}")),
            (Gap::Space, Some(kind)) if !fuses && self.is_written_tight(at, kind) => {
                let blanks = TextRange::new(self.tokens[at - 1].end, range.start());
                let is_blank = self.text[blanks].trim().is_empty();
                Edit::new(if is_blank { blanks.cover(range) } else { range }, meant)
            }
            _ => Edit::new(range, meant),
        }
    }

    /// The character at `at` in the ASCII that it looks like.
    fn plainly(&mut self, at: usize) -> Option<Guess> {
        let (token, old) = (self.tokens[at], self.spelling(at));
        let plain = plain_spelling(old).filter(|_| token.kind == TokenKind::UNKNOWN)?;
        let guess = self.relexed(vec![Edit::new(token.range(), plain)], price::FOREIGN)?;
        Some(guess.being(Nature::Respelling))
    }

    /// The operator at `at` and the next as one: swapped if they touch, and else joined.
    fn unjumbled(&mut self, at: usize) -> Option<Guess> {
        if at >= self.last() || !self.is_operator(at) || !self.is_operator(at + 1) {
            return None;
        }
        let (first, second) = (self.spelling(at), self.spelling(at + 1));
        let range = self.tokens[at].range().cover(self.tokens[at + 1].range());
        let [before, between, after] = [at, at + 1, at + 2].map(|at| self.model.words[at].gap);
        let meant = match between {
            _ if self.continues_operator(at) => return None,
            Gap::Tight => format!("{second}{first}"),
            _ if before == after && self.text[range].len() == first.len() + 1 + second.len() => {
                format!("{first}{second}")
            }
            _ => return None,
        };
        let is_one = self.assistant.vocabulary().literal(&meant).is_some();
        let nature = match between {
            Gap::Tight if is_one && before == after => Nature::Respelling,
            Gap::Tight => Nature::Slip,
            _ => is_one.then_some(Nature::Slip)?,
        };
        let message = format!("expected `{meant}`, found {}", quote(&self.text[range]));
        let guess = self.relexed(vec![Edit::new(range, meant)], JUMBLED)?;
        Some(guess.being(nature).telling(range, message))
    }
}
