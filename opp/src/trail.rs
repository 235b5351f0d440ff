//! What a run of the melder leaves behind, so that a run after an edit can skip what is unchanged.
//!
//! The melder is a function of its machine and of the tokens that it reads. A mark holds the machine
//! at some token, and how far ahead guards read before the next mark. If an edit spares all those
//! tokens and the machine is the same again, the events up to the next mark are the same too.

use smalti_lexer::{TextSize, Token};

use crate::melder::Machine;
use crate::{Event, Table};

/// How many tokens lie between marks at first, and in what has been parsed again. Edits cluster.
pub(crate) const FIRST_STRIDE: usize = 1024;
pub(crate) const EDITED_STRIDE: usize = 48;

/// The place of a mark whose stretch cannot be used again.
const ANYWHERE: usize = usize::MAX;

#[derive(Debug, Clone)]
pub(crate) struct Mark {
    /// The index of the next token, among those that the run began with.
    pub(crate) at: usize,
    /// How many events came before.
    pub(crate) event: usize,
    /// The index after the last token that was read before the next mark.
    pub(crate) sees: usize,
    /// Where a guard passed its limit before the next mark. Such a stretch is never used again.
    pub(crate) gave_up: Option<TextSize>,
    pub(crate) machine: Machine,
}

impl Mark {
    pub(crate) fn new(at: usize, event: usize, machine: &Machine) -> Mark {
        Mark { at, event, sees: at, gave_up: None, machine: machine.clone() }
    }

    pub(crate) fn spoil(&mut self) {
        self.sees = ANYWHERE;
    }

    pub(crate) fn is_spoilt(&self) -> bool {
        self.sees == ANYWHERE
    }

    /// Melds `count` of `tokens`, the first of which has the index `at`, as part of this mark's
    /// stretch. Gives how many fit.
    pub(crate) fn meld(
        &mut self,
        table: &Table,
        machine: &mut Machine,
        (tokens, at, count): (&[Token], usize, usize),
        events: &mut Vec<Event>,
    ) -> usize {
        let (taken, seen, gave_up) = machine.run_seeing(table, tokens, (0, count), events);
        self.gave_up = self.gave_up.or(gave_up);
        self.sees = self.sees.max(at.saturating_add(seen));
        taken
    }
}

/// The marks of one run, in order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trail {
    pub(crate) marks: Vec<Mark>,
    /// How many tokens the run began with.
    pub(crate) tokens: usize,
}

impl Trail {
    /// Makes it the trail through `count` tokens that are the old ones but for those between the
    /// first `before` and the last `after`. Gives the index of the first mark past the change.
    pub(crate) fn carry_over(&mut self, (before, after): (usize, usize), count: usize) -> usize {
        let first = self.marks.partition_point(|mark| mark.at <= before);
        let last = self.marks.partition_point(|mark| mark.at + after < self.tokens).max(first);
        self.marks.drain(first..last);
        let (earlier, later) = self.marks.split_at_mut(first);
        earlier.iter_mut().filter(|mark| mark.sees > before).for_each(Mark::spoil);
        earlier.last_mut().into_iter().for_each(Mark::spoil);
        for mark in later {
            mark.at = mark.at + count - self.tokens;
            if !mark.is_spoilt() {
                mark.sees = mark.sees + count - self.tokens;
            }
        }
        self.tokens = count;
        first
    }
}
