//! Seeded choices. The generator is spelled out here so that no dependency's update changes a run.

/// SplitMix64.
#[derive(Debug, Clone)]
pub(crate) struct Random {
    state: u64,
    /// Bytes that settle the next choices in place of chance, last first.
    guide: Vec<u8>,
}

impl Random {
    /// The stream that `keys` name. Streams with different keys are unrelated.
    pub(crate) fn new(keys: &[u64]) -> Random {
        let mut random = Random { state: 0, guide: Vec::new() };
        keys.iter().for_each(|key| random.state = random.next() ^ key);
        random
    }

    /// A stream whose first choices are each settled by one of `bytes`.
    #[cfg(any(feature = "arbitrary", feature = "proptest"))]
    pub(crate) fn guided(bytes: &[u8]) -> Random {
        Random { state: 0, guide: bytes.iter().rev().copied().collect() }
    }

    /// Passes over `count` choices, in one step.
    pub(crate) fn skip(&mut self, count: u64) {
        self.state = self.state.wrapping_add(count.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    }

    pub(crate) fn next(&mut self) -> u64 {
        self.skip(1);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A number below `bound`, or 0 if there is none.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        if let Some(byte) = self.guide.pop_if(|_| bound > 1) {
            return u64::from(byte) % bound;
        }
        ((u128::from(self.next()) * u128::from(bound)) >> 64) as u64
    }

    pub(crate) fn index(&mut self, length: usize) -> usize {
        self.below(length as u64) as usize
    }

    pub(crate) fn one_in(&mut self, times: u64) -> bool {
        self.below(times) == 0
    }

    pub(crate) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.index(items.len()))
    }
}
