//! Winds the melder back.
//!
//! The events say all that a run did, so undoing them gives any earlier machine. Valid text thus
//! saves no checkpoints for recovery to return to.

use crate::melder::{Frame, Machine};
use crate::{Event, Table};

/// How many open forms a trial gets. A trial that closes more counts as stuck.
const TRIAL_DEPTH: usize = 200;

impl Machine {
    /// A copy of as much of it as a trial needs.
    pub(crate) fn innermost(&self) -> Machine {
        self.nearest(TRIAL_DEPTH)
    }

    pub(crate) fn nearest(&self, depth: usize) -> Machine {
        Machine {
            top: self.top,
            outer: self.outer[self.outer.len().saturating_sub(depth)..].to_vec(),
        }
    }

    pub(crate) fn copy_from(&mut self, other: &Machine) {
        self.top = other.top;
        self.outer.clone_from(&other.outer);
    }

    /// Undoes what followed the last token, and then `tokens` tokens. Gives the events undone.
    pub(crate) fn rewind(
        &mut self,
        table: &Table,
        events: &mut Vec<Event>,
        tokens: usize,
    ) -> usize {
        let before = events.len();
        events.truncate(before - self.settle(table, events).unwrap_or(0));
        for _ in 0..tokens {
            events.truncate(events.len() - self.undo_token(table, events).unwrap_or(0));
        }
        before - events.len()
    }

    /// Undoes the token that `events` end with. Gives how many events that took, or `None` if there
    /// is no token, or this is a copy that lacks the forms needed.
    pub(crate) fn undo_token(&mut self, table: &Table, events: &[Event]) -> Option<usize> {
        let (last, rest) = events.split_last()?;
        self.step_back(table, *last, rest);
        Some(self.settle(table, rest)? + 1)
    }

    /// Undoes the ends of nodes and the semicolons after the last token.
    fn settle(&mut self, table: &Table, mut events: &[Event]) -> Option<usize> {
        let before = events.len();
        loop {
            // A form with nothing in it yet was entered for the token that was undone.
            while table.detail(self.top.state).is_start
                && !(events.is_empty() && self.outer.is_empty())
            {
                let slot = std::mem::replace(&mut self.top, self.outer.pop()?).slot;
                self.step_back(table, Event::close(slot), events);
            }
            let Some((&last, rest)) = events.split_last().filter(|(last, _)| !last.is_token())
            else {
                return Some(before - events.len());
            };
            events = rest;
            if last.is_close() && last.mold() != table.state(self.top.state).as_left {
                let inner = self.top.enter(table, last.mold());
                self.outer.push(std::mem::replace(&mut self.top, inner));
            }
            self.top.state = table.mold(rest.last()?.mold()).target;
        }
    }

    /// Gives the innermost form the state that it had before `event`.
    fn step_back(&mut self, table: &Table, event: Event, earlier: &[Event]) {
        let state = match earlier.last() {
            Some(previous) if !table.is_first(event.mold()) => table.mold(previous.mold()).target,
            _ => table.starts[table.sort(event.mold()).index()],
        };
        self.top = Frame { state, ..self.top };
    }
}
