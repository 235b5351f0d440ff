//! One state's row: what each kind of token does there.

use std::ops::Range;

use smalti_lexer::{Flags, KindSet, TokenKind};

use super::{Builder, Limit, TableError};
use crate::table::{Action, Candidate, Cell, Choice, StateId};
use crate::{Guard, GuardId, Look, MoldId, SortId, Step, Symbol};

/// A cell has an outcome for each combination of their answers.
const GUARDS: Limit = Limit { most: super::MAX_GUARDS, what: "conditions on one token" };

/// An edge out of the state.
#[derive(Clone, Copy)]
struct Exit<'a> {
    step: Step,
    /// The slot's sort; `None` for a tile.
    sort: Option<SortId>,
    guards: &'a [GuardId],
}

/// The work on one state. It is kept from state to state, so that a row allocates only what it keeps.
#[derive(Default)]
pub(super) struct Row<'a> {
    state: StateId,
    exits: Vec<Exit<'a>>,
    /// For each exit, the kinds at which it can be taken.
    firsts: Vec<KindSet>,
    classes: Vec<KindSet>,
    /// The exits that the class at hand can take, and those of them whose guards are taken to hold.
    possible: Vec<Exit<'a>>,
    open: Vec<Exit<'a>>,
    candidates: Vec<Candidate>,
    /// The moves so far, with their parts of `steps`, so that kinds with the same steps share a mold.
    moves: Vec<(Action, KindSet)>,
    spans: Vec<Range<usize>>,
    steps: Vec<Step>,
}

impl<'a> Builder<'a> {
    pub(super) fn fill_row(&mut self, state: StateId, row: &mut Row<'a>) -> Result<(), TableError> {
        row.state = state;
        self.find_exits(row);
        if row.exits.is_empty() {
            return Ok(());
        }
        let base = self.table.cells.len();
        self.table.cells.resize(base + self.width, Cell::new(Action::Pass));
        self.table.states[state.index()].row = base as u32;
        let takes = row.firsts.iter().fold(KindSet::default(), |all, first| all | *first);
        self.split_classes(row, takes);
        for at in 0..row.classes.len() {
            let class = row.classes[at];
            let cell = Cell::new(self.action(row, class)?);
            let cells = &mut self.table.cells[base..];
            class.iter().for_each(|kind| cells[kind.index()] = cell);
        }
        self.table.states[state.index()].semicolon = self.semicolon(row, takes);
        let detail = &mut self.table.details[state.index()];
        (detail.takes, detail.moves) = (takes, row.moves.clone());
        row.moves.clear();
        row.spans.clear();
        row.steps.clear();
        Ok(())
    }

    fn find_exits(&mut self, row: &mut Row<'a>) {
        let (grammar, covering) = (self.grammar, self.table.detail(row.state).covering);
        row.exits.clear();
        row.firsts.clear();
        let mut work = 0;
        for (from, &position) in self.positions(row.state).iter().enumerate() {
            work += 1 + grammar.position(position).edges.len();
            for &id in &grammar.position(position).edges {
                let edge = &grammar.edges[id.index()];
                let sort = match grammar.position(edge.to).symbol {
                    Symbol::Start | Symbol::End => continue,
                    _ if grammar.is_covering(edge.to) != covering => continue,
                    Symbol::Slot(slot) => Some(slot.sort),
                    Symbol::Tile(_) => None,
                };
                let step = Step { edge: id, from: from as u32 };
                row.exits.push(Exit { step, sort, guards: &edge.guards });
                row.firsts.push(self.firsts.strict(grammar, edge));
            }
        }
        self.work += work;
    }

    /// Splits `takes` into classes of kinds that nothing here tells apart.
    fn split_classes(&self, row: &mut Row<'_>, takes: KindSet) {
        let classes = &mut row.classes;
        classes.clear();
        classes.push(takes);
        let mut split = |by: &KindSet| {
            // Most sets lie within one class, and the rest need not be looked at.
            let mut left = *by & takes;
            for at in 0..classes.len() {
                let inside = classes[at] & left;
                if inside.is_empty() {
                    continue;
                } else if inside != classes[at] {
                    classes[at] = classes[at] - inside;
                    classes.push(inside);
                }
                left = left - inside;
                if left.is_empty() {
                    break;
                }
            }
        };
        for (exit, first) in row.exits.iter().zip(&row.firsts) {
            split(first);
            exit.sort.inspect(|&sort| split(self.firsts.sure(sort)));
            exit.guards.iter().for_each(|guard| split(&self.firsts.verdicts[guard.index()].must));
        }
        if self.table.state(row.state).whole {
            split(&self.soft_words);
        }
    }

