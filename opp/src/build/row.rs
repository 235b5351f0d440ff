//! One state's row: what each kind of token does there.

use smalti_lexer::{Flags, KindSet, TokenKind};

use super::firsts::First;
use super::{Builder, TableError};
use crate::table::{Action, Candidate, Cell, Choice, StateId};
use crate::{Guard, GuardId, Look, MoldId, SortId, Step, Symbol};

const MAX_GUARDS: usize = 6;

/// An edge out of the state.
struct Exit<'a> {
    step: Step,
    /// The slot's sort; `None` for a tile.
    sort: Option<SortId>,
    guards: &'a [GuardId],
    first: First,
}

/// The moves made so far for one state, so that kinds with the same steps share a mold.
struct Row {
    state: StateId,
    molds: Vec<(Vec<Step>, usize)>,
    moves: Vec<(Action, KindSet)>,
}

impl<'a> Builder<'a> {
    pub(super) fn fill_row(&mut self, state: StateId) -> Result<(), TableError> {
        let exits = self.exits(state);
        if exits.is_empty() {
            return Ok(());
        }
        let base = self.table.cells.len();
        self.table.cells.resize(base + self.width, Cell::new(Action::Pass));
        self.table.states[state.index()].row = base as u32;
        let mut row = Row { state, molds: Vec::new(), moves: Vec::new() };
        for class in self.classes(state, &exits) {
            let cell = Cell::new(self.action(&mut row, &exits, class)?);
            class.iter().for_each(|kind| self.table.cells[base + kind.index()] = cell);
        }
        self.table.states[state.index()].semicolon = self.semicolon(&mut row, &exits);
        let detail = &mut self.table.details[state.index()];
        detail.takes = exits.iter().fold(KindSet::default(), |all, exit| all | exit.first.strict);
        detail.moves = row.moves;
        Ok(())
    }

