//! A change that may be a repair, and the evidence that moves its price.
//!
//! The price of the slip that it undoes comes from [`smalti_opp::slips::price`], as recovery's does.

use std::ops::Range;

use smalti_ast::Edit;
use smalti_lexer::{Flags, TextRange, TextSize, Token};

use super::scene::Scene;
use crate::statistics::{Gap, Word};

/// Recovery, which weighs other evidence, supplied the same token at the same place.
pub(super) const OWED: f32 = -2.5;
/// The same where there is no cursor and the statistics are borrowed, so that little else is known.
pub(super) const OWED_WITHOUT_STATISTICS: f32 = -20.0;
/// A line was broken where the language does not allow it.
pub(super) const JOINED: f32 = -7.0;
pub(super) const JOINED_ITEM: f32 = 5.0;
/// A modifier makes a keyword legal that the author wrote on purpose.
pub(super) const PERMITTING: f32 = -30.0;
/// A check says what to write.
pub(super) const ADVISED: f32 = -20.0;
/// The slip before or after this one is mended in the same way, and people repeat themselves.
pub(super) const REPEATED: f32 = -4.0;

/// The weight of the logarithm of the distance from the cursor.
const CURSOR: f32 = 4.0;

/// How many tokens after a change count towards its first score.
const NEARBY: usize = 5;
/// A change this many tokens before the parser's stop is as remote as any.
const REMOTE: usize = 4;

/// How far a guess can be trusted, whatever its score. The most trusted comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Nature {
    /// It writes what the author wrote, as the language spells it. The text itself is the evidence.
    Respelling,
    /// It undoes a slip of the fingers, and is right if it is far likelier than anything else.
    Slip,
    /// It invents or discards meaning, so it is never sure.
    Doubtful,
}

/// What went wrong, where the edits alone would not say it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Story {
    pub(super) range: TextRange,
    pub(super) message: String,
}

#[derive(Debug, Clone)]
pub(super) struct Guess {
    /// The tokens that go.
    pub(super) old: Range<usize>,
    /// The tokens that come, each also as a word.
    pub(super) tokens: Vec<Token>,
    pub(super) words: Vec<Word>,
    pub(super) edits: Vec<Edit>,
    /// The number of edits, and more for a long text that they discard.
    pub(super) cost: usize,
    pub(super) nature: Nature,
    pub(super) story: Option<Story>,
    /// How unlikely the slip is that it undoes.
    pub(super) prior: f32,
    /// That, and how much less likely the text gets. Lower is better.
    pub(super) score: f32,
}

impl Guess {
    pub(super) fn new(old: Range<usize>, edits: Vec<Edit>, prior: f32) -> Guess {
        let (tokens, words, nature) = (Vec::new(), Vec::new(), Nature::Slip);
        Guess { old, tokens, words, edits, cost: 1, nature, story: None, prior, score: 0.0 }
    }

    /// Fewest edits first, then likeliest. A respelling is one slip, however many places show it.
    pub(super) fn order(&self, other: &Guess) -> std::cmp::Ordering {
        let slips = |guess: &Guess| if guess.nature == Nature::Respelling { 1 } else { guess.cost };
        slips(self).cmp(&slips(other)).then(self.score.total_cmp(&other.score))
    }

    pub(super) fn being(self, nature: Nature) -> Guess {
        Guess { nature, ..self }
    }

    pub(super) fn telling(self, range: TextRange, message: impl Into<String>) -> Guess {
        Guess { story: Some(Story { range, message: message.into() }), ..self }
    }
}

/// What an edit removes and what it writes, less blanks. Equal ones mend the same kind of slip.
pub(super) type Habit = (String, String);

pub(super) fn habit_of(edit: &Edit, text: &str) -> Habit {
    (text[edit.range].trim().into(), edit.text.trim().into())
}

impl Gap {
    pub(super) fn flags(self) -> Flags {
        match self {
            Gap::Tight => Flags::NONE,
            Gap::Space => Flags::SPACED,
            Gap::Line(_) => Flags::LAYOUT,
        }
    }
}

