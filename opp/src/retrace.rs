//! Follows the events of a node backwards, to find the edge of the grammar that each one took.
//!
//! The melder follows all forms that begin alike at once, so only a node's end tells which it was.

use crate::{EdgeId, Event, FormId, Step, Table};

/// One event, with its place in the grammar.
#[derive(Debug, Clone, Copy)]
pub struct Retraced {
    /// Its index among the events.
    pub index: usize,
    /// How many nodes lie between it and the node being retraced.
    pub depth: usize,
    /// The edge to its tile or slot.
    pub edge: EdgeId,
    /// If it ends a node, that node's form.
    pub form: Option<FormId>,
}

impl Table {
    /// As [`Table::retrace`], for all the `events` of a text.
    pub fn retrace_all<'a>(
        &'a self,
        events: &'a [Event],
        admits: impl Fn(EdgeId, FormId) -> bool + 'a,
    ) -> impl Iterator<Item = Retraced> + 'a {
        let ending = events.last().and_then(|last| self.endings(last.mold()).first());
        ending.map(|&(_, end)| self.retrace(events, end, admits)).into_iter().flatten()
    }

    /// Each event of the node that `events` end with, last first, given the `step` to that node's end.
    /// A node inside it has the best form that `admits` accepts after the edge to its slot, or else
    /// the best of all.
    pub fn retrace<'a>(
        &'a self,
        events: &'a [Event],
        step: Step,
        admits: impl Fn(EdgeId, FormId) -> bool + 'a,
    ) -> impl Iterator<Item = Retraced> + 'a {
        // For each node that has ended but not begun: where its parent was, and if it is the first child.
        let (mut from, mut outer) = (Some(step.from), Vec::new());
        events.iter().enumerate().rev().map_while(move |(index, event)| {
            let (step, mut is_first) =
                (self.step(event.mold(), from?), self.is_first(event.mold()));
            let mut found = Retraced { index, depth: outer.len(), edge: step.edge, form: None };
            from = Some(step.from);
            if event.is_close() {
                let endings = self.endings(events[..index].last()?.mold());
                let admitted = endings.iter().find(|(form, _)| admits(step.edge, *form));
                let &(form, end) = admitted.or(endings.first())?;
                outer.push((from, std::mem::take(&mut is_first)));
                (from, found.form) = (Some(end.from), Some(form));
            }
            while is_first {
                (from, is_first) = outer.pop().unwrap_or((None, false));
            }
            Some(found)
        })
    }
}
