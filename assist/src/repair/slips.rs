//! Separate slips, repaired separately: mend the first, parse again, go on to the next.

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};

use super::guess::{Habit, Nature, habit_of};
use super::obstacle::{errors, is_crowded};
use super::search::Search;
use super::verdict::CHOICES;
use super::{Repair, RepairOptions, Slip};
use crate::Assistant;
use crate::offsets::line_around;

/// How many bytes the texts may add up to that are searched one after another, and the fewest
/// searches that this allows.
const FUEL: usize = 60_000_000;
const FEWEST_SEARCHES: usize = 4;
/// The most slips that no single edit mends. A text with more is hardly of the language at all.
const MAX_HARD_SLIPS: usize = 12;

impl Assistant {
    /// The mistakes of the text of `parse`, each with its best repairs. The first repairs of all of
    /// them together make the text valid, unless the list stops early at a mistake that has no repair
    /// within reach, or at an [obstacle](Assistant::obstacle).
    pub fn slips(&self, parse: &Parse, options: &RepairOptions) -> Vec<Slip> {
        let parse = self.own(parse);
        let mut slips = self.slips_in_excerpts(&parse, options);
        let left = self.mend_in_turn(&parse, &mut slips, options, |_| true);
        self.spread_doubt(parse.text(), &mut slips, left.as_ref().unwrap_or(&parse));
        slips
    }

    /// Adds to `slips` those that are left after them, while `goes_on` with the text so far. It gives
    /// the parse of that text, if it is another.
    pub(super) fn mend_in_turn(
        &self,
        parse: &Parse,
        slips: &mut Vec<Slip>,
        options: &RepairOptions,
        goes_on: impl Fn(&Parse) -> bool,
    ) -> Option<Parse> {
        let mut done = join(slips.iter().map(|slip| &slip.repairs[0]));
        let text = (!slips.is_empty()).then(|| done.apply(parse.text()).ok()).flatten();
        let mut mended = text.map(|text| self.language.parse(text));
        let (mut habit, mut hard) = (None::<Habit>, 0);
        for _ in 0..(FUEL / parse.text().len().max(1)).max(FEWEST_SEARCHES) {
            let now = mended.as_ref().unwrap_or(parse);
            let search = Search::new(self, now, options, habit.take()).filter(|_| goes_on(now));
            let Some((range, Some(verdict))) = search.map(|it| (it.range(), it.verdict())) else {
                break;
            };
            let offset = |offset| done.undo(offset).unwrap_or_else(|inside| inside);
            let undo =
                |range: TextRange| TextRange::new(offset(range.start()), offset(range.end()));
            let repairs = verdict.choices.iter().map(|it| Repair::new(it.cost, it.edits.clone()));
            let mut repairs = repairs.map(|repair| done.undo_all(&repair));
            let Some(Some(first)) = repairs.next() else { break };
            let repairs =
                [Repair { sure: verdict.is_sure, ..first }].into_iter().chain(repairs.flatten());
            let repairs: Vec<Repair> = repairs.collect();
            let Some(best) = verdict.choices.into_iter().next() else { break };
            let mut story = best.story;
            story.iter_mut().for_each(|story| story.range = undo(story.range));
            let is_evident = best.nature == Nature::Respelling;
            let slip = Slip {
                range: undo(range),
                repairs,
                story,
                is_evident,
                is_ending: verdict.is_ending,
            };
            habit = best.edits.first().map(|edit| habit_of(edit, now.text()));
            hard += usize::from(!verdict.is_sure && best.cost > 1);
            done = join([&done, &slip.repairs[0]].into_iter());
            slips.push(slip);
            // Where errors are many, only a run of sure repairs shows that they are slips.
            let is_lost = !verdict.is_sure && is_crowded(&verdict.parse);
            mended = Some(verdict.parse);
            if verdict.is_ending || is_lost || hard >= MAX_HARD_SLIPS {
                break;
            }
        }
        mended
    }

    /// Takes back the certainty of repairs whose surroundings are in doubt. `left` is the parse of
    /// `text` after all of them.
    fn spread_doubt(&self, text: &str, slips: &mut [Slip], left: &Parse) {
        let done = join(slips.iter().map(|slip| &slip.repairs[0]));
        let line = |offset: TextSize| line_around(text, offset.into()).start;
        let lines = |slip: &Slip| [line(slip.range.start()), line(slip.place())];
        let has_brackets = |slip: &Slip| {
            let texts = slip.repairs[0].edits.iter().flat_map(|it| [&text[it.range], &it.text]);
            let mut tokens = texts.flat_map(|text| self.written_tokens(text));
            !slip.is_evident && tokens.any(|token| self.vocabulary().bracket(token.kind).is_some())
        };
        let is_lost = is_crowded(left);
        let unmended =
            errors(left).take_while(|_| !is_lost).map(|error| done.undo(error.range.start()));
        let mut doubted: FxHashSet<usize> =
            unmended.map(|offset| line(offset.unwrap_or_else(|inside| inside))).collect();
        let unsure = || slips.iter().filter(|slip| !slip.repairs[0].sure);
        doubted.extend(unsure().flat_map(lines));
        let doubts_brackets = unsure().any(has_brackets) || !left.cover().repairs().is_empty();
        // Two different slips on one line are more likely one mistake that no guess models.
        let mut habits: FxHashMap<usize, Habit> = FxHashMap::default();
        for slip in slips.iter() {
            let edit = slip.repairs[0].edits.first().filter(|_| !slip.is_evident);
            let habit = edit.map(|edit| habit_of(edit, text)).unwrap_or_default();
            let line = line(slip.place());
            if *habits.entry(line).or_insert_with(|| habit.clone()) != habit {
                doubted.insert(line);
            }
        }
        for slip in slips {
            let is_doubted = is_lost
                || lines(slip).iter().any(|line| doubted.contains(line))
                || doubts_brackets && has_brackets(slip);
            slip.repairs[0].sure &= !is_doubted;
        }
    }
}

pub(super) fn join<'a>(repairs: impl Iterator<Item = &'a Repair> + Clone) -> Repair {
    let edits = repairs.clone().flat_map(|repair| repair.edits.iter().cloned()).collect();
    let sure = repairs.clone().all(|repair| repair.sure);
    Repair { sure, ..Repair::new(repairs.map(|repair| repair.cost).sum(), edits) }
}

/// The best repair of every slip, then the same with one slip mended otherwise.
pub(super) fn combinations(slips: Vec<Slip>) -> impl Iterator<Item = Repair> {
    let count = slips.len();
    let mut others: Vec<(usize, usize)> =
        (1..CHOICES).flat_map(|choice| (0..count).map(move |varied| (varied, choice))).collect();
    others.retain(|&(varied, choice)| choice < slips[varied].repairs.len());
    others.sort_by_key(|&(varied, choice)| {
        let repairs = &slips[varied].repairs;
        (repairs[choice].cost.saturating_sub(repairs[0].cost), repairs[0].sure)
    });
    (count > 0).then_some((0, 0)).into_iter().chain(others).map(move |(varied, choice)| {
        let chosen = slips.iter().enumerate();
        join(chosen.map(|(at, slip)| &slip.repairs[if at == varied { choice } else { 0 }]))
    })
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
