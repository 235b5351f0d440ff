//! Compiles a grammar to a table, by the subset construction.

mod firsts;
mod row;

use rustc_hash::FxHashMap;
use smalti_lexer::{KindSet, Role, Vocabulary};

use crate::table::{Action, Cell, Mold, State, StateDetail, StateId};
use crate::{FormId, Grammar, Level, Look, MoldId, PositionId, SortId, Step, Symbol, Table};
use firsts::Firsts;

const MAX_STATES: usize = 20_000;

/// Why a grammar has no table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableError {
    /// The sort begins with another sort that begins with it.
    LeftCycle(SortId),
    /// The forms of the sort overlap in too many ways.
    TooManyStates(SortId),
    /// Too many guards compete for one token of the form.
    TooManyGuards(FormId),
    /// No text can finish a form of the sort once it has begun.
    Endless(FormId),
}

struct Builder<'a> {
    grammar: &'a Grammar,
    firsts: Firsts,
    /// Words that can be names. A form takes one as its keyword only if the next token agrees.
    soft_words: KindSet,
    width: usize,
    table: Table,
    positions: Vec<Vec<PositionId>>,
    ids: FxHashMap<Vec<PositionId>, StateId>,
}

impl Table {
    /// Compiles `grammar`, whose tiles are kinds of `vocabulary`.
    pub fn new(grammar: Grammar, vocabulary: &Vocabulary) -> Result<Table, TableError> {
        let width = vocabulary.kinds().len();
        let mut builder = Builder {
            grammar: &grammar,
            firsts: Firsts::new(&grammar, vocabulary.kinds().collect())?,
            soft_words: vocabulary.with_role(Role::Contextual),
            width,
            table: Table {
                grammar: Grammar::default(),
                cells: vec![Cell::new(Action::Pass); width],
                states: Vec::new(),
                details: Vec::new(),
                molds: Vec::new(),
                choices: Vec::new(),
                steps: Vec::new(),
                starts: Vec::new(),
                cover_firsts: Vec::new(),
                wait_bits: vec![0; width],
                looked_for: KindSet::default(),
                semicolon: vocabulary.literal(";"),
                separators: [";", ","].iter().filter_map(|text| vocabulary.literal(text)).collect(),
                exits: Default::default(),
            },
            positions: Vec::new(),
            ids: FxHashMap::default(),
        };
        builder.build()?;
        let table = builder.table;
        Ok(Table { grammar, ..table })
    }
}

