//! Candidates that add, skip or change one token.

use smalti_lexer::{Bracket, Flags, KindSet, Role, TokenKind};
use smalti_preparse::Semicolons;

use super::cost::{self, Cost};
use super::is_lexical;
use super::layout::bracket;
use super::search::Search;
use super::splice::{Side, Splice, ghost};
use crate::ObligationKind;
use crate::melder::Machine;
use crate::slips::price;

/// How many tokens before a slip are all tried as its place.
pub(super) const NEAR: usize = 24;
/// What each token of distance from where the slip showed adds to a cost.
const DISTANCE: f32 = 0.02;

/// Edits with their own costs.
pub(super) type Candidates = Vec<(f32, Candidate)>;

/// An edit that may get a trial. Nearly all are single ghosts that prove too dear for one, so those
/// are kept small and become splices only when their turn comes.
pub(super) enum Candidate {
    Ghost { site: u32, kind: TokenKind, side: Side },
    Other(Box<Splice>),
}

impl Search<'_> {
    /// The gaps that may hold the slip: those near it, and those around the brackets that hold it.
    fn sites(&self) -> Vec<usize> {
        let mut sites: Vec<usize> = (self.stuck.saturating_sub(NEAR)..=self.stuck).collect();
        let just_closed =
            (self.stuck.saturating_sub(2)..self.stuck).filter(|&at| self.is_closer(at));
        for inside in just_closed.chain([self.stuck]) {
            for opener in
                std::iter::successors(self.opener(inside), |&opener| self.opener(opener)).take(3)
            {
                sites.extend(opener.saturating_sub(3)..=opener + 1);
            }
        }
        sites.retain(|&site| site >= self.floor);
        sites.sort_unstable_by(|a, b| b.cmp(a));
        sites.dedup();
        sites
    }

    /// Tries the edits of one token, cheapest first.
    pub(super) fn single_edits(&mut self) {
        let mut candidates = Vec::new();
        for site in self.sites() {
            let first = candidates.len();
            self.insertions(site, &mut candidates);
            self.removals(site, &mut candidates);
            self.cover(site, &mut candidates);
            self.respellings(site, &mut candidates);
            let distance = DISTANCE * (self.stuck - site).min(2 * NEAR) as f32;
            candidates[first..].iter_mut().for_each(|(own, _)| *own += distance);
        }
        self.edits_ahead(&mut candidates);
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (own, candidate) in candidates {
            if own >= self.bound() {
                break;
            }
            let splice = match candidate {
                Candidate::Ghost { site, kind, side } => {
                    Splice::insert(self.parser, &self.tokens, site as usize, &[kind], side)
                }
                Candidate::Other(splice) => *splice,
            };
            self.attempt(own, splice);
        }
    }

    pub(super) fn add(&mut self, cost: Cost, splice: Splice, candidates: &mut Candidates) {
        candidates.push((self.price(cost, &splice), Candidate::Other(splice.into())));
    }

    /// What a ghost or grout of `kind` costs; `None` if it is never added alone.
    pub(super) fn insertion_cost(&self, kind: TokenKind, tiles: KindSet) -> Option<Cost> {
        let role = self.parser.lexer().vocabulary().role(kind);
        let alone = match (self.table.exits().owed(kind).0, bracket(self.parser, kind)) {
            _ if is_lexical(kind) => return None,
            (ObligationKind::Transition, _) => return None,
            (ObligationKind::Infix, _) => return Some(cost::INFIX),
            (ObligationKind::Operand, _) if role == Role::Synthetic => cost::OPERAND,
            // A form that takes any tokens would mend everything, so only its closer can call for it.
            (_, side)
                if self.table.exits().quotes.contains(kind)
                    && !matches!(side, Some(Bracket::Opens(closer)) if self.kinds.contains(closer)) =>
            {
                return None;
            }
            (_, Some(Bracket::Opens(_))) if !tiles.contains(kind) => cost::GHOST_OPENER,
            _ if kind == TokenKind::NAME || role == Role::Class && tiles.contains(kind) => {
                cost::GHOST
            }
            _ if matches!(role, Role::Class | Role::Operator) => return None,
            _ if role == Role::Contextual
                && tiles.contains(TokenKind::NAME)
                && tiles.contains(kind) =>
            {
                cost::INVENTION
            }
            _ if role == Role::Keyword && tiles.contains(TokenKind::NAME) => cost::INVENTION,
            _ if tiles.contains(kind) => cost::GHOST,
            _ => cost::INVENTION,
        };
        let written =
            if self.table.exits().owed(kind).1.is_some() { TokenKind::NAME } else { kind };
        Some(cost::undoing(alone, price::dropped(self.parser, written)))
    }

    /// The kinds that could stand before `site`, and those of them that open forms wait for.
    pub(super) fn expected(&mut self, site: usize) -> Option<(KindSet, KindSet)> {
        // The token before may have been molded by what follows it, so it is also molded afresh.
        let mut machines = vec![self.machine(site)?.clone()];
        if let Some(mut before) = site.checked_sub(1).and_then(|at| self.machine(at)).cloned()
            && before.run(self.table, &self.tokens[..site], (site - 1, site), &mut ()) == site
            && before != machines[0]
        {
            machines.push(before);
        }
        let (mut all, mut tiles) = (KindSet::default(), KindSet::default());
        for machine in &machines {
            let (awaited, operators) = self.takes(machine);
            all |= awaited | operators;
            tiles |= self.awaited_tiles(machine);
        }
        Some((all, tiles))
    }

    pub(super) fn awaited_tiles(&self, machine: &Machine) -> KindSet {
        let tiles = self.offered(machine).map(|state| self.table.exits().tiles[state.index()]);
        tiles.fold(KindSet::default(), |all, tiles| all | tiles)
    }

    fn insertions(&mut self, site: usize, candidates: &mut Candidates) {
        let Some((expected, tiles)) = self.expected(site) else { return };
        let after_group = site > 0 && self.is_closer(site - 1);
        let guarded = if after_group { self.table.looked_for } else { KindSet::default() };
        let (is_near, mut spare) = (site + 3 > self.stuck, Splice::default());
        for kind in (expected | guarded).iter() {
            let Some(cost) = self.insertion_cost(kind, tiles) else { continue };
            if self.is_written_next(kind, site) {
                continue;
            }
            for side in self.sides(site, kind).into_iter().flatten() {
                spare.reinsert(self.parser, &self.tokens, site, &[kind], side);
                let ghost = Candidate::Ghost { site: site as u32, kind, side };
                candidates.push((self.price(cost, &spare), ghost));
            }
            let is_mark = |kind| self.parser.lexer().vocabulary().role(kind) == Role::Punctuation;
            if is_mark(kind) && self.unends_line(site, kind) {
                let range = self.tokens[site].range();
                let ghost = ghost(self.parser, kind, range, Flags::NONE);
                self.add(cost, Splice::put(site..site + 1, ghost), candidates);
            }
            let written = self.tokens[site];
            let is_alike = is_mark(kind) && is_mark(written.kind) && tiles.contains(kind);
            if is_near
                && is_alike
                && kind != written.kind
                && !written.is(Flags::SYNTHETIC | Flags::OWED)
            {
                self.add(
                    cost::undoing(cost::REPLACE, self.price_of_mistaking(site, kind)),
                    Splice::replace(self.parser, &self.tokens, site, kind),
                    candidates,
                );
            }
        }
    }

    /// Whether `grout` stands for a sort, such as blocks, that can only begin as the text at `site` does.
    pub(super) fn is_written_next(&self, grout: TokenKind, site: usize) -> bool {
        self.table.exits().owed(grout).1.is_some_and(|sort| {
            let synthetic = self.parser.lexer().vocabulary().with_role(Role::Synthetic);
            let firsts = self.table.detail(self.table.starts[sort.index()]).takes - synthetic;
            let next = self.tokens[site].kind;
            firsts == KindSet::of(next)
                && matches!(bracket(self.parser, next), Some(Bracket::Opens(_)))
        })
    }

    /// Whether the token at `site` is a line's inserted semicolon, which writing `kind` there would undo.
    fn unends_line(&self, site: usize, kind: TokenKind) -> bool {
        let token = self.tokens[site];
        let Semicolons::Lexical { after, .. } = self.parser.preparser().semicolons() else {
            return false;
        };
        token.is(Flags::SYNTHETIC)
            && Some(token.kind) == self.table.semicolon()
            && !after.contains(kind)
    }

    /// Between lines a ghost can end one or begin the next. Within a line, it goes with what it
    /// would be written against.
    fn sides(&self, site: usize, kind: TokenKind) -> [Option<Side>; 2] {
        let vocabulary = self.parser.lexer().vocabulary();
        let leads = vocabulary.is_word(kind)
            || vocabulary.role(kind) == Role::Synthetic
            || matches!(vocabulary.bracket(kind), Some(Bracket::Opens(_)));
        let follows_semicolon =
            site > 0 && Some(self.tokens[site - 1].kind) == self.table.semicolon();
        match (self.tokens[site].kind, self.starts_line(site)) {
            _ if site == 0 && self.base == 0 => [Some(Side::Leading), None],
            (TokenKind::END, _) => [Some(Side::Trailing), None],
            _ if Some(kind) == self.table.semicolon() => [Some(Side::Trailing), None],
            // The line above has ended, so a word can only begin this one.
            (_, true) if vocabulary.is_word(kind) && follows_semicolon => {
                [Some(Side::Leading), None]
            }
            (_, true) => [Some(Side::Trailing), Some(Side::Leading)],
            _ => [Some(if leads { Side::Leading } else { Side::Trailing }), None],
        }
    }

    fn removals(&mut self, site: usize, candidates: &mut Candidates) {
        let (token, vocabulary) = (self.tokens[site], self.parser.lexer().vocabulary());
        if is_lexical(token.kind)
            || token.is(Flags::OWED | Flags::SYNTHETIC)
            || site + 1 == self.tokens.len()
        {
            return;
        }
        let is_operator = self.table.exits().operators.contains(token.kind)
            && !self.table.separators.contains(token.kind);
        let before = site.checked_sub(1).map_or("", |at| self.spelling(at));
        let price = price::stray(self.parser, (token.kind, self.spelling(site)), before);
        let is_term = is_operator && vocabulary.bracket(token.kind).is_none();
        let cost = match vocabulary.role(token.kind) {
            Role::Keyword if token.is(Flags::LINE_START) => cost::SKIP_LEAD,
            role if role == Role::Class || is_term => cost::undoing(cost::SKIP_TERM, price),
            _ => cost::undoing(cost::SKIP, price),
        };
        self.add(cost, Splice::skip(&self.tokens, site), candidates);
    }

    /// Lets the token at `site` be a tile of a form that only the cover knows.
    fn cover(&mut self, site: usize, candidates: &mut Candidates) {
        let mut token = self.tokens[site];
        if token.is(Flags::COVERED | Flags::OWED)
            || !self.table.exits().cover_tiles.contains(token.kind)
        {
            return;
        }
        token.flags |= Flags::COVERED;
        let (splice, table) = (Splice::put(site..site + 1, token), self.table);
        let Ok(machine) = self.trial(site, &splice, site + 1) else { return };
        let state = machine.top.state;
        let is_word = self.parser.lexer().vocabulary().is_word(token.kind);
        let is_operator = table.exits().cover_operators.contains(token.kind);
        if table.detail(state).covering && (is_operator || is_word && !table.state(state).whole) {
            self.add(
                match (is_operator, bracket(self.parser, token.kind)) {
                    (true, Some(_)) => cost::COVER_BRACKET,
                    (true, None) => cost::COVER_OPERATOR,
                    (false, _) if token.kind == TokenKind::NAME => cost::COVER,
                    (false, _) => cost::COVER_KEYWORD,
                },
                splice,
                candidates,
            );
        }
    }

    /// A guard that looked past a group can make the melder stop before the slip.
    fn edits_ahead(&mut self, candidates: &mut Candidates) {
        let linked = self.opener(self.stuck).filter(|&opener| self.tokens[opener].reach > 0);
        let after_group = linked.map(|opener| opener + self.tokens[opener].reach as usize + 1);
        let last = self.horizon.saturating_sub(2);
        for site in (self.stuck + 1..self.stuck + 8).chain(after_group).filter(|&site| site < last)
        {
            self.removals(site, candidates);
            let closer = self.opener(site).and_then(|opener| {
                match bracket(self.parser, self.tokens[opener].kind) {
                    Some(Bracket::Opens(closer)) => Some(closer),
                    _ => None,
                }
            });
            let guarded =
                if Some(site) == after_group { self.table.looked_for } else { KindSet::default() };
            for kind in guarded.iter().chain(closer) {
                if let Some(cost) = self.insertion_cost(kind, KindSet::of(kind)) {
                    self.add(
                        cost,
                        Splice::insert(self.parser, &self.tokens, site, &[kind], Side::Trailing),
                        candidates,
                    );
                }
            }
        }
    }
}
