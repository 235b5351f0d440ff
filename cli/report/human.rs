//! Diagnostics for people.

use std::borrow::Cow;
use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::{Ansi, NoColor};
use codespan_reporting::term::{self, Config, DisplayStyle};
use smalti::{Diagnostic, Edit, LineIndex, Problem, Severity, TextSize};

use super::MAX_SHOWN;
use crate::output::{Output, Stream};

/// A line longer than this is not quoted.
const MAX_QUOTED: usize = 400;
/// How many lines are quoted at each end of a stretch.
const NEAR: usize = 5;

impl Output {
    /// Shows the first `limit` of `diagnostics`, and counts any error in the status.
    pub fn diagnostics(
        &mut self,
        stream: Stream,
        (path, text): (&str, &str),
        diagnostics: &[Diagnostic],
        limit: usize,
    ) {
        self.judge(diagnostics);
        if diagnostics.is_empty() {
            return;
        }
        let (file, colour) = (Lines::new(path, text), stream.has_colour());
        for diagnostic in diagnostics.iter().take(limit) {
            let mut shown = convert(diagnostic, text);
            // The lines between two marked ones may be quoted too.
            let first = shown.labels.first().map_or(0..0, |label| label.range.clone());
            let is_short = |label: &Label<()>| {
                file.are_short(first.start.min(label.range.start)..first.end.max(label.range.end))
            };
            let mut config = Config::default();
            if !shown.labels.first().is_some_and(is_short) {
                config.display_style = DisplayStyle::Short;
            } else {
                shown.labels.retain(is_short);
            }
            let buffer = self.stream(stream);
            _ = match colour {
                true => term::emit_to_write_style(&mut Ansi::new(buffer), &config, &file, &shown),
                false => {
                    term::emit_to_write_style(&mut NoColor::new(buffer), &config, &file, &shown)
                }
            };
        }
        if let Some(more @ 1..) = diagnostics.len().checked_sub(limit) {
            self.stream(stream).extend(format!("{path}: {more} more not shown\n").bytes());
        }
    }

    /// Shows the problems of a definition.
    pub fn problems(&mut self, stream: Stream, problems: &[Problem]) {
        for problem in problems.iter().take(MAX_SHOWN) {
            match &*problem.text {
                "" if problem.diagnostic.code == "unreadable" => {
                    self.note(format_args!("error: {}", problem.diagnostic.message))
                }
                text => self.diagnostics(
                    stream,
                    (&problem.file, text),
                    std::slice::from_ref(&problem.diagnostic),
                    1,
                ),
            }
        }
    }
}

fn convert(diagnostic: &Diagnostic, text: &str) -> codespan::Diagnostic<()> {
    let severity = match diagnostic.severity {
        Severity::Warning => codespan::Severity::Warning,
        _ => codespan::Severity::Error,
    };
    let primary = Label::primary((), diagnostic.range).with_message(match &diagnostic.fix[..] {
        [edit] => describe(edit, text),
        _ => String::new(),
    });
    let others = diagnostic
        .labels
        .iter()
        .map(|label| Label::secondary((), label.range).with_message(&label.message));
    codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code.as_str())
        .with_message(&diagnostic.message)
        .with_labels([primary].into_iter().chain(others).collect())
        .with_notes(diagnostic.help.iter().map(|help| format!("help: {help}")).collect())
}

fn describe(edit: &Edit, text: &str) -> String {
    match (text.get(Range::from(edit.range)).unwrap_or_default(), edit.text.trim()) {
        (_, "") => "remove this".into(),
        (_, new) if new.contains('_') => String::new(),
        ("", new) => format!("insert `{new}`"),
        (_, new) => format!("write `{new}`"),
    }
}

/// A text as codespan wants it. Its own index would not take a lone CR as a line end.
struct Lines<'a> {
    path: &'a str,
    /// With each control character blanked, but for tabs and line ends, so that none reaches a terminal.
    text: Cow<'a, str>,
    index: LineIndex<'a>,
}

impl<'a> Lines<'a> {
    fn new(path: &'a str, text: &'a str) -> Lines<'a> {
        let index = LineIndex::new(text);
        // Each blank has the length of what it replaces, so that offsets hold.
        let blank = |character: char| match character {
            '\t' | '\r' | '\n' => character,
            '\0'..='\x1f' | '\x7f' => ' ',
            '\u{80}'..='\u{9f}' => '\u{a0}',
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
            _ => character,
        };
        let text: Cow<'a, str> = match text.contains(|character| blank(character) != character) {
            true => text.chars().map(blank).collect(),
            false => text.into(),
        };
        Lines { path, text, index }
    }

    fn are_short(&self, range: std::ops::Range<usize>) -> bool {
        let [first, last] = [range.start, range.end].map(|it| self.line_index((), it).unwrap_or(0));
        // Of a long stretch, only the lines near its ends are quoted.
        let quoted = (first..=last).take(NEAR).chain((first..=last).rev().take(NEAR));
        quoted
            .map(|line| self.line_range((), line))
            .all(|it| it.is_ok_and(|it| it.len() <= MAX_QUOTED))
    }
}

impl<'a> Files<'a> for Lines<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(self.path)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, Error> {
        Ok(self.index.line_at(TextSize::new(offset as u32)) - 1)
    }

    fn column_number(&'a self, (): (), _: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.index.line_and_column(TextSize::new(offset as u32)).1)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, Error> {
        self.index.line_range(line + 1).ok_or(Error::LineTooLarge { given: line, max: line })
    }
}
