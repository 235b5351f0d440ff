//! Compiles rules to the cover parser's table and to a lowering.

mod form;
mod graph;
mod grout;
mod origin;
mod shape;
mod sorts;
mod yields;

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use smalti_lexer::{KindSet, Role, TokenKind, Vocabulary};
use smalti_opp::{FormGraph, Limit, Position, PositionId, Sort, SortId, Symbol, Table, TableError};
use smol_str::{SmolStr, format_smolstr};

use crate::plan::{Action, EdgeRule, Readings};
use crate::schema::Interner;
use crate::{Combinator, Constant, LoweringPlan, Report, Rule, RuleId, RuleRole, Rules, Schema};
#[cfg(feature = "image")]
pub(crate) use origin::Origin;
pub(crate) use origin::Origins;
use sorts::SortPlan;
pub(crate) use yields::Yields;

const WORK: Limit =
    Limit { most: 1_000_000, what: "tokens and slots once inline rules are written out" };
/// Each sort takes two kinds, for its grout.
const KINDS: Limit =
    Limit { most: TokenKind::LIMIT, what: "kinds of token, with two for each sort" };

/// Why rules do not compile. Each case names the rule at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleError {
    /// It repeats something that can match no tokens.
    EmptyLoop(RuleId),
    /// It is a form of a sort, and can match no tokens.
    EmptyForm(RuleId),
    /// It can be itself and nothing more.
    OnlyItself(RuleId),
    /// It begins with another sort that begins with it.
    LeftCycle(RuleId),
    /// No text can finish it.
    Endless(RuleId),
    /// It needs the precedence of this token, which is no operator of the sort.
    NoPrecedence(RuleId, TokenKind),
    /// It is used as a sort, but is none.
    NotASort(RuleId),
    /// It peeks at something that is not one token.
    WidePeek(RuleId),
    /// It passes this limit of the tables.
    TooLarge(RuleId, Limit),
}

struct Compiler<'a> {
    rules: &'a Rules,
    yields: &'a Yields,
    /// The sorts whose forms another sort may take as its own.
    lenders: Vec<RuleId>,
    sorts: Vec<SortPlan>,
    origins: Origins,
    grammar: FormGraph,
    graph: graph::Graph,
    work: Cell<usize>,
    /// Whether slots take any form of their sort, as those of recovery's own forms do.
    any_reading: bool,
    kinds: Interner,
    field_names: Interner,
    constants: Vec<Constant>,
    reports: Vec<Report>,
    edges: Vec<EdgeRule>,
    actions: Vec<Action>,
    forms: Vec<Readings>,
    form_rules: Vec<RuleId>,
}

/// Compiles `rules`, whose tokens are kinds of `vocabulary`, and adds the kinds of grout to it.
pub fn compile(
    mut rules: Rules,
    vocabulary: &mut Vocabulary,
) -> Result<(Table, LoweringPlan), RuleError> {
    if rules.rules.is_empty() {
        rules.rules.push(Rule { alternatives: vec![Combinator::EMPTY], ..Rule::default() });
    }
    let lenders = shape::promote_cycles(&mut rules)
        .map_err(|rule| RuleError::TooLarge(rule, shape::DEPTH))?;
    let yields = Yields::new(&rules);
    shape::add_nodes(&mut rules, &yields);
    let top = add_top(&mut rules);
    let mut compiler = Compiler {
        rules: &rules,
        yields: &yields,
        lenders,
        origins: Origins::default(),
        sorts: vec![SortPlan { rule: top, readings: vec![(top, Vec::new())] }],
        grammar: FormGraph::default(),
        graph: graph::Graph::default(),
        work: Cell::new(0),
        any_reading: false,
        kinds: Interner::of(&["<token>", "<constant>", "Missing", "Error", "Fragment"]),
        field_names: Interner::of(&["children"]),
        constants: Vec::new(),
        reports: Vec::new(),
        edges: Vec::new(),
        actions: Vec::new(),
        forms: Vec::new(),
        form_rules: Vec::new(),
    };
    compiler.run(vocabulary)?;
    let Compiler { sorts, grammar, kinds, field_names, constants, form_rules, .. } = compiler;
    let Compiler { reports, edges, actions, forms, origins, .. } = compiler;
    let blame = |rule: RuleId| if rule == top { RuleId::default() } else { rule };
    let table = Table::new(grammar, vocabulary).map_err(|error| match error {
        TableError::LeftCycle(sort) => RuleError::LeftCycle(blame(sorts[sort.index()].rule)),
        TableError::TooLarge(sort, limit) => {
            RuleError::TooLarge(blame(sorts[sort.index()].rule), limit)
        }
        TableError::TooManyGuards(form, limit) => {
            RuleError::TooLarge(blame(form_rules[form.index()]), limit)
        }
        TableError::Endless(form) => RuleError::Endless(blame(form_rules[form.index()])),
    })?;
    let reading_name = |(rule, except): &(RuleId, Vec<RuleId>)| match rules[*rule].role {
        RuleRole::Reading(_) if except.is_empty() => rules[*rule].name.clone(),
        _ => SmolStr::default(),
    };
    let readings =
        sorts.iter().map(|sort| sort.readings.iter().map(reading_name).collect()).collect();
    let schema =
        Arc::new(Schema { rules, kinds, field_names, constants, origins, fields: OnceLock::new() });
    Ok((table, LoweringPlan { schema, edges, actions, reports, forms, readings }))
}

