//! The cover tree as a lossless rowan tree, built on request.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;
use smalti_lexer::{TextRange, TextSize, Token, TokenKind};

use crate::{Cover, Flat, FormId, Parser};

/// The deepest that a rowan tree nests. Deeper nodes give their children to their parent, because
/// rowan drops and compares trees by recursion.
pub const MAX_SYNTAX_DEPTH: usize = 1024;

/// The kind of a rowan node or token: a form or a token kind. [`Parser::kind_name`] names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SyntaxKind(u16);

impl SyntaxKind {
    /// The form, if this is a node's kind.
    pub fn form(self) -> Option<FormId> {
        usize::from(self.0).checked_sub(TokenKind::LIMIT).map(FormId::new)
    }
}

impl From<TokenKind> for SyntaxKind {
    fn from(kind: TokenKind) -> SyntaxKind {
        SyntaxKind(kind.index() as u16)
    }
}

impl From<FormId> for SyntaxKind {
    fn from(form: FormId) -> SyntaxKind {
        SyntaxKind((TokenKind::LIMIT + form.index()) as u16)
    }
}

/// The rowan language of every cover tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CoverLanguage {}

impl rowan::Language for CoverLanguage {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind(raw.0)
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind.0)
    }
}

/// A node of the lossless tree.
pub type SyntaxNode = rowan::SyntaxNode<CoverLanguage>;
/// A token of the lossless tree.
pub type SyntaxToken = rowan::SyntaxToken<CoverLanguage>;

struct Builder<'a> {
    parser: &'a Parser,
    text: &'a str,
    unmolded: &'a [Token],
    printed: TextSize,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
    interned: FxHashMap<(TokenKind, &'a str), GreenToken>,
}

impl Parser {
    /// The name of a form, the spelling of a token, or the name of a token's class.
    pub fn kind_name(&self, kind: SyntaxKind) -> &str {
        let vocabulary = self.lexer().vocabulary();
        match kind.form() {
            Some(form) => {
                self.table().grammar.forms.get(form.index()).map_or("", |form| &form.name)
            }
            None => {
                vocabulary.kinds().nth(usize::from(kind.0)).map_or("", |kind| vocabulary.text(kind))
            }
        }
    }

    /// The lossless tree of `cover`, which was parsed from `text`. Trivia goes outside nodes.
    pub fn syntax(&self, text: &str, cover: &Cover) -> SyntaxNode {
        let mut builder = Builder {
            parser: self,
            text,
            unmolded: &cover.unmolded,
            printed: TextSize::default(),
            children: Vec::new(),
            interned: FxHashMap::default(),
        };
        // Each open node, with where its children begin once its first token has come.
        let mut open: Vec<(FormId, usize)> = Vec::new();
        let mut begun = 1;
        for element in cover.flatten(self.table()) {
            match element {
                Flat::Open(form) => open.push((form, 0)),
                Flat::Token(token) => {
                    builder.gap(token.start);
                    open.iter_mut()
                        .skip(begun)
                        .for_each(|(_, first)| *first = builder.children.len());
                    if token.kind != TokenKind::END {
                        builder.token(token.kind, token.range());
                    }
                    begun = open.len();
                }
                Flat::Close => {
                    if let Some((form, first)) =
                        open.pop().filter(|_| open.len() < MAX_SYNTAX_DEPTH)
                    {
                        let node = GreenNode::new(raw(form), builder.children.drain(first..));
                        builder.children.push(node.into());
                    }
                    begun = open.len();
                }
            }
        }
        let root = builder.children.pop().and_then(NodeOrToken::into_node);
        SyntaxNode::new_root(root.unwrap_or_else(|| GreenNode::new(raw(FormId::default()), [])))
    }
}

fn raw(kind: impl Into<SyntaxKind>) -> rowan::SyntaxKind {
    rowan::SyntaxKind(kind.into().0)
}

impl Builder<'_> {
    /// Adds the trivia and unmolded tokens that come before `end`.
    fn gap(&mut self, end: TextSize) {
        while let [skipped, rest @ ..] = self.unmolded
            && (skipped.start < end || skipped.end <= end)
        {
            self.unmolded = rest;
            self.trivia(skipped.start);
            self.token(skipped.kind, skipped.range());
        }
        self.trivia(end);
    }

    fn trivia(&mut self, end: TextSize) {
        if self.printed < end {
            for (kind, range) in
                self.parser.lexer().trivia(self.text, TextRange::new(self.printed, end))
            {
                self.token(kind, range);
            }
        }
    }

    fn token(&mut self, kind: TokenKind, range: TextRange) {
        let text = &self.text[range];
        let green =
            self.interned.entry((kind, text)).or_insert_with(|| GreenToken::new(raw(kind), text));
        self.children.push(green.clone().into());
        self.printed = range.end();
    }
}
