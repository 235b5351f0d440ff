//! Guesses with no bound on their cost, for a slip that no few edits mend.

use smalti_lexer::Flags;

use super::Repair;
use super::guess::{Guess, Nature};
use super::scene::Scene;
use super::window::Step;
use crate::chart::Chart;

/// How many lines above the parser's stop may be the one that was left unfinished.
const LINES: usize = 3;
/// The most tokens that finish a line. The end of the text may take any number.
const LONGEST: usize = 24;
/// How many of recovery's fixes are tried together.
const FIXES: usize = 12;
/// The most pairs of tokens that are compared to count a guess's edits.
const FUEL: usize = 1_500_000;

impl Scene<'_> {
    pub(super) fn last_resorts(&mut self) -> Vec<Guess> {
        let lines = (1..self.stuck).rev().filter(|&at| self.tokens[at].is(Flags::LINE_START));
        let places: Vec<usize> = [self.stuck].into_iter().chain(lines.take(LINES)).collect();
        let mut guesses: Vec<Guess> = places.into_iter().flat_map(|at| self.endings(at)).collect();
        let errors = self.parse.diagnostics().iter().filter(|found| found.is_error());
        let fixes = errors.map(|error| error.fix.clone()).filter(|fix| !fix.is_empty());
        let mut edits = Vec::new();
        for fix in fixes.take(FIXES).collect::<Vec<_>>() {
            edits.extend(fix);
            let guess = self.relexed(Repair::new(0, edits.clone()).edits, 0.0);
            guesses.extend(guess.map(|guess| Guess { cost: self.distance(&guess), ..guess }));
        }
        // The cost must outweigh any score, since these are ordered by score alone at first.
        for guess in &mut guesses {
            guess.score += 100.0 * guess.cost as f32;
            guess.nature = Nature::Doubtful;
        }
        guesses
    }

    /// Each start of the shortest way to finish the text before `at` after which the rest goes on.
    fn endings(&mut self, at: usize) -> Vec<Guess> {
        let (assistant, grammar) = (self.assistant, &self.assistant.grammar);
        let tokens = assistant.parser().preparse(self.text).0;
        let until = at.checked_sub(1).map_or(0, |last| assistant.written_places(&tokens)[last] + 1);
        let mut chart = Chart::new(grammar, grammar.root);
        let outline = assistant.outline(&tokens, until);
        if !outline.is_ok_and(|outline| outline.pieces.into_iter().all(|it| chart.push(it))) {
            return Vec::new();
        }
        let step = |terminal| Step::Insert(at, assistant.kind(terminal));
        let steps: Vec<Step> = chart.closing_tokens().into_iter().map(step).collect();
        let all = (at == self.last() && steps.len() > LONGEST).then_some(steps.len());
        let lengths = (1..=steps.len().min(LONGEST)).chain(all);
        lengths.filter_map(|length| self.take(&steps[..length])).collect()
    }

    /// How many tokens `guess` edits, at most.
    fn distance(&self, guess: &Guess) -> usize {
        let old = &self.model.words[guess.old.clone()];
        let mut row: Vec<usize> = (0..=old.len()).collect();
        if old.len() * guess.words.len() > FUEL {
            return old.len().abs_diff(guess.words.len()).max(guess.edits.len());
        }
        for new in &guess.words {
            let mut diagonal = row[0];
            row[0] += 1;
            for (at, old) in old.iter().enumerate() {
                let cost = (diagonal + usize::from(old.text != new.text))
                    .min(row[at].min(row[at + 1]) + 1);
                diagonal = std::mem::replace(&mut row[at + 1], cost);
            }
        }
        row[old.len()].max(1)
    }
}
