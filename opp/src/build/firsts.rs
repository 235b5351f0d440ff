//! Which kinds of token can begin each sort.

use smalti_lexer::KindSet;

use crate::guard::Verdict;
use crate::{Edge, FormGraph, SortId, Symbol, TableError};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct First {
    /// Kinds that always begin a term.
    pub(super) sure: KindSet,
    /// Those, and kinds that do if a guard holds.
    pub(super) strict: KindSet,
    /// Those, and kinds that begin a form of the cover.
    pub(super) any: KindSet,
}

pub(super) struct Firsts {
    pub(super) all: KindSet,
    pub(super) verdicts: Vec<Verdict>,
    sorts: Vec<Option<First>>,
}

impl Firsts {
    pub(super) fn new(grammar: &FormGraph, all: KindSet) -> Result<Firsts, TableError> {
        let verdicts = grammar.guards.iter().map(|guard| guard.look().verdict(all)).collect();
        let mut firsts = Firsts { all, verdicts, sorts: vec![None; grammar.sorts.len()] };
        for sort in 0..grammar.sorts.len() {
            firsts.compute(grammar, SortId::new(sort), &mut Vec::new())?;
        }
        Ok(firsts)
    }

    fn compute(
        &mut self,
        grammar: &FormGraph,
        sort: SortId,
        path: &mut Vec<SortId>,
    ) -> Result<(), TableError> {
        if self.sorts[sort.index()].is_some() {
            return Ok(());
        } else if path.contains(&sort) {
            return Err(TableError::LeftCycle(sort));
        }
        path.push(sort);
        let edges = &grammar.position(grammar.sorts[sort.index()].start).edges;
        let mut first = First::default();
        for edge in edges.iter().map(|edge| &grammar.edges[edge.index()]) {
            if let Symbol::Slot(slot) = grammar.position(edge.to).symbol {
                self.compute(grammar, slot.sort, path)?;
            }
            let of_edge = self.of_edge(grammar, edge);
            first.any |= of_edge.any;
            if !grammar.is_covering(edge.to) {
                first.sure |= of_edge.sure;
                first.strict |= of_edge.strict;
            }
        }
        path.pop();
        self.sorts[sort.index()] = Some(first);
        Ok(())
    }

    /// The kinds that always begin a term of `sort`.
    pub(super) fn sure(&self, sort: SortId) -> &KindSet {
        self.sorts[sort.index()].as_ref().map_or(&self.all, |first| &first.sure)
    }

    /// The kinds at which `edge` can be taken, if forms of the cover do not count.
    pub(super) fn strict(&self, grammar: &FormGraph, edge: &Edge) -> KindSet {
        let kinds = self.of_symbol(&grammar.position(edge.to).symbol).strict;
        edge.guards.iter().fold(kinds, |kinds, guard| kinds & self.verdicts[guard.index()].may)
    }

    /// The kinds at which `edge` can be taken.
    fn of_edge(&self, grammar: &FormGraph, edge: &Edge) -> First {
        let mut first = self.of_symbol(&grammar.position(edge.to).symbol);
        for verdict in edge.guards.iter().map(|guard| &self.verdicts[guard.index()]) {
            first.sure = first.sure & verdict.must;
            first.strict = first.strict & verdict.may;
            first.any = first.any & verdict.may;
        }
        first
    }

    #[inline]
    pub(super) fn of_symbol(&self, symbol: &Symbol) -> First {
        let kinds = match symbol {
            Symbol::Slot(slot) => return self.sorts[slot.sort.index()].unwrap_or_default(),
            Symbol::Tile(kinds) => *kinds,
            Symbol::Start | Symbol::End => self.all,
        };
        First { sure: kinds, strict: kinds, any: kinds }
    }
}
