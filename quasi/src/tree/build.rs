//! Merges a parse's cover tree and AST into a [`Tree`].

use std::ops::Range;
use std::sync::Arc;

use smalti_ast::{Diagnostic, Node, NodeKind, Value};
use smalti_language::Parse;
use smalti_lexer::{Flags, Role, Token};
use smalti_opp::SortId;

use super::{NONE, Span, Tree, Written, index};
use crate::grammar::Dialect;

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
            let (partner, closed, groups, is_shared) = (NONE, false, false, false);
            written.push(Written { start, end, partner, kind, flags, closed, groups, is_shared });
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
        // Terms and nodes over the same tokens pair up from the outside. A node that is left with
        // several terms is first of all an expression.
        for (tokens, sort) in terms.into_iter().rev() {
            let spans = tree.exactly(tokens);
            let free = spans.clone().find(|&span| tree.spans[span].sort.is_none());
            let taken = spans.last().filter(|_| dialect.is_expression(Some(sort)));
            free.or(taken).into_iter().for_each(|span| tree.spans[span].sort = Some(sort));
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
        // The values left of each open node, its span, its last child so far, and its last value's tokens.
        let mut open = vec![(root.values(), NONE, NONE, 0..0)];
        let mut start = 0;
        while let Some((values, parent, previous, last)) = open.last_mut() {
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
            if start == end {
                continue;
            } else if std::mem::replace(last, start..end) == (start..start + 1) {
                *previous = self.share(start, *previous);
            }
            if node.is_none() && !self.is_atom(start, *parent) {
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
            open.extend(node.map(|node| (node.values(), self.spans.len() as u32 - 1, NONE, 0..0)));
        }
        self.firsts.resize(self.tokens.len() + 1, self.spans.len() as u32);
    }

    /// Takes back the spans of a field that only peeked at the token `at`, so that siblings never
    /// overlap. Gives what is then the last of the siblings, which was `previous`.
    fn share(&mut self, at: usize, previous: u32) -> u32 {
        self.tokens[at].is_shared = true;
        let peeked = index(previous).filter(|&span| self.spans[span].tokens().start == at);
        let Some(peeked) = peeked else { return previous };
        let before = self.spans[peeked].previous;
        self.spans.truncate(peeked);
        if let Some(before) = index(before) {
            self.spans[before].next = NONE;
        }
        before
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
                Role::Contextual if parent.as_ref().is_none_or(|parent| parent.start < at) => true,
                Role::Keyword | Role::Contextual => {
                    let is_key = self
                        .tokens
                        .get(at + 1)
                        .is_some_and(|next| self.dialect.is_spelled(next.kind, ":"));
                    is_key || parent.is_some_and(|parent| parent.end == at + 1)
                }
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
}