    fn exits(&self, state: StateId) -> Vec<Exit<'a>> {
        let grammar = self.grammar;
        let (mut exits, covering) = (Vec::new(), self.table.detail(state).covering);
        for (from, &position) in self.positions[state.index()].iter().enumerate() {
            for &id in &grammar.position(position).edges {
                let edge = &grammar.edges[id.index()];
                let sort = match grammar.position(edge.to).symbol {
                    _ if grammar.is_covering(edge.to) != covering => continue,
                    Symbol::Slot(slot) => Some(slot.sort),
                    Symbol::Tile(_) => None,
                    Symbol::Start | Symbol::End => continue,
                };
                exits.push(Exit {
                    step: Step { edge: id, from: from as u32 },
                    sort,
                    guards: &edge.guards,
                    first: self.firsts.of_edge(grammar, edge),
                });
            }
        }
        exits
    }

    /// Splits the kinds that some exit takes into classes that nothing here tells apart.
    fn classes(&self, state: StateId, exits: &[Exit<'_>]) -> Vec<KindSet> {
        let mut classes =
            vec![exits.iter().fold(KindSet::default(), |all, exit| all | exit.first.strict)];
        let mut split = |by: KindSet| {
            for at in 0..classes.len() {
                let inside = classes[at] & by;
                if !inside.is_empty() && inside != classes[at] {
                    classes[at] = classes[at] - by;
                    classes.push(inside);
                }
            }
        };
        for exit in exits {
            split(exit.first.strict);
            if exit.sort.is_some() {
                split(self.sure(exit));
            }
            exit.guards.iter().for_each(|guard| split(self.firsts.verdicts[guard.index()].must));
        }
        if self.table.state(state).whole {
            split(self.soft_words);
        }
        classes
    }

    /// The kinds that always begin what `exit` leads to, whatever its own guards say.
    fn sure(&self, exit: &Exit<'_>) -> KindSet {
        let to = self.grammar.edges[exit.step.edge.index()].to;
        self.firsts.of_symbol(&self.grammar.position(to).symbol).sure
    }

    fn action(
        &mut self,
        row: &mut Row,
        exits: &[Exit<'_>],
        class: KindSet,
    ) -> Result<Action, TableError> {
        let Some(kind) = class.iter().next() else { return Ok(Action::Pass) };
        let exits: Vec<&Exit<'_>> =
            exits.iter().filter(|exit| exit.first.strict.contains(kind)).collect();
        let mut guards: Vec<GuardId> = exits.iter().flat_map(|exit| exit.guards).copied().collect();
        guards.retain(|guard| !self.firsts.verdicts[guard.index()].must.contains(kind));
        guards.sort();
        guards.dedup();
        if guards.len() > MAX_GUARDS {
            let to = self.grammar.edges[exits[0].step.edge.index()].to;
            return Err(TableError::TooManyGuards(
                self.grammar.position(to).form.unwrap_or_default(),
            ));
        }
        let mut outcomes = Vec::with_capacity(1 << guards.len());
        for answers in 0..1_usize << guards.len() {
            let holds = |guard: &GuardId| {
                guards.binary_search(guard).ok().is_none_or(|bit| answers >> bit & 1 != 0)
            };
            let open: Vec<_> =
                exits.iter().copied().filter(|exit| exit.guards.iter().all(holds)).collect();
            outcomes.push(self.candidates(row, open, class, kind));
        }
        let settled = outcomes.iter().all(|outcome| *outcome == outcomes[0]);
        Ok(match outcomes[0][..] {
            [Candidate { action, unsure: false }] if settled => action,
            _ => {
                self.table.choices.push(Choice { guards, outcomes });
                Action::Choose(self.table.choices.len() as u32 - 1)
            }
        })
    }

    /// The moves along `exits`, best first: the tile, then each sort of slot.
    fn candidates(
        &mut self,
        row: &mut Row,
        mut exits: Vec<&Exit<'_>>,
        class: KindSet,
        kind: TokenKind,
    ) -> Vec<Candidate> {
        let commits = |exit: &&Exit<'_>| {
            exit.guards
                .iter()
                .any(|guard| matches!(self.grammar.guards[guard.index()], Guard::Ahead(_)))
        };
        if exits.iter().any(commits) {
            exits.retain(commits);
        }
        exits.sort_by_key(|exit| exit.sort.is_some());
        let mut candidates = Vec::new();
        for (at, exit) in exits.iter().enumerate() {
            if exits[..at].iter().all(|earlier| earlier.sort != exit.sort) {
                let steps =
                    exits.iter().filter(|other| other.sort == exit.sort).map(|other| other.step);
                let kinds = exit.sort.map_or(class, |sort| self.grout(sort));
                candidates.push(Candidate {
                    action: self.add_move(row, steps.collect(), exit.sort.is_some(), kinds),
                    unsure: exit.sort.is_some() && !self.sure(exit).contains(kind),
                });
            }
        }
        if !candidates.is_empty()
            && self.table.state(row.state).whole
            && self.soft_words.contains(kind)
        {
            candidates.push(Candidate { action: Action::Pass, unsure: false });
        }
        candidates
    }

    fn grout(&self, sort: SortId) -> KindSet {
        self.grammar.sorts[sort.index()].grout.into_iter().collect()
    }

    fn add_move(&mut self, row: &mut Row, steps: Vec<Step>, slot: bool, kinds: KindSet) -> Action {
        if let Some(&(_, at)) = row.molds.iter().find(|(known, _)| *known == steps) {
            row.moves[at].1 |= kinds;
            return row.moves[at].0;
        }
        let sort = self.table.detail(row.state).sort;
        let mold = self.mold(sort, &steps, self.table.detail(row.state).is_start);
        let action = if slot { Action::Enter(mold) } else { Action::Shift(mold) };
        row.molds.push((steps, row.moves.len()));
        row.moves.push((action, kinds));
        action
    }

    /// An unwritten semicolon can be any `;` tile that does not begin a form or ask to be written.
    fn semicolon(&mut self, row: &mut Row, exits: &[Exit<'_>]) -> Option<MoldId> {
        let kind = self.table.semicolon?;
        if self.table.detail(row.state).is_start {
            return None;
        }
        let written = |guard: &GuardId| {
            *self.grammar.guards[guard.index()].look() == Look::Without(Flags::SYNTHETIC)
        };
        let tiles =
            exits.iter().filter(|exit| exit.sort.is_none() && exit.first.strict.contains(kind));
        let tiles = tiles.filter(|exit| !exit.guards.iter().any(written));
        let steps: Vec<Step> = tiles.map(|exit| exit.step).collect();
        if steps.is_empty() {
            return None;
        }
        match self.add_move(row, steps, false, KindSet::of(kind)) {
            Action::Shift(mold) => Some(mold),
            _ => None,
        }
    }
}
