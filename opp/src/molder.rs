//! The molder: picks a token's role where its kind alone does not settle it.
//!
//! tylr tries every mold and counts the obligations of each. Here a mold that would owe something is
//! never in the table for the state at hand, so only molds that owe nothing compete. Among those the
//! molder takes the first under which the *next* token owes nothing either.

use smalti_lexer::{Flags, TokenKind};

use crate::Table;
use crate::glance::Glance;
use crate::guard::{Situation, View};
use crate::melder::Frame;
use crate::table::{Action, Candidate, Cell, Choice, StateId};

/// How many open forms are asked whether they wait for a token, before the answer is taken as yes.
const CLAIM_DEPTH: usize = 64;

impl Table {
    /// What the token at `at` does in `state`, whose `cell` for it is a choice, or which it may leave by
    /// a form of the cover. The answer is no choice.
    #[inline(never)]
    pub(crate) fn settle(
        &self,
        cell: Cell,
        state: StateId,
        top: Frame,
        tokens: &View<'_>,
        at: usize,
    ) -> Cell {
        Cell::new(match cell.action() {
            _ if tokens[at].is(Flags::COVERED) => self.covered(state, top, tokens, at),
            Action::Choose(choice) => self.choose(choice, top, tokens, at),
            action => action,
        })
    }

    /// Settles a choice for the token at `at`. Never gives [`Action::Choose`].
    fn choose(&self, choice: u32, top: Frame, tokens: &View<'_>, at: usize) -> Action {
        let candidates = self.candidates(choice, top, tokens, at);
        let mut first = None;
        for (rank, candidate) in candidates.iter().enumerate() {
            if !self.allows(candidate, top, tokens, at) {
                continue;
            }
            let alone = first.is_none() && rank + 1 == candidates.len();
            if alone || self.leads_on(candidate.action, top, (tokens, at), &|| true) {
                return candidate.action;
            }
            first = first.or(Some(candidate.action));
        }
        first.unwrap_or(Action::Pass)
    }

    fn candidates(&self, choice: u32, top: Frame, tokens: &View<'_>, at: usize) -> &[Candidate] {
        let Choice { guards, outcomes } = &self.choices[choice as usize];
        if guards.is_empty() {
            return &outcomes[0];
        }
        let glance = tokens.three(at).map(|next| self.glance(choice, next));
        let Glance { known, mut holding } = glance.unwrap_or_default();
        let mut open = (outcomes.len() - 1) & !known;
        while open != 0 {
            let (bit, context) = (open.trailing_zeros(), top.context);
            let awaits = |kind: TokenKind| top.waits & self.wait_bits[kind.index()] != 0;
            let situation = Situation { table: Some(self), tokens, context, awaits: &awaits };
            let guard = &self.grammar.guards[guards[bit as usize].index()];
            holding |= usize::from(guard.holds(&situation, at)) << bit;
            open &= open - 1;
        }
        &outcomes[holding]
    }

    fn allows(&self, candidate: &Candidate, mut top: Frame, tokens: &View<'_>, at: usize) -> bool {
        match candidate.action {
            Action::Enter(mold) if candidate.unsure => {
                self.any_action(top.enter(self, mold), tokens, at, |_| true)
            }
            _ => true,
        }
    }

    /// Whether `test` holds of some way in which the form `top` takes the token at `at`.
    fn any_action(
        &self,
        top: Frame,
        tokens: &View<'_>,
        at: usize,
        test: impl Fn(Action) -> bool,
    ) -> bool {
        match self.action(self.state(top.state).row, tokens[at].kind) {
            Action::Pass => false,
            Action::Choose(choice) => {
                self.candidates(choice, top, tokens, at).iter().any(|candidate| {
                    candidate.action != Action::Pass
                        && self.allows(candidate, top, tokens, at)
                        && test(candidate.action)
                })
            }
            action => test(action),
        }
    }

    /// Whether the token after `at` still fits once the token at `at` has made `action`. `outside`
    /// tells whether it would if the form `top` ended there.
    fn leads_on(
        &self,
        action: Action,
        mut top: Frame,
        (tokens, at): (&View<'_>, usize),
        outside: &dyn Fn() -> bool,
    ) -> bool {
        let goes_on = |form: Frame| {
            let Some(next) = tokens.get(at + 1) else { return true };
            let state = self.state(form.state);
            state.whole && (self.action(state.operators, next.kind) != Action::Pass || outside())
                || self.any_action(form, tokens, at + 1, |_| true)
                || state.semicolon.is_some() && next.is(Flags::AFTER_SEMICOLON)
        };
        match action {
            Action::Shift(mold) => goes_on(Frame { state: self.mold(mold).target, ..top }),
            Action::Enter(mold) => {
                let inner = top.enter(self, mold);
                self.any_action(inner, tokens, at, |action| {
                    self.leads_on(action, inner, (tokens, at), &|| goes_on(top))
                })
            }
            Action::Pass | Action::Choose(_) => true,
        }
    }

    /// What the token at `at` does in `state` if it may begin or continue a form of the cover.
    #[cold]
    fn covered(&self, state: StateId, top: Frame, tokens: &View<'_>, at: usize) -> Action {
        let (detail, kind) = (self.detail(state), tokens[at].kind);
        let settle = |state: StateId| match self.action(self.state(state).row, kind) {
            Action::Choose(choice) => self.choose(choice, top, tokens, at),
            action => action,
        };
        let begins = |action: &Action| matches!(action, Action::Enter(mold) if self.cover_firsts[self.mold(*mold).slot.sort.index()].contains(kind));
        let mut actions = detail.cover.into_iter().chain([state]).map(settle);
        let action = actions.find(|action| *action != Action::Pass);
        action
            .or_else(|| detail.moves.iter().map(|(action, _)| *action).find(begins))
            .unwrap_or(Action::Pass)
    }

    /// Whether an open form waits for the token at `at` as its next tile. It then gets the token
    /// before any operator does, since that settles an obligation and an operator adds one.
    #[inline(never)]
    pub(crate) fn is_claimed(&self, outer: &[Frame], tokens: &View<'_>, at: usize) -> bool {
        for &frame in outer.iter().rev().take(CLAIM_DEPTH) {
            let takes = |action| {
                matches!(action, Action::Shift(_))
                    && self.leads_on(action, frame, (tokens, at), &|| true)
            };
            if self.any_action(frame, tokens, at, takes) {
                return true;
            } else if !self.state(frame.state).whole {
                return false;
            }
        }
        outer.len() > CLAIM_DEPTH
    }

    /// Whether `top` is no operand of a form of its own sort. Infix grout goes there whatever the
    /// slot's bound.
    #[cold]
    pub(crate) fn is_outermost(&self, top: &Frame) -> bool {
        let slot = self.mold(top.slot);
        !slot.whole || self.detail(slot.target).sort != slot.slot.sort
    }
}
