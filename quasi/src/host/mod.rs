//! A text that is matched and spliced into.

mod names;
mod site;
mod surroundings;

use std::ops::Range;
use std::sync::OnceLock;

use smalti_language::Parse;
use smalti_lexer::{Flags, TextRange, TokenKind, is_line_break};
use smalti_opp::SortId;
use smalti_print::Indent;

pub(crate) use names::Shorthand;
pub(crate) use site::Site;
pub(crate) use surroundings::surroundings;

use crate::code::Note;
use crate::grammar::Dialect;
use crate::lines::line_indent;
use crate::origin::{Maker, Source, Traced, text_range};
use crate::parsed::Parsed;

/// A text with its origins and its tree.
#[derive(Debug)]
pub(crate) struct Host {
    pub(crate) tree: Parsed,
    pub(crate) text: Traced,
    /// In order. They are found only for a pattern that may match a lone name.
    variables: Vec<names::Variable>,
    habits: OnceLock<Habits>,
    /// For each span, the first and last item of its list.
    lists: OnceLock<Vec<(u32, u32)>>,
}

/// How the author of a text writes, so that new code can be written alike.
#[derive(Debug)]
pub(crate) struct Habits {
    pub(crate) newline: &'static str,
    pub(crate) indent: Option<Indent>,
    pub(crate) quote: Option<Box<str>>,
}

impl Habits {
    /// Those of code that has no text around it.
    pub(crate) const NONE: &Habits = &Habits { newline: "\n", indent: None, quote: None };
}

/// New text for some bytes of a host.
#[derive(Debug, Clone, Default)]
pub(crate) struct Replacement {
    pub(crate) bytes: Range<usize>,
    pub(crate) text: Traced,
    /// The part of `text` without the spaces and semicolons that its place called for.
    pub(crate) bracketed: Range<usize>,
    /// The part without the brackets too.
    pub(crate) bare: Range<usize>,
    pub(crate) sort: Option<SortId>,
}

impl Replacement {
    pub(crate) fn plain(bytes: Range<usize>, text: Traced) -> Replacement {
        Replacement { bytes, bracketed: 0..text.len(), bare: 0..text.len(), text, sort: None }
    }
}

impl Host {
    pub(crate) const SOURCE: &str = "<source>";

    pub(crate) fn new(tree: Parsed, text: Traced) -> Host {
        Host { tree, text, variables: Vec::new(), habits: OnceLock::new(), lists: OnceLock::new() }
    }

    pub(crate) fn of(parse: &Parse) -> Host {
        let text = Traced::of(&Source::new(Host::SOURCE, parse.text()), Maker::Author);
        Host::new(Parsed::new(&Dialect::of(parse.language()), parse), text)
    }

    pub(crate) fn token_text(&self, at: usize) -> &str {
        &self.text.text()[self.tree.tokens[at].range()]
    }

    pub(crate) fn indent(&self, offset: usize) -> &str {
        line_indent(self.text.text(), offset).0
    }

    /// The comments before the token `at`.
    pub(crate) fn notes(&self, at: usize) -> Vec<Note> {
        let (tree, text) = (&self.tree, self.text.text());
        let trivia = tree.dialect.lexer().trivia(text, text_range(tree.gap(at, text.len())));
        let note = |(_, range): (_, TextRange)| {
            let range = Range::<usize>::from(range);
            let before = text[..range.start].trim_end_matches([' ', '\t']);
            let after = text[range.end..].trim_start_matches([' ', '\t']);
            Note {
                indent: self.indent(range.start).into(),
                starts_line: before.ends_with(is_line_break),
                ends_line: after.starts_with(is_line_break),
                text: self.text.slice(range),
            }
        };
        trivia.filter(|(kind, _)| *kind == TokenKind::COMMENT).map(note).collect()
    }

    /// The line end that most lines have.
    pub(crate) fn newline(&self) -> &'static str {
        self.habits().newline
    }

    pub(crate) fn habits(&self) -> &Habits {
        self.habits.get_or_init(|| {
            let (text, tokens) = (self.text.text(), self.tree.tokens.iter());
            let strings = tokens.filter(|it| it.kind == TokenKind::STRING && !it.is(Flags::HOOKED));
            let quote = smalti_print::quote_of(
                self.tree.dialect.lexer(),
                strings.map(|it| &text[it.range()]),
            );
            Habits {
                newline: smalti_print::line_end_of(text),
                indent: smalti_print::indentation_of(text),
                quote: quote.map(Box::from),
            }
        })
    }

    /// The first and last item of the list that `span` is in.
    pub(crate) fn list_around(&self, span: usize) -> (usize, usize) {
        let tree = &self.tree;
        let lists = self.lists.get_or_init(|| {
            let mut lists: Vec<_> = (0..tree.spans.len() as u32).map(|at| (at, at)).collect();
            for at in 0..lists.len() {
                lists[at].0 = tree.previous_item(at).map_or(at as u32, |item| lists[item].0);
            }
            for at in (0..lists.len()).rev() {
                lists[at].1 = tree.next_item(at).map_or(at as u32, |item| lists[item].1);
            }
            lists
        });
        (lists[span].0 as usize, lists[span].1 as usize)
    }

    /// How much of `new` is written in its place. A comment at its end needs no line break of its
    /// own where one follows.
    pub(crate) fn written_length(&self, new: &Replacement) -> usize {
        let line = new.text.text().trim_end_matches([' ', '\t']).strip_suffix(self.newline());
        let is_ended = self.text.text()[new.bytes.end..].starts_with(['\n', '\r']);
        line.filter(|_| is_ended).map_or(new.text.len(), str::len)
    }

    /// The text of `bytes`, with those of the sorted `replacements` made that lie in it. If it is a
    /// capture, it is about to move, and what was added for the old place at its ends is left out.
    pub(crate) fn replaced(
        &self,
        bytes: Range<usize>,
        replacements: &[Replacement],
        is_capture: bool,
    ) -> Traced {
        let first = replacements.partition_point(|known| known.bytes.start < bytes.start);
        let (mut text, mut copied) = (Traced::default(), bytes.start);
        for new in replacements[first..].iter().take_while(|known| known.bytes.end <= bytes.end) {
            let at_start = is_capture && new.bytes.start == bytes.start;
            let at_end = is_capture && new.bytes.end == bytes.end;
            let inner = if at_start && at_end { &new.bare } else { &new.bracketed };
            let start = if at_start { inner.start } else { 0 };
            let end = if at_end { inner.end } else { self.written_length(new) };
            text.copy(&self.text, copied..new.bytes.start);
            text.copy(&new.text, start..end);
            copied = new.bytes.end;
        }
        text.copy(&self.text, copied..bytes.end);
        text
    }
}
