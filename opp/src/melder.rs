//! The melder: fits molded tokens together on a stack.
//!
//! Each token is offered to the innermost open form. If that form is whole and has no use for the
//! token, it ends, and the token may take it as a left operand; otherwise the offer passes outwards.
//! The output is a list of [`Event`]s in postorder, so nothing is ever moved or wrapped.

use smalti_lexer::{Flags, TextSize, Token};

use crate::guard::View;
use crate::table::StateId;
use crate::{Context, Event, Level, MoldId, SortId, Table};

/// One open form.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    /// For a form that is not the innermost, the state after the slot being filled.
    pub(crate) state: StateId,
    /// The mold of the slot that this form fills.
    pub(crate) slot: MoldId,
    pub(crate) bound: Level,
    pub(crate) context: Context,
    /// The contested kinds that an enclosing form would take if this one ended.
    pub(crate) waits: u64,
}

/// The open forms. It holds no offsets, so equal machines parse equal text alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Machine {
    pub(crate) top: Frame,
    pub(crate) outer: Vec<Frame>,
}

/// Where events go. A trial run sends them nowhere.
pub(crate) trait Sink {
    fn push(&mut self, event: Event);
}

impl Sink for Vec<Event> {
    #[inline(always)]
    fn push(&mut self, event: Event) {
        Vec::push(self, event);
    }
}

impl Sink for () {
    #[inline(always)]
    fn push(&mut self, _: Event) {}
}

impl Machine {
    pub(crate) fn new(table: &Table) -> Machine {
        let top = Frame {
            state: table.starts[0],
            slot: MoldId::default(),
            bound: Level::LOOSEST,
            context: Context::default(),
            waits: 0,
        };
        Machine { top, outer: Vec::with_capacity(64) }
    }

    /// The open forms, innermost first.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame> {
        [&self.top].into_iter().chain(self.outer.iter().rev())
    }

    /// Melds `tokens[from..until]`. Returns the index of the first token that does not fit, or
    /// `until`. Tokens past `until` serve as lookahead.
    pub(crate) fn run(
        &mut self,
        table: &Table,
        tokens: &[Token],
        (from, until): (usize, usize),
        sink: &mut impl Sink,
    ) -> usize {
        self.run_seeing(table, tokens, (from, until), sink).0
    }

    /// As [`Machine::run`]. Also gives the index after the last token that was read, and where a
    /// guard gave up.
    pub(crate) fn run_seeing(
        &mut self,
        table: &Table,
        tokens: &[Token],
        (from, until): (usize, usize),
        sink: &mut impl Sink,
    ) -> (usize, usize, Option<TextSize>) {
        let mut top = Top { frame: self.top, row: table.state(self.top.state).row };
        let (mut at, view) = (from, View::new(tokens));
        while at < until && meld(table, &mut top, &mut self.outer, (&view, at), tokens[at], sink) {
            at += 1;
        }
        self.top = top.frame;
        (at, view.seen().max(at + 1), view.gave_up.get())
    }
}

impl Frame {
    /// Moves this form over the slot `mold`, and gives the frame for what fills it.
    #[inline(always)]
    pub(crate) fn enter(&mut self, table: &Table, id: MoldId) -> Frame {
        let mold = table.mold(id);
        self.state = mold.target;
        Frame {
            state: mold.start,
            slot: id,
            bound: mold.slot.bound,
            context: mold.slot.context(self.context),
            waits: mold.waits | if mold.whole { self.waits } else { 0 },
        }
    }
}

/// A trial run over one term, which a guard makes to see where the term ends.
pub(crate) struct Term {
    top: Top,
    outer: Vec<Frame>,
}

impl Term {
    /// `room` is an empty list, whose memory is used.
    pub(crate) fn new(table: &Table, sort: SortId, context: Context, room: Vec<Frame>) -> Term {
        let (state, slot) = (table.starts[sort.index()], MoldId::default());
        let frame = Frame { state, slot, bound: Level::LOOSEST, context, waits: 0 };
        Term { top: Top { frame, row: table.state(state).row }, outer: room }
    }

