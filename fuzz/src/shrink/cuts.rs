//! Takes text out of a case, and moves its edits to match.

use smalti_ast::Edit;
use smalti_lexer::{TextRange, TextSize};

use crate::Case;

/// `case` without `cuts`, which may come in any order and may overlap.
pub(super) fn without(case: &Case, cuts: &[TextRange]) -> Option<Case> {
    let mut cuts = cuts.to_vec();
    cuts.sort_by_key(|cut| cut.start());
    cuts.dedup_by(|next, merged| {
        let overlaps = next.start() <= merged.end();
        if overlaps {
            *merged = merged.cover(*next);
        }
        overlaps
    });
    let mut edits = case.edits.clone();
    cuts.iter().rev().try_for_each(|&cut| close_gap(&mut edits, cut))?;
    let deletions: Vec<_> = cuts.into_iter().map(|cut| Edit::new(cut, "")).collect();
    Some(Case { text: Edit::apply(&deletions, &case.text).ok()?, edits })
}

/// Moves `edits` as if `gap` had never been in the text. Fails if one lies partly in it.
pub(super) fn close_gap(edits: &mut [Edit], mut gap: TextRange) -> Option<()> {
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
