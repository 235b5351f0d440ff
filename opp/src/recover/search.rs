//! The search around one slip: candidates in order of cost, each tried on the real melder.

use std::cmp::Ordering;

use smalti_lexer::{Bracket, Flags, KindSet, TextSize, Token, TokenKind};

use super::Run;
use super::cost::{self, Cost};
use super::habits::{Habits, Reader, Sign, placed};
use super::layout::{Nest, bracket, closes};
use super::needs::Needs;
use super::splice::{Splice, relink};
use crate::melder::Machine;
use crate::table::StateId;
use crate::{Event, Parser, Table};

/// How many tokens before and after a slip a search can see.
pub(super) const BACK: usize = 300;
pub(super) const AHEAD: usize = 120;
/// How many more tokens guards can see in a trial.
const MARGIN: usize = 60;
/// How many tokens apart the layout is noted, so that a mend's is worked out from near the mend.
const LAYOUT_STRIDE: usize = 16;
/// How many tokens on each side habits are learnt from.
const SAMPLE: usize = 2000;
/// How much dearer than the best mend a candidate may be and still get a trial, in case its layout
/// makes up for it. That is a little more than one unmatched bracket and one misaligned closer.
const SLACK: f32 = cost::UNMATCHED + cost::MISALIGNED + 1.0;
/// The best mend's layout and later stops may cost more than the slack. A candidate is given this
/// share of the excess, since some of it is nearly always owed to another slip that no mend here
/// can help.
const AVOIDABLE_SHARE: f32 = 0.5;

/// Why a search began.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    /// The melder cannot take the token.
    Stuck,
    /// Indentation says that a bracket went astray.
    Layout,
    /// The token has no end.
    Flaw,
}

pub(super) struct Best {
    pub(super) splice: Splice,
    anchor: usize,
    pub(super) own: f32,
    pub(super) total: f32,
    /// Whether the melder took all of its trial.
    pub(super) goes_on: bool,
    /// Whether it took at least the rest of the line.
    pub(super) ends_line: bool,
}

impl Best {
    /// A mend that is as hard to beat, and holds no tokens.
    pub(super) fn stand_in(&self) -> Best {
        Best { splice: Splice { removed: self.splice.removed, ..Splice::default() }, ..*self }
    }
}

