//! One question to the partial parser: what must be added for these children to fill this slot?

use smalti_lexer::{Flags, is_line_break};

use super::{Child, Engine, Leaf, Tree};
use crate::chart::{self, Chart, ItemId};
use crate::grammar::{Piece, SlotId, Symbol, Terminal};

/// How many forms may compete for the last token.
const MAX_CHOICES: usize = 6;
/// How many holes and ghosts are tried between what was typed and what comes after it.
const MAX_BRIDGE: usize = 12;

pub(super) struct Query<'a> {
    engine: Engine<'a>,
    /// It has all of `before` but the last, which has several readings.
    chart: Chart<'a>,
    before: Vec<Child>,
    after: Vec<Child>,
}

impl<'a> Query<'a> {
    /// `None` if `before` is empty, or cannot begin a term whatever its last child is.
    pub(super) fn new(
        engine: Engine<'a>,
        goal: SlotId,
        before: Vec<Child>,
        after: Vec<Child>,
    ) -> Option<Query<'a>> {
        let mut chart = Chart::new(engine.grammar(), goal);
        let (last, rest) = before.split_last()?;
        rest.iter().all(|child| engine.push(&mut chart, child)).then_some(())?;
        engine.push_semicolon(&mut chart, last);
        Some(Query { engine, chart, before, after })
    }

    /// Each least way to make the children a whole term, if the last of those before the cursor is
    /// as it stands or is the start of the token `longer`.
    pub(super) fn finish(&mut self, longer: Option<Terminal>) -> Vec<Vec<Child>> {
        let (grammar, length) = (self.engine.grammar(), self.chart.len());
        let mut last = self.before[self.before.len() - 1].clone();
        if let (Some(terminal), Child::Leaf(leaf)) = (longer, &mut last) {
            if !self.chart.next().contains(&terminal) {
                return Vec::new();
            }
            *leaf = Leaf::written(terminal, &leaf.trivia, &grammar.spelling(terminal).label);
        }
        let mut found: Vec<Vec<Symbol>> = Vec::new();
        let (piece, is_alone) = (self.engine.piece(&last), length == 0 && self.after.is_empty());
        if is_alone && grammar.fits(Symbol::Slot(self.chart.goal()), piece) {
            found.push(Vec::new());
        } else if self.chart.push(piece) {
            for (is_whole, closing) in self.closings() {
                let Some(bridge) = self.bridge(closing) else { continue };
                let texts = |symbols: &[Symbol]| {
                    symbols
                        .iter()
                        .map(|&symbol| Leaf::for_symbol(grammar, symbol).text)
                        .collect::<Vec<_>>()
                };
                if found.iter().all(|known| texts(known) != texts(&bridge)) {
                    found.push(bridge);
                }
                if is_whole || found.len() == MAX_CHOICES {
                    break;
                }
            }
        }
        self.chart.truncate(length);
        let children = |bridge: Vec<Symbol>| {
            let added =
                bridge.into_iter().map(|symbol| Child::Leaf(Leaf::for_symbol(grammar, symbol)));
            let before = self.before[..self.before.len() - 1].iter().chain([&last]).cloned();
            before.chain(added).chain(self.after.iter().cloned()).collect()
        };
        found.into_iter().map(children).collect()
    }

    /// For each form that takes the last piece: whether that ends it, and the fewest symbols that
    /// close all. Forms that it ends come first, since the others can be reached by typing on.
    fn closings(&mut self) -> Vec<(bool, Vec<Symbol>)> {
        self.chart.settle();
        let (chart, grammar) = (&self.chart, self.engine.grammar());
        let takers =
            chart.front().filter(|&id| chart.item(id).last == chart::Child::Piece(chart.len() - 1));
        let rank = |id: ItemId| {
            let item = chart.item(id);
            Some((
                !grammar.state(item.state).whole,
                chart.cost(item.state, item.origin)?,
                chart.form_of(id),
                id,
            ))
        };
        let mut ranked: Vec<_> = takers.filter_map(rank).collect();
        ranked.sort_by_key(|&(is_open, cost, form, _)| (is_open, cost, form));
        let mut forms = Vec::new();
        ranked.retain(|&(_, _, form, _)| {
            !forms.contains(&form) && {
                forms.push(form);
                true
            }
        });
        ranked.into_iter().map(|(is_open, _, _, id)| (!is_open, chart.closing_of(id))).collect()
    }

    /// The shortest start of `closing` after which the children after the cursor fit.
    fn bridge(&mut self, mut closing: Vec<Symbol>) -> Option<Vec<Symbol>> {
        let Some((first, rest)) = self.after.split_first() else { return Some(closing) };
        let (engine, start, chart) = (self.engine, self.chart.len(), &mut self.chart);
        for count in 0..=closing.len().min(MAX_BRIDGE) {
            let fits = closing[..count]
                .iter()
                .all(|&symbol| chart.push(Leaf::for_symbol(engine.grammar(), symbol).piece))
                && chart.push(engine.piece(first))
                && rest.iter().all(|child| engine.push(chart, child))
                && chart.is_whole();
            chart.truncate(start);
            if fits {
                closing.truncate(count);
                return Some(closing);
            }
        }
        None
    }
}

