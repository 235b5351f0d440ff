//! The result of expanding a text, and the way back from it to the source.

use std::ops::Range;
use std::sync::Arc;

use smalti_ast::Diagnostic;
use smalti_language::Language;
use smalti_lexer::TextRange;

use crate::host::{Host, Replacement};
use crate::origin::{Maker, Source, Traced, text_range};
use crate::{Origin, Place};

/// A use of a macro that is written in the source.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MacroUse {
    pub(super) name: Arc<str>,
    pub(super) range: TextRange,
    pub(super) output: TextRange,
}

impl MacroUse {
    /// The first word of the macro's pattern.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it is in the source.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// Where its full expansion is in [`Expansion::text`].
    pub fn output_range(&self) -> TextRange {
        self.output
    }
}

/// A text with its macros expanded. Every text has one.
#[derive(Debug, Clone)]
pub struct Expansion {
    pub(super) source: Arc<Source>,
    pub(super) text: Traced,
    pub(super) uses: Vec<MacroUse>,
    diagnostics: Vec<Diagnostic>,
    is_complete: bool,
}

impl Expansion {
    pub(super) fn new(text: &str) -> Expansion {
        let source = Source::new(Host::SOURCE, text);
        let text = Traced::of(&source, Maker::Author);
        Expansion { source, text, uses: Vec::new(), diagnostics: Vec::new(), is_complete: false }
    }

    /// The expanded text, as far as expansion got.
    pub fn text(&self) -> &str {
        self.text.text()
    }

    /// False if a bad definition, a failed use or a limit stopped it.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// What stopped it, or else the problems of the expanded text. Their ranges are in the source.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The uses that the source has, in order of place, outer before inner.
    pub fn uses(&self) -> &[MacroUse] {
        &self.uses
    }

    /// Where `range` of the expanded text was written.
    pub fn origin(&self, range: TextRange) -> Option<Origin> {
        self.text.origin(range.into())
    }

    /// Moves a diagnostic on the expanded text to the source. One on code that a template wrote goes to
    /// the use, and points to the template as well. Its fix is dropped.
    pub fn located(&self, diagnostic: &Diagnostic) -> Diagnostic {
        let mut moved = diagnostic.clone();
        moved.labels.iter_mut().for_each(|label| label.range = self.in_source(label.range));
        moved.range = self.in_source(diagnostic.range);
        if *self.source.text != *self.text() {
            moved.fix.clear();
        }
        let origin = self.origin(diagnostic.range);
        if let Some((origin, used)) =
            origin.as_ref().and_then(|origin| Some((origin, origin.innermost()?)))
        {
            return self.pointing(
                moved,
                &origin.place,
                &format!("the macro `{}` writes this", used.name),
            );
        }
        match self.uses.iter().rfind(|used| used.output.contains_range(diagnostic.range)) {
            Some(used) => {
                moved.with_label(used.range, format!("in this use of the macro `{}`", used.name))
            }
            None => moved,
        }
    }

    fn in_source(&self, range: TextRange) -> TextRange {
        let Some(origin) = self.origin(range) else { return TextRange::default() };
        origin.uses().last().map_or(&origin.place, |(_, place)| place).range
    }

    /// Adds `place` as a label if it is in the source, and otherwise as advice.
    pub(super) fn pointing(
        &self,
        mut diagnostic: Diagnostic,
        place: &Place,
        message: &str,
    ) -> Diagnostic {
        if Arc::ptr_eq(&place.source, &self.source) {
            return diagnostic.with_label(place.range, format!("{message} here"));
        }
        let help = diagnostic.help.take().map_or(String::new(), |help| help + "; ");
        diagnostic.with_help(format!("{help}{message} at {place}"))
    }

    /// Makes `replacements` in the text, which is that of `host`.
    pub(super) fn edit(&mut self, host: &Host, replacements: &[Replacement]) {
        let (mut moved, mut copied, mut length) = (Vec::<Range<usize>>::new(), 0, 0);
        for new in replacements {
            let start = length + new.bytes.start - std::mem::replace(&mut copied, new.bytes.end);
            length = start + host.written_length(new);
            moved.push(start..length);
        }
        let shifted = |offset: usize, before: usize| {
            before
                .checked_sub(1)
                .map_or(offset, |last| moved[last].end + offset - replacements[last].bytes.end)
        };
        for used in &mut self.uses {
            let Range { start, end } = Range::<usize>::from(used.output);
            let first = replacements.partition_point(|new| new.bytes.end <= start);
            let last = replacements.partition_point(|new| new.bytes.start < end).max(first);
            let inside = &replacements[first..last];
            let from = inside
                .first()
                .filter(|new| new.bytes.start <= start)
                .map_or_else(|| shifted(start, first), |_| moved[first].start);
            let to = inside
                .last()
                .filter(|new| new.bytes.end >= end)
                .map_or_else(|| shifted(end, last), |_| moved[last - 1].end);
            used.output = text_range(from..to.max(from));
        }
        self.text = host.replaced(0..host.text.len(), replacements, false);
    }

    pub(super) fn check(&mut self, language: &Language) {
        let parse = language.parse(self.text());
        self.diagnostics = parse.diagnostics().iter().map(|found| self.located(found)).collect();
        self.diagnostics.sort_by_key(|found| found.range.start());
        self.is_complete = true;
        self.sort_uses();
    }

    pub(super) fn stop(&mut self, diagnostic: Diagnostic) {
        self.diagnostics = vec![diagnostic];
        self.sort_uses();
    }

    /// A use in an argument that a template copies has been expanded twice.
    fn sort_uses(&mut self) {
        self.uses.sort_by_key(|used| (used.range.start(), std::cmp::Reverse(used.range.end())));
        self.uses.dedup_by_key(|used| used.range);
    }
}
