//! What a pattern hands to the field around it.

use crate::{Combinator, Rules};

/// What one pattern can hand on.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Yield {
    /// How many nodes or class tokens, at most; 2 stands for many.
    pub(super) values: u8,
    pub(super) nodes: bool,
    /// Whether it fills fields of its own.
    pub(super) fields: bool,
}

const NODE: Yield = Yield { values: 1, nodes: true, fields: false };

/// The yield of each rule, so that asking about a pattern never follows the rules that it names.
pub(crate) struct Yields(Vec<Yield>);

impl Yields {
    pub(crate) fn new(rules: &Rules) -> Yields {
        let mut yields = Yields(vec![Yield::default(); rules.rules.len()]);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, rule) in rules.rules.iter().enumerate().rev() {
                let found = match rule.node {
                    Some(_) => NODE,
                    None => yields.fold(rule.alternatives.iter(), false),
                };
                changed |= std::mem::replace(&mut yields.0[at], found) != found;
            }
        }
        yields
    }

    fn fold<'a>(&self, parts: impl Iterator<Item = &'a Combinator>, sum: bool) -> Yield {
        parts.map(|part| self.of(part)).fold(Yield::default(), |a, b| Yield {
            values: if sum { (a.values + b.values).min(2) } else { a.values.max(b.values) },
            nodes: a.nodes || b.nodes,
            fields: a.fields || b.fields,
        })
    }

    pub(super) fn of(&self, part: &Combinator) -> Yield {
        match part {
            Combinator::Class(..) => Yield { nodes: false, ..NODE },
            Combinator::Node(..) => NODE,
            Combinator::Field { .. } | Combinator::Constant(..) => {
                Yield { fields: true, ..Yield::default() }
            }
            Combinator::Rule(id) | Combinator::Except(id, _) => {
                self.0.get(id.index()).copied().unwrap_or_default()
            }
            Combinator::Repeat(list) => {
                let item = self.of(&list.item);
                Yield { values: item.values.min(1) * 2, ..item }
            }
            _ => self.fold(part.parts(), matches!(part, Combinator::Sequence(_))),
        }
    }

    /// Tells which of `parts`, a sequence, fill the field around it. Punctuation does only if
    /// nothing else can.
    pub(crate) fn filling(&self, parts: &[Combinator]) -> impl Fn(&Combinator) -> bool + use<'_> {
        let gives = |part: &Combinator| self.of(part).values > 0;
        let any_gives = parts.iter().any(gives);
        move |part| !any_gives || gives(part)
    }
}