impl Builder<'_> {
    fn build(&mut self) -> Result<(), TableError> {
        let sorts = (0..self.grammar.sorts.len()).map(SortId::new);
        for sort in sorts.clone() {
            let start = self.state(sort, vec![self.grammar.sorts[sort.index()].start]);
            self.table.starts.push(start);
            self.table.details[start.index()].is_start = true;
            let slot = Symbol::Slot(crate::Slot { sort, ..Default::default() });
            self.table.cover_firsts.push(self.firsts.of_symbol(&slot).any);
        }
        let left_operands: Vec<MoldId> = sorts.map(|sort| self.left_operand(sort)).collect();
        for origin in (0..self.positions.len()).map(StateId::new) {
            self.split_cover(origin);
        }
        let mut next = 0;
        while next < self.positions.len() {
            if next == MAX_STATES {
                return Err(TableError::TooManyStates(self.table.details[next].sort));
            }
            self.fill_row(StateId::new(next))?;
            next += 1;
        }
        for at in 0..self.table.states.len() {
            let as_left = left_operands[self.table.details[at].sort.index()];
            let after_operand = self.table.mold(as_left).target;
            self.table.details[at].after_operand = after_operand;
            self.table.states[at].as_left = as_left;
            self.table.states[at].operators = self.table.state(after_operand).row;
        }
        self.assign_waits(&left_operands);
        self.check_ends()
    }

    fn state(&mut self, sort: SortId, positions: Vec<PositionId>) -> StateId {
        if let Some(&known) = self.ids.get(&positions) {
            return known;
        }
        let grammar = self.grammar;
        let covering = !positions.is_empty() && positions.iter().all(|&at| grammar.is_covering(at));
        let mut endings = Vec::new();
        for (from, &position) in positions.iter().enumerate() {
            let position = grammar.position(position);
            let ends = |edge: &&crate::EdgeId| {
                matches!(grammar.position(grammar.edges[edge.index()].to).symbol, Symbol::End)
            };
            if let (Some(form), Some(&edge)) = (position.form, position.edges.iter().find(ends)) {
                endings.push((form, Step { edge, from: from as u32 }));
            }
        }
        let binds = endings.iter().map(|(form, _)| grammar.forms[form.index()].binds).max();
        let id = StateId::new(self.positions.len());
        let state =
            State { whole: binds.is_some(), binds: binds.unwrap_or_default(), ..State::default() };
        self.table.states.push(state);
        self.table.details.push(StateDetail { sort, endings, covering, ..StateDetail::default() });
        if !positions.is_empty() {
            self.ids.insert(positions.clone(), id);
        }
        self.positions.push(positions);
        id
    }

    /// Gives the cover's forms a state of their own, so that valid text never pays for them.
    fn split_cover(&mut self, origin: StateId) {
        let twin = StateId::new(self.positions.len());
        let detail = &mut self.table.details[origin.index()];
        let of_twin = StateDetail { covering: true, ..detail.clone() };
        (detail.covering, detail.cover) = (false, Some(twin));
        self.table.details.push(of_twin);
        self.table.states.push(State::default());
        self.positions.push(self.positions[origin.index()].clone());
    }

    fn left_operand(&mut self, sort: SortId) -> MoldId {
        let tail = self.grammar.position(self.grammar.sorts[sort.index()].tail);
        let steps: Vec<Step> = tail.edges.iter().map(|&edge| Step { edge, from: 0 }).collect();
        self.mold(sort, &steps, true)
    }

    /// The move along `steps`, which all lead to tiles, or all to slots of one sort.
    fn mold(&mut self, sort: SortId, steps: &[Step], first: bool) -> MoldId {
        let grammar = self.grammar;
        let to = |step: &Step| grammar.edges[step.edge.index()].to;
        let base = self.table.steps.len();
        let mut steps = steps.to_vec();
        steps.sort_by_key(to);
        steps.dedup_by_key(|step| to(step));
        let target = self.state(sort, steps.iter().map(to).collect());
        let leading = || steps.iter().map(to);
        let forms = || leading().filter_map(|at| grammar.form_at(at));
        let slots = leading().filter_map(|at| match grammar.position(at).symbol {
            Symbol::Slot(slot) => Some(slot),
            _ => None,
        });
        let slot = slots
            .reduce(|a, b| crate::Slot { bound: a.bound.min(b.bound), ..a })
            .unwrap_or_default();
        self.table.molds.push(Mold {
            target,
            fits: forms().map(|form| form.fits).max().unwrap_or(Level::TIGHTEST),
            left: forms().map(|form| form.left).min().unwrap_or(Level::LOOSEST),
            first,
            whole: self.table.state(target).whole,
            slot,
            start: self.table.starts[slot.sort.index()],
            waits: 0,
            steps: base as u32,
        });
        self.table.steps.extend(steps);
        MoldId::new(self.table.molds.len() - 1)
    }

    /// The kinds that `state` takes as tiles.
    fn tiles(&self, state: StateId) -> KindSet {
        let moves = self.table.detail(state).moves.iter();
        let tiles = moves.filter(|(action, _)| matches!(action, Action::Shift(_)));
        tiles.fold(KindSet::default(), |all, (_, kinds)| all | *kinds)
    }

    /// Gives a bit to each kind that an operator and a waiting form can both claim.
    fn assign_waits(&mut self, left_operands: &[MoldId]) {
        let mut contested = KindSet::default();
        for guard in &self.grammar.guards {
            guard.look().each(&mut |look| match look {
                Look::Awaited(kind) => contested.insert(*kind),
                Look::Token(kinds) if kinds.len() <= 4 => self.table.looked_for |= *kinds,
                _ => {}
            });
        }
        let operators =
            left_operands.iter().map(|&mold| self.table.detail(self.table.mold(mold).target));
        let operators = operators.fold(KindSet::default(), |all, detail| all | detail.takes);
        let slots = self.table.details.iter().flat_map(|detail| &detail.moves);
        let followers: Vec<(MoldId, KindSet)> = slots
            .filter_map(|(action, _)| match *action {
                Action::Enter(mold) => Some((mold, self.tiles(self.table.mold(mold).target))),
                _ => None,
            })
            .collect();
        contested |=
            followers.iter().fold(KindSet::default(), |all, (_, kinds)| all | *kinds) & operators;
        for (bit, kind) in contested.iter().enumerate() {
            self.table.wait_bits[kind.index()] = 1 << (bit % 64);
        }
        for (mold, kinds) in followers {
            let bits = (kinds & contested).iter().map(|kind| self.table.wait_bits[kind.index()]);
            self.table.molds[mold.index()].waits = bits.fold(0, |all, bit| all | bit);
        }
    }

    /// Recovery is total only if every state has a way to a form's end.
    fn check_ends(&self) -> Result<(), TableError> {
        let table = &self.table;
        let mut ends: Vec<bool> = table.states.iter().map(|state| state.whole).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (at, detail) in table.details.iter().enumerate().rev() {
                if !ends[at]
                    && detail.moves.iter().any(|(action, _)| ends[table.target(*action).index()])
                {
                    (ends[at], changed) = (true, true);
                }
            }
        }
        let has_moves = |at: &usize| !table.details[*at].moves.is_empty();
        let stuck = (0..ends.len())
            .filter(|&at| !ends[at])
            .filter(has_moves)
            .flat_map(|at| self.positions[at].first());
        match stuck.filter_map(|&position| self.grammar.position(position).form).next() {
            Some(form) => Err(TableError::Endless(form)),
            None => Ok(()),
        }
    }
}
