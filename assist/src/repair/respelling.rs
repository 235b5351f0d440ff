//! Guesses that keep what was written and spell it otherwise: on one line, in the language's own
//! quotes, or as a check says. An edit of whole tokens could only throw such text away.

use std::borrow::Cow;

use smalti_ast::Edit;
use smalti_lexer::{Bracket, Flags, Quoted, TextRange, TokenKind, is_line_break};

use super::guess::{self, Guess};
use super::obstacle::errors;
use super::scene::Scene;
use super::slips::MAX_SLIPS;
use crate::lexeme::Lexicon;
use crate::offsets::text_range;
use crate::statistics::{Gap, indentation};

/// The quotes that other languages and word processors put around text.
const QUOTES: [(char, char); 5] = [('\'', '\''), ('"', '"'), ('`', '`'), ('“', '”'), ('‘', '’')];
/// How many tokens before the parser's stop a line may start that belongs to the one above.
const JOIN_REACH: usize = 2;

impl Scene<'_> {
    pub(super) fn add_respellings(&mut self, found: &mut Vec<Guess>) {
        found.extend(self.advised());
        let error = errors(&self.parse).next().map(|error| self.index_at(error.range.start()));
        let mut places: Vec<usize> = (self.stuck.saturating_sub(JOIN_REACH)..=self.stuck).collect();
        places.extend(error.filter(|&at| at < places[0]));
        for at in places {
            self.add_joinings(at, found);
            self.add_requotings(at, found);
        }
    }

    /// The fix of a check, if it rewrites some text. The check knows more than the grammar does.
    fn advised(&mut self) -> Option<Guess> {
        let is_checked = self.melds && self.parse.cover().repairs().is_empty();
        let fix = &errors(&self.parse).next().filter(|_| is_checked)?.fix;
        let rewrites = |edit: &Edit| !edit.range.is_empty() && !edit.text.is_empty();
        let edits = fix.iter().all(rewrites).then(|| fix.clone())?;
        self.relexed(edits, guess::ADVISED)
    }

    /// Joins the line that starts at the token `at` to the one above: alone, and with each further
    /// line at which the parser then stops. No token changes, so either counts as one edit.
    fn add_joinings(&mut self, at: usize, found: &mut Vec<Guess>) {
        let (mut tokens, mut joins, mut next) = (Vec::new(), Vec::new(), at);
        while joins.len() < MAX_SLIPS
            && let Some((gap, edits)) = self.joined(next)
        {
            tokens.extend(&self.tokens[at + tokens.len()..next]);
            tokens.push(self.moved(next, gap).0);
            let stop =
                self.reach(at..next + 1, &tokens).map_or(self.last(), |it| self.index_at(it));
            if stop <= next.max(self.stuck) && stop < self.last() {
                break;
            }
            joins.push(edits);
            next = stop;
        }
        let all = (joins.len() > 1).then(|| joins.concat());
        for edits in joins.into_iter().take(1).chain(all) {
            found.extend(self.relexed(edits, self.cost_of_joining(at)));
        }
    }

    /// A line such as `-2` that is no deeper than the one above is more likely an item of its own.
    fn cost_of_joining(&self, at: usize) -> f32 {
        let [above, own] =
            [at - 1, at].map(|it| indentation(self.text, self.tokens[it].start.into()));
        let is_item = own <= above && self.clings(at) && !self.is_bracket(self.tokens[at].kind);
        if is_item { guess::JOINED_ITEM } else { guess::JOINED }
    }

    /// Whether the token at `at` touches the next.
    fn clings(&self, at: usize) -> bool {
        self.model.words.get(at + 1).is_some_and(|next| next.gap == Gap::Tight)
    }

    /// The gap and the edits that take the token at `at` up to the line before. A closer at the start
    /// of a line more likely lacks a separator.
    fn joined(&mut self, at: usize) -> Option<(Gap, Vec<Edit>)> {
        let (last, token) = (self.tokens[at.checked_sub(1)?], self.tokens[at]);
        let bracket = self.assistant.vocabulary().bracket(token.kind);
        let is_closer = matches!(bracket, Some(Bracket::Closes(_)));
        if !token.is(Flags::LINE_START) || token.range().is_empty() || is_closer {
            return None;
        }
        let clings = self.clings(at);
        let mut cost = |gap| {
            let word = self.moved(at, gap).1;
            self.model.cost_of_gaps(at, &[word])
        };
        let is_tight = clings
            && cost(Gap::Tight) < cost(Gap::Space)
            && !self.assistant.would_fuse(self.spelling(at - 1), self.spelling(at));
        let (gap, space) = if is_tight { (Gap::Tight, "") } else { (Gap::Space, " ") };
        let between = TextRange::new(last.end, token.start);
        if self.text[between].trim().is_empty() {
            return Some((gap, vec![Edit::new(between, space)]));
        }
        // A comment stays where it is, and the token moves before it.
        let moved = Edit::new(TextRange::empty(last.end), [space, self.spelling(at)].concat());
        Some((gap, vec![moved, self.deletion(at).1]))
    }

    /// Requotes the text that starts at the token `at`, alone and with all that is quoted alike.
    fn add_requotings(&mut self, at: usize, found: &mut Vec<Guess>) {
        let Some(first) = self.requoted(at) else { return };
        let (mark, mut end) = (self.spelling(at).chars().next(), first.range.end());
        let mut all = vec![first.clone()];
        for next in at + 1..self.last() {
            if self.tokens[next].start >= end
                && self.spelling(next).chars().next() == mark
                && let Some(edit) = self.requoted(next)
            {
                end = edit.range.end();
                all.push(edit);
            }
        }
        for edits in [vec![first]].into_iter().chain((all.len() > 1).then_some(all)) {
            let cost = edits.len();
            found.extend(self.relexed(edits, guess::REQUOTED).map(|it| Guess { cost, ..it }));
        }
    }

    /// Whether a string that is not spelled as one begins at the token `at`, apart from the slip at
    /// hand. It is in foreign quotes, or is a bare word in a language that has no names.
    pub(super) fn opens_other_slip(&self, at: usize) -> bool {
        let is_unknown = |at: usize| self.tokens[at].kind == TokenKind::UNKNOWN;
        let is_bare = !self.has_names && self.tokens[at].kind == TokenKind::NAME;
        at > self.stuck
            && !is_unknown(self.stuck)
            && (is_bare || is_unknown(at) && self.requoted(at).is_some())
    }

    /// The edit that makes a string of the text in foreign quotes that starts at the token `at`.
    fn requoted(&self, at: usize) -> Option<Edit> {
        let token = self.tokens[at];
        let is_text = [TokenKind::STRING, TokenKind::TEMPLATE_TEXT].contains(&token.kind);
        let quotes = QUOTES.iter().find(|(open, _)| self.spelling(at).starts_with(*open));
        let &(open, close) = quotes.filter(|_| !is_text && !token.is(Flags::HOOKED))?;
        let (own, from) = (self.quotes()?, usize::from(token.start) + open.len_utf8());
        let (mut letters, mut content) = (self.text[from..].char_indices(), String::new());
        loop {
            let (offset, letter) = letters.next().filter(|&(_, it)| !is_line_break(it))?;
            if letter == close {
                let range = text_range(token.start.into()..from + offset + close.len_utf8());
                return Some(Edit::new(range, format!("{}{content}{}", own.open, own.close)));
            }
            let escaped = (letter == '\\').then(|| letters.next()).flatten();
            match escaped.map(|(_, escaped)| escaped) {
                Some(escaped) if escaped == close => content.push(close),
                Some(escaped) => content.extend([letter, escaped]),
                None if !own.close.starts_with(letter) => content.push(letter),
                None if own.doubled => content.extend([letter, letter]),
                None => content.extend([Some('\\').filter(|_| !own.raw)?, letter]),
            }
        }
    }

    /// How the language writes a plain string.
    fn quotes(&self) -> Option<&Quoted> {
        let all = &self.assistant.parser().lexer().config().quoted;
        all.iter().find(|quoted| quoted.kind == TokenKind::STRING && quoted.hole.is_none())
    }

    /// What is written to make the token at `at` one of `kind`. A string keeps a word or a number.
    pub(super) fn rewritten(&self, at: usize, kind: TokenKind) -> Cow<'_, str> {
        let old = self.tokens[at].kind;
        let is_kept = kind == TokenKind::STRING
            && (old == TokenKind::NUMBER || self.assistant.vocabulary().is_word(old));
        match self.quotes().filter(|_| is_kept) {
            Some(own) => format!("{}{}{}", own.open, self.spelling(at), own.close).into(),
            None => self.assistant.example(kind).into(),
        }
    }
}
