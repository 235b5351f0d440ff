//! A parse as written tokens and the spans of them that are nodes. Matching and splicing see only this.

use std::ops::Range;
use std::sync::Arc;

use smalti_ast::{Diagnostic, FieldId, Node, NodeKind, Value};
use smalti_language::Parse;
use smalti_lexer::{Flags, Role, Token, TokenKind};
use smalti_opp::SortId;

use crate::grammar::Dialect;

const NONE: u32 = u32::MAX;

/// A token that is in the text.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Written {
    start: u32,
    end: u32,
    /// For an opener, or the head of a template, the index of its closer.
    partner: u32,
    pub(crate) kind: TokenKind,
    pub(crate) flags: Flags,
    /// Whether a semicolon that is not written follows it.
    pub(crate) closed: bool,
    /// Whether it opens brackets that group one term and leave no node.
    groups: bool,
}

impl Written {
    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn partner(&self) -> Option<usize> {
        index(self.partner)
    }

    pub(crate) fn is(&self, flags: Flags) -> bool {
        self.flags & flags != Flags::NONE
    }
}

/// A node, a token that a field holds, or brackets that leave no node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    start: u32,
    end: u32,
    parent: u32,
    next: u32,
    previous: u32,
    pub(crate) kind: Option<NodeKind>,
    pub(crate) field: FieldId,
    /// Its sort, if it is a term of the cover tree too.
    pub(crate) sort: Option<SortId>,
}

impl Span {
    pub(crate) fn tokens(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn parent(&self) -> Option<usize> {
        index(self.parent)
    }
}

fn index(stored: u32) -> Option<usize> {
    (stored != NONE).then_some(stored as usize)
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub(crate) dialect: Arc<Dialect>,
    pub(crate) tokens: Vec<Written>,
    /// In preorder, without the root.
    pub(crate) spans: Vec<Span>,
    /// For each token and the end, the first span that starts there or later.
    firsts: Vec<u32>,
    root: NodeKind,
    /// The errors of structure. What a rule says of its context, as of a `break`, is not one.
    pub(crate) errors: Vec<Diagnostic>,
}

impl Tree {
    /// A tree with no spans.
    pub(crate) fn flat(dialect: &Arc<Dialect>, tokens: impl Iterator<Item = Token>) -> Tree {
        let mut written: Vec<Written> = Vec::with_capacity(tokens.size_hint().0);
        let mut open = Vec::new();
        for Token { start, end, kind, flags, .. } in tokens {
            if start == end {
                if let Some(last) = written.last_mut() {
                    last.closed |= Some(kind) == dialect.semicolon;
                }
                continue;
            }
            let has = |flag| flags & flag != Flags::NONE;
            match (has(Flags::CLOSES_HOLE), has(Flags::OPENS_HOLE)) {
                (true, true) => {}
                (closes, _) if closes || dialect.is_closer(kind) => {
                    let partner = written.len() as u32;
                    open.pop().into_iter().for_each(|at: usize| written[at].partner = partner);
                }
                (_, opens) if opens || dialect.is_opener(kind) => open.push(written.len()),
                _ => {}
            }
            let (start, end) = (start.into(), end.into());
            let (partner, closed, groups) = (NONE, false, false);
            written.push(Written { start, end, partner, kind, flags, closed, groups });
        }
        let (spans, firsts, errors) = Default::default();
        let (dialect, root) = (dialect.clone(), NodeKind::ERROR);
        Tree { dialect, tokens: written, spans, firsts, root, errors }
    }

    pub(crate) fn new(dialect: &Arc<Dialect>, parse: &Parse) -> Tree {
        let cover = parse.cover();
        let molded = cover.walk(dialect.table()).filter_map(|(_, token)| token);
        let mut tree = if cover.unmolded().is_empty() {
            Tree::flat(dialect, molded)
        } else {
            let mut all: Vec<Token> = molded.chain(cover.unmolded().iter().copied()).collect();
            all.sort_by_key(|token| (token.start, token.end));
            Tree::flat(dialect, all.into_iter())
        };
        let terms = tree.terms(parse);
        tree.add_spans(parse.ast());
        for (tokens, sort) in terms {
            // Terms come innermost first. A peeked token is a node twice, but one term.
            let free = tree.exactly(tokens).rev().find(|&span| tree.spans[span].sort.is_none());
            free.into_iter().for_each(|span| tree.spans[span].sort = Some(sort));
        }
        let is_structural =
            |found: &&Diagnostic| found.is_error() && found.code != "invalid-syntax";
        tree.errors = parse.diagnostics().iter().filter(is_structural).cloned().collect();
        tree
    }

