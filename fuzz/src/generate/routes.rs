//! Ways through the rules, from the start of a text to any one pattern.

use rustc_hash::FxHashMap;
use smalti_ast::{Combinator, RuleId, Rules};
use smalti_opp::Context;

use super::setting::Setting;
use crate::random::Random;

/// The most entrances that are kept for one rule in one context. One nearly always serves, and the
/// others are for a form that a condition keeps out of it, as one keeps an object from starting a
/// statement.
const ENTRANCES: usize = 12;

/// A way down from a rule: the index of an alternative, and then of one of the [`onward`] patterns
/// at each step.
pub(super) type Route = Vec<u16>;

/// The patterns that a derivation of `pattern` goes on with, one or all of them.
pub(super) fn onward<'a>(rules: &'a Rules, pattern: &'a Combinator) -> &'a [Combinator] {
    match pattern {
        Combinator::Rule(rule) | Combinator::Except(rule, _) => rules.choices(*rule),
        Combinator::Sequence(parts) | Combinator::Choice(parts) => parts,
        _ => pattern.parts().next().map_or(&[], std::slice::from_ref),
    }
}

/// The rule that `pattern` names, if it is a name.
pub(super) fn named(pattern: &Combinator) -> Option<RuleId> {
    match pattern {
        Combinator::Rule(rule) | Combinator::Except(rule, _) => Some(*rule),
        _ => None,
    }
}

/// Calls `visit` with each pattern that is written in `patterns`, and the route to it.
pub(super) fn each_written<'a>(
    rules: &'a Rules,
    patterns: &'a [Combinator],
    route: &mut Route,
    visit: &mut dyn FnMut(&'a Combinator, &Route),
) {
    for (turn, pattern) in (0..).zip(patterns) {
        route.push(turn);
        visit(pattern, route);
        if named(pattern).is_none() {
            each_written(rules, onward(rules, pattern), route, visit);
        }
        route.pop();
    }
}

/// The context at the end of `route`, unless the rules forbid a step of it.
fn follow(rules: &Rules, rule: RuleId, route: &[u16], context: Context) -> Option<Context> {
    let (mut patterns, mut setting) = (rules.choices(rule), Setting::of(context));
    for &turn in route {
        let pattern = patterns.get(usize::from(turn))?;
        setting.allows(rules, pattern).then_some(())?;
        (patterns, setting) = (onward(rules, pattern), setting.inside(pattern));
    }
    Some(setting.context)
}

/// A rule, in a context that some text gives it.
#[derive(Debug)]
struct Visit {
    rule: RuleId,
    context: Context,
    /// Each is an earlier visit, and the index of one of the uses in its rule. The first is on a
    /// shortest way from the start. The whole text's own visit needs none.
    entrances: Vec<(usize, usize)>,
}

#[derive(Debug)]
pub(super) struct Routes {
    /// For each rule, the route to each rule that it names.
    uses: Vec<Vec<(Route, RuleId)>>,
    /// Those nearest to the start come first.
    visits: Vec<Visit>,
    /// For each rule, the indexes of its visits.
    visits_of: Vec<Vec<usize>>,
}

impl Routes {
    /// Searches breadth first, from the rule of the whole text.
    pub(super) fn new(rules: &Rules) -> Routes {
        let uses_of = |index| {
            let mut uses = Vec::new();
            each_written(
                rules,
                rules.choices(RuleId::new(index)),
                &mut Vec::new(),
                &mut |it, at| {
                    uses.extend(named(it).map(|rule| (at.clone(), rule)));
                },
            );
            uses
        };
        let uses: Vec<_> = (0..rules.rules.len()).map(uses_of).collect();
        let (start, context) = (RuleId::new(0), Context::default());
        let mut visits = vec![Visit { rule: start, context, entrances: Vec::new() }];
        let mut known = FxHashMap::from_iter([((start, context.0), 0)]);
        let (mut visits_of, mut from) = (vec![Vec::new(); uses.len()], 0);
        while let Some(&Visit { rule: outer, context, .. }) = visits.get(from) {
            visits_of[outer.index()].push(from);
            for (index, &(ref route, rule)) in uses[outer.index()].iter().enumerate() {
                let Some(context) = follow(rules, outer, route, context) else { continue };
                let to = *known.entry((rule, context.0)).or_insert(visits.len());
                if to == visits.len() {
                    visits.push(Visit { rule, context, entrances: Vec::new() });
                }
                if visits[to].entrances.len() < ENTRANCES {
                    visits[to].entrances.push((from, index));
                }
            }
            from += 1;
        }
        Routes { uses, visits, visits_of }
    }

    /// The visits of `rule` in which `route` is allowed, nearest first.
    pub(super) fn allowing<'a>(
        &'a self,
        rules: &'a Rules,
        rule: RuleId,
        route: &'a [u16],
    ) -> impl Iterator<Item = usize> + 'a {
        let all = self.visits_of[rule.index()].iter().copied();
        all.filter(move |&visit| follow(rules, rule, route, self.visits[visit].context).is_some())
    }

    /// A route from the start of the text to `visit`. Its last `detours` entrances are drawn at random.
    pub(super) fn to(&self, mut visit: usize, detours: usize, random: &mut Random) -> Route {
        let mut legs = Vec::new();
        while visit != 0 {
            let entrances = &self.visits[visit].entrances;
            let choice = if legs.len() < detours { random.index(entrances.len()) } else { 0 };
            let (from, index) = entrances[choice];
            legs.push(&self.uses[self.visits[from].rule.index()][index].0);
            visit = from;
        }
        legs.into_iter().rev().flatten().copied().collect()
    }
}
