//! Chooses the best repairs of one slip, and says whether the first is sure.
//!
//! It has two kinds of rival. The other guesses are one. The other is that the author made a mistake
//! that no guess models, which is likely when even the best guess leaves an unlikely text.

use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::Flags;

use super::guess::{Guess, Nature};
use super::search::Search;

/// How many repairs are kept for each slip.
pub(super) const CHOICES: usize = 5;
/// A guess is sure only if each that means something else scores this many nats worse.
const MARGIN: f32 = 2.5;
/// A hole stands for every name, so the statistics overrate it.
const HOLE_MARGIN: f32 = 5.0;
/// They know least of a pair of brackets, and of which mark belongs between two operands.
const WIDE_MARGIN: f32 = 6.0;
/// A guess that scores worse than this explains the text no better than an unknown mistake would.
const UNKNOWN_MISTAKE: f32 = 0.0;
/// Any text is less likely with a token more, so each that a guess writes raises that bound by this.
const WRITTEN: f32 = 12.0;

/// The best repairs of one slip.
pub(super) struct Verdict {
    /// Best first. There is at least one.
    pub(super) choices: Vec<Guess>,
    /// The parse of the text after the first.
    pub(super) parse: Parse,
    pub(super) is_sure: bool,
    /// Whether the text is cut off here, so that it has no further slip.
    pub(super) is_ending: bool,
}

fn is_plausible(guess: &Guess) -> bool {
    match guess.nature {
        Nature::Respelling => true,
        Nature::Slip => {
            guess.score
                < UNKNOWN_MISTAKE
                    + WRITTEN
                        * guess.edits.iter().filter(|edit| !edit.text.is_empty()).count() as f32
        }
        Nature::Doubtful => false,
    }
}

fn leads(choices: &[Guess]) -> bool {
    choices.first().is_some_and(is_plausible)
}

impl Search<'_> {
    pub(super) fn verdict(mut self) -> Option<Verdict> {
        let mut ending = self.scene.ending();
        if let Some(ending) = ending.take_if(|it| !self.scene.has_earlier_cause(it)) {
            return self.ended(ending);
        }
        while self.widen() {
            let whole: Vec<Guess> =
                std::iter::from_fn(|| self.next_whole()).take(CHOICES).collect();
            if leads(&whole) {
                return self.judged(whole);
            }
            // A plain slip with another after it is likelier than one strange slip that explains both.
            let is_separate = self.is_separate();
            let may_lose = !whole.is_empty() && self.scene.imbalance(None, None) == 0;
            let partial =
                if is_separate || may_lose { self.best_partial(CHOICES) } else { Vec::new() };
            let is_better = |best: &Guess| best.score + MARGIN < whole[0].score;
            let is_whole_best = !(whole.is_empty() || leads(&partial) && is_better(&partial[0]));
            if is_whole_best {
                return self.judged(whole);
            } else if let Some(ending) =
                ending.take_if(|_| self.is_past_singles() && !leads(&partial))
            {
                return self.ended(ending.being(Nature::Doubtful));
            } else if !partial.is_empty() {
                return self.judged(partial);
            }
        }
        let partial = self.best_partial(CHOICES);
        self.judged(partial)
    }

    fn ended(&self, ending: Guess) -> Option<Verdict> {
        let (is_sure, parse) = (is_plausible(&ending), self.scene.parse_after(&ending)?);
        Some(Verdict { choices: vec![ending], parse, is_sure, is_ending: true })
    }

    /// By how much `guess` must lead each guess that means something else.
    fn margin(&self, guess: &Guess) -> f32 {
        let (scene, vocabulary) = (&self.scene, self.scene.assistant.vocabulary());
        let [Edit { range, text, .. }] = &guess.edits[..] else {
            return if guess.nature == Nature::Slip { WIDE_MARGIN } else { MARGIN };
        };
        let is_within_line = !scene.tokens[scene.index_at(range.end())].is(Flags::LINE_START);
        match vocabulary.literal(text.trim()) {
            None if text.trim() == scene.assistant.hole() => HOLE_MARGIN,
            Some(kind) if range.is_empty() && !scene.is_bracket(kind) && scene.has_names => {
                let is_separator = scene.assistant.is_separator(kind);
                let is_open = is_within_line || !is_separator;
                if is_open { WIDE_MARGIN } else { MARGIN }
            }
            _ => MARGIN,
        }
    }

    fn judged(&self, choices: Vec<Guess>) -> Option<Verdict> {
        let (best, others) = choices.split_first()?;
        let parse = self.scene.parse_after(best)?;
        let margin = self.margin(best);
        let is_rival = |other: &Guess| {
            // A keyword such as `null` in the place of a hole only fills it.
            let fills = margin == HOLE_MARGIN
                && other.old == best.old
                && other.cost == 1
                && other.edits.iter().all(|edit| edit.range.is_empty());
            other.score < best.score + if fills { MARGIN } else { margin }
                && self.scene.parse_after(other).is_some_and(|it| !it.ast().same_shape(parse.ast()))
        };
        let is_sure =
            is_plausible(best) && !self.scene.is_known_foreign() && !others.iter().any(is_rival);
        Some(Verdict { choices, parse, is_sure, is_ending: false })
    }
}
