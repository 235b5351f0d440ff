//! The search around one slip: guesses of rising cost, confirmed in order of likelihood.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};
use smalti_language::Parse;
use smalti_lexer::{Flags, TextRange, TextSize, TokenKind};

use super::guess::{Guess, Habit, Nature, REPEATED};
use super::obstacle::{errors, is_crowded};
use super::scene::Scene;
use super::singles::Choice;
use super::window::Step;
use super::{Repair, RepairOptions};
use crate::Assistant;
use crate::lexeme::is_word;
use crate::matrix::Scripts;

/// How many guesses that the parser takes are scored in full at a time.
const BATCH: usize = 12;
/// A guess whose first score is this much worse than the best of a batch waits for the next.
const MARGIN: f32 = 12.0;
/// How many tokens after the slip count towards a full score.
const FAR: usize = 1500;
/// How many scripts of one cost are read from the matrix.
const MAX_SCRIPTS: usize = 6_000;
/// How many tokens may be parsed in vain at each stage, and the fewest parses that this allows.
const FUEL: usize = 1_500_000;
const FEWEST_PARSES: usize = 24;
/// How many parses may be in vain where the text is mostly errors.
const CROWDED_PARSES: usize = 4;
/// An error this many tokens after a mended one is taken for a slip of its own.
const SEPARATE: usize = 12;
/// What it costs to suppose one more slip than another guess does, in nats.
const FURTHER_SLIP: f32 = 12.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stage {
    Start,
    Singles(Choice),
    Matrix(usize),
    /// What recovery did, and the shortest ending. These have no bound on their cost.
    LastResort,
}

/// A guess that mends the slip and leaves others.
struct Partial {
    guess: Guess,
    /// Where the parser stops next; `None` if it does not.
    stop: Option<TextSize>,
}

pub(super) struct Search<'a> {
    pub(super) scene: Scene<'a>,
    options: RepairOptions,
    /// Whether the text is mostly errors. Each parse of it is slow, so only the first stage is run.
    is_crowded: bool,
    stage: Stage,
    /// The guesses of this stage that are not yet tried, best last.
    untried: Vec<Guess>,
    /// Those that discard so much that they belong to a later stage.
    deferred: Vec<Guess>,
    /// Those that the parser takes, scored in full, best last.
    ready: Vec<Guess>,
    partial: Vec<Partial>,
    parses_left: usize,
    /// The matrix, and the scene's token for each of its pieces.
    matrix: Option<(Scripts<'a>, Vec<usize>)>,
    /// A hash of the tokens of each result so far.
    seen: FxHashSet<u64>,
    /// The single edits that are whole repairs. A longer script with one of them is not minimal.
    enough: FxHashSet<Step>,
}

