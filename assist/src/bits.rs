//! Sets of small numbers.

/// A set that grows to fit what is put in it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    /// Adds `bit`, and says whether it is new.
    pub(crate) fn insert(&mut self, bit: usize) -> bool {
        if self.0.len() <= bit / 64 {
            self.0.resize(bit / 64 + 1, 0);
        }
        insert(&mut self.0, bit)
    }

    #[inline]
    pub(crate) fn contains(&self, bit: usize) -> bool {
        contains(&self.0, bit)
    }

    /// Adds `other`, and says whether any of it is new.
    pub(crate) fn add_all(&mut self, other: &Bits) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let mut new = 0;
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            new |= other & !*word;
            *word |= other;
        }
        new != 0
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        ones(&self.0)
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(bits: I) -> Bits {
        let mut set = Bits::default();
        for bit in bits {
            set.insert(bit);
        }
        set
    }
}

#[inline]
pub(crate) fn contains(words: &[u64], bit: usize) -> bool {
    words.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 != 0)
}

/// Adds `bit`, and says whether it is new.
#[inline]
pub(crate) fn insert(words: &mut [u64], bit: usize) -> bool {
    let new = !contains(words, bit);
    words[bit / 64] |= 1 << (bit % 64);
    new
}

#[inline]
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(at, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| at * 64 + rest.trailing_zeros() as usize)
    })
}
