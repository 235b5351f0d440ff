//! Which terminal can stand directly after which.

use super::{Grammar, SlotId, Symbol};
use crate::bits::Bits;

impl Grammar {
    /// For each terminal, those that follow it in some valid text.
    pub(super) fn find_followers(&self) -> Vec<Bits> {
        // What can come first in each state, and first in each slot.
        let at_start = |slot: usize| {
            let starts = self.analysis.predicted[slot].iter().map(|form| self.forms[form].start);
            let edges = starts.flat_map(|start| &self.state(start).edges);
            edges.fold(Bits::default(), |mut firsts, &(symbol, _)| {
                if let Symbol::Tile(tile) = symbol {
                    firsts.add_all(&self.tile(tile).terminals);
                }
                firsts
            })
        };
        let firsts: Vec<Bits> = (0..self.slots.len()).map(at_start).collect();
        let mut after_state = vec![Bits::default(); self.states.len()];
        for (state, next) in self.states.iter().zip(&mut after_state) {
            for &(symbol, _) in &state.edges {
                next.add_all(match symbol {
                    Symbol::Tile(tile) => &self.tile(tile).terminals,
                    Symbol::Slot(slot) => &firsts[slot.index()],
                });
            }
        }
        while self.pass_inwards(&mut after_state) {}
        let mut followers = vec![Bits::default(); self.terminals.len()];
        for &(symbol, to) in self.states.iter().flat_map(|state| &state.edges) {
            if let Symbol::Tile(tile) = symbol {
                for terminal in self.tile(tile).terminals.iter() {
                    followers[terminal].add_all(&after_state[to.index()]);
                }
            }
        }
        followers
    }

    /// What follows a slot also follows the end of each form in it. Says whether that was news.
    fn pass_inwards(&self, after_state: &mut [Bits]) -> bool {
        let mut after_slot = vec![Bits::default(); self.slots.len()];
        for &(symbol, to) in self.states.iter().flat_map(|state| &state.edges) {
            if let Symbol::Slot(slot) = symbol {
                after_slot[slot.index()].add_all(&after_state[to.index()]);
            }
        }
        let mut changed = false;
        for (state, next) in self.states.iter().zip(after_state).filter(|(state, _)| state.whole) {
            let slots: &[SlotId] = &self.analysis.slots_of[state.form.index()];
            slots.iter().for_each(|slot| changed |= next.add_all(&after_slot[slot.index()]));
        }
        changed
    }
}
