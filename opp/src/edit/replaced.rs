//! The part of a list that an edit changed: of bytes, of tokens or of events.

use std::ops::Range;

use smalti_lexer::{TextSize, Token};

use crate::Event;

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
    pub(super) fn whole(old: usize, new: usize) -> Replaced {
        Replaced { start: 0, old_end: old, new_end: new }
    }

    /// What is left of two lists after the items at the start that are `same`, and those at the end
    /// that `moved`.
    pub(super) fn between<T>(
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
    pub(super) fn of_events(old: &[Event], new: &[Event], tokens: usize) -> Replaced {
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
    pub(super) fn after(self, count: usize) -> Replaced {
        Replaced {
            start: self.start + count,
            old_end: self.old_end + count,
            new_end: self.new_end + count,
        }
    }

    /// This change and then `next`, as one.
    pub(super) fn then(self, next: Replaced) -> Replaced {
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

    pub(super) fn removed(self) -> Range<usize> {
        self.start..self.old_end
    }

    pub(super) fn added(self) -> Range<usize> {
        self.start..self.new_end
    }

    /// The new index of the item at `index`, which is no less than `old_end`.
    pub fn moved(self, index: usize) -> usize {
        index - self.old_end + self.new_end
    }

    /// The new offset of the byte at `offset`, which is no less than `old_end`.
    #[inline(always)]
    pub fn shift(self, offset: TextSize) -> TextSize {
        let growth = (self.new_end as u32).wrapping_sub(self.old_end as u32);
        TextSize::new(u32::from(offset).wrapping_add(growth))
    }

    /// How `new` differs from `old`, around this change to their text. A token that touches it differs.
    pub(super) fn of_tokens(self, old: &[Token], new: &[Token]) -> Replaced {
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
