//! Least-edit repair of a text in a definition's language.
//!
//! The search works on one slip at a time, around the first token that the parser cannot take.
//! Single edits are few enough to put to the parser directly, and that reaches a bracket hundreds
//! of lines away. Two or more edits come from the matrix, over a [`Window`] in which everything
//! finished before the slip counts as single symbols. Statistics order the guesses, and a full
//! parse confirms each before it is given out.
//!
//! Mistakes that are more than a wrong token have a module each: a text that is cut off, confusions,
//! strings, pairs of brackets and tags. `verdict` chooses among all guesses, and says if it is sure.

mod closers;
mod confusions;
mod diagnose;
mod doubt;
mod ending;
mod excerpt;
mod guess;
mod obstacle;
mod pairs;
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
mod strings;
mod tags;
mod verdict;
mod window;

use std::iter::Peekable;

use rustc_hash::FxHashSet;
use smalti_ast::{Edit, EditError};
use smalti_language::{Language, Parse};
use smalti_lexer::{TextRange, TextSize};

use crate::{Assistant, Cancel};
use guess::Story;
use search::{Search, hash_of_words};
pub(crate) use window::Window;

/// How many combinations in a row may fail. Then some slip has no repair, and so all of them will.
const MAX_IN_VAIN: usize = 12;

/// A change that mends a text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// How many tokens it inserts, deletes or replaces, and one more for every eight bytes of names
    /// and literals that it discards. A respelling and a pair of brackets count as one, and filling a
    /// hole costs nothing.
    pub cost: usize,
    /// Whether it can be applied unseen. It then keeps every name, literal and comment, and no repair
    /// with another meaning is about as likely. Only the first repair of a text or a slip can be sure.
    pub sure: bool,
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
        Repair { cost, sure: false, edits }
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
    /// What its best repair says went wrong.
    story: Option<Story>,
    /// Whether that repair only respells the text, and so needs no support from what is around it.
    is_evident: bool,
    is_ending: bool,
}

impl Slip {
    /// Where its best repair begins.
    fn place(&self) -> TextSize {
        self.repairs[0].edits.first().map_or(self.range.start(), |edit| edit.range.start())
    }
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

/// The repairs of a text, best first. Work is done as it is advanced.
pub struct Repairs<'a> {
    assistant: &'a Assistant,
    parse: &'a Parse,
    options: RepairOptions,
    /// Repairs made of one for each slip, not yet confirmed; `None` until the first is asked for.
    combined: Option<Peekable<Box<dyn Iterator<Item = Repair> + Send + Sync>>>,
    /// The search for repairs that mend the whole text around its first slip.
    search: Option<Search<'a>>,
    /// Whether that search comes first, since it may explain several doubtful slips as one.
    searches_first: bool,
    /// The results so far, without their blanks.
    seen: FxHashSet<u64>,
}

impl Assistant {
    /// Repairs that each make the text of `parse` valid. A valid text has none, and one with
    /// an [obstacle](Assistant::obstacle) seldom has any.
    pub fn repairs<'a>(&'a self, parse: &'a Parse, options: &RepairOptions) -> Repairs<'a> {
        let (options, (combined, search, searches_first, seen)) =
            (options.clone(), Default::default());
        Repairs { assistant: self, parse, options, combined, search, searches_first, seen }
    }
}

impl Repairs<'_> {
    fn begin(&mut self) {
        let slips = self.assistant.slips(self.parse, &self.options);
        let is_doubted = slips.iter().any(|slip| !slip.repairs[0].sure && !slip.is_ending);
        self.searches_first = slips.len() > 1 && is_doubted;
        if slips.len() == 1 || self.searches_first {
            self.search = Search::new(self.assistant, self.parse, &self.options, None);
        }
        let combined: Box<dyn Iterator<Item = Repair> + Send + Sync> =
            Box::new(slips::combinations(slips));
        self.combined = Some(combined.peekable());
    }

    fn next_combined(&mut self) -> Option<Repair> {
        let (text, language) = (self.parse.text(), &self.assistant.language);
        let untried = self.combined.as_mut()?.take_while(|_| !self.options.cancel.is_cancelled());
        untried.take(MAX_IN_VAIN).find(|repair| repair.mends(text, language))
    }

    fn next_searched(&mut self) -> Option<Repair> {
        let search = self.search.as_mut()?;
        let rival = self.combined.as_mut().and_then(Peekable::peek);
        loop {
            if let Some(found) = search.next_whole() {
                return Some(Repair::new(found.cost, found.edits));
            }
            let is_beaten = search.is_separate() && rival.is_some_and(|it| !search.may_beat(it));
            if is_beaten || !search.widen() {
                self.search = None;
                return None;
            }
        }
    }

    fn is_new(&mut self, repair: &Repair) -> bool {
        let text = repair.apply(self.parse.text()).unwrap_or_default();
        self.seen.insert(hash_of_words(&text))
    }
}

impl Iterator for Repairs<'_> {
    type Item = Repair;

    fn next(&mut self) -> Option<Repair> {
        if self.combined.is_none() {
            self.begin();
        }
        loop {
            let repair = match self.searches_first {
                true => self.next_searched().or_else(|| self.next_combined()),
                false => self.next_combined().or_else(|| self.next_searched()),
            }?;
            if self.is_new(&repair) {
                return Some(repair);
            }
        }
    }
}

impl std::fmt::Debug for Repairs<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Repairs").field("options", &self.options).finish_non_exhaustive()
    }
}
