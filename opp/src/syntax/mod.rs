//! The cover tree as a lossless rowan tree, built on request.

mod build;
mod cache;
mod names;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use rowan::GreenNode;
use smalti_lexer::TokenKind;

use crate::{Cover, Flat, FormId, Parser};

/// The deepest that a rowan tree nests. Deeper nodes give their children to their parent, because
/// rowan drops and compares trees by recursion.
pub const MAX_SYNTAX_DEPTH: usize = 1024;

/// The kind of a rowan node or token: a form or a token kind. [`Parser::kind_name`] names it.
///
/// The debug form of a kind that comes from a tree is its name.
#[derive(Clone, Copy)]
pub struct SyntaxKind(u16);

impl SyntaxKind {
    /// The form, if this is a node's kind.
    pub fn form(self) -> Option<FormId> {
        self.number().checked_sub(TokenKind::LIMIT).map(FormId::new)
    }

    /// Token kinds are numbered first, and then forms.
    #[inline]
    fn number(self) -> usize {
        names::number(self.0).into()
    }
}

impl fmt::Debug for SyntaxKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match names::name(self.0) {
            Some(name) => out.write_str(&name),
            None => write!(out, "SyntaxKind({})", self.0),
        }
    }
}

impl PartialEq for SyntaxKind {
    #[inline]
    fn eq(&self, other: &SyntaxKind) -> bool {
        self.number() == other.number()
    }
}

impl Eq for SyntaxKind {}

impl PartialOrd for SyntaxKind {
    fn partial_cmp(&self, other: &SyntaxKind) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for SyntaxKind {
    fn cmp(&self, other: &SyntaxKind) -> Ordering {
        self.number().cmp(&other.number())
    }
}

impl Hash for SyntaxKind {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number().hash(state);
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

impl Parser {
    /// The name of a form, the spelling of a token, or the name of a token's class.
    pub fn kind_name(&self, kind: SyntaxKind) -> &str {
        let vocabulary = self.lexer().vocabulary();
        match kind.form() {
            Some(form) => {
                self.table().grammar.forms.get(form.index()).map_or("", |form| &form.name)
            }
            None => vocabulary.kinds().nth(kind.number()).map_or("", |kind| vocabulary.text(kind)),
        }
    }

    /// The lossless tree of `cover`, which was parsed from `text`. Trivia goes outside nodes.
    ///
    /// # Panics
    ///
    /// It may, if `cover` is not what this parser made of `text`. `Parse::syntax` cannot.
    pub fn syntax(&self, text: &str, cover: &Cover) -> SyntaxNode {
        let root = build::green(self, text, cover, None)
            .or_else(|| build::green(self, text, cover, Some(&self.too_deep(cover))));
        SyntaxNode::new_root(
            root.unwrap_or_else(|| GreenNode::new(self.raw_kinds().of(FormId::default()), [])),
        )
    }

    /// For each node of `cover`, in the order in which they end, whether it nests too deep.
    fn too_deep(&self, cover: &Cover) -> Vec<bool> {
        let mut depth = 0;
        let ends = cover.flatten(self.table(), None).into_iter().filter_map(|element| {
            depth += usize::from(matches!(element, Flat::Open(_)));
            depth -= usize::from(element == Flat::Close);
            (element == Flat::Close).then_some(depth >= MAX_SYNTAX_DEPTH)
        });
        ends.collect()
    }

    fn raw_kinds(&self) -> RawKinds<'_> {
        RawKinds(self.kind_codes.get_or_init(|| {
            let count = TokenKind::LIMIT + self.table().grammar.forms.len();
            names::codes((0..count).map(|number| self.kind_name(SyntaxKind(number as u16))))
        }))
    }
}

/// What rowan stores for each kind of one language.
#[derive(Clone, Copy)]
struct RawKinds<'a>(&'a [u16]);

impl RawKinds<'_> {
    #[inline]
    fn of(self, kind: impl Into<SyntaxKind>) -> rowan::SyntaxKind {
        rowan::SyntaxKind(self.0[usize::from(kind.into().0)])
    }
}
