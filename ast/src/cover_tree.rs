//! A text with its cover tree.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};

use smalti_lexer::{TextRange, Token};
use smalti_opp::{Cover, Flat, Parser, SyntaxNode};

use crate::combinators::Sequence;
use crate::{Diagnostic, Leaf, Lowering, explain};

/// All the tables of one language.
#[derive(Debug)]
pub struct Frontend {
    /// What makes its cover trees.
    pub parser: Parser,
    /// What turns them into ASTs.
    pub lowering: Lowering,
}

// A tree never changes its tables. Only a lexer hook keeps the compiler from seeing that.
impl UnwindSafe for Frontend {}
impl RefUnwindSafe for Frontend {}

/// A parse that stops at the cover tree: the tokens are grouped into forms, and there is no AST.
///
/// The [`combinators`](crate::combinators) lower one into types of your own.
#[derive(Clone)]
pub struct CoverTree {
    pub(crate) frontend: Arc<Frontend>,
    pub(crate) text: String,
    pub(crate) cover: Cover,
    /// The input of the combinators, once one has run.
    pub(crate) sequence: OnceLock<Sequence>,
}

impl CoverTree {
    /// `cover` is what the parser of `frontend` made of `text`.
    #[doc(hidden)]
    pub fn new(frontend: Arc<Frontend>, text: String, cover: Cover) -> CoverTree {
        CoverTree { frontend, text, cover, sequence: OnceLock::new() }
    }

    /// The text.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tree, stored flat.
    #[inline]
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// The parser that made it.
    #[inline]
    pub fn parser(&self) -> &Parser {
        &self.frontend.parser
    }

    /// The tree as a lossless rowan tree. Each call builds it anew.
    pub fn syntax(&self) -> SyntaxNode {
        self.parser().syntax(&self.text, &self.cover)
    }

    /// The slips of the text, in order of place. What the definition's rules and checks say of a text
    /// that parses is not among them, since that is found by lowering it.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        explain::all(self.parser(), &self.text, &self.cover, Vec::new())
    }

    /// The tree in preorder, where each node has the form that the reading of its slot gives it.
    pub(crate) fn flatten(&self) -> Vec<Flat> {
        let admits = |edge, form| self.frontend.lowering.admits(edge, form);
        self.cover.flatten(self.parser().table(), Some(&admits))
    }

    #[inline]
    pub(crate) fn leaf(&self, range: TextRange) -> Leaf<'_> {
        Leaf { text: &self.text[range], range, tree: self }
    }

    /// The written token that has just `range`.
    pub(crate) fn token(&self, range: TextRange) -> Option<&Token> {
        [self.cover.tokens(), self.cover.unmolded()].into_iter().find_map(|tokens| {
            let found = tokens.get(tokens.partition_point(|token| token.end <= range.start()));
            found.filter(|token| token.range() == range)
        })
    }
}

impl std::fmt::Debug for CoverTree {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("CoverTree").field("text", &self.text).field("cover", &self.cover).finish()
    }
}
