//! The cheapest way to finish a prefix: a shortest path outwards through the open forms.

use super::{Chart, ItemId};
use crate::grammar::{FormId, SlotId, StateId, Symbol, Terminal};

/// What a missing symbol costs, where one more form around a term costs 1.
const SYMBOL_COST: u32 = 64;

/// A form that the input leaves open.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Open {
    /// Where it goes on once the form inside it is whole.
    pub(crate) state: StateId,
    pub(crate) origin: usize,
}

/// The way on from a filled slot.
#[derive(Debug, Clone, Copy)]
pub(super) struct Exit {
    cost: u32,
    /// `None` where the slot is the goal.
    into: Option<Open>,
}

impl Chart<'_> {
    /// Works out the exits of every column that a reading of the whole input leaves open.
    /// [`Chart::cost`] and [`Chart::around`] need them.
    pub(crate) fn settle(&mut self) {
        let mut pending: Vec<usize> = self.front().map(|id| self.item(id).origin).collect();
        pending.sort_unstable();
        pending.dedup();
        while let Some(&at) = pending.last() {
            let is_settled = |at: &usize| !self.columns[*at].exits.is_empty();
            let origins = self.columns[at].waiting.iter().map(|&(_, id, _)| self.item(id).origin);
            if is_settled(&at) {
                pending.pop();
            } else if let Some(earlier) = origins.into_iter().find(|origin| !is_settled(origin)) {
                pending.push(earlier);
            } else {
                self.settle_column(at);
            }
        }
    }

    fn settle_column(&mut self, at: usize) {
        let grammar = self.grammar;
        self.columns[at].exits = vec![None; grammar.slots.len()];
        if at == 0 {
            self.columns[0].exits[self.goal.index()] = Some(Exit { cost: 0, into: None });
        }
        for waiting in 0..self.columns[at].waiting.len() {
            let (slot, id, state) = self.columns[at].waiting[waiting];
            self.offer(at, slot, Open { state, origin: self.item(id).origin });
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (slot, states) in grammar.analysis.begun_by_slot.iter().enumerate() {
                for &state in states {
                    if self.columns[at].predicted.contains(grammar.state(state).form.index()) {
                        let open = Open { state, origin: at };
                        changed |= self.offer(at, SlotId::new(slot), open);
                    }
                }
            }
        }
    }

    fn offer(&mut self, at: usize, slot: SlotId, into: Open) -> bool {
        let Some(cost) = self.cost(into.state, into.origin).map(|cost| cost.saturating_add(1))
        else {
            return false;
        };
        let known = &mut self.columns[at].exits[slot.index()];
        let better = known.is_none_or(|known| cost < known.cost);
        if better {
            *known = Some(Exit { cost, into: Some(into) });
        }
        better
    }

    fn exit(&self, form: FormId, origin: usize) -> Option<Exit> {
        let exits = &self.columns[origin].exits;
        let slots = self.grammar.analysis.slots_of[form.index()].iter();
        slots.filter_map(|slot| *exits.get(slot.index())?).min_by_key(|exit| exit.cost)
    }

    /// The cost of finishing the input from `state` of a form that began at `origin`.
    pub(crate) fn cost(&self, state: StateId, origin: usize) -> Option<u32> {
        let exit = self.exit(self.grammar.state(state).form, origin)?;
        let missing = self.grammar.analysis.fewest_symbols.cost(state.index());
        Some(exit.cost.saturating_add(missing.saturating_mul(SYMBOL_COST)))
    }

    /// The forms around `item` in its cheapest reading, innermost first.
    pub(crate) fn around(&self, item: ItemId) -> impl Iterator<Item = Open> + '_ {
        let first = self.exit(self.form_of(item), self.item(item).origin);
        std::iter::successors(first.and_then(|exit| exit.into), |open| {
            self.exit(self.grammar.state(open.state).form, open.origin)?.into
        })
    }

    /// The fewest symbols that finish the input.
    pub(crate) fn closing(&mut self) -> Vec<Symbol> {
        self.settle();
        let cost = |&id: &ItemId| self.cost(self.item(id).state, self.item(id).origin);
        let best = self.front().min_by_key(|id| cost(id).unwrap_or(u32::MAX));
        best.map(|best| self.closing_of(best)).unwrap_or_default()
    }

    /// [`Chart::closing`], with the shortest text for each symbol.
    pub(crate) fn closing_tokens(&mut self) -> Vec<Terminal> {
        let mut tokens = Vec::new();
        self.closing().into_iter().for_each(|symbol| self.grammar.example(symbol, &mut tokens));
        tokens
    }

    /// The fewest symbols that finish the form of `item`, and then the input.
    pub(crate) fn closing_of(&self, item: ItemId) -> Vec<Symbol> {
        let outer = self.around(item).map(|open| open.state);
        let states = std::iter::once(self.item(item).state).chain(outer);
        states.flat_map(|state| self.grammar.rest(state)).collect()
    }
}
