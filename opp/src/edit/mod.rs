//! Brings a cover tree up to date after an edit to its text.
//!
//! A window around the edit is lexed again. The melder then runs from the last mark before the
//! changed tokens until its machine is what it was at a mark after them. If the text has a slip, the
//! whole run is repeated, since recovery weighs far evidence, but it skips from mark to mark.

mod relex;
mod remeld;

use std::ops::Range;

use smalti_lexer::{MAX_TEXT, TextRange, TextSize, Token};
use smalti_preparse::Survey;

use crate::recover::Run;
use crate::{Cover, Event, Parser};

/// How a list changed: its first `start` items stayed, and those from `old_end` on moved to `new_end`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replaced {
    /// The index of the first item that may differ.
    pub start: usize,
    /// The index after the last such item, in the old list.
    pub old_end: usize,
    /// The same in the new list.
    pub new_end: usize,
}

impl Replaced {
    fn whole(old: usize, new: usize) -> Replaced {
        Replaced { start: 0, old_end: old, new_end: new }
    }

    /// What is left of two lists after the items at the start that are `same`, and those at the end
    /// that `moved`.
    fn between<T>(
        old: &[T],
        new: &[T],
        same: impl Fn(&T, &T) -> bool,
        moved: impl Fn(&T, &T) -> bool,
    ) -> Replaced {
        let start = old.iter().zip(new).take_while(|(old, new)| same(old, new)).count();
        let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
        let kept = ends.take_while(|(old, new)| moved(old, new)).count();
        Replaced { start, old_end: old.len() - kept, new_end: new.len() - kept }
    }

    /// How events changed whose first `tokens` tokens did not. Events repeat, so the change is not
    /// let slide past those.
    fn of_events(old: &[Event], new: &[Event], tokens: usize) -> Replaced {
        let mut left = tokens;
        let before = old.iter().zip(new).take_while(|(old, new)| {
            left.checked_sub(old.is_token().into()).inspect(|less| left = *less).is_some()
                && old == new
        });
        let start = before.count();
        let rest = Replaced::between(&old[start..], &new[start..], |_, _| false, PartialEq::eq);
        rest.after(start)
    }

    /// This change, in a list that has `count` more items before it.
    fn after(self, count: usize) -> Replaced {
        Replaced {
            start: self.start + count,
            old_end: self.old_end + count,
            new_end: self.new_end + count,
        }
    }

    /// This change and then `next`, as one.
    fn then(self, next: Replaced) -> Replaced {
        if next.removed().is_empty() && next.added().is_empty() {
            return self;
        }
        let end = self.new_end.max(next.old_end);
        Replaced {
            start: self.start.min(next.start),
            old_end: self.old_end + (end - self.new_end),
            new_end: next.new_end + (end - next.old_end),
        }
    }

    fn removed(self) -> Range<usize> {
        self.start..self.old_end
    }

    fn added(self) -> Range<usize> {
        self.start..self.new_end
    }

    /// The new index of the item at `index`, which is no less than `old_end`.
    pub fn moved(self, index: usize) -> usize {
        index - self.old_end + self.new_end
    }
}

/// What an edit did to a text and its cover tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// To the bytes of the text.
    pub text: Replaced,
    /// To [`Cover::tokens`]. Those that moved have moved with their text.
    pub tokens: Replaced,
    /// To [`Cover::events`].
    pub events: Replaced,
}

impl Replaced {
    /// The new offset of the byte at `offset`, which is no less than `old_end`.
    #[inline(always)]
    pub fn shift(self, offset: TextSize) -> TextSize {
        let growth = (self.new_end as u32).wrapping_sub(self.old_end as u32);
        TextSize::new(u32::from(offset).wrapping_add(growth))
    }

