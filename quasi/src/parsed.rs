//! A parse with what quoting knows of its language. Matching and splicing see only this.

use std::ops::Range;
use std::sync::Arc;

use smalti_ast::Diagnostic;
use smalti_ast::spans::Spans;
use smalti_language::Parse;
use smalti_lexer::{Flags, Role, Token, TokenKind};
use smalti_opp::SortId;

use crate::grammar::{Dialect, Plays};

/// It derefs to the [`Spans`] of the AST, and does not borrow that.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) dialect: Arc<Dialect>,
    view: Arc<Spans>,
    /// The errors of structure. What a rule says of its context, as of a `break`, is not one.
    pub(crate) errors: Vec<Diagnostic>,
}

impl std::ops::Deref for Parsed {
    type Target = Spans;

    #[inline]
    fn deref(&self) -> &Spans {
        &self.view
    }
}

impl Parsed {
    pub(crate) fn new(dialect: &Arc<Dialect>, parse: &Parse) -> Parsed {
        let is_structural = |it: &&Diagnostic| it.is_error() && it.code != "invalid-syntax";
        let errors = parse.diagnostics().iter().filter(is_structural).cloned().collect();
        Parsed { dialect: dialect.clone(), view: parse.ast().tree().spans().clone(), errors }
    }

    /// Tokens that have not been parsed, and so have no spans.
    pub(crate) fn flat(dialect: &Arc<Dialect>, tokens: impl Iterator<Item = Token>) -> Parsed {
        let view = Arc::new(Spans::flat(dialect.vocabulary(), dialect.semicolon, tokens));
        Parsed { dialect: dialect.clone(), view, errors: Vec::new() }
    }

    /// The sort of the expression over just `tokens`, or else of the innermost term.
    pub(crate) fn sort(&self, tokens: Range<usize>) -> Option<SortId> {
        let mut sorts = self.exactly(tokens).rev().filter_map(|span| self.spans[span].sort);
        sorts.clone().find(|&sort| self.dialect.is_expression(Some(sort))).or_else(|| sorts.next())
    }

    /// Whether `span` is an item of a list.
    pub(crate) fn is_listed(&self, span: usize) -> bool {
        let span = &self.spans[span];
        let parent = span.parent().map_or(Some(self.root), |parent| self.spans[parent].kind);
        parent.is_some_and(|parent| self.dialect.is_list(parent, span.field))
    }

    /// The item after `span` in its list.
    pub(crate) fn next_item(&self, span: usize) -> Option<usize> {
        self.spans[span].next().filter(|&next| self.are_neighbours(span, next))
    }

    /// The item before `span` in its list.
    pub(crate) fn previous_item(&self, span: usize) -> Option<usize> {
        self.spans[span].previous().filter(|&previous| self.are_neighbours(previous, span))
    }

    /// A second comma between two items is a gap, which has a meaning.
    fn are_neighbours(&self, first: usize, second: usize) -> bool {
        let (first, second) = (&self.spans[first], &self.spans[second]);
        let between = self.tokens.get(first.tokens().end..second.tokens().start);
        first.field == second.field
            && between.is_some_and(|between| match between {
                [only] => {
                    self.dialect.vocabulary().role(only.kind) == Role::Punctuation
                        && self.dialect.vocabulary().bracket(only.kind).is_none()
                }
                _ => between.iter().all(|token| Some(token.kind) == self.dialect.semicolon),
            })
    }

    /// The spans that `tokens` are: the outermost one, or with `many`, the first and last of some
    /// items in a row. A semicolon that ends them may lie outside `tokens`, and a separator or a
    /// suffix inside.
    pub(crate) fn whole(&self, tokens: Range<usize>, many: bool) -> Option<(usize, usize)> {
        let row = |tokens: Range<usize>| {
            let one = self.exactly(tokens.clone()).next().map(|span| (span, span));
            one.or_else(|| self.row(tokens).filter(|_| many))
        };
        let kind = |at: usize| self.tokens.get(at).map(|token| token.kind);
        let Range { start, end } = tokens;
        if start >= end {
            return None;
        }
        let is_open =
            self.is_kind(end, self.dialect.semicolon) && self.exactly(end..end + 1).is_empty();
        let is_ended = many
            && (kind(end - 1).is_some_and(|kind| self.dialect.is_separator(kind))
                || self.is_suffix(end - 1));
        row(tokens)
            .or_else(|| is_open.then(|| row(start..end + 1)).flatten())
            .or_else(|| row(start..end - 1).filter(|&(_, last)| is_ended && self.is_listed(last)))
    }

