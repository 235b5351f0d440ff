//! A token as a tree holds it.

use std::borrow::Cow;

use smalti_lexer::{Number, TextRange, TokenKind};

use crate::CoverTree;

/// A token of a tree.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Leaf<'a> {
    /// Its text.
    pub text: &'a str,
    /// Where it is.
    pub range: TextRange,
    pub(crate) tree: &'a CoverTree,
}

impl<'a> Leaf<'a> {
    /// Whether it is in the text. A ghost that recovery supplied is not, nor an inserted semicolon.
    pub fn is_written(self) -> bool {
        !self.range.is_empty()
    }

    /// What kind of token it is, if it is written.
    pub fn kind(self) -> Option<TokenKind> {
        self.tree.token(self.range).map(|token| token.kind)
    }

    /// The characters that it stands for, if it is a sound string or a run of a template's text. The
    /// delimiters are gone, and the escapes of the definition are undone.
    ///
    /// ```
    /// let parse = smalti_language::bundled::toy().parse(r#"say("caf\u00e9", 0xff)"#);
    /// let mut tokens = parse.ast().tokens();
    /// assert_eq!(tokens.find_map(|token| token.string()).unwrap(), "café");
    /// assert_eq!(tokens.find_map(|token| token.number()).unwrap().integer, Some(255));
    /// ```
    pub fn string(self) -> Option<Cow<'a, str>> {
        self.tree.parser().lexer().string_value(self.tree.text(), self.tree.token(self.range)?)
    }

    /// Its value, if it is a sound number.
    pub fn number(self) -> Option<Number<'a>> {
        self.tree.parser().lexer().number_value(self.tree.text(), self.tree.token(self.range)?)
    }
}

impl PartialEq for Leaf<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.text, self.range) == (other.text, other.range)
    }
}

impl Eq for Leaf<'_> {}

impl std::fmt::Debug for Leaf<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Leaf").field("text", &self.text).field("range", &self.range).finish()
    }
}
