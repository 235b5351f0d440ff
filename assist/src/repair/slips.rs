//! Separate slips, repaired separately: mend the first, parse again, go on to the next.

use std::collections::VecDeque;

use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};

use super::obstacle::is_crowded;
use super::search::Search;
use super::{Repair, RepairOptions, Slip};
use crate::Assistant;

/// How many repairs are kept for each slip.
const CHOICES: usize = 5;
/// The most slips that are mended in one text, and how many bytes all their parses may add up to.
pub(super) const MAX_SLIPS: usize = 100;
const FUEL: usize = 60_000_000;
/// The most slips that no single edit mends. A text with more is hardly of the language at all.
const MAX_HARD_SLIPS: usize = 12;

impl Assistant {
    /// The mistakes of the text of `parse` in the order that the parser meets them, each with its
    /// best repairs. The first repairs of all of them together make the text valid, unless the list
    /// stops early at a mistake that has no repair within reach, or at an
    /// [obstacle](Assistant::obstacle).
    pub fn slips(&self, parse: &Parse, options: &RepairOptions) -> Vec<Slip> {
        let (mut slips, mut done) = (Vec::<Slip>::new(), Repair::new(0, Vec::new()));
        let mut mended: Option<Parse> = None;
        let most = (FUEL / parse.text().len().max(1)).clamp(4, MAX_SLIPS);
        let hard = |slips: &[Slip]| slips.iter().filter(|slip| slip.repairs[0].cost > 1).count();
        while slips.len() < most && hard(&slips) < MAX_HARD_SLIPS {
            let Some(search) = Search::new(self, mended.as_ref().unwrap_or(parse), options) else {
                break;
            };
            let offset = |offset| done.undo(offset).unwrap_or_else(|inside| inside);
            let range =
                TextRange::new(offset(search.range().start()), offset(search.range().end()));
            let repairs: Vec<Repair> =
                best_of(search).iter().filter_map(|repair| done.undo_all(repair)).collect();
            let Some(best) = repairs.first() else { break };
            done = join([&done, best].into_iter());
            slips.push(Slip { range, repairs });
            let Ok(text) = done.apply(parse.text()) else { break };
            if is_crowded(mended.insert(self.language.parse(text))) {
                break;
            }
        }
        slips
    }
}

/// The best repairs of the cheapest stage that has any.
fn best_of(mut search: Search<'_>) -> Vec<Repair> {
    loop {
        let whole: Vec<Repair> = std::iter::from_fn(|| search.next_whole()).take(CHOICES).collect();
        if !whole.is_empty() {
            return whole;
        } else if search.is_separate() || !search.widen() {
            return search.best_partial(CHOICES);
        }
    }
}

fn join<'a>(repairs: impl Iterator<Item = &'a Repair> + Clone) -> Repair {
    let edits = repairs.clone().flat_map(|repair| repair.edits.iter().cloned()).collect();
    Repair::new(repairs.map(|repair| repair.cost).sum(), edits)
}

/// The best repair of every slip, then the same with one slip mended otherwise.
pub(super) fn combine(slips: &[Slip]) -> VecDeque<Repair> {
    let with = |varied: usize, choice: usize| {
        slips.get(varied)?.repairs.get(choice)?;
        Some(join(
            slips
                .iter()
                .enumerate()
                .map(|(at, slip)| &slip.repairs[if at == varied { choice } else { 0 }]),
        ))
    };
    let others =
        (1..CHOICES).flat_map(|choice| (0..slips.len()).map(move |varied| (varied, choice)));
    let mut all: Vec<Repair> = [(0, 0)]
        .into_iter()
        .chain(others)
        .filter_map(|(varied, choice)| with(varied, choice))
        .collect();
    all.sort_by_key(|repair| repair.cost);
    all.into()
}

impl Repair {
    /// Where `offset` of the repaired text was before. Inside written text it was nowhere, and the
    /// error is the place of that edit.
    fn undo(&self, offset: TextSize) -> Result<TextSize, TextSize> {
        let (mut added, mut removed) = (TextSize::new(0), TextSize::new(0));
        for edit in &self.edits {
            let start = edit.range.start() + added - removed;
            if offset < start || offset == start && !edit.text.is_empty() {
                break;
            } else if offset < start + TextSize::of(&edit.text) {
                return Err(edit.range.start());
            }
            (added, removed) = (added + TextSize::of(&edit.text), removed + edit.range.len());
        }
        Ok(offset + removed - added)
    }

    /// `later`, which is a repair of the repaired text, as one of the text before. `None` if it
    /// changes what this one wrote.
    fn undo_all(&self, later: &Repair) -> Option<Repair> {
        let undo = |edit: &Edit| {
            let range = TextRange::new(
                self.undo(edit.range.start()).ok()?,
                self.undo(edit.range.end()).ok()?,
            );
            (range.len() >= edit.range.len()).then(|| Edit::new(range, edit.text.as_str()))
        };
        Some(Repair::new(later.cost, later.edits.iter().map(undo).collect::<Option<_>>()?))
    }
}
