//! The part of a tree that a replacement takes the place of.

use std::ops::Range;

use super::Shorthand;
use crate::parsed::Parsed;

/// One node of a tree, or several items in a row, that is to be replaced.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) tokens: Range<usize>,
    pub(crate) first: usize,
    pub(crate) last: usize,
    /// Set if it is the variable of a shorthand, whose key must stay.
    pub(crate) shorthand: Option<Shorthand>,
}

impl Site {
    /// The site of a match over `tokens`. Where an expression is also a statement, whose semicolon
    /// is not written, it is the statement only if `is_statement`.
    pub(crate) fn new(tree: &Parsed, tokens: Range<usize>, is_statement: bool) -> Option<Site> {
        let (mut first, mut last) = tree.whole(tokens.clone(), true)?;
        if let Some(inner) = tree
            .exactly(tokens.clone())
            .rfind(|&span| !is_statement && tree.dialect.is_expression(tree.spans[span].sort))
        {
            (first, last) = (inner, inner);
        }
        Some(Site {
            tokens: tokens.start..tokens.end.max(tree.spans[last].tokens().end),
            first,
            last,
            shorthand: None,
        })
    }

    pub(crate) fn is_expression(&self, tree: &Parsed) -> bool {
        let span = &tree.spans[self.first];
        span.tokens() == self.tokens && tree.dialect.is_expression(span.sort)
    }

    /// The statement that it is all of, if it is an expression.
    pub(crate) fn statement(&self, tree: &Parsed) -> Option<Site> {
        let parent = tree.spans[self.first].parent().filter(|_| self.is_expression(tree))?;
        let tokens = tree.spans[parent].tokens();
        let is_ended = tree.is_kind(self.tokens.end, tree.dialect.semicolon);
        let ends = tokens.end <= self.tokens.end + usize::from(is_ended);
        let is_all = tokens.start == self.tokens.start
            && ends
            && tree.dialect.is_statement(tree.spans[parent].sort);
        is_all.then_some(Site { tokens, first: parent, last: parent, shorthand: None })
    }
}
