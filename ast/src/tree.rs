//! The AST, stored flat.

use std::sync::{Arc, OnceLock};

use text_size::{TextRange, TextSize};

use crate::comments::Comments;
use crate::links::{Extent, Links};
use crate::spans::Spans;
use crate::stop::Stop;
use crate::{CoverTree, Diagnostic, FieldId, Node, NodeKind, Schema};

/// One node, token or constant, in preorder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) kind: NodeKind,
    /// The field of its parent that holds it.
    pub(crate) field: FieldId,
    pub(crate) start: TextSize,
    pub(crate) end: TextSize,
    /// How many entries lie inside it. With [`Entry::PAYLOAD`] set there are none, and the low bits
    /// are a constant's index, or the field under which a one-token node holds its token.
    pub(crate) size: u32,
}

impl Entry {
    pub(crate) const PAYLOAD: u32 = smalti_grammar::plan::PAYLOAD;

    #[inline]
    pub(crate) fn descendants(&self) -> u32 {
        if self.size & Entry::PAYLOAD == 0 { self.size } else { 0 }
    }

    #[inline]
    pub(crate) fn payload(&self) -> Option<u16> {
        (self.size & Entry::PAYLOAD != 0).then_some(self.size as u16)
    }

    #[inline]
    pub(crate) fn is_node(&self) -> bool {
        self.kind > NodeKind::CONSTANT
    }

    #[inline]
    pub(crate) fn range(&self) -> TextRange {
        TextRange::new(self.start, self.end)
    }
}

/// A text with its AST. Its nodes are one allocation, so dropping or comparing it never recurses.
#[derive(Debug, Clone)]
pub struct Ast {
    pub(crate) source: CoverTree,
    pub(crate) entries: Vec<Entry>,
    pub(crate) schema: Arc<Schema>,
    /// Where lowering can begin again after an edit, in order.
    pub(crate) stops: Vec<Stop>,
    /// What the rules reported, each with the index of the event at which they did, in order.
    pub(crate) reports: Vec<(usize, Diagnostic)>,
    pub(crate) lookup: Lookup,
}

/// The tables that are built when they are first needed, and dropped by an edit.
#[derive(Debug, Clone, Default)]
pub(crate) struct Lookup {
    pub(crate) links: OnceLock<Vec<Links>>,
    pub(crate) extents: OnceLock<Vec<Extent>>,
    pub(crate) comments: OnceLock<Comments>,
    spans: OnceLock<Arc<Spans>>,
}

impl Ast {
    /// The node of the whole text.
    pub fn root(&self) -> Node<'_> {
        Node { ast: self, index: 0 }
    }

    /// The text.
    #[inline]
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The cover tree that it was lowered from.
    pub fn cover_tree(&self) -> &CoverTree {
        &self.source
    }

    /// Its nodes as spans of its written tokens.
    #[doc(hidden)]
    pub fn spans(&self) -> &Arc<Spans> {
        self.lookup.spans.get_or_init(|| Arc::new(Spans::new(self)))
    }

    /// The node types of its language.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }
}

impl PartialEq for Ast {
    fn eq(&self, other: &Ast) -> bool {
        self.text() == other.text() && self.entries == other.entries
    }
}
