//! Compiles a grammar to a table, by the subset construction.

mod firsts;
mod row;

use std::ops::Range;

use rustc_hash::FxHashMap;
use smalti_lexer::{KindSet, Role, Vocabulary};

use crate::table::{Action, Cell, Mold, State, StateDetail, StateId};
use crate::{FormGraph, FormId, Level, Look, MoldId, PositionId, SortId, Step, Symbol, Table};
use firsts::Firsts;

/// The most guards that can compete for one token.
pub(crate) const MAX_GUARDS: usize = 6;
const STATES: Limit = Limit { most: 20_000, what: "states of the parser's table" };
const WORK: Limit = Limit { most: 4_000_000, what: "steps to build the parser's table" };

/// A bound on the size of a language, which keeps loading it short.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    /// How many there may be.
    pub most: usize,
    /// What is counted, in words for the author of a definition.
    pub what: &'static str,
}

/// Why a grammar has no table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TableError {
    /// The sort begins with another sort that begins with it.
    LeftCycle(SortId),
    /// The forms of the sort overlap in too many ways.
    TooLarge(SortId, Limit),
    /// Too many guards compete for one token of the form.
    TooManyGuards(FormId, Limit),
    /// No text can finish a form of the sort once it has begun.
    Endless(FormId),
}

struct Builder<'a> {
    grammar: &'a FormGraph,
    firsts: Firsts,
    /// Words that can be names. A form takes one as its keyword only if the next token agrees.
    soft_words: KindSet,
    width: usize,
    table: Table,
    /// For each state, its part of `members`.
    spans: Vec<Range<usize>>,
    members: Vec<PositionId>,
    /// The states of one position, which most are, and those of several.
    singles: Vec<Option<StateId>>,
    ids: FxHashMap<Box<[PositionId]>, StateId>,
    work: usize,
}

impl Table {
    /// Compiles `grammar`, whose tiles are kinds of `vocabulary`.
    pub fn new(grammar: FormGraph, vocabulary: &Vocabulary) -> Result<Table, TableError> {
        let width = vocabulary.kinds().len();
        // Growing a table copies it to fresh pages, which costs more than all the rest. Room that is
        // never used costs nothing.
        let room = (grammar.positions.len() + 64).min(STATES.most);
        let mut cells = Vec::with_capacity(room * width);
        cells.resize(width, Cell::new(Action::Pass));
        let mut builder = Builder {
            grammar: &grammar,
            firsts: Firsts::new(&grammar, vocabulary.kinds().collect())?,
            soft_words: vocabulary.with_role(Role::Contextual),
            width,
            table: Table {
                grammar: FormGraph::default(),
                cells,
                states: Vec::with_capacity(room),
                details: Vec::with_capacity(room),
                molds: Vec::with_capacity(2 * room),
                choices: Vec::with_capacity(room / 2),
                steps: Vec::with_capacity(4 * room),
                starts: Vec::new(),
                cover_firsts: Vec::new(),
                wait_bits: vec![0; width],
                looked_for: KindSet::default(),
                semicolon: vocabulary.literal(";"),
                separators: [";", ","].iter().filter_map(|text| vocabulary.literal(text)).collect(),
                exits: Default::default(),
                glances: Default::default(),
            },
            spans: Vec::with_capacity(room),
            members: Vec::with_capacity(2 * room),
            singles: vec![None; grammar.positions.len()],
            work: 0,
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
            self.members.push(self.grammar.sorts[sort.index()].start);
            let start = self.state(sort, 1);
            self.table.starts.push(start);
            self.table.details[start.index()].is_start = true;
            let slot = Symbol::Slot(crate::Slot { sort, ..Default::default() });
            self.table.cover_firsts.push(self.firsts.of_symbol(&slot).any);
        }
        let left_operands: Vec<MoldId> = sorts.map(|sort| self.left_operand(sort)).collect();
        for origin in (0..self.spans.len()).map(StateId::new) {
            self.split_cover(origin);
        }
        let (mut next, mut row) = (0, row::Row::default());
        while next < self.spans.len() {
            self.spend(StateId::new(next), 1)?;
            self.fill_row(StateId::new(next), &mut row)?;
            next += 1;
        }
        for at in 0..self.table.states.len() {
            let as_left = left_operands[self.table.details[at].sort.index()];
            let after_operand = self.table.mold(as_left).target;
            self.table.details[at].after_operand = after_operand;
            self.table.states[at].as_left = as_left;
            self.table.states[at].operators = self.table.state(after_operand).row;
        }
        for mold in &mut self.table.molds {
            let row = |state: StateId| self.table.states[state.index()].row;
            (mold.target_row, mold.start_row) = (row(mold.target), row(mold.start));
        }
        self.assign_waits(&left_operands);
        self.check_ends()
    }

