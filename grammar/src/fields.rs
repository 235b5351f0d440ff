//! Works out from the rules which fields each node type has, and what they can hold.

use crate::compile::Yields;
use crate::{Combinator, Constant, Field, FieldId, NodeKind, RuleId, RuleRole, Schema};

/// Where nodes come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Maker {
    /// A pattern that makes nodes of this type.
    Kind(NodeKind),
    /// A rule that makes or passes on a node.
    Rule(RuleId),
}

/// One field, with what it can hold. Values that no field holds yet are [`FieldId::INHERITED`]'s.
#[derive(Debug, Clone, PartialEq)]
pub struct Contents {
    /// The field.
    pub field: Field,
    /// Where its nodes come from.
    pub nodes: Vec<Maker>,
    /// Whether it can hold a token.
    pub tokens: bool,
    /// Whether it can hold a [`Constant::Text`].
    pub texts: bool,
    /// Whether it can hold a [`Constant::Flag`].
    pub flags: bool,
    /// Whether it can hold a [`Constant::Null`].
    pub nulls: bool,
}

impl Contents {
    fn empty(id: FieldId) -> Contents {
        let field = Field { list: false, ..Field::list_of(id) };
        let nodes = Vec::new();
        Contents { field, nodes, tokens: false, texts: false, flags: false, nulls: false }
    }

    fn node(maker: Maker) -> Contents {
        Contents { nodes: vec![maker], ..Contents::empty(FieldId::INHERITED) }
    }

    fn is_loose(&self) -> bool {
        self.field.id == FieldId::INHERITED
    }

    /// Tokens are kept only in a field, and only by the form that has the field.
    fn drop_loose_tokens(&mut self) -> bool {
        self.tokens &= !self.is_loose();
        !self.is_loose() || !self.nodes.is_empty()
    }
}

/// What every rule of a language can put in the fields around it.
pub struct Survey<'a> {
    schema: &'a Schema,
    yields: Yields,
    /// What each rule adds to the node around it.
    rules: Vec<Vec<Contents>>,
}

impl<'a> Survey<'a> {
    /// Surveys the rules of `schema`.
    pub fn new(schema: &'a Schema) -> Survey<'a> {
        let rules = &schema.rules().rules;
        let yields = Yields::new(schema.rules());
        let mut survey = Survey { schema, yields, rules: vec![Vec::new(); rules.len()] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, rule) in rules.iter().enumerate().rev() {
                let mut found = match rule.node {
                    Some(_) => vec![Contents::node(Maker::Rule(RuleId::new(at)))],
                    None => survey.any_of(rule.alternatives.iter()),
                };
                if rule.role != RuleRole::Inline {
                    found.retain_mut(Contents::drop_loose_tokens);
                }
                // Merging only ever adds, so this ends even where rules name each other.
                let before = survey.rules[at].clone();
                merge(&mut survey.rules[at], found, false);
                changed |= survey.rules[at] != before;
            }
        }
        survey
    }

    /// For each node type, its fields.
    pub fn kinds(&self) -> Vec<Vec<Contents>> {
        let mut all = vec![Vec::new(); self.schema.kinds.names.len()];
        let rules = self.schema.rules().rules.iter();
        let mut pending: Vec<_> =
            rules.flat_map(|rule| rule.alternatives.iter().chain(&rule.covers)).collect();
        pending.reverse();
        while let Some(part) = pending.pop() {
            if let Combinator::Node(name, body) = part
                && let Some(kind) = self.schema.kind(name)
            {
                let mut fields = self.contents(body);
                fields.retain_mut(Contents::drop_loose_tokens);
                let children = Field::list_of(FieldId::CHILDREN);
                merge(&mut all[kind.index()], label(fields, children), false);
            }
            pending.extend(part.parts());
        }
        all
    }

    /// The nodes that one of `parts` hands on to the field around it.
    pub fn makers(&self, parts: &[Combinator]) -> Vec<Maker> {
        let loose = self.any_of(parts.iter()).into_iter().find(Contents::is_loose);
        loose.map(|found| found.nodes).unwrap_or_default()
    }

    fn any_of<'p>(&self, parts: impl Iterator<Item = &'p Combinator>) -> Vec<Contents> {
        let mut all = Vec::new();
        parts.for_each(|part| merge(&mut all, self.contents(part), false));
        all
    }

    fn contents(&self, part: &Combinator) -> Vec<Contents> {
        let named = |name: &str| self.schema.field(name).map(Contents::empty);
        let mut all = Vec::new();
        match part {
            Combinator::Node(name, _) => {
                all.extend(self.schema.kind(name).map(Maker::Kind).map(Contents::node))
            }
            Combinator::Literal(_) | Combinator::Class(..) => {
                let mut held = Contents { tokens: true, ..Contents::empty(FieldId::INHERITED) };
                held.field.takes_words = matches!(part, Combinator::Class(..));
                all.push(held)
            }
            Combinator::Constant(name, value) => all.extend(named(name).map(|mut held| {
                match value {
                    Constant::Flag(_) => (held.flags, held.field.flag) = (true, true),
                    Constant::Null => held.nulls = true,
                    Constant::Text(_) => held.texts = true,
                }
                held
            })),
            Combinator::Field { name, binds, body } => {
                if let Some(Contents { field, .. }) = named(name) {
                    all = label(self.contents(body), Field { binds: *binds, ..field });
                }
            }
            Combinator::Rule(id) | Combinator::Except(id, _) => {
                all = self.rules[id.index()].clone()
            }
            Combinator::Repeat(list) => {
                all = self.contents(&list.item);
                if let Some(separator) = &list.separator {
                    let mut between = self.contents(separator);
                    between.retain_mut(Contents::drop_loose_tokens);
                    merge(&mut all, between, true);
                }
                all.iter_mut().for_each(|held| held.field.list = !held.field.flag);
            }
            Combinator::Sequence(parts) => {
                let fills = self.yields.filling(parts);
                for part in parts {
                    let mut more = self.contents(part);
                    if !fills(part) {
                        more.retain_mut(Contents::drop_loose_tokens);
                    }
                    merge(&mut all, more, true);
                }
            }
            _ => all = self.any_of(part.parts()),
        }
        all
    }
}

/// Puts the loose values among `fields` in `field`.
fn label(fields: Vec<Contents>, field: Field) -> Vec<Contents> {
    let mut all = Vec::new();
    for mut held in fields {
        if held.is_loose() {
            let Field { list, takes_words, .. } = held.field;
            held.field = Field { list: field.list || list, takes_words, ..field };
        }
        merge(&mut all, [held], true);
    }
    all
}

/// Adds `more` to `fields`. If they come one after the other, a field in both is a list.
fn merge(fields: &mut Vec<Contents>, more: impl IntoIterator<Item = Contents>, in_sequence: bool) {
    for held in more {
        let Some(known) = fields.iter_mut().find(|known| known.field.id == held.field.id) else {
            fields.push(held);
            continue;
        };
        known.field.flag &= held.field.flag;
        known.field.list |= held.field.list || in_sequence && !known.field.flag;
        known.field.binds |= held.field.binds;
        known.field.takes_words |= held.field.takes_words;
        known.tokens |= held.tokens;
        known.texts |= held.texts;
        known.flags |= held.flags;
        known.nulls |= held.nulls;
        for maker in held.nodes {
            if !known.nodes.contains(&maker) {
                known.nodes.push(maker);
            }
        }
    }
}
