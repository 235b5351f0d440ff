//! Merges a cover tree and its AST into [`Spans`].

use std::ops::Range;

use smalti_lexer::{Bracket, Flags, Role, Token, TokenKind, Vocabulary};
use smalti_opp::{Decoded, SortId};

use super::{NONE, Span, Spans, Written, index};
use crate::{Ast, CoverTree, FieldId, Node, NodeKind, Value};

impl Spans {
    /// The written ones among `tokens`, with no spans.
    pub fn flat(
        vocabulary: &Vocabulary,
        semicolon: Option<TokenKind>,
        tokens: impl Iterator<Item = Token>,
    ) -> Spans {
        let mut written: Vec<Written> = Vec::with_capacity(tokens.size_hint().0);
        let mut open = Vec::new();
        for Token { start, end, kind, flags, .. } in tokens {
            if start == end {
                if let Some(last) = written.last_mut() {
                    last.closed |= Some(kind) == semicolon;
                }
                continue;
            }
            let has = |flag| flags & flag != Flags::NONE;
            let bracket = vocabulary.bracket(kind);
            match (has(Flags::CLOSES_HOLE), has(Flags::OPENS_HOLE)) {
                (true, true) => {}
                (closes, _) if closes || matches!(bracket, Some(Bracket::Closes(_))) => {
                    let partner = written.len() as u32;
                    open.pop().into_iter().for_each(|at: usize| written[at].partner = partner);
                }
                (_, opens) if opens || bracket.is_some() => open.push(written.len()),
                _ => {}
            }
            let (start, end) = (start.into(), end.into());
            let (partner, closed, groups, is_shared) = (NONE, false, false, false);
            written.push(Written { start, end, partner, kind, flags, closed, groups, is_shared });
        }
        Spans { tokens: written, spans: Vec::new(), root: NodeKind::ERROR, firsts: Vec::new() }
    }

    pub(crate) fn new(ast: &Ast) -> Spans {
        let (parser, cover) = (ast.source.parser(), ast.source.cover());
        let (vocabulary, table) = (parser.lexer().vocabulary(), parser.table());
        let molded = cover.walk(table).filter_map(|(_, token)| token);
        let mut all = if cover.unmolded().is_empty() {
            Spans::flat(vocabulary, table.semicolon(), molded)
        } else {
            let mut tokens: Vec<Token> = molded.chain(cover.unmolded().iter().copied()).collect();
            tokens.sort_by_key(|token| (token.start, token.end));
            Spans::flat(vocabulary, table.semicolon(), tokens.into_iter())
        };
        let terms = all.terms(&ast.source);
        all.add_spans(ast.root());
        // Terms and nodes over the same tokens pair up from the outside. A node that is left with
        // several terms is first of all an operand.
        for (tokens, sort) in terms.into_iter().rev() {
            let spans = all.exactly(tokens);
            let free = spans.clone().find(|&span| all.spans[span].sort.is_none());
            let taken = spans.last().filter(|_| table.grammar().has_operators(sort));
            free.or(taken).into_iter().for_each(|span| all.spans[span].sort = Some(sort));
        }
        all
    }

    /// The cover tree's terms in postorder. Also marks the brackets that leave no node.
    fn terms(&mut self, tree: &CoverTree) -> Vec<(Range<usize>, SortId)> {
        let (table, molded) = (tree.parser().table(), tree.cover().tokens());
        let mut terms = Vec::with_capacity(self.tokens.len());
        // For each token of the cover tree, the index that it has or would have among those written.
        let (mut places, mut at) = (Vec::with_capacity(molded.len()), 0);
        for part in table.decode(tree.cover().events(), None) {
            match part {
                Decoded::Token { index, .. } if molded[index].range().is_empty() => places.push(at),
                Decoded::Token { index, .. } => {
                    let end = u32::from(molded[index].end);
                    at += self.tokens[at..].iter().take_while(|token| token.end <= end).count();
                    places.push(at.saturating_sub(1));
                }
                Decoded::Node { form, tokens, .. } if tokens.end < molded.len() => {
                    let start = places.get(tokens.start).copied().unwrap_or(at);
                    let sort = table.grammar().forms[form.index()].sort;
                    if start + 2 < at && terms.last() == Some(&(start + 1..at - 1, sort)) {
                        self.tokens[start].groups =
                            tree.frontend.lowering.is_transparent(table, form);
                    }
                    terms.push((start..at, sort));
                }
                _ => {}
            }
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
            if node.is_none() && !self.is_atom(root, start, *parent, field) {
                continue;
            }
            let span = Span {
                start: start as u32,
                end: end as u32,
                parent: *parent,
                next: NONE,
                previous: *previous,
                node: node.unwrap_or(root).id(),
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

    /// Whether the token at `at`, which `field` of `parent` holds, is a name or a literal. An operator
    /// is none, nor a word that a rule spells out, or the pattern `${f}(x)` would match `-(x)`.
    fn is_atom(&self, root: Node<'_>, at: usize, parent: u32, field: FieldId) -> bool {
        let parent = index(parent).map(|parent| &self.spans[parent]);
        let takes_words = || {
            let fields = root.schema().fields(parent.and_then(|it| it.kind).unwrap_or(self.root));
            fields.iter().any(|known| known.id == field && known.takes_words)
        };
        parent.is_none_or(|parent| parent.tokens() != (at..at + 1))
            && match root.tree().source.parser().lexer().vocabulary().role(self.tokens[at].kind) {
                Role::Class => true,
                Role::Keyword | Role::Contextual => takes_words(),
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
