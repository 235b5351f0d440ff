//! The melder's way from one slip to the next. It leaves marks, and skips from mark to mark of an
//! earlier run where it can.

use smalti_lexer::TextRange;

use super::Run;
use crate::Event;
use crate::trail::{EDITED_STRIDE, FIRST_STRIDE, Mark, Trail};

/// What is left of the run before an edit.
#[derive(Default)]
pub(super) struct Earlier {
    marks: Vec<Mark>,
    events: Vec<Event>,
}

impl Run<'_> {
    /// Lets this run skip what `trail` and `events` still say of a text that changed in `changed`.
    pub(crate) fn after(
        mut self,
        mut trail: Trail,
        events: Vec<Event>,
        changed: TextRange,
    ) -> Self {
        // A token takes on the layout of a sifted one before it, so one more counts as changed.
        let tokens = self.tape.from(0);
        let before = tokens.partition_point(|token| token.end < changed.start());
        let after = tokens.len() - tokens.partition_point(|token| token.start <= changed.end());
        trail.carry_over((before.saturating_sub(1), after.saturating_sub(1)), tokens.len());
        self.earlier = Earlier { marks: trail.marks, events };
        self
    }

    /// Melds up to the token at `until`, or to the first that does not fit.
    pub(super) fn meld(&mut self, until: usize) {
        let stride = if self.earlier.marks.is_empty() { FIRST_STRIDE } else { EDITED_STRIDE };
        while self.at < until {
            let Some(origin) = self.origin() else {
                let count = until.min(self.mended) - self.at;
                let (tokens, events) = (self.tape.from(self.at), &mut self.cover.events);
                let taken = self.machine.run(self.parser.table(), tokens, (0, count), events);
                self.at += taken;
                if taken < count {
                    return;
                }
                continue;
            };
            let next = self.earlier.marks.partition_point(|mark| mark.at <= origin);
            let known = next.checked_sub(1).filter(|&known| self.earlier.marks[known].at == origin);
            let marks = &mut self.cover.trail.marks;
            let last = marks.last().filter(|last| last.at <= origin);
            // A mark copies the open forms, so where those are many, marks lie further apart.
            let least = self.machine.outer.len() / 2 + 1;
            let is_due = |last: &Mark| {
                last.at + least <= origin
                    && (known.is_some() || last.is_spoilt() || last.at + stride <= origin)
            };
            if last.is_none_or(is_due) {
                marks.push(Mark::new(origin, self.cover.events.len(), &self.machine));
                if known.is_some_and(|known| self.skip(known, until)) {
                    continue;
                }
            }
            let Some(mark) = self.cover.trail.marks.last_mut() else { return };
            let next = self.earlier.marks.get(next).map_or(usize::MAX, |next| next.at);
            let count = (next.min(mark.at + stride.max(least)).max(origin + 1) - origin)
                .min(until - self.at);
            let tokens = (&*self.tape.from(self.at), origin, count);
            let taken =
                mark.meld(self.parser.table(), &mut self.machine, tokens, &mut self.cover.events);
            self.cover.melded += taken;
            self.at += taken;
            if taken < count {
                return;
            }
        }
    }

    /// The index that the next token had when the run began, if recovery has changed none after it.
    fn origin(&self) -> Option<usize> {
        (self.at >= self.mended).then(|| self.at + self.cover.trail.tokens - self.tape.len())
    }

    /// Takes the stretch after the earlier mark `known`, if it holds and ends by `until`.
    fn skip(&mut self, known: usize, until: usize) -> bool {
        let ([from, to, ..], Some(mark)) =
            (&self.earlier.marks[known..], self.cover.trail.marks.last_mut())
        else {
            return false;
        };
        let holds =
            !from.is_spoilt() && to.at - from.at <= until - self.at && from.machine == self.machine;
        if holds {
            mark.sees = from.sees;
            self.cover.events.extend_from_slice(&self.earlier.events[from.event..to.event]);
            self.machine.copy_from(&to.machine);
            self.at += to.at - from.at;
        }
        holds
    }

    /// Forgets the marks that recovery has wound the melder back past, or is about to step in after.
    pub(super) fn break_trail(&mut self) {
        let (marks, events) = (&mut self.cover.trail.marks, self.cover.events.len());
        while marks.pop_if(|mark| mark.event > events).is_some() {}
        marks.last_mut().into_iter().for_each(Mark::spoil);
    }
}
