//! What the text around a slip usually does: counts of runs of up to three tokens.
//!
//! The model comes from the file itself, so it needs no training and knows the file's own style.

use smalti_lexer::{Flags, Token, TokenKind};

use super::cost::Cost;
use super::layout::indent;
use crate::Parser;

const SLOTS: usize = 1 << 13;
/// A text with this many tokens is judged by its habits alone, and one with fewer than a tenth not
/// at all.
const ENOUGH: f32 = 200.0;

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
        let mut place = 0;
        if token.is(Flags::LINE_START) {
            let line = indent(text, token.start);
            place = (line.cmp(&std::mem::replace(&mut self.line, line)) as i8 + 2) as u16;
        }
        sign(kind) | place
    }
}

/// The sign of `kind` in the middle of a line.
pub(super) fn sign(kind: TokenKind) -> Sign {
    (kind.index() as u16) << 2
}

#[inline]
fn slot(run: &[Sign]) -> usize {
    let key = run.iter().fold(1, |key: u64, &sign| key << 12 | u64::from(sign));
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 51) as usize % SLOTS
}

impl Habits {
    pub(super) fn new() -> Habits {
        Habits { counts: vec![0; SLOTS], total: 0.0, weight: 0.0 }
    }

    pub(super) fn learn(&mut self, signs: &[Sign]) {
        for end in 1..=signs.len() {
            for length in 1..=end.min(3) {
                let count = &mut self.counts[slot(&signs[end - length..end])];
                *count = count.saturating_add(1);
            }
        }
        self.total += signs.len() as f32;
        self.weight = ((self.total - ENOUGH / 10.0) / ENOUGH).clamp(0.0, 1.0);
    }

    fn count(&self, run: &[Sign]) -> f32 {
        self.counts[slot(run)].into()
    }

    /// How likely the last of three signs is after the other two.
    #[inline]
    pub(super) fn chance(&self, run: [Sign; 3]) -> f32 {
        let alone = (self.count(&run[2..]) + 0.1) / (self.total + 20.0);
        let after_one = (self.count(&run[1..]) + 3.0 * alone) / (self.count(&run[1..2]) + 3.0);
        ((self.count(&run) + 2.0 * after_one) / (self.count(&run[..2]) + 2.0)).min(1.0)
    }

    /// How unusual `signs` are after their first two.
    pub(super) fn surprise(&self, signs: &[Sign]) -> f32 {
        let chances = signs.windows(3).map(|run| f64::from(self.chance([run[0], run[1], run[2]])));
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
