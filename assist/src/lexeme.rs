//! Text to terminals, by a definition's lexer or by a BNF grammar's own tokens, and back.

use std::ops::Range;

use smalti_lexer::{Flags, TokenKind};

use crate::Assistant;
use crate::grammar::{Grammar, Piece, Terminal};

/// One token of a text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub(crate) terminal: Terminal,
    pub(crate) range: Range<usize>,
    pub(crate) flags: Flags,
}

/// What splits a text into tokens.
pub(crate) trait Lexicon {
    fn grammar(&self) -> &Grammar;

    fn lex(&self, text: &str) -> Vec<Lexeme>;

    /// Whether two tokens would read as something else with no space between them.
    fn would_fuse(&self, left: &str, right: &str) -> bool {
        let joined = format!("{left}{right}");
        let is_whole = |lexeme: &Lexeme| lexeme.range == (0..left.len());
        left.ends_with(is_word) && right.starts_with(is_word)
            || self.lex(left).iter().any(is_whole) && !self.lex(&joined).iter().any(is_whole)
    }
}

impl Lexicon for Assistant {
    fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    fn lex(&self, text: &str) -> Vec<Lexeme> {
        let tokens = self.written_tokens(text).into_iter();
        tokens
            .filter(|token| token.kind != TokenKind::END)
            .map(|token| Lexeme {
                terminal: token.kind.into(),
                range: token.range().into(),
                flags: token.flags,
            })
            .collect()
    }
}

impl Lexicon for Grammar {
    fn grammar(&self) -> &Grammar {
        self
    }

    fn lex(&self, text: &str) -> Vec<Lexeme> {
        let lexeme = |(piece, range)| match piece {
            Piece::Token(terminal) => Lexeme { terminal, range, flags: Flags::NONE },
            _ => Lexeme { terminal: Terminal::default(), range, flags: Flags::NONE },
        };
        self.pieces(text).into_iter().map(lexeme).collect()
    }
}

impl Grammar {
    /// Tokens and placeholders as text.
    pub(crate) fn write(&self, pieces: &[Piece]) -> String {
        let word = |piece: &Piece| match *piece {
            Piece::Token(terminal) => self.spelling(terminal).example.to_string(),
            Piece::Sort(sort) => self.placeholder(sort),
            _ => String::new(),
        };
        pieces.iter().map(word).collect::<Vec<_>>().join(" ")
    }

    /// The tokens, holes and placeholders of `text`, by longest match.
    pub(crate) fn pieces(&self, text: &str) -> Vec<(Piece, Range<usize>)> {
        let (mut pieces, mut rest) = (Vec::new(), text.trim_start_matches('\u{feff}').trim_start());
        while !rest.is_empty() {
            let (at, (piece, length)) = (text.len() - rest.len(), self.piece_at(rest));
            pieces.push((piece, at..at + length));
            rest = rest[length..].trim_start();
        }
        pieces
    }

    fn piece_at(&self, text: &str) -> (Piece, usize) {
        if let Some((sort, length)) = self.placeholder_at(text) {
            return (Piece::Sort(sort), length);
        }
        let word = text.find(|letter| !is_word(letter)).unwrap_or(text.len());
        let matches = self.terminals.iter().enumerate().filter_map(|(at, spelling)| {
            let length = match spelling.label.as_str() {
                label if spelling.literal => text.starts_with(label).then_some(label.len())?,
                class => class_length(class, text, word)?,
            };
            (length >= word).then_some((length, spelling.literal, Terminal::new(at)))
        });
        match matches.max() {
            None | Some((_, false, _)) if text[..word] == self.hole => (Piece::Hole, word),
            Some((length, _, terminal)) => (Piece::Token(terminal), length),
            None => {
                let first = text.chars().next().map_or(0, char::len_utf8);
                (Piece::Token(Terminal::default()), word.max(first))
            }
        }
    }
}

/// The length of the token of `class` that `text` starts with, whose first word is `word` long.
fn class_length(class: &str, text: &str, word: usize) -> Option<usize> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let length = match (class, digits(text)) {
        ("<name>", 0) => word,
        ("<number>", whole @ 1..) => match text[whole..].strip_prefix('.').map(digits) {
            Some(fraction @ 1..) => whole + 1 + fraction,
            _ => whole,
        },
        ("<string>", _) => {
            let quote = text.bytes().next().filter(|first| b"\"'".contains(first))?;
            let mut escaped = false;
            2 + text.bytes().skip(1).position(|byte| {
                let closes = byte == quote && !escaped;
                escaped = byte == b'\\' && !escaped;
                closes
            })?
        }
        _ => 0,
    };
    (length > 0).then_some(length)
}

pub(crate) fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
