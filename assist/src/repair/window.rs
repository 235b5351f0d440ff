//! The part of a text that the matrix works on, and the guesses that come out of it.

use std::ops::Range;

use smalti_ast::Edit;
use smalti_lexer::{TextRange, Token, TokenKind};

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::Assistant;
use crate::grammar::Piece;
use crate::lexeme::Lexicon;
use crate::matrix::{Change, Input};
use crate::statistics::{Gap, Word};

/// How many tokens before and after the parser's stop may be edited.
const BEFORE: usize = 10;
const AFTER: usize = 8;
/// How many tokens after those must still fit.
const CONTEXT: usize = 6;
/// How many tokens of one guess get the likelier spacing. Weighing it is quadratic.
const SPACED: usize = 32;
/// The most pieces of a window. Only a very deep place has an outline that long.
const MAX_PIECES: usize = 200;

/// The outline of a text up to some tokens, then those, then a few more.
pub(crate) struct Window {
    pub(crate) input: Input,
    /// For each piece, and for the end, the index of the token at or after it.
    pub(crate) tokens: Vec<usize>,
}

impl Window {
    /// `None` if the parser does not get as far as the `editable` ones of `tokens`.
    pub(crate) fn new(
        assistant: &Assistant,
        tokens: &[Token],
        editable: Range<usize>,
    ) -> Option<Window> {
        let start = editable.start.saturating_sub(CONTEXT);
        let mut pieces = assistant.outline(tokens, start).ok()?.pieces;
        let (mut places, end) =
            (vec![start; pieces.len()], tokens.len().min(editable.end + CONTEXT));
        let mut span = pieces.len()..pieces.len();
        for (at, token) in tokens.iter().enumerate().take(end).skip(start) {
            span.start = if at <= editable.start { pieces.len() } else { span.start };
            pieces.extend(assistant.semicolon_before(token));
            match token.kind {
                TokenKind::END => {}
                kind if assistant.is_unwritten_semicolon(token) => {
                    pieces.push(Piece::Optional(kind.into()))
                }
                _ => pieces.push(assistant.piece(token)),
            }
            span.end = if at < editable.end { pieces.len() } else { span.end };
            places.resize(pieces.len(), at);
        }
        places.push(end.min(tokens.len() - 1));
        let input = Input { pieces, editable: span, cut_short: end < tokens.len() };
        (input.pieces.len() <= MAX_PIECES).then_some(Window { input, tokens: places })
    }
}

/// A change to the scene's token with this index, or before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Insert(usize, TokenKind),
    Replace(usize, TokenKind),
    Delete(usize),
}

impl Step {
    fn at(self) -> usize {
        let (Step::Insert(at, _) | Step::Replace(at, _) | Step::Delete(at)) = self;
        at
    }
}

