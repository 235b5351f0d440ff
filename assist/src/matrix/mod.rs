//! The least solution of `M = M + M²` over bit sets, for a grammar and a Levenshtein automaton.
//!
//! The automaton's states are pairs of a place in the input and a count of edits, and the matrix of
//! the intersection has a cell for each two states. A cell depends only on the *difference* of the
//! two counts, so one triangular layer is kept for each difference. Filling a layer by rising width
//! reaches the fixpoint in one pass, and a layer is filled only once the ones below are used up.
//!
//! Tidyparse hands the same equations to a SAT solver, one placement of holes at a time. Here all
//! placements share one matrix, and [`Scripts`] reads the answers out of it.

mod rules;
mod scripts;

use std::ops::Range;

use crate::Cancel;
use crate::bits;
use crate::grammar::{FormId, Grammar, Piece, Symbol};
pub(crate) use rules::Rules;
use rules::{Name, Units};
pub(crate) use scripts::{Change, Scripts};

/// What is to be repaired or filled.
#[derive(Debug, Clone)]
pub(crate) struct Input {
    pub(crate) pieces: Vec<Piece>,
    /// The pieces that may be edited. Tokens may be inserted between them and on both sides.
    pub(crate) editable: Range<usize>,
    /// Whether the text goes on after the last piece, in any way at all.
    pub(crate) cut_short: bool,
}

impl Input {
    pub(crate) fn whole(pieces: Vec<Piece>) -> Input {
        Input { editable: 0..pieces.len(), pieces, cut_short: false }
    }

    /// The number of edits that it takes to drop `pieces`, if they may be dropped.
    fn cost_of_dropping(&self, pieces: Range<usize>) -> Option<usize> {
        let mut costs = pieces.map(|at| match self.pieces[at] {
            Piece::Optional(_) => Some(0),
            _ => self.can_edit(at).then_some(1),
        });
        costs.try_fold(0, |sum, cost| Some(sum + cost?))
    }

    fn can_edit(&self, at: usize) -> bool {
        self.editable.contains(&at) && !matches!(self.pieces[at], Piece::Optional(_) | Piece::Hole)
    }
}

/// The pieces `from..to`, changed by exactly `edits` edits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Span {
    from: usize,
    to: usize,
    edits: usize,
}

/// How a span can be one symbol. Dropped pieces are charged to the symbol after them.
#[derive(Debug, Clone, Copy)]
enum Leaf {
    Inserted,
    /// The last piece stays and the others are dropped.
    Kept(Piece),
    /// The last piece is replaced and the others are dropped.
    Replaced(Piece),
}

#[derive(Debug)]
pub(crate) struct Matrix<'a> {
    grammar: &'a Grammar,
    rules: &'a Rules,
    input: Input,
    /// Each layer's cells, one after the other.
    layers: Vec<Vec<u64>>,
    /// For each cell of each layer, whether it holds a possible left child.
    leads: Vec<Vec<bool>>,
}

impl<'a> Matrix<'a> {
    pub(crate) fn new(grammar: &'a Grammar, input: Input) -> Matrix<'a> {
        Matrix { grammar, rules: grammar.rules(), input, layers: Vec::new(), leads: Vec::new() }
    }

    fn index(span: Span) -> usize {
        span.to * (span.to + 1) / 2 + span.from
    }

    fn cell(&self, span: Span) -> &[u64] {
        &self.layers[span.edits][Self::index(span) * self.rules.width..][..self.rules.width]
    }

    fn holds(&self, name: Name, span: Span) -> bool {
        bits::contains(self.cell(span), name)
    }

    fn units(&self, span: Span) -> &'a Units {
        match self.input.cut_short && span.to == self.input.pieces.len() {
            true => &self.rules.cut_short,
            false => &self.rules.whole,
        }
    }

    fn leaf(&self, span: Span) -> Option<Leaf> {
        let Span { from, to, edits } = span;
        let Input { pieces, editable, cut_short } = &self.input;
        if from == to {
            let inside = (editable.start..=editable.end).contains(&from);
            let past_the_cut = *cut_short && to == pieces.len();
            return (edits == 1 && inside && !past_the_cut).then_some(Leaf::Inserted);
        }
        match edits.checked_sub(self.input.cost_of_dropping(from..to - 1)?)? {
            0 => Some(Leaf::Kept(pieces[to - 1])),
            1 if self.input.can_edit(to - 1) => Some(Leaf::Replaced(pieces[to - 1])),
            _ => None,
        }
    }

