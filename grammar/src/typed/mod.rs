//! A schema as Rust types.
//!
//! This module decides which types there are and what each accessor gives, and [`write`] spells them.

mod names;
mod write;

use std::collections::BTreeSet;

use crate::fields::{Contents, Maker, Survey};

use crate::{NodeKind, RuleId, Schema};
use names::Names;

/// The type of the nodes of one kind.
struct Struct<'a> {
    name: String,
    /// What follows `enter_` and `leave_` in the visitor.
    method: String,
    kind: &'a str,
    accessors: Vec<Accessor<'a>>,
}

struct Accessor<'a> {
    name: String,
    field: &'a str,
    list: bool,
    item: Item,
}

/// One value of a field.
enum Item {
    Flag,
    Token,
    /// A token's text, or a constant's.
    Text,
    Node(String),
    /// A node, or a gap in a list.
    NodeOrGap(String),
    /// Values of several sorts.
    Mixed,
}

/// A choice among other types. Each variant has the name of the type that it holds.
struct Enum {
    name: String,
    about: String,
    variants: Vec<String>,
}

struct Types<'a> {
    schema: &'a Schema,
    names: Names,
    /// For each rule, the kinds of the nodes that it can give.
    gives: Vec<BTreeSet<NodeKind>>,
    /// The names of the types of kinds and of rules, where they have one.
    of_kind: Vec<Option<String>>,
    of_rule: Vec<Option<String>>,
    structs: Vec<Struct<'a>>,
    enums: Vec<Enum>,
}

impl Schema {
    /// Rust source for a typed view of this language's nodes: a struct for each node type, an enum
    /// for each choice of them, and a visitor. It refers to the crate `smalti`.
    pub fn to_rust(&self) -> String {
        self.module("")
    }

    /// As [`to_rust`](Self::to_rust), for a language that may gain node types under its users' feet.
    #[doc(hidden)]
    pub fn to_non_exhaustive_rust(&self) -> String {
        self.module("\n#[non_exhaustive]")
    }

    fn module(&self, of_enums: &str) -> String {
        let survey = Survey::new(self);
        let (fields, gives) = (survey.kinds(), gives(self, &survey));
        let mut types = Types {
            schema: self,
            names: Names::with(&["Visitor"]),
            of_kind: vec![None; fields.len()],
            of_rule: vec![None; gives.len()],
            gives,
            structs: Vec::new(),
            enums: Vec::new(),
        };
        let kinds = types.reachable(&fields);
        for &kind in &kinds {
            types.of_kind[kind.index()] = Some(types.names.of_type(self.kind_name(kind)));
        }
        types.add_rule_enums(&kinds);
        let mut methods = Names::with(&[]);
        kinds.iter().for_each(|&kind| types.add_struct(kind, &fields[kind.index()], &mut methods));
        write::module(&types.structs, &types.enums, of_enums)
    }
}

/// For each rule, the kinds that it can give. A sort that has nothing but its cover gives the cover's.
fn gives(schema: &Schema, survey: &Survey<'_>) -> Vec<BTreeSet<NodeKind>> {
    let makers = schema.rules().rules.iter().map(|rule| {
        survey.makers(if rule.alternatives.is_empty() { &rule.covers } else { &rule.alternatives })
    });
    let makers: Vec<Vec<Maker>> = makers.collect();
    let closure = |rule: usize| {
        let (mut kinds, mut seen) = (BTreeSet::new(), vec![false; makers.len()]);
        let mut pending = vec![Maker::Rule(RuleId::new(rule))];
        while let Some(maker) = pending.pop() {
            match maker {
                Maker::Kind(kind) => _ = kinds.insert(kind),
                Maker::Rule(id) if std::mem::replace(&mut seen[id.index()], true) => {}
                Maker::Rule(id) => pending.extend(&makers[id.index()]),
            }
        }
        kinds
    };
    (0..makers.len()).map(closure).collect()
}

