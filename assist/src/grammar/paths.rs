//! Ways through a form, and example texts.

use std::collections::VecDeque;

use super::{FormId, Grammar, SlotId, SortId, StateId, Symbol, Terminal};
use crate::bits::Bits;

/// How many unfinished paths one search may extend. Options multiply, and few paths are wanted.
const PATH_FUEL: usize = 200;

/// The most tokens of an example. A grammar can be written whose shortest text is astronomical.
const LONGEST_EXAMPLE: usize = 4096;

impl Grammar {
    /// The fewest symbols that finish a form from `state`.
    pub(crate) fn rest(&self, state: StateId) -> impl Iterator<Item = Symbol> + '_ {
        self.analysis.fewest_symbols.path(state.index()).filter_map(|step| step.label)
    }

    /// Up to `limit` ways to finish a form from `state` that take no loop twice, shortest first.
    /// The first is [`Grammar::rest`].
    pub(crate) fn rests(&self, state: StateId, limit: usize) -> Vec<Vec<Symbol>> {
        let mut found = vec![self.rest(state).collect::<Vec<_>>()];
        let mut pending = VecDeque::from([(vec![state], Vec::new())]);
        for _ in 0..PATH_FUEL {
            let Some((states, symbols)) = pending.pop_front().filter(|_| found.len() < limit)
            else {
                break;
            };
            let last = self.state(states[states.len() - 1]);
            if last.whole && !found.contains(&symbols) {
                found.push(symbols.clone());
            }
            for &(symbol, to) in last.edges.iter().filter(|(_, to)| !states.contains(to)) {
                pending
                    .push_back(([&states[..], &[to]].concat(), [&symbols[..], &[symbol]].concat()));
            }
        }
        found
    }

    /// Appends the shortest text of `symbol`.
    pub(crate) fn example(&self, symbol: Symbol, out: &mut Vec<Terminal>) {
        let (mut pending, limit) = (vec![symbol], out.len() + LONGEST_EXAMPLE);
        while let Some(symbol) = pending.pop().filter(|_| out.len() < limit) {
            match symbol {
                Symbol::Tile(tile) => out.extend(self.tile(tile).offered.first()),
                Symbol::Slot(slot) => {
                    let (form, from) = (self.analysis.shortest_form[slot.index()], pending.len());
                    pending.extend(form.into_iter().flat_map(|form| self.shortest_path(form)));
                    pending[from..].reverse();
                }
            }
        }
    }

    /// The symbols of the shortest text of `form`.
    pub(crate) fn shortest_path(&self, form: FormId) -> impl Iterator<Item = Symbol> + '_ {
        let start = self.form(form).start.index();
        self.analysis.fewest_tokens.path(start).filter_map(|step| step.label)
    }

    /// The terminals worth offering in `states`, or at the start of `forms`.
    pub(crate) fn offered_at(
        &self,
        states: impl Iterator<Item = StateId>,
        forms: &Bits,
    ) -> Vec<Terminal> {
        let mut offered = Bits::default();
        for state in states.chain(forms.iter().map(|form| self.forms[form].start)) {
            for &(symbol, _) in &self.state(state).edges {
                if let Symbol::Tile(tile) = symbol {
                    for terminal in &self.tile(tile).offered {
                        offered.insert(terminal.index());
                    }
                }
            }
        }
        offered.iter().map(Terminal::new).collect()
    }

    /// The slot of `sort` that takes the most forms.
    pub(crate) fn widest_slot(&self, sort: SortId) -> Option<SlotId> {
        let slots = (0..self.slots.len()).map(SlotId::new);
        let of_sort = slots.filter(|&slot| self.slot(slot).sort == sort);
        of_sort.max_by_key(|&slot| self.forms_in(slot).count())
    }
}
