//! Formats a text, and proves that it is still the same program.

use std::sync::Arc;

use smalti_ast::{Diagnostic, Edit, Node};
use smalti_print::{FormatOptions, Job, Marks, Printed, Style, first_difference, print};
use text_size::{TextRange, TextSize};

use crate::{Language, Parse, Roles};

/// How often a text is laid out at most. A list that the width has broken stays broken, which can change
/// what is best around it, so the result is laid out again until it settles. Real files need two rounds.
const MAX_ROUNDS: usize = 6;
/// How many statements are kept as they are for the sake of their gaps. Each costs three passes over the text.
const MAX_KEPT: usize = 64;

/// What is wanted of a round.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Text,
    Edits,
    /// A text with the same tokens.
    Gaps,
}

impl Language {
    /// All that the printer knows of it.
    #[doc(hidden)]
    pub fn style(&self) -> Arc<Style> {
        self.derived(|language| {
            let (roles, parser, schema) =
                (Roles::of(language), language.parser(), language.schema());
            let marks = Marks::new(parser, schema, &|part| roles.kinds(part));
            Style::new(
                parser,
                schema,
                marks,
                language.layout.clone(),
                [roles.statement, roles.expression],
            )
        })
    }
}

type Refusal = Box<Diagnostic>;

impl Parse {
    /// The text, laid out anew. A statement that holds a slip is left as it is.
    ///
    /// The result is parsed, and its tree and comments are compared with these. It is an error, at the
    /// first place where they differ, if they are not the same.
    pub fn format(&self, options: &FormatOptions) -> Result<String, Refusal> {
        let style = self.language.style();
        let mut last: Option<Parse> = None;
        for _ in 0..MAX_ROUNDS {
            match last.as_ref().unwrap_or(self).round(&style, options, Purpose::Text) {
                Ok((printed, None)) => return Ok(printed.text),
                Ok((_, next)) => last = next,
                Err(refusal) if last.is_none() => return Err(refusal),
                Err(_) => break,
            }
        }
        Ok(last.as_ref().unwrap_or(self).text().into())
    }

    /// The edits that format the statements which `range` touches, in order. All other text stays.
    pub fn format_range(
        &self,
        range: TextRange,
        options: &FormatOptions,
    ) -> Result<Vec<Edit>, Refusal> {
        let (style, text) = (self.language.style(), self.text());
        let around = |offset| {
            self.statements_at(offset).next().map_or(TextRange::empty(offset), |it| it.range())
        };
        let inside = text.get(std::ops::Range::from(range)).unwrap_or_default();
        let start = range.start() + TextSize::of(inside) - TextSize::of(inside.trim_start());
        let last = (start + TextSize::of(inside.trim()))
            .checked_sub(1.into())
            .unwrap_or_default()
            .max(start);
        let is_all = inside.len() == text.len();
        let wide = around(start).cover(around(last));
        let mut edits = self.round(&style, options, Purpose::Edits)?.0.edits(text);
        // The gap before the first statement has its indentation, and that after the last may have its semicolon.
        let is_closing = |edit: &Edit| {
            edit.range.start() == wide.end() && !edit.text.starts_with(char::is_whitespace)
        };
        edits.retain(|edit| {
            is_all
                || edit.range.end() >= wide.start() && edit.range.start() < wide.end()
                || is_closing(edit)
        });
        let new = Edit::apply(&edits, text).unwrap_or_default();
        self.compare(&style, new).map(|_| edits)
    }

    /// The edits that give the sorted `ranges` the line breaks that formatting would. There are none for a
    /// range whose line formatting would indent in another way, or break outside it.
    #[doc(hidden)]
    pub fn line_breaks_in(&self, ranges: &[TextRange], options: &FormatOptions) -> Vec<Edit> {
        let (style, text) = (self.language.style(), self.text());
        let all = self
            .round(&style, options, Purpose::Edits)
            .map(|it| it.0.edits(text))
            .unwrap_or_default();
        let breaks: Vec<Edit> = all
            .into_iter()
            .filter(|it| it.text.contains('\n') || text[it.range].contains('\n'))
            .collect();
        let indent = |gap: &str| gap.rsplit_once('\n').map(|it| it.1.len());
        let mut edits = Vec::new();
        for &range in ranges {
            let line = text[..range.start().into()].rfind('\n').unwrap_or(0);
            let near = &breaks[breaks.partition_point(|it| usize::from(it.range.end()) <= line)..];
            let (before, rest) =
                near.split_at(near.partition_point(|it| it.range.end() <= range.start()));
            if before.iter().all(|it| indent(&it.text) == indent(&text[it.range])) {
                edits.extend(rest.iter().take_while(|it| it.range.end() < range.end()).cloned());
            }
        }
        let is_same = Edit::apply(&edits, text)
            .is_ok_and(|new| edits.is_empty() || self.compare(&style, new).is_ok());
        if is_same { edits } else { Vec::new() }
    }

