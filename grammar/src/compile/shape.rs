//! Makes explicit what rules leave unsaid: where nodes are, and which rules are sorts.

use super::Yields;
use crate::{Combinator, RuleId, RuleRole, Rules};

/// How deep rules may name inline rules. It bounds every recursion over rules.
pub(super) const MAX_DEPTH: usize = 40;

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
pub(super) fn add_nodes(rules: &mut Rules, yields: &Yields) {
    for at in 0..rules.rules.len() {
        let Some(kind) = rules.rules[at].node.clone() else { continue };
        let is_choice = is_choice(rules, RuleId::new(at));
        for part in &mut rules.rules[at].alternatives {
            let found = yields.of(part);
            wrap_classes(yields, part);
            if !is_choice || found.values != 1 || found.fields {
                let body = std::mem::replace(part, Combinator::EMPTY);
                *part = Combinator::Node(kind.clone(), Box::new(body));
            }
        }
    }
}

fn is_choice(rules: &Rules, id: RuleId) -> bool {
    rules[id].alternatives.iter().any(|part| is_bare(rules, part))
}

/// Turns each class token that has no field of its own into a node named after its class.
fn wrap_classes(yields: &Yields, part: &mut Combinator) {
    match part {
        Combinator::Class(name, _) => {
            *part = Combinator::Node(name.clone(), Box::new(part.clone().named("text")));
        }
        Combinator::Sequence(parts) | Combinator::Choice(parts) => {
            parts.iter_mut().for_each(|part| wrap_classes(yields, part));
        }
        Combinator::Repeat(list) => wrap_classes(yields, &mut list.item),
        Combinator::Field { body, .. } if !yields.of(body).nodes => {}
        Combinator::Field { body, .. }
        | Combinator::Context { body, .. }
        | Combinator::Above(_, body) => {
            wrap_classes(yields, body);
        }
        _ => {}
    }
}

/// Makes a sort of one rule on each cycle of inline rules. The error is a rule that nests too deep.
///
/// Gives those that are one construct with itself inside, such as an `if` with `else if`. A sort that
/// has one as an alternative takes its forms, so that the cover has no node around each.
pub(super) fn promote_cycles(rules: &mut Rules) -> Result<Vec<RuleId>, RuleId> {
    let mut named = vec![Vec::new(); rules.rules.len()];
    for (rule, named) in rules.rules.iter().zip(&mut named) {
        rule.alternatives.iter().chain(&rule.covers).for_each(|part| collect_names(part, named));
    }
    let mut search = Search { named, heights: vec![None; rules.rules.len()], path: Vec::new() };
    let mut promoted = Vec::new();
    for id in (0..rules.rules.len()).map(RuleId::new) {
        while let Err(cycle) = search.visit(rules, id) {
            let Some(start) = cycle else { return Err(id) };
            let on_cycle = &search.path[start..];
            let choosers = on_cycle.iter().filter(|&&id| rules[id].alternatives.len() > 1);
            let chosen = *choosers.chain(on_cycle).next().unwrap_or(&id);
            rules.rules[chosen.index()].role = RuleRole::Sort;
            promoted.push(chosen);
            search.path.clear();
        }
    }
    promoted.retain(|&id| {
        !is_choice(rules, id) && rules[id].alternatives.iter().all(begins_with_token)
    });
    Ok(promoted)
}

fn begins_with_token(part: &Combinator) -> bool {
    match part {
        Combinator::Literal(_) | Combinator::Class(..) => true,
        Combinator::Sequence(parts) => {
            let is_silent = |part: &&Combinator| {
                matches!(
                    part,
                    Combinator::Guard(_) | Combinator::Report(_) | Combinator::Constant(..)
                )
            };
            parts.iter().find(|part| !is_silent(part)).is_some_and(begins_with_token)
        }
        Combinator::Choice(parts) => parts.iter().all(begins_with_token),
        Combinator::Field { body, .. } | Combinator::Node(_, body) => begins_with_token(body),
        _ => false,
    }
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

pub(super) const DEPTH: smalti_opp::Limit =
    smalti_opp::Limit { most: MAX_DEPTH, what: "inline rules inside one another" };
