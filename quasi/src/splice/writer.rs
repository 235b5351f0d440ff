//! Writes a draft: indentation, line ends and comments.

use std::ops::Range;

use smalti_print::Indent;

use super::{Comment, Draft, Mark, Piece};
use crate::code::{Note, Reading};
use crate::grammar::Dialect;
use crate::host::Habits;
use crate::lines::line_indent;
use crate::origin::Traced;
use crate::syntax::code_follows;

/// Where the comments go that ended a line after a capture. Not every place lets a line end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trailing {
    AfterCapture,
    AfterOperator,
    BeforeCapture,
}

pub(crate) struct Writer<'a> {
    dialect: &'a Dialect,
    draft: Draft,
    habits: &'a Habits,
    newline: &'a str,
    /// One level of the indentation of the template that is being written.
    pub(crate) template_indent: Option<Indent>,
    /// The indentation of the line that the draft begins on.
    base: &'a str,
    /// Where the last line begins that is not the continuation of some spliced code.
    own_line: Option<usize>,
    /// Comments that end a line. They wait, so that a separator can go before them.
    waiting: Vec<Note>,
    /// Whether the text ends in a comment that the next token must not join.
    must_break: bool,
    /// Whether the spaces that come next are dropped.
    skips_spaces: bool,
    pub(crate) trailing: Trailing,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(dialect: &'a Dialect, habits: &'a Habits, base: &'a str) -> Writer<'a> {
        Writer {
            dialect,
            draft: Draft::default(),
            habits,
            newline: habits.newline,
            template_indent: None,
            base,
            own_line: None,
            waiting: Vec::new(),
            must_break: false,
            skips_spaces: false,
            trailing: Trailing::AfterCapture,
        }
    }

    pub(super) fn text(&self) -> &str {
        self.draft.text.text()
    }

    pub(super) fn base(&self) -> &str {
        self.base
    }

    /// The indentation of the line being written.
    pub(super) fn indent(&self) -> String {
        self.indent_at(self.text().len())
    }

    /// The indentation of the line that has `offset`.
    pub(super) fn indent_at(&self, offset: usize) -> String {
        match line_indent(self.text(), offset) {
            (indent, true) => indent.into(),
            _ => self.base.into(),
        }
    }

    /// The indentation of the line being written, or of the one that it continues.
    pub(super) fn own_indent(&self) -> String {
        let Some(start) = self.own_line else { return self.base.into() };
        self.text()[start..].chars().take_while(|letter| matches!(letter, ' ' | '\t')).collect()
    }

    pub(super) fn is_at_line_start(&self) -> bool {
        self.text().trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
    }

    pub(super) fn line_break(&mut self, count: usize, indent: &str) {
        self.release();
        self.must_break = false;
        self.draft.text.add(&self.newline.repeat(count));
        self.own_line = Some(self.draft.text.len());
        self.draft.text.add(indent);
    }

    pub(super) fn has_waiting_comment(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Goes on in a new line, which is `unit` deeper than `outer`. A comment may have begun it.
    pub(super) fn indent_line(&mut self, outer: &str, unit: &str) {
        let start = self.text().trim_end_matches([' ', '\t']).len();
        if !self.is_at_line_start() {
            self.trim_spaces();
            self.line_break(1, outer);
        } else if self.draft.marks.last().is_none_or(|mark| mark.offset <= start) {
            self.draft.text.truncate(start);
            if let Some(last) = self.draft.comments.last_mut() {
                last.spaced.end = last.spaced.end.min(start);
            }
            self.draft.text.add(outer);
        }
        self.draft.text.add(unit);
    }

    /// Writes the waiting comments.
    fn release(&mut self) {
        for note in std::mem::take(&mut self.waiting) {
            let is_spaced = !note.starts_line && !self.must_break;
            match is_spaced {
                true => self.draft.text.add(" "),
                false => self.line_break(1, &self.indent()),
            }
            self.comment(&note, [is_spaced, false]);
            self.must_break = note.ends_line;
        }
    }

    /// Makes room for code.
    fn settle(&mut self) {
        self.release();
        if self.must_break {
            self.end_comment(&self.indent());
        }
    }

    /// Writes the line break that the comment just written needs.
    fn end_comment(&mut self, indent: &str) {
        let end = self.text().len();
        self.line_break(1, indent);
        if let Some(last) = self.draft.comments.last_mut().filter(|last| last.spaced.end == end) {
            last.spaced.end = self.draft.text.len();
        }
    }

    pub(super) fn space(&mut self) {
        self.release();
        match self.must_break {
            true => self.settle(),
            false => self.draft.text.add(" "),
        }
    }

    /// Takes back the spaces at the end of the text.
    fn trim_spaces(&mut self) {
        let marked = self.draft.marks.last().map_or(0, |mark| mark.offset);
        let marked = marked.max(self.draft.comments.last().map_or(0, |last| last.spaced.end));
        self.draft.text.truncate(self.text().trim_end_matches(' ').len().max(marked));
    }

    pub(super) fn skip_spaces(&mut self) {
        self.skips_spaces = true;
    }

    /// Writes the separator `usual`, which becomes `other` if the language refuses it there.
    pub(super) fn either(&mut self, usual: &str, other: &str) {
        self.draft.pieces.push(Piece {
            is_unchecked: true,
            respelling: Some(other.into()),
            ..Piece::default()
        });
        let piece = self.mark(self.draft.pieces.len() - 1, true);
        self.draft.text.add(usual);
        self.mark(piece, false);
    }

    pub(super) fn open(&mut self, piece: Piece) -> usize {
        self.settle();
        let may_follow_break = piece.may_follow_break || self.is_at_line_start();
        self.draft.pieces.push(Piece { may_follow_break, ..piece });
        self.mark(self.draft.pieces.len() - 1, true)
    }

    pub(super) fn close(&mut self, piece: usize) {
        if self.must_break {
            self.settle();
        }
        self.mark(piece, false);
    }

    fn mark(&mut self, piece: usize, opens: bool) -> usize {
        self.draft.marks.push(Mark { offset: self.draft.text.len(), piece, opens });
        piece
    }

    pub(super) fn add(&mut self, text: &str) {
        self.settle();
        self.draft.text.add(text);
    }

    /// Writes a comma or semicolon, ahead of any waiting comments.
    pub(super) fn separator(&mut self, text: &Traced, range: Range<usize>) {
        if self.must_break {
            self.settle();
        }
        self.draft.text.copy(text, range);
    }

    pub(super) fn token(&mut self, text: &Traced, range: Range<usize>) {
        self.settle();
        self.draft.text.copy(text, range);
    }

    /// Writes a template's string, with the delimiter that the text's strings have.
    pub(super) fn string(&mut self, text: &Traced, range: Range<usize>) {
        let (own, lexer) = (&text.text()[range.clone()], self.dialect.lexer());
        match self
            .habits
            .quote
            .as_deref()
            .map(|quote| smalti_print::requoted(lexer, own, quote, false))
        {
            Some(pieces) if pieces.len() > 1 => self.add(&pieces.concat()),
            _ => self.token(text, range),
        }
    }

    /// Writes a template's `gap` and the `operator` after it ahead of any waiting comments, if that is asked for.
    pub(super) fn operator(
        &mut self,
        text: &Traced,
        gap: Range<usize>,
        operator: Range<usize>,
    ) -> bool {
        let passes = self.trailing == Trailing::AfterOperator
            && self.has_waiting_comment()
            && text.text()[gap.clone()].trim_start_matches(' ').is_empty();
        if passes {
            self.draft.text.copy(text, gap.start..operator.end);
        }
        passes
    }

    /// One level of the text's indentation, if it has any.
    pub(super) fn unit(&self) -> Option<String> {
        self.habits.indent.map(Indent::text)
    }

    /// Writes a template's whitespace and comments, moved from the indentation `old` to `new`.
    pub(super) fn gap(&mut self, text: &Traced, mut range: Range<usize>, (old, new): (&str, &str)) {
        let gap = &text.text()[range.clone()];
        if std::mem::take(&mut self.skips_spaces) && gap.trim_start_matches(' ').is_empty()
            || gap.is_empty()
        {
            return;
        }
        self.release();
        let rest = gap.trim_start_matches([' ', '\t']);
        if self.must_break {
            range.start = range.end - rest.len();
            self.must_break = !rest.starts_with(['\n', '\r']);
            self.settle();
        }
        let start = self.text().len();
        self.moved(text, range, (old, new), &[]);
        self.indent_as_text(start, new);
        self.must_break = !gap.trim().is_empty() && code_follows(self.dialect, gap).is_none();
    }

    /// If a line has just begun, since the offset `start`, gives it the text's own levels beyond `base`.
    fn indent_as_text(&mut self, start: usize, base: &str) {
        let line = self.own_line.filter(|&line| line > start).map(|line| line + base.len());
        let Some(((line, own), unit)) = line.zip(self.template_indent).zip(self.unit()) else {
            return;
        };
        let extra = self.text().get(line..).unwrap_or_default();
        let levels = extra.len() / own.text().len();
        if extra == own.text().repeat(levels) {
            self.draft.text.truncate(line.min(self.text().len()));
            self.draft.text.add(&unit.repeat(levels));
        }
    }

    /// Writes a template's plain text, in which indentation means nothing.
    pub(super) fn plain_text(&mut self, text: &Traced, range: Range<usize>, indents: (&str, &str)) {
        self.settle();
        self.moved(text, range, indents, &[]);
    }

    /// Writes code whose first line had the indentation `old`. Its further lines go `deeper` than they were.
    pub(super) fn code(&mut self, text: &Traced, old: &str, deeper: &str, is_text: bool) {
        self.settle();
        let (new, code) = (self.indent() + deeper, text.text());
        let is_same = old == new && self.newline == "\n" && !code.contains('\r');
        if is_same || !code.contains(['\n', '\r']) {
            return self.draft.text.copy(text, 0..text.len());
        }
        let tokens = self.dialect.lexer().tokenize(code).into_iter();
        let tokens = tokens.filter(|token| !is_text && !self.dialect.is_text(token.kind));
        let fixed: Vec<Range<usize>> = tokens.map(|token| token.range().into()).collect();
        let own_line = self.own_line;
        self.moved(text, 0..text.len(), (old, &new), &fixed);
        self.own_line = own_line;
    }

    /// Writes `note`, which is set off by a space `before` or `after` it.
    fn comment(&mut self, note: &Note, [before, after]: [bool; 2]) {
        let (new, start) = (self.indent(), self.text().len());
        self.moved(&note.text, 0..note.text.len(), (&note.indent, &new), &[]);
        let bytes = start..self.text().len();
        let spaced = start - usize::from(before)..bytes.end + usize::from(after);
        self.draft.comments.push(Comment { bytes, spaced });
    }

    /// Copies `range`, with the line end and indentation changed at each line break outside `fixed`.
    fn moved(
        &mut self,
        text: &Traced,
        range: Range<usize>,
        (old, new): (&str, &str),
        fixed: &[Range<usize>],
    ) {
        let (all, mut copied) = (&text.text()[..range.end], range.start);
        let breaks = memchr::memchr2_iter(b'\n', b'\r', &all.as_bytes()[range.start..]);
        for at in breaks.map(|offset| range.start + offset) {
            let token = fixed.get(fixed.partition_point(|token| token.end <= at));
            if at < copied || token.is_some_and(|token| token.start <= at) {
                continue;
            }
            self.draft.text.copy(text, copied..at);
            self.draft.text.add(self.newline);
            self.own_line = Some(self.draft.text.len());
            copied = at + if all[at..].starts_with("\r\n") { 2 } else { 1 };
            let line = &all[copied..];
            if line.starts_with(old) && !line.starts_with(['\n', '\r']) {
                self.draft.text.add(new);
                copied += old.len();
            }
        }
        self.draft.text.copy(text, copied..range.end);
    }

    pub(crate) fn leading(&mut self, notes: &[Note]) {
        for note in notes {
            self.settle();
            self.comment(note, [false, !note.ends_line]);
            match note.ends_line {
                true => self.end_comment(&self.indent_of_comment(note)),
                false => self.draft.text.add(" "),
            }
        }
    }

    /// The indentation of the line that `note`, which was just written, began on.
    fn indent_of_comment(&self, note: &Note) -> String {
        let lines = note.text.text().lines().count();
        let text = self.text();
        let start = text
            .rmatch_indices(self.newline)
            .take(lines - 1)
            .last()
            .map_or(text.len(), |(at, _)| at);
        self.indent_at(start)
    }

    pub(super) fn trailing(&mut self, notes: &[Note]) {
        self.waiting.extend_from_slice(notes);
        if !self.waiting.iter().any(|note| note.ends_line) {
            self.release();
        }
    }

    /// Begins the piece that is the whole draft. It is one term if `reading` has a sort.
    pub(crate) fn begin(&mut self, reading: Reading, is_in_markup: bool) {
        self.open(Piece {
            reading,
            may_be_many: reading.sort.is_none(),
            is_in_markup,
            ..Piece::default()
        });
    }

    /// Whether the draft replaces a child or attribute of a tag.
    pub(super) fn is_in_markup(&self) -> bool {
        self.draft.pieces.first().is_some_and(|whole| whole.is_in_markup)
    }

    /// Demands that the whole draft be one node, whatever its sort.
    pub(crate) fn keep_whole(&mut self) {
        self.draft.pieces[0].may_be_many = false;
    }

    pub(crate) fn finish(mut self) -> Draft {
        self.settle();
        self.close(0);
        // Plain text at either end runs into the text around it.
        let Draft { text, pieces, marks, .. } = &mut self.draft;
        pieces[0].is_unchecked = marks.iter().any(|mark| {
            pieces[mark.piece].reading.is_text && [0, text.len()].contains(&mark.offset)
        });
        self.draft
    }
}
