//! The shortest way through each edge of a grammar, from the start of its form to the end.

use std::collections::VecDeque;

use smalti_lexer::{Flags, KindSet};
use smalti_opp::{EdgeId, Grammar, Guard, Look, Parser, PositionId, SortId, Symbol};

use super::Lint;

pub(super) struct Paths<'a> {
    grammar: &'a Grammar,
    /// For each edge, the position that it leaves.
    sources: Vec<PositionId>,
    /// For each position, the last edge of the shortest way to it, and the first of the shortest on.
    before: Vec<Option<EdgeId>>,
    after: Vec<Option<EdgeId>>,
    /// For each sort, whether some text is a term of it.
    finite: Vec<bool>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(parser: &'a Parser) -> Paths<'a> {
        let grammar = parser.table().grammar();
        let mut sources = vec![PositionId::default(); grammar.edges.len()];
        let mut entering = vec![Vec::new(); grammar.positions.len()];
        for (at, position) in grammar.positions.iter().enumerate() {
            for &edge in &position.edges {
                sources[edge.index()] = PositionId::new(at);
                entering[grammar.edges[edge.index()].to.index()].push(edge);
            }
        }
        let (before, after, finite) = (Vec::new(), Vec::new(), vec![false; grammar.sorts.len()]);
        let mut paths = Paths { grammar, sources, before, after, finite };
        let positions = (0..grammar.positions.len()).map(PositionId::new);
        let with = |symbol: Symbol| {
            positions.clone().filter(move |at| grammar.positions[at.index()].symbol == symbol)
        };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let back = |edge: EdgeId| paths.sources[edge.index()];
            paths.after = paths.search(with(Symbol::End), |at| &entering[at.index()], back);
            for (sort, finite) in grammar.sorts.iter().zip(&mut paths.finite) {
                let is_real = |edge: &&EdgeId| {
                    let to = &grammar.positions[grammar.edges[edge.index()].to.index()];
                    to.form.is_some_and(|form| grammar.forms[form.index()].name != "Grout")
                        && !to.form.is_some_and(|form| grammar.forms[form.index()].covering)
                };
                let mut firsts = grammar.positions[sort.start.index()].edges.iter().filter(is_real);
                let ends = firsts
                    .any(|edge| paths.after[grammar.edges[edge.index()].to.index()].is_some());
                changed |= ends && !std::mem::replace(finite, true);
            }
        }
        let onward = |edge: EdgeId| grammar.edges[edge.index()].to;
        paths.before =
            paths.search(with(Symbol::Start), |at| &grammar.positions[at.index()].edges, onward);
        paths
    }

    /// Breadth first from `starts`. Gives the edge by which each position was first reached.
    fn search<'e>(
        &self,
        starts: impl Iterator<Item = PositionId>,
        edges: impl Fn(PositionId) -> &'e Vec<EdgeId>,
        across: impl Fn(EdgeId) -> PositionId,
    ) -> Vec<Option<EdgeId>> {
        let mut reached = vec![None; self.grammar.positions.len()];
        let mut queue: VecDeque<_> = starts.collect();
        while let Some(at) = queue.pop_front() {
            for &edge in edges(at).iter().filter(|&&edge| self.obstacle(edge).is_none()) {
                if reached[across(edge).index()].is_none() {
                    reached[across(edge).index()] = Some(edge);
                    queue.push_back(across(edge));
                }
            }
        }
        reached
    }

    pub(super) fn source(&self, edge: EdgeId) -> PositionId {
        self.sources[edge.index()]
    }

    pub(super) fn symbol(&self, edge: EdgeId) -> &'a Symbol {
        &self.grammar.positions[self.grammar.edges[edge.index()].to.index()].symbol
    }

    fn looks(&self, edge: EdgeId) -> impl Iterator<Item = Option<&'a Look>> {
        self.grammar.edges[edge.index()].guards.iter().map(|id| {
            match &self.grammar.guards[id.index()] {
                Guard::Ahead(look) | Guard::Holds(look) => Some(look),
                _ => None,
            }
        })
    }

    /// Of `kinds`, those that the conditions on `edge` leave as its next token.
    pub(super) fn allowed(&self, edge: EdgeId, kinds: KindSet) -> KindSet {
        self.looks(edge).flatten().fold(kinds, narrow)
    }

    /// Whether a condition on `edge` asks for more than a text on one line is known to give.
    pub(super) fn is_conditional(&self, edge: EdgeId) -> bool {
        let on_tile = matches!(self.symbol(edge), Symbol::Tile(_));
        self.looks(edge).any(|look| match look {
            Some(Look::Without(flags)) => ![Flags::LINE_START, Flags::SYNTHETIC].contains(flags),
            Some(Look::Token(_)) => !on_tile,
            Some(Look::Not(inner)) => !on_tile || !matches!(**inner, Look::Token(_)),
            _ => true,
        })
    }

    fn obstacle(&self, edge: EdgeId) -> Option<Lint> {
        match self.symbol(edge) {
            Symbol::Tile(kinds) if self.allowed(edge, *kinds).is_empty() => {
                Some(Lint::Contradictory)
            }
            Symbol::Slot(slot) if !self.finite[slot.sort.index()] => Some(Lint::Endless(slot.sort)),
            _ => None,
        }
    }

    /// The edges of a whole form that has `edge`, or why there is none.
    pub(super) fn through(&self, edge: EdgeId) -> Result<Vec<EdgeId>, Lint> {
        let earlier = |edge: &EdgeId| self.before[self.sources[edge.index()].index()];
        let later = |edge: &EdgeId| self.after[self.grammar.edges[edge.index()].to.index()];
        let mut path: Vec<_> = std::iter::successors(Some(edge), earlier).collect();
        path.reverse();
        path.extend(std::iter::successors(later(&edge), later));
        let (first, last) = (self.sources[path[0].index()], path[path.len() - 1]);
        let is_whole = self.grammar.positions[first.index()].symbol == Symbol::Start
            && *self.symbol(last) == Symbol::End;
        match self.obstacle(edge) {
            None if is_whole => Ok(path),
            obstacle => Err(obstacle.unwrap_or(Lint::Contradictory)),
        }
    }

    /// The sort of the form that `edge` is in.
    pub(super) fn sort(&self, edge: EdgeId) -> SortId {
        let form = self.grammar.positions[self.grammar.edges[edge.index()].to.index()].form;
        form.map_or(SortId::default(), |form| self.grammar.forms[form.index()].sort)
    }
}

/// Of `kinds`, those at which `look` may hold.
fn narrow(kinds: KindSet, look: &Look) -> KindSet {
    match look {
        Look::Token(wanted) | Look::Group(wanted) => kinds & *wanted,
        Look::Sequence(looks) => looks.first().map_or(kinds, |first| narrow(kinds, first)),
        Look::Not(inner) => match **inner {
            Look::Token(barred) => kinds - barred,
            _ => kinds,
        },
        _ => kinds,
    }
}
