//! A short real term of each sort, which a fix writes in the place of operand grout.

use smalti_lexer::{KindSet, TokenKind};

use crate::shortest::{Move, Shortest};
use crate::table::Action;
use crate::{ObligationKind, Table};

/// The longest term that is looked for, by weight.
const MAX_WEIGHT: u32 = 200;

/// The lightest term of each sort. It is empty for a sort that has no short one.
pub(super) fn shortest_terms(table: &Table) -> Vec<Vec<TokenKind>> {
    let mut moves = Vec::new();
    for (from, detail) in table.details.iter().enumerate().rev() {
        for &(action, kinds) in detail.moves.iter().filter(|_| !table.states[from].whole) {
            let to = table.target(action).index();
            let step = |(cost, label), term| Move { from, to, cost, term, label };
            moves.extend(match action {
                Action::Enter(slot) => {
                    Some(step((0, TokenKind::END), Some(table.mold(slot).start.index())))
                }
                _ => lightest(table, kinds).map(|tile| step(tile, None)),
            });
        }
    }
    let ways = Shortest::new(table.states.iter().map(|state| state.whole), &moves);
    let term =
        |start: usize| ways.text(start).take_while(|_| ways.cost(start) < MAX_WEIGHT).collect();
    table.starts.iter().map(|start| term(start.index())).collect()
}

/// The kind to write for a tile, after its weight. A name is lightest, and `{}` is a better statement than `;`.
fn lightest(table: &Table, kinds: KindSet) -> Option<(u32, TokenKind)> {
    let weight = |kind: TokenKind| match table.obligation_kind(kind) {
        _ if kind == TokenKind::NAME => Some(2),
        _ if Some(kind) == table.semicolon => Some(7),
        _ if table.grout_sort(kind).is_some() => None,
        ObligationKind::Ghost if super::is_lexical(kind) || kind == TokenKind::REGEX => Some(20),
        ObligationKind::Operand | ObligationKind::Ghost => Some(3),
        _ => None,
    };
    kinds.iter().filter_map(|kind| Some((weight(kind)?, kind))).min()
}
