//! A grammar in binary normal form.
//!
//! The nonterminals are the tiles, the slots, and for each state the rest of its form. An edge from
//! `p` over `x` to `q` is the rule `p → x q`, and also `p → x` if the form can end at `q`. Tidyparse
//! removes such unit rules; closing each cell under them keeps the grammar far smaller.

use crate::grammar::{Grammar, SlotId, StateId, Symbol, TileId};

/// A nonterminal: an index into a cell's bits.
pub(super) type Name = usize;

#[derive(Debug, Default)]
pub(crate) struct Rules {
    tiles: usize,
    /// Tiles and slots come first, and only they are ever the left child of a rule.
    pub(super) symbols: usize,
    /// How many words a cell has.
    pub(super) width: usize,
    /// For each left child, the right child and the parent of each rule.
    pub(super) by_left: Vec<Vec<(u32, u32)>>,
    /// For each parent, the two children of each rule.
    pub(super) by_parent: Vec<Vec<(Name, Name)>>,
    pub(super) whole: Units,
    /// The unit rules at the end of an input that is cut short, where a form may stop anywhere.
    pub(super) cut_short: Units,
}

#[derive(Debug, Default, Clone)]
pub(super) struct Units {
    pub(super) parents: Vec<Vec<Name>>,
    pub(super) children: Vec<Vec<Name>>,
}

impl Units {
    fn add(&mut self, parent: Name, child: Name) {
        self.parents[child].push(parent);
        self.children[parent].push(child);
    }
}

impl Rules {
    pub(crate) fn new(grammar: &Grammar) -> Rules {
        let symbols = grammar.tiles.len() + grammar.slots.len();
        let count = symbols + grammar.states.len();
        let units = Units { parents: vec![Vec::new(); count], children: vec![Vec::new(); count] };
        let mut rules = Rules {
            tiles: grammar.tiles.len(),
            symbols,
            width: count.div_ceil(64),
            by_left: vec![Vec::new(); symbols],
            by_parent: vec![Vec::new(); count],
            whole: units.clone(),
            cut_short: units,
        };
        for (at, state) in grammar.states.iter().enumerate() {
            let parent = rules.of_state(StateId::new(at));
            for &(symbol, to) in &state.edges {
                let (left, right) = (rules.of_symbol(symbol), rules.of_state(to));
                if !grammar.state(to).edges.is_empty() {
                    rules.by_left[left].push((right as u32, parent as u32));
                    rules.by_parent[parent].push((left, right));
                }
                if grammar.state(to).whole {
                    rules.whole.add(parent, left);
                }
                rules.cut_short.add(parent, left);
            }
        }
        for slot in (0..grammar.slots.len()).map(SlotId::new) {
            for form in grammar.forms_in(slot) {
                let parent = rules.of_symbol(Symbol::Slot(slot));
                let child = rules.of_state(grammar.form(form).start);
                rules.whole.add(parent, child);
                rules.cut_short.add(parent, child);
            }
        }
        rules
    }

    pub(super) fn of_symbol(&self, symbol: Symbol) -> Name {
        match symbol {
            Symbol::Tile(tile) => tile.index(),
            Symbol::Slot(slot) => self.tiles + slot.index(),
        }
    }

    pub(super) fn of_state(&self, state: StateId) -> Name {
        self.symbols + state.index()
    }

    pub(super) fn symbol(&self, name: Name) -> Option<Symbol> {
        match name.checked_sub(self.tiles) {
            None => Some(Symbol::Tile(TileId::new(name))),
            Some(slot) => (name < self.symbols).then(|| Symbol::Slot(SlotId::new(slot))),
        }
    }
}