impl Leaf {
    pub(super) fn layout(&self) -> Flags {
        match self.trivia.as_str() {
            "" => Flags::NONE,
            trivia if trivia.contains(is_line_break) => Flags::LAYOUT,
            _ => Flags::SPACED,
        }
    }
}

impl Engine<'_> {
    fn push(self, chart: &mut Chart<'_>, child: &Child) -> bool {
        self.push_semicolon(chart, child);
        chart.push(self.piece(child))
    }

    /// Allows for a semicolon that may be left out before `child`.
    fn push_semicolon(self, chart: &mut Chart<'_>, child: &Child) {
        if let Engine::Defined(assistant) = self
            && let (Some(semicolon), Some(leaf)) =
                (assistant.table().semicolon(), child.edge(<[_]>::first))
            && assistant.token_of(leaf).is(Flags::LINE_START | Flags::AFTER_SEMICOLON)
        {
            chart.push(Piece::Optional(semicolon.into()));
        }
    }

    /// The tokens of fixed spelling that `child` is the start of.
    pub(super) fn longer(self, child: &Child) -> Vec<Terminal> {
        let Child::Leaf(Leaf { text, .. }) = child else { return Vec::new() };
        let all = self.grammar().terminals.iter().enumerate();
        let longer = all.filter(|(_, known)| {
            known.literal
                && known.label.len() > text.len()
                && known.label.starts_with(text.as_str())
        });
        longer.filter(|_| !text.is_empty()).map(|(at, _)| Terminal::new(at)).collect()
    }
}

/// The chart's first tree of `children`, which are a whole term.
pub(super) fn derivation(engine: Engine<'_>, goal: SlotId, children: &[Child]) -> Option<Tree> {
    let mut chart = Chart::new(engine.grammar(), goal);
    let fits = children.iter().all(|child| chart.push(engine.piece(child)));
    let root = match (chart.whole().filter(|_| fits), children) {
        (_, [Child::Tree(only)]) => return Some(only.clone()),
        (root, _) => root?,
    };
    // Each open node: its last item, the item to read next, and its children so far, last first.
    let mut open = vec![(root, Some(root), Vec::new())];
    loop {
        let (last, next, read) = open.last_mut()?;
        if let Some(item) = next.map(|id| chart.item(id)) {
            *next = item.before;
            match item.last {
                chart::Child::Piece(at) => read.push(children[at].clone()),
                chart::Child::Form(inner) => open.push((inner, Some(inner), Vec::new())),
            }
            continue;
        }
        read.reverse();
        let tree = Tree::new(engine.grammar(), chart.form_of(*last), std::mem::take(read));
        open.pop();
        match open.last_mut() {
            Some((_, _, read)) => read.push(Child::Tree(tree)),
            None => return Some(tree),
        }
    }
}
