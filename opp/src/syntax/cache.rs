//! Green tokens, and nodes of one token, that are shared wherever their text comes again.
//!
//! Each slot keeps only the last text that hashed to it. That finds nearly every repeat in real code,
//! with one comparison and a fixed size.

use rowan::{GreenNode, GreenToken};
use smalti_lexer::TokenKind;

use super::RawKinds;
use crate::FormId;

pub(super) struct Cache<'a> {
    raw: RawKinds<'a>,
    slots: Vec<Option<Slot>>,
    shift: u32,
}

struct Slot {
    key: Key,
    token: GreenToken,
    node: Option<(FormId, GreenNode)>,
}

/// A kind and a length, and the first and last eight bytes. They are the whole of a short text.
type Key = [u64; 3];

impl<'a> Cache<'a> {
    /// A cache for a text of so many tokens.
    pub(super) fn new(raw: RawKinds<'a>, tokens: usize) -> Cache<'a> {
        let size = (tokens / 2).clamp(16, 1 << 14).next_power_of_two();
        Cache {
            raw,
            slots: std::iter::repeat_with(|| None).take(size).collect(),
            shift: 64 - size.ilog2(),
        }
    }

    #[inline(always)]
    fn slot(&mut self, kind: TokenKind, text: &str) -> &mut Slot {
        let raw = self.raw;
        let key = key(kind, text.as_bytes());
        let mix = |hash: u64, part: &u64| {
            (hash.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let slot = &mut self.slots[(key.iter().fold(0, mix) >> self.shift) as usize];
        if !slot
            .as_ref()
            .is_some_and(|slot| slot.key == key && (text.len() <= 16 || slot.token.text() == text))
        {
            *slot = None;
        }
        slot.get_or_insert_with(|| Slot {
            key,
            token: GreenToken::new(raw.of(kind), text),
            node: None,
        })
    }

    #[inline(always)]
    pub(super) fn token(&mut self, kind: TokenKind, text: &str) -> GreenToken {
        self.slot(kind, text).token.clone()
    }

    /// A node of `form` that holds only that token.
    #[inline(always)]
    pub(super) fn node(&mut self, form: FormId, kind: TokenKind, text: &str) -> GreenNode {
        let raw = self.raw;
        let Slot { token, node, .. } = self.slot(kind, text);
        node.take_if(|(known, _)| *known != form);
        node.get_or_insert_with(|| (form, GreenNode::new(raw.of(form), [token.clone().into()])))
            .1
            .clone()
    }
}

#[inline(always)]
fn key(kind: TokenKind, bytes: &[u8]) -> Key {
    let head = (kind.index() as u64) << 32 | bytes.len() as u64;
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [head, u64::from_le_bytes(*first), u64::from_le_bytes(*last)]
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [head, u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()]
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        [head, u16::from_le_bytes([first, bytes[bytes.len() / 2]]).into(), last.into()]
    } else {
        [head, 0, 0]
    }
}
