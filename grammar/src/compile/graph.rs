//! One alternative as a graph of tiles and slots, with lowering actions on the ways between them.
//!
//! The graph is built from the end backwards: each combinator gets the ways that lead on from its
//! end, and gives the ways that lead into it.

use smalti_lexer::{KindSet, TokenKind};
use smalti_opp::{Context, Guard, GuardId, Look};

use super::origin::OriginId;
use smalti_opp::Limit;

use super::{Compiler, RuleError, within};
use crate::plan::{Action, Capture, PAYLOAD};
use crate::{Combinator, FieldId, NodeKind, Repeat, Report, RuleId, RuleRole};

/// It bounds the recursion here.
const NESTING: Limit =
    Limit { most: 120, what: "levels of patterns once inline rules are written out" };

const ENTRIES: Limit = Limit { most: 1000, what: "field names, constants, messages or conditions" };

/// The place at which every graph ends.
pub(super) const END: u32 = 0;

/// A list in [`Graph::links`]; 0 is the empty one.
pub(super) type Chain = u32;

#[derive(Debug, Clone, Copy)]
pub(super) enum Mark {
    Action(Action),
    Guard(GuardId),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Way {
    pub(super) to: u32,
    pub(super) marks: Chain,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Shape {
    End,
    Tile(KindSet),
    Slot { sort: RuleId, above: Option<TokenKind> },
}

pub(super) struct Point {
    pub(super) shape: Shape,
    pub(super) capture: Capture,
    pub(super) origin: Option<OriginId>,
    pub(super) ways: Vec<Way>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub(super) places: Vec<Point>,
    links: Vec<(Mark, Chain)>,
    /// The alternative being unfolded.
    origin: Option<OriginId>,
}

impl Graph {
    pub(super) fn marks(&self, mut chain: Chain) -> impl Iterator<Item = Mark> + '_ {
        std::iter::from_fn(move || {
            let (mark, rest) = *self.links.get(chain.checked_sub(1)? as usize)?;
            chain = rest;
            Some(mark)
        })
    }

    fn link(&mut self, mark: Mark, rest: Chain) -> Chain {
        self.links.push((mark, rest));
        self.links.len() as Chain
    }

    fn before(&mut self, mark: Mark, mut ways: Vec<Way>) -> Vec<Way> {
        ways.iter_mut().for_each(|way| way.marks = self.link(mark, way.marks));
        ways
    }

    fn place(&mut self, shape: Shape, capture: Capture, ways: Vec<Way>) -> Vec<Way> {
        self.places.push(Point { shape, capture, origin: self.origin, ways });
        vec![Way { to: self.places.len() as u32 - 1, marks: 0 }]
    }

    /// How many steps it takes to [`redirect`](Self::redirect) `from` along `onward`.
    fn redirect_cost(&self, from: u32, onward: &[Way]) -> usize {
        let ways = self.places[from as usize..].iter().flat_map(|place| &place.ways);
        let cost = |way: &Way| match way.to == from {
            true => onward.len().saturating_mul(1 + self.marks(way.marks).count()),
            false => 1,
        };
        let mut total = 0_usize;
        _ = ways.map(cost).find(|cost| {
            total = total.saturating_add(*cost);
            total > super::WORK.most
        });
        total
    }

    /// Makes each way to the stand-in `from` go on along `onward`.
    fn redirect(&mut self, from: u32, onward: &[Way]) {
        for at in from as usize..self.places.len() {
            let ways = std::mem::take(&mut self.places[at].ways);
            self.places[at].ways = self.redirected(ways, from, onward);
        }
    }

    fn redirected(&mut self, ways: Vec<Way>, from: u32, onward: &[Way]) -> Vec<Way> {
        if ways.iter().all(|way| way.to != from) {
            return ways;
        }
        let mut all = Vec::new();
        for way in ways {
            if way.to != from {
                all.push(way);
                continue;
            }
            let marks: Vec<Mark> = self.marks(way.marks).collect();
            for next in onward {
                let marks =
                    marks.iter().rev().fold(next.marks, |rest, &mark| self.link(mark, rest));
                all.push(Way { to: next.to, marks });
            }
        }
        all
    }
}

/// What the combinators around a pattern say of it.
#[derive(Clone, Copy)]
struct Around {
    rule: RuleId,
    /// The field that nodes go to.
    field: FieldId,
    /// What tokens become.
    tokens: Capture,
    with: Context,
    without: Context,
    above: Option<TokenKind>,
    nesting: u8,
}

type Ways = Result<Vec<Way>, RuleError>;

impl Compiler<'_> {
    /// Builds the graph of `part` in [`Compiler::graph`], and gives the ways into it.
    pub(super) fn unfold(
        &mut self,
        rule: RuleId,
        part: &Combinator,
        origin: Option<OriginId>,
    ) -> Ways {
        self.graph.origin = origin;
        self.graph.places.clear();
        self.graph.links.clear();
        let end = self.graph.place(Shape::End, Capture::Nothing, Vec::new());
        let (with, without) = Default::default();
        let (field, tokens) = (FieldId::INHERITED, Capture::Nothing);
        self.ways(part, Around { rule, field, tokens, with, without, above: None, nesting: 0 }, end)
    }

