//! The node types of a language, and their fields.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smalti_opp::PositionId;
use smol_str::SmolStr;

use crate::compile::Origins;
use crate::fields::{Contents, Survey};
use crate::{AlternativeId, Constant, Rules};

/// A node type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeKind(#[doc(hidden)] pub u16);

impl NodeKind {
    /// An entry of the AST that is a token, not a node.
    #[doc(hidden)]
    pub const TOKEN: NodeKind = NodeKind(0);
    /// An entry of the AST that is a constant, not a node.
    #[doc(hidden)]
    pub const CONSTANT: NodeKind = NodeKind(1);
    /// `Missing`: an empty node where an operand is missing.
    pub const MISSING: NodeKind = NodeKind(2);
    /// `Error`: text that could not be parsed, or terms that lack an operator.
    pub const ERROR: NodeKind = NodeKind(3);
    /// `Fragment`: the root of a text that was parsed as one sort.
    pub const FRAGMENT: NodeKind = NodeKind(4);

    /// Its place among the language's node types.
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A field's name. Node types that have a field of one name share its id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId(#[doc(hidden)] pub u16);

impl FieldId {
    /// `children`: the nodes that no rule gave a field.
    pub const CHILDREN: FieldId = FieldId(0);
    /// In a form, the field of the slot that it fills.
    #[doc(hidden)]
    pub const INHERITED: FieldId = FieldId(u16::MAX);
}

/// One field of one node type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Its name.
    pub id: FieldId,
    /// Whether it can hold more than one value.
    pub list: bool,
    /// Whether it is true or false. It is false when absent.
    pub flag: bool,
    /// Whether the names in it are declared by it.
    pub binds: bool,
    /// Whether it holds any name, and not only words that a rule spells out.
    #[doc(hidden)]
    pub takes_words: bool,
}

impl Field {
    /// A field that holds any number of values, and declares nothing.
    #[doc(hidden)]
    pub fn list_of(id: FieldId) -> Field {
        Field { id, list: true, flag: false, binds: false, takes_words: false }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Interner {
    pub(crate) names: Vec<SmolStr>,
    ids: FxHashMap<SmolStr, u16>,
}

impl Interner {
    pub(crate) fn of(names: &[impl AsRef<str>]) -> Interner {
        let mut interner = Interner::default();
        names.iter().for_each(|name| _ = interner.intern(&SmolStr::new(name)));
        interner
    }

    pub(crate) fn intern(&mut self, name: &SmolStr) -> u16 {
        *self.ids.entry(name.clone()).or_insert_with(|| {
            self.names.push(name.clone());
            self.names.len() as u16 - 1
        })
    }
}

/// What the nodes of a language look like.
#[derive(Debug)]
pub struct Schema {
    pub(crate) rules: Rules,
    pub(crate) kinds: Interner,
    pub(crate) field_names: Interner,
    /// The values of the fields that rules fix.
    #[doc(hidden)]
    pub constants: Vec<Constant>,
    pub(crate) origins: Origins,
    pub(crate) fields: OnceLock<Vec<Vec<Field>>>,
}

impl Schema {
    /// The rules, with each node that they imply written as a [`Combinator::Node`](crate::Combinator::Node).
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// Every node type.
    pub fn kinds(&self) -> impl Iterator<Item = NodeKind> + use<> {
        (NodeKind::MISSING.0..self.kinds.names.len() as u16).map(NodeKind)
    }

    /// The node type called `name`.
    pub fn kind(&self, name: &str) -> Option<NodeKind> {
        self.kinds.ids.get(name).copied().map(NodeKind)
    }

    /// The name of a node type.
    pub fn kind_name(&self, kind: NodeKind) -> &str {
        self.kinds.names.get(kind.index()).map_or("", SmolStr::as_str)
    }

    /// The field called `name`.
    pub fn field(&self, name: &str) -> Option<FieldId> {
        self.field_names.ids.get(name).copied().map(FieldId)
    }

    /// The name of a field.
    pub fn field_name(&self, field: FieldId) -> &str {
        self.field_names.names.get(usize::from(field.0)).map_or("", SmolStr::as_str)
    }

    /// The fields that a node type can have.
    pub fn fields(&self, kind: NodeKind) -> &[Field] {
        self.fields.get_or_init(|| self.survey()).get(kind.index()).map_or(&[], Vec::as_slice)
    }

    /// The alternatives that a tile or slot was copied from, from the innermost to that of its form.
    #[doc(hidden)]
    pub fn alternatives_at(&self, position: PositionId) -> impl Iterator<Item = AlternativeId> {
        self.origins.of(position.index()).map(|copy| (copy.rule, copy.alternative))
    }

    fn survey(&self) -> Vec<Vec<Field>> {
        let fields = |all: Vec<Contents>| all.iter().map(|held| held.field).collect();
        Survey::new(self).kinds().into_iter().map(fields).collect()
    }
}