impl Scene<'_> {
    /// The window around the slip, its places being those of the scene's tokens.
    pub(super) fn window(&self) -> Option<Window> {
        let assistant = self.assistant;
        let tokens = assistant.parser().preparse(self.text).0;
        let written = assistant.written_places(&tokens);
        let editable = written[self.stuck.saturating_sub(BEFORE)]
            ..written[self.last().min(self.stuck + AFTER)] + 1;
        let mut window = Window::new(assistant, &tokens, editable)?;
        window
            .tokens
            .iter_mut()
            .for_each(|at| *at = written.partition_point(|earlier| earlier < at));
        Some(window)
    }

    /// `None` if `script` changes a token that is not in the text.
    pub(super) fn steps(&self, script: &[Change], places: &[usize]) -> Option<Vec<Step>> {
        let written =
            |piece: usize| Some(places[piece]).filter(|&at| !self.tokens[at].range().is_empty());
        let step = |change: &Change| match *change {
            Change::Insert(piece, terminal) => {
                Some(Step::Insert(places[piece], self.assistant.kind(terminal)))
            }
            Change::Replace(piece, Piece::Token(terminal)) => {
                Some(Step::Replace(written(piece)?, self.assistant.kind(terminal)))
            }
            Change::Delete(piece) => Some(Step::Delete(written(piece)?)),
            Change::Replace(..) => None,
        };
        script.iter().map(step).collect()
    }

    /// The guess that takes `steps`, if it gets the parser past the slip. New tokens join the line
    /// of the token before them.
    pub(super) fn take(&mut self, steps: &[Step]) -> Option<Guess> {
        let (first, last) = (steps.first()?.at(), *steps.last()?);
        let end = last.at() + if let Step::Insert(..) = last { 1 } else { 2 };
        let mut guess = Guess { cost: steps.len(), ..Guess::new(first..end, Vec::new(), 0.0) };
        let mut before = first.checked_sub(1).map_or("", |at| self.spelling(at));
        // The gap of a deleted token, which the next one takes over if it starts a line.
        let mut left_over = None;
        for at in first..end {
            let (token, mut word, mut text) =
                (self.tokens[at], self.model.words[at], self.spelling(at));
            let mut own = steps.iter().filter(|step| step.at() == at);
            for &step in own.clone() {
                if let Step::Insert(_, kind) = step {
                    before = self.insert(&mut guess, at, kind, before);
                }
            }
            let mut new = None;
            match own.next_back() {
                Some(Step::Delete(_)) => {
                    let (gap, edit, _) = self.deletion(at);
                    guess.prior += self.cost_of_straying(at);
                    guess.nature = Nature::Doubtful;
                    guess.edits.push(edit);
                    left_over = left_over.filter(|gap| matches!(gap, Gap::Line(_))).or(Some(gap));
                    continue;
                }
                Some(&Step::Replace(_, kind)) => {
                    text = self.assistant.example(kind);
                    (word, new) = (Word::new(kind, text, word.gap), Some(kind));
                    guess.prior += self.cost_of_mistaking(at, kind);
                    guess.nature = Nature::Doubtful;
                }
                _ => {}
            }
            word.gap = left_over.take().unwrap_or(word.gap);
            if word.gap == Gap::Tight && self.assistant.would_fuse(before, text) {
                word.gap = Gap::Space;
                guess.edits.push(Edit::new(TextRange::empty(token.start), " "));
            }
            guess
                .edits
                .extend(new.map(|kind| Edit::new(token.range(), &*self.rewritten(at, kind))));
            guess.tokens.push(if new.is_some() {
                self.token_for(word, token.start)
            } else {
                self.moved(at, word.gap).0
            });
            guess.words.push(word);
            before = text;
        }
        self.confirmed(guess)
    }
}

impl<'a> Scene<'a> {
    /// Adds a token of `kind` to `guess`, after the text `before`, and gives its text.
    fn insert(&mut self, guess: &mut Guess, at: usize, kind: TokenKind, before: &str) -> &'a str {
        let text = self.assistant.example(kind);
        let offset = at.checked_sub(1).map_or(self.tokens[0].start, |last| self.tokens[last].end);
        let mut cost = |gap| {
            let words = [&guess.words[..], &[Word::new(kind, text, gap)]].concat();
            self.model.cost_of_gaps(guess.old.start, &words)
        };
        let is_spaced = guess.words.len() < SPACED && cost(Gap::Space) < cost(Gap::Tight)
            || self.assistant.would_fuse(before, text);
        let (gap, space) =
            if is_spaced && !before.is_empty() { (Gap::Space, " ") } else { (Gap::Tight, "") };
        let word = Word::new(kind, text, gap);
        guess.prior += self.cost_of_dropping(kind);
        if !self.closes(kind) && !self.assistant.is_separator(kind) {
            guess.nature = Nature::Doubtful;
        }
        guess.edits.push(Edit::new(TextRange::empty(offset), format!("{space}{text}")));
        guess.tokens.push(self.token_for(word, self.tokens[at.saturating_sub(1)].start));
        guess.words.push(word);
        text
    }
}