    fn ways(&mut self, part: &Combinator, mut around: Around, next: Vec<Way>) -> Ways {
        around.nesting += 1;
        within(NESTING, around.nesting.into(), around.rule)?;
        self.spend(1 + next.len(), around.rule)?;
        let tables = self.constants.len().max(self.reports.len()).max(self.grammar.guards.len());
        within(ENTRIES, tables.max(self.field_names.names.len()), around.rule)?;
        match part {
            Combinator::Literal(kinds) | Combinator::Class(_, kinds) => {
                Ok(self.graph.place(Shape::Tile(*kinds), around.tokens, next))
            }
            Combinator::Rule(id) if self.rules[*id].role == RuleRole::Inline => self.choice(
                &self.rules[*id].alternatives,
                Some(*id),
                Around { rule: *id, ..around },
                next,
            ),
            Combinator::Rule(id) => self.slot(*id, &[], around, next),
            Combinator::Except(id, others) => self.slot(*id, others, around, next),
            Combinator::Sequence(parts) => self.sequence(parts, around, next),
            Combinator::Choice(parts) => self.choice(parts, None, around, next),
            Combinator::Repeat(list) => self.repeat(list, around, next),
            Combinator::Node(kind, body) => self.node(kind, body, around, next),
            Combinator::Field { name, body, .. } => {
                let field = FieldId(self.field_names.intern(name));
                let tokens = Capture::Leaf { kind: NodeKind::TOKEN, field, size: PAYLOAD };
                self.ways(body, Around { field, tokens, ..around }, next)
            }
            Combinator::Constant(name, value) => {
                let field = FieldId(self.field_names.intern(name));
                let action = Action::Constant(field, intern(&mut self.constants, value) as u16);
                Ok(self.graph.before(Mark::Action(action), next))
            }
            Combinator::Peek(body) => self.peek(body, around, next),
            Combinator::Guard(guard) => Ok(self.guard(guard, around, next)),
            Combinator::Context { with, without, body } => {
                let inner_with = Context(around.with.0 & !without.0 | with.0);
                let without = Context(around.without.0 & !with.0 | without.0);
                self.ways(body, Around { with: inner_with, without, ..around }, next)
            }
            Combinator::Above(token, body) => {
                self.ways(body, Around { above: Some(*token), ..around }, next)
            }
            Combinator::Report(report) => Ok(self.report(report, around, next)),
        }
    }

    fn slot(&mut self, id: RuleId, except: &[RuleId], around: Around, next: Vec<Way>) -> Ways {
        let (sort, reading) = self.reading(id, except)?;
        let Around { field, with, without, above, .. } = around;
        let capture = Capture::Term { field, reading, with, without };
        Ok(self.graph.place(Shape::Slot { sort, above }, capture, next))
    }

    fn sequence(&mut self, parts: &[Combinator], around: Around, mut next: Vec<Way>) -> Ways {
        let in_field = matches!(around.tokens, Capture::Leaf { kind: NodeKind::TOKEN, .. });
        let fills = in_field.then(|| self.yields.filling(parts));
        for part in parts.iter().rev() {
            let is_kept = fills.as_ref().is_none_or(|fills| fills(part));
            let tokens = if is_kept { around.tokens } else { Capture::Nothing };
            next = self.ways(part, Around { tokens, ..around }, next)?;
        }
        Ok(next)
    }

    /// Plain tokens among `parts` share one tile. `rule` is the rule whose alternatives they are.
    fn choice(
        &mut self,
        parts: &[Combinator],
        rule: Option<RuleId>,
        around: Around,
        mut next: Vec<Way>,
    ) -> Ways {
        let (mut all, mut shared, outer) = (Vec::new(), None, self.graph.origin);
        for (index, part) in parts.iter().enumerate() {
            match (part, shared) {
                (Combinator::Literal(more) | Combinator::Class(_, more), Some(at)) => {
                    if let Some(Point { shape: Shape::Tile(kinds), .. }) =
                        self.graph.places.get_mut::<usize>(at)
                    {
                        *kinds |= *more;
                    }
                    continue;
                }
                (Combinator::Literal(_) | Combinator::Class(..), _) => {
                    shared = Some(self.graph.places.len())
                }
                _ => {}
            }
            if let (Some(rule), Some(_)) = (rule, outer) {
                self.graph.origin = Some(self.origins.add(rule, index, outer));
            }
            let next =
                if index + 1 == parts.len() { std::mem::take(&mut next) } else { next.clone() };
            let first = self.ways(part, around, next)?;
            if all.is_empty() { all = first } else { all.extend(first) }
        }
        self.spend(parts.len(), around.rule)?;
        self.graph.origin = outer;
        Ok(all)
    }

