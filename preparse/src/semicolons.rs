//! Where a semicolon goes without being written.

use smalti_lexer::{Flags, KindSet, TextRange, Token, TokenKind, Vocabulary};

/// A language's policy on semicolons that the text leaves out.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Semicolons {
    /// Every semicolon is written.
    #[default]
    None,
    /// The preparser inserts one at the end of each line whose last token is in `after`. The molder
    /// may add one before a token in `before`.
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

/// Which tokens get [`Flags::AFTER_SEMICOLON`].
pub(crate) struct Marks {
    flags: Flags,
    kinds: KindSet,
}

impl Marks {
    #[inline]
    pub(crate) fn apply(&self, token: &mut Token) {
        let marked = token.is(self.flags) | self.kinds.contains(token.kind);
        token.flags |= if marked { Flags::AFTER_SEMICOLON } else { Flags::NONE };
    }
}

impl Semicolons {
    /// Marks `token` if a semicolon may be left out before it.
    pub fn mark(&self, token: &mut Token) {
        self.marks().apply(token);
    }

    pub(crate) fn marks(&self) -> Marks {
        let end = KindSet::of(TokenKind::END);
        match *self {
            Semicolons::None => Marks { flags: Flags::NONE, kinds: KindSet::default() },
            Semicolons::Lexical { before, .. } => Marks { flags: Flags::NONE, kinds: before | end },
            Semicolons::Syntactic { before } => {
                Marks { flags: Flags::LINE_START, kinds: before | end }
            }
        }
    }

    /// The semicolons of the lexical policy, each with the index it goes before.
    pub(crate) fn insertions(
        &self,
        vocabulary: &Vocabulary,
        tokens: &[Token],
    ) -> Vec<(usize, Token)> {
        let (Semicolons::Lexical { after, .. }, Some(kind)) = (self, vocabulary.literal(";"))
        else {
            return Vec::new();
        };
        // At the end the molder adds one only if it is needed, so an expression alone is a fragment.
        let ends_line = |next: &Token| next.is(Flags::LINE_START) && next.kind != TokenKind::END;
        let pairs = tokens.windows(2).enumerate();
        pairs
            .filter(|(_, pair)| after.contains(pair[0].kind) && ends_line(&pair[1]))
            .map(|(at, pair)| {
                (at + 1, Token::new(kind, TextRange::empty(pair[0].end), Flags::SYNTHETIC))
            })
            .collect()
    }
}
