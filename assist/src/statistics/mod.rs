//! Counts of which token, and which spacing, follows which context.

mod context;
mod file;
mod model;
mod shipped;

use rustc_hash::FxHashMap;
use smalti_language::{Language, Parse};
use smalti_lexer::{Flags, Role, Token, TokenKind, Vocabulary};

use context::{Features, LAST_LINE_FEATURE, ORDER, Surroundings};
pub(crate) use context::{Gap, Word, indentation};
pub use file::StatisticsError;
pub(crate) use model::Model;

/// How often each kind of token follows each context, and with what spacing.
///
/// They hold no names, literals or comments of the files that were counted. `Display` writes the
/// file of `smalti train`, and `FromStr` reads one from this release or any earlier one.
///
/// ```
/// use smalti_assist::{Assistant, Statistics};
///
/// let language = smalti_language::bundled::toy();
/// let mut statistics = Statistics::new(language);
/// statistics.count(&language.parse("let x = f(1);\n"));
/// let stored = statistics.to_string();
/// let assistant = Assistant::new(language).with_statistics(&stored.parse()?);
/// # Ok::<(), smalti_assist::StatisticsError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Statistics {
    /// The spelling of each kind, so that a stored file outlives changes to the definition.
    tokens: Vec<String>,
    kinds: Table,
    layouts: Table,
}

/// Statistics by the kinds of one language.
#[derive(Debug)]
pub(crate) struct Ranking {
    statistics: Statistics,
    /// Whether they know better than one file does which kind follows which.
    pub(crate) is_reliable: bool,
    /// Whether they were counted in another language.
    pub(crate) is_borrowed: bool,
}

/// Two languages are close relatives if this percentage of their tokens is common to both.
const KINSHIP: usize = 60;
/// Statistics are of the language itself if this percentage is.
const SAME: usize = 95;
/// The fewest counted tokens that are relied on.
const RELIABLE: usize = 10_000;

/// How many tokens of fixed spelling two languages share, and what percentage of all that is.
fn kinship<'a>(ours: &[String], theirs: impl Iterator<Item = &'a str>) -> (usize, usize) {
    let theirs: Vec<&str> = theirs.filter(|token| token.starts_with('"')).collect();
    let ours = ours.iter().filter(|token| token.starts_with('"'));
    let common = ours.clone().filter(|token| theirs.contains(&token.as_str())).count();
    (common, 100 * common / (ours.count() + theirs.len() - common).max(1))
}

/// A prefix of some [`Features`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Key(u64);

/// Bits for one feature: a kind's index plus one, with zero for a feature that is left off.
const FEATURE_BITS: usize = 10;
const _: () = assert!(TokenKind::LIMIT < 1 << FEATURE_BITS);

impl Key {
    const EMPTY: Key = Key(0);

    fn with(self, place: usize, feature: u16) -> Key {
        Key(self.0 | (u64::from(feature) + 1) << ((ORDER - 1 - place) * FEATURE_BITS))
    }

    fn of(features: impl Iterator<Item = u16>) -> Key {
        features.enumerate().fold(Key::EMPTY, |key, (place, feature)| key.with(place, feature))
    }

    fn features(self) -> impl Iterator<Item = u16> {
        let field =
            move |place| self.0 >> ((ORDER - 1 - place) * FEATURE_BITS) & ((1 << FEATURE_BITS) - 1);
        (0..ORDER).map_while(move |place| (field(place) as u16).checked_sub(1))
    }

    /// The keys of each prefix of `features`, the empty one first.
    fn prefixes(features: Features) -> impl Iterator<Item = Key> {
        let longer = features.into_iter().enumerate().scan(Key::EMPTY, |key, (place, feature)| {
            *key = key.with(place, feature);
            Some(*key)
        });
        std::iter::once(Key::EMPTY).chain(longer)
    }
}

type Table = FxHashMap<Key, Row>;

/// What followed one context.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Row {
    total: u32,
    /// The weight of the outcomes that were pruned, which goes to a shorter context.
    spare: u32,
    /// In order of outcome.
    counts: Vec<(u16, u32)>,
}

impl Row {
    fn add(&mut self, outcome: u16, count: u32) {
        self.total = self.total.saturating_add(count);
        match self.counts.binary_search_by_key(&outcome, |&(known, _)| known) {
            Ok(at) => self.counts[at].1 = self.counts[at].1.saturating_add(count),
            Err(at) => self.counts.insert(at, (outcome, count)),
        }
    }

    fn share(&self, outcome: u16) -> f32 {
        let at = self.counts.binary_search_by_key(&outcome, |&(known, _)| known);
        at.map_or(0.0, |at| self.counts[at].1 as f32 / self.total as f32)
    }

    /// How far to trust this row over a shorter context's: Witten and Bell's estimate.
    fn trust(&self) -> f32 {
        let unseen = self.spare as f32 + NOVELTY * self.counts.len() as f32 + 1.0;
        self.total as f32 / (self.total as f32 + unseen)
    }

    /// Drops the outcomes that are so rare here that a shorter context predicts them as well.
    fn trim(&mut self) {
        let (total, likeliest) = (self.total, self.counts.iter().map(|&(_, count)| count).max());
        self.counts.retain(|&(_, count)| {
            let stays = Some(count) == likeliest || count > 2 && count > total / RAREST;
            if !stays {
                self.total -= count.min(self.total);
                self.spare = self.spare.saturating_add(count + NOVELTY as u32);
            }
            stays
        });
    }