    fn repeat(&mut self, list: &Repeat, around: Around, next: Vec<Way>) -> Ways {
        let mut again = self.graph.place(Shape::End, Capture::Nothing, Vec::new());
        let stand_in = again[0].to;
        if let Some(separator) = &list.separator {
            again.extend(next.iter().filter(|_| list.trailing));
            again = self.ways(separator, Around { tokens: Capture::Nothing, ..around }, again)?;
        }
        again.extend(&next);
        let mut first = self.ways(&list.item, around, again)?;
        if first.iter().any(|way| way.to == stand_in) {
            return Err(RuleError::EmptyLoop(around.rule));
        }
        self.spend(self.graph.redirect_cost(stand_in, &first), around.rule)?;
        self.graph.redirect(stand_in, &first);
        if list.may_be_empty {
            // An empty list wins over a list of one empty item.
            first.splice(0..0, next);
        }
        Ok(first)
    }

    fn node(
        &mut self,
        name: &smol_str::SmolStr,
        body: &Combinator,
        around: Around,
        next: Vec<Way>,
    ) -> Ways {
        let kind = NodeKind(self.kinds.intern(name));
        if let Combinator::Field { name, body, .. } = body
            && self.width(body, around) == Some(1)
        {
            let size = PAYLOAD | u32::from(self.field_names.intern(name));
            let tokens = Capture::Leaf { kind, field: around.field, size };
            return self.ways(body, Around { tokens, ..around }, next);
        }
        let next = self.graph.before(Mark::Action(Action::Close), next);
        let inside = Around { field: FieldId::CHILDREN, tokens: Capture::Nothing, ..around };
        let first = self.ways(body, inside, next)?;
        Ok(self.graph.before(Mark::Action(Action::Open(kind, around.field)), first))
    }

    /// How many tokens `part` matches, if that is fixed and it makes no nodes or fields.
    fn width(&self, part: &Combinator, mut around: Around) -> Option<usize> {
        around.nesting += 1;
        self.spend(1, around.rule).ok().filter(|()| usize::from(around.nesting) <= NESTING.most)?;
        let same = |parts: &[Combinator]| {
            let width = self.width(parts.first()?, around)?;
            parts[1..].iter().all(|part| self.width(part, around) == Some(width)).then_some(width)
        };
        match part {
            Combinator::Literal(_) | Combinator::Class(..) => Some(1),
            Combinator::Guard(_) | Combinator::Report(_) => Some(0),
            Combinator::Sequence(parts) => parts.iter().map(|part| self.width(part, around)).sum(),
            Combinator::Choice(parts) => same(parts),
            Combinator::Rule(id) if self.rules[*id].role == RuleRole::Inline => {
                same(&self.rules[*id].alternatives)
            }
            _ => None,
        }
    }

    fn peek(&mut self, body: &Combinator, around: Around, next: Vec<Way>) -> Ways {
        let first = self.ways(body, around, vec![Way { to: END, marks: 0 }])?;
        match first.first().map(|way| self.graph.places[way.to as usize].capture) {
            Some(Capture::Leaf { kind, field, size }) => {
                Ok(self.graph.before(Mark::Action(Action::Peek { kind, field, size }), next))
            }
            _ => Err(RuleError::WidePeek(around.rule)),
        }
    }

    /// As with a guard, what the form itself says of the facts is settled here.
    fn report(&mut self, report: &Report, around: Around, next: Vec<Way>) -> Vec<Way> {
        let mut report = report.clone();
        let always = around.with.has(report.when);
        let (when, unless) =
            (report.when.0 & !around.without.0, report.unless.0 & !around.without.0);
        if around.with.has(report.unless) || when == 0 && report.when.0 != 0 {
            return next;
        }
        (report.when, report.unless) = (Context(if always { 0 } else { when }), Context(unless));
        let action = Action::Report(intern(&mut self.reports, &report) as u16);
        self.graph.before(Mark::Action(action), next)
    }

    /// A condition on facts that the form itself sets is settled here, since frames do not hold them.
    fn guard(&mut self, guard: &Guard, around: Around, next: Vec<Way>) -> Vec<Way> {
        let known = |facts: &Context| match around.with.has(*facts) {
            true => Some(true),
            false => (facts.0 & !around.without.0 == 0).then_some(false),
        };
        let settled = match guard {
            Guard::Holds(Look::Within(facts)) => known(facts),
            Guard::Holds(Look::Not(look)) => match &**look {
                Look::Within(facts) => known(facts).map(|holds| !holds),
                _ => None,
            },
            _ => None,
        };
        match settled {
            Some(true) => next,
            Some(false) => Vec::new(),
            None => {
                let id = GuardId::new(intern(&mut self.grammar.guards, guard));
                self.graph.before(Mark::Guard(id), next)
            }
        }
    }
}

fn intern<T: PartialEq + Clone>(all: &mut Vec<T>, value: &T) -> usize {
    all.iter().position(|known| known == value).unwrap_or_else(|| {
        all.push(value.clone());
        all.len() - 1
    })
}
