//! Whether `>>`, `>=` or `<<` is one token, or begins with an angle bracket.
//!
//! Whether a lone `<` is a bracket is left to the molder. Only the splitting of a longer token has
//! to be settled here. Like the test for a regex, it reads the earlier tokens and keeps no state.

use crate::{Angles, Bracket, Flags, Lexer, Role, Token, TokenKind, name, trivia};

/// How many bytes after `<<` are searched for its closers.
const LOOK_AHEAD: usize = 512;
/// How many tokens before `>>` are searched for its openers. Past them it is taken as closers, since
/// a huge type argument is likelier than a huge operand of a shift.
pub(crate) const LOOK_BACK: usize = 4096;

pub(crate) struct Splitter<'a> {
    pub(crate) lexer: &'a Lexer,
    pub(crate) angles: &'a Angles,
    pub(crate) text: &'a str,
}

impl Splitter<'_> {
    /// The angle bracket to cut from the front of the punctuation `text[start..end]`, if any.
    pub(crate) fn cut(
        &self,
        before: &[Token],
        (start, end): (usize, usize),
        spaced: bool,
    ) -> Option<TokenKind> {
        let spelling = &self.text.as_bytes()[start..end];
        let (open, close) = (self.byte(self.angles.open), self.byte(self.angles.close));
        if spelling == [open, open] {
            return self.opens_twice(end, open, close).then_some(self.angles.open);
        }
        let closers = spelling.iter().take_while(|&&byte| byte == close).count();
        let has_more = closers < spelling.len();
        if closers == 0 || has_more && spaced {
            return None;
        }
        let before = &before[before.len().saturating_sub(LOOK_BACK)..];
        let splits = match self.before_opener(before, closers)? {
            head if has_more => self.is_introduced(head),
            // The brackets begin an operand, as in `<A<B>>c`.
            [.., last] if !self.ends_operand(last) => true,
            [] if before.len() < LOOK_BACK => true,
            _ => self.angles.declarators || !self.precedes_operand(end),
        };
        splits.then_some(self.angles.close)
    }

    fn byte(&self, kind: TokenKind) -> u8 {
        self.lexer.vocabulary.text(kind).bytes().next().unwrap_or_default()
    }

    fn ends_operand(&self, token: &Token) -> bool {
        let vocabulary = &self.lexer.vocabulary;
        matches!(vocabulary.role(token.kind), Role::Class | Role::Contextual)
            || matches!(vocabulary.bracket(token.kind), Some(Bracket::Closes(_)))
    }

    /// The tokens before the opener that the last of `wanted` closers after `tokens` would close.
    fn before_opener<'t>(&self, tokens: &'t [Token], mut wanted: usize) -> Option<&'t [Token]> {
        let (mut depth, mut next) = (0_usize, TokenKind::END);
        for (at, token) in tokens.iter().enumerate().rev() {
            let kind = token.kind;
            if depth == 0 && next == TokenKind::NAME && kind == TokenKind::NAME {
                return None;
            }
            next = kind;
            match self.lexer.vocabulary.bracket(kind) {
                _ if kind == TokenKind::TEMPLATE_TEXT => {
                    depth = depth.checked_sub(token.is(Flags::OPENS_HOLE).into())?;
                    depth += usize::from(token.is(Flags::CLOSES_HOLE));
                }
                Some(Bracket::Closes(_)) => depth += 1,
                Some(Bracket::Opens(_)) => depth = depth.checked_sub(1)?,
                None if depth > 0 => {}
                None if kind == self.angles.close => wanted += 1,
                None if kind == self.angles.open && wanted == 1 => return Some(&tokens[..at]),
                None if kind == self.angles.open => wanted -= 1,
                None if self.angles.holding.contains(kind) => {}
                None => return None,
            }
        }
        (tokens.len() == LOOK_BACK).then_some(&[])
    }

    /// Whether `tokens` end with one of [`Angles::after`] and a name, which may have dots.
    fn is_introduced(&self, tokens: &[Token]) -> bool {
        let vocabulary = &self.lexer.vocabulary;
        let mut pairs = tokens.rchunks_exact(2).take_while(|pair| vocabulary.is_word(pair[1].kind));
        let lead = pairs.find(|pair| vocabulary.text(pair[0].kind) != ".");
        lead.is_some_and(|pair| self.angles.after.contains(pair[0].kind))
    }

    /// Whether what comes next on the line can only begin an operand: a number, a quote, a prefix
    /// mark, or a name that is no keyword at all.
    fn precedes_operand(&self, at: usize) -> bool {
        let bytes = self.text.as_bytes();
        let start = at + bytes[at..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let end = name::scan(self.lexer, self.text, start).0;
        matches!(
            bytes[start..],
            [b'0'..=b'9' | b'~' | b'"' | b'\'', ..] | [b'!', b'!' | b'(' | b'a'..=b'z', ..]
        ) || end > start && self.lexer.word_kind(&self.text[start..end]) == TokenKind::NAME
    }

    /// Whether the text at `at` reads like the rest of `<<T>(x: T) => T>` or `<<T as U>::V>`.
    fn opens_twice(&self, at: usize, open: u8, close: u8) -> bool {
        let rest = &self.text.as_bytes()[at..];
        let (mut angles, mut depth, mut inner_closed) = (2_usize, 0_usize, false);
        for (offset, &byte) in rest.iter().enumerate().take(LOOK_AHEAD) {
            match byte {
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                b')' | b']' | b'}' | b';' | b'+' | b'*' | b'/' => return false,
                _ if byte == open && rest[..offset].ends_with(&[open]) => return false,
                _ if byte == open => angles += 1,
                _ if byte != close || rest[..offset].ends_with(b"=") => {}
                _ if angles == 1 => return true,
                _ => {
                    angles -= 1;
                    if angles == 1 && !std::mem::replace(&mut inner_closed, true) {
                        let after =
                            self.text[at + offset + 1..].trim_start_matches(trivia::is_space);
                        if !after.starts_with(['(', ':']) {
                            return false;
                        }
                    }
                }
            }
        }
        false
    }
}