    /// Whether the token `at` is a mark after the last item of a list in brackets, as in `f(xs...)`.
    /// The node of the list has it, but it is about that item.
    pub(crate) fn is_suffix(&self, at: usize) -> bool {
        let (dialect, closer) = (&self.dialect, self.after_comma(at + 1));
        let ends_list = |span: usize| {
            let own = &self.spans[span];
            own.tokens().end == at
                && self.is_listed(span)
                && own.parent().is_some_and(|parent| self.spans[parent].tokens().end > closer)
        };
        self.tokens.get(closer).is_some_and(|token| dialect.is_closer(token.kind))
            && !dialect.is_separator(self.tokens[at].kind)
            && dialect.vocabulary().bracket(self.tokens[at].kind).is_none()
            && self.starting(at).is_empty()
            && at.checked_sub(1).is_some_and(|last| self.around(last).any(ends_list))
    }

    /// `at`, or the token after it if it is a comma.
    pub(crate) fn after_comma(&self, at: usize) -> usize {
        at + usize::from(self.is_kind(at, self.dialect.comma))
    }

    /// Whether `tokens` are one string in a tag, where a backslash is no escape, or the braces that
    /// hold an expression in markup. Those of a spread mean the same in code.
    pub(crate) fn is_markup_value(&self, tokens: Range<usize>) -> bool {
        match self.tokens[tokens.clone()] {
            [only] => only.kind == TokenKind::STRING && only.is(Flags::HOOKED),
            [first, second, ..] => {
                first.is(Flags::HOOKED)
                    && self.dialect.plays(first.kind, Plays::Embed)
                    && first.partner() == Some(tokens.end - 1)
                    && !self.dialect.plays(second.kind, Plays::Spread)
            }
            [] => false,
        }
    }

    pub(crate) fn is_whole(&self, tokens: Range<usize>, many: bool) -> bool {
        self.whole(tokens, many).is_some()
    }

    fn row(&self, tokens: Range<usize>) -> Option<(usize, usize)> {
        let all = self.starting(tokens.start);
        let inside = self.spans[all.clone()].partition_point(|span| span.tokens().end > tokens.end);
        let first = all.into_iter().nth(inside).filter(|&first| self.is_listed(first))?;
        let mut items = std::iter::successors(Some(first), |&item| self.next_item(item));
        let last = items.find(|&item| self.spans[item].tokens().end >= tokens.end)?;
        (self.spans[last].tokens().end == tokens.end).then_some((first, last))
    }

    /// `tokens` without the brackets that only group them.
    pub(crate) fn ungrouped(&self, mut tokens: Range<usize>) -> Range<usize> {
        while tokens.len() > 2 && self.tokens[tokens.start].partner() == Some(tokens.end - 1) {
            let (sort, inner) = (self.sort(tokens.clone()), tokens.start + 1..tokens.end - 1);
            let opener = self.tokens[tokens.start].kind;
            match self.dialect.group(sort).filter(|_| self.sort(inner.clone()) == sort) {
                Some(group) if self.dialect.is_spelled(opener, &group.open) => tokens = inner,
                _ => break,
            }
        }
        tokens
    }

    /// Whether a member access, an index or a call goes on from `tokens`. A `!` between them, which
    /// asserts that there is a value, does not end the chain.
    pub(crate) fn is_chained(&self, tokens: Range<usize>) -> bool {
        let mut after = self.tokens.iter().skip(tokens.end);
        let goes_on = after
            .find(|next| !self.dialect.plays(next.kind, Plays::Assertion))
            .is_some_and(|next| self.dialect.plays(next.kind, Plays::Chain));
        goes_on && self.exactly(tokens.clone()).start > self.starting(tokens.start).start
    }

    /// Whether `tokens` have a `?.` outside their brackets, which would cut short what follows them.
    pub(crate) fn is_optional(&self, tokens: Range<usize>) -> bool {
        let next = |&at: &usize| {
            Some(self.tokens[at].partner().unwrap_or(at) + 1).filter(|next| tokens.contains(next))
        };
        let first = Some(tokens.start).filter(|_| !tokens.is_empty());
        std::iter::successors(first, next)
            .any(|at| self.dialect.plays(self.tokens[at].kind, Plays::Optional))
    }
}