impl<'a> Search<'a> {
    /// A search that has not begun. `habit` is how the slip before this one was mended.
    pub(super) fn new(
        assistant: &'a Assistant,
        parse: &'a Parse,
        options: &RepairOptions,
        habit: Option<Habit>,
    ) -> Option<Search<'a>> {
        let mut scene = Scene::new(assistant, parse, options.cursor)?;
        scene.habit = habit;
        let (untried, deferred, ready, partial, matrix, seen, enough) = Default::default();
        (options.distance > 0 && assistant.conflict_marker(parse).is_none()).then(|| Search {
            is_crowded: is_crowded(&scene.parse),
            scene,
            options: options.clone(),
            stage: Stage::Start,
            untried,
            deferred,
            ready,
            partial,
            parses_left: 0,
            matrix,
            seen,
            enough,
        })
    }

    /// Whether it has tried every single edit, and nothing costlier yet.
    pub(super) fn is_past_singles(&self) -> bool {
        self.stage == Stage::Singles(Choice::Others) || self.is_crowded
    }

    /// The token at which the slip shows.
    pub(super) fn range(&self) -> TextRange {
        let error = errors(&self.scene.parse).next();
        error
            .filter(|_| self.scene.melds)
            .map_or(self.scene.tokens[self.scene.stuck].range(), |error| error.range)
    }

    /// Goes on to costlier guesses, if there are any.
    pub(super) fn widen(&mut self) -> bool {
        let matrix = |cost| {
            if cost <= self.options.distance { Stage::Matrix(cost) } else { Stage::LastResort }
        };
        self.stage = match self.stage {
            Stage::Start => Stage::Singles(Choice::Balancing),
            _ if self.is_crowded || self.options.cancel.is_cancelled() => return false,
            Stage::Singles(Choice::Balancing) if self.enough.is_empty() => {
                Stage::Singles(Choice::Others)
            }
            Stage::Singles(_) => matrix(2),
            Stage::Matrix(cost) => matrix(cost + 1),
            Stage::LastResort => return false,
        };
        self.begin();
        true
    }

    fn begin(&mut self) {
        self.untried = match self.stage {
            Stage::Singles(choice) => self.scene.singles(choice, &self.options.cancel),
            Stage::Matrix(cost) => self.scripts(cost).unwrap_or_default(),
            Stage::LastResort if self.enough.is_empty() => self.scene.last_resorts(),
            Stage::Start | Stage::LastResort => Vec::new(),
        };
        let most = match self.stage {
            Stage::Start | Stage::Singles(_) => 1,
            Stage::Matrix(cost) => cost,
            Stage::LastResort => usize::MAX,
        };
        self.untried.iter_mut().for_each(|guess| self.scene.count_losses(guess));
        self.untried.append(&mut self.deferred);
        let is_later = |guess: &mut Guess| guess.cost > most && guess.nature == Nature::Doubtful;
        self.deferred.extend(self.untried.extract_if(.., is_later));
        self.untried.sort_by(|a, b| a.score.total_cmp(&b.score));
        self.untried.reverse();
        self.ready.clear();
        self.parses_left = match self.is_crowded {
            true => CROWDED_PARSES,
            false => (FUEL / self.scene.tokens.len()).max(FEWEST_PARSES),
        };
    }

    fn scripts(&mut self, cost: usize) -> Option<Vec<Guess>> {
        if self.matrix.is_none() {
            let (window, grammar) = (self.scene.window()?, &self.scene.assistant.grammar);
            self.matrix = Some((
                Scripts::new(grammar, window.input, self.options.cancel.clone()),
                window.tokens,
            ));
        }
        let (scripts, places) = self.matrix.as_mut()?;
        while scripts.deepen()? < cost {
            // Reading these marks their results as seen, so that no longer script repeats one.
            std::iter::from_fn(|| scripts.next()).take(MAX_SCRIPTS).for_each(drop);
        }
        let guess = |script: Vec<_>| {
            let steps = self.scene.steps(&script, places)?;
            steps.iter().all(|step| !self.enough.contains(step)).then(|| self.scene.take(&steps))?
        };
        Some(std::iter::from_fn(|| scripts.next()).take(MAX_SCRIPTS).filter_map(guess).collect())
    }

    /// The next repair of this stage that makes the whole text valid.
    pub(super) fn next_whole(&mut self) -> Option<Guess> {
        while !self.is_over() {
            let Some(guess) = self.next_batch() else { break };
            let Some(parse) = self.scene.parse_after(&guess) else { continue };
            if parse.is_valid() && !self.seen.insert(hash_of_words(parse.text())) {
                continue;
            } else if parse.is_valid() {
                self.enough.insert(self.scene.step_of(&guess));
                return Some(guess);
            }
            self.parses_left -= 1;
            let old = &self.scene.parse;
            let has_fewer_repairs =
                parse.cover().repairs().len() < old.cover().repairs().len().max(1);
            if !self.scene.melds && has_fewer_repairs
                || errors(&parse).count() < errors(old).count()
            {
                self.partial.push(Partial { guess, stop: None });
                // So many that mend this slip and not the text show that it has another, far off.
                let mended = self.partial.iter().filter(|partial| partial.stop.is_none()).count();
                if self.enough.is_empty() && mended > BATCH {
                    self.parses_left = 0;
                }
            }
        }
        None
    }

    fn next_batch(&mut self) -> Option<Guess> {
        while self.ready.is_empty() && !self.untried.is_empty() && !self.is_over() {
            self.fill_batch();
        }
        self.ready.pop()
    }

    fn is_over(&self) -> bool {
        self.options.cancel.is_cancelled() || self.parses_left == 0
    }

    fn fill_batch(&mut self) {
        let mut best = f32::INFINITY;
        while self.ready.len() < BATCH && !self.options.cancel.is_cancelled() {
            let Some(mut guess) = self.untried.pop_if(|guess| guess.score < best + MARGIN) else {
                break;
            };
            match self.scene.reach(guess.old.clone(), &guess.tokens) {
                None => {
                    best = best.min(guess.score);
                    self.scene.score_in_full(&mut guess);
                    self.ready.push(guess);
                }
                Some(stop) if self.scene.is_progress(&guess, stop) => {
                    self.partial.push(Partial { guess, stop: Some(stop) })
                }
                Some(_) => {}
            }
        }
        self.ready.sort_by(Guess::order);
        self.ready.retain(|guess| self.seen.insert(self.scene.hash_with(guess)));
        self.ready.reverse();
    }

    /// Whether some guess mends this slip, and what then remains is another.
    pub(super) fn is_separate(&self) -> bool {
        let Scene { stuck, ref tokens, .. } = self.scene;
        let is_far = |stop| {
            let stop = self.scene.index_at(stop);
            let later = tokens.get(stuck + 1..stop).unwrap_or_default();
            let has_left_the_line = later.iter().any(|token| token.is(Flags::LINE_START));
            match self.stage {
                Stage::Singles(_) => {
                    stop >= stuck + SEPARATE
                        || has_left_the_line
                        || self.scene.opens_other_slip(stop)
                }
                _ => stop >= self.scene.past(stuck),
            }
        };
        let is_respelling = |partial: &Partial| partial.guess.nature == Nature::Respelling;
        self.partial.iter().any(is_respelling)
            || self.stage != Stage::Singles(Choice::Balancing)
                && self.partial.iter().any(|partial| partial.stop.is_none_or(is_far))
    }

    /// Whether a wider search might still mend the text with fewer edits than `rival` makes.
    pub(super) fn may_beat(&self, rival: &Repair) -> bool {
        let next = match self.stage {
            Stage::Start | Stage::Singles(_) => 2,
            Stage::Matrix(cost) => cost + 1,
            Stage::LastResort => return false,
        };
        let last = rival.edits.last().map_or(0, |edit| self.scene.index_at(edit.range.start()));
        next < rival.cost && next <= self.options.distance && last <= self.scene.stuck + SEPARATE
    }

    /// The best `count` of the guesses that mend this slip and leave others. One that stops the parser
    /// sooner than another does is charged for the further slip that it supposes.
    pub(super) fn best_partial(&mut self, count: usize) -> Vec<Guess> {
        let stop = |partial: &Partial| partial.stop.map_or(u32::MAX, u32::from);
        let trusted = self.partial.iter().filter(|it| it.guess.nature != Nature::Doubtful);
        let furthest = trusted.map(stop).max().unwrap_or(u32::MAX);
        let furthest = furthest.min(self.partial.iter().map(stop).max().unwrap_or(0));
        let charged = |partial: &Partial| {
            let more = if stop(partial) < furthest { FURTHER_SLIP } else { 0.0 };
            let next = partial.stop.map(|stop| self.scene.spelling(self.scene.index_at(stop)));
            let old = partial.guess.edits.first().map(|edit| self.scene.text[edit.range].trim());
            let more = more + if next == old && old != Some("") { REPEATED } else { 0.0 };
            let Guess { prior, score, .. } = partial.guess;
            Guess { prior: prior + more, score: score + more, ..partial.guess.clone() }
        };
        let mut best: Vec<Guess> = self.partial.iter().map(charged).collect();
        best.sort_by(Guess::order);
        best.truncate(2 * BATCH);
        best.iter_mut().for_each(|guess| self.scene.score_in_full(guess));
        best.sort_by(Guess::order);
        let mut seen = FxHashSet::default();
        best.retain(|guess| seen.insert(self.scene.hash_with(guess)));
        best.truncate(count);
        best
    }
}