    /// The cover tree's terms in postorder. Also marks the brackets that leave no node.
    fn terms(&mut self, parse: &Parse) -> Vec<(Range<usize>, SortId)> {
        let (dialect, mut last_mold) = (&self.dialect, None);
        let (mut terms, mut starts) = (Vec::with_capacity(self.tokens.len()), Vec::new());
        let mut at = 0;
        for (event, token) in parse.cover().walk(dialect.table()) {
            let start = match token {
                Some(token) if token.start == token.end => at,
                Some(token) => {
                    at +=
                        self.tokens[at..].iter().take_while(|w| w.end <= token.end.into()).count();
                    at.saturating_sub(1)
                }
                None => {
                    let start = starts.pop().unwrap_or(at);
                    let sort = dialect.table().sort(last_mold.unwrap_or(event.mold()));
                    if start + 2 < at && terms.last() == Some(&(start + 1..at - 1, sort)) {
                        let opener = &mut self.tokens[start];
                        opener.groups = dialect.is_opener(opener.kind)
                            && dialect.group(Some(sort)).is_some_and(|group| {
                                group.transparent && dialect.is_spelled(opener.kind, &group.open)
                            });
                    }
                    terms.push((start..at, sort));
                    start
                }
            };
            if dialect.table().is_first(event.mold()) {
                starts.push(start);
            }
            last_mold = Some(event.mold());
        }
        terms
    }

    fn add_spans(&mut self, root: Node<'_>) {
        self.root = root.kind_id();
        self.spans.reserve(self.tokens.len());
        // The values left of each open node, its span, and its last child so far.
        let mut open = vec![(root.values(), NONE, NONE)];
        let mut start = 0;
        while let Some((values, parent, previous)) = open.last_mut() {
            let (field, range, node) = match values.next() {
                Some((field, Value::Node(node))) => (field, node.range(), Some(node)),
                Some((field, Value::Token(leaf))) => (field, leaf.range, None),
                Some(_) => continue,
                None => {
                    open.pop();
                    continue;
                }
            };
            let (from, to) = (u32::from(range.start()), u32::from(range.end()));
            start += self.tokens[start..].iter().take_while(|token| token.end <= from).count();
            let end = self.first_from(start, to);
            if start == end || node.is_none() && !self.is_atom(start, *parent) {
                continue;
            }
            let span = Span {
                start: start as u32,
                end: end as u32,
                parent: *parent,
                next: NONE,
                previous: *previous,
                kind: node.map(Node::kind_id),
                field,
                sort: None,
            };
            *previous = self.spans.len() as u32;
            self.push(span);
            open.extend(node.map(|node| (node.values(), self.spans.len() as u32 - 1, NONE)));
        }
        self.firsts.resize(self.tokens.len() + 1, self.spans.len() as u32);
    }

    /// The first token from `at` on that starts at `offset` or later. Most nodes are short.
    fn first_from(&self, at: usize, offset: u32) -> usize {
        let mut reach = 2;
        while self.tokens.get(at + reach).is_some_and(|token| token.start < offset) {
            reach *= 4;
        }
        let near = &self.tokens[at..self.tokens.len().min(at + reach)];
        at + near.partition_point(|token| token.start < offset)
    }

    /// Whether a hole may take the token at `at`, which a field of `parent` holds. Operators and the
    /// words that begin a form are no atoms, or `${f}(x)` would match `-(x)`.
    fn is_atom(&self, at: usize, parent: u32) -> bool {
        let parent = index(parent).map(|parent| self.spans[parent].tokens());
        parent != Some(at..at + 1)
            && match self.dialect.vocabulary().role(self.tokens[at].kind) {
                Role::Class => true,
                Role::Contextual => parent.is_none_or(|parent| parent.start < at),
                Role::Keyword => parent.is_some_and(|parent| parent.end == at + 1),
                _ => false,
            }
    }

