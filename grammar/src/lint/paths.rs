//! The shortest way through each edge of a grammar, from the start of its form to the end.

use smalti_lexer::{Flags, KindSet};
use smalti_opp::shortest::{Move, NEVER, Shortest};
use smalti_opp::{EdgeId, FormGraph, Guard, Look, Parser, PositionId, SortId, Symbol};

use super::Lint;

pub(super) struct Paths<'a> {
    grammar: &'a FormGraph,
    /// For each edge, the position that it leaves.
    sources: Vec<PositionId>,
    /// The shortest ways from each position back to the start of its form, and on to the end.
    before: Shortest<EdgeId>,
    after: Shortest<EdgeId>,
    /// For each sort, whether some text is a term of it.
    finite: Vec<bool>,
}

impl<'a> Paths<'a> {
    pub(super) fn new(parser: &'a Parser) -> Paths<'a> {
        let grammar = parser.table().grammar();
        let mut sources = vec![PositionId::default(); grammar.edges.len()];
        for (at, position) in grammar.positions.iter().enumerate() {
            position.edges.iter().for_each(|edge| sources[edge.index()] = PositionId::new(at));
        }
        let (before, after, finite) =
            (Shortest::default(), Shortest::default(), vec![true; grammar.sorts.len()]);
        let mut paths = Paths { grammar, sources, before, after, finite };
        let are = |symbol: Symbol| grammar.positions.iter().map(move |it| it.symbol == symbol);
        let texts = Shortest::new(are(Symbol::End), &paths.real_moves());
        paths.finite =
            grammar.sorts.iter().map(|it| texts.cost(it.start.index()) < NEVER).collect();
        let mut moves = paths.moves();
        paths.after = Shortest::new(are(Symbol::End), &moves);
        moves.iter_mut().for_each(|step| std::mem::swap(&mut step.from, &mut step.to));
        paths.before = Shortest::new(are(Symbol::Start), &moves);
        paths
    }

    /// A move for each edge that some text can take.
    fn moves(&self) -> Vec<Move<EdgeId>> {
        let edges = (0..self.sources.len()).map(EdgeId::new);
        let step = |label: EdgeId| {
            let (from, to) =
                (self.source(label).index(), self.grammar.edges[label.index()].to.index());
            Move { from, to, cost: 1, term: None, label }
        };
        edges.filter(|&edge| self.obstacle(edge).is_none()).map(step).collect()
    }

    /// The moves of the forms that valid text can have, where a slot costs what a term of it does.
    fn real_moves(&self) -> Vec<Move<EdgeId>> {
        let (grammar, mut moves) = (self.grammar, self.moves());
        let grout: KindSet =
            grammar.sorts.iter().flat_map(|sort| [sort.grout, sort.transition]).flatten().collect();
        moves.retain_mut(|step| {
            let position = &grammar.positions[step.to];
            match position.symbol {
                Symbol::Slot(slot) => {
                    step.term = Some(grammar.sorts[slot.sort.index()].start.index())
                }
                Symbol::Tile(kinds) if !(kinds & grout).is_empty() => return false,
                _ => {}
            }
            position.form.is_none_or(|form| !grammar.forms[form.index()].covering)
        });
        moves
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
        let mut path: Vec<_> =
            self.before.path(self.source(edge).index()).map(|it| it.label).collect();
        path.reverse();
        path.push(edge);
        path.extend(
            self.after.path(self.grammar.edges[edge.index()].to.index()).map(|it| it.label),
        );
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
