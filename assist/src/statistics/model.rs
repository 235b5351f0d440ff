//! How likely a run of tokens is, by stored statistics and by the habits of the file at hand.
//!
//! The file's own counts know names but not brackets: after a slip its brackets cannot be trusted.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smalti_lexer::{TokenKind, Vocabulary};

use super::context::{Context, Features, LAYOUTS, Layout, Surroundings};
use super::{Gap, Key, Ranking, Row, Statistics, Table, Word};

/// The layouts of a language of which nothing is known.
const USUAL_LAYOUTS: [f32; LAYOUTS] = [0.45, 0.37, 0.16, 0.017, 0.003];
/// The most that one context of the file's own can outweigh what is known without it.
const HABIT: f32 = 0.4;
/// The same for a context of kinds, which counts only where the statistics are not reliable.
const KIND_HABIT: f32 = 0.7;
/// How much is left to chance where the statistics are few, or of another language.
const DOUBT: f32 = 0.1;
/// Nothing is held less likely than this, since no corpus has seen every style.
const FLOOR: f32 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Habit {
    /// What kind comes after these kinds. Zero stands for any.
    AfterKinds([u16; 2]),
    /// What kind comes after these texts. Zero stands for any.
    AfterTexts([u32; 3]),
    /// Whether a kind is tight, spaced or on a new line after another.
    Spacing([u16; 2]),
}