    /// Adds `span`, inside one for each pair of brackets around it that left no node.
    fn push(&mut self, mut span: Span) {
        let (mut start, mut end) = (span.start, span.end);
        let is_grouped = |start: u32, end: u32| {
            let opener = start.checked_sub(1).map(|at| &self.tokens[at as usize]);
            opener.is_some_and(|opener| opener.groups && opener.partner == end)
        };
        let limit = index(span.parent).map(|parent| self.spans[parent].start);
        while Some(start) != limit && is_grouped(start, end) {
            (start, end) = (start - 1, end + 1);
        }
        if let Some(previous) = index(span.previous) {
            self.spans[previous].next = self.spans.len() as u32;
        }
        self.firsts.resize(self.firsts.len().max(start as usize + 1), self.spans.len() as u32);
        while start < span.start {
            self.spans.push(Span { start, end, kind: None, ..span });
            (span.parent, span.previous) = (self.spans.len() as u32 - 1, NONE);
            (start, end) = (start + 1, end - 1);
            self.firsts.resize(self.firsts.len().max(start as usize + 1), self.spans.len() as u32);
        }
        self.spans.push(span);
    }

    /// The spans that start at the token `at`, outermost first.
    pub(crate) fn starting(&self, at: usize) -> Range<usize> {
        match self.firsts.get(at..at + 2) {
            Some(&[first, next]) => first as usize..next as usize,
            _ => 0..0,
        }
    }

    /// The spans over just `tokens`, outermost first.
    pub(crate) fn exactly(&self, tokens: Range<usize>) -> Range<usize> {
        let all = self.starting(tokens.start);
        let (spans, end) = (&self.spans[all.clone()], tokens.end as u32);
        let first = spans.partition_point(|span| span.end > end);
        let count = spans[first..].iter().take_while(|span| span.end == end).count();
        all.start + first..all.start + first + count
    }

    /// The sort of the innermost term over just `tokens`.
    pub(crate) fn sort(&self, tokens: Range<usize>) -> Option<SortId> {
        self.exactly(tokens).rev().find_map(|span| self.spans[span].sort)
    }

    /// Whether `span` is an item of a list.
    pub(crate) fn is_listed(&self, span: usize) -> bool {
        let span = &self.spans[span];
        let parent = span.parent().map_or(Some(self.root), |parent| self.spans[parent].kind);
        parent.is_some_and(|parent| self.dialect.is_list(parent, span.field))
    }

    /// The item after `span` in its list.
    pub(crate) fn next_item(&self, span: usize) -> Option<usize> {
        index(self.spans[span].next).filter(|&next| self.are_neighbours(span, next))
    }

    /// The item before `span` in its list.
    pub(crate) fn previous_item(&self, span: usize) -> Option<usize> {
        index(self.spans[span].previous).filter(|&previous| self.are_neighbours(previous, span))
    }

    /// A second comma between two items is a gap, which has a meaning.
    fn are_neighbours(&self, first: usize, second: usize) -> bool {
        let (first, second) = (&self.spans[first], &self.spans[second]);
        let between = self.tokens.get(first.end as usize..second.start as usize);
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
    /// items in a row. A semicolon that ends them may lie outside `tokens`, and a separator inside.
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
        let is_open = kind(end).is_some() && kind(end) == self.dialect.semicolon;
        let is_ended = many && kind(end - 1).is_some_and(|kind| self.dialect.is_separator(kind));
        row(tokens)
            .or_else(|| is_open.then(|| row(start..end + 1)).flatten())
            .or_else(|| row(start..end - 1).filter(|&(_, last)| is_ended && self.is_listed(last)))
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

    /// The tokens that lie wholly in `bytes`.
    pub(crate) fn within(&self, bytes: Range<usize>) -> Range<usize> {
        let start = self.tokens.partition_point(|token| token.range().start < bytes.start);
        start..self.tokens.partition_point(|token| token.range().end <= bytes.end).max(start)
    }

    /// The bytes from the first of `tokens` to the last. No tokens lie at the end of the one before.
    pub(crate) fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        let end = tokens.end.checked_sub(1).map_or(0, |last| self.tokens[last].range().end);
        if tokens.is_empty() { end..end } else { self.tokens[tokens.start].range().start..end }
    }

    /// The whitespace and comments before the token `at`, in a text of `length` bytes.
    pub(crate) fn gap(&self, at: usize, length: usize) -> Range<usize> {
        self.bytes(at..at).end..self.tokens.get(at).map_or(length, |token| token.range().start)
    }

    pub(crate) fn is_kind(&self, at: usize, kind: Option<TokenKind>) -> bool {
        self.tokens.get(at).is_some_and(|token| Some(token.kind) == kind)
    }
}
