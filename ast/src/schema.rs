//! The node types of a language, and their fields.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::{Combinator, Constant, RuleId, RuleRole, Rules};

/// A node type.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeKind(pub(crate) u16);

impl NodeKind {
    pub(crate) const TOKEN: NodeKind = NodeKind(0);
    pub(crate) const CONSTANT: NodeKind = NodeKind(1);
    /// `Missing`: an empty node where an operand is missing.
    pub const MISSING: NodeKind = NodeKind(2);
    /// `Error`: text that could not be parsed, or terms that lack an operator.
    pub const ERROR: NodeKind = NodeKind(3);
    /// `Fragment`: the root of a text that was parsed as one sort.
    pub const FRAGMENT: NodeKind = NodeKind(4);

    /// Its place among the language's node types.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A field's name. Node types that have a field of one name share its id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FieldId(pub(crate) u16);

impl FieldId {
    /// `children`: the nodes that no rule gave a field.
    pub const CHILDREN: FieldId = FieldId(0);
    /// In a form, the field of the slot that it fills.
    pub(crate) const INHERITED: FieldId = FieldId(u16::MAX);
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
}

#[derive(Debug, Default)]
pub(crate) struct Interner {
    pub(crate) names: Vec<SmolStr>,
    ids: FxHashMap<SmolStr, u16>,
}

impl Interner {
    pub(crate) fn of(names: &[&str]) -> Interner {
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
    pub(crate) constants: Vec<Constant>,
    pub(crate) fields: OnceLock<Vec<Vec<Field>>>,
}

impl Schema {
    /// The rules, with each node that they imply written as a [`Combinator::Node`].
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

    fn survey(&self) -> Vec<Vec<Field>> {
        let mut all = vec![Vec::new(); self.kinds.names.len()];
        let rules = self.rules.rules.iter();
        let mut pending: Vec<_> =
            rules.flat_map(|rule| rule.alternatives.iter().chain(&rule.covers)).collect();
        pending.reverse();
        while let Some(part) = pending.pop() {
            if let Combinator::Node(name, body) = part
                && let Some(kind) = self.kind(name)
            {
                let fields = self.fields_in(body, None, &mut Vec::new());
                merge(&mut all[kind.index()], fields, false);
            }
            pending.extend(part.parts());
        }
        all
    }

    /// The fields that `part` fills, under the field `label`. `open` holds the rules being read.
    fn fields_in(
        &self,
        part: &Combinator,
        label: Option<Field>,
        open: &mut Vec<RuleId>,
    ) -> Vec<Field> {
        let new = |name: &str, flag, binds| {
            self.field(name).map(|id| Field { id, list: false, flag, binds })
        };
        let children = Field { id: FieldId::CHILDREN, list: true, flag: false, binds: false };
        let mut all = Vec::new();
        match part {
            Combinator::Node(..) => all.push(label.unwrap_or(children)),
            Combinator::Literal(_) | Combinator::Class(..) => all.extend(label),
            Combinator::Constant(name, value) => {
                all.extend(new(name, matches!(value, Constant::Flag(_)), false));
            }
            Combinator::Field { name, binds, body } => {
                all = self.fields_in(body, new(name, false, *binds), open);
            }
            Combinator::Rule(id) | Combinator::Except(id, _) => {
                let rule = &self.rules[*id];
                if rule.node.is_some() {
                    all.push(label.unwrap_or(children));
                } else if !open.contains(id) {
                    open.push(*id);
                    let inherited = label.filter(|_| {
                        rule.role == RuleRole::Inline || crate::compile::gives(&self.rules, part)
                    });
                    for alternative in &rule.alternatives {
                        merge(&mut all, self.fields_in(alternative, inherited, open), false);
                    }
                    open.pop();
                }
            }
            Combinator::Repeat(list) => {
                all = self.fields_in(&list.item, label, open);
                all.iter_mut().for_each(|field| field.list = !field.flag);
                if let Some(separator) = &list.separator {
                    merge(&mut all, self.fields_in(separator, None, open), true);
                }
            }
            Combinator::Sequence(parts) => {
                let labels = crate::compile::labelled(&self.rules, parts);
                for (part, labelled) in parts.iter().zip(labels) {
                    merge(&mut all, self.fields_in(part, label.filter(|_| labelled), open), true);
                }
            }
            _ => part
                .parts()
                .for_each(|part| merge(&mut all, self.fields_in(part, label, open), false)),
        }
        all
    }
}

/// Adds `more` to `fields`. If they come one after the other, a field in both is a list.
fn merge(fields: &mut Vec<Field>, more: Vec<Field>, in_sequence: bool) {
    for field in more {
        match fields.iter_mut().find(|known| known.id == field.id) {
            Some(known) => {
                known.flag &= field.flag;
                known.list |= field.list || in_sequence && !known.flag;
                known.binds |= field.binds;
            }
            None => fields.push(field),
        }
    }
}
