//! The compiled grammar.
//!
//! A *state* is the set of positions that the tokens of one node may have reached, so forms that
//! begin alike are followed together and nothing is ever tried twice. A *mold* is one move from a
//! state to the next: over a tile, or over a slot.

mod exits;
mod filling;

use std::sync::OnceLock;

use smalti_lexer::{KindSet, TokenKind};

use crate::{EdgeId, FormGraph, FormId, GuardId, Level, Slot, SortId, index_type};
use exits::Exits;

index_type!(
    /// The role that a token or a term was given: where it stands, in which forms.
    pub MoldId
);
index_type!(
    /// An index into [`Table::states`].
    pub(crate) StateId
);

/// The tables that the molder and melder run on.
#[derive(Debug)]
pub struct Table {
    pub(crate) grammar: FormGraph,
    /// One row of kinds for each state; states with no moves share theirs.
    pub(crate) cells: Vec<Cell>,
    pub(crate) states: Vec<State>,
    pub(crate) details: Vec<StateDetail>,
    pub(crate) molds: Vec<Mold>,
    pub(crate) choices: Vec<Choice>,
    pub(crate) steps: Vec<Step>,
    /// The state in which each sort begins.
    pub(crate) starts: Vec<StateId>,
    /// The kinds that begin each sort, if forms of the cover count.
    pub(crate) cover_firsts: Vec<KindSet>,
    /// For each kind that is both an operator and a tile after a slot, its bit in a wait mask.
    pub(crate) wait_bits: Vec<u64>,
    /// The kinds that guards look for beyond the next token.
    pub(crate) looked_for: KindSet,
    pub(crate) semicolon: Option<TokenKind>,
    /// The semicolon and the comma.
    pub(crate) separators: KindSet,
    pub(crate) exits: OnceLock<Exits>,
    pub(crate) glances: crate::glance::Glances,
}

/// What to do with one kind of token in one state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Cell(pub(crate) u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    /// The token is the form's next tile.
    Shift(MoldId),
    /// The token begins the term in the form's next slot.
    Enter(MoldId),
    /// An index into [`Table::choices`].
    Choose(u32),
    /// The form has no use for the token.
    Pass,
}

impl Cell {
    pub(crate) fn new(action: Action) -> Cell {
        Cell(match action {
            Action::Pass => 0,
            Action::Shift(mold) => mold.0 << 2 | 1,
            Action::Enter(mold) => mold.0 << 2 | 2,
            Action::Choose(choice) => choice << 2 | 3,
        })
    }

    /// Whether it is an [`Action::Choose`]. The melder tests bits, since a `match` on a cell's action
    /// compiles to an indirect jump, whose wrong guesses are found out later.
    #[inline(always)]
    pub(crate) fn is_choice(self) -> bool {
        self.0 & 3 == 3
    }

    /// The mold of a cell that is no choice, if it is an [`Action::Shift`].
    #[inline(always)]
    pub(crate) fn shift(self) -> Option<MoldId> {
        (self.0 & 1 != 0).then_some(MoldId(self.0 >> 2))
    }

    /// The mold of a cell that is no choice, unless it is an [`Action::Pass`].
    #[inline(always)]
    pub(crate) fn mold(self) -> Option<MoldId> {
        (self.0 != 0).then_some(MoldId(self.0 >> 2))
    }

    #[inline(always)]
    pub(crate) fn action(self) -> Action {
        match self.0 & 3 {
            0 => Action::Pass,
            1 => Action::Shift(MoldId(self.0 >> 2)),
            2 => Action::Enter(MoldId(self.0 >> 2)),
            _ => Action::Choose(self.0 >> 2),
        }
    }
}

/// A cell that the token's kind alone does not settle.
#[derive(Debug, Clone)]
pub(crate) struct Choice {
    pub(crate) guards: Vec<GuardId>,
    /// The candidates, best first, for each combination of the guards' answers.
    pub(crate) outcomes: Vec<Vec<Candidate>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub(crate) action: Action,
    /// It enters a sort that the token begins only if a guard there holds.
    pub(crate) unsure: bool,
}

/// What the melder reads of a state on its hot path.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct State {
    pub(crate) row: u32,
    /// The row of the operators that take a term of this sort as their left operand.
    pub(crate) operators: u32,
    /// The mold of such a left operand.
    pub(crate) as_left: MoldId,
    /// The mold that an unwritten semicolon would get here.
    pub(crate) semicolon: Option<MoldId>,
    /// Whether a form can end here.
    pub(crate) whole: bool,
    pub(crate) binds: Level,
}

/// What recovery and lowering read of a state.
#[derive(Debug, Clone, Default)]
pub(crate) struct StateDetail {
    pub(crate) sort: SortId,
    /// The forms that can end here, best first.
    pub(crate) endings: Vec<(FormId, Step)>,
    /// Every move out of here, each with the kinds that make it. A slot's kind is its grout.
    pub(crate) moves: Vec<(Action, KindSet)>,
    /// The kinds that some move takes.
    pub(crate) takes: KindSet,
    /// The state after a left operand of this sort.
    pub(crate) after_operand: StateId,
    /// Only the cover knows the forms that go on from here.
    pub(crate) covering: bool,
    /// Whether a node's first move leaves from here.
    pub(crate) is_start: bool,
    /// Where forms begin, the state that has the moves of the cover's own forms.
    pub(crate) cover: Option<StateId>,
}

