//! A short real term of each sort, which a fix writes in the place of operand grout.

use smalti_lexer::{KindSet, TokenKind};

use crate::table::Action;
use crate::{ObligationKind, Table};

/// The longest term that is looked for, by weight.
const MAX_WEIGHT: u32 = 200;

/// The lightest way to finish a form from some state.
#[derive(Clone)]
struct Way {
    weight: u32,
    tokens: Vec<TokenKind>,
}

/// The lightest term of each sort. It is empty for a sort that has no short one.
pub(super) fn shortest_terms(table: &Table) -> Vec<Vec<TokenKind>> {
    let done = || Way { weight: 0, tokens: Vec::new() };
    let mut ways: Vec<Option<Way>> =
        table.states.iter().map(|state| state.whole.then(done)).collect();
    let tiles: Vec<Vec<_>> = table
        .details
        .iter()
        .zip(&ways)
        .map(|(detail, way)| {
            let moves = detail.moves.iter().filter(|_| way.is_none());
            moves.map(|&(action, kinds)| (action, lightest(table, action, kinds))).collect()
        })
        .collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (from, moves) in tiles.iter().enumerate().rev() {
            for (action, tile) in moves {
                let head = match action {
                    Action::Enter(slot) => &ways[table.mold(*slot).start.index()],
                    _ => tile,
                };
                let (Some(head), Some(tail)) = (head, &ways[table.target(*action).index()]) else {
                    continue;
                };
                let weight = head.weight + tail.weight;
                if weight < ways[from].as_ref().map_or(MAX_WEIGHT, |way| way.weight) {
                    let tokens = [&head.tokens[..], &tail.tokens].concat();
                    (ways[from], changed) = (Some(Way { weight, tokens }), true);
                }
            }
        }
    }
    let term = |start: usize| ways[start].as_ref().map(|way| way.tokens.clone());
    table.starts.iter().map(|start| term(start.index()).unwrap_or_default()).collect()
}

/// The kind to write for a tile. A name is lightest, and `{}` is a better statement than `;`.
fn lightest(table: &Table, action: Action, kinds: KindSet) -> Option<Way> {
    let weight = |kind: TokenKind| match table.obligation_kind(kind) {
        _ if kind == TokenKind::NAME => Some(2),
        _ if Some(kind) == table.semicolon => Some(7),
        _ if table.grout_sort(kind).is_some() => None,
        ObligationKind::Ghost if super::is_lexical(kind) || kind == TokenKind::REGEX => Some(20),
        ObligationKind::Operand | ObligationKind::Ghost => Some(3),
        _ => None,
    };
    let weighed = kinds.iter().take_while(|_| matches!(action, Action::Shift(_)));
    let (weight, kind) = weighed.filter_map(|kind| Some((weight(kind)?, kind))).min()?;
    Some(Way { weight, tokens: vec![kind] })
}
