//! What is worked out once for a grammar.

use std::sync::OnceLock;

use smalti_opp::shortest::{Move, NEVER, Shortest};

use super::{FormId, Grammar, SlotId, StateId, Symbol, Terminal};
use crate::bits::Bits;
use crate::matrix::Rules;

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
    pub(crate) fewest_symbols: Shortest<Option<Symbol>>,
    /// For each state, the way to the end of its form with the fewest tokens.
    pub(crate) fewest_tokens: Shortest<Option<Symbol>>,
    /// For each slot, the form with the shortest text.
    pub(crate) shortest_form: Vec<Option<FormId>>,
    rules: OnceLock<Rules>,
    followers: OnceLock<Vec<Bits>>,
}

impl Grammar {
    /// Readies a grammar whose forms are all added.
    ///
    /// A slot that can be empty gets edges that pass over it, so that the engines never meet an
    /// empty term. Edges that lead to no finished text are dropped, so that every prefix that the
    /// engines accept can be finished.
    pub(crate) fn analyse(&mut self) {
        self.pass_over_empty_slots();
        self.find_shortest_texts();
        let Analysis { fewest_tokens, shortest_form, .. } = &self.analysis;
        for state in &mut self.states {
            state.edges.retain(|&(symbol, to)| {
                let endless =
                    matches!(symbol, Symbol::Slot(slot) if shortest_form[slot.index()].is_none());
                !endless && fewest_tokens.cost(to.index()) < NEVER
            });
        }
        let whole = self.states.iter().map(|state| state.whole);
        self.analysis.fewest_symbols = Shortest::new(whole, &self.moves(|_| (1, None)));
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

    /// A move for each edge. `cost_of` gives its cost, and the state of any term that it passes over.
    fn moves(&self, cost_of: impl Fn(Symbol) -> (u32, Option<usize>)) -> Vec<Move<Option<Symbol>>> {
        let states = self.states.iter().enumerate().rev();
        let edges =
            states.flat_map(|(from, state)| state.edges.iter().map(move |edge| (from, edge)));
        let step = |(from, &(symbol, to)): (usize, &(Symbol, StateId))| {
            let (cost, term) = cost_of(symbol);
            Move { from, to: to.index(), cost, term, label: Some(symbol) }
        };
        edges.map(step).collect()
    }

    /// Each slot counts as one more state, which leads to the start of each of its forms. A name costs
    /// less than other tokens, since it makes the most neutral example.
    fn find_shortest_texts(&mut self) {
        let token_cost = |terminal: &Terminal| if self.is_name(*terminal) { 2 } else { 3 };
        let slots = self.states.len()..self.states.len() + self.slots.len();
        let mut moves = self.moves(|symbol| match symbol {
            Symbol::Tile(tile) => (self.tile(tile).offered.first().map_or(NEVER, token_cost), None),
            Symbol::Slot(slot) => (0, Some(slots.start + slot.index())),
        });
        for (slot, from) in slots.clone().enumerate() {
            let starts = self.forms_in(SlotId::new(slot)).map(|form| self.form(form).start.index());
            moves.extend(starts.map(|to| Move { from, to, cost: 0, term: None, label: None }));
        }
        let whole = self.states.iter().map(|state| state.whole).chain(slots.clone().map(|_| false));
        let ways = Shortest::new(whole, &moves);
        self.analysis.shortest_form =
            slots.map(|slot| Some(self.states[ways.first(slot)?.to].form)).collect();
        self.analysis.fewest_tokens = ways;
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