impl Types<'_> {
    fn kinds_of(&self, maker: Maker) -> BTreeSet<NodeKind> {
        match maker {
            Maker::Kind(kind) => [kind].into(),
            Maker::Rule(id) => self.gives[id.index()].clone(),
        }
    }

    /// The kinds that a valid text can have, so not those that only the cover knows.
    fn reachable(&self, fields: &[Vec<Contents>]) -> BTreeSet<NodeKind> {
        let mut pending: Vec<NodeKind> = self.gives.last().into_iter().flatten().copied().collect();
        let mut all = BTreeSet::new();
        while let Some(kind) = pending.pop() {
            if all.insert(kind) {
                let makers = fields[kind.index()].iter().flat_map(|held| &held.nodes);
                pending.extend(makers.flat_map(|&maker| self.kinds_of(maker)));
            }
        }
        all
    }

    fn struct_name(&self, kind: &NodeKind) -> Option<String> {
        self.of_kind[kind.index()].clone()
    }

    fn add_rule_enums(&mut self, reachable: &BTreeSet<NodeKind>) {
        for (at, rule) in self.schema.rules().rules.iter().enumerate() {
            let kinds = &self.gives[at];
            if rule.node.is_some() && kinds.len() > 1 && kinds.is_subset(reachable) {
                let variants = kinds.iter().filter_map(|kind| self.struct_name(kind)).collect();
                let is_kind =
                    self.schema.kind(&rule.name).is_some_and(|kind| reachable.contains(&kind));
                let name = self.names.of_type(&format!(
                    "{}{}",
                    if is_kind { "Any" } else { "" },
                    rule.name
                ));
                self.of_rule[at] = Some(name.clone());
                self.enums.push(Enum {
                    name,
                    about: format!("the rule `{}` gives", rule.name),
                    variants,
                });
            }
        }
    }

    fn add_struct(&mut self, kind: NodeKind, fields: &[Contents], methods: &mut Names) {
        let (schema, name) = (self.schema, self.struct_name(&kind).unwrap_or_default());
        let mut taken = Names::with(&["cast"]);
        let mut accessors = Vec::new();
        for held in fields {
            let field = schema.field_name(held.field.id);
            let item = match (held.nodes.is_empty(), held.tokens || held.texts, held.flags) {
                (true, false, true) => Item::Flag,
                (true, true, false) if held.texts => Item::Text,
                (true, true, false) => Item::Token,
                (false, false, false) => match self.node_type(&held.nodes, &name, field) {
                    Some(name) if held.nulls && held.field.list => Item::NodeOrGap(name),
                    Some(name) => Item::Node(name),
                    None => Item::Mixed,
                },
                _ => Item::Mixed,
            };
            let name = names::escape(taken.of_function(field));
            accessors.push(Accessor { name, field, list: held.field.list, item });
        }
        let method = methods.of_function(&name);
        self.structs.push(Struct { name, method, kind: schema.kind_name(kind), accessors });
    }

    /// The type of a field that holds what `makers` give. It is a new enum if no one type has all.
    fn node_type(&mut self, makers: &[Maker], owner: &str, field: &str) -> Option<String> {
        let mut members: Vec<(String, BTreeSet<NodeKind>)> = Vec::new();
        for &maker in makers {
            let kinds = self.kinds_of(maker);
            match maker {
                Maker::Rule(id) if self.of_rule[id.index()].is_some() => {
                    members.extend(self.of_rule[id.index()].clone().map(|name| (name, kinds)))
                }
                _ => members.extend(
                    kinds.iter().filter_map(|kind| Some((self.struct_name(kind)?, [*kind].into()))),
                ),
            }
        }
        let is_needed = |at: usize| {
            members.iter().enumerate().all(|(other, (_, kinds))| {
                !members[at].1.is_subset(kinds) || *kinds == members[at].1 && other >= at
            })
        };
        let needed = (0..members.len()).filter(|&at| is_needed(at));
        let mut variants: Vec<String> = needed.map(|at| members[at].0.clone()).collect();
        if variants.len() < 2 {
            return variants.pop();
        }
        let name = self.names.of_type(&format!("{owner}_{field}"));
        self.enums.push(Enum {
            name: name.clone(),
            about: format!("`{field}` of [`{owner}`] holds"),
            variants,
        });
        Some(name)
    }
}
