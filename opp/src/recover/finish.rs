//! Mending with no search: the shortest way to finish each form. It makes every text a tree.

use std::sync::OnceLock;

use smalti_lexer::{Flags, KindSet, TextRange, Token, TokenKind};

use super::Run;
use super::splice::{Side, Splice, ghost};
use crate::melder::Machine;
use crate::table::{Action, StateId};
use crate::{Event, ObligationKind, Repair, SortId, Table};

/// How many ghosts may make way for one token, when there is no search.
const MAX_GHOSTS: usize = 6;

/// What recovery needs to know of a table. Valid text never has it computed.
#[derive(Debug)]
pub(crate) struct Exits {
    /// For each state in which no form is whole, the first move of the cheapest way to one.
    moves: Vec<Option<(Action, TokenKind)>>,
    /// For each sort, the tokens of a short term of it.
    fillings: OnceLock<Vec<Vec<TokenKind>>>,
    /// What an added token of each kind owes, and the sort of each operand grout.
    owed: Vec<(ObligationKind, Option<SortId>)>,
    /// For each state, the kinds that are its next tile.
    pub(super) tiles: Vec<KindSet>,
    /// The kinds that begin a form in which nearly any token may stand.
    pub(super) quotes: KindSet,
    /// The kinds that take a left operand.
    pub(super) operators: KindSet,
    /// The kinds that stand between the items of a list, or end a statement.
    pub(super) separators: KindSet,
    /// The kinds that lead a form of the cover, and those of them that take a left operand.
    pub(super) cover_tiles: KindSet,
    pub(super) cover_operators: KindSet,
}

impl Table {
    pub(crate) fn exits(&self) -> &Exits {
        self.exits.get_or_init(|| Exits::new(self))
    }

    /// The move from `start` that makes a whole term of grout. The row cannot tell: there the same
    /// kind may also lead into a slot with which a form begins.
    fn grout_move(&self, start: StateId) -> Option<(Action, TokenKind)> {
        let is_whole =
            |action: Action| matches!(action, Action::Shift(mold) if self.mold(mold).whole);
        let mut moves = self.detail(start).moves.iter().filter(|(action, _)| is_whole(*action));
        moves.find_map(|&(action, kinds)| {
            Some((action, kinds.iter().find(|&kind| self.grout_sort(kind).is_some())?))
        })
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
    quotes.fold(KindSet::default(), |all, (_, kinds)| all | kinds)
}

impl Exits {
    fn new(table: &Table) -> Exits {
        let mut distances: Vec<u32> =
            table.states.iter().map(|state| if state.whole { 0 } else { u32::MAX }).collect();
        let mut moves = vec![None; distances.len()];
        let (mut edges, owed) = (Vec::new(), owed(table));
        for (from, detail) in
            table.details.iter().enumerate().rev().filter(|(from, _)| distances[*from] > 0)
        {
            edges.extend(detail.moves.iter().filter_map(|&(action, kinds)| {
                Some((from, action, table.cheapest(kinds, &owed)?))
            }));
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &(from, action, (kind, weight)) in &edges {
                let distance = distances[table.target(action).index()].saturating_add(weight);
                if distance < distances[from] {
                    (distances[from], moves[from], changed) =
                        (distance, Some((action, kind)), true);
                }
            }
        }
        let none = KindSet::default();
        let mut exits = Exits {
            moves,
            owed,
            tiles: table
                .details
                .iter()
                .map(|detail| {
                    let tiles = detail
                        .moves
                        .iter()
                        .filter(|(action, _)| matches!(action, Action::Shift(_)));
                    tiles.fold(none, |all, (_, kinds)| all | *kinds)
                })
                .collect(),
            fillings: OnceLock::new(),
            quotes: quotes(table),
            operators: none,
            separators: none,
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
        exits.separators = table.separators;
        exits
    }

    #[inline]
    pub(super) fn owed(&self, kind: TokenKind) -> (ObligationKind, Option<SortId>) {
        self.owed[kind.index()]
    }

    pub(crate) fn filling(&self, table: &Table, sort: SortId) -> &[TokenKind] {
        &self.fillings.get_or_init(|| super::filling::shortest_terms(table))[sort.index()]
    }

    /// The next token of the shortest way to finish the innermost form that is not whole.
    pub(super) fn forced(&self, table: &Table, machine: &Machine) -> Option<TokenKind> {
        let mut frames = [&machine.top].into_iter().chain(machine.outer.iter().rev());
        let frame = frames.find(|frame| !table.state(frame.state).whole)?;
        self.moves[frame.state.index()].map(|(_, kind)| kind)
    }
}

impl Run<'_> {
    /// Makes way for the token at the cursor with a few ghosts, or else skips it.
    pub(super) fn mend_bluntly(&mut self) {
        let at = self.at;
        if at + 1 == self.tape.len() {
            return self.close_all();
        }
        let base = at.saturating_sub(1);
        let tokens: Vec<Token> = (base..at + 2).map(|index| self.tape.get(index)).collect();
        let mut splice =
            self.ghosts_for(&tokens, at - base).unwrap_or_else(|| Splice::skip(&tokens, at - base));
        splice.skipped.retain(|token| !token.range().is_empty());
        self.apply(base, splice, at);
        // The melder has not been wound back, so this token must not come up again.
        let count = self.floor - at + usize::from(self.floor > at);
        let tokens = self.tape.from(at);
        let taken = self.machine.run(
            self.parser.table(),
            &tokens[..count],
            (0, count),
            &mut self.cover.events,
        );
        self.at += taken;
        if taken < count {
            let dropped = self.tape.get(self.at);
            self.tape.replace(self.at..self.at + 1, &[]);
            self.mended = self.mended.max(self.at + 1) - 1;
            self.cover.unmolded.extend(Some(dropped).filter(|token| !token.range().is_empty()));
        }
    }

