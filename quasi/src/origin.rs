//! Text that remembers where each part of it was written.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use smalti_lexer::{TextRange, TextSize};

/// A file or a quote.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: Box<str>,
    pub(crate) text: Arc<str>,
}

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into() })
    }
}

pub(crate) fn text_range(range: Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32))
}

/// A range in a file or a quote. It prints as `name:line:column`.
#[derive(Clone)]
pub struct Place {
    pub(crate) source: Arc<Source>,
    pub(crate) range: TextRange,
}

impl Place {
    /// The name of the file or quote. The text that a macro or pattern was applied to is `<source>`.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// Where it is in there.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// What is written there.
    pub fn text(&self) -> &str {
        self.source.text.get(Range::from(self.range)).unwrap_or_default()
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before = self.source.text.get(..self.range.start().into()).unwrap_or_default();
        let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
        write!(out, "{}:{}:{column}", self.file(), before.split('\n').count())
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// One use of a macro. Its identity is the mark that hygiene goes by.
#[derive(Debug)]
pub(crate) struct Use {
    pub(crate) name: Arc<str>,
    pub(crate) place: Place,
    /// The use whose template holds this one.
    pub(crate) outer: Option<Arc<Use>>,
}

/// A long chain would otherwise be dropped by recursion.
impl Drop for Use {
    fn drop(&mut self) {
        let mut outer = self.outer.take();
        while let Some(mut only) = outer.and_then(Arc::into_inner) {
            outer = only.outer.take();
        }
    }
}

/// Who put some text where it is.
#[derive(Debug, Clone)]
pub(crate) enum Maker {
    Author,
    /// A template, outside any macro so far.
    Template,
    Macro(Arc<Use>),
}

impl PartialEq for Maker {
    fn eq(&self, other: &Maker) -> bool {
        match (self, other) {
            (Maker::Macro(ours), Maker::Macro(theirs)) => Arc::ptr_eq(ours, theirs),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// Where some generated code comes from.
#[derive(Debug, Clone)]
pub struct Origin {
    pub(crate) place: Place,
    pub(crate) maker: Maker,
}

impl Origin {
    /// Where it was written: in the user's source, or in a template.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The name and place of each macro use that led to it, innermost first. The last is the one that
    /// the user wrote. Code that a macro only passed on has none.
    pub fn uses(&self) -> impl Iterator<Item = (&str, &Place)> {
        let uses = std::iter::successors(self.innermost(), |known| known.outer.as_ref());
        uses.map(|known| (&*known.name, &known.place))
    }

    pub(crate) fn innermost(&self) -> Option<&Arc<Use>> {
        match &self.maker {
            Maker::Macro(innermost) => Some(innermost),
            _ => None,
        }
    }
}

/// A stretch of a [`Traced`] text that is as long as its origin.
#[derive(Debug, Clone)]
struct Run {
    start: usize,
    origin: Origin,
}

impl Run {
    fn end(&self) -> usize {
        self.start + usize::from(self.origin.place.range.len())
    }

    fn clipped(&self, range: &Range<usize>) -> Run {
        let (start, end) = (self.start.max(range.start), self.end().min(range.end));
        let from = usize::from(self.origin.place.range.start()) + start - self.start;
        let mut origin = self.origin.clone();
        origin.place.range = text_range(from..from + end.saturating_sub(start));
        Run { start, origin }
    }
}

/// Text with its origins. Brackets, separators and indentation that splicing adds have none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Traced {
    text: String,
    runs: Vec<Run>,
}

impl Traced {
    pub(crate) fn of(source: &Arc<Source>, maker: Maker) -> Traced {
        let place = Place { source: source.clone(), range: text_range(0..source.text.len()) };
        let runs = vec![Run { start: 0, origin: Origin { place, maker } }];
        Traced { text: source.text.to_string(), runs }
    }

    pub(crate) fn plain(text: impl Into<String>) -> Traced {
        Traced { text: text.into(), runs: Vec::new() }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn len(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn add(&mut self, text: &str) {
        self.text += text;
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.text.truncate(length);
        self.runs.truncate(self.runs.partition_point(|run| run.start < length));
        if let Some(last) = self.runs.last_mut() {
            *last = last.clipped(&(0..length));
        }
    }

    fn runs_in(&self, range: Range<usize>) -> impl Iterator<Item = Run> {
        let first = self.runs.partition_point(|run| run.end() <= range.start);
        let inside = self.runs[first..].iter().take_while(move |run| run.start < range.end);
        inside.map(move |run| run.clipped(&range))
    }

    /// Appends `range` of `other`, with its origins.
    pub(crate) fn copy(&mut self, other: &Traced, range: Range<usize>) {
        let Some(text) = other.text.get(range.clone()).filter(|text| !text.is_empty()) else {
            return;
        };
        for run in other.runs_in(range.clone()) {
            let run = Run { start: self.text.len() + run.start - range.start, ..run };
            match self.runs.last_mut() {
                Some(last) if continues(last, &run) => {
                    let place = &mut last.origin.place;
                    place.range = place.range.cover(run.origin.place.range);
                }
                _ => self.runs.push(run),
            }
        }
        self.text += text;
    }

    pub(crate) fn slice(&self, range: Range<usize>) -> Traced {
        let mut slice = Traced::default();
        slice.copy(self, range);
        slice
    }

    /// Makes `maker` the maker of all that a template wrote.
    pub(crate) fn claim(&mut self, maker: &Maker) {
        let unclaimed = self.runs.iter_mut().filter(|run| run.origin.maker == Maker::Template);
        unclaimed.for_each(|run| run.origin.maker = maker.clone());
    }

    /// The maker of the byte at `offset`.
    pub(crate) fn maker(&self, offset: usize) -> Maker {
        self.runs_in(offset..offset + 1).next().map_or(Maker::Author, |run| run.origin.maker)
    }

    /// The origin of the first part of `range` that has one, up to its last part from the same
    /// place. For added text, it is the end of what comes before.
    pub(crate) fn origin(&self, range: Range<usize>) -> Option<Origin> {
        let mut runs = self.runs_in(range.clone()).filter(|_| !range.is_empty());
        let Some(Run { mut origin, .. }) = runs.next() else {
            let before = self.runs.partition_point(|run| run.start < range.start);
            let run = self.runs.get(before.saturating_sub(1))?;
            let at = range.start.clamp(run.start, run.end());
            return Some(run.clipped(&(at..at)).origin);
        };
        for Run { origin: Origin { place, maker }, .. } in runs {
            if maker == origin.maker && Arc::ptr_eq(&place.source, &origin.place.source) {
                origin.place.range = origin.place.range.cover(place.range);
            }
        }
        Some(origin)
    }
}

fn continues(last: &Run, next: &Run) -> bool {
    let (ours, theirs) = (&last.origin.place, &next.origin.place);
    last.end() == next.start
        && ours.range.end() == theirs.range.start()
        && Arc::ptr_eq(&ours.source, &theirs.source)
        && last.origin.maker == next.origin.maker
}
