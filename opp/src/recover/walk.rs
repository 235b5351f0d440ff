//! Candidates of several ghosts and grout in a row: tylr's precedence walks.
//!
//! tylr tries every walk. Here they are found cheapest first, steered by the brackets that the rest
//! of the text needs. This is what completes a half-typed line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smalti_lexer::{Bracket, Flags, KindSet, TextRange, Token, TokenKind};

use super::cost;
use super::habits::{self, Sign};
use super::layout::{Nest, bracket};
use super::search::Search;
use super::splice::{Side, Splice, ghost};
use crate::SortId;
use crate::melder::Machine;

const MAX_LENGTH: usize = 14;
/// How many walks are followed up at the likeliest place, and at the others.
const MAX_WALKS: [usize; 2] = [600, 150];
/// What each bracket that is still owed is expected to add to a walk's cost.
const PER_BRACKET: f32 = 3.0;
/// How much of a ghost's surprise counts. What was really there was longer, and is unknown.
const SURPRISE_SHARE: f32 = 0.5;

struct Step {
    kind: TokenKind,
    before: Option<usize>,
    cost: f32,
    /// The index of the [`Brackets`] after it.
    brackets: usize,
}

/// The brackets that are open after a walk. Walks that add the same brackets share one.
struct Brackets {
    nest: Nest,
    /// How many of them the rest of the text leaves without a partner.
    owed: f32,
    /// For each ghost bracket that has been tried next, the index of the result.
    next: Vec<(TokenKind, usize)>,
}

/// The kinds that a walk may add, as sets, since it asks about all of them at each step.
#[derive(Default)]
struct Inventory {
    /// Those that may be added anywhere, and those that may be where an open form waits for them.
    anywhere: KindSet,
    when_due: KindSet,
    /// Brackets and operands.
    plain: KindSet,
    words: KindSet,
    /// For each sign that was asked about, what the text has after it.
    usual: FxHashMap<Sign, KindSet>,
}

/// The walks from one site.
struct Walks<'a> {
    site: usize,
    inventory: &'a mut Inventory,
    steps: Vec<Step>,
    brackets: Vec<Brackets>,
    /// The steps that are still to be followed up, the one whose walk looks cheapest first.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// What each walk costs before its steps.
    base: f32,
}

