//! Makes the input of a violation small, by cutting pieces out for as long as the fault stays.

use smalti_ast::Edit;
use smalti_lexer::{TextRange, TextSize};

use crate::invariant::Checker;
use crate::lines::range;
use crate::{Case, Violation};

/// The bytes of text that shrinking one violation may try, so that it ends on any input.
const BUDGET: usize = 64 << 20;
/// What one try costs beyond its text. It caps the tries at 16,384.
const TRY_COST: usize = 4096;
/// Up to this many characters, every run of them is tried. That takes out a bracket pair's contents
/// or a whole statement, which halves miss.
const SHORT: usize = 64;

pub(crate) fn shrink(checker: Checker<'_>, violation: Violation) -> Violation {
    let budget = BUDGET.max(violation.case.text.len().saturating_mul(16));
    let mut shrinker = Shrinker { checker, best: violation, budget };
    loop {
        let before = shrinker.best.case.clone();
        shrinker.drop_edits();
        shrinker.cut_text();
        shrinker.cut_typed_text();
        if shrinker.best.case == before {
            return shrinker.best;
        }
    }
}

struct Shrinker<'a> {
    checker: Checker<'a>,
    best: Violation,
    budget: usize,
}

impl Shrinker<'_> {
    /// Keeps `candidate` if it shows the same fault.
    fn attempt(&mut self, candidate: Option<Case>) -> bool {
        let Some(case) = candidate.filter(|case| self.budget > 0 && case.edited().is_some()) else {
            return false;
        };
        self.budget = self.budget.saturating_sub(case.text.len() + TRY_COST);
        let found = self.checker.check(&case).err().filter(|found| found.is_like(&self.best));
        found.map(|found| self.best = found).is_some()
    }

    /// Makes the first edits beforehand, and leaves out any of the others.
    fn drop_edits(&mut self) {
        let Case { text, edits } = self.best.case.clone();
        (1..=edits.len()).rev().any(|count| {
            let done = Case { text: text.clone(), edits: edits[..count].to_vec() };
            self.attempt(done.edited().map(|text| Case { text, edits: edits[count..].to_vec() }))
        });
        for index in (0..self.best.case.edits.len()).rev() {
            let mut case = self.best.case.clone();
            case.edits.remove(index);
            self.attempt(Some(case));
        }
    }

    /// Cuts runs of whole lines, which tend to leave the rest as it was, and then of characters.
    fn cut_text(&mut self) {
        self.cut_runs(|text| text.match_indices('\n').map(|(at, _)| at + 1).collect());
        self.cut_runs(|text| text.char_indices().skip(1).map(|(at, _)| at).collect());
    }

    fn cut_runs(&mut self, boundaries: fn(&str) -> Vec<usize>) {
        let mut width = usize::MAX;
        while width > 1 && self.budget > 0 {
            let text = &self.best.case.text;
            let mut stops = [vec![0], boundaries(text), vec![text.len()]].concat();
            stops.dedup();
            let is_short = stops.len() <= SHORT;
            width = width.min(stops.len());
            width = if is_short { width - 1 } else { width.div_ceil(2) };
            // From the end, so that a cut moves no stop that is still to be tried.
            let mut end = stops.len() - 1;
            while end > 0 && self.budget > 0 {
                let start = end.saturating_sub(width);
                let cut = self.attempt(without(&self.best.case, range(stops[start], stops[end])));
                end = if cut || !is_short || start == 0 { start } else { end - 1 };
            }
        }
    }

    fn cut_typed_text(&mut self) {
        for index in 0..self.best.case.edits.len() {
            let typed = self.best.case.edits[index].text.clone();
            for (at, character) in typed.char_indices().rev() {
                let mut case = self.best.case.clone();
                let edit = &mut case.edits[index];
                edit.text.remove(at);
                let gone = range(at, at + character.len_utf8()) + edit.range.start();
                let fits = close_gap(&mut case.edits[index + 1..], gone).is_some();
                self.attempt(fits.then_some(case));
            }
        }
    }
}

/// `case` with `cut` taken out of its text, and its edits moved to match.
fn without(case: &Case, cut: TextRange) -> Option<Case> {
    let mut edits = case.edits.clone();
    close_gap(&mut edits, cut)?;
    Some(Case { text: Edit::apply(&[Edit::new(cut, "")], &case.text).ok()?, edits })
}

/// Moves `edits` as if `gap` had never been in the text. Fails if one lies partly in it.
fn close_gap(edits: &mut [Edit], mut gap: TextRange) -> Option<()> {
    for edit in edits {
        if edit.range.contains_range(gap) {
            edit.range = TextRange::at(edit.range.start(), edit.range.len() - gap.len());
            break;
        } else if edit.range.end() <= gap.start() {
            gap = gap - edit.range.len() + TextSize::of(&edit.text);
        } else if edit.range.start() >= gap.end() {
            edit.range -= gap.len();
        } else {
            return None;
        }
    }
    Some(())
}
