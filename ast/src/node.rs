//! Views of an AST.

use std::borrow::Cow;

use smalti_lexer::Number;
use text_size::TextRange;

use crate::tree::Entry;
use crate::{Ast, Constant, FieldId, Leaf, NodeKind, Schema};

/// A node of an [`Ast`]. It prints as an indented tree.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(crate) ast: &'a Ast,
    pub(crate) index: u32,
}

/// One value of a field.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A node.
    Node(Node<'a>),
    /// A token.
    Token(Leaf<'a>),
    /// A value that the rule fixes.
    Constant(&'a Constant),
}

impl<'a> Value<'a> {
    /// The node, if it is one.
    pub fn node(self) -> Option<Node<'a>> {
        match self {
            Value::Node(node) => Some(node),
            _ => None,
        }
    }

    /// The token, if it is one.
    pub fn token(self) -> Option<Leaf<'a>> {
        match self {
            Value::Token(leaf) => Some(leaf),
            _ => None,
        }
    }

    /// The text of a token, or a constant's.
    pub fn text(self) -> Option<&'a str> {
        match self {
            Value::Token(leaf) => Some(leaf.text),
            Value::Constant(Constant::Text(text)) => Some(text),
            _ => None,
        }
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn entry(self) -> &'a Entry {
        &self.ast.entries[self.index as usize]
    }

    /// The name of its type.
    pub fn kind(self) -> &'a str {
        self.ast.schema.kind_name(self.kind_id())
    }

    /// Its type, for comparisons that need not go through names.
    #[inline]
    pub fn kind_id(self) -> NodeKind {
        self.entry().kind
    }

    /// The node types of its language.
    pub fn schema(self) -> &'a Schema {
        &self.ast.schema
    }

    /// The tree that it belongs to.
    pub fn tree(self) -> &'a Ast {
        self.ast
    }

    /// From the start of its first token to the end of its last.
    #[inline]
    pub fn range(self) -> TextRange {
        self.entry().range()
    }

    /// Its source text.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.ast.text()[self.range()]
    }

    /// Whether it stands for something missing or unparsable.
    pub fn is_error(self) -> bool {
        matches!(self.kind_id(), NodeKind::MISSING | NodeKind::ERROR)
    }

    /// The field of its parent that holds it.
    #[inline]
    pub fn field_id(self) -> FieldId {
        self.entry().field
    }

    /// Every value of every field, in the order of the text.
    #[inline]
    pub fn values(self) -> impl Iterator<Item = (FieldId, Value<'a>)> + use<'a> {
        let own = self.entry().payload().map(|field| (FieldId(field), self.leaf()));
        let (mut next, last) = (self.index + 1, self.index + self.entry().descendants());
        own.into_iter().chain(std::iter::from_fn(move || {
            let child = (next <= last).then_some(Node { index: next, ..self })?;
            next += child.entry().descendants() + 1;
            Some((child.field_id(), child.value()))
        }))
    }

    /// The first value of `field`.
    #[doc(hidden)]
    #[inline]
    pub fn first_of(self, field: FieldId) -> Option<Value<'a>> {
        if self.entry().payload() == Some(field.0) {
            return Some(self.leaf());
        }
        let (mut next, last) = (self.index + 1, self.index + self.entry().descendants());
        while next <= last {
            let child = Node { index: next, ..self };
            if child.field_id() == field {
                return Some(child.value());
            }
            next += child.entry().descendants() + 1;
        }
        None
    }

    #[inline]
    fn leaf(self) -> Value<'a> {
        Value::Token(self.ast.source.leaf(self.range()))
    }

    #[inline]
    fn value(self) -> Value<'a> {
        match (self.kind_id(), self.entry().payload()) {
            (NodeKind::TOKEN, _) => self.leaf(),
            (NodeKind::CONSTANT, Some(at)) => {
                Value::Constant(&self.ast.schema.constants[usize::from(at)])
            }
            _ => Value::Node(self),
        }
    }

    /// The values of the field called `name`.
    ///
    /// There are none if its type has no such field, so that one function can ask nodes of any type
    /// and language. To catch a misspelt name, use [`Node::try_get`] or the typed AST.
    pub fn get(self, name: &str) -> impl Iterator<Item = Value<'a>> + use<'a> {
        let wanted = self.ast.schema.field(name);
        self.values().filter(move |(field, _)| Some(*field) == wanted).map(|(_, value)| value)
    }

    /// The first node in the field called `name`.
    pub fn field(self, name: &str) -> Option<Node<'a>> {
        self.list(name).next()
    }

    /// The nodes in the field called `name`.
    pub fn list(self, name: &str) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.get(name).filter_map(Value::node)
    }

    /// The text of the first token in the field called `name`.
    pub fn token(self, name: &str) -> Option<&'a str> {
        self.get(name).find_map(Value::text)
    }

    /// Whether the field called `name` is true.
    pub fn flag(self, name: &str) -> bool {
        self.get(name).any(|value| matches!(value, Value::Constant(Constant::Flag(true))))
    }

    /// The characters that it stands for, if it is one string. See [`Leaf::string`].
    pub fn string(self) -> Option<Cow<'a, str>> {
        self.ast.source.leaf(self.range()).string()
    }

    /// Its value, if it is one number.
    pub fn number(self) -> Option<Number<'a>> {
        self.ast.source.leaf(self.range()).number()
    }

    /// The nodes directly inside it.
    pub fn children(self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.values().filter_map(|(_, value)| value.node())
    }

    /// It and every node inside it, parents first.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'a>> + use<'a> {
        let indexes = self.index..self.index + self.entry().descendants() + 1;
        indexes.map(move |index| Node { index, ..self }).filter(|node| node.entry().is_node())
    }

    /// Whether `other` is this node or lies inside it.
    #[inline]
    pub fn contains(self, other: Node<'_>) -> bool {
        std::ptr::eq(self.ast, other.ast)
            && other.index.wrapping_sub(self.index) <= self.entry().descendants()
    }

    /// The nodes that span `range`, from this one inwards.
    pub fn path_to(self, range: TextRange) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let spans = move |node: &Node<'a>| node.range().contains_range(range);
        std::iter::successors(Some(self).filter(spans), move |node| node.children().find(spans))
    }

    /// Whether `other` has the same types, fields and tokens, wherever it stands and however it is
    /// laid out. Both must be of one language.
    pub fn same_shape(self, other: Node<'_>) -> bool {
        let count = self.entry().descendants();
        count == other.entry().descendants()
            && (0..=count).all(|offset| {
                let ours = Node { index: self.index + offset, ..self };
                let theirs = Node { index: other.index + offset, ..other };
                let (a, b) = (ours.entry(), theirs.entry());
                let has_text =
                    a.descendants() == 0 && (a.payload().is_some() || a.kind == NodeKind::ERROR);
                (a.kind, a.size) == (b.kind, b.size)
                    && (offset == 0 || a.field == b.field)
                    && (!has_text || ours.text() == theirs.text())
            })
    }
}

/// Two nodes are equal if they are the same node of the same tree. See also [`Node::same_shape`].
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ast, other.ast) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl std::hash::Hash for Node<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}@{:?}", self.kind(), self.range())
    }
}