/// A hash that is the same for texts that differ only in blanks between marks.
pub(super) fn hash_of_words(text: &str) -> u64 {
    let (mut hasher, mut is_in_word) = (FxHasher::default(), false);
    for piece in text.split_whitespace() {
        if is_in_word && piece.starts_with(is_word) {
            hasher.write_u8(b' ');
        }
        piece.bytes().for_each(|byte| hasher.write_u8(byte));
        is_in_word = piece.ends_with(is_word);
    }
    hasher.finish()
}

impl Scene<'_> {
    pub(super) fn parse_after(&self, guess: &Guess) -> Option<Parse> {
        let text = Repair::new(0, guess.edits.clone()).apply(self.text).ok()?;
        Some(self.assistant.language.parse(text))
    }

    /// Scores `guess` by all the tokens whose brackets or indentation it may change.
    fn score_in_full(&mut self, guess: &mut Guess) {
        guess.score =
            guess.prior + self.model.change(guess.old.clone(), &guess.words, self.stuck + FAR);
    }

    /// At the end of the text, closing one of several open brackets is progress too.
    fn is_progress(&self, guess: &Guess, stop: TextSize) -> bool {
        let (stop, (old, new)) = (
            self.index_at(stop),
            match self.step_of(guess) {
                Step::Insert(_, kind) => (None, Some(kind)),
                Step::Replace(at, kind) => (Some(self.tokens[at].kind), Some(kind)),
                Step::Delete(at) => (Some(self.tokens[at].kind), None),
            },
        );
        // A respelling is evidence in itself, so the next slip may come right after it.
        let edited = guess.edits.last().map_or(0, |edit| self.index_at(edit.range.end()));
        if guess.nature == Nature::Respelling && stop > self.stuck && stop >= edited {
            return !self.melds;
        }
        let closes = guess.cost == 1
            && old.is_none()
            && self.imbalance(old, new) < self.imbalance(None, None);
        !self.melds
            && (stop >= self.past(self.stuck)
                || stop == self.last() && (self.stuck < stop || closes))
    }

    /// The edit that `guess` is, if it is a single one. Otherwise one that no script has.
    fn step_of(&self, guess: &Guess) -> Step {
        match (guess.cost, guess.old.len(), &guess.words[..]) {
            (1, 1, [new, _]) | (1, 2, [_, new, _, _]) => Step::Insert(guess.old.start, new.kind),
            (1, 2, [new, _]) => Step::Replace(guess.old.start, new.kind),
            (1, 2, [_]) => Step::Delete(guess.old.start),
            _ => Step::Insert(guess.old.start, TokenKind::END),
        }
    }

    fn hash_with(&self, guess: &Guess) -> u64 {
        let (words, mut hasher) = (&self.model.words, FxHasher::default());
        let all =
            words[..guess.old.start].iter().chain(&guess.words).chain(&words[guess.old.end..]);
        all.for_each(|word| word.text.hash(&mut hasher));
        hasher.finish()
    }
}
