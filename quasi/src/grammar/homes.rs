//! Homes: the least text around a fragment that makes it a program.
//!
//! A fragment that stands alone is parsed in the first home that takes it. Homes come from a walk
//! of the rules from the root, shortest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_ast::{Combinator, RuleId, RuleRole};
use smalti_lexer::Role;
use smalti_opp::{Guard, Look, Probe, SortId};

use super::Dialect;
use super::samples::Sample;
use crate::syntax::Style;

/// How many ways to each rule are kept. Guards and readings, which the walk ignores, spoil some.
const ROUTES: usize = 3;
/// How many keywords in a row make no sense. It is more than any run of modifiers.
const NONSENSE: usize = 16;
/// The most homes of one language.
const MAX_HOMES: usize = 2000;

/// The text on both sides of a fragment.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Home {
    pub(crate) before: String,
    pub(crate) after: String,
}

impl Home {
    pub(crate) fn around(&self, fragment: &str) -> String {
        [&self.before, fragment, &self.after].concat()
    }
}

/// One way from the root to a rule.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Route {
    length: usize,
    /// The facts that hold, of those that some guard asks about.
    facts: u16,
    before: Sample,
    after: Sample,
    rule: RuleId,
}

impl Route {
    fn between(&self, before: &Sample, after: &Sample) -> Route {
        let (before, after) = (self.before.clone().then(before), after.clone().then(&self.after));
        Route { length: before.tokens + after.tokens, before, after, ..*self }
    }

    fn home(&self) -> Home {
        let space = |sample: &Sample| if sample.tokens == 0 { "" } else { " " };
        Home {
            before: format!("{}{}", self.before.text, space(&self.before)),
            after: format!("{}{}", space(&self.after), self.after.text),
        }
    }
}

struct Walk<'a> {
    dialect: &'a Dialect,
    asked: u16,
    pending: BinaryHeap<Reverse<Route>>,
    visits: FxHashMap<(RuleId, u16), usize>,
}

impl<'a> Walk<'a> {
    fn new(dialect: &'a Dialect) -> Walk<'a> {
        let asked = dialect.table().grammar().guards.iter().map(|guard| match guard {
            Guard::Holds(Look::Within(facts)) => facts.0,
            _ => 0,
        });
        let (asked, pending) = (asked.fold(0, |a, b| a | b), [Reverse(Route::default())].into());
        Walk { dialect, asked, pending, visits: FxHashMap::default() }
    }

    fn is_done_with(&self, rule: RuleId, facts: u16) -> bool {
        self.visits.get(&(rule, facts)).is_some_and(|&visits| visits >= ROUTES)
    }

    fn enter(&mut self, part: &Combinator, route: &Route) {
        let (dialect, samples) = (self.dialect, self.dialect.samples());
        match part {
            Combinator::Rule(rule) | Combinator::Except(rule, _) => {
                if !self.is_done_with(*rule, route.facts) {
                    self.pending.push(Reverse(Route { rule: *rule, ..route.clone() }));
                }
            }
            // The brackets of a quote hold any tokens at all, so they are no home.
            Combinator::Sequence(parts) if opens_quote(dialect, parts) => {}
            Combinator::Sequence(parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let leads_on = part.parts().next().is_some()
                        || matches!(part, Combinator::Rule(_) | Combinator::Except(..));
                    if leads_on
                        && let Some(before) = samples.sequence(&parts[..at])
                        && let Some(after) = samples.sequence(&parts[at + 1..])
                    {
                        self.enter(part, &route.between(&before, &after));
                    }
                }
            }
            Combinator::Context { with, without, body } => {
                let facts = (route.facts & !without.0 | with.0) & self.asked;
                self.enter(body, &Route { facts, ..route.clone() });
            }
            Combinator::Peek(_) => {}
            _ => part.parts().for_each(|part| self.enter(part, route)),
        }
    }
}

/// Whether `parts` begin as a quote of tokens does.
fn opens_quote(dialect: &Dialect, parts: &[Combinator]) -> bool {
    let text = |part: &Combinator| match part {
        Combinator::Literal(kinds) => {
            kinds.iter().next().map(|kind| dialect.vocabulary().text(kind))
        }
        _ => None,
    };
    let opening: String = parts.iter().take(3).filter_map(text).collect();
    matches!(Style::at(&opening), Style::Cover | Style::Block)
}

