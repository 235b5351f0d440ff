//! What recovery needs to know of a table, such as the shortest way to finish each form.

use std::sync::OnceLock;

use smalti_lexer::{KindSet, TokenKind};

use crate::melder::Machine;
use crate::shortest::{Move, Shortest};
use crate::table::{Action, StateDetail, StateId};
use crate::{ObligationKind, SortId, Table};

/// Valid text never has it computed.
#[derive(Debug)]
pub(crate) struct Exits {
    /// For each state in which no form is whole, the cheapest way to one.
    pub(crate) moves: Shortest<(Action, TokenKind)>,
    /// For each sort, the tokens of a short term of it.
    fillings: OnceLock<Vec<Vec<TokenKind>>>,
    /// What an added token of each kind owes, and the sort of each operand grout.
    owed: Vec<(ObligationKind, Option<SortId>)>,
    /// For each state, the kinds that are its next tile.
    pub(crate) tiles: Vec<KindSet>,
    /// The kinds that begin a form in which nearly any token may stand.
    pub(crate) quotes: KindSet,
    /// The kinds that take a left operand.
    pub(crate) operators: KindSet,
    /// The kinds that lead a form of the cover, and those of them that take a left operand.
    pub(crate) cover_tiles: KindSet,
    pub(crate) cover_operators: KindSet,
}

impl Table {
    pub(crate) fn exits(&self) -> &Exits {
        self.exits.get_or_init(|| Exits::new(self))
    }

    /// The kind to add for a move, and what it weighs.
    fn cheapest(
        &self,
        kinds: KindSet,
        owed: &[(ObligationKind, Option<SortId>)],
    ) -> Option<(TokenKind, u32)> {
        let weight = |kind: TokenKind| match owed[kind.index()].0 {
            _ if kind == TokenKind::END => 1,
            ObligationKind::Operand => 2,
            ObligationKind::Ghost => 3,
            _ if Some(kind) == self.grammar.transition_end => 3,
            _ => 1000,
        };
        kinds.iter().map(|kind| (kind, weight(kind))).min_by_key(|&(_, weight)| weight)
    }
}

fn owed(table: &Table) -> Vec<(ObligationKind, Option<SortId>)> {
    let mut owed = vec![(ObligationKind::Ghost, None); TokenKind::LIMIT];
    for kind in
        table.details.iter().fold(KindSet::default(), |all, detail| all | detail.takes).iter()
    {
        owed[kind.index()] = (table.obligation_kind(kind), table.grout_sort(kind));
    }
    owed
}

fn quotes(table: &Table) -> KindSet {
    let all = table.details.iter().fold(KindSet::default(), |all, detail| all | detail.takes);
    let written: KindSet =
        all.iter().filter(|&kind| table.obligation_kind(kind) == ObligationKind::Ghost).collect();
    let takes_all =
        |state: StateId| 10 * (table.detail(state).takes & written).len() > 8 * written.len();
    let tiles = |state: StateId| {
        let moves = table.detail(state).moves.iter();
        moves
            .filter(|(action, _)| matches!(action, Action::Shift(_)))
            .map(|&(action, kinds)| (table.target(action), kinds))
    };
    let leads =
        table.starts.iter().filter(|&&start| !takes_all(start)).flat_map(|&start| tiles(start));
    let quotes = leads
        .filter(|&(state, _)| takes_all(state) || tiles(state).any(|(next, _)| takes_all(next)));
    let is_opaque = |start| tiles(start).any(|(next, _)| takes_all(next));
    let enters_opaque = |&(state, _): &(StateId, KindSet)| {
        let mut moves = table.detail(state).moves.iter();
        moves.any(|(it, _)| matches!(*it, Action::Enter(mold) if is_opaque(table.mold(mold).start)))
    };
    // The `!` of a macro's call leads to a slot of such forms, and so does a word such as `asm`.
    let rows = table.starts.iter().flat_map(|&start| [start, table.detail(start).after_operand]);
    let heralds = rows.flat_map(tiles).filter(|it| !takes_all(it.0) && enters_opaque(it));
    let heralds = heralds.filter(|(_, kinds)| !kinds.contains(TokenKind::NAME));
    quotes.chain(heralds).fold(KindSet::default(), |all, (_, kinds)| all | kinds)
}

fn cheapest_moves(
    table: &Table,
    owed: &[(ObligationKind, Option<SortId>)],
) -> Shortest<(Action, TokenKind)> {
    let mut moves = Vec::new();
    for (from, detail) in table.details.iter().enumerate().rev() {
        for &(action, kinds) in detail.moves.iter().filter(|_| !table.states[from].whole) {
            let to = table.target(action).index();
            let step = |(kind, cost)| Move { from, to, cost, term: None, label: (action, kind) };
            moves.extend(table.cheapest(kinds, owed).map(step));
        }
    }
    Shortest::new(table.states.iter().map(|state| state.whole), &moves)
}

impl Exits {
    fn new(table: &Table) -> Exits {
        let owed = owed(table);
        let none = KindSet::default();
        let mut exits = Exits {
            moves: cheapest_moves(table, &owed),
            owed,
            tiles: table.details.iter().map(StateDetail::tiles).collect(),
            fillings: OnceLock::new(),
            quotes: quotes(table),
            operators: none,
            cover_tiles: none,
            cover_operators: none,
        };
        for &start in &table.starts {
            let after_operand = table.detail(table.detail(start).after_operand);
            let of_cover =
                |twin: Option<StateId>| twin.map_or(none, |twin| table.detail(twin).takes);
            exits.operators |= after_operand.takes;
            exits.cover_operators |= of_cover(after_operand.cover);
            exits.cover_tiles |=
                of_cover(after_operand.cover) | of_cover(table.detail(start).cover);
        }
        exits
    }

    #[inline]
    pub(crate) fn owed(&self, kind: TokenKind) -> (ObligationKind, Option<SortId>) {
        self.owed[kind.index()]
    }

    pub(crate) fn filling(&self, table: &Table, sort: SortId) -> &[TokenKind] {
        &self.fillings.get_or_init(|| super::filling::shortest_terms(table))[sort.index()]
    }

    /// The next token of the shortest way to finish the innermost form that is not whole.
    pub(crate) fn forced(&self, table: &Table, machine: &Machine) -> Option<TokenKind> {
        let frame = machine.frames().find(|frame| !table.state(frame.state).whole)?;
        self.moves.first(frame.state.index()).map(|step| step.label.1)
    }
}
