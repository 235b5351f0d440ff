//! Keyword lookup: one multiplication and, for most words, one comparison.

use smol_str::SmolStr;

use crate::{Role, TokenKind, Vocabulary};

const SLOTS: usize = 2 * TokenKind::LIMIT;

#[derive(Debug, Clone, Copy)]
struct Slot {
    /// The first eight bytes, or 0 for a free slot.
    head: u64,
    kind: TokenKind,
}

#[derive(Debug)]
pub(crate) struct Keywords {
    slots: Box<[Slot; SLOTS]>,
    texts: Vec<SmolStr>,
}

/// The first eight bytes at `at`, padded with zeros.
#[inline]
pub(crate) fn window(bytes: &[u8], at: usize) -> u64 {
    let rest = &bytes[at..];
    match rest.first_chunk() {
        Some(chunk) => u64::from_le_bytes(*chunk),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Keeps the first `length` bytes of a window. `length` is at least 1.
#[inline]
pub(crate) fn mask(length: usize) -> u64 {
    u64::MAX >> (64 - 8 * length.min(8))
}

#[inline]
fn home(head: u64) -> usize {
    (head.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 54) as usize % SLOTS
}

impl Keywords {
    pub(crate) fn new(vocabulary: &Vocabulary) -> Keywords {
        let mut slots = Box::new([Slot { head: 0, kind: TokenKind::NAME }; SLOTS]);
        let words = vocabulary.with_role(Role::Keyword) | vocabulary.with_role(Role::Contextual);
        for kind in words.iter() {
            let head = window(vocabulary.text(kind).as_bytes(), 0);
            let mut at = home(head);
            while slots[at].head != 0 {
                at = (at + 1) % SLOTS;
            }
            slots[at] = Slot { head, kind };
        }
        let texts = vocabulary.kinds().map(|kind| vocabulary.text(kind).into()).collect();
        Keywords { slots, texts }
    }

    /// The kind of the word `bytes[start..end]`.
    #[inline]
    pub(crate) fn kind(&self, bytes: &[u8], start: usize, end: usize) -> TokenKind {
        let head = window(bytes, start) & mask(end - start);
        let mut at = home(head);
        loop {
            let slot = self.slots[at];
            if slot.head == 0 {
                return TokenKind::NAME;
            }
            if slot.head == head
                && (end - start < 8
                    || self.texts[slot.kind.index()].as_bytes() == &bytes[start..end])
            {
                return slot.kind;
            }
            at = (at + 1) % SLOTS;
        }
    }
}