impl Iterator for Walk<'_> {
    type Item = Route;

    fn next(&mut self) -> Option<Route> {
        loop {
            let Reverse(route) = self.pending.pop()?;
            while self.pending.peek().is_some_and(|Reverse(next)| *next == route) {
                self.pending.pop();
            }
            if !self.is_done_with(route.rule, route.facts) {
                *self.visits.entry((route.rule, route.facts)).or_default() += 1;
                let rule = &self.dialect.language.schema().rules()[route.rule];
                rule.alternatives.iter().for_each(|part| self.enter(part, &route));
                return Some(route);
            }
        }
    }
}

impl Dialect {
    /// Every home: first those of an expression, of statements, and of a whole text.
    pub(crate) fn homes(&self) -> impl Iterator<Item = &Home> {
        let others = std::iter::once_with(|| self.other_homes.get_or_init(|| self.walk_homes()));
        self.main_homes().iter().chain(others.flatten())
    }

    /// The homes of an expression, of statements, and of a whole text.
    pub(crate) fn main_homes(&self) -> &[Home] {
        self.main_homes.get_or_init(|| {
            let mut expression = self.home_of(self.expression);
            if let (Some(home), Some(group)) = (&mut expression, self.group(self.expression)) {
                home.before += &format!("{} ", group.open);
                home.after = format!(" {}{}", group.close, home.after);
            }
            let mut homes = Vec::from_iter(expression);
            homes.extend(self.home_of(self.statement).into_iter().chain([Home::default()]));
            homes.dedup();
            homes
        })
    }

    fn home_of(&self, sort: Option<SortId>) -> Option<Home> {
        let name = &self.table().grammar().sorts[sort?.index()].name;
        let rules = self.language.schema().rules();
        let is_valid = |route: &Route| {
            self.samples().rule(route.rule).is_some_and(|sample| {
                let parser = self.language.parser();
                let tokens = parser.preparse(&route.home().around(&sample.text)).0;
                Probe::new(parser.table()).run(&tokens, 0..tokens.len()) == tokens.len()
            })
        };
        let mut routes = Walk::new(self).filter(|route| rules[route.rule].name == *name);
        routes.find(is_valid).map(|route| route.home())
    }

    /// Whether `home` is in a tree of tokens, such as the arguments of a Rust macro. Any mistake in a
    /// fragment would go unseen there. No other place takes a row of the language's first few keywords.
    fn takes_any_tokens(&self, home: &Home) -> bool {
        let (vocabulary, parser) = (self.vocabulary(), self.language.parser());
        let keywords = vocabulary.with_role(Role::Keyword).iter().take(NONSENSE);
        let nonsense: Vec<_> = keywords.map(|kind| vocabulary.text(kind)).collect();
        let tokens = parser.preparse(&home.around(&nonsense.join(" "))).0;
        let keywords = tokens.iter().filter(|it| vocabulary.role(it.kind) == Role::Keyword);
        keywords.count() >= NONSENSE
            && Probe::new(parser.table()).run(&tokens, 0..tokens.len()) == tokens.len()
    }

    fn walk_homes(&self) -> Vec<Home> {
        let rules = self.language.schema().rules();
        let mut routes: Vec<Route> = Walk::new(self).collect();
        let is_sort = |route: &Route| rules[route.rule].role == RuleRole::Sort;
        // A home inside facts is wanted only for what the facts allow.
        let mut reached = FxHashSet::default();
        routes.retain(|route| reached.insert(route.rule) || route.facts == 0 || is_sort(route));
        routes.sort_by_key(|route| (!is_sort(route), route.facts != 0, route.length));
        let mut seen: FxHashSet<Home> = self.main_homes().iter().cloned().collect();
        let homes = routes.iter().map(Route::home).filter(|home| seen.insert(home.clone()));
        let homes = homes.filter(|home| !self.takes_any_tokens(home));
        homes.take(MAX_HOMES).collect()
    }

    /// The shortest text of a term of `sort`.
    pub(super) fn sample_of(&self, sort: Option<SortId>) -> Option<&str> {
        let name = &self.table().grammar().sorts[sort?.index()].name;
        let rules = &self.language.schema().rules().rules;
        let rule = rules.iter().position(|rule| rule.name == *name)?;
        self.samples().rule(RuleId::new(rule)).map(|sample| &*sample.text)
    }
}
