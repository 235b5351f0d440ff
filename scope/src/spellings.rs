//! Gives each spelling in a text a number.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smalti_lexer::TextRange;

use crate::NameHook;

/// How many names are remembered by their bytes. A table of this size stays in the processor's cache.
const RECENT: usize = 1 << 11;

pub(crate) struct Spellings<'a> {
    text: &'a str,
    /// What each is compared by.
    pub(crate) all: Vec<Cow<'a, str>>,
    /// The number of each text with each mark, both as it is written and as the hooks spell it.
    numbers: FxHashMap<(Cow<'a, str>, u32), u32>,
    /// Short names that were seen of late, each packed into a number. Most names are among them.
    recent: Vec<(u128, u32)>,
}

impl<'a> Spellings<'a> {
    pub(crate) fn new(text: &'a str) -> Spellings<'a> {
        // Real code has a new spelling in about this many bytes.
        let numbers = FxHashMap::with_capacity_and_hasher(text.len() / 300, Default::default());
        let recent = vec![(0, 0); (text.len() / 16).next_power_of_two().min(RECENT)];
        Spellings { text, all: Vec::new(), numbers, recent }
    }

    /// The number of the name at `range`. Names with different marks have different ones.
    #[inline]
    pub(crate) fn of(&mut self, range: TextRange, mark: u32, hooks: &[Arc<dyn NameHook>]) -> u32 {
        let (start, length) = (usize::from(range.start()), usize::from(range.len()));
        let bytes = self.text.as_bytes()[start..]
            .first_chunk()
            .filter(|_| mark == 0 && (1..16).contains(&length));
        let Some(&bytes) = bytes else { return self.look_up(range, mark, hooks) };
        let packed = u128::from_le_bytes(bytes) << (128 - 8 * length) | length as u128;
        let mixed = ((packed >> 64) as u64)
            .swap_bytes()
            .wrapping_add(packed as u64)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (mixed >> 48) as usize & (self.recent.len() - 1);
        if self.recent[slot].0 != packed {
            self.recent[slot] = (packed, self.look_up(range, mark, hooks));
        }
        self.recent[slot].1
    }

    fn look_up(&mut self, range: TextRange, mark: u32, hooks: &[Arc<dyn NameHook>]) -> u32 {
        let written = &self.text[range];
        if let Some(&number) = self.numbers.get(&(written.into(), mark)) {
            return number;
        }
        let meant = hooks.iter().map(|hook| hook.spelling(written)).find(|it| it != written);
        let next = self.all.len() as u32;
        let number =
            meant.clone().map_or(next, |meant| *self.numbers.entry((meant, mark)).or_insert(next));
        self.all.extend((number == next).then(|| meant.unwrap_or(written.into())));
        self.numbers.insert((written.into(), mark), number);
        number
    }
}
