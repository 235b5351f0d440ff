//! Writes the gap between two tokens, with its comments.
//!
//! A comment keeps its place among the tokens. One that ends a line of code still ends it, and one that
//! has a line of its own still has, so each stays with its owner.

use std::ops::Range;

use smalti_ast::spans::Written;

use super::Printer;
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Between,
    BeforeItem,
    BeforeCloser,
}

/// How many line breaks there are in the `blanks`, up to two.
#[inline]
fn count(blanks: impl Iterator<Item = u8>) -> usize {
    let (mut feeds, mut returns) = (0, 0);
    for byte in blanks.take_while(|byte| byte.is_ascii_whitespace()) {
        (feeds, returns) =
            (feeds + usize::from(byte == b'\n'), returns + usize::from(byte == b'\r'));
    }
    feeds.max(returns).min(2)
}

impl<'a> Printer<'a> {
    #[inline]
    fn breaks_before(&self, offset: usize) -> usize {
        count(self.text.as_bytes()[..offset].iter().rev().copied())
    }

    fn breaks_after(&self, offset: usize) -> usize {
        let rest = &self.text[offset..];
        count(rest.bytes()).max(
            (rest.trim_start().is_empty() || rest.starts_with(['\u{2028}', '\u{2029}'])).into(),
        )
    }

    #[inline]
    fn start_of(&self, token: u32) -> usize {
        self.tokens.get(token as usize).map_or(self.text.len(), |it| it.range().start)
    }

    /// Whether the author began a line between `token` and the one before it.
    #[inline]
    pub(super) fn begins_line(&self, token: u32) -> bool {
        let from = token.checked_sub(1).map_or(0, |it| self.tokens[it as usize].range().end);
        token == 0
            || self.text.as_bytes()[from..self.start_of(token)]
                .iter()
                .any(|it| matches!(it, b'\n' | b'\r'))
    }

    /// Whether the author left a blank line between `token` and the one before it, ahead of any comment.
    pub(super) fn follows_blank(&self, token: u32) -> bool {
        token > 0 && count(self.text[self.tokens[token as usize - 1].range().end..].bytes()) > 1
    }

    /// Whether a comment lies between `token` and the one before it.
    pub(super) fn follows_comment(&self, token: u32) -> bool {
        let from = token.checked_sub(1).map_or(0, |it| self.tokens[it as usize].range().end);
        !self.text[from..self.start_of(token)].trim_start().is_empty()
    }

    #[inline]
    pub(super) fn has_comment_before(&self, token: u32) -> bool {
        self.comment_before(self.start_of(token)).is_some()
    }

    #[inline]
    fn comment_before(&self, offset: usize) -> Option<Range<usize>> {
        self.comments
            .get(self.next_comment)
            .map(|&it| Range::from(it))
            .filter(|it| it.start < offset)
    }

    /// Writes a gap that has no comment.
    #[inline]
    pub(super) fn line(&mut self, gap: Gap, indent: i8, is_blank: bool) {
        let is_forced = matches!(gap, Gap::Soft | Gap::Line) && self.document.is_forced();
        self.document.gap(if is_forced { Gap::Hard } else { gap }, indent, is_blank);
        self.is_touching &= matches!(gap, Gap::Tight | Gap::Soft);
    }

    pub(super) fn gap(&mut self, gap: Gap, indent: i8, place: Place) {
        self.pay_semicolon();
        let (end, last_indent) =
            (self.start_of(self.next), if place == Place::BeforeCloser { 0 } else { indent });
        if self.comment_before(end).is_some() {
            return self.commented_gap(gap, [indent, last_indent], place);
        } else if self.keeps_lines() {
            let breaks = self.breaks_before(end);
            return self.line(if breaks > 0 { Gap::Hard } else { gap }, last_indent, breaks > 1);
        }
        // Where the end of a line would end the statement, the line goes on.
        let would_end = place != Place::BeforeCloser
            && self.previous.is_some_and(|it| {
                self.style.enders.contains(self.kind(it)) && !self.tokens[it as usize].closed
            });
        let gap = match gap {
            Gap::Soft if would_end => Gap::Tight,
            Gap::Line if would_end => Gap::Space,
            _ => gap,
        };
        self.line(gap, last_indent, place == Place::BeforeItem && self.breaks_before(end) > 1);
    }

