//! What is worked out once for a grammar.

use std::sync::OnceLock;

use super::{FormId, Grammar, SlotId, StateId, Symbol, Terminal};
use crate::bits::Bits;
use crate::matrix::Rules;

/// The cost of what cannot be done. Two of these add up without overflow.
const NEVER: u32 = u32::MAX / 4;

#[derive(Debug, Default)]
pub(crate) struct Analysis {
    /// For each slot, the forms that can begin where it does.
    pub(crate) predicted: Vec<Bits>,
    /// For each terminal, the states that it leads to as the first of a form.
    pub(crate) begun_by_token: Vec<Vec<StateId>>,
    /// For each slot, the states that it leads to as the first of a form.
    pub(crate) begun_by_slot: Vec<Vec<StateId>>,
    /// For each form, the slots that it fits.
    pub(crate) slots_of: Vec<Vec<SlotId>>,
    /// For each state, the way to the end of its form with the fewest symbols.
    pub(crate) fewest_symbols: Vec<Way>,
    /// For each state, the way to the end of its form with the fewest tokens.
    pub(crate) fewest_tokens: Vec<Way>,
    /// For each slot, the form with the shortest text.
    pub(crate) shortest_form: Vec<Option<FormId>>,
    rules: OnceLock<Rules>,
    followers: OnceLock<Vec<Bits>>,
}

/// The cost from a state to the end of its form, and the first edge on the way.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Way {
    pub(crate) cost: u32,
    pub(crate) edge: Option<(Symbol, StateId)>,
}

impl Grammar {
    /// Readies a grammar whose forms are all added.
    ///
    /// A slot that can be empty gets edges that pass over it, so that the engines never meet an
    /// empty term. Edges that lead to no finished text are dropped, so that every prefix that the
    /// engines accept can be finished.
    pub(crate) fn analyse(&mut self) {
        self.pass_over_empty_slots();
        (self.analysis.fewest_tokens, self.analysis.shortest_form) = self.shortest_texts();
        let Analysis { fewest_tokens, shortest_form, .. } = &self.analysis;
        for state in &mut self.states {
            state.edges.retain(|&(symbol, to)| {
                let endless =
                    matches!(symbol, Symbol::Slot(slot) if shortest_form[slot.index()].is_none());
                !endless && fewest_tokens[to.index()].cost < NEVER
            });
        }
        let mut ways = self.ways_of_whole_states();
        while self.relax(&mut ways, |_| 1) {}
        self.analysis.fewest_symbols = ways;
        self.index_beginnings();
    }

    /// The grammar in the normal form that the matrix needs.
    pub(crate) fn rules(&self) -> &Rules {
        self.analysis.rules.get_or_init(|| Rules::new(self))
    }

    /// Whether any valid text has `second` directly after `first`.
    pub(crate) fn can_follow(&self, first: Terminal, second: Terminal) -> bool {
        let followers = self.analysis.followers.get_or_init(|| self.find_followers());
        followers[first.index()].contains(second.index())
    }