    fn spend(&mut self, state: StateId, work: usize) -> Result<(), TableError> {
        self.work += work;
        let mut counts = [(self.spans.len(), STATES), (self.work, WORK)].into_iter();
        let passed = counts.find(|(count, limit)| *count > limit.most);
        passed.map_or(Ok(()), |(_, limit)| {
            Err(TableError::TooLarge(self.table.detail(state).sort, limit))
        })
    }

    fn positions(&self, state: StateId) -> &[PositionId] {
        &self.members[self.spans[state.index()].clone()]
    }

    /// The state of the last `count` of `members`, which stay there only if it is new.
    fn state(&mut self, sort: SortId, count: usize) -> StateId {
        let (grammar, id) = (self.grammar, StateId::new(self.spans.len()));
        let span = self.members.len() - count..self.members.len();
        let positions = &self.members[span.clone()];
        let known = match positions {
            [] => id,
            [only] => *self.singles[only.index()].get_or_insert(id),
            _ => self
                .ids
                .get(positions)
                .copied()
                .unwrap_or_else(|| *self.ids.entry(positions.into()).or_insert(id)),
        };
        if known != id {
            self.members.truncate(span.start);
            return known;
        }
        let covering = !positions.is_empty() && positions.iter().all(|&at| grammar.is_covering(at));
        let mut endings = Vec::new();
        for (from, &position) in positions.iter().enumerate() {
            let position = grammar.position(position);
            self.work += position.edges.len();
            let ends = |edge: &&crate::EdgeId| {
                matches!(grammar.position(grammar.edges[edge.index()].to).symbol, Symbol::End)
            };
            if let (Some(form), Some(&edge)) = (position.form, position.edges.iter().find(ends)) {
                endings.reserve_exact(usize::from(count == 1));
                endings.push((form, Step { edge, from: from as u32 }));
            }
        }
        let binds = endings.iter().map(|(form, _)| grammar.forms[form.index()].binds).max();
        let state =
            State { whole: binds.is_some(), binds: binds.unwrap_or_default(), ..State::default() };
        self.table.states.push(state);
        self.table.details.push(StateDetail { sort, endings, covering, ..StateDetail::default() });
        self.spans.push(span);
        id
    }

    /// Gives the cover's forms a state of their own, so that valid text never pays for them.
    fn split_cover(&mut self, origin: StateId) {
        let twin = StateId::new(self.spans.len());
        let detail = &mut self.table.details[origin.index()];
        let of_twin = StateDetail { covering: true, ..detail.clone() };
        (detail.covering, detail.cover) = (false, Some(twin));
        self.table.details.push(of_twin);
        self.table.states.push(State::default());
        self.spans.push(self.spans[origin.index()].clone());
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
        self.table.steps.extend_from_slice(steps);
        if !steps.is_sorted_by(|a, b| to(a) < to(b)) {
            let mut steps = self.table.steps.split_off(base);
            steps.sort_by_key(to);
            steps.dedup_by_key(|step| to(step));
            self.table.steps.extend(steps);
        }
        self.members.extend(self.table.steps[base..].iter().map(to));
        let target = self.state(sort, self.table.steps.len() - base);
        let leading = || self.table.steps[base..].iter().map(to);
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
            target_row: 0,
            start_row: 0,
            fits: forms().map(|form| form.fits).max().unwrap_or(Level::TIGHTEST),
            left: forms().map(|form| form.left).min().unwrap_or(Level::LOOSEST),
            first,
            whole: self.table.state(target).whole,
            slot,
            start: self.table.starts[slot.sort.index()],
            waits: 0,
            steps: base as u32,
        });
        MoldId::new(self.table.molds.len() - 1)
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
        let slots = slots.filter_map(|(action, _)| match *action {
            Action::Enter(mold) => Some(mold),
            _ => None,
        });
        let slots: Vec<MoldId> = slots.collect();
        for &mold in &slots {
            contested |= self.table.detail(self.table.mold(mold).target).tiles() & operators;
        }
        for (bit, kind) in contested.iter().enumerate() {
            self.table.wait_bits[kind.index()] = 1 << (bit % 64);
        }
        for mold in slots {
            let kinds = self.table.detail(self.table.mold(mold).target).tiles();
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
        let moves = table.details.iter().flat_map(|detail| &detail.moves);
        let mut reached = moves.map(|(action, _)| table.target(*action)).chain([table.starts[0]]);
        let Some(stuck) = reached.find(|state| !ends[state.index()]) else { return Ok(()) };
        let mut forms =
            self.positions(stuck).iter().filter_map(|&at| self.grammar.position(at).form);
        Err(TableError::Endless(forms.next().unwrap_or_default()))
    }
}
