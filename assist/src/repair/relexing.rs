//! Edits that change how the text after them splits into tokens, and so are tried on the text: a
//! missing quote or end of a comment, and any mark in what a lexer's hook reads.

use std::ops::Range;

use smalti_ast::Edit;
use smalti_lexer::{Flags, Flaw, KindSet, Token, TokenKind};
use smalti_opp::slips::price;

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::lexeme::is_word;
use crate::offsets::text_range;

/// How many bytes may be lexed again for one slip, over all the places that are tried.
const FUEL: usize = 20_000_000;
/// How many places of one line are tried.
const PLACES: usize = 64;
/// The same for marks, of which there are more.
const MARK_PLACES: usize = 24;
/// A slip this many tokens after a template, or a hook's token, may be in it.
const REACH: usize = 12;
/// What a character costs as part of a literal, in nats. Without it the likeliest repair would be
/// the one that hides the most code in a string.
const LETTER: f32 = 0.8;
const SYMBOL: f32 = 3.5;
/// Few strings begin with a blank.
const PADDED: f32 = 4.0;
/// A string that ends in a lone quote of another kind was all but surely meant to end there.
const MISMATCHED: f32 = -5.0;

impl Scene<'_> {
    pub(super) fn add_quotes(&mut self, found: &mut Vec<Guess>) {
        let mut tries = self.comment_ends();
        for (line, mark) in self.suspect_lines() {
            tries.extend(self.other_quotes(&mark));
            let is_last = self.text[line.end..].trim().is_empty();
            let unclosed = self.unclosed();
            let is_template = unclosed.is_some_and(|it| it.kind == TokenKind::TEMPLATE_TEXT);
            let end = (is_template && !is_last).then_some(self.text.len());
            for at in end.into_iter().chain(self.boundaries(line.clone())) {
                let opens = unclosed.is_some_and(|token| at <= token.start.into());
                let prior = if opens && self.text[at..].starts_with(' ') { PADDED } else { 0.0 };
                // A hole holds as much code as it can, since text after one seldom reads as code.
                let left =
                    if self.assistant.vocabulary().literal(&mark).is_some_and(|it| self.closes(it))
                    {
                        line.end.saturating_sub(at)
                    } else {
                        0
                    };
                tries.push((
                    Edit::new(text_range(at..at), mark.as_str()),
                    prior + SYMBOL * left.min(8) as f32,
                ));
            }
        }
        self.add_relexed(tries, found);
    }

    /// Edits that write `mark` for a quote of another kind, which the unclosed token holds just once.
    fn other_quotes(&self, mark: &str) -> Vec<(Edit, f32)> {
        let Some(token) = self.unclosed() else { return Vec::new() };
        let text = &self.text[token.range()];
        let lone = ['\'', '"', '`', '”', '’'].into_iter().filter_map(|other| {
            let at = text.find(other).filter(|&at| at > 0 && text.rfind(other) == Some(at))?;
            let start = usize::from(token.start) + at;
            Some((Edit::new(text_range(start..start + other.len_utf8()), mark), MISMATCHED))
        });
        lone.collect()
    }

    /// Whether a hook made any token near the slip.
    pub(super) fn is_hooked(&self) -> bool {
        let near = self.stuck.saturating_sub(REACH)..self.tokens.len().min(self.stuck + 3);
        self.tokens[near].iter().any(|token| token.is(Flags::HOOKED))
    }

    /// Whether a hook made any token near the slip, or might have begun at one.
    pub(super) fn is_near_hook(&self) -> bool {
        let hooks = &self.assistant.parser().lexer().config().hooks;
        let near = self.stuck.saturating_sub(REACH)..self.tokens.len().min(self.stuck + REACH);
        let marks = || hooks.iter().flat_map(|hook| hook.hook().openers());
        let is_mark =
            |at| marks().any(|mark| self.spelling(at).starts_with(|it| mark.contains(it)));
        self.is_hooked() || near.into_iter().any(is_mark)
    }

    /// Writes or removes each mark of one character that the text uses, at the places near the slip.
    pub(super) fn add_marks(&mut self, found: &mut Vec<Guess>) {
        let (assistant, stuck) = (self.assistant, self.tokens[self.stuck]);
        let used: KindSet = self.tokens.iter().map(|token| token.kind).collect();
        let kinds = assistant.vocabulary().kinds().filter(|&kind| {
            (assistant.example(kind).len() == 1 || kind == TokenKind::NAME)
                && kind != TokenKind::NUMBER
                && (used.contains(kind) || self.is_bracket(kind))
        });
        let marks: Vec<(&str, TokenKind)> = kinds.map(|it| (assistant.example(it), it)).collect();
        let first = self.tokens[self.stuck.saturating_sub(REACH)].start.into();
        let mut places = self.boundaries(first..stuck.end.into());
        places.retain(|&at| !(self.text[..at].ends_with(' ') && self.text[at..].starts_with(' ')));
        let mut tries = Vec::new();
        for at in places.into_iter().take(MARK_PLACES) {
            for &(mark, kind) in &marks {
                let is_beside_word =
                    [self.text[..at].chars().next_back(), self.text[at..].chars().next()]
                        .into_iter()
                        .any(|letter| letter.is_some_and(is_word));
                if kind != TokenKind::NAME || !is_beside_word {
                    tries.push((Edit::new(text_range(at..at), mark), self.cost_of_dropping(kind)));
                }
                if kind != TokenKind::NAME && self.text[at..].starts_with(mark) {
                    tries.push((Edit::new(text_range(at..at + 1), ""), price::STRAY_MARK));
                }
            }
        }
        self.add_relexed(tries, found);
    }

    /// Adds those of `tries`, each an edit and its prior, that get the parser past the slip.
    fn add_relexed(&mut self, mut tries: Vec<(Edit, f32)>, found: &mut Vec<Guess>) {
        tries.truncate((FUEL / self.text.len().max(1)).max(4));
        for (edit, prior) in tries {
            let nature = self.nature_of_marking(&edit);
            let guess = self.with_literals(vec![edit], prior);
            found.extend(guess.map(|guess| Guess { nature: guess.nature.max(nature), ..guess }));
        }
    }

    /// The guess that makes `edits`, with the price of the code that they turn into literals, if it
    /// gets the parser past the slip.
    pub(super) fn with_literals(&mut self, edits: Vec<Edit>, prior: f32) -> Option<Guess> {
        let text = Edit::apply(&edits, self.text).ok()?;
        let tokens = self.assistant.written_tokens(&text);
        let hidden = cost_of_literals(&text, &tokens) - cost_of_literals(self.text, &self.tokens);
        let comments_out =
            self.count_comments(&text, &tokens) > self.count_comments(self.text, &self.tokens);
        let mut guess = self.retokenized(edits, (&text, &tokens), prior + hidden)?;
        if comments_out {
            guess.nature = Nature::Doubtful;
        }
        self.passes(&self.trial(&guess.old, true), guess.old.clone(), &guess.tokens)
            .then_some(guess)
    }

    fn count_comments(&self, text: &str, tokens: &[Token]) -> usize {
        let gaps =
            tokens.windows(2).filter_map(|pair| text.get(pair[0].end.into()..pair[1].start.into()));
        let unclosed = tokens.iter().filter(|token| token.kind == TokenKind::COMMENT);
        gaps.filter(|gap| !gap.trim().is_empty()).count() + unclosed.count()
    }

    /// The first token that never ends, up to the end of the line on which the parser stops.
    fn unclosed(&self) -> Option<Token> {
        let line = self.line_of(self.tokens[self.stuck].start);
        let end = self.tokens.partition_point(|token| usize::from(token.start) < line.end);
        let mut near = self.tokens.iter().take(end.max(self.stuck + 3));
        near.find(|token| token.flaw() == Some(Flaw::Unclosed)).copied()
    }

    /// The closer of a comment that never ends, at the end of the text and of its first lines.
    fn comment_ends(&self) -> Vec<(Edit, f32)> {
        let comment = self.unclosed().filter(|token| token.kind == TokenKind::COMMENT);
        let Some(start) = comment.map(|token| usize::from(token.start)) else { return Vec::new() };
        let (text, config) =
            (self.text[start..].trim_end(), self.assistant.parser().lexer().config());
        let kinds = config.comments.iter().filter(|kind| text.starts_with(kind.open.as_str()));
        let Some(closer) = kinds.filter_map(|kind| kind.close.as_deref()).next() else {
            return Vec::new();
        };
        let ends = text.match_indices('\n').map(|(at, _)| text[..at].trim_end().len());
        let ends = [text.len()].into_iter().chain(ends.take(PLACES));
        let edit = |end| Edit::new(text_range(start + end..start + end), format!(" {closer}"));
        ends.map(|end| (edit(end), cost_of_hiding(&text[..end]))).collect()
    }

    /// The lines on which a delimiter may be missing, each with that delimiter.
    fn suspect_lines(&self) -> Vec<(Range<usize>, String)> {
        let config = self.assistant.parser().lexer().config();
        let (here, mut suspects) = (self.line_of(self.tokens[self.stuck].start), Vec::new());
        let unclosed = self.unclosed();
        if let Some(token) = unclosed.filter(|token| here.contains(&token.start.into())) {
            let text = &self.text[token.range()];
            let quotes =
                config.quoted.iter().filter(|quoted| text.starts_with(quoted.open.as_str()));
            let closers = quotes.map(|quoted| quoted.close.as_str());
            let closers = closers.chain((token.kind == TokenKind::REGEX).then_some("/"));
            suspects.extend(closers.map(|closer| (here.clone(), closer.to_string())));
        }
        let is_template = |token: &&Token| token.kind == TokenKind::TEMPLATE_TEXT;
        let near =
            &self.tokens[self.stuck.saturating_sub(REACH)..self.tokens.len().min(self.stuck + 2)];
        let template = near.iter().rfind(is_template);
        if template.is_some() || unclosed.is_some_and(|token| is_template(&&token)) {
            let lines = template.map(|token| self.line_of(token.start)).into_iter().chain([here]);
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

    /// Whether `offset` is inside what opens a template's hole, as between the `$` and `{` of `${`.
    /// A mark there would turn the hole into text, which is valid and never what was meant.
    fn splits_hole_opener(&self, offset: usize) -> bool {
        let token =
            self.tokens[self.tokens.partition_point(|it| usize::from(it.end) <= offset)..].first();
        token.filter(|token| token.is(Flags::OPENS_HOLE)).is_some_and(|token| {
            let (text, left) = (&self.text[token.range()], usize::from(token.end) - offset);
            let quoted = self.assistant.parser().lexer().config().quoted.iter();
            let mut openers = quoted.filter_map(|quoted| Some(quoted.hole.as_ref()?.0.as_str()));
            openers.any(|opener| left < opener.len() && text.ends_with(opener))
        })
    }

    /// The places of `line` that are not inside a word or a hole's opener, those nearest its end first.
    fn boundaries(&self, line: Range<usize>) -> Vec<usize> {
        let is_boundary = |&at: &usize| {
            self.text.is_char_boundary(at)
                && !(self.text[..at].ends_with(is_word) && self.text[at..].starts_with(is_word))
                && !self.splits_hole_opener(at)
        };
        let first = self.text[line.clone()].len() - self.text[line.clone()].trim_start().len();
        (line.start + first..=line.end).rev().filter(is_boundary).take(PLACES).collect()
    }
}

fn cost_of_literals(text: &str, tokens: &[Token]) -> f32 {
    let is_literal = |token: &&Token| {
        [TokenKind::STRING, TokenKind::TEMPLATE_TEXT, TokenKind::REGEX].contains(&token.kind)
            || token.is(Flags::HOOKED)
                && token.kind != TokenKind::NAME
                && token.range().len() > 1.into()
    };
    tokens.iter().filter(is_literal).map(|token| cost_of_hiding(&text[token.range()])).sum()
}

fn cost_of_hiding(text: &str) -> f32 {
    text.chars().map(|letter| if "()[]{};,+".contains(letter) { SYMBOL } else { LETTER }).sum()
}