    /// How `new` differs from `old`, around this change to their text. A token that touches it differs.
    fn of_tokens(self, old: &[Token], new: &[Token]) -> Replaced {
        let alike = |old: &Token, new: &Token| (old.kind, old.flags) == (new.kind, new.flags);
        Replaced::between(
            old,
            new,
            |old, new| {
                alike(old, new) && old.range() == new.range() && usize::from(old.end) < self.start
            },
            |old, new| {
                let place = (self.shift(old.start), self.shift(old.end));
                alike(old, new)
                    && place == (new.start, new.end)
                    && usize::from(old.start) > self.old_end
            },
        )
    }
}

/// The tokens as the preparser gave them, where recovery has changed those of the tree.
pub(crate) type Unmended = (Vec<Token>, Survey);

impl Parser {
    /// Puts `replacement` in the place of `range` of `text`, and makes `cover` what
    /// [`Parser::parse`] gives for the result. If `range` is out of bounds or splits a character,
    /// nothing changes and the answer is `None`.
    #[doc(hidden)]
    pub fn edit(
        &self,
        cover: &mut Cover,
        text: &mut String,
        range: TextRange,
        replacement: &str,
    ) -> Option<Change> {
        let range = Range::<usize>::from(range);
        text.get(range.clone())?;
        let bytes = Replaced {
            start: range.start,
            old_end: range.end,
            new_end: range.start + replacement.len(),
        };
        let (tokens, events) = (cover.tokens.len(), cover.events.len());
        let is_known = !cover.trail.marks.is_empty() && bytes.moved(text.len()) <= MAX_TEXT;
        if is_known && !cover.is_clean && cover.unmended.is_none() {
            cover.unmended = Some(self.preparse(text));
        }
        text.replace_range(range, replacement);
        is_known.then(|| self.reparse(cover, text, bytes)).flatten().or_else(|| {
            *cover = self.parse(text);
            let (tokens, events) = (
                Replaced::whole(tokens, cover.tokens.len()),
                Replaced::whole(events, cover.events.len()),
            );
            Some(Change { text: bytes, tokens, events })
        })
    }

    /// `None` if the text has passed a limit.
    fn reparse(&self, cover: &mut Cover, text: &str, bytes: Replaced) -> Option<Change> {
        let was_clean = cover.unmended.is_none();
        let (mut tokens, mut survey) = cover.unmended.take().unwrap_or_else(|| {
            let mut survey = Survey::default();
            survey.balanced = true;
            (std::mem::take(&mut cover.tokens), survey)
        });
        let relexed = self.relex(text, &mut tokens, &mut survey, bytes);
        if survey.too_deep.is_some() {
            return None;
        }
        let mut trail = std::mem::take(&mut cover.trail);
        if was_clean
            && survey.balanced
            && !survey.flawed
            && let Some((events, melded)) =
                trail.remeld(self.table(), &tokens, relexed, &mut cover.events)
        {
            (cover.tokens, cover.trail, cover.melded) = (tokens, trail, melded);
            return Some(Change { text: bytes, tokens: relexed, events });
        }
        let edited =
            TextRange::new(TextSize::new(bytes.start as u32), TextSize::new(bytes.new_end as u32));
        let changed =
            tokens[relexed.added()].iter().map(Token::range).fold(edited, TextRange::cover);
        let run = Run::new(self, text, tokens.clone(), &survey);
        let mut new = run.after(trail, cover.events.clone(), changed).finish();
        let change = match was_clean {
            true => relexed.then(Replaced::between(&tokens, &new.tokens, is_same, is_same)),
            false => bytes.of_tokens(&cover.tokens, &new.tokens),
        };
        let events = Replaced::of_events(&cover.events, &new.events, change.start);
        new.unmended = (!new.is_clean).then_some((tokens, survey));
        *cover = new;
        Some(Change { text: bytes, tokens: change, events })
    }
}

fn is_same(old: &Token, new: &Token) -> bool {
    (old.range(), old.kind, old.flags) == (new.range(), new.kind, new.flags)
}
