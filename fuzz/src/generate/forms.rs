//! What a definition has to cover: its forms, and its pairs of forms.
//!
//! A form is counted by its node type. A pair is a form, one of its fields, and a form that fills the
//! field. Brackets that only group are looked through, since precedence keeps `a + b` out of the
//! left of `*` and `(a + b) * c` is how that pair is written.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_ast::{Combinator, FieldId, Node, NodeKind, RuleId, RuleRole, Rules, Schema};
use smalti_language::Language;
use smalti_lexer::Bracket;

use super::routes::{Route, Routes, each_written, named, onward};
use crate::random::Random;

/// How many of the contexts that allow a way are drawn from. The nearest give the shortest programs.
const CONTEXTS: usize = 6;

/// A form, or with `within` a pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    pub(super) within: Option<(NodeKind, FieldId)>,
    pub(super) kind: NodeKind,
}

impl Goal {
    /// `Call`, or `Call.callee: Member`.
    pub(super) fn describe(self, schema: &Schema) -> String {
        let name = schema.kind_name(self.kind);
        self.within.map_or(name.into(), |(outer, field)| {
            format!("{}.{}: {name}", schema.kind_name(outer), schema.field_name(field))
        })
    }
}

/// One way to write a goal: the route to its innermost form from the rule that has its outermost.
#[derive(Debug)]
struct Way {
    rule: RuleId,
    route: Route,
    is_bracketed: bool,
}

#[derive(Debug)]
pub(super) struct Forms {
    routes: Routes,
    /// Every goal that the rules allow, with its ways.
    goals: Vec<(Goal, Vec<Way>)>,
    indexes: FxHashMap<Goal, usize>,
    /// The node types of brackets that only group.
    groups: FxHashSet<NodeKind>,
}

impl Forms {
    pub(super) fn new(language: &Language) -> Forms {
        let rules = language.schema().rules();
        let routes = Routes::new(rules);
        let mut survey =
            Survey { language, rules, goals: BTreeMap::new(), groups: FxHashSet::default() };
        for rule in (0..rules.rules.len()).map(RuleId::new) {
            each_written(rules, rules.choices(rule), &mut Vec::new(), &mut |pattern, route| {
                survey.add_form(rule, pattern, route);
            });
        }
        let allowed = survey.goals.into_iter().filter_map(|(goal, mut ways)| {
            ways.retain(|way| routes.allowing(rules, way.rule, &way.route).next().is_some());
            ways.sort_by_key(|way| way.is_bracketed);
            (!ways.first()?.is_bracketed).then_some((goal, ways))
        });
        let goals: Vec<_> = allowed.collect();
        let indexes = goals.iter().enumerate().map(|(index, (goal, _))| (*goal, index)).collect();
        Forms { routes, goals, indexes, groups: survey.groups }
    }

    pub(super) fn goals(&self) -> impl ExactSizeIterator<Item = Goal> {
        self.goals.iter().map(|(goal, _)| *goal)
    }

    pub(super) fn goal(&self, index: usize) -> Goal {
        self.goals[index].0
    }

    /// A route from the start of a text to the goal with this index. The first `attempt` takes the
    /// shortest, and later ones take the other ways in turn, in other places.
    pub(super) fn route(
        &self,
        rules: &Rules,
        goal: usize,
        attempt: usize,
        random: &mut Random,
    ) -> Option<Route> {
        let ways = &self.goals[goal].1;
        let way = &ways[attempt % ways.len()];
        let visits = self.routes.allowing(rules, way.rule, &way.route);
        let visits: Vec<_> = visits.take(CONTEXTS.min(attempt + 1)).collect();
        let (visit, detours) = (*random.pick(&visits)?, random.index(attempt.min(3) + 1));
        Some([self.routes.to(visit, detours, random), way.route.clone()].concat())
    }

    /// The indexes of the goals that the tree under `root` has. Some come more than once.
    pub(super) fn reached(&self, root: Node<'_>) -> Vec<usize> {
        let mut goals = Vec::new();
        for outer in root.descendants() {
            goals.push(Goal { within: None, kind: outer.kind_id() });
            for child in outer.children() {
                let within = Some((outer.kind_id(), child.field_id()));
                let inside = |group: &Node<'_>| self.groups.contains(&group.kind_id());
                let nest = std::iter::successors(Some(child), |node| {
                    inside(node).then(|| node.children().last())?
                });
                goals.extend(nest.map(|inner| Goal { within, kind: inner.kind_id() }));
            }
        }
        goals.iter().filter_map(|goal| self.indexes.get(goal).copied()).collect()
    }
}

