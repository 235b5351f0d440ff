//! What the text around a slip usually does: counts of runs of up to three tokens.
//!
//! The model comes from the file itself, so it needs no training and knows the file's own style.

use std::cmp::Ordering;

use smalti_lexer::{Flags, Token, TokenKind};

use super::cost::Cost;
use super::layout::indent;
use crate::Parser;

/// Each sign has a slot of its own, and longer runs share so many more.
const SIGNS: usize = TokenKind::LIMIT << 2;
const SLOTS: usize = 1 << 14;
/// A text with fewer tokens than the first has no habits. One with more than the second is judged by
/// them alone.
const ENOUGH: (f32, f32) = (60.0, 220.0);

/// A token's kind, and whether it begins a line that is indented more, as much or less.
pub(super) type Sign = u16;

pub(super) struct Habits {
    /// Runs share slots by their hash, which at this load blurs little.
    counts: Vec<u16>,
    total: f32,
    /// How far habits outweigh the fixed costs, from 0 to 1.
    pub(super) weight: f32,
}

/// Reads tokens in order as signs.
#[derive(Clone, Copy, Default)]
pub(super) struct Reader {
    line: u16,
}

impl Reader {
    #[inline]
    pub(super) fn sign(&mut self, parser: &Parser, text: &str, token: &Token) -> Sign {
        let is_grout = token.is(Flags::OWED) && parser.table().grout_sort(token.kind).is_some();
        let kind = if is_grout { TokenKind::NAME } else { token.kind };
        if !token.is(Flags::LINE_START) {
            return sign(kind);
        }
        let line = indent(text, token.start);
        placed(sign(kind), line.cmp(&std::mem::replace(&mut self.line, line)))
    }
}

/// `sign` at the start of a line whose indentation compares so with the line before.
pub(super) fn placed(sign: Sign, indentation: Ordering) -> Sign {
    sign & !3 | (indentation as i8 + 2) as Sign
}

/// The sign of `kind` in the middle of a line.
pub(super) fn sign(kind: TokenKind) -> Sign {
    (kind.index() as u16) << 2
}

#[inline]
fn slot(run: &[Sign]) -> usize {
    if let [sign] = run {
        return usize::from(*sign) % SIGNS;
    }
    let key = run.iter().fold(1, |key: u64, &sign| key << 12 | u64::from(sign));
    SIGNS + (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 50) as usize % SLOTS
}

impl Habits {
    pub(super) fn new() -> Habits {
        Habits { counts: vec![0; SIGNS + SLOTS], total: 0.0, weight: 0.0 }
    }

    pub(super) fn learn(&mut self, signs: &[Sign]) {
        for end in 1..=signs.len() {
            for length in 1..=end.min(3) {
                let count = &mut self.counts[slot(&signs[end - length..end])];
                *count = count.saturating_add(1);
            }
        }
        self.total += signs.len() as f32;
        self.weight = ((self.total - ENOUGH.0) / (ENOUGH.1 - ENOUGH.0)).clamp(0.0, 1.0);
    }

    fn count(&self, run: &[Sign]) -> f32 {
        self.counts[slot(run)].into()
    }

    /// How likely the last of three signs is after the other two.
    #[inline]
    pub(super) fn chance(&self, run: [Sign; 3]) -> f32 {
        // No run is commoner than its parts, whatever shares its slot.
        let [first, second, third] = run.map(|sign| self.count(&[sign]));
        let (head, tail) = (
            self.count(&run[..2]).min(first.min(second)),
            self.count(&run[1..]).min(second.min(third)),
        );
        let places = &self.counts[slot(&[run[2] & !3])..][..4];
        let anywhere = places.iter().map(|&count| u32::from(count)).sum::<u32>() as f32;
        let alone = (0.8 * third + 0.2 * anywhere + 0.1) / (self.total + 20.0);
        let after_one = (tail + 3.0 * alone) / (second + 3.0);
        (self.count(&run).min(head.min(tail)) + 2.0 * after_one) / (head + 2.0)
    }

    /// Whether the text ever has `kind` in the middle of a line, after the sign `before`.
    pub(super) fn has(&self, before: Sign, kind: TokenKind) -> bool {
        self.count(&[sign(kind)]) > 0.0 && self.count(&[before, sign(kind)]) > 0.0
    }

    /// How unusual `signs` are after their first two.
    #[inline]
    pub(super) fn surprise(&self, mut signs: impl Iterator<Item = Sign>) -> f32 {
        let mut run = [0, signs.next().unwrap_or(0), signs.next().unwrap_or(0)];
        let chances = signs.map(|sign| {
            run = [run[1], run[2], sign];
            f64::from(self.chance(run))
        });
        -ln(chances.product::<f64>().max(f64::MIN_POSITIVE))
    }

    /// What an edit of the kind `cost` comes to, if it makes the text `surprise` more unusual.
    pub(super) fn weigh(&self, cost: Cost, surprise: f32) -> f32 {
        cost.alone * (1.0 - self.weight) + (cost.with_habits + surprise) * self.weight
    }
}

/// A logarithm, to within 0.06, that gives the same bits on every machine. The system's may not.
pub(super) fn ln(value: f64) -> f32 {
    ((value.to_bits() as f64 / (1_u64 << 52) as f64 - 1023.0) * std::f64::consts::LN_2) as f32
}
