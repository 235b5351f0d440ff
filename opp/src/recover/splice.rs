//! An edit to the tokens.

use std::ops::Range;

use smalti_lexer::{Bracket, Flags, TextRange, Token, TokenKind, Vocabulary};

use crate::Parser;

/// The flags that tell what lies before a token, and so pass on when it is removed.
const OF_GAP: [Flags; 3] = [Flags::LINE_START, Flags::SPACED, Flags::AFTER_SEMICOLON];
/// How far past an edit the closer of an earlier opener is looked for.
const MAX_RELINK: usize = 2000;

/// Replaces `removed` tokens from index `at` on.
#[derive(Debug, Clone, Default)]
pub(super) struct Splice {
    pub(super) at: usize,
    pub(super) removed: usize,
    pub(super) tokens: Vec<Token>,
    /// How many of `tokens` the edit is about. The rest follow it, with new flags or lexed anew.
    pub(super) edited: usize,
    pub(super) skipped: Vec<Token>,
    pub(super) is_relexed: bool,
}

/// Where in the gap between two tokens a ghost goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// At the end of the token before.
    Trailing,
    /// At the start of the token after, whose place on the line it takes.
    Leading,
}

fn gap_flags(token: &Token) -> Flags {
    OF_GAP.iter().fold(Flags::NONE, |all, &flag| all | token.flags & flag)
}

pub(super) fn ghost(parser: &Parser, kind: TokenKind, range: TextRange, gap: Flags) -> Token {
    let mut ghost = Token::new(kind, range, Flags::OWED | gap);
    parser.preparser().semicolons().mark(&mut ghost);
    ghost
}

/// `token`, with nothing between it and the token before.
fn joined(parser: &Parser, mut token: Token) -> Token {
    token.flags = token.flags.without(gap_flags(&token));
    parser.preparser().semicolons().mark(&mut token);
    token
}

impl Splice {
    /// Ghosts or grout of `kinds` before `tokens[at]`.
    pub(super) fn insert(
        parser: &Parser,
        tokens: &[Token],
        at: usize,
        kinds: &[TokenKind],
        side: Side,
    ) -> Splice {
        let mut splice =
            Splice { tokens: Vec::with_capacity(kinds.len() + 1), ..Splice::default() };
        splice.reinsert(parser, tokens, at, kinds, side);
        splice
    }

    /// Makes an insertion into another, in the same memory.
    pub(super) fn reinsert(
        &mut self,
        parser: &Parser,
        tokens: &[Token],
        at: usize,
        kinds: &[TokenKind],
        side: Side,
    ) {
        let mut next = tokens[at];
        let (offset, mut gap) = match (side, at.checked_sub(1)) {
            (Side::Trailing, Some(before)) => (tokens[before].end, Flags::NONE),
            _ => (next.start, next.flags & Flags::LAYOUT),
        };
        if gap != Flags::NONE {
            next = joined(parser, next);
        }
        self.tokens.clear();
        for &kind in kinds {
            self.tokens.push(ghost(
                parser,
                kind,
                TextRange::empty(offset),
                std::mem::take(&mut gap),
            ));
        }
        self.tokens.push(next);
        (self.at, self.removed, self.edited) = (at, 1, kinds.len());
    }

    /// Skips `tokens[at]`, which is not the last.
    pub(super) fn skip(tokens: &[Token], at: usize) -> Splice {
        let mut next = tokens[at + 1];
        next.flags |= tokens[at].flags & Flags::LAYOUT;
        if tokens[at].is(Flags::LINE_START) {
            next.flags |= gap_flags(&tokens[at]);
        }
        Splice {
            at,
            removed: 2,
            tokens: vec![next],
            skipped: vec![tokens[at]],
            ..Splice::default()
        }
    }

    /// Skips `tokens[at]` and puts a ghost of `kind` at its start.
    pub(super) fn replace(parser: &Parser, tokens: &[Token], at: usize, kind: TokenKind) -> Splice {
        let ghost = ghost(
            parser,
            kind,
            TextRange::empty(tokens[at].start),
            tokens[at].flags & Flags::LAYOUT,
        );
        Splice {
            at,
            removed: 1,
            tokens: vec![ghost],
            edited: 1,
            skipped: vec![tokens[at]],
            is_relexed: false,
        }
    }

    /// Puts `token` in the place of `range`.
    pub(super) fn put(range: Range<usize>, token: Token) -> Splice {
        Splice {
            at: range.start,
            removed: range.len(),
            tokens: vec![token],
            edited: 1,
            ..Splice::default()
        }
    }

    pub(super) fn growth(&self) -> isize {
        if self.removed == usize::MAX {
            0
        } else {
            self.tokens.len() as isize - self.removed as isize
        }
    }
}

/// Moves the tokens that no form can take to `unmolded`. Says whether there were any.
pub(super) fn sift(tokens: &mut Vec<Token>, unmolded: &mut Vec<Token>) -> bool {
    let (before, mut gap) = (tokens.len(), Flags::NONE);
    tokens.retain_mut(|token| {
        token.flags |= std::mem::take(&mut gap);
        let stays = !matches!(token.kind, TokenKind::UNKNOWN | TokenKind::COMMENT);
        if !stays {
            gap = gap_flags(token);
            unmolded.push(*token);
        }
        stays
    });
    tokens.len() < before
}

/// Mends the links of the openers before the index `edited_end`.
pub(super) fn relink(vocabulary: &Vocabulary, tokens: &mut [Token], edited_end: usize) {
    let mut open: Vec<(usize, TokenKind)> = Vec::new();
    let mut at = 0;
    while at < tokens.len().min(edited_end + MAX_RELINK) && (at < edited_end || !open.is_empty()) {
        let token = &mut tokens[at];
        match vocabulary.bracket(token.kind) {
            Some(Bracket::Opens(_)) if at >= edited_end && token.reach > 0 => {
                at += token.reach as usize
            }
            Some(Bracket::Opens(closer)) => {
                token.reach = 0;
                open.push((at, closer));
            }
            Some(Bracket::Closes(_)) => match open.pop() {
                Some((opener, closer)) if closer == token.kind => {
                    tokens[opener].reach = (at - opener) as u32
                }
                _ => open.clear(),
            },
            None => {}
        }
        at += 1;
    }
}