impl Search<'_> {
    pub(super) fn walks(&mut self) {
        let line_starts =
            (self.floor..=self.stuck).rev().take(40).filter(|&at| self.starts_line(at));
        let mut sites: Vec<usize> = line_starts.take(2).collect();
        // Within a line, one edit that mends the rest of it is likelier than any walk.
        let has_mend = self.best.as_ref().is_some_and(|best| {
            best.ends_line && (best.splice.skipped.is_empty() || !self.is_pause(self.stuck))
        });
        if !sites.contains(&self.stuck) && !has_mend {
            sites.push(self.stuck);
        }
        let mut inventory = self.inventory();
        for (rank, site) in sites.into_iter().enumerate() {
            let limit = MAX_WALKS[usize::from(rank > 0 && site != self.stuck)];
            self.walk_from(site, limit, &mut inventory);
        }
    }

    fn inventory(&self) -> Inventory {
        let vocabulary = self.parser.lexer().vocabulary();
        let all =
            |has: &dyn Fn(TokenKind) -> bool| vocabulary.kinds().filter(|&it| has(it)).collect();
        let is_grout = |kind| self.table.exits().owed(kind).1.is_some();
        let never = [TokenKind::END].into_iter().chain(self.table.grammar().infix_grout).collect();
        let addable = |tiles: fn(TokenKind) -> KindSet| -> KindSet {
            let addable: KindSet = all(&|kind| self.insertion_cost(kind, tiles(kind)).is_some());
            addable - never
        };
        Inventory {
            anywhere: addable(|_| KindSet::default()),
            when_due: addable(KindSet::of),
            plain: all(&|kind| is_grout(kind) || bracket(self.parser, kind).is_some()),
            words: all(&|kind| vocabulary.is_word(kind)),
            usual: FxHashMap::default(),
        }
    }

    /// Whether the token at `site` ends a list's item, a statement or a group.
    fn is_pause(&self, site: usize) -> bool {
        self.table.separators.contains(self.tokens[site].kind) || self.is_closer(site)
    }

    fn walk_from(&mut self, site: usize, limit: usize, inventory: &mut Inventory) {
        let base = match self.starts_line(site) {
            true => self.habits.weigh(cost::WALK, 0.0),
            false if self.is_pause(site) => self.habits.weigh(cost::WALK, 4.0),
            false => self.habits.weigh(cost::WALK_IN_LINE, 0.0),
        };
        // What a walk saves at most, by taking the place of the surprise at the gap.
        let end = (site + 4).min(self.signs.len());
        let relief =
            self.habits.weight * self.habits.surprise(self.signs[site..end].iter().copied());
        let (base, brackets) = (base - relief, vec![self.brackets(site, self.nest_at(site))]);
        let (steps, queue) = (Vec::new(), BinaryHeap::new());
        let mut walks = Walks { site, inventory, steps, brackets, queue, base };
        let (mut seen, mut kinds, mut last) = (FxHashSet::default(), Vec::new(), None);
        let mut machine = self.machines[0].clone();
        loop {
            let steps = &walks.steps;
            let cost = last.map_or(0.0, |last: usize| steps[last].cost);
            kinds.clear();
            kinds.extend(
                std::iter::successors(last, |&at| steps[at].before).map(|at| steps[at].kind),
            );
            kinds.reverse();
            if base + cost < self.bound()
                && self.meld_ghosts(site, &kinds, &mut machine)
                && seen.insert(FxBuildHasher.hash_one(&machine))
            {
                if kinds.len() > 1 && !self.is_written_next(kinds[kinds.len() - 1], site) {
                    self.finish_walk(site, &kinds, base + cost);
                }
                if kinds.len() < MAX_LENGTH {
                    self.extend(&mut walks, last, &machine, &kinds);
                }
            }
            match walks.queue.pop().filter(|_| seen.len() < limit) {
                Some(Reverse((_, next))) => last = Some(next as usize),
                None => return,
            }
        }
    }

    /// Sets `machine` to that after ghosts of `kinds` at `site`, whatever follows them. Says whether they fit.
    pub(super) fn meld_ghosts(
        &mut self,
        site: usize,
        kinds: &[TokenKind],
        machine: &mut Machine,
    ) -> bool {
        let anchor = site.saturating_sub(2);
        let Some(before) = self.machine(anchor) else { return false };
        machine.copy_from(before);
        let (tokens, place) = (&mut self.scratch.1, TextRange::default());
        tokens.clear();
        tokens.extend_from_slice(&self.tokens[anchor..site]);
        tokens.extend(kinds.iter().map(|&kind| ghost(self.parser, kind, place, Flags::NONE)));
        tokens.push(Token::new(TokenKind::UNKNOWN, place, Flags::NONE));
        self.steps += tokens.len() + 8;
        let count = tokens.len() - 1;
        machine.run(self.table, tokens, (0, count), &mut ()) == count
    }

    /// The last two signs of the text up to `site` and then `kinds`.
    fn last_signs(&self, site: usize, kinds: &[TokenKind]) -> [Sign; 2] {
        kinds[kinds.len().saturating_sub(2)..]
            .iter()
            .fold([self.signs[site], self.signs[site + 1]], |[_, last], &kind| {
                [last, self.ghost_sign(kind)]
            })
    }

    fn ghost_sign(&self, kind: TokenKind) -> Sign {
        habits::sign(if self.table.exits().owed(kind).1.is_some() { TokenKind::NAME } else { kind })
    }

    fn finish_walk(&mut self, site: usize, kinds: &[TokenKind], cost: f32) {
        let signs = self.last_signs(site, kinds).into_iter();
        let signs = signs.chain(self.signs[site + 2..].iter().take(2).copied());
        let mut own = cost + self.habits.weight * self.habits.surprise(signs);
        // More ghosts can make up for layout, but are never likelier in themselves than fewer.
        let is_part = |splice: &Splice| {
            let added = &splice.tokens[..splice.edited.min(splice.tokens.len())];
            let is_fewer = splice.at == site
                && splice.skipped.is_empty()
                && (1..kinds.len()).contains(&added.len());
            is_fewer && added.iter().all(|ghost| kinds.contains(&ghost.kind))
        };
        if let Some(best) = self.best.as_ref().filter(|best| best.goes_on && is_part(&best.splice))
        {
            own = own.max(best.own + cost::FORCED_STEP);
        }
        if own < self.bound() {
            self.attempt(
                own,
                Splice::insert(self.parser, &self.tokens, site, kinds, Side::Trailing),
            );
        }
    }

    /// Queues each way to go on with the walk `kinds`, which ends with the step `last` and has led to `machine`.
    fn extend(
        &mut self,
        walks: &mut Walks<'_>,
        last: Option<usize>,
        machine: &Machine,
        kinds: &[TokenKind],
    ) {
        let (site, exits) = (walks.site, self.table.exits());
        let (so_far, now) =
            last.map_or((0.0, 0), |at| (walks.steps[at].cost, walks.steps[at].brackets));
        let (tiles, signs) = (self.awaited_tiles(machine), self.last_signs(site, kinds));
        let is_never =
            |kind| kind == TokenKind::END || Some(kind) == self.table.grammar().infix_grout;
        let forced = exits.forced(self.table, machine).filter(|&kind| !is_never(kind));
        let is_long = |sort: SortId| {
            !self.table.detail(self.table.starts[sort.index()]).takes.contains(TokenKind::NAME)
        };
        let after_long = kinds.last().and_then(|&kind| exits.owed(kind).1).is_some_and(is_long);
        let elided = if after_long { cost::ELIDED_TERM } else { 0.0 };
        let room = self.bound() - walks.base - so_far;
        let mut offered: KindSet = forced.into_iter().collect();
        // Where the text was cut off, nothing is invented.
        if self.tokens[site].kind != TokenKind::END && cost::FREE_STEP + elided < room {
            let (awaited, operators) = self.takes(machine);
            offered |= (awaited | operators) & self.inventable(walks.inventory, tiles, signs[1]);
        }
        self.steps += offered.len() * 2;
        for kind in offered.iter() {
            let is_forced = Some(kind) == forced;
            let cost = self.step_cost(kind, is_forced, tiles, signs) + elided;
            if cost >= room {
                continue;
            }
            let side = bracket(self.parser, kind);
            let opens = matches!(side, Some(Bracket::Opens(_)));
            let brackets = side.map_or(now, |_| self.brackets_after(walks, now, kind));
            let [owed_now, after] = [now, brackets].map(|at| walks.brackets[at].owed);
            let owed = if opens && is_forced { owed_now.min(after) } else { after };
            let invented =
                if opens && !is_forced && owed >= owed_now { cost::INVENTED_OPENER } else { 0.0 };
            let cost = so_far + (cost + invented);
            walks
                .queue
                .push(Reverse(((cost + PER_BRACKET * owed).to_bits(), walks.steps.len() as u32)));
            walks.steps.push(Step { kind, before: last, cost, brackets });
        }
    }

    /// A walk invents nothing but brackets, operands, the `tiles` that are due, and what this text is
    /// known to write after the sign `before`.
    fn inventable(&self, inventory: &mut Inventory, tiles: KindSet, before: Sign) -> KindSet {
        let usual = *inventory.usual.entry(before).or_insert_with(|| {
            inventory.when_due.iter().filter(|&kind| self.habits.has(before, kind)).collect()
        });
        let due = if tiles.contains(TokenKind::NAME) { tiles - inventory.words } else { tiles };
        (inventory.anywhere | inventory.when_due & tiles) & (inventory.plain | due | usual)
    }

    /// What a ghost of `kind` adds to a walk after two signs, where open forms wait for `tiles`.
    fn step_cost(
        &self,
        kind: TokenKind,
        is_forced: bool,
        tiles: KindSet,
        [first, second]: [Sign; 2],
    ) -> f32 {
        let weight = self.habits.weight;
        let chance = || self.habits.chance([first, second, self.ghost_sign(kind)]);
        let surprise = if weight == 0.0 { 0.0 } else { -habits::ln(chance().into()) };
        // Where a form can go on in several ways, the shortest need not be the likeliest.
        let is_sure = || {
            self.table.exits().owed(kind).1.is_some()
                || bracket(self.parser, kind).is_some()
                || self.table.separators.contains(kind)
                || tiles.len() <= 2
        };
        match is_forced && (weight < 1.0 || is_sure()) {
            true => cost::FORCED_STEP + weight * SURPRISE_SHARE * surprise.min(1.5),
            false => cost::FREE_STEP + weight * SURPRISE_SHARE * surprise + (1.0 - weight),
        }
    }

    fn brackets(&self, site: usize, nest: Nest) -> Brackets {
        let alignment = self.needs.align(&nest, self.tokens[site].start);
        Brackets { nest, owed: (alignment.best() / cost::UNMATCHED).floor(), next: Vec::new() }
    }

    /// The index of the brackets once a ghost of `kind` follows those with the index `from`.
    fn brackets_after(&self, walks: &mut Walks<'_>, from: usize, kind: TokenKind) -> usize {
        if let Some(&(_, known)) = walks.brackets[from].next.iter().find(|it| it.0 == kind) {
            return known;
        }
        let (mut nest, index) = (walks.brackets[from].nest.clone(), walks.brackets.len());
        let ghost = ghost(self.parser, kind, TextRange::default(), Flags::NONE);
        nest.step(self.parser, self.text, &ghost);
        walks.brackets.push(self.brackets(walks.site, nest));
        walks.brackets[from].next.push((kind, index));
        index
    }
}
