//! Where a semicolon goes without being written.

use smalti_lexer::{Flags, KindSet, Token, TokenKind};

/// A language's policy on semicolons that the text leaves out.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Semicolons {
    /// Every semicolon is written.
    #[default]
    None,
    /// The preparser inserts one at the end of each line whose last token is in `after`. The molder
    /// may add one before a token in `before`, and at the end of the text.
    Lexical {
        /// The tokens that end a statement when they end a line.
        after: KindSet,
        /// The tokens before which a semicolon may be left out.
        before: KindSet,
    },
    /// The preparser marks each line start, and each token in `before`. The molder inserts a
    /// semicolon at a mark if the token there could not be parsed otherwise.
    Syntactic {
        /// The tokens before which a semicolon may be left out.
        before: KindSet,
    },
}

impl Semicolons {
    /// Marks `token` if a semicolon may be left out before it.
    pub fn mark(&self, token: &mut Token) {
        let is_in = |before: &KindSet| token.kind == TokenKind::END || before.contains(token.kind);
        let is_marked = match self {
            Semicolons::None => false,
            Semicolons::Lexical { before, .. } => is_in(before),
            Semicolons::Syntactic { before } => is_in(before) || token.is(Flags::LINE_START),
        };
        token.flags |= if is_marked { Flags::AFTER_SEMICOLON } else { Flags::NONE };
    }
}