pub(crate) struct Model<'a> {
    statistics: &'a Statistics,
    is_reliable: bool,
    vocabulary: &'a Vocabulary,
    pub(crate) words: Vec<Word>,
    /// The place before each word, and after the last.
    places: Vec<Surroundings>,
    outers: Vec<Surroundings>,
    habits: FxHashMap<Habit, Row>,
    /// How often each name occurs, once asked for.
    names: OnceCell<FxHashMap<u32, usize>>,
    /// The cost of each word as it stands, once asked for.
    costs: Vec<Option<f32>>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(
        ranking: &'a Ranking,
        vocabulary: &'a Vocabulary,
        words: Vec<Word>,
    ) -> Model<'a> {
        let (mut places, mut outers) = (Vec::with_capacity(words.len() + 1), Vec::new());
        places.push(Surroundings::default());
        for (at, &word) in words.iter().enumerate() {
            places.push(places[at].after(word, vocabulary, &mut outers));
        }
        let costs = vec![None; words.len()];
        Model {
            statistics: &ranking.statistics,
            is_reliable: ranking.is_reliable,
            vocabulary,
            words,
            places,
            outers,
            habits: FxHashMap::default(),
            names: OnceCell::new(),
            costs,
        }
    }

    fn habits_of_kind(&self, context: &Context) -> impl Iterator<Item = Habit> + use<> {
        let ([first, second, ..], [one, two, three]) = (context.recent, context.texts);
        let kinds = [[0, 0], [first, 0], [first, second]].map(Habit::AfterKinds).into_iter();
        let kinds = kinds.take(if self.is_reliable { 0 } else { 3 });
        kinds.chain([[one, 0, 0], [one, two, 0], [one, two, three]].map(Habit::AfterTexts))
    }

    fn habit_of_spacing(context: &Context, kind: TokenKind) -> Habit {
        Habit::Spacing([kind.index() as u16, context.recent[0]])
    }

    /// Counts the habits of the words in `range`.
    pub(crate) fn learn(&mut self, range: Range<usize>) {
        for at in range.start..range.end.min(self.words.len()) {
            let (word, context) = (self.words[at], self.places[at].context);
            for habit in self.habits_of_kind(&context) {
                self.habits.entry(habit).or_default().add(word.kind.index() as u16, 1);
            }
            let spacing = self.habits.entry(Self::habit_of_spacing(&context, word.kind));
            spacing.or_default().add(spacing_of(word.gap), 1);
        }
    }

    /// Counts only the habits that bear on the kind after the last word.
    pub(crate) fn learn_for_next(&mut self) {
        let wanted: Vec<Habit> =
            self.habits_of_kind(&self.places[self.words.len()].context).collect();
        for (word, place) in self.words.iter().zip(&self.places) {
            let habits = self.habits_of_kind(&place.context).zip(&wanted);
            for (habit, _) in habits.filter(|(habit, wanted)| habit == *wanted) {
                self.habits.entry(habit).or_default().add(word.kind.index() as u16, 1);
            }
        }
    }

    /// How often the text of `word` occurs.
    pub(crate) fn count_of(&self, word: Word) -> usize {
        let names = self.names.get_or_init(|| {
            let mut names = FxHashMap::default();
            for name in &self.words {
                *names.entry(name.text).or_default() += 1;
            }
            names
        });
        names.get(&word.text).copied().unwrap_or(0)
    }

    fn chance_of_kind(&self, context: &Context, kind: TokenKind) -> f32 {
        let outcome = kind.index() as u16;
        let uniform =
            if kind == TokenKind::NAME { 0.2 } else { 1.0 / self.statistics.tokens.len() as f32 };
        let stored = rows(&self.statistics.kinds, context.of_kind())
            .fold(uniform, |chance, row| blend(chance, row.share(outcome), row.trust()));
        let stored = blend(stored, uniform, if self.is_reliable { 0.0 } else { DOUBT });
        self.habits_of_kind(context).fold(stored, |chance, habit| {
            let most = match habit {
                Habit::AfterKinds([0, 0]) => DOUBT,
                Habit::AfterKinds(_) => KIND_HABIT,
                _ => HABIT,
            };
            self.habits
                .get(&habit)
                .map_or(chance, |row| blend(chance, row.share(outcome), most * row.trust()))
        })
    }

    fn chances_of_layouts(&self, context: &Context, kind: TokenKind) -> [f32; LAYOUTS] {
        rows(&self.statistics.layouts, context.of_layout(kind)).fold(
            USUAL_LAYOUTS,
            |chances, row| {
                let trust = row.trust();
                std::array::from_fn(|layout| {
                    blend(chances[layout], row.share(layout as u16), trust)
                })
            },
        )
    }

    fn chance_of_gap(&self, context: &Context, word: Word) -> f32 {
        let chances = self.chances_of_layouts(context, word.kind);
        let exact = chances[context.layout(word, self.vocabulary) as usize];
        let spacing = match word.gap {
            Gap::Line(_) => chances[Layout::Aligned as usize..].iter().sum(),
            _ => exact,
        };
        let habit = self.habits.get(&Self::habit_of_spacing(context, word.kind));
        let own = habit.map_or(spacing, |row| {
            let most = if self.is_reliable { 0.6 } else { 0.95 };
            blend(spacing, row.share(spacing_of(word.gap)), most * row.trust())
        });
        own * (exact + FLOOR) / (spacing + FLOOR)
    }

    /// The chance that `kind` comes after the last word, on the same line or on a new one.
    pub(crate) fn chance_of_next(&self, kind: TokenKind, new_line: bool) -> f32 {
        let context = &self.places[self.words.len()].context;
        let same_line: f32 =
            self.chances_of_layouts(context, kind)[..Layout::Aligned as usize].iter().sum();
        self.chance_of_kind(context, kind)
            * (0.01 + if new_line { 1.0 - same_line } else { same_line })
    }

    /// How surprising `word` is, in nats.
    fn cost(&self, context: &Context, word: Word) -> f32 {
        let gap = self.chance_of_gap(context, word).max(100.0 * FLOOR);
        -(self.chance_of_kind(context, word.kind).max(FLOOR) * gap).ln()
    }

    fn cost_at(&mut self, at: usize) -> f32 {
        let cost =
            self.costs[at].unwrap_or_else(|| self.cost(&self.places[at].context, self.words[at]));
        *self.costs[at].insert(cost)
    }

    /// How surprising the indentation of the word at `at` is; zero if it is as expected.
    pub(crate) fn misalignment(&self, at: usize) -> f32 {
        let (context, word) = (&self.places[at].context, self.words[at]);
        match context.layout(word, self.vocabulary) {
            Layout::Deeper | Layout::Shallower => {
                -self.chance_of_gap(context, word).max(FLOOR).ln()
            }
            _ => 0.0,
        }
    }

    /// The indentation of the line that opened the bracket around the word at `at`.
    pub(crate) fn base(&self, at: usize) -> u16 {
        self.places[at].context.base
    }

    /// How much more surprising the words before `until` get if `new` takes the place of those in
    /// `old`.
    pub(crate) fn change(&mut self, old: Range<usize>, new: &[Word], until: usize) -> f32 {
        let (mut place, kept) = (self.places[old.start], self.outers.len());
        let mut change = -old.clone().map(|at| self.cost_at(at)).sum::<f32>();
        for &word in new {
            change += self.cost(&place.context, word);
            place = place.after(word, self.vocabulary, &mut self.outers);
        }
        for at in old.end..until.min(self.words.len()) {
            if place == self.places[at] {
                break;
            } else if place.context != self.places[at].context {
                change += self.cost(&place.context, self.words[at]) - self.cost_at(at);
            }
            place = place.after(self.words[at], self.vocabulary, &mut self.outers);
        }
        self.outers.truncate(kept);
        change
    }

    /// How surprising the gaps of `new` are in the place of the words from `at` on.
    pub(crate) fn cost_of_gaps(&mut self, at: usize, new: &[Word]) -> f32 {
        let (mut place, kept, mut cost) = (self.places[at], self.outers.len(), 0.0);
        for &word in new {
            cost -= self.chance_of_gap(&place.context, word).max(100.0 * FLOOR).ln();
            place = place.after(word, self.vocabulary, &mut self.outers);
        }
        self.outers.truncate(kept);
        cost
    }
}

/// The rows of each prefix of `features`, shortest first.
fn rows(table: &Table, features: Features) -> impl Iterator<Item = &Row> {
    Key::prefixes(features).filter_map(|key| table.get(&key))
}

fn blend(known: f32, new: f32, trust: f32) -> f32 {
    known + (new - known) * trust
}

fn spacing_of(gap: Gap) -> u16 {
    match gap {
        Gap::Tight => 0,
        Gap::Space => 1,
        Gap::Line(_) => 2,
    }
}