struct Survey<'a> {
    language: &'a Language,
    rules: &'a Rules,
    goals: BTreeMap<Goal, Vec<Way>>,
    groups: FxHashSet<NodeKind>,
}

/// A search for the forms that are directly inside one.
struct Descent {
    outer: NodeKind,
    rule: RuleId,
    route: Route,
    /// The rules that the route has entered.
    entered: Vec<RuleId>,
    is_bracketed: bool,
}

impl<'a> Survey<'a> {
    fn kind(&self, pattern: &Combinator) -> Option<NodeKind> {
        let Combinator::Node(name, _) = pattern else { return None };
        self.language.schema().kind(name)
    }

    /// If `pattern` is a form, adds it and its pairs.
    fn add_form(&mut self, rule: RuleId, pattern: &'a Combinator, route: &Route) {
        let Some(outer) = self.kind(pattern) else { return };
        let route = route.clone();
        let mut at = Descent { outer, rule, route, entered: Vec::new(), is_bracketed: false };
        self.add(Goal { within: None, kind: outer }, &at);
        self.descend(pattern, FieldId::CHILDREN, &mut at);
    }

    fn add(&mut self, goal: Goal, at: &Descent) {
        let way = Way { rule: at.rule, route: at.route.clone(), is_bracketed: at.is_bracketed };
        self.goals.entry(goal).or_default().push(way);
    }

    fn descend(&mut self, pattern: &'a Combinator, field: FieldId, at: &mut Descent) {
        for (turn, part) in (0..).zip(onward(self.rules, pattern)) {
            at.route.push(turn);
            self.visit(part, field, at);
            at.route.pop();
        }
    }

    fn visit(&mut self, pattern: &'a Combinator, field: FieldId, at: &mut Descent) {
        let kind = self.kind(pattern);
        if let Some(kind) = kind {
            self.add(Goal { within: Some((at.outer, field)), kind }, at);
        }
        if !at.is_bracketed && self.is_group(pattern, &at.entered) {
            self.groups.extend(kind);
            let entered = std::mem::take(&mut at.entered);
            at.is_bracketed = true;
            self.descend(pattern, field, at);
            (at.entered, at.is_bracketed) = (entered, false);
            return;
        }
        match (pattern, named(pattern)) {
            (Combinator::Node(..), _) => {}
            (Combinator::Field { name, .. }, _) if !at.is_bracketed => {
                self.descend(pattern, self.language.schema().field(name).unwrap_or(field), at);
            }
            (_, Some(rule)) if at.entered.contains(&rule) => {}
            (_, Some(rule)) => {
                at.entered.push(rule);
                self.descend(pattern, field, at);
                at.entered.pop();
            }
            _ => self.descend(pattern, field, at),
        }
    }

    /// Whether `pattern` is a pair of brackets around one of the rules that led to it.
    fn is_group(&self, pattern: &Combinator, entered: &[RuleId]) -> bool {
        let body = if let Combinator::Node(_, body) = pattern { body } else { pattern };
        let Combinator::Sequence(parts) = body else { return false };
        let needed: Vec<_> = parts.iter().filter(|part| !is_optional(part)).collect();
        let [Combinator::Literal(open), inside, Combinator::Literal(_)] = needed[..] else {
            return false;
        };
        let vocabulary = self.language.parser().lexer().vocabulary();
        let mut inside = inside;
        while let Combinator::Field { body, .. } | Combinator::Context { body, .. } = inside {
            inside = body;
        }
        // Brackets in a reading of a sort may hold the whole sort.
        let holds = |inner: RuleId, outer: RuleId| {
            inner == outer || self.rules[outer].role == RuleRole::Reading(inner)
        };
        open.iter().all(|kind| matches!(vocabulary.bracket(kind), Some(Bracket::Opens(_))))
            && named(inside).is_some_and(|inner| entered.iter().any(|&outer| holds(inner, outer)))
    }
}

/// Whether `pattern` may stand for no token, as a condition or a list that can be empty does.
fn is_optional(pattern: &Combinator) -> bool {
    match pattern {
        Combinator::Literal(_) | Combinator::Class(..) => false,
        Combinator::Rule(_) | Combinator::Except(..) => false,
        Combinator::Repeat(list) => list.may_be_empty,
        Combinator::Choice(choices) => choices.iter().any(is_optional),
        Combinator::Peek(_) => true,
        _ => pattern.parts().all(is_optional),
    }
}
