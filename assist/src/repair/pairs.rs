//! Both brackets of a pair as one slip: left out, unwanted, or of the wrong kind.

use smalti_ast::Edit;
use smalti_lexer::{Bracket, Flags, Role, TextRange, TextSize, TokenKind};
use smalti_opp::slips::price;

use super::doubt::doubtful_if;
use super::guess::Guess;
use super::scene::Scene;
use super::window::Step;
use crate::lexeme::Lexicon;
use crate::statistics::{Gap, Word};

/// How many tokens before the parser's stop a missing pair may open.
const BEFORE: usize = 3;
/// How many terms it may hold after that stop. Pairs that people leave out are short.
const TERMS: usize = 16;
/// The most tokens between the brackets of a pair that is changed.
const LONGEST: usize = 400;

impl Scene<'_> {
    pub(super) fn add_pairs(&mut self, found: &mut Vec<Guess>) {
        if self.imbalance(None, None) > 0 {
            return;
        }
        let vocabulary = self.assistant.vocabulary();
        let pair_of = |closer| match vocabulary.bracket(closer)? {
            Bracket::Closes(opener) if vocabulary.is_literal(opener) => Some((opener, closer)),
            _ => None,
        };
        let pairs: Vec<(TokenKind, TokenKind)> = vocabulary.kinds().filter_map(pair_of).collect();
        let mut spans = self.bare_spans();
        for (open, close) in self.near_groups() {
            spans.push((open, close + 1));
            found.extend(self.unwrapped(open, close));
            for &pair in &pairs {
                found.extend(self.rebracketed(open, close, pair));
            }
        }
        for &(open, close) in &pairs {
            let empty = self.take(&[open, close].map(|kind| Step::Insert(self.stuck, kind)));
            let nature = doubtful_if(self.stuck == 0 || !self.opens(self.stuck));
            found.extend(empty.map(|guess| Guess { cost: 1, nature, ..guess }));
        }
        for (first, end) in spans {
            for &pair in &pairs {
                found.extend(self.wrapped(first, end, pair));
            }
        }
    }

    /// The indexes of the brackets of the groups around the slip, and of one that ends at it.
    fn near_groups(&self) -> Vec<(usize, usize)> {
        let ended = self.partners[self.stuck.saturating_sub(1)].map(|opener| opener as usize);
        let groups = self.openers().take(2).chain(ended).filter_map(|open| {
            let close = self.partners[open]? as usize;
            let is_spelled = self.assistant.vocabulary().is_literal(self.tokens[open].kind);
            (is_spelled && open < close && close - open < LONGEST).then_some((open, close))
        });
        groups.collect()
    }

    /// Runs of whole terms on one line that begin at the slip or just before it.
    fn bare_spans(&self) -> Vec<(usize, usize)> {
        let after = |&at: &usize| {
            let goes_on = at < self.last() && !self.closes(self.tokens[at].kind);
            goes_on.then(|| self.partners[at].map_or(at, |closer| closer as usize) + 1)
        };
        let spans = (self.stuck.saturating_sub(BEFORE)..=self.stuck).flat_map(|first| {
            let on_line =
                |at: &usize| after(at).filter(|_| !self.tokens[*at].is(Flags::LINE_START));
            let ends = std::iter::successors(after(&first), on_line).take(BEFORE + TERMS);
            ends.filter(move |&end| end >= self.stuck && end - first < LONGEST)
                .map(move |end| (first, end))
        });
        spans.collect()
    }

    /// Puts `pair` around the tokens from `first` up to `end`.
    fn wrapped(&mut self, first: usize, end: usize, pair: (TokenKind, TokenKind)) -> Option<Guess> {
        let [open, close] = [pair.0, pair.1].map(|kind| self.assistant.example(kind));
        let (start, stop) = (self.tokens[first].start, self.tokens[end - 1].end);
        let mut guess = Guess::new(first..end + 1, Vec::new(), price::DROPPED_PAIR);
        let (mut gap, mut place) = (self.model.words[first].gap, TextRange::empty(start));
        if gap == Gap::Space
            && self.tokens[first - 1].end + TextSize::new(1) == start
            && self.is_written_tight(first, pair.0)
        {
            (gap, place) = (Gap::Tight, TextRange::new(self.tokens[first - 1].end, start));
        }
        guess.edits = vec![Edit::new(place, open), Edit::new(TextRange::empty(stop), close)];
        self.write(&mut guess, Word::new(pair.0, open, gap), first);
        self.keep(&mut guess, first, Some(Gap::Tight));
        (first + 1..end).for_each(|at| self.keep(&mut guess, at, None));
        self.write(&mut guess, Word::new(pair.1, close, Gap::Tight), end - 1);
        self.keep(&mut guess, end, None);
        // Only a keyword before it, or brackets of its own, show where such a pair belongs.
        let is_group = self.partners[first] == Some(end as u32 - 1);
        let guess = guess.being(doubtful_if(!is_group && !self.follows_keyword(first)));
        let range = TextRange::new(start, stop);
        self.confirmed(guess.telling(range, format!("this must be between `{open}` and `{close}`")))
    }

    /// Removes the brackets at `open` and `close`.
    fn unwrapped(&mut self, open: usize, close: usize) -> Option<Guess> {
        if close == open + 1 {
            return None;
        }
        let ((first, mut left, _), (last, right, _)) = (self.deletion(open), self.deletion(close));
        let before = open.checked_sub(1).map_or("", |at| self.spelling(at));
        if first == Gap::Tight && self.assistant.would_fuse(before, self.spelling(open + 1)) {
            left.text = " ".into();
        }
        let mut guess = Guess::new(open..close + 2, vec![left, right], price::WRONG_PAIR);
        self.keep(&mut guess, open + 1, Some(first));
        (open + 2..close).for_each(|at| self.keep(&mut guess, at, None));
        self.keep(&mut guess, close + 1, Some(last));
        let guess = guess.being(doubtful_if(!self.follows_keyword(open)));
        let (opener, closer) = (self.spelling(open), self.spelling(close));
        let message = format!("`{opener}` and its `{closer}` are not allowed here");
        self.confirmed(guess.telling(self.tokens[open].range(), message))
    }

    /// Writes `pair` for the brackets at `open` and `close`.
    fn rebracketed(
        &mut self,
        open: usize,
        close: usize,
        pair: (TokenKind, TokenKind),
    ) -> Option<Guess> {
        if self.tokens[open].kind == pair.0 {
            return None;
        }
        let mut guess = Guess::new(open..close + 2, Vec::new(), price::WRONG_PAIR);
        for at in open..close + 2 {
            let new = [(open, pair.0), (close, pair.1)].into_iter().find(|new| new.0 == at);
            let Some((_, kind)) = new else {
                self.keep(&mut guess, at, None);
                continue;
            };
            let text = self.assistant.example(kind);
            guess.edits.push(Edit::new(self.tokens[at].range(), text));
            self.write(&mut guess, Word::new(kind, text, self.model.words[at].gap), at);
        }
        let (meant, found) = (self.assistant.example(pair.0), self.spelling(open));
        let message = format!("expected `{meant}`, found `{found}`");
        self.confirmed(guess.telling(self.tokens[open].range(), message))
    }

    fn follows_keyword(&self, at: usize) -> bool {
        at > 0 && self.assistant.vocabulary().role(self.tokens[at - 1].kind) == Role::Keyword
    }

    /// Adds `word` to the tokens of `guess`, as if it stood at the token `at`.
    fn write(&self, guess: &mut Guess, word: Word, at: usize) {
        guess.tokens.push(self.token_for(word, self.tokens[at].start));
        guess.words.push(word);
    }

    /// Adds the token at `at` to those of `guess`, after its own gap unless another is given.
    fn keep(&self, guess: &mut Guess, at: usize, gap: Option<Gap>) {
        let own = (self.tokens[at], self.model.words[at]);
        let (token, word) = gap.map_or(own, |gap| self.moved(at, gap));
        guess.tokens.push(token);
        guess.words.push(word);
    }
}
