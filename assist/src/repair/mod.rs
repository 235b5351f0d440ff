//! Least-edit repair of a text in a definition's language.
//!
//! The search works on one slip at a time, around the first token that the parser cannot take.
//! Single edits are few enough to put to the parser directly, and that reaches a bracket hundreds
//! of lines away. Two or more edits come from the matrix, over a [`Window`] in which everything
//! finished before the slip counts as single symbols. Statistics order the guesses, and a full
//! parse confirms each before it is given out.

mod guess;
mod obstacle;
mod places;
mod relexing;
mod resorts;
mod respelling;
mod scene;
mod search;
mod singles;
mod slips;
mod spacing;
mod splits;
mod window;

use std::collections::VecDeque;

use smalti_ast::{Edit, EditError};
use smalti_language::{Language, Parse};
use smalti_lexer::{TextRange, TextSize};

use crate::{Assistant, Cancel};
use search::Search;
pub(crate) use window::Window;

/// A change that mends a text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// How many tokens it inserts, deletes or replaces. Filling a hole costs nothing.
    pub cost: usize,
    /// Its edits, in order of place. No two of them touch. A missing name is written `_`,
    /// or `__` in a language where `_` is a token of its own.
    pub edits: Vec<Edit>,
}

impl Repair {
    pub(crate) fn new(cost: usize, mut parts: Vec<Edit>) -> Repair {
        parts.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let mut edits: Vec<Edit> = Vec::new();
        for edit in parts {
            match edits.last_mut().filter(|last| last.range.end() >= edit.range.start()) {
                Some(last) => {
                    last.range = last.range.cover(edit.range);
                    last.text += &edit.text;
                }
                None => edits.push(edit),
            }
        }
        Repair { cost, edits }
    }

    /// The `text` that it was found for, after its edits.
    pub fn apply(&self, text: &str) -> Result<String, EditError> {
        Edit::apply(&self.edits, text)
    }

    /// Whether it makes `text` valid in `language`.
    pub(crate) fn mends(&self, text: &str, language: &Language) -> bool {
        self.apply(text).is_ok_and(|text| language.parse(text).is_valid())
    }
}

/// One mistake of a text that may have several.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Slip {
    /// The token at which it shows.
    pub range: TextRange,
    /// Ways to mend this one alone, best first. There is at least one.
    pub repairs: Vec<Repair>,
}

/// What a search for repairs may do.
///
/// ```
/// let options = smalti_assist::RepairOptions::default().with_cursor(7.into()).with_distance(2);
/// ```
#[derive(Debug, Clone)]
pub struct RepairOptions {
    pub(crate) cursor: Option<TextSize>,
    pub(crate) distance: usize,
    pub(crate) cancel: Cancel,
}

impl RepairOptions {
    /// Ranks the repairs near `cursor` higher.
    pub fn with_cursor(self, cursor: TextSize) -> RepairOptions {
        RepairOptions { cursor: Some(cursor), ..self }
    }

    /// Searches up to this many edits for one slip; 3 by default.
    pub fn with_distance(self, distance: usize) -> RepairOptions {
        RepairOptions { distance, ..self }
    }

    /// Lets `cancel`, or any clone of it, end the search early.
    pub fn with_cancel(self, cancel: Cancel) -> RepairOptions {
        RepairOptions { cancel, ..self }
    }
}

impl Default for RepairOptions {
    fn default() -> RepairOptions {
        RepairOptions { cursor: None, distance: 3, cancel: Cancel::default() }
    }
}

/// The repairs of a text, fewest edits first. Work is done as it is advanced.
pub struct Repairs<'a> {
    assistant: &'a Assistant,
    parse: &'a Parse,
    options: RepairOptions,
    /// The search around the first slip, while it may still mend the whole text.
    search: Option<Search<'a>>,
    found_any: bool,
    /// Repairs made of one for each slip, not yet confirmed; `None` until they are needed.
    combined: Option<VecDeque<Repair>>,
}

impl Assistant {
    /// Repairs that each make the text of `parse` valid. A valid text has none, and one with
    /// an [obstacle](Assistant::obstacle) seldom has any.
    pub fn repairs<'a>(&'a self, parse: &'a Parse, options: &RepairOptions) -> Repairs<'a> {
        let search = Search::new(self, parse, options);
        Repairs {
            assistant: self,
            parse,
            options: options.clone(),
            search,
            found_any: false,
            combined: None,
        }
    }
}

impl Iterator for Repairs<'_> {
    type Item = Repair;

    fn next(&mut self) -> Option<Repair> {
        let Repairs { assistant, parse, options, search, found_any, combined } = self;
        let combine = || slips::combine(&assistant.slips(parse, options));
        while let Some(near) = search {
            if let Some(repair) = near.next_whole() {
                *found_any = true;
                return Some(repair);
            }
            let is_beaten = !*found_any
                && near.is_separate()
                && combined.get_or_insert_with(combine).front().is_none_or(|it| !near.may_beat(it));
            if is_beaten || !near.widen() {
                *search = None;
            }
        }
        let combined = (!*found_any).then(|| combined.get_or_insert_with(combine))?;
        let mut untried =
            std::iter::from_fn(|| combined.pop_front().filter(|_| !options.cancel.is_cancelled()));
        untried.find(|repair| repair.mends(parse.text(), &assistant.language))
    }
}

impl std::fmt::Debug for Repairs<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Repairs").field("options", &self.options).finish_non_exhaustive()
    }
}