pub(super) struct Search<'a> {
    pub(super) parser: &'a Parser,
    pub(super) table: &'a Table,
    pub(super) text: &'a str,
    pub(super) cause: Cause,
    /// The tape's index of the first of `tokens`. All other indexes are into `tokens`.
    pub(super) base: usize,
    pub(super) tokens: Vec<Token>,
    pub(super) kinds: KindSet,
    /// Where the search began, the first token that may be edited, and where trials end.
    pub(super) stuck: usize,
    pub(super) floor: usize,
    pub(super) horizon: usize,
    /// The open brackets and the cost of the layout so far, before every [`LAYOUT_STRIDE`]th token.
    layouts: Vec<(Nest, f32)>,
    pub(super) needs: &'a Needs,
    /// Whether the text ends inside a template, as it does when one has lost its opener.
    pub(super) ends_in_template: bool,
    pub(super) habits: Habits,
    /// The sign of each token, after two that stand for the start.
    pub(super) signs: Vec<Sign>,
    readers: Vec<Reader>,
    /// The machine before each token, from `stuck` backwards, as far as has been asked for.
    pub(super) machines: Vec<Machine>,
    events: &'a [Event],
    pub(super) best: Option<Best>,
    /// The most that a mend's layout may cost.
    layout_limit: f32,
    /// The first token that a mend may leave the melder stuck at.
    least_reach: usize,
    pub(super) scratch: (Machine, Vec<Token>),
    spare_signs: Vec<Sign>,
    /// The tokens whose surprise as written was last asked for, and that surprise.
    last_surprise: ((usize, usize), f32),
    pub(super) steps: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(run: &'a Run<'a>, needs: &'a Needs, cause: Cause) -> Search<'a> {
        let (base, end) = (run.nest.1, (run.at + AHEAD + MARGIN).min(run.tape.len()));
        let tokens: Vec<Token> = (base..end).map(|at| run.tape.get(at)).collect();
        let (mut reader, mut readers, mut signs) = (Reader::default(), Vec::new(), vec![0, 0]);
        for token in &tokens {
            readers.push(reader);
            signs.push(reader.sign(run.parser, run.text, token));
        }
        let mut layouts = vec![(run.nest.0.innermost(), 0.0)];
        for stretch in tokens.chunks_exact(LAYOUT_STRIDE) {
            let (mut nest, mut cost) = layouts[layouts.len() - 1].clone();
            stretch
                .iter()
                .for_each(|token| lay_out(run.parser, run.text, &mut nest, &mut cost, token));
            layouts.push((nest, cost));
        }
        // The slip itself is no habit.
        let mut habits = Habits::new();
        let before = run.at.saturating_sub(SAMPLE)..run.at.saturating_sub(8);
        for range in [before, run.at + 3..(run.at + SAMPLE).min(run.tape.len())] {
            habits.learn(
                &range
                    .map(|at| reader.sign(run.parser, run.text, &run.tape.get(at)))
                    .collect::<Vec<_>>(),
            );
        }
        let (machine, stuck) = (run.machine.innermost(), run.at - base);
        Search {
            parser: run.parser,
            table: run.parser.table(),
            text: run.text,
            cause,
            base,
            stuck,
            floor: run.floor.saturating_sub(base),
            horizon: (stuck + AHEAD).min(tokens.len()),
            kinds: tokens.iter().map(|token| token.kind).collect(),
            tokens,
            layouts,
            needs,
            ends_in_template: (run.tape.len().saturating_sub(3)..run.tape.len())
                .map(|at| run.tape.get(at))
                .any(|token| token.kind == TokenKind::TEMPLATE_TEXT && token.is(Flags::UNCLOSED)),
            habits,
            signs,
            readers,
            scratch: (machine.clone(), Vec::new()),
            spare_signs: Vec::new(),
            last_surprise: ((usize::MAX, 0), 0.0),
            machines: vec![machine],
            events: &run.cover.events,
            best: None,
            layout_limit: f32::INFINITY,
            least_reach: 0,
            steps: SAMPLE.min(run.tape.len()),
        }
    }

    /// The best mend, and the index to meld on from. `None` if no edit is better than none.
    pub(super) fn run(&mut self) -> Option<(Splice, usize)> {
        // A text that is sound up to its end was cut off, so what is written stays as it is.
        if self.tokens[self.stuck].kind == TokenKind::END {
            self.floor = self.stuck;
        }
        let unedited = Splice { at: self.stuck, ..Splice::default() };
        if self.cause != Cause::Stuck {
            self.attempt(self.habits.weigh(cost::NOTHING, 0.0), unedited.clone());
        }
        if self.cause == Cause::Layout {
            let taken = self.trial(self.stuck, &unedited, self.horizon).err();
            self.least_reach = taken.map_or(self.horizon, |taken| self.stuck + taken);
            self.layout_limit = self.layout(&unedited) - cost::UNMATCHED / 2.0;
        }
        if self.cause != Cause::Flaw {
            self.single_edits();
            self.walks();
            self.bracket_pairs();
            self.transitions();
            self.junk();
        }
        self.relex();
        let best = self.best.take().filter(|best| best.splice.removed > 0)?;
        Some((best.splice, best.anchor))
    }

    /// The most that a candidate can cost in itself and still win.
    pub(super) fn bound(&self) -> f32 {
        let Some(best) = &self.best else { return f32::INFINITY };
        let is_unedited = best.splice.removed == 0;
        let aftermath = best.total - best.own;
        if is_unedited || aftermath <= SLACK {
            return best.total;
        }
        best.own + SLACK + AVOIDABLE_SHARE * (aftermath - SLACK)
    }

    /// The machine before the token at `index`, which is no later than `stuck`.
    pub(super) fn machine(&mut self, index: usize) -> Option<&Machine> {
        while self.machines.len() <= self.stuck - index {
            let mut machine = self.machines.last()?.clone();
            let undone = machine.undo_token(self.table, self.events)?;
            self.events = &self.events[..self.events.len() - undone];
            self.steps += undone;
            self.machines.push(machine);
        }
        self.machines.get(self.stuck - index)
    }

    /// The states of the open forms that the next token can be offered to, innermost first.
    pub(super) fn offered(&self, machine: &Machine) -> impl Iterator<Item = StateId> {
        let mut can_end = true;
        machine.frames().map(|frame| frame.state).take_while(move |&id| {
            let state = self.table.state(id);
            std::mem::replace(&mut can_end, state.whole || state.semicolon.is_some())
        })
    }

    /// The kinds that the open forms could take next in `machine`, and the operators that could.
    pub(super) fn takes(&self, machine: &Machine) -> (KindSet, KindSet) {
        let (mut awaited, mut operators) = (KindSet::default(), KindSet::default());
        for state in self.offered(machine) {
            let detail = self.table.detail(state);
            awaited |= detail.takes;
            if self.table.state(state).whole {
                operators |= self.table.detail(detail.after_operand).takes;
            }
        }
        (awaited, operators - awaited)
    }

    pub(super) fn is_closer(&self, index: usize) -> bool {
        closes(self.parser, self.tokens[index].kind)
    }

    /// The index of the opener of the innermost bracket that is open before `index`.
    pub(super) fn opener(&self, index: usize) -> Option<usize> {
        let mut depth = 0_usize;
        for (at, token) in self.tokens[..index].iter().enumerate().rev() {
            match bracket(self.parser, token.kind) {
                Some(Bracket::Closes(_)) => depth += 1,
                Some(Bracket::Opens(_)) if depth == 0 => return Some(at),
                Some(Bracket::Opens(_)) => depth -= 1,
                None => {}
            }
        }
        None
    }

    /// Where melding must begin again for `splice`: before every token whose guards may see it.
    fn anchor(&self, splice: &Splice) -> usize {
        let seen = |token: &Token| {
            self.table.looked_for.contains(token.kind) || bracket(self.parser, token.kind).is_some()
        };
        let mut anchor = splice.at.min(self.stuck);
        if splice.is_relexed
            || splice.tokens[..splice.edited].iter().chain(&splice.skipped).any(seen)
        {
            let groups =
                [Some(splice.at), splice.at.checked_sub(1).filter(|&at| self.is_closer(at))];
            let openers = groups.into_iter().flatten().filter_map(|inside| self.opener(inside));
            anchor = openers.filter(|opener| opener + MARGIN > splice.at).fold(anchor, usize::min);
        }
        anchor.saturating_sub(2)
    }

    /// What `splice` costs in itself, as an edit of the kind `cost`.
    pub(super) fn price(&mut self, cost: Cost, splice: &Splice) -> f32 {
        self.steps += 4;
        let surprise = self.surprise(splice);
        let price = self.habits.weigh(cost, surprise);
        // A token is not stray just because the text has none like it, so dropping one is never free.
        match splice.skipped.is_empty() {
            true => price,
            false => price.max(cost::LEAST_SKIP * self.habits.weight + price / 40.0),
        }
    }

    /// How much more unusual the text is after `splice`.
    pub(super) fn surprise(&mut self, splice: &Splice) -> f32 {
        if self.habits.weight == 0.0 {
            return 0.0;
        }
        let after = (splice.at + splice.removed).min(self.tokens.len());
        let end = (after + 2).min(self.tokens.len());
        let mut reader = self.readers[splice.at];
        let mut signs = std::mem::take(&mut self.spare_signs);
        signs.clear();
        signs.extend(&self.signs[splice.at..splice.at + 2]);
        let tokens = splice.tokens.iter().chain(&self.tokens[after..end]);
        signs.extend(tokens.map(|token| reader.sign(self.parser, self.text, token)));
        let mut surprise = self.habits.surprise(signs.iter().copied());
        // A ghost closer at the end of a line may stand for one on a line of its own.
        if let [ghost, next] = splice.tokens[..]
            && ghost.is(Flags::OWED)
            && next.is(Flags::LINE_START)
            && closes(self.parser, ghost.kind)
        {
            signs[2] = placed(signs[2], Ordering::Less);
            for place in [Ordering::Less, Ordering::Equal] {
                signs[3] = placed(signs[3], place);
                surprise = surprise.min(self.habits.surprise(signs.iter().copied()));
            }
        }
        self.spare_signs = signs;
        // Many candidates in a row are for one place.
        if self.last_surprise.0 != (splice.at, end) {
            let written = self.signs[splice.at..end + 2].iter().copied();
            self.last_surprise = ((splice.at, end), self.habits.surprise(written));
        }
        surprise - self.last_surprise.1
    }

    /// Melds from `anchor` with `splice` applied, up to `until` of the old tokens. Gives how many
    /// tokens from `anchor` on were taken, if not all.
    pub(super) fn trial(
        &mut self,
        anchor: usize,
        splice: &Splice,
        until: usize,
    ) -> Result<&Machine, usize> {
        self.machine(anchor).ok_or(0_usize)?;
        let (machine, tokens) = &mut self.scratch;
        machine.copy_from(&self.machines[self.stuck - anchor]);
        let after = splice.at.saturating_add(splice.removed).min(self.tokens.len());
        let end = (until.max(after) + MARGIN).min(self.tokens.len());
        tokens.clear();
        tokens.extend_from_slice(&self.tokens[anchor..splice.at]);
        tokens.extend_from_slice(&splice.tokens);
        let count = tokens.len() + until.saturating_sub(after);
        tokens.extend_from_slice(&self.tokens[after..end]);
        relink(self.parser.lexer().vocabulary(), tokens, splice.at - anchor + splice.edited);
        let taken = machine.run(self.table, tokens, (0, count), &mut ());
        self.steps += taken + 8;
        if taken == count { Ok(machine) } else { Err(taken) }
    }

    /// Tries `splice`, whose own cost is `own`, and keeps it if it is the best so far.
    pub(super) fn attempt(&mut self, own: f32, splice: Splice) {
        if own >= self.bound() {
            return;
        }
        let anchor = self.anchor(&splice);
        let stop = self.trial(anchor, &splice, self.horizon).err().map(|taken| anchor + taken);
        // The same token, among the old ones.
        let old = stop
            .filter(|_| !splice.is_relexed)
            .and_then(|at| at.checked_add_signed(-splice.growth()));
        if old.is_some_and(|old| old < self.least_reach) {
            return;
        }
        let old = old.filter(|&at| at > self.stuck && at < self.tokens.len());
        let stuck_again = stop.map_or(Some(0.0), |stop| self.stop_cost(&splice, stop, old));
        let Some(stuck_again) = stuck_again else { return };
        if self.best.as_ref().is_some_and(|best| own + stuck_again >= best.total) {
            return;
        }
        let layout = self.layout(&splice);
        // If another mend is due at the end of the line or later, that one can see to a bracket.
        let line_end = (self.stuck + 1..self.tokens.len()).find(|&at| self.starts_line(at));
        let is_closer = |ghost: &Token| closes(self.parser, ghost.kind);
        let is_unfinished = old.is_some()
            && old == line_end
            && !splice.tokens[..splice.edited].iter().any(is_closer);
        let is_later = old.zip(line_end).is_some_and(|(old, end)| old > end);
        let deferred = if is_unfinished || is_later { layout.min(cost::UNMATCHED) } else { 0.0 };
        let total = own + stuck_again + layout - deferred;
        if layout <= self.layout_limit && self.best.as_ref().is_none_or(|best| total < best.total) {
            self.best = Some(Best {
                splice,
                anchor,
                own,
                total,
                goes_on: stop.is_none(),
                ends_line: stop.is_none() || is_later,
            });
        }
    }

    /// The cost of the melder stopping at the index `stop` after `splice`, which is the index `old`
    /// before it. `None` if the splice then mends nothing.
    fn stop_cost(&self, splice: &Splice, stop: usize, old: Option<usize>) -> Option<f32> {
        let edit_end = splice.at + splice.edited;
        let is_past = !splice.is_relexed
            && splice.at + splice.removed <= self.stuck + 1 + splice.tokens.len() - splice.edited;
        // The first token that the mend must have made way for.
        let due = match is_past && splice.at <= self.stuck {
            true => self.stuck.saturating_add_signed(splice.growth()).max(edit_end),
            false => edit_end,
        };
        if stop >= due && old.is_some_and(|at| self.tokens[at].kind == TokenKind::END) {
            return Some(cost::UNFINISHED);
        }
        let has_moved_on =
            stop > due || stop == due && splice.growth() < 0 && splice.at >= self.stuck;
        let is_later = || (self.stuck + 1..old.unwrap_or(0)).any(|at| self.starts_line(at));
        has_moved_on.then(|| {
            if is_later() { cost::stuck_later(stop - due) } else { cost::stuck_again(stop - due) }
        })
    }

    /// The cost of the brackets, indentation and unclosed tokens of the window after `splice`.
    pub(super) fn layout(&mut self, splice: &Splice) -> f32 {
        let after = splice.at.saturating_add(splice.removed).min(self.tokens.len());
        let rest = &self.tokens[after..self.horizon.max(after)];
        let from = splice.at / LAYOUT_STRIDE;
        let (mut nest, mut cost) = self.layouts[from].clone();
        let mut end = TextSize::default();
        for part in [&self.tokens[from * LAYOUT_STRIDE..splice.at], &splice.tokens, rest] {
            part.iter()
                .for_each(|token| lay_out(self.parser, self.text, &mut nest, &mut cost, token));
            end = part.last().map_or(end, |last| last.end);
        }
        self.steps += self.horizon / 2;
        // Past a template that is lexed anew, the old tokens say nothing.
        if splice.removed == usize::MAX { cost } else { cost + self.needs.align(&nest, end).best() }
    }

    /// The open brackets before the token at `index`.
    pub(super) fn nest_at(&self, index: usize) -> Nest {
        let mut nest = self.layouts[index / LAYOUT_STRIDE].0.clone();
        let rest = &self.tokens[index - index % LAYOUT_STRIDE..index];
        rest.iter().for_each(|token| _ = nest.step(self.parser, self.text, token));
        nest
    }

    pub(super) fn reader(&self, index: usize) -> Reader {
        self.readers[index]
    }

    pub(super) fn starts_line(&self, index: usize) -> bool {
        self.tokens[index].is(Flags::LINE_START) || self.tokens[index].kind == TokenKind::END
    }
}

/// Moves `nest` over `token`, and adds what the token's place costs.
#[inline(always)]
fn lay_out(parser: &Parser, text: &str, nest: &mut Nest, cost: &mut f32, token: &Token) {
    *cost += nest.step(parser, text, token);
    *cost += if token.is(Flags::UNCLOSED) { cost::UNCLOSED } else { 0.0 };
}
