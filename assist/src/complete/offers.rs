//! Simple and nested candidates, read from a chart.
//!
//! The paper walks an LR automaton. An item in the chart's last column is the same thing as a
//! production of which the text has a part, so a simple candidate is a path from it to its end.
//!
//! Nested candidates can be infinitely many: `) + … + …`. The paper cuts cycles. Here the first
//! step is any simple candidate and each later one is the shortest that closes a form, so there are
//! no more steps than open forms.

use super::Depth;
use crate::bits::Bits;
use crate::chart::{Chart, Child, ItemId};
use crate::grammar::{Grammar, SlotId, Symbol, Terminal};

/// How many ways on are offered after each first symbol.
const PATHS: usize = 3;
/// How many forms a nested candidate closes after its first.
const MAX_NESTING: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Element {
    Token(Terminal),
    Term(SlotId),
}

#[derive(Debug, Clone)]
pub(super) struct Offer {
    pub(super) elements: Vec<Element>,
    /// How many of them the text after the cursor lacks.
    pub(super) shown: usize,
    /// How many offers with the same first element are plainer.
    pub(super) rank: usize,
}

/// The closers that the text after the cursor has.
pub(super) struct Present<'a> {
    pub(super) closers: Bits,
    /// 1 for an opening bracket, -1 for a closing one, otherwise 0.
    pub(super) nesting: &'a dyn Fn(Terminal) -> i32,
}

impl Present<'_> {
    /// Keeps those of the tokens `after` the cursor that the text before it owes.
    pub(super) fn owed(chart: &mut Chart<'_>, after: &Bits) -> Bits {
        if after.iter().next().is_none() {
            return Bits::default();
        }
        let owed = elements(chart.grammar, chart.closing().into_iter());
        let tokens = owed.filter_map(|element| match element {
            Element::Token(terminal) => Some(terminal.index()),
            Element::Term(_) => None,
        });
        tokens.filter(|&terminal| after.contains(terminal)).collect()
    }

    /// How many of `elements` come before the first present closer at or after `from`.
    fn cut(&self, elements: &[Element], from: usize) -> usize {
        let mut depth = 0;
        let is_present = |element: &Element| {
            let Element::Token(terminal) = *element else { return false };
            let present = depth <= 0 && self.closers.contains(terminal.index());
            depth += (self.nesting)(terminal);
            present
        };
        elements[from..].iter().position(is_present).map_or(elements.len(), |at| from + at)
    }
}

/// A tile stands for the first token that it offers.
pub(super) fn elements<'a>(
    grammar: &'a Grammar,
    symbols: impl Iterator<Item = Symbol> + 'a,
) -> impl Iterator<Item = Element> + 'a {
    symbols.filter_map(|symbol| match symbol {
        Symbol::Tile(tile) => grammar.tile(tile).offered.first().copied().map(Element::Token),
        Symbol::Slot(slot) => Some(Element::Term(slot)),
    })
}

/// The candidates after the chart's input.
pub(super) fn offers(chart: &mut Chart<'_>, depth: Depth, present: &Present<'_>) -> Vec<Offer> {
    chart.settle();
    chart.front().flat_map(|item| of_item(chart, item, depth, present)).collect()
}

/// The candidates that begin with `keyword`, each to the end of the form that takes it.
pub(super) fn offers_with(
    chart: &mut Chart<'_>,
    keyword: Terminal,
    depth: Depth,
    present: &Present<'_>,
) -> Vec<Offer> {
    let (length, first) = (chart.len(), Element::Token(keyword));
    let mut found = Vec::new();
    if chart.push(crate::grammar::Piece::Token(keyword)) {
        chart.settle();
        for id in chart.front().filter(|&id| chart.item(id).last == Child::Piece(length)) {
            if chart.grammar.state(chart.item(id).state).whole {
                found.push(Offer { elements: Vec::new(), shown: 0, rank: 0 });
            }
            found.extend(of_item(chart, id, depth, present));
        }
    }
    chart.truncate(length);
    for offer in &mut found {
        offer.elements.insert(0, first);
        offer.shown += 1;
    }
    found
}

fn of_item(chart: &Chart<'_>, id: ItemId, depth: Depth, present: &Present<'_>) -> Vec<Offer> {
    let (grammar, item) = (chart.grammar, chart.item(id));
    // A form that has only a left operand is not in the text yet, so none of its tokens can be.
    let is_new =
        item.before.is_none() && !matches!(item.last, Child::Piece(at) if chart.is_token(at));
    let mut found = Vec::new();
    for &(symbol, to) in &grammar.state(item.state).edges {
        let firsts = match symbol {
            Symbol::Tile(tile) => {
                grammar.tile(tile).offered.iter().copied().map(Element::Token).collect()
            }
            Symbol::Slot(slot) => vec![Element::Term(slot)],
        };
        for (rank, rest) in grammar.rests(to, PATHS).into_iter().enumerate() {
            for &first in &firsts {
                let all: Vec<_> =
                    std::iter::once(first).chain(elements(grammar, rest.iter().copied())).collect();
                let shown = if is_new { all.len() } else { present.cut(&all, 0) };
                found.push(Offer { elements: all, shown, rank });
            }
        }
    }
    if depth == Depth::Nested {
        let steps = chart
            .around(id)
            .map(|open| elements(grammar, grammar.rest(open.state)).collect::<Vec<_>>());
        let steps: Vec<_> = steps.filter(|step| !step.is_empty()).take(MAX_NESTING).collect();
        for at in 0..found.len() {
            let mut offer = found[at].clone();
            for step in &steps {
                if offer.shown < offer.elements.len() {
                    break;
                }
                let from = offer.elements.len();
                offer.elements.extend(step);
                (offer.shown, offer.rank) = (present.cut(&offer.elements, from), offer.rank + 1);
                found.push(offer.clone());
            }
        }
    }
    found
}
