//! Which forms could have taken one token of a cover tree, and why the others did not.
//!
//! The table has already settled most of this, and has forgotten the losers. So the offers are found
//! again in the grammar, and each is compared with what the melder did.

use smalti_lexer::{Flags, Token};

use crate::guard::{Situation, View};
use crate::melder::{Frame, Machine};
use crate::{
    Admits, Context, Cover, EdgeId, Event, Guard, Level, MoldId, PositionId, Symbol, Table,
};

/// What came of one way to take a token.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// It took the token.
    Won,
    /// It begins as the winner does, so the two were followed together. Later tokens ruled it out, or
    /// the reading of its slot did, or it matched the same tokens and is listed later.
    Followed,
    /// One of its conditions does not hold.
    ConditionFailed,
    /// The winner has a condition `&…` that holds, and so goes first.
    RivalCondition,
    /// It binds too loosely for its slot, or its left operand binds too loosely for it.
    Precedence,
    /// It is an operator, and a form around it was waiting for the token.
    Awaited,
    /// A form inside it could take the token, and a form takes as much as it can.
    InnerFirst,
    /// The token after this one would not fit it.
    NextToken,
    /// The winner comes first: a token goes before a slot, and an earlier alternative before a later.
    Order,
}

impl Outcome {
    /// Its name in JSON, such as `next-token`.
    pub fn code(self) -> &'static str {
        match self {
            Outcome::Won => "won",
            Outcome::Followed => "followed",
            Outcome::ConditionFailed => "condition-failed",
            Outcome::RivalCondition => "rival-condition",
            Outcome::Precedence => "precedence",
            Outcome::Awaited => "awaited",
            Outcome::InnerFirst => "inner-first",
            Outcome::NextToken => "next-token",
            Outcome::Order => "order",
        }
    }
}

/// One way to take the token.
#[derive(Debug, Clone, Copy)]
pub struct Offer {
    /// The tile that the token would be.
    pub tile: PositionId,
    /// What came of it.
    pub outcome: Outcome,
}

/// The choice that was made for one token.
#[derive(Debug, Clone)]
pub struct Contest {
    /// The positions that each open node had reached before it, innermost first.
    pub open: Vec<Vec<PositionId>>,
    /// The ways to take it, the winner first.
    pub offers: Vec<Offer>,
}

/// An offer before it is judged.
#[derive(Clone, Copy)]
struct Bid {
    edge: EdgeId,
    /// How many open forms must end first.
    depth: usize,
    /// Whether the innermost form that is then open would become its left operand.
    is_operator: bool,
    holds: bool,
    is_preferred: bool,
    fits: bool,
    context: Context,
}

struct Search<'a> {
    table: &'a Table,
    view: View<'a>,
    at: usize,
    bids: Vec<Bid>,
}

impl Table {
    /// The contest for the token of `cover` at the index `at`.
    pub fn contest(&self, cover: &Cover, at: usize, admits: Admits<'_>) -> Option<Contest> {
        let (tokens, events) = (cover.tokens(), cover.events());
        let mut of_tokens = events.iter().enumerate().filter(|(_, event)| event.is_token());
        let previous = at.checked_sub(1).and_then(|previous| of_tokens.nth(previous));
        let (own, _) = of_tokens.next()?;
        let won = self.retrace_all(events, admits).find(|found| found.index == own)?.edge;
        let mut machine = Machine::new(self);
        (machine.run(self, tokens, (0, at), &mut ()) == at).then_some(())?;
        let first =
            previous.map_or(vec![self.grammar.sorts[0].start], |(_, it)| self.reached(it.mold()));
        let outer = machine.frames().take(machine.outer.len()).map(|it| self.reached(it.slot));
        let open: Vec<_> = [first].into_iter().chain(outer).collect();
        let between = &events[previous.map_or(0, |(index, _)| index + 1)..own];
        let mut search = Search { table: self, view: View::new(tokens), at, bids: Vec::new() };
        for (depth, (frame, positions)) in machine.frames().zip(&open).enumerate() {
            search.add_bids(frame, positions, depth);
            let is_ended = between.iter().filter(|event| event.is_close()).count() > depth;
            if !self.state(frame.state).whole && !is_ended {
                break;
            }
        }
        let mut offers = search.judge(won, between, &self.reached(events[own].mold()));
        offers.sort_by_key(|offer| offer.outcome);
        Some(Contest { open, offers })
    }

    /// The positions that a node has reached after a child with `mold`.
    fn reached(&self, mold: MoldId) -> Vec<PositionId> {
        let steps = self.molds().nth(mold.index()).map_or(&[][..], |(_, steps)| steps);
        steps.iter().map(|step| self.grammar.edges[step.edge.index()].to).collect()
    }

    fn is_left_operand(&self, event: &Event) -> bool {
        let start = self.starts[self.sort(event.mold()).index()];
        event.is_close() && self.state(start).as_left == event.mold()
    }
}

