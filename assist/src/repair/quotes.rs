//! A missing quote, which changes how all the text after it splits into tokens.

use std::ops::Range;

use smalti_ast::Edit;
use smalti_lexer::{Flaw, Token, TokenKind, is_line_break};

use super::guess::Guess;
use super::scene::Scene;
use crate::lexeme::text_range;

/// How many bytes may be lexed again for one slip, over all the places that are tried.
const FUEL: usize = 40_000_000;
/// How many places of one line are tried.
const PLACES: usize = 64;
/// A slip this many tokens after a template may be the template's.
const AFTER_TEMPLATE: usize = 12;
/// What a character costs as part of a literal, in nats. Without it the likeliest repair would be
/// the one that hides the most code in a string.
const LETTER: f32 = 0.8;
const SYMBOL: f32 = 3.5;

impl Scene<'_> {
    pub(super) fn add_quotes(&mut self, found: &mut Vec<Guess>) {
        let mut tries = Vec::new();
        for (line, mark) in self.suspect_lines() {
            tries.extend(
                self.boundaries(line)
                    .into_iter()
                    .map(|at| Edit::new(text_range(at..at), mark.as_str())),
            );
        }
        tries.truncate((FUEL / self.text.len().max(1)).max(4));
        for edit in tries {
            let Some(text) = Edit::apply(std::slice::from_ref(&edit), self.text) else { continue };
            let Some(mut guess) = self.relexed(vec![edit], 0.0) else { continue };
            let hidden = cost_of_literals(&text, &self.assistant.written_tokens(&text))
                - cost_of_literals(self.text, &self.tokens);
            (guess.prior, guess.score) = (guess.prior + hidden, guess.score + hidden);
            if self.passes(&self.trial(&guess.old, true), guess.old.clone(), &guess.tokens) {
                found.push(guess);
            }
        }
    }

    /// The lines on which a delimiter may be missing, each with that delimiter.
    fn suspect_lines(&self) -> Vec<(Range<usize>, String)> {
        let config = self.assistant.parser().lexer().config();
        let line_of = |offset: usize| {
            let start = self.text[..offset].rfind(is_line_break).map_or(0, |at| at + 1);
            start..self.text[offset..].find(is_line_break).map_or(self.text.len(), |at| offset + at)
        };
        let (here, mut suspects) = (line_of(self.tokens[self.stuck].start.into()), Vec::new());
        let unclosed = self.tokens.iter().find(|token| token.flaw() == Some(Flaw::Unclosed));
        if let Some(token) = unclosed.filter(|token| here.contains(&token.start.into())) {
            let text = &self.text[token.range()];
            let quotes =
                config.quoted.iter().filter(|quoted| text.starts_with(quoted.open.as_str()));
            let comments =
                config.comments.iter().filter(|comment| text.starts_with(comment.open.as_str()));
            let closers = quotes
                .map(|quoted| quoted.close.as_str())
                .chain(comments.filter_map(|comment| comment.close.as_deref()));
            let closers = closers.chain((token.kind == TokenKind::REGEX).then_some("/"));
            suspects.extend(closers.map(|closer| (here.clone(), closer.to_string())));
        }
        let is_template = |token: &&Token| token.kind == TokenKind::TEMPLATE_TEXT;
        let near = &self.tokens
            [self.stuck.saturating_sub(AFTER_TEMPLATE)..self.tokens.len().min(self.stuck + 2)];
        let template = near.iter().rfind(is_template);
        if template.is_some() || unclosed.is_some_and(|token| is_template(&token)) {
            let lines = template.map(|token| line_of(token.start.into())).into_iter().chain([here]);
            let templates = config
                .quoted
                .iter()
                .filter_map(|quoted| Some([&quoted.close, &quoted.hole.as_ref()?.1]));
            let marks: Vec<_> = templates.flatten().collect();
            suspects.extend(
                lines.flat_map(|line| {
                    marks.iter().map(move |mark| (line.clone(), mark.to_string()))
                }),
            );
        }
        suspects.dedup();
        suspects
    }

    /// The places of `line` that are not inside a word, those nearest its end first.
    fn boundaries(&self, line: Range<usize>) -> Vec<usize> {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let is_boundary = |&at: &usize| {
            self.text.is_char_boundary(at)
                && !(self.text[..at].ends_with(is_word) && self.text[at..].starts_with(is_word))
        };
        let first = self.text[line.clone()].len() - self.text[line.clone()].trim_start().len();
        (line.start + first..=line.end).rev().filter(is_boundary).take(PLACES).collect()
    }
}

fn cost_of_literals(text: &str, tokens: &[Token]) -> f32 {
    let is_literal = |token: &&Token| {
        [TokenKind::STRING, TokenKind::TEMPLATE_TEXT, TokenKind::REGEX].contains(&token.kind)
    };
    let letters = tokens.iter().filter(is_literal).flat_map(|token| text[token.range()].chars());
    letters.map(|letter| if "()[]{};,+".contains(letter) { SYMBOL } else { LETTER }).sum()
}