    /// The text with the gaps that formatting would give it, and with every token as it is.
    #[doc(hidden)]
    pub fn with_new_gaps(&self) -> Option<String> {
        let (style, options) = (self.language.style(), FormatOptions::default());
        Some(self.round(&style, &options, Purpose::Gaps).ok()?.0.text)
    }

    /// Lays the text out once. Gives its parse too, unless it has not changed.
    fn round(
        &self,
        style: &Style,
        options: &FormatOptions,
        purpose: Purpose,
    ) -> Result<(Printed, Option<Parse>), Refusal> {
        if let Some(offset) = self.cover().unread().map(|(_, offset)| offset) {
            return Err(Diagnostic::error(
                "not-formatted",
                TextRange::empty(offset),
                "the text passes a limit of the parser",
            )
            .into());
        }
        let (mut slips, has_edits) = (self.slips(), purpose == Purpose::Edits);
        let mut tries = MAX_KEPT;
        loop {
            let attempt = |may_respell, obeys_spacings| {
                let job =
                    Job { style, options, slips: &slips, may_respell, obeys_spacings, has_edits };
                let printed = print(&self.ast, job);
                let parse = (printed.text != self.text())
                    .then(|| self.compare(style, printed.text.clone()))
                    .transpose()?;
                Ok::<_, Refusal>((printed, parse))
            };
            // Where a separator or a parenthesis has a meaning that layout does not know, all tokens stay.
            let respelled = (purpose != Purpose::Gaps).then(|| attempt(true, true).ok()).flatten();
            let refusal = match respelled.map_or_else(|| attempt(false, true), Ok) {
                Ok(done) => return Ok(done),
                Err(refusal) => refusal,
            };
            // A rule may ask whether two tokens touch or share a line, and then the statement stays as it
            // is. But if a gap that the definition states is to blame, its author should hear of it.
            let is_derived = attempt(false, false).is_err_and(|it| it.range == refusal.range);
            let is_new = |node: &Node<'_>| !slips.iter().any(|it| it.contains_range(node.range()));
            // A condition may look beyond its own statement.
            let offset = refusal.range.start();
            let later = self.ast.root().children().filter(|it| it.range().start() > offset);
            match self.statements_at(offset).chain(later).find(is_new) {
                Some(statement) if is_derived && tries > 0 => slips.push(statement.range()),
                _ => return Err(refusal),
            }
            tries -= 1;
        }
    }

    /// The statements around `offset`, from the innermost. Each child of the root counts as one.
    fn statements_at(&self, offset: TextSize) -> impl Iterator<Item = Node<'_>> {
        let (node, statement) = (self.ast.node_at(offset), Roles::of(&self.language).statement);
        [node].into_iter().chain(node.ancestors()).filter(move |node| {
            statement.is_some() && node.sort_id() == statement
                || node.parent().is_some_and(|it| it.parent().is_none())
        })
    }

    /// The parse of `text`, if that is the same program.
    fn compare(&self, style: &Style, text: String) -> Result<Parse, Refusal> {
        let new = self.reparse(text);
        let slips = |parse: &Parse| parse.cover().repairs().len() + parse.cover().flawed().count();
        let gained = (slips(&new) != slips(self))
            .then(|| self.slips().first().map_or(0.into(), |it| it.start()));
        match first_difference(style, &self.ast, &new.ast).or(gained) {
            None => Ok(new),
            Some(offset) => {
                let error = Diagnostic::error(
                    "not-formatted",
                    TextRange::empty(offset),
                    "formatting would change the program here",
                );
                let help = match slips(self) {
                    0 => "a comment `smalti-ignore` before the statement keeps it as it is",
                    _ => "mend the syntax errors first",
                };
                Err(error.with_help(help).into())
            }
        }
    }

    /// The trees of `text`, without the checks.
    fn reparse(&self, text: String) -> Parse {
        let cover = self.language.parser().parse(&text);
        self.language.lower(text, cover)
    }

    /// For each slip, a range that has all the tokens that it is about.
    fn slips(&self) -> Vec<TextRange> {
        let (cover, text) = (self.cover(), self.text());
        if cover.repairs().is_empty() && cover.flawed().next().is_none() {
            return Vec::new();
        }
        // What is missing belongs to the token before it.
        let with_token = |range: TextRange| {
            let before = text[..range.start().into()].trim_end();
            let last = before.char_indices().next_back().filter(|_| range.is_empty());
            last.map_or(range, |(at, _)| {
                TextRange::new(TextSize::new(at as u32), TextSize::of(before))
            })
        };
        let errors = self.diagnostics.iter().filter(|found| found.is_error());
        errors
            .map(|it| {
                it.labels
                    .iter()
                    .map(|label| label.range)
                    .fold(with_token(it.range), TextRange::cover)
            })
            .collect()
    }
}
