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
        /// The opening brackets directly inside which a line break ends nothing.
        except: KindSet,
    },
    /// The preparser marks each line start, and each token in `before`. The molder inserts a
    /// semicolon at a mark if the token there could not be parsed otherwise.
    Syntactic {
        /// The tokens before which a semicolon may be left out.
        before: KindSet,
    },
}

impl Semicolons {
    /// Whether a bracket that is far away can decide if a line ends with a semicolon.
    pub fn depends_on_brackets(&self) -> bool {
        matches!(self, Semicolons::Lexical { except, .. } if !except.is_empty())
    }

    /// Drops the inserted semicolons that lie directly in an excepted group of the linked `tokens`. A
    /// bracket that is never closed is no group, so it does not change all the lines after it.
    pub(crate) fn drop_excepted(&self, semicolon: Option<TokenKind>, tokens: &mut Vec<Token>) {
        let Semicolons::Lexical { except, .. } = self else { return };
        // For each open group, the index of its closer and whether it is excepted.
        let (mut open, mut indexes) = (Vec::<(usize, bool)>::new(), 0..);
        tokens.retain(|token| {
            let at = indexes.next().unwrap_or_default();
            open.pop_if(|(closer, _)| *closer == at);
            if token.reach > 0 {
                open.push((at + token.reach as usize, except.contains(token.kind)));
            }
            let is_inserted = token.is(Flags::SYNTHETIC) && Some(token.kind) == semicolon;
            !(is_inserted && open.last().is_some_and(|&(_, is_excepted)| is_excepted))
        });
    }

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
