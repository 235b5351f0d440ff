//! Remembers what the next three tokens alone say about the guards of a choice.
//!
//! Most guards fail at their second token: an argument `a,` is no type, and a statement `a =` is no
//! label. C asks such questions of every other token. What is
//! remembered follows from the table alone, so it changes no result.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use smalti_lexer::{Flags, Token, TokenKind};

use crate::{Look, Table};

/// The bits of the index of a slot. The slots then take 64 KiB, and stay in the processor's cache.
const SLOT_BITS: u32 = 13;
/// The flags that are part of a key.
const KEYED: [Flags; 2] = [Flags::LINE_START, Flags::LEARNED];
/// The bits of a key for each token, and for the choice. With two sets of guards they fill a slot.
const TOKEN_BITS: u32 = TokenKind::LIMIT.ilog2() + KEYED.len() as u32;
const CHOICE_BITS: u32 = u64::BITS - 3 * TOKEN_BITS - 2 * GUARD_BITS;
const GUARD_BITS: u32 = crate::build::MAX_GUARDS as u32;

/// A cache that threads share. Each slot holds its own key, so no lock is needed.
#[derive(Debug, Default)]
pub(crate) struct Glances(OnceLock<Box<[AtomicU64]>>);

/// What three tokens say, with a bit for each guard of a choice.
#[derive(Default)]
pub(crate) struct Glance {
    /// The guards that they decide.
    pub(crate) known: usize,
    /// Those of them that hold.
    pub(crate) holding: usize,
}

/// How a pattern fares on three tokens.
enum Fate {
    Fails,
    EndsAt(usize),
    Unknown,
}

impl Table {
    #[inline(always)]
    pub(crate) fn glance(&self, choice: u32, tokens: &[Token; 3]) -> Glance {
        if choice + 1 >= 1 << CHOICE_BITS {
            return Glance::default();
        }
        // No key is zero, as an empty slot is.
        let key = tokens.iter().fold(u64::from(choice + 1), |key, token| {
            let flags = u64::from(token.is(KEYED[0])) << 1 | u64::from(token.is(KEYED[1]));
            key << TOKEN_BITS | (token.kind.index() as u64) << KEYED.len() | flags
        });
        let empty = || (0..1 << SLOT_BITS).map(|_| AtomicU64::new(0)).collect();
        // Multiplying by the golden ratio spreads similar keys.
        let index = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOT_BITS);
        let slot = &self.glances.0.get_or_init(empty)[index as usize];
        let mut entry = slot.load(Ordering::Relaxed);
        if entry >> (2 * GUARD_BITS) != key {
            let Glance { known, holding } = self.glance_anew(choice, tokens);
            entry = (key << GUARD_BITS | known as u64) << GUARD_BITS | holding as u64;
            slot.store(entry, Ordering::Relaxed);
        }
        let mask = (1 << GUARD_BITS) - 1;
        Glance { known: (entry >> GUARD_BITS) as usize & mask, holding: entry as usize & mask }
    }

    #[cold]
    fn glance_anew(&self, choice: u32, tokens: &[Token; 3]) -> Glance {
        let mut glance = Glance::default();
        for (bit, guard) in self.choices[choice as usize].guards.iter().enumerate() {
            let fate = fate(self.grammar.guards[guard.index()].look(), tokens, 0);
            glance.known |= usize::from(!matches!(fate, Fate::Unknown)) << bit;
            glance.holding |= usize::from(matches!(fate, Fate::EndsAt(_))) << bit;
        }
        glance
    }
}

/// Matches `look` at `at`, by nothing but what a key holds.
fn fate(look: &Look, tokens: &[Token; 3], at: usize) -> Fate {
    let ends_if = |holds, end| if holds { Fate::EndsAt(end) } else { Fate::Fails };
    match (look, tokens.get(at)) {
        (Look::Token(kinds), Some(next)) => ends_if(kinds.contains(next.kind), at + 1),
        (Look::Group(kinds), Some(next)) if !kinds.contains(next.kind) => Fate::Fails,
        (Look::Without(flags), Some(next)) if KEYED.contains(flags) => {
            ends_if(!next.is(*flags), at)
        }
        (Look::Sequence(looks), _) => {
            looks.iter().fold(Fate::EndsAt(at), |so_far, look| match so_far {
                Fate::EndsAt(at) => fate(look, tokens, at),
                _ => so_far,
            })
        }
        (Look::Choice(looks), _) => {
            let mut fates = looks.iter().map(|look| fate(look, tokens, at));
            fates.find(|fate| !matches!(fate, Fate::Fails)).unwrap_or(Fate::Fails)
        }
        (Look::Repeat(item), _) => match fate(item, tokens, at) {
            Fate::EndsAt(end) if end > at => fate(look, tokens, end),
            Fate::Unknown => Fate::Unknown,
            _ => Fate::EndsAt(at),
        },
        (Look::Not(look), _) => match fate(look, tokens, at) {
            Fate::Unknown => Fate::Unknown,
            inner => ends_if(matches!(inner, Fate::Fails), at),
        },
        _ => Fate::Unknown,
    }
}
