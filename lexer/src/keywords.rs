//! Keyword lookup: one multiplication and one comparison, with no branch on the outcome.

use crate::lanes::Lanes;
use crate::{Role, TokenKind, Vocabulary};

const SLOT_BITS: u32 = 11;
/// How many multipliers are tried for one that gives each keyword a slot of its own.
const TRIES: u64 = 24;
/// In a slot that several keywords share.
const CROWDED: TokenKind = TokenKind::UNKNOWN;

#[derive(Debug)]
pub(crate) struct Keywords {
    multiplier: u64,
    longest: usize,
    slots: [TokenKind; 1 << SLOT_BITS],
    /// By kind, each keyword that is shorter than sixteen bytes, padded with zeros.
    spellings: [u128; TokenKind::LIMIT],
}

/// Keeps as many bytes as its index.
const MASKS: [u128; 16] = {
    let (mut masks, mut length) = ([0; 16], 0);
    while length < 16 {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

fn padded(word: &str) -> Option<u128> {
    let mut lanes = [0; 16];
    lanes[..15].get_mut(..word.len())?.copy_from_slice(word.as_bytes());
    Some(u128::from_le_bytes(lanes))
}

#[inline(always)]
fn slot(word: u128, multiplier: u64) -> usize {
    ((word as u64 ^ (word >> 64) as u64).wrapping_mul(multiplier) >> (64 - SLOT_BITS)) as usize
}

impl Keywords {
    pub(crate) fn new(vocabulary: &Vocabulary) -> Keywords {
        let kinds = vocabulary.with_role(Role::Keyword) | vocabulary.with_role(Role::Contextual);
        let words: Vec<_> =
            kinds.iter().filter_map(|kind| Some((kind, padded(vocabulary.text(kind))?))).collect();
        let mut keywords = Keywords {
            multiplier: 1,
            longest: kinds.iter().map(|kind| vocabulary.text(kind).len()).max().unwrap_or(0),
            slots: [TokenKind::NAME; 1 << SLOT_BITS],
            spellings: [0; TokenKind::LIMIT],
        };
        words.iter().for_each(|&(kind, word)| keywords.spellings[kind.index()] = word);
        for _ in 0..TRIES {
            keywords.multiplier = keywords.multiplier.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            keywords.slots.fill(TokenKind::NAME);
            let mut is_crowded = false;
            for &(kind, word) in &words {
                let slot = &mut keywords.slots[slot(word, keywords.multiplier)];
                *slot = if *slot == TokenKind::NAME { kind } else { CROWDED };
                is_crowded |= *slot == CROWDED;
            }
            if !is_crowded {
                break;
            }
        }
        keywords
    }

    /// The kind of the word in the first `length` of `lanes`, which is less than sixteen. `None`
    /// leaves the question to [`Keywords::kind`].
    #[inline(always)]
    pub(crate) fn short(&self, lanes: &Lanes, length: usize) -> Option<TokenKind> {
        self.find(u128::from_le_bytes(*lanes) & MASKS[length % 16])
    }

    #[inline(always)]
    fn find(&self, word: u128) -> Option<TokenKind> {
        let kind = self.slots[slot(word, self.multiplier)];
        let is_it = self.spellings[kind.index() % TokenKind::LIMIT] == word;
        (kind != CROWDED).then_some(std::hint::select_unpredictable(is_it, kind, TokenKind::NAME))
    }

    /// The kind of any word.
    pub(crate) fn kind(&self, vocabulary: &Vocabulary, word: &str) -> TokenKind {
        if word.len() > self.longest {
            return TokenKind::NAME;
        }
        let known = || vocabulary.literal(word).filter(|&kind| vocabulary.is_word(kind));
        padded(word).and_then(|word| self.find(word)).or_else(known).unwrap_or(TokenKind::NAME)
    }
}