    /// How much better than `shorter` it predicts what it counted, in nats.
    fn gain(&self, shorter: &Row) -> f32 {
        let gain = |&(outcome, count): &(u16, u32)| {
            let (before, trust) = (shorter.share(outcome), self.trust());
            count as f32 * ((trust * self.share(outcome) + (1.0 - trust) * before) / before).ln()
        };
        self.counts.iter().map(gain).sum()
    }
}

/// The weight that each distinct outcome of a row leaves for those it has not seen.
const NOVELTY: f32 = 4.0;
/// Pruning drops an outcome that comes less than once in this many times.
const RAREST: u32 = 300;

impl Statistics {
    /// No counts yet.
    pub fn new(language: &Language) -> Statistics {
        let tokens = stored_names(language.parser().lexer().vocabulary());
        Statistics { tokens, kinds: Table::default(), layouts: Table::default() }
    }

    /// Counts the tokens of `parse`. A text with errors is left out, and gives `false`.
    ///
    /// The statistics are then of the language of `parse`: counts of tokens that it lacks are dropped.
    pub fn count(&mut self, parse: &Parse) -> bool {
        let vocabulary = parse.language().parser().lexer().vocabulary();
        if !parse.is_valid() {
            return false;
        }
        if let Some(renamed) = self.translated_to(vocabulary) {
            *self = renamed;
        }
        let (mut place, mut outers) = (Surroundings::default(), Vec::new());
        let semicolon = parse.language().parser().table().semicolon();
        let is_written = |it: &&Token| !(it.is(Flags::SYNTHETIC) && Some(it.kind) == semicolon);
        for token in parse.cover().tokens().iter().filter(is_written) {
            let (word, context) = (Word::of(parse.text(), token), place.context);
            let layout = context.layout(word, vocabulary);
            for key in Key::prefixes(context.of_kind()) {
                self.kinds.entry(key).or_default().add(word.kind.index() as u16, 1);
            }
            for key in Key::prefixes(context.of_layout(word.kind)) {
                self.layouts.entry(key).or_default().add(layout as u16, 1);
            }
            place = place.after(word, vocabulary, &mut outers);
        }
        true
    }

    /// How many tokens were counted.
    pub fn token_count(&self) -> usize {
        self.kinds.get(&Key::EMPTY).map_or(0, |row| row.total as usize)
    }

    /// Keeps about `contexts` contexts: those that add most to what shorter ones predict.
    pub fn prune(&mut self, contexts: usize) {
        for (table, keep) in
            [(&mut self.kinds, contexts - contexts / 3), (&mut self.layouts, contexts / 3)]
        {
            let gain = |(key, row): (&Key, &Row)| {
                let length = key.features().count().checked_sub(1);
                let shorter =
                    length.and_then(|length| table.get(&Key::of(key.features().take(length))));
                (shorter.map_or(f32::MAX, |shorter| row.gain(shorter)), *key)
            };
            let mut gains: Vec<(f32, Key)> = table.iter().map(gain).collect();
            gains.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            gains.iter().skip(keep.max(1)).for_each(|(_, key)| drop(table.remove(key)));
            let long = table.iter_mut().filter(|(key, _)| key.features().count() > 1);
            long.for_each(|(_, row)| row.trim());
        }
    }

    /// These counts as a ranking for `language`.
    pub(crate) fn ranking(&self, language: &Language) -> Ranking {
        let vocabulary = language.parser().lexer().vocabulary();
        let (_, percent) = kinship(&stored_names(vocabulary), self.tokens.iter().map(|it| &**it));
        let statistics = self.translated_to(vocabulary).unwrap_or_else(|| self.clone());
        Ranking {
            statistics,
            is_reliable: percent >= KINSHIP && self.token_count() >= RELIABLE,
            is_borrowed: percent < SAME,
        }
    }

    /// These counts by the kinds of `vocabulary`, less those of tokens that it lacks. `None` if the
    /// kinds are the same already.
    fn translated_to(&self, vocabulary: &Vocabulary) -> Option<Statistics> {
        let tokens = stored_names(vocabulary);
        if tokens == self.tokens {
            return None;
        }
        let find = |old: &String| tokens.iter().position(|new| new == old).map(|at| at as u16);
        let new: Vec<Option<u16>> = self.tokens.iter().map(find).collect();
        let kind = |old: u16| *new.get(usize::from(old))?;
        let translate = |table: &Table, of_kinds: bool| {
            let row = |(key, old): (&Key, &Row)| {
                let features = key.features().enumerate().map(|(place, feature)| {
                    if !of_kinds && place == LAST_LINE_FEATURE {
                        Some(feature)
                    } else {
                        kind(feature)
                    }
                });
                let mut row = Row { spare: old.spare, ..Row::default() };
                for &(outcome, count) in &old.counts {
                    let outcome = if of_kinds { kind(outcome) } else { Some(outcome) };
                    outcome.into_iter().for_each(|outcome| row.add(outcome, count));
                }
                let key = Key::of(features.collect::<Option<Vec<_>>>()?.into_iter());
                (row.total > 0).then_some((key, row))
            };
            table.iter().filter_map(row).collect()
        };
        let (kinds, layouts) = (translate(&self.kinds, true), translate(&self.layouts, false));
        Some(Statistics { tokens, kinds, layouts })
    }
}

/// Literals are quoted, so that none is taken for a class.
fn stored_names(vocabulary: &Vocabulary) -> Vec<String> {
    let name = |kind| match vocabulary.role(kind) {
        Role::Class | Role::Synthetic => vocabulary.text(kind).to_string(),
        Role::Operator => format!("Operator{}", vocabulary.text(kind)),
        _ => format!("\"{}\"", vocabulary.text(kind)),
    };
    vocabulary.kinds().map(name).collect()
}