    fn commented_gap(&mut self, gap: Gap, [indent, last_indent]: [i8; 2], place: Place) {
        let end = self.start_of(self.next);
        let is_breakable = matches!(gap, Gap::Soft | Gap::Line | Gap::Hard);
        let keeps_blank = self.keeps_lines() || place == Place::BeforeItem;
        let mut is_first = true;
        while let Some(comment) = self.comment_before(end) {
            let (before, after) =
                (self.breaks_before(comment.start), self.breaks_after(comment.end));
            let follows_opener =
                is_first && self.previous.is_some_and(|it| self.mark(it).is_opener());
            if before > 0 {
                let is_blank = before > 1
                    && (keeps_blank
                        || !is_first
                        || place == Place::BeforeCloser && !follows_opener);
                let deeper =
                    i8::from(place != Place::Between && self.belongs_to_clause(comment.start, end));
                self.break_line(indent + deeper, is_blank, is_breakable);
            } else if after > 0 && !self.text[comment.clone()].contains('\n') {
                self.next_comment += 1;
                self.document.suffix(
                    self.text[comment].trim_end(),
                    self.style.rules.aligns_comments && !follows_opener,
                );
                is_first = false;
                continue;
            } else if is_first
                && place != Place::BeforeCloser
                && after == 0
                && !self.begins_line(self.next)
                && gap != Gap::Tight
            {
                self.line(gap, indent, false);
            } else if !follows_opener || matches!(gap, Gap::Line | Gap::Space | Gap::Hard) {
                self.line(Gap::Space, 0, false);
            }
            self.comment(comment);
            is_first = false;
        }
        match self.breaks_before(end) {
            0 if place == Place::BeforeCloser => self.line(gap, last_indent, false),
            0 if self.mark(self.next).is_separator() => {}
            0 => self.line(Gap::Space, 0, false),
            breaks => {
                let is_blank = breaks > 1 && (self.keeps_lines() || place != Place::BeforeCloser);
                self.break_line(last_indent, is_blank, is_breakable);
            }
        }
    }

    /// Begins a line. If a line could have begun here anyway, the group's other lines break too.
    fn break_line(&mut self, indent: i8, is_blank: bool, is_breakable: bool) {
        if is_breakable {
            self.document.force();
        }
        self.line(Gap::Hard, indent, is_blank);
    }

    /// Whether the comment at `offset` is the last of a `case`: it is indented deeper than the `next` token,
    /// which begins another or ends them all.
    fn belongs_to_clause(&self, offset: usize, next: usize) -> bool {
        let column = |offset: usize| {
            self.text[..offset].bytes().rev().take_while(|it| matches!(it, b' ' | b'\t')).count()
        };
        let is_closer =
            (self.next as usize) < self.tokens.len() && self.mark(self.next) == Mark::Closer;
        let head =
            || if is_closer { self.start_of(self.openers[self.next as usize] + 1) } else { next };
        self.clause_ends.contains(&self.next) && column(offset) > column(head())
    }

    /// Writes a comment. If each of its further lines begins with a star, they are indented anew. A
    /// directive stands at the margin.
    fn comment(&mut self, range: Range<usize>) {
        let text = self.text[range].trim_end();
        self.next_comment += 1;
        self.is_touching = false;
        let comments = &self.lexer.config().comments;
        if comments.iter().any(|it| it.is_directive && text.starts_with(&*it.open)) {
            self.document.margin();
            return self.document.text(text);
        }
        let mut lines = text.lines();
        let Some(first) =
            lines.next().filter(|_| lines.clone().all(|it| it.trim_start().starts_with('*')))
        else {
            return self.document.text(text);
        };
        self.document.text(first.trim_end());
        self.document.begin(Reach::Flat);
        for line in lines {
            self.document.gap(Gap::Hard, 0, false);
            self.document.text(" ");
            self.document.text(line.trim());
        }
        self.document.end();
    }

    /// Writes the comments before the next token, if no line ends among them.
    pub(super) fn comments_in_line(&mut self) {
        let end = self.start_of(self.next);
        while let Some(comment) =
            self.comment_before(end).filter(|it| self.breaks_before(it.start) == 0)
        {
            let rest = &self.text[comment.end..end];
            if rest.contains(['\n', '\r']) {
                return;
            }
            self.line(Gap::Space, 0, false);
            self.comment(comment);
        }
    }

    /// Writes what comes before the first token.
    pub(super) fn open_text(&mut self) {
        if self.text.starts_with('\u{feff}') {
            self.document.text(&self.text[..'\u{feff}'.len_utf8()]);
        }
        while let Some(comment) = self.comment_before(self.start_of(0)) {
            let breaks = self.breaks_after(comment.end);
            self.comment(comment);
            if !self.tokens.is_empty() || self.next_comment < self.comments.len() {
                self.line(if breaks > 0 { Gap::Hard } else { Gap::Space }, 0, breaks > 1);
            }
        }
    }

    /// Writes what comes after the last token.
    pub(super) fn close_text(&mut self) {
        self.pay_semicolon();
        if self.has_comment_before(self.next) {
            self.commented_gap(Gap::Hard, [0, 0], Place::BeforeCloser);
        }
        // A string that is never closed would take in the line break.
        let is_open = |last: &Written| {
            last.range().end == self.text.len()
                && matches!(self.style.marks.of(last.kind), Mark::Operand | Mark::Template)
                && self.job.slips.iter().any(|it| usize::from(it.end()) > last.range().start)
        };
        let is_open = self.tokens.last().is_some_and(is_open);
        if !is_open && (!self.tokens.is_empty() || !self.comments.is_empty()) {
            self.line(Gap::Hard, 0, false);
        }
    }
}