    /// Each way to cut `span` in two, neither of them the span itself.
    fn splits(span: Span) -> impl Iterator<Item = (Span, Span)> {
        let Span { from, to, edits } = span;
        let halves = (from..=to).flat_map(move |middle| {
            (0..=edits).map(move |spent| {
                let left = Span { from, to: middle, edits: spent };
                (left, Span { from: middle, to, edits: edits - spent })
            })
        });
        halves.filter(move |&(left, right)| left != span && right != span)
    }

    /// Fills the next layer, and says whether that was done before a cancellation.
    pub(crate) fn deepen(&mut self, cancel: &Cancel) -> bool {
        let (size, edits, width) = (self.input.pieces.len(), self.layers.len(), self.rules.width);
        let cells = (size + 1) * (size + 2) / 2;
        self.layers.push(vec![0; cells * width]);
        self.leads.push(vec![false; cells]);
        let (mut cell, mut pending) = (vec![0; width], Vec::new());
        for length in 0..=size {
            if cancel.is_cancelled() {
                return false;
            }
            for from in 0..=size - length {
                let (span, editable) =
                    (Span { from, to: from + length, edits }, &self.input.editable);
                if edits > 0 && (span.to < editable.start || editable.end < span.from) {
                    continue;
                }
                cell.fill(0);
                self.compute(span, &mut cell, &mut pending);
                let leads = bits::ones(&cell).next().is_some_and(|name| name < self.rules.symbols);
                self.leads[edits][Self::index(span)] = leads;
                self.layers[edits][Self::index(span) * width..][..width].copy_from_slice(&cell);
            }
        }
        true
    }

    fn compute(&self, span: Span, cell: &mut [u64], pending: &mut Vec<Name>) {
        let rules = self.rules;
        if let Some(leaf) = self.leaf(span) {
            for name in 0..rules.symbols {
                if rules.symbol(name).is_some_and(|symbol| self.is_leaf(symbol, leaf)) {
                    bits::insert(cell, name);
                }
            }
        }
        for (left, right) in Self::splits(span) {
            if !self.leads[left.edits][Self::index(left)] {
                continue;
            }
            let right = self.cell(right);
            if right.iter().all(|&word| word == 0) {
                continue;
            }
            for name in bits::ones(self.cell(left)).take_while(|&name| name < rules.symbols) {
                for &(second, parent) in &rules.by_left[name] {
                    if bits::contains(right, second as usize) {
                        bits::insert(cell, parent as usize);
                    }
                }
            }
        }
        pending.extend(bits::ones(cell));
        let parents = &self.units(span).parents;
        while let Some(name) = pending.pop() {
            pending.extend(parents[name].iter().filter(|&&parent| bits::insert(cell, parent)));
        }
    }

    fn is_leaf(&self, symbol: Symbol, leaf: Leaf) -> bool {
        match (leaf, symbol) {
            (Leaf::Kept(piece), _) => self.grammar.fits(symbol, piece),
            (_, Symbol::Slot(_)) => false,
            (_, Symbol::Tile(tile)) => self.written(tile, leaf).next().is_some(),
        }
    }

    /// The largest runs of pieces that are whole forms: the peaks of the first layer's ridge, less
    /// those that a higher peak overlaps.
    pub(crate) fn peaks(&self) -> Vec<(Range<usize>, FormId)> {
        let size = self.input.pieces.len();
        let mut peaks: Vec<(Range<usize>, FormId)> = Vec::new();
        let runs = (1..=size).rev().flat_map(|n| (0..=size - n).map(move |from| (from, from + n)));
        for (from, to) in runs {
            let is_here = |form: &crate::grammar::Form| {
                self.holds(self.rules.of_state(form.start), Span { from, to, edits: 0 })
            };
            if peaks.iter().all(|(peak, _)| peak.end <= from || to <= peak.start)
                && let Some(form) = self.grammar.forms.iter().position(is_here)
            {
                peaks.push((from..to, FormId::new(form)));
            }
        }
        peaks.sort_by_key(|(peak, _)| peak.start);
        peaks
    }
}