impl Search<'_> {
    fn add_bids(&mut self, frame: &Frame, positions: &[PositionId], depth: usize) {
        let (grammar, state) = (&self.table.grammar, self.table.state(frame.state));
        let (edge, context) = (EdgeId::default(), frame.context);
        let (is_operator, is_preferred, holds, fits) = (false, false, true, true);
        let bid = Bid { edge, depth, is_operator, holds, is_preferred, fits, context };
        positions.iter().for_each(|&from| self.follow(from, frame, bid, &mut Vec::new()));
        let tail = grammar.sorts[self.table.detail(frame.state).sort.index()].tail;
        for edge in grammar.position(tail).edges.iter().filter(|_| state.whole) {
            let operand = grammar.edges[edge.index()].to;
            let fits = grammar.form_at(operand).is_some_and(|form| {
                (form.fits >= frame.bound || form.fits == Level::LOOSEST)
                    && form.left <= state.binds
            });
            self.follow(operand, frame, Bid { is_operator: true, fits, ..bid }, &mut Vec::new());
        }
    }

    /// Adds the bids that go on from the position `from`. `entered` lists the sorts already begun.
    fn follow(&mut self, from: PositionId, frame: &Frame, bid: Bid, entered: &mut Vec<usize>) {
        let (table, kind) = (self.table, self.view[self.at].kind);
        for &edge in &table.grammar.position(from).edges {
            let awaits =
                |kind: smalti_lexer::TokenKind| frame.waits & table.wait_bits[kind.index()] != 0;
            let situation = Situation {
                table: Some(table),
                tokens: &self.view,
                context: bid.context,
                awaits: &awaits,
            };
            let (to, mut bid) = (table.grammar.edges[edge.index()].to, Bid { edge, ..bid });
            for guard in table.grammar.edges[edge.index()].guards.iter() {
                let guard = &table.grammar.guards[guard.index()];
                bid.holds &= guard.holds(&situation, self.at);
                bid.is_preferred |= matches!(guard, Guard::Ahead(_));
            }
            match table.grammar.position(to).symbol {
                _ if table.grammar.is_covering(to) && !self.view[self.at].is(Flags::COVERED) => {}
                Symbol::Tile(kinds) if kinds.contains(kind) => self.bids.push(bid),
                Symbol::Slot(slot) if !entered.contains(&slot.sort.index()) => {
                    let (sort, count) = (slot.sort.index(), self.bids.len());
                    let inner = Bid { context: slot.context(bid.context), ..bid };
                    // A way in whose condition fails must not hide a later one.
                    entered.push(sort);
                    self.follow(table.grammar.sorts[sort].start, frame, inner, entered);
                    entered.retain(|&known| bid.holds || known != sort);
                    for bid in &mut self.bids[count..] {
                        let form = table.grammar.form_at(table.grammar.edges[bid.edge.index()].to);
                        bid.fits &=
                            form.is_none_or(|it| it.sort != slot.sort || it.fits >= slot.bound);
                    }
                }
                _ => {}
            }
        }
    }

    /// `won` is the edge that the token took, after the events `between`, to one of `reached`.
    fn judge(&self, won: EdgeId, between: &[Event], reached: &[PositionId]) -> Vec<Offer> {
        let (table, tile) = (self.table, |edge: EdgeId| self.table.grammar.edges[edge.index()].to);
        let is_operator = between.last().is_some_and(|last| table.is_left_operand(last));
        let depth = between.iter().filter(|it| it.is_close()).count() - usize::from(is_operator);
        let is_beside = |bid: &Bid| (bid.depth, bid.is_operator) == (depth, is_operator);
        let winner = self.bids.iter().find(|bid| bid.edge == won && bid.holds && is_beside(bid));
        let outcome = |bid: &Bid| match bid {
            _ if !bid.holds => Outcome::ConditionFailed,
            _ if is_beside(bid) && reached.contains(&tile(bid.edge)) => Outcome::Followed,
            _ if !bid.fits => Outcome::Precedence,
            _ if (bid.depth, bid.is_operator) > (depth, is_operator) => Outcome::InnerFirst,
            _ if bid.is_operator && !is_beside(bid) => Outcome::Awaited,
            _ if winner.is_some_and(|it| it.is_preferred) && !bid.is_preferred => {
                Outcome::RivalCondition
            }
            _ if !self.goes_on(tile(bid.edge), self.view.get(self.at + 1)) => Outcome::NextToken,
            _ => Outcome::Order,
        };
        let offers =
            self.bids.iter().map(|bid| Offer { tile: tile(bid.edge), outcome: outcome(bid) });
        let others = offers.filter(|it| (it.tile, it.outcome) != (tile(won), Outcome::Followed));
        [Offer { tile: tile(won), outcome: Outcome::Won }].into_iter().chain(others).collect()
    }

    /// Whether the form of `tile` can take `next` after it, or can end there.
    fn goes_on(&self, tile: PositionId, next: Option<&Token>) -> bool {
        let (grammar, Some(next)) = (&self.table.grammar, next) else { return true };
        grammar.position(tile).edges.iter().any(|edge| {
            match grammar.position(grammar.edges[edge.index()].to).symbol {
                Symbol::Tile(kinds) => kinds.contains(next.kind),
                Symbol::Slot(slot) => self
                    .table
                    .detail(self.table.starts[slot.sort.index()])
                    .takes
                    .contains(next.kind),
                _ => true,
            }
        })
    }
}
