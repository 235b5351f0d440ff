//! What `${x: Kind}` accepts.

use std::ops::Range;

use smalti_ast::{Combinator, NodeKind, RuleId};
use smalti_lexer::KindSet;
use smalti_opp::SortId;

use super::Dialect;
use crate::parsed::Parsed;

/// A sort, some node types, or a class of tokens.
#[derive(Debug, Clone, Default)]
pub(crate) struct Kind {
    pub(crate) name: Box<str>,
    pub(crate) sort: Option<SortId>,
    nodes: Vec<NodeKind>,
    pub(crate) tokens: KindSet,
}

impl Kind {
    pub(crate) fn named(dialect: &Dialect, name: &str) -> Option<Kind> {
        let (schema, vocabulary) = (dialect.language.schema(), dialect.vocabulary());
        let tokens = vocabulary.kinds_of_class(name).unwrap_or_default();
        let sorts = &dialect.table().grammar().sorts;
        let sort = (1..sorts.len()).find(|&at| sorts[at].name == name).map(SortId::new);
        let mut nodes = Vec::from_iter(schema.kind(name));
        let rule = schema.rules().rules.iter().position(|rule| rule.name == name);
        if let (Some(rule), None, true) = (rule, sort, nodes.is_empty()) {
            nodes = nodes_of(dialect, RuleId::new(rule));
        }
        let is_known = sort.is_some() || !nodes.is_empty() || !tokens.is_empty();
        is_known.then(|| Kind { name: name.into(), sort, nodes, tokens })
    }

    /// Whether `tokens` of `tree` are of this kind.
    pub(crate) fn accepts(&self, tree: &Parsed, tokens: Range<usize>) -> bool {
        tokens.len() == 1 && self.tokens.contains(tree.tokens[tokens.start].kind)
            || tree.exactly(tokens).any(|span| {
                let span = &tree.spans[span];
                span.sort.is_some() && span.sort == self.sort
                    || span.kind.is_some_and(|kind| self.nodes.contains(&kind))
            })
    }

    /// The names that [`Kind::named`] knows.
    pub(crate) fn names(dialect: &Dialect) -> impl Iterator<Item = &str> {
        let schema = dialect.language.schema();
        let rules = schema.rules().rules.iter().map(|rule| rule.name.as_str());
        let nodes = schema.kinds().map(|kind| schema.kind_name(kind));
        ["Name", "Word", "Number", "String"].into_iter().chain(nodes).chain(rules)
    }
}

/// The types of the nodes that a choice between rules can give.
fn nodes_of(dialect: &Dialect, rule: RuleId) -> Vec<NodeKind> {
    let schema = dialect.language.schema();
    let (mut seen, mut nodes) = (vec![rule], Vec::new());
    let mut pending: Vec<&Combinator> = schema.rules()[rule].alternatives.iter().collect();
    while let Some(part) = pending.pop() {
        match part {
            Combinator::Node(name, _) => nodes.extend(schema.kind(name)),
            Combinator::Rule(id) | Combinator::Except(id, _) if !seen.contains(id) => {
                seen.push(*id);
                pending.extend(&schema.rules()[*id].alternatives);
            }
            _ => pending.extend(part.parts()),
        }
    }
    nodes
}