    pub(crate) fn forms_in(&self, slot: SlotId) -> impl Iterator<Item = FormId> + '_ {
        self.slot(slot).forms.iter().map(FormId::new)
    }

    pub(crate) fn can_be_empty(&self, slot: SlotId) -> bool {
        self.forms_in(slot).any(|form| self.state(self.form(form).start).whole)
    }

    fn pass_over_empty_slots(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let empty: Vec<bool> =
                (0..self.slots.len()).map(|slot| self.can_be_empty(SlotId::new(slot))).collect();
            for at in (0..self.states.len()).rev() {
                for (symbol, to) in self.states[at].edges.clone() {
                    if matches!(symbol, Symbol::Slot(slot) if empty[slot.index()]) {
                        let (mut after, state) = (self.state(to).clone(), &mut self.states[at]);
                        after.edges.retain(|edge| !state.edges.contains(edge));
                        changed |= !after.edges.is_empty() || after.whole && !state.whole;
                        state.edges.extend(after.edges);
                        state.whole |= after.whole;
                    }
                }
            }
        }
        self.accepts_empty = self.can_be_empty(self.root);
        for form in &self.forms {
            self.states[form.start.index()].whole = false;
        }
    }

    fn ways_of_whole_states(&self) -> Vec<Way> {
        let cost = |whole| if whole { 0 } else { NEVER };
        self.states.iter().map(|state| Way { cost: cost(state.whole), edge: None }).collect()
    }

    /// Improves each way by one edge, and says whether any got better.
    fn relax(&self, ways: &mut [Way], cost_of: impl Fn(Symbol) -> u32) -> bool {
        let mut changed = false;
        for (at, state) in self.states.iter().enumerate().rev() {
            for &(symbol, to) in &state.edges {
                let cost = cost_of(symbol) + ways[to.index()].cost;
                if cost < ways[at].cost {
                    (ways[at], changed) = (Way { cost, edge: Some((symbol, to)) }, true);
                }
            }
        }
        changed
    }

    /// A name counts for less than other tokens, since it makes the most neutral example.
    fn shortest_texts(&self) -> (Vec<Way>, Vec<Option<FormId>>) {
        let token_cost = |terminal: &Terminal| if self.is_name(*terminal) { 2 } else { 3 };
        let mut ways = self.ways_of_whole_states();
        let mut slots: Vec<(u32, Option<FormId>)> = vec![(NEVER, None); self.slots.len()];
        while self.relax(&mut ways, |symbol| match symbol {
            Symbol::Tile(tile) => self.tile(tile).offered.first().map_or(NEVER, token_cost),
            Symbol::Slot(slot) => slots[slot.index()].0,
        }) {
            for (slot, best) in slots.iter_mut().enumerate() {
                for form in self.forms_in(SlotId::new(slot)) {
                    let cost = ways[self.form(form).start.index()].cost;
                    if cost < best.0 {
                        *best = (cost, Some(form));
                    }
                }
            }
        }
        (ways, slots.into_iter().map(|(_, form)| form).collect())
    }

    pub(crate) fn is_name(&self, terminal: Terminal) -> bool {
        let spelling = self.spelling(terminal);
        !spelling.literal && spelling.label == "<name>"
    }

    fn index_beginnings(&mut self) {
        let mut by_token = vec![Vec::new(); self.terminals.len()];
        let mut by_slot = vec![Vec::new(); self.slots.len()];
        for &(symbol, to) in self.forms.iter().flat_map(|form| &self.state(form.start).edges) {
            match symbol {
                Symbol::Slot(slot) => by_slot[slot.index()].push(to),
                Symbol::Tile(tile) => {
                    self.tile(tile).terminals.iter().for_each(|token| by_token[token].push(to))
                }
            }
        }
        let slots = || (0..self.slots.len()).map(SlotId::new);
        let mut slots_of = vec![Vec::new(); self.forms.len()];
        for slot in slots() {
            self.forms_in(slot).for_each(|form| slots_of[form.index()].push(slot));
        }
        self.analysis.predicted = slots().map(|slot| self.predict(slot)).collect();
        self.analysis.begun_by_token = by_token;
        self.analysis.begun_by_slot = by_slot;
        self.analysis.slots_of = slots_of;
    }

    fn predict(&self, slot: SlotId) -> Bits {
        let (mut forms, mut slots) = (Bits::default(), Bits::default());
        let mut pending = vec![slot];
        while let Some(slot) = pending.pop() {
            for form in self.forms_in(slot).filter(|form| forms.insert(form.index())) {
                for &(symbol, _) in &self.state(self.form(form).start).edges {
                    if let Symbol::Slot(first) = symbol
                        && slots.insert(first.index())
                    {
                        pending.push(first);
                    }
                }
            }
        }
        forms
    }
}
