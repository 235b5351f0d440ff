//! Where a slip may be. The parser often stops well after it.

use smalti_lexer::Flags;

use super::scene::Scene;

/// How many places are visited on the way back from where the parser stopped.
const WALK: usize = 40;
/// The same for a bracket, of which only those at the start of a line count beyond [`WALK`].
const BRACKET_WALK: usize = 1500;
/// A group of at most this many tokens is walked through, and a longer one stepped over.
const SHORT_GROUP: usize = 10;
/// How far past the parser's stop a bracket may be, since guards look that far ahead.
const AHEAD: usize = 24;
/// How many of the worst indented lines are searched.
const ODD_LINES: usize = 10;

impl Scene<'_> {
    /// The places before `from`, nearest first, stepping over long groups that are closed.
    pub(super) fn walk_back(&self, from: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(from), move |&at| {
            let opener = self.partners[at].map(|opener| opener as usize);
            match opener.filter(|&opener| at + 2 < from && opener + SHORT_GROUP < at) {
                Some(opener) => Some(opener + 1),
                None => at.checked_sub(1),
            }
        })
    }

    /// The openers around the slip, innermost first.
    pub(super) fn openers(&self) -> impl Iterator<Item = usize> + '_ {
        self.walk_back(self.stuck).take(BRACKET_WALK).filter(|&at| {
            self.opens(at) && self.partners[at].is_none_or(|closer| closer as usize >= self.stuck)
        })
    }

    /// The tokens at or before which any edit is tried: those on the way back, those that lead the
    /// groups around the slip, and those after such groups.
    pub(super) fn near_places(&self) -> Vec<usize> {
        let mut places: Vec<usize> = self.walk_back(self.stuck).take(WALK).collect();
        places.extend(self.stuck..self.stuck + 3);
        for opener in self.openers().take(3) {
            places.extend(self.walk_back(opener).take(WALK / 3));
            let closer = self.partners[opener].map(|closer| closer as usize);
            places.extend(
                closer.filter(|closer| closer - self.stuck < 2 * AHEAD).map(|closer| closer + 1),
            );
        }
        self.tidy(places)
    }

    /// The further tokens at or before which a bracket is tried: where recovery owes something, and
    /// where the indentation disagrees with the brackets.
    pub(super) fn bracket_places(&self) -> Vec<usize> {
        let starts_line = |at: &usize| self.tokens[*at].is(Flags::LINE_START);
        let mut places: Vec<usize> = (self.stuck..self.stuck + AHEAD).collect();
        places.extend(self.walk_back(self.stuck).take(3 * WALK));
        places.extend(self.walk_back(self.stuck).take(BRACKET_WALK).filter(starts_line).take(WALK));
        places.extend(self.openers().take(8).flat_map(|opener| [opener, opener + 1]));
        let repairs = self.parse.cover().repairs().iter();
        let owed = repairs.flat_map(|repair| repair.added.iter().chain(&repair.skipped));
        let owed = owed.map(|token| self.index_at(token.start)).filter(|&at| at <= self.stuck);
        places.extend(owed.rev().take(ODD_LINES).flat_map(|at| [at, at + 1]));
        let lines =
            (0..=self.stuck).filter(starts_line).map(|at| (self.model.misalignment(at), at));
        let mut odd: Vec<(f32, usize)> = lines.filter(|&(surprise, _)| surprise > 0.0).collect();
        odd.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, line) in odd.iter().take(ODD_LINES) {
            places.extend(self.walk_back(line).take(WALK / 2).chain([line + 1]));
            places.extend(self.walk_back(line).take(8 * WALK).filter(starts_line).take(WALK / 4));
        }
        self.tidy(places)
    }

    pub(super) fn tidy(&self, mut places: Vec<usize>) -> Vec<usize> {
        places.retain(|&at| at <= self.last());
        places.sort_unstable();
        places.dedup();
        places
    }
}
