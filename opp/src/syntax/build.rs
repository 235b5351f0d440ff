//! Builds green nodes straight from the events, which are already in the order that they need.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use smalti_lexer::{TextRange, TextSize, Token, TokenKind};

use super::MAX_SYNTAX_DEPTH;
use super::cache::Cache;
use crate::{Cover, Event, FormId, Parser};

struct Builder<'a> {
    parser: &'a Parser,
    text: &'a str,
    unmolded: &'a [Token],
    printed: TextSize,
    cache: Cache<'a>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// For each open node, where its children begin and how tall the tallest is.
    open: Vec<(usize, usize)>,
}

/// The root of `cover`. With `omitted`, the nodes that it marks give their children to their parent.
/// Without, the answer is `None` if nodes nest too deep.
pub(super) fn green(
    parser: &Parser,
    text: &str,
    cover: &Cover,
    omitted: Option<&[bool]>,
) -> Option<GreenNode> {
    let (table, raw) = (parser.table(), parser.raw_kinds());
    let mut builder = Builder {
        parser,
        text,
        unmolded: &cover.unmolded,
        printed: TextSize::default(),
        cache: Cache::new(raw, cover.tokens.len()),
        children: Vec::new(),
        open: Vec::new(),
    };
    let form = |last: Event| {
        table.endings(last.mold()).first().map_or(FormId::default(), |&(form, _)| form)
    };
    let (mut walk, mut omitted) = (cover.walk(table), omitted.map(<[bool]>::iter));
    let mut at = 0;
    while let Some((event, token)) = walk.next() {
        let is_first = table.is_first(event.mold());
        at += 1;
        let Some(token) = token else {
            let (start, height) = builder.open.pop()?;
            match omitted.as_mut().map(Iterator::next) {
                Some(Some(true)) => {}
                None if height + 1 >= MAX_SYNTAX_DEPTH => return None,
                _ => {
                    let node = GreenNode::new(
                        raw.of(form(cover.events[at - 2])),
                        builder.children.drain(start..),
                    );
                    builder.children.push(node.into());
                }
            }
            builder.adopt(is_first, start, height + 1);
            continue;
        };
        builder.gap(token.start);
        let start = builder.children.len();
        match cover.events.get(at) {
            Some(close) if is_first && close.is_close() && omitted.is_none() => {
                let node = builder.cache.node(form(event), token.kind, &text[token.range()]);
                builder.children.push(node.into());
                builder.adopt(table.is_first(close.mold()), start, 1);
                (builder.printed, at, _) = (token.end, at + 1, walk.next());
            }
            _ => {
                if token.kind != TokenKind::END {
                    builder.token(token.kind, token.range());
                }
                builder.adopt(is_first, start, 0);
            }
        }
    }
    Some(GreenNode::new(raw.of(form(*cover.events.last()?)), builder.children))
}

impl Builder<'_> {
    /// Makes the children from `start` on, which are `height` tall, those of an open node.
    #[inline(always)]
    fn adopt(&mut self, is_first: bool, start: usize, height: usize) {
        match self.open.last_mut() {
            Some((_, tallest)) if !is_first => *tallest = height.max(*tallest),
            _ => self.open.push((start, height)),
        }
    }

    /// Adds the trivia and unmolded tokens that come before `end`.
    #[inline(always)]
    fn gap(&mut self, end: TextSize) {
        while let [skipped, rest @ ..] = self.unmolded
            && (skipped.start < end || skipped.end <= end)
        {
            self.unmolded = rest;
            self.trivia(skipped.start);
            self.token(skipped.kind, skipped.range());
        }
        if self.printed < end {
            self.trivia(end);
        }
    }

    fn trivia(&mut self, end: TextSize) {
        let gap = TextRange::new(self.printed.min(end), end);
        let is_blank = |all: bool, byte: &u8| all & matches!(byte, b' ' | b'\n' | b'\t' | b'\r');
        if !gap.is_empty()
            && self.text.as_bytes()[gap.start().into()..end.into()].iter().fold(true, is_blank)
        {
            return self.token(TokenKind::WHITESPACE, gap);
        }
        for (kind, range) in self.parser.lexer().trivia(self.text, gap) {
            self.token(kind, range);
        }
    }

    #[inline(always)]
    fn token(&mut self, kind: TokenKind, range: TextRange) {
        self.children.push(self.cache.token(kind, &self.text[range]).into());
        self.printed = range.end();
    }
}
