//! Candidates of several ghosts and grout in a row: tylr's precedence walks.
//!
//! tylr tries every walk. Here they are found cheapest first, steered by the brackets that the rest
//! of the text needs. This is what completes a half-typed line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};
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
    /// How many brackets are owed after it.
    owed: f32,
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
        for (rank, site) in sites.into_iter().enumerate() {
            self.walk_from(site, MAX_WALKS[usize::from(rank > 0 && site != self.stuck)]);
        }
    }

    /// Whether the token at `site` ends a list's item, a statement or a group.
    fn is_pause(&self, site: usize) -> bool {
        self.table.separators.contains(self.tokens[site].kind) || self.is_closer(site)
    }

    fn walk_from(&mut self, site: usize, limit: usize) {
        let nest = self.nest_at(site);
        let base = match self.starts_line(site) {
            true => self.habits.weigh(cost::WALK, 0.0),
            false if self.is_pause(site) => self.habits.weigh(cost::WALK, 4.0),
            false => self.habits.weigh(cost::WALK_IN_LINE, 0.0),
        };
        // What a walk saves at most, by taking the place of the surprise at the gap.
        let end = (site + 4).min(self.signs.len());
        let relief = self.habits.weight * self.habits.surprise(&self.signs[site..end]);
        let mut steps: Vec<Step> = Vec::new();
        let mut queue: BinaryHeap<(Reverse<u32>, Reverse<Option<usize>>)> =
            [(Reverse(0), Reverse(None))].into();
        let mut seen = FxHashSet::default();
        let mut followed = 0;
        while let Some((_, Reverse(last))) = queue.pop().filter(|_| followed < limit) {
            let mut kinds: Vec<_> = std::iter::successors(last, |&at| steps[at].before)
                .map(|at| steps[at].kind)
                .collect();
            kinds.reverse();
            let cost = last.map_or(0.0, |last| steps[last].cost);
            if base + cost - relief >= self.bound() {
                continue;
            }
            let Some(machine) = self.after(site, &kinds) else { continue };
            if !seen.insert(FxBuildHasher.hash_one(&machine)) {
                continue;
            }
            followed += 1;
            if kinds.len() > 1 && !self.is_written_next(kinds[kinds.len() - 1], site) {
                self.finish_walk(site, &kinds, base + cost - relief);
            }
            if kinds.len() < MAX_LENGTH {
                for step in self.next_steps(site, &machine, &kinds, &nest) {
                    let cost = cost + step.cost;
                    queue.push((
                        Reverse((cost + PER_BRACKET * step.owed).to_bits()),
                        Reverse(Some(steps.len())),
                    ));
                    steps.push(Step { before: last, cost, ..step });
                }
            }
        }
    }

    /// The machine after ghosts of `kinds` at `site`, whatever follows them.
    pub(super) fn after(&mut self, site: usize, kinds: &[TokenKind]) -> Option<Machine> {
        let anchor = site.saturating_sub(2);
        let mut machine = self.machine(anchor)?.clone();
        let mut tokens = self.tokens[anchor..site].to_vec();
        let place = TextRange::default();
        tokens.extend(kinds.iter().map(|&kind| ghost(self.parser, kind, place, Flags::NONE)));
        tokens.push(Token::new(TokenKind::UNKNOWN, place, Flags::NONE));
        self.steps += tokens.len() + 8;
        let count = tokens.len() - 1;
        (machine.run(self.table, &tokens, (0, count), &mut ()) == count).then_some(machine)
    }

    /// The last two signs of the text up to `site` and then `kinds`.
    fn last_signs(&self, site: usize, kinds: &[TokenKind]) -> [Sign; 2] {
        kinds.iter().fold([self.signs[site], self.signs[site + 1]], |[_, last], &kind| {
            [last, self.ghost_sign(kind)]
        })
    }

    fn ghost_sign(&self, kind: TokenKind) -> Sign {
        habits::sign(if self.table.exits().owed(kind).1.is_some() { TokenKind::NAME } else { kind })
    }

    fn finish_walk(&mut self, site: usize, kinds: &[TokenKind], cost: f32) {
        let mut signs = self.last_signs(site, kinds).to_vec();
        signs.extend(self.signs[site + 2..].iter().take(2));
        let mut own = cost + self.habits.weight * self.habits.surprise(&signs);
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

    /// Each way to go on with the walk `kinds` at `site`, which has led to `machine`.
    fn next_steps(
        &mut self,
        site: usize,
        machine: &Machine,
        kinds: &[TokenKind],
        nest: &Nest,
    ) -> Vec<Step> {
        let ((awaited, operators), exits) = (self.takes(machine), self.table.exits());
        let (tiles, forced) = (self.awaited_tiles(machine), exits.forced(self.table, machine));
        let nest = self.nest_after(nest, kinds);
        let owed = |nest: &Nest| {
            (self.needs.align(nest, self.tokens[site].start).best() / cost::UNMATCHED).floor()
        };
        let (owed_now, signs) = (owed(&nest), self.last_signs(site, kinds));
        let is_long = |sort: SortId| {
            !self.table.detail(self.table.starts[sort.index()]).takes.contains(TokenKind::NAME)
        };
        let after_long = kinds.last().and_then(|&kind| exits.owed(kind).1).is_some_and(is_long);
        let elided = if after_long { cost::ELIDED_TERM } else { 0.0 };
        let mut steps = Vec::new();
        for kind in (awaited | operators | forced.into_iter().collect::<KindSet>()).iter() {
            let is_forced = Some(kind) == forced;
            let is_never = kind == TokenKind::END || Some(kind) == self.table.grammar().infix_grout;
            let is_cut_off = self.tokens[site].kind == TokenKind::END;
            if is_never || !is_forced && (is_cut_off || !self.may_invent(kind, tiles, signs[1])) {
                continue;
            }
            let side = bracket(self.parser, kind);
            let opens = matches!(side, Some(Bracket::Opens(_)));
            let after = side.map_or(owed_now, |_| owed(&self.nest_after(&nest, &[kind])));
            let owed = if opens && is_forced { owed_now.min(after) } else { after };
            let invented =
                if opens && !is_forced && owed >= owed_now { cost::INVENTED_OPENER } else { 0.0 };
            let cost = self.step_cost(kind, is_forced, tiles, signs) + elided + invented;
            steps.push(Step { kind, before: None, cost, owed });
        }
        self.steps += steps.len() * 2;
        steps
    }

    /// A walk invents nothing but brackets, operands, the `tiles` that are due, and what this text is
    /// known to write after the sign `before`.
    fn may_invent(&self, kind: TokenKind, tiles: KindSet, before: Sign) -> bool {
        let may_be_name =
            tiles.contains(TokenKind::NAME) && self.parser.lexer().vocabulary().is_word(kind);
        self.insertion_cost(kind, tiles).is_some()
            && (self.table.exits().owed(kind).1.is_some()
                || tiles.contains(kind) && !may_be_name
                || bracket(self.parser, kind).is_some()
                || self.habits.has(before, kind))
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
        let surprise =
            -habits::ln(self.habits.chance([first, second, self.ghost_sign(kind)]).into());
        // Where a form can go on in several ways, the shortest need not be the likeliest.
        let is_sure = self.table.exits().owed(kind).1.is_some()
            || bracket(self.parser, kind).is_some()
            || self.table.separators.contains(kind)
            || tiles.len() <= 2;
        match is_forced && (is_sure || weight < 1.0) {
            true => cost::FORCED_STEP + weight * SURPRISE_SHARE * surprise.min(1.5),
            false => cost::FREE_STEP + weight * SURPRISE_SHARE * surprise + (1.0 - weight),
        }
    }

    /// The brackets that are open once ghosts of `kinds` follow `nest`.
    fn nest_after(&self, nest: &Nest, kinds: &[TokenKind]) -> Nest {
        let mut nest = nest.clone();
        for &kind in kinds {
            let ghost = ghost(self.parser, kind, TextRange::default(), Flags::NONE);
            nest.step(self.parser, self.text, &ghost);
        }
        nest
    }
}