    fn ghosts_for(&self, tokens: &[Token], at: usize) -> Option<Splice> {
        let (table, start) = (self.parser.table(), self.machine.nearest(16));
        let (mut kinds, mut machine) = (Vec::new(), start.clone());
        while kinds.len() < MAX_GHOSTS && !tokens[at].is(Flags::OWED) {
            kinds.push(
                table.exits().forced(table, &machine).filter(|&kind| kind != TokenKind::END)?,
            );
            let splice = Splice::insert(self.parser, tokens, at, &kinds, Side::Trailing);
            machine.copy_from(&start);
            match machine.run(table, &splice.tokens, (0, splice.tokens.len()), &mut ()) {
                taken if taken == splice.tokens.len() => return Some(splice),
                taken if taken < kinds.len() => return None,
                _ => {}
            }
        }
        None
    }

    /// Finishes every open form at the end of the text. This writes events itself, so that no guard
    /// can stand in its way.
    fn close_all(&mut self) {
        let (table, last) = (self.parser.table(), self.tape.get(self.at));
        let place = TextRange::empty(
            self.at.checked_sub(1).map_or(last.start, |before| self.tape.get(before).end),
        );
        let (mut added, events) = (Vec::new(), &mut self.cover.events);
        loop {
            let top = &mut self.machine.top;
            while let Some((action, mut kind)) = table.exits().moves[top.state.index()] {
                match (action, table.state(top.state).semicolon) {
                    (_, Some(mold))
                        if Some(kind) == table.semicolon
                            && last.is(Flags::AFTER_SEMICOLON)
                            && self.parser.inserts_semicolons() =>
                    {
                        events.push(Event::semicolon(mold));
                        top.state = table.mold(mold).target;
                        continue;
                    }
                    (Action::Enter(slot), _) => {
                        let Some((grout, own)) = table.grout_move(table.mold(slot).start) else {
                            break;
                        };
                        kind = own;
                        events.extend([Event::tile(table.mold_of(grout)), Event::close(slot)]);
                    }
                    _ => events.push(Event::tile(table.mold_of(action))),
                }
                added.extend(
                    (kind != TokenKind::END).then(|| ghost(self.parser, kind, place, Flags::NONE)),
                );
                top.state = table.target(action);
            }
            let Some(parent) = self.machine.outer.pop() else { break };
            events.push(Event::close(std::mem::replace(&mut self.machine.top, parent).slot));
        }
        let follows = self.follows_repair(self.at);
        self.tape.replace(self.at..self.at, &added);
        self.record(Repair { added, skipped: Vec::new() }, follows);
        self.at = self.tape.len();
    }
}