    fn action(&mut self, row: &mut Row<'a>, class: KindSet) -> Result<Action, TableError> {
        let Some(kind) = class.iter().next() else { return Ok(Action::Pass) };
        let exits = row.exits.iter().zip(&row.firsts).filter(|(_, first)| first.contains(kind));
        row.possible.clear();
        row.possible.extend(exits.map(|(exit, _)| *exit));
        let guards = row.possible.iter().flat_map(|exit| exit.guards).copied();
        let is_open = |guard: &GuardId| !self.firsts.verdicts[guard.index()].must.contains(kind);
        let mut guards: Vec<GuardId> = guards.filter(is_open).collect();
        guards.sort_unstable();
        guards.dedup();
        if guards.len() > GUARDS.most {
            let to = self.grammar.edges[row.possible[0].step.edge.index()].to;
            let form = self.grammar.position(to).form.unwrap_or_default();
            return Err(TableError::TooManyGuards(form, GUARDS));
        }
        self.spend(
            row.state,
            row.exits.len() + ((row.possible.len() + row.moves.len()) << guards.len()),
        )?;
        let mut outcomes = Vec::new();
        for answers in 0..1_usize << guards.len() {
            let holds = |guard: &GuardId| {
                guards.binary_search(guard).ok().is_none_or(|bit| answers >> bit & 1 != 0)
            };
            row.open.clear();
            row.open.extend(row.possible.iter().filter(|exit| exit.guards.iter().all(holds)));
            self.find_candidates(row, class, kind);
            if let ([Candidate { action, unsure: false }], []) = (&row.candidates[..], &guards[..])
            {
                return Ok(*action);
            }
            outcomes.push(row.candidates.clone());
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

    /// Finds the moves along the open exits, best first: the tile, then each sort of slot.
    fn find_candidates(&mut self, row: &mut Row<'_>, class: KindSet, kind: TokenKind) {
        let commits = |exit: &Exit<'_>| {
            let is_ahead =
                |guard: &GuardId| matches!(self.grammar.guards[guard.index()], Guard::Ahead(_));
            exit.guards.iter().any(is_ahead)
        };
        if row.open.iter().any(commits) {
            row.open.retain(commits);
        }
        row.candidates.clear();
        while let Some(next) = row.open.iter().find(|exit| exit.sort.is_none()).or(row.open.first())
        {
            let (sort, start) = (next.sort, row.steps.len());
            row.steps
                .extend(row.open.iter().filter(|exit| exit.sort == sort).map(|exit| exit.step));
            row.open.retain(|exit| exit.sort != sort);
            let kinds = sort.map_or(class, |sort| self.grout(sort));
            let action = self.add_move(row, start, sort.is_some(), kinds);
            let unsure = sort.is_some_and(|sort| !self.firsts.sure(sort).contains(kind));
            row.candidates.push(Candidate { action, unsure });
        }
        if !row.candidates.is_empty()
            && self.table.state(row.state).whole
            && self.soft_words.contains(kind)
        {
            row.candidates.push(Candidate { action: Action::Pass, unsure: false });
        }
    }

    fn grout(&self, sort: SortId) -> KindSet {
        self.grammar.sorts[sort.index()].grout.into_iter().collect()
    }

    /// The move along the row's steps from `start` on.
    fn add_move(&mut self, row: &mut Row<'_>, start: usize, slot: bool, kinds: KindSet) -> Action {
        let steps = &row.steps[start..];
        if let Some(at) = row.spans.iter().position(|span| row.steps[span.clone()] == *steps) {
            row.steps.truncate(start);
            row.moves[at].1 |= kinds;
            return row.moves[at].0;
        }
        let detail = self.table.detail(row.state);
        let mold = self.mold(detail.sort, steps, detail.is_start);
        let action = if slot { Action::Enter(mold) } else { Action::Shift(mold) };
        row.spans.push(start..row.steps.len());
        row.moves.push((action, kinds));
        action
    }

    /// An unwritten semicolon can be any `;` tile that does not begin a form or ask to be written.
    fn semicolon(&mut self, row: &mut Row<'_>, takes: KindSet) -> Option<MoldId> {
        let kind = self.table.semicolon.filter(|&kind| takes.contains(kind))?;
        if self.table.detail(row.state).is_start {
            return None;
        }
        let written = |guard: &GuardId| {
            *self.grammar.guards[guard.index()].look() == Look::Without(Flags::SYNTHETIC)
        };
        let exits = row.exits.iter().zip(&row.firsts);
        let tiles = exits.filter(|(exit, first)| exit.sort.is_none() && first.contains(kind));
        let tiles = tiles.filter(|(exit, _)| !exit.guards.iter().any(written));
        let start = row.steps.len();
        row.steps.extend(tiles.map(|(exit, _)| exit.step));
        if row.steps.len() == start {
            return None;
        }
        match self.add_move(row, start, false, KindSet::of(kind)) {
            Action::Shift(mold) => Some(mold),
            _ => None,
        }
    }
}
