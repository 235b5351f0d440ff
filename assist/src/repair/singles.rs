//! Every single edit that gets the parser past the slip.

use std::ops::Range;

use smalti_lexer::{Flags, Role, Token, TokenKind};
use smalti_opp::slips::price;

use super::guess::{self, Guess, Nature};
use super::obstacle::errors;
use super::scene::{Scene, Trial};
use crate::Cancel;
use crate::statistics::{Gap, Word};

/// Which edits are tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// Those that bring the brackets nearer to balance, or leave them balanced.
    Balancing,
    /// The others. One of them can only be a step towards a repair.
    Others,
}

impl Scene<'_> {
    pub(super) fn singles(&mut self, choice: Choice, cancel: &Cancel) -> Vec<Guess> {
        let (near, mut found) = (self.near_places(), Vec::new());
        let mut places = near.clone();
        if choice == Choice::Balancing && self.imbalance(None, None) > 0 {
            places.extend(self.bracket_places().into_iter().filter(|at| !near.contains(at)));
            places.sort_unstable();
        }
        let inserted = self.choose(choice, None);
        for at in places.into_iter().take_while(|_| !cancel.is_cancelled()) {
            self.add_insertions(at, &inserted, &mut found);
            if self.tokens[at].range().is_empty() {
                continue;
            }
            let old = self.tokens[at].kind;
            if self.is_chosen(choice, Some(old), None) {
                self.add_deletion(at, &mut found);
            }
            if near.contains(&at) {
                self.add_replacements(at, &self.choose(choice, Some(old)), &mut found);
                self.add_splits(at, &inserted, &mut found);
            }
        }
        if choice == Choice::Balancing {
            self.add_quotes(&mut found);
            self.add_respellings(&mut found);
            self.add_confusions(&mut found);
            self.add_strings(&mut found);
            self.add_pairs(&mut found);
            found.extend(self.mended_tags());
        }
        // A hook that has not started may be what the slip keeps from starting.
        if self.is_near_hook() && self.is_hooked() == (choice == Choice::Balancing) {
            self.add_marks(&mut found);
        }
        found
    }

    fn is_chosen(&self, choice: Choice, old: Option<TokenKind>, new: Option<TokenKind>) -> bool {
        let (before, after) = (self.imbalance(None, None), self.imbalance(old, new));
        (after < before || after == 0) == (choice == Choice::Balancing)
    }

    /// The kinds to write in the place of `old`. A name comes before all that it stands for.
    fn choose(&self, choice: Choice, old: Option<TokenKind>) -> Vec<TokenKind> {
        let kinds = self.assistant.vocabulary().kinds();
        let written = kinds.filter(|&kind| !self.assistant.example(kind).is_empty());
        let plain = self.is_chosen(choice, old, None);
        written
            .filter(|&kind| {
                if self.is_bracket(kind) { self.is_chosen(choice, old, Some(kind)) } else { plain }
            })
            .collect()
    }

    /// Those of `kinds` that pass as `new[slot]`. Where a name passes it stands for literals, and
    /// for words that can be names.
    pub(super) fn passing(
        &mut self,
        old: Range<usize>,
        new: &mut [Token],
        slot: usize,
        kinds: &[TokenKind],
    ) -> Vec<TokenKind> {
        let loses_bracket =
            self.tokens[old.start..old.end - 1].iter().any(|token| self.is_bracket(token.kind));
        let mut trials: [Option<Trial>; 2] = [None, None];
        let (layout, offset) = (new[slot].flags, new[slot].start);
        let mut passing = Vec::new();
        for &kind in kinds {
            let is_like_a_name =
                matches!(self.assistant.vocabulary().role(kind), Role::Class | Role::Contextual);
            if is_like_a_name && passing.first() == Some(&TokenKind::NAME) {
                continue;
            }
            new[slot] = self.assistant.token(kind, layout);
            (new[slot].start, new[slot].end) = (offset, offset);
            if !self.can_stand_between(old.start, new) {
                continue;
            }
            let of_brackets = loses_bracket || self.is_bracket(kind);
            let trial = trials[usize::from(of_brackets)]
                .get_or_insert_with(|| self.trial(&old, of_brackets));
            if self.passes(trial, old.clone(), new) {
                passing.push(kind);
            }
        }
        passing
    }

    /// Whether each of `new` can follow the one before it, the first being put at `at`. This rules
    /// out most edits at a small part of the cost of asking the parser.
    fn can_stand_between(&self, at: usize, new: &[Token]) -> bool {
        let (grammar, semicolon) = (&self.assistant.grammar, self.assistant.table().semicolon());
        let can_follow = |first: TokenKind, second: TokenKind| {
            second == TokenKind::END || grammar.can_follow(first.into(), second.into())
        };
        let tokens = self.tokens[at.saturating_sub(1)..at].iter().chain(new);
        tokens.clone().zip(tokens.skip(1)).all(|(first, second)| {
            let may_end = second.is(Flags::AFTER_SEMICOLON) || second.is(Flags::LINE_START);
            can_follow(first.kind, second.kind)
                || semicolon.is_some_and(|end| {
                    may_end && can_follow(first.kind, end) && can_follow(end, second.kind)
                })
        })
    }

    /// A token after `before`, then the one at `next` after `after`.
    fn pair(&self, at: usize, next: usize, (before, after): (Gap, Gap)) -> [Token; 2] {
        let word = Word::new(TokenKind::NAME, "", before);
        let offset = at.checked_sub(1).map_or(0.into(), |last| self.tokens[last].start);
        [self.token_for(word, offset), self.moved(next, after).0]
    }

    pub(super) fn cost_of_dropping(&self, kind: TokenKind) -> f32 {
        price::dropped(self.assistant.parser(), kind)
    }

    pub(super) fn cost_of_straying(&self, at: usize) -> f32 {
        let before = at.checked_sub(1).map_or("", |before| self.spelling(before));
        price::stray(self.assistant.parser(), (self.tokens[at].kind, self.spelling(at)), before)
    }

    pub(super) fn cost_of_mistaking(&self, at: usize, kind: TokenKind) -> f32 {
        let old = (self.tokens[at].kind, self.spelling(at));
        if old.0 == kind || old.1 == self.assistant.grammar.hole || self.lacks_quotes(at, kind) {
            return price::MISSPELLED;
        }
        // What is in scope was meant as it stands, however near it is to a keyword.
        if price::is_misspelling(old.1, self.assistant.example(kind)) && self.is_in_scope(at) {
            return price::WRONG_TOKEN;
        }
        price::mistaken(self.assistant.parser(), old, kind, self.is_rare(at))
    }

    /// Whether `kind` before `at` is a modifier, which might permit a later keyword that is well
    /// formed but reported, as `async` permits `await`.
    fn may_permit(&self, at: usize, kind: TokenKind) -> bool {
        let vocabulary = self.assistant.vocabulary();
        let is_reported = |word: &Token| {
            let error = errors(&self.parse).next();
            matches!(vocabulary.role(word.kind), Role::Keyword | Role::Contextual)
                && error.is_some_and(|error| error.range == word.range())
        };
        self.melds
            && vocabulary.role(kind) == Role::Contextual
            && at + 1 < self.stuck
            && is_reported(&self.tokens[self.stuck - 1])
    }

    fn add_insertions(&mut self, at: usize, kinds: &[TokenKind], found: &mut Vec<Guess>) {
        for spots in self.spots(at) {
            let mut new = self.pair(at, at, spots[0].gaps);
            let passing = self.passing(at..at + 1, &mut new, 0, kinds);
            for &kind in &passing {
                let owed = match (
                    self.owed.contains(&(at, kind)),
                    self.assistant.ranking.is_borrowed && self.cursor.is_none(),
                ) {
                    (true, true) => guess::OWED_WITHOUT_STATISTICS,
                    (true, false) => guess::OWED,
                    (false, _) => 0.0,
                };
                let (prior, nature) = match self.may_permit(at, kind) {
                    true => (guess::PERMITTING, Nature::Slip),
                    false => {
                        (owed, self.nature_of_inserting(at, kind, passing[0] == TokenKind::NAME))
                    }
                };
                let guess = self.insertion(at, kind, &spots, self.cost_of_dropping(kind) + prior);
                found.extend(guess.map(|guess| guess.being(nature)));
            }
        }
    }

    fn add_deletion(&mut self, at: usize, found: &mut Vec<Guess>) {
        let (old, (gap, edit, prior)) = (at..at + 2, self.deletion(at));
        let trial = self.trial(&old, self.is_bracket(self.tokens[at].kind));
        if self.passes(&trial, old.clone(), &[self.moved(at + 1, gap).0]) {
            let guess = Guess::new(old, vec![edit], prior + self.cost_of_straying(at));
            found.push(self.finish(guess.being(self.nature_of_deleting(at)), &[], gap));
        }
    }

    fn add_replacements(&mut self, at: usize, kinds: &[TokenKind], found: &mut Vec<Guess>) {
        let (old, gaps) =
            (self.tokens[at], (self.model.words[at].gap, self.model.words[at + 1].gap));
        let kinds: Vec<_> = kinds
            .iter()
            .copied()
            .filter(|&kind| kind != old.kind || old.flaw().is_some())
            .collect();
        let mut new = self.pair(at, at + 1, gaps);
        for kind in self.passing(at..at + 2, &mut new, 0, &kinds) {
            let (edit, before, after) = self.replacement(at, kind);
            let guess = Guess::new(at..at + 2, vec![edit], self.cost_of_mistaking(at, kind));
            let word = Word::new(kind, self.assistant.example(kind), before);
            let nature = self.nature_of_replacing(at, kind);
            found.push(self.finish(guess.being(nature), &[word], after));
        }
    }
}
