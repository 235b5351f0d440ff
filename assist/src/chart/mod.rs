//! An Earley chart: every reading of a prefix.
//!
//! Completion reads the open forms from it, and partial parsing its trees. Predicted forms are a bit
//! set and not items, so a column holds only forms that have taken something.

mod closing;

use rustc_hash::FxHashSet;

use crate::bits::Bits;
use crate::grammar::{FormId, Grammar, Piece, SlotId, StateId, Symbol, Terminal};
use closing::Exit;

/// A form that began at column `origin` and has come as far as `state`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Item {
    pub(crate) state: StateId,
    pub(crate) origin: usize,
    /// The same form one symbol earlier, unless that was its first. Of several readings, the first
    /// that was found is kept.
    pub(crate) before: Option<ItemId>,
    pub(crate) last: Child,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ItemId(usize);

/// What an item took last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Child {
    /// The piece with this index.
    Piece(usize),
    /// A whole form.
    Form(ItemId),
}

#[derive(Debug, Default)]
struct Column {
    first_item: usize,
    /// Whether the piece before it is a token.
    after_token: bool,
    predicted: Bits,
    /// Each slot that an item waits for, with that item and the state after the slot.
    waiting: Vec<(SlotId, ItemId, StateId)>,
    /// For each slot, the cheapest way to the end of the input once it is filled. Empty until needed.
    exits: Vec<Option<Exit>>,
}

#[derive(Debug)]
pub(crate) struct Chart<'a> {
    pub(crate) grammar: &'a Grammar,
    goal: SlotId,
    items: Vec<Item>,
    columns: Vec<Column>,
    seen: FxHashSet<(StateId, usize)>,
    filled: FxHashSet<(SlotId, usize)>,
}

impl<'a> Chart<'a> {
    /// The chart of an empty input that is to fill `goal`.
    pub(crate) fn new(grammar: &'a Grammar, goal: SlotId) -> Chart<'a> {
        let predicted = grammar.analysis.predicted[goal.index()].clone();
        let columns = vec![Column { predicted, ..Column::default() }];
        let (seen, filled) = Default::default();
        Chart { grammar, goal, items: Vec::new(), columns, seen, filled }
    }

    /// How many pieces it has taken.
    pub(crate) fn len(&self) -> usize {
        self.columns.len() - 1
    }

    pub(crate) fn item(&self, id: ItemId) -> Item {
        self.items[id.0]
    }

    pub(crate) fn form_of(&self, id: ItemId) -> FormId {
        self.grammar.state(self.item(id).state).form
    }

    pub(crate) fn is_token(&self, piece: usize) -> bool {
        self.columns[piece + 1].after_token
    }

    /// The items of the last column.
    pub(crate) fn front(&self) -> impl Iterator<Item = ItemId> + use<> {
        (self.columns[self.len()].first_item..self.items.len()).map(ItemId)
    }

    /// Forgets all but the first `pieces`.
    pub(crate) fn truncate(&mut self, pieces: usize) {
        if let Some(column) = self.columns.get(pieces + 1) {
            self.items.truncate(column.first_item);
            self.columns.truncate(pieces + 1);
        }
    }

    /// Takes `piece` if some reading has a place for it. Otherwise nothing changes.
    pub(crate) fn push(&mut self, piece: Piece) -> bool {
        let (at, first_item) = (self.len(), self.items.len());
        self.seen.clear();
        self.filled.clear();
        let front = self.front();
        for id in front {
            let item = self.item(id);
            for &(symbol, to) in &self.grammar.state(item.state).edges {
                if self.grammar.fits(symbol, piece) {
                    self.add(Item { state: to, before: Some(id), last: Child::Piece(at), ..item });
                }
            }
        }
        self.begin_forms(piece);
        self.complete(first_item);
        if let Piece::Optional(_) = piece {
            for id in self.columns[at].first_item..first_item {
                self.add(self.items[id]);
            }
        }
        let taken = self.items.len() > first_item;
        if taken {
            self.add_column(first_item, !matches!(piece, Piece::Term(_) | Piece::Sort(_)));
        }
        taken
    }

    fn add(&mut self, item: Item) {
        if self.seen.insert((item.state, item.origin)) {
            self.items.push(item);
        }
    }

    fn begin(&mut self, states: &[StateId], origin: usize, last: Child) {
        for &state in states {
            if self.columns[origin].predicted.contains(self.grammar.state(state).form.index()) {
                self.add(Item { state, origin, before: None, last });
            }
        }
    }

    fn begin_forms(&mut self, piece: Piece) {
        let (grammar, at) = (self.grammar, self.len());
        if let Piece::Token(terminal) = piece {
            self.begin(&grammar.analysis.begun_by_token[terminal.index()], at, Child::Piece(at));
        } else if let Piece::Keyword(_) = piece {
            let edges = grammar.forms.iter().flat_map(|form| &grammar.state(form.start).edges);
            for &(_, state) in edges.filter(|(symbol, _)| grammar.fits(*symbol, piece)) {
                self.begin(&[state], at, Child::Piece(at));
            }
        } else if let Piece::Term(_) | Piece::Sort(_) = piece {
            for (slot, states) in grammar.analysis.begun_by_slot.iter().enumerate() {
                if grammar.fits(Symbol::Slot(SlotId::new(slot)), piece) {
                    self.begin(states, at, Child::Piece(at));
                }
            }
        }
    }

    /// Hands each whole form from `next` on to the forms that wait for it.
    fn complete(&mut self, mut next: usize) {
        let grammar = self.grammar;
        while let Some(&Item { state, origin, .. }) = self.items.get(next) {
            let (state, last) = (grammar.state(state), Child::Form(ItemId(next)));
            next += 1;
            if !state.whole {
                continue;
            }
            for &slot in &grammar.analysis.slots_of[state.form.index()] {
                if !self.filled.insert((slot, origin)) {
                    continue;
                }
                for at in 0..self.columns[origin].waiting.len() {
                    let (wanted, id, state) = self.columns[origin].waiting[at];
                    if wanted == slot {
                        self.add(Item { state, before: Some(id), last, ..self.item(id) });
                    }
                }
                self.begin(&grammar.analysis.begun_by_slot[slot.index()], origin, last);
            }
        }
    }

    fn add_column(&mut self, first_item: usize, after_token: bool) {
        let mut column = Column { first_item, after_token, ..Column::default() };
        for id in (first_item..self.items.len()).map(ItemId) {
            for &(symbol, to) in &self.grammar.state(self.item(id).state).edges {
                if let Symbol::Slot(slot) = symbol {
                    column.waiting.push((slot, id, to));
                    column.predicted.add_all(&self.grammar.analysis.predicted[slot.index()]);
                }
            }
        }
        self.columns.push(column);
    }

    pub(crate) fn goal(&self) -> SlotId {
        self.goal
    }

    /// A form that is the whole input and fills the goal.
    pub(crate) fn whole(&self) -> Option<ItemId> {
        let goal = &self.grammar.slot(self.goal).forms;
        self.front().find(|&id| {
            let (item, state) = (self.item(id), self.grammar.state(self.item(id).state));
            item.origin == 0 && state.whole && goal.contains(state.form.index())
        })
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.whole().is_some()
    }

    /// The terminals worth offering next, in the grammar's order.
    pub(crate) fn next(&self) -> Vec<Terminal> {
        let fronts = self.front().map(|id| self.item(id).state);
        self.grammar.offered_at(fronts, &self.columns[self.len()].predicted)
    }
}