    /// Melds the token at `at`, or says that it does not fit.
    pub(crate) fn meld(&mut self, table: &Table, tokens: &View<'_>, at: usize) -> bool {
        let Some(&token) = tokens.get(at) else { return false };
        meld(table, &mut self.top, &mut self.outer, (tokens, at), token, &mut ())
    }

    /// How many forms are open inside the outermost.
    pub(crate) fn open(&self) -> usize {
        self.outer.len()
    }

    pub(crate) fn is_whole(&self, table: &Table) -> bool {
        self.outer.is_empty() && table.state(self.top.frame.state).whole
    }

    pub(crate) fn into_room(mut self) -> Vec<Frame> {
        self.outer.clear();
        self.outer
    }
}

/// The innermost form while the machine runs, with the row of its state at hand.
struct Top {
    frame: Frame,
    row: u32,
}

impl Top {
    /// Moves over a tile.
    #[inline(always)]
    fn shift(&mut self, table: &Table, id: MoldId) {
        (self.frame.state, self.row) = (table.mold(id).target, table.mold(id).target_row);
    }

    /// Moves over a slot, and becomes what fills it.
    #[inline(always)]
    fn descend(&mut self, table: &Table, id: MoldId, outer: &mut Vec<Frame>) {
        let inner = self.frame.enter(table, id);
        self.row = table.mold(id).start_row;
        outer.push(std::mem::replace(&mut self.frame, inner));
    }

    /// Ends, and becomes the form around it.
    #[inline(always)]
    fn ascend(&mut self, table: &Table, parent: Frame) {
        (self.row, self.frame) = (table.mold(self.frame.slot).target_row, parent);
    }
}

/// Melds the token at `at`, or says that it does not fit.
#[inline(always)]
fn meld(
    table: &Table,
    top: &mut Top,
    outer: &mut Vec<Frame>,
    (tokens, at): (&View<'_>, usize),
    token: Token,
    sink: &mut impl Sink,
) -> bool {
    let mut semicolon_allowed = token.is(Flags::AFTER_SEMICOLON);
    let (covered, mut claimed) = (token.is(Flags::COVERED), false);
    loop {
        debug_assert_eq!(top.row, table.state(top.frame.state).row);
        let mut cell = table.cell(top.row, token.kind);
        if covered | cell.is_choice() {
            cell = table.settle(cell, top.frame.state, top.frame, tokens, at);
        }
        if let Some(id) = cell.shift() {
            if table.mold(id).fits >= top.frame.bound {
                top.shift(table, id);
                sink.push(Event::tile(id));
                return true;
            }
        } else if let Some(id) = cell.mold() {
            top.descend(table, id, outer);
            continue;
        }
        let (frame, state) = (top.frame, table.state(top.frame.state));
        if semicolon_allowed && let Some(id) = state.semicolon {
            semicolon_allowed = false;
            top.shift(table, id);
            sink.push(Event::semicolon(id));
            continue;
        }
        if !state.whole {
            return false;
        }
        let mut cell = table.cell(state.operators, token.kind);
        if covered | cell.is_choice() {
            cell = table.settle(cell, table.detail(frame.state).after_operand, frame, tokens, at);
        }
        if let Some(id) = cell.mold() {
            let mold = table.mold(id);
            let fits = mold.fits >= frame.bound
                || mold.fits == Level::LOOSEST && table.is_outermost(&frame);
            if fits && mold.left <= state.binds {
                let contested = frame.waits & table.wait_bits[token.kind.index()] != 0;
                claimed = claimed || contested && table.is_claimed(outer, tokens, at);
                if !claimed {
                    sink.push(Event::close(state.as_left));
                    if cell.shift().is_some() {
                        top.shift(table, id);
                        sink.push(Event::tile(id));
                        return true;
                    }
                    top.descend(table, id, outer);
                    continue;
                }
            }
        }
        let Some(parent) = outer.pop() else { return false };
        sink.push(Event::close(frame.slot));
        top.ascend(table, parent);
    }
}
