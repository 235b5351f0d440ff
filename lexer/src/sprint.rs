//! The scanner's inner loop, for the commonest tokens: short ASCII words, plain punctuation, small
//! integers and the spaces between them.

use text_size::TextSize;

use crate::dispatch::{Class, Dispatch};
use crate::keywords::Keywords;
use crate::lanes::{DIGITS_END, Lanes, Stop, WORD_END, only};
use crate::scan::Scanner;
use crate::{Flags, Token, TokenKind};

/// A token's kind and its length, which is less than sixteen.
type Found = Option<(TokenKind, usize)>;

impl Scanner<'_> {
    /// Lexes from `at` while tokens are common and start before `until`, and gives where it stopped.
    #[inline(always)]
    pub(crate) fn sprint(&mut self, at: usize, until: usize) -> usize {
        match self.enclosed {
            Flags::NONE => self.sprint_in::<false>(at, until),
            _ => self.sprint_in::<true>(at, until),
        }
    }

    #[inline(never)]
    fn sprint_in<const IN_HOLE: bool>(&mut self, mut at: usize, until: usize) -> usize {
        let (dispatch, keywords) = (&*self.lexer.dispatch, &*self.lexer.keywords);
        let bytes = &self.text.as_bytes()[..self.text.len().min(until.saturating_add(15))];
        let (tokens, enclosed) = (&mut *self.tokens, Flags::unless(!IN_HOLE, Flags::ENCLOSED));
        let mut flags = self.layout | enclosed;
        while let Some(lanes) = bytes.get(at..).and_then(<[u8]>::first_chunk::<16>) {
            let found = match dispatch.firsts[usize::from(lanes[0])].class {
                // In a hole any bracket may be its end.
                Class::Mark if !IN_HOLE => mark(dispatch, lanes),
                Class::Name => word(dispatch, keywords, lanes),
                Class::Blank => {
                    let length = Stop::Outside([only(b' '), (b'\t', b'\n')]).run(lanes);
                    let breaks = Stop::In([only(b'\n')]).run(lanes) < length;
                    flags |= if breaks { Flags::LAYOUT } else { Flags::SPACED };
                    at += length;
                    continue;
                }
                _ => integer(dispatch, lanes),
            };
            let Some((kind, length)) = found else { break };
            let (start, end) = (TextSize::new(at as u32), TextSize::new((at + length) as u32));
            tokens.push(Token { start, end, reach: 0, kind, flags });
            let is_spaced = lanes[length % 16] == b' ';
            flags = enclosed | Flags::unless(!is_spaced, Flags::SPACED);
            at += length + usize::from(is_spaced);
        }
        self.layout = flags.without(enclosed);
        at
    }
}

#[inline(always)]
fn mark(dispatch: &Dispatch, lanes: &Lanes) -> Found {
    let first = dispatch.firsts[usize::from(lanes[0])];
    match first.joins & dispatch.seconds[usize::from(lanes[1])] {
        0 => Some((first.kind, 1)),
        _ => dispatch.plain_mark(lanes),
    }
}

#[inline(always)]
fn word(dispatch: &Dispatch, keywords: &Keywords, lanes: &Lanes) -> Found {
    let length = WORD_END.run(lanes);
    if length >= 16 || dispatch.may_go_on[usize::from(lanes[length])] {
        return None;
    }
    Some((keywords.short(lanes, length)?, length))
}

#[inline(always)]
fn integer(dispatch: &Dispatch, lanes: &Lanes) -> Found {
    let length = DIGITS_END.run(lanes);
    let is_plain = length == 1 || (2..16).contains(&length) && lanes[0] != b'0';
    (is_plain && dispatch.ends_integer[usize::from(lanes[length])])
        .then_some((TokenKind::NUMBER, length))
}
