//! Makes explicit what rules leave unsaid: where nodes are, and which rules are sorts.

use crate::{Combinator, RuleId, RuleRole, Rules};

/// How deep rules may name inline rules. It bounds every recursion over rules.
pub(super) const MAX_DEPTH: usize = 40;

/// What a pattern can hand to the field around it.
#[derive(Clone, Copy, Default)]
struct Yield {
    /// How many nodes or class tokens, at most; 2 stands for many.
    values: u8,
    nodes: bool,
    /// Whether it fills fields of its own.
    fields: bool,
}

fn yield_of(rules: &Rules, part: &Combinator, open: &mut Vec<RuleId>) -> Yield {
    let one = Yield { values: 1, nodes: true, fields: false };
    let fold = |parts: &mut dyn Iterator<Item = &Combinator>, open: &mut Vec<RuleId>, sum: bool| {
        parts.map(|part| yield_of(rules, part, open)).fold(Yield::default(), |a, b| Yield {
            values: if sum { (a.values + b.values).min(2) } else { a.values.max(b.values) },
            nodes: a.nodes || b.nodes,
            fields: a.fields || b.fields,
        })
    };
    match part {
        Combinator::Class(..) => Yield { nodes: false, ..one },
        Combinator::Node(..) => one,
        Combinator::Field { .. } | Combinator::Constant(..) => {
            Yield { fields: true, ..Yield::default() }
        }
        Combinator::Rule(id) | Combinator::Except(id, _) if rules[*id].node.is_some() => one,
        Combinator::Rule(id) | Combinator::Except(id, _) if !open.contains(id) => {
            open.push(*id);
            let inside = fold(&mut rules[*id].alternatives.iter(), open, false);
            open.pop();
            inside
        }
        Combinator::Repeat(list) => {
            let item = yield_of(rules, &list.item, open);
            Yield { values: item.values.min(1) * 2, ..item }
        }
        _ => fold(&mut part.parts(), open, matches!(part, Combinator::Sequence(_))),
    }
}

/// Whether `part` gives nodes or class tokens to the field around it.
pub(crate) fn gives(rules: &Rules, part: &Combinator) -> bool {
    yield_of(rules, part, &mut Vec::new()).values > 0
}

/// Which parts of a sequence fill the field around it. Punctuation does only if nothing else can.
pub(crate) fn labelled(rules: &Rules, parts: &[Combinator]) -> Vec<bool> {
    let giving: Vec<bool> = parts.iter().map(|part| gives(rules, part)).collect();
    if giving.contains(&true) { giving } else { vec![true; parts.len()] }
}

/// Whether `part` is one node or class token, with nothing but conditions around it.
fn is_bare(rules: &Rules, part: &Combinator) -> bool {
    match part {
        Combinator::Rule(id) | Combinator::Except(id, _) => rules[*id].node.is_some(),
        Combinator::Class(..) | Combinator::Node(..) => true,
        Combinator::Choice(parts) => parts.iter().all(|part| is_bare(rules, part)),
        Combinator::Context { body, .. } | Combinator::Above(_, body) => is_bare(rules, body),
        Combinator::Sequence(parts) => {
            let silent =
                |part: &&Combinator| matches!(part, Combinator::Guard(_) | Combinator::Report(_));
            let mut rest = parts.iter().filter(|part| !silent(part));
            rest.next().is_some_and(|only| is_bare(rules, only)) && rest.next().is_none()
        }
        _ => false,
    }
}

/// Wraps in a node each alternative that makes one.
///
/// An alternative that only names another rule passes that rule's node on. Beside such an
/// alternative, so does one that has one node and no field, like `"(" Expr ")"`.
pub(super) fn add_nodes(rules: &mut Rules) {
    for at in 0..rules.rules.len() {
        let Some(kind) = rules.rules[at].node.clone() else { continue };
        let rule = &rules.rules[at];
        let is_choice = rule.alternatives.iter().any(|part| is_bare(rules, part));
        let wrap = |part: &Combinator| {
            let passes = is_choice && {
                let found = yield_of(rules, part, &mut Vec::new());
                found.values == 1 && !found.fields
            };
            let part = class_nodes(rules, part);
            if passes { part } else { Combinator::Node(kind.clone(), Box::new(part)) }
        };
        let alternatives = rule.alternatives.iter().map(wrap).collect();
        rules.rules[at].alternatives = alternatives;
    }
}

/// Turns each class token that has no field of its own into a node named after its class.
fn class_nodes(rules: &Rules, part: &Combinator) -> Combinator {
    let mut part = part.clone();
    wrap_classes(rules, &mut part);
    part
}

fn wrap_classes(rules: &Rules, part: &mut Combinator) {
    match part {
        Combinator::Class(name, _) => {
            *part = Combinator::Node(name.clone(), Box::new(part.clone().named("text")));
        }
        Combinator::Sequence(parts) | Combinator::Choice(parts) => {
            parts.iter_mut().for_each(|part| wrap_classes(rules, part));
        }
        Combinator::Repeat(list) => wrap_classes(rules, &mut list.item),
        Combinator::Field { body, .. } if !yield_of(rules, body, &mut Vec::new()).nodes => {}
        Combinator::Field { body, .. }
        | Combinator::Context { body, .. }
        | Combinator::Above(_, body) => {
            wrap_classes(rules, body);
        }
        _ => {}
    }
}

/// Makes a sort of one rule on each cycle of inline rules. Gives a rule that nests too deep.
pub(super) fn promote_cycles(rules: &mut Rules) -> Result<(), RuleId> {
    let mut named = vec![Vec::new(); rules.rules.len()];
    for (rule, named) in rules.rules.iter().zip(&mut named) {
        rule.alternatives.iter().chain(&rule.covers).for_each(|part| collect_names(part, named));
    }
    let mut search = Search { named, heights: vec![None; rules.rules.len()], path: Vec::new() };
    for id in (0..rules.rules.len()).map(RuleId::new) {
        while let Err(cycle) = search.visit(rules, id) {
            let Some(start) = cycle else { return Err(id) };
            let on_cycle = &search.path[start..];
            let choosers = on_cycle.iter().filter(|&&id| rules[id].alternatives.len() > 1);
            let chosen = *choosers.chain(on_cycle).next().unwrap_or(&id);
            rules.rules[chosen.index()].role = RuleRole::Sort;
            search.path.clear();
        }
    }
    Ok(())
}

fn collect_names(part: &Combinator, named: &mut Vec<RuleId>) {
    match part {
        Combinator::Rule(id) => named.push(*id),
        _ => part.parts().for_each(|part| collect_names(part, named)),
    }
}

struct Search {
    named: Vec<Vec<RuleId>>,
    heights: Vec<Option<usize>>,
    path: Vec<RuleId>,
}

impl Search {
    /// The rule's height. The error is where on the path a cycle starts, or `None` if too deep.
    fn visit(&mut self, rules: &Rules, id: RuleId) -> Result<usize, Option<usize>> {
        if let Some(height) = self.heights[id.index()] {
            return Ok(height);
        } else if let Some(start) = self.path.iter().position(|&open| open == id) {
            return Err(Some(start));
        } else if self.path.len() == MAX_DEPTH {
            return Err(None);
        }
        self.path.push(id);
        let mut height = 0;
        for at in 0..self.named[id.index()].len() {
            let next = self.named[id.index()][at];
            if rules[next].role == RuleRole::Inline {
                height = height.max(self.visit(rules, next)? + 1);
            }
        }
        self.path.pop();
        self.heights[id.index()] = Some(height);
        if height < MAX_DEPTH { Ok(height) } else { Err(None) }
    }
}
