//! Writes tokens, and the few that layout may add or change.

use smalti_lexer::TokenKind;

use super::Printer;
use super::gaps::Place;
use crate::marks::Mark;
use crate::rules::Gap;
use crate::{fuses, requoted};

impl<'a> Printer<'a> {
    pub(super) fn token(&mut self, token: u32) {
        let written = &self.tokens[token as usize];
        if !self.dropped.is_empty() && self.dropped.remove(&token) {
            return self.skip(token);
        }
        self.prepare(token);
        let text = self.spelling(token);
        match self
            .style
            .rules
            .quote
            .as_deref()
            .filter(|_| written.kind == TokenKind::STRING && self.job.may_respell)
        {
            Some(quote) if !text.starts_with(quote) => {
                let pieces = requoted(self.lexer, text, quote, self.is_hooked(token));
                pieces.into_iter().for_each(|piece| self.document.text(piece));
            }
            _ => self.document.text(text),
        }
        self.passed(token);
        self.owes_semicolon =
            written.closed && self.style.rules.writes_semicolons && self.job.may_respell;
    }

    /// Writes the text from the token `first` to `last` as it is.
    pub(super) fn verbatim(&mut self, first: u32, last: u32) {
        self.prepare(first);
        let end = self.tokens[last as usize].range().end;
        self.document.text(&self.text[self.tokens[first as usize].range().start..end]);
        while self.comments.get(self.next_comment).is_some_and(|it| usize::from(it.start()) < end) {
            self.next_comment += 1;
        }
        self.passed(last);
    }

    pub(super) fn skip(&mut self, token: u32) {
        self.document.reached(token);
        self.next = token + 1;
        self.owes_semicolon = self.tokens[token as usize].closed
            && self.style.rules.writes_semicolons
            && self.job.may_respell;
    }

    /// Writes `text`, which the source does not have.
    pub(super) fn added(&mut self, text: &'a str) {
        self.document.text(text);
        self.is_touching = false;
    }

    pub(super) fn pay_semicolon(&mut self) {
        if std::mem::take(&mut self.owes_semicolon)
            && let Some(kind) = self.style.marks.first(Mark::Semicolon)
        {
            self.added(self.lexer.vocabulary().text(kind));
        }
    }

    /// Writes what must come before `token` and has not been written.
    #[inline]
    fn prepare(&mut self, token: u32) {
        self.pay_semicolon();
        if self.has_comment_before(token) {
            // A separator goes ahead of a comment that ends its line.
            match self.mark(token).is_separator() {
                true => self.comments_in_line(),
                false => self.gap(Gap::Tight, 1, Place::Between),
            }
        }
        if let Some(previous) = self.previous.filter(|_| self.is_touching) {
            let is_new = self.tokens[previous as usize].range().end
                < self.tokens[token as usize].range().start;
            let is_loose = |token| {
                matches!(
                    self.mark(token),
                    Mark::Sign
                        | Mark::Chain
                        | Mark::Clause
                        | Mark::Assign
                        | Mark::Arrow
                        | Mark::Keyword
                        | Mark::Operand
                )
            };
            // The lexer parts two closing angles by itself, where it knows them for such.
            let closes =
                |token| self.style.marks.angles.is_some_and(|it| it[1] == self.kind(token));
            if is_new
                && is_loose(previous)
                && is_loose(token)
                && !(closes(previous) && closes(token) && self.job.may_respell)
                && fuses(self.lexer, self.spelling(previous), self.spelling(token))
            {
                self.document.gap(Gap::Space, 0, false);
            }
        }
    }

    #[inline]
    fn passed(&mut self, token: u32) {
        self.document.reached(token);
        (self.next, self.previous, self.is_touching) = (token + 1, Some(token), true);
    }
}