impl Scene<'_> {
    /// A token for `word`, taken to stand at `offset`.
    pub(super) fn token_for(&self, word: Word, offset: TextSize) -> Token {
        let mut token = self.assistant.token(word.kind, word.gap.flags());
        (token.start, token.end) = (offset, offset);
        token
    }

    /// The token at `at` with `gap` before it.
    pub(super) fn moved(&self, at: usize, gap: Gap) -> (Token, Word) {
        let (old, word) = (self.tokens[at], Word { gap, ..self.model.words[at] });
        let mut token = self.assistant.token(old.kind, gap.flags());
        token.flags |= old.flags.without(Flags::LAYOUT | Flags::AFTER_SEMICOLON);
        (token.start, token.end) = (old.start, old.end);
        (token, word)
    }

    /// Completes `guess`: `words` come, and then the last of its old tokens again after `gap`.
    pub(super) fn finish(&mut self, mut guess: Guess, words: &[Word], gap: Gap) -> Guess {
        let offset = self.tokens[guess.old.start].start;
        let (token, word) = self.moved(guess.old.end - 1, gap);
        guess.tokens =
            words.iter().map(|&word| self.token_for(word, offset)).chain([token]).collect();
        guess.words = words.iter().copied().chain([word]).collect();
        self.scored(guess)
    }

    /// Most slips stop the parser soon.
    fn remoteness(&self, guess: &Guess) -> f32 {
        (1.0 + self.stuck.saturating_sub(guess.old.start).min(REMOTE) as f32).ln()
    }

    /// Scores `guess` by the tokens near it, which is quick.
    pub(super) fn scored(&mut self, mut guess: Guess) -> Guess {
        if let (Some(cursor), Some(edit)) = (self.cursor, guess.edits.first()) {
            let distance = u32::from(cursor).abs_diff(edit.range.start().into());
            guess.prior += CURSOR * (1.0 + distance as f32 / 2.0).ln();
        }
        if let (Some(habit), [edit]) = (&self.habit, &guess.edits[..])
            && *habit == habit_of(edit, self.text)
        {
            guess.prior += REPEATED;
        }
        guess.prior += self.remoteness(&guess);
        guess.score = guess.prior
            + self.model.change(guess.old.clone(), &guess.words, guess.old.end + NEARBY);
        guess
    }

    /// `guess` with its score, if it gets the parser past the slip.
    pub(super) fn confirmed(&mut self, guess: Guess) -> Option<Guess> {
        let passes = self.passes(&self.trial(&guess.old, true), guess.old.clone(), &guess.tokens);
        passes.then(|| self.scored(guess))
    }

    /// The guess that makes `edits`, which may change how the text splits into tokens.
    pub(super) fn relexed(&mut self, edits: Vec<Edit>, prior: f32) -> Option<Guess> {
        let text = Edit::apply(&edits, self.text).ok()?;
        self.retokenized(edits, (&text, &self.assistant.written_tokens(&text)), prior)
    }

    /// The same, given the `text` after the edits and its `tokens`.
    pub(super) fn retokenized(
        &mut self,
        edits: Vec<Edit>,
        (text, tokens): (&str, &[Token]),
        prior: f32,
    ) -> Option<Guess> {
        let (from, to) = (edits.first()?.range.start(), edits.last()?.range.end());
        let (old_length, new_length) = (TextSize::of(self.text), TextSize::of(text));
        let is_before = |(old, new): &(&Token, &Token)| {
            old.end < from && old.range() == new.range() && old.kind == new.kind
        };
        let start = self.tokens.iter().zip(tokens).take_while(is_before).count();
        let is_after = |(old, new): &(&Token, &Token)| {
            let alike = (old.kind, old.flags, old.range().len())
                == (new.kind, new.flags, new.range().len());
            alike && old.start > to && old_length - old.start == new_length - new.start
        };
        let pairs = self.tokens[start..].iter().rev().zip(tokens[start..].iter().rev());
        let same = pairs.take_while(is_after).count();
        let mut guess = Guess::new(start..self.tokens.len() - same, edits, prior);
        guess.tokens = tokens[start..tokens.len() - same].to_vec();
        guess.words = guess.tokens.iter().map(|token| Word::of(text, token)).collect();
        // A misfit is told by its offset in the old text.
        for token in guess.tokens.iter_mut().filter(|token| token.start > from) {
            let start =
                (token.start + old_length).checked_sub(new_length).unwrap_or(from).max(from);
            let range = TextRange::at(start, token.range().len());
            (token.start, token.end) = (range.start(), range.end());
        }
        Some(self.scored(guess))
    }
}
