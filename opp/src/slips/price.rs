//! How unlikely each kind of slip is.
//!
//! A price is in nats, so a slip that costs 1 more is e times rarer. Leaving out a mark costs 0, and
//! the others are relative to that. They were fitted by breaking real files one token at a time and
//! counting how often the cheapest repair gave the file back; `bench assist accuracy` does that.

use smalti_lexer::{Bracket, Role, TokenKind};

use super::{Confusion, Typo};
use crate::Parser;

/// Brackets come in pairs that are typed far apart, so they are forgotten more than other marks.
const DROPPED_BRACKET: f32 = -1.0;
/// A missing name stands for a missing literal too, so it counts twice.
const DROPPED_NAME: f32 = -0.5;
/// There are some 25 marks that could have been typed by accident.
pub const STRAY_MARK: f32 = 3.2;
/// An opening bracket is more often unclosed than unwanted.
const STRAY_OPENER: f32 = 5.0;
/// A token that repeats the one before it can be only that one, so it is far likelier than any other.
const DOUBLED: f32 = 1.0;
const STRAY_KEYWORD: f32 = 4.0;
/// Nobody types a name or a literal by accident, and the longer it is the less so.
const STRAY_CONTENT: f32 = 9.0;
const STRAY_LETTER: f32 = 0.2;
/// One token for another that it has nothing in common with.
pub const WRONG_TOKEN: f32 = 9.0;
/// One closing bracket for another.
const WRONG_CLOSER: f32 = 3.0;
/// The token is spelled almost as the right one is.
pub const MISSPELLED: f32 = 3.0;
/// A name that the file has nowhere else is spelled almost as a long keyword is. This is below zero
/// because it also does away with a name that is surprising in itself.
const MISSPELLED_KEYWORD: f32 = -3.0;
/// Both brackets of a pair were left out.
pub const DROPPED_PAIR: f32 = 1.0;
/// Both brackets of a pair are unwanted, or are of the wrong kind.
pub const WRONG_PAIR: f32 = 5.0;
/// The text is what another language, or a word processor, would have. It is hardly there by chance.
pub const FOREIGN: f32 = -8.0;
/// One of the language's own tokens stands where the definition says that it often does by mistake.
const MIXED_UP: f32 = 1.0;

/// The price of leaving out a token of `kind`.
pub fn dropped(parser: &Parser, kind: TokenKind) -> f32 {
    match parser.lexer().vocabulary().bracket(kind) {
        Some(_) => DROPPED_BRACKET,
        None if kind == TokenKind::NAME => DROPPED_NAME,
        None => 0.0,
    }
}

/// The price of typing a token of `kind` and `text` that is not wanted, after the text `before`.
pub fn stray(parser: &Parser, (kind, text): (TokenKind, &str), before: &str) -> f32 {
    let vocabulary = parser.lexer().vocabulary();
    match (vocabulary.role(kind), vocabulary.bracket(kind)) {
        _ if before == text && (vocabulary.is_literal(kind) || kind == TokenKind::NAME) => DOUBLED,
        (Role::Class, _) if kind != TokenKind::UNKNOWN => {
            STRAY_CONTENT + STRAY_LETTER * text.len() as f32
        }
        (Role::Keyword | Role::Contextual | Role::Phrase, _) => STRAY_KEYWORD,
        (_, Some(Bracket::Opens(_))) => STRAY_OPENER,
        _ => STRAY_MARK,
    }
}

/// The price of typing a token of `kind` and `text` where one of `meant` is due. A name `is_rare` if
/// the file has it nowhere else.
pub fn mistaken(
    parser: &Parser,
    (kind, text): (TokenKind, &str),
    meant: TokenKind,
    is_rare: bool,
) -> f32 {
    let vocabulary = parser.lexer().vocabulary();
    let closes = |kind| matches!(vocabulary.bracket(kind), Some(Bracket::Closes(_)));
    let spelling = if vocabulary.is_literal(meant) { vocabulary.text(meant) } else { "" };
    if is_misspelling(text, spelling) {
        let is_plain = text.eq_ignore_ascii_case(spelling) || is_rare && spelling.len() > 3;
        if is_plain { MISSPELLED_KEYWORD } else { MISSPELLED }
    } else if closes(kind) && closes(meant) {
        WRONG_CLOSER
    } else {
        WRONG_TOKEN + (stray(parser, (kind, text), "") - STRAY_KEYWORD).max(0.0)
    }
}

/// The price of falling for `confusion`.
pub fn confused(confusion: &Confusion) -> f32 {
    if confusion.is_native { MIXED_UP } else { FOREIGN }
}

/// Whether `text` is `meant` with one typing slip, or in other capitals. A wrong letter among the
/// first two makes another word, as `bar` is for `var`.
pub fn is_misspelling(text: &str, meant: &str) -> bool {
    let is_near = !matches!(Typo::between(text, meant), None | Some(Typo::Changed(0 | 1)));
    let is_long = text.len().max(meant.len()) > 1 && !meant.is_empty();
    text != meant && is_long && (is_near || text.eq_ignore_ascii_case(meant))
}