impl StateDetail {
    /// The kinds that it takes as tiles.
    pub(crate) fn tiles(&self) -> KindSet {
        let tiles = self.moves.iter().filter(|(action, _)| matches!(action, Action::Shift(_)));
        tiles.fold(KindSet::default(), |all, (_, kinds)| all | *kinds)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Mold {
    pub(crate) target: StateId,
    /// The rows of `target` and of `start`. Having them here saves the melder a load that it waits for.
    pub(crate) target_row: u32,
    pub(crate) start_row: u32,
    /// The loosest bound under which the move is allowed.
    pub(crate) fits: Level,
    /// The least level of the left operand, if the move is an operator's.
    pub(crate) left: Level,
    /// Whether it is the first of its node.
    pub(crate) first: bool,
    /// Whether the form can end after it.
    pub(crate) whole: bool,
    /// For a slot: the slot, the state in which it begins, and the tiles that may follow it.
    pub(crate) slot: Slot,
    pub(crate) start: StateId,
    pub(crate) waits: u64,
    /// Where its entries in [`Table::steps`] begin: one for each position of the target.
    pub(crate) steps: u32,
}

/// How one position was reached. Following steps back from a node's end gives its path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The edge that was taken.
    pub edge: EdgeId,
    /// Which position of the earlier state it left, for the next call of [`Table::step`].
    pub from: u32,
}

impl Table {
    /// The forms that this table was built from.
    pub fn grammar(&self) -> &FormGraph {
        &self.grammar
    }

    /// The forms that a node can be whose last child has the mold `last`, best first, each with the
    /// step to its end.
    #[inline]
    pub fn endings(&self, last: MoldId) -> &[(FormId, Step)] {
        &self.details[self.mold(last).target.index()].endings
    }

    /// The step over a child that has `mold`, given the `from` of the step after it.
    #[inline]
    pub fn step(&self, mold: MoldId, from: u32) -> Step {
        self.steps[(self.mold(mold).steps + from) as usize]
    }

    /// Every mold in order, each with its steps in the order of their `from`.
    pub fn molds(&self) -> impl Iterator<Item = (MoldId, &[Step])> {
        let ends =
            self.molds.iter().skip(1).map(|mold| mold.steps as usize).chain([self.steps.len()]);
        let spans =
            self.molds.iter().zip(ends).map(|(mold, end)| &self.steps[mold.steps as usize..end]);
        spans.enumerate().map(|(at, steps)| (MoldId::new(at), steps))
    }

    /// Whether a child with `mold` is the first of its node.
    #[inline]
    pub fn is_first(&self, mold: MoldId) -> bool {
        self.mold(mold).first
    }

    /// The sort of the node that a child with `mold` belongs to.
    pub fn sort(&self, mold: MoldId) -> SortId {
        self.detail(self.mold(mold).target).sort
    }

    /// The kind that the semicolon policy inserts, if the language has one.
    pub fn semicolon(&self) -> Option<TokenKind> {
        self.semicolon
    }

    /// The kinds that part the items of lists and the statements of blocks.
    pub fn separators(&self) -> KindSet {
        self.separators
    }

    /// Whether every form that has come as far as a child with `last` goes on with a term, and may
    /// end with that term.
    pub fn ends_with_next_term(&self, last: MoldId) -> bool {
        let moves = &self.detail(self.mold(last).target).moves;
        let ends = |(action, _): &(Action, KindSet)| matches!(*action, Action::Enter(slot) if self.mold(slot).whole);
        !moves.is_empty() && moves.iter().all(ends)
    }

    /// The sort whose missing operand `kind` stands for, if it is operand grout.
    pub fn grout_sort(&self, kind: TokenKind) -> Option<SortId> {
        self.grammar.sorts.iter().position(|sort| sort.grout == Some(kind)).map(SortId::new)
    }

    /// The mold of a move of [`StateDetail::moves`].
    pub(crate) fn mold_of(&self, action: Action) -> MoldId {
        match action {
            Action::Shift(mold) | Action::Enter(mold) => mold,
            Action::Choose(_) | Action::Pass => MoldId::default(),
        }
    }

    /// The state after a move of [`StateDetail::moves`].
    pub(crate) fn target(&self, action: Action) -> StateId {
        self.mold(self.mold_of(action)).target
    }

    #[inline(always)]
    pub(crate) fn mold(&self, mold: MoldId) -> &Mold {
        &self.molds[mold.index()]
    }

    #[inline(always)]
    pub(crate) fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }

    pub(crate) fn detail(&self, state: StateId) -> &StateDetail {
        &self.details[state.index()]
    }

    #[inline(always)]
    pub(crate) fn cell(&self, row: u32, kind: TokenKind) -> Cell {
        self.cells[row as usize + kind.index()]
    }

    #[inline(always)]
    pub(crate) fn action(&self, row: u32, kind: TokenKind) -> Action {
        self.cell(row, kind).action()
    }
}

/// Whether a token of `kind` is one that only the lexer can add or remove.
pub(crate) fn is_lexical(kind: TokenKind) -> bool {
    use TokenKind as K;
    matches!(
        kind,
        K::END
            | K::TEMPLATE_TEXT
            | K::TEMPLATE_OPEN
            | K::TEMPLATE_CLOSE
            | K::HOLE_OPEN
            | K::HOLE_CLOSE
    )
}