/// Adds the rule of the first sort: the root, then the end of the text.
fn add_top(rules: &mut Rules) -> RuleId {
    let root = &rules.rules[0];
    let is_node = |part: &Combinator| matches!(part, Combinator::Node(..));
    let (mut name, mut body) = (root.name.clone(), Combinator::Rule(RuleId::default()));
    if root.role != RuleRole::Inline || !root.alternatives.iter().all(is_node) {
        name = "Root".into();
        body = Combinator::Node(name.clone(), Box::new(body));
    }
    let alternatives = vec![Combinator::Sequence(vec![body, tile(TokenKind::END)])];
    rules.rules.push(Rule { name, alternatives, ..Rule::default() });
    RuleId::new(rules.rules.len() - 1)
}

/// An error of `rule` if `count` passes `limit`.
fn within(limit: Limit, count: usize, rule: RuleId) -> Result<(), RuleError> {
    if count > limit.most { Err(RuleError::TooLarge(rule, limit)) } else { Ok(()) }
}

fn tile(kind: TokenKind) -> Combinator {
    Combinator::Literal(KindSet::of(kind))
}

impl Compiler<'_> {
    /// Counts `amount` steps against [`WORK`].
    fn spend(&self, amount: usize, rule: RuleId) -> Result<(), RuleError> {
        self.work.set(self.work.get().saturating_add(amount));
        within(WORK, self.work.get(), rule)
    }

    fn run(&mut self, vocabulary: &mut Vocabulary) -> Result<(), RuleError> {
        // Growing these copies them to fresh pages, while room that is never used costs nothing.
        let room = 32 * self.rules.rules.len();
        self.grammar.positions.reserve(room);
        self.origins.positions.reserve(room);
        self.grammar.edges.reserve(2 * room);
        self.edges.reserve(2 * room);
        self.actions.reserve(2 * room);
        self.grammar.forms.reserve(room / 8);
        self.plan_sorts()?;
        self.add_sorts(vocabulary).ok_or(RuleError::TooLarge(RuleId::default(), KINDS))?;
        for index in 0..self.sorts.len() {
            let mut led = Default::default();
            for source in self.sources(index)? {
                self.add_forms(self.sorts[index].rule, &source, &mut led)?;
            }
        }
        self.link_guards()?;
        self.add_grout()
    }

    /// Tells each condition that parses a sort which sort that is.
    fn link_guards(&mut self) -> Result<(), RuleError> {
        let sort_of = |rule: u32| {
            self.sorts.iter().position(|sort| sort.rule.index() == rule as usize).map(SortId::new)
        };
        let mut guards = self.grammar.guards.iter_mut();
        let linked = guards.try_for_each(|guard| guard.look_mut().link(&sort_of));
        linked.map_err(|rule| RuleError::NotASort(RuleId::new(rule as usize)))
    }

    fn add_sorts(&mut self, vocabulary: &mut Vocabulary) -> Option<()> {
        let mut add = |name: &str| vocabulary.add(name, Role::Synthetic);
        self.grammar.infix_grout = Some(add("<operator>")?);
        self.grammar.transition_end = Some(add("<end>")?);
        for (index, plan) in self.sorts.iter().enumerate() {
            let name = self.rules[plan.rule].name.clone();
            let (grout, transition) = match index {
                0 => (None, None),
                _ => (
                    Some(add(&format_smolstr!("<{name}>"))?),
                    Some(add(&format_smolstr!("<{name}:>"))?),
                ),
            };
            let [start, tail] = [(); 2].map(|()| {
                self.grammar.positions.push(Position {
                    symbol: Symbol::Start,
                    form: None,
                    edges: Vec::new(),
                });
                self.origins.positions.push(None);
                PositionId::new(self.grammar.positions.len() - 1)
            });
            self.grammar.sorts.push(Sort { name, start, tail, grout, transition });
        }
        Some(())
    }
}
