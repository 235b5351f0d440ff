//! Brings an AST up to date after an edit.
//!
//! The pass begins again at the first stop after the events that changed. It ends at the first stop
//! before them at which it is in the state that it was in there before.

use std::ops::Range;

use smalti_lexer::{TextRange, TextSize};
use smalti_opp::{Change, Replaced};

use super::pass::{MAX_MEASURED, Pass};
use super::{EDITED_STRIDE, finish, turn};
use crate::{Ast, CoverTree, Diagnostic, Edit, EditError};

impl Ast {
    /// Makes `edit` to the text, and brings both trees up to date. Gives the part of the new text that
    /// was lowered again, and every problem in order of place.
    #[doc(hidden)]
    pub fn edit(&mut self, edit: &Edit) -> Result<(TextRange, Vec<Diagnostic>), EditError> {
        let CoverTree { frontend, text, cover, sequence } = &mut self.source;
        edit.check(text)?;
        sequence.take();
        let change = frontend.parser.edit(cover, text, edit.range, &edit.text);
        self.lookup = Default::default();
        let range = self.relower(change);
        Ok((range, finish(self)))
    }

    fn relower(&mut self, change: Change) -> TextRange {
        let Change { text, tokens, events, .. } = change;
        // A step of the pass reads the tokens on both sides of its place, and some events before it.
        let later = self.stops.partition_point(|stop| {
            stop.event <= events.old_end + MAX_MEASURED || stop.token <= tokens.old_end
        });
        let mut earlier = self
            .stops
            .partition_point(|stop| stop.event < events.start && stop.token < tokens.start)
            .max(1);
        let CoverTree { frontend, cover, .. } = &self.source;
        let mut pass =
            Pass::new(&frontend.lowering, frontend.parser.table(), &self.source.text, cover);
        let (mut old_end, mut old_events) = (self.entries.len(), usize::MAX);
        if let Some(stop) = self.stops.get(later) {
            (old_end, old_events) = (stop.entry, stop.event);
            pass.resume(stop, change, self.unfinished_at(later, text));
        }
        let end = pass.offset().max(TextSize::new(text.new_end as u32));
        let mut stops = Vec::new();
        while earlier > 0 {
            earlier -= 1;
            stops.extend(pass.run_to(self.stops[earlier].event, EDITED_STRIDE));
            if pass.is_at(&self.stops[earlier]) {
                break;
            }
        }
        let start = if earlier == 0 { TextSize::new(0) } else { pass.offset() };
        let Pass { entries: mut fresh, reports, nodes, .. } = pass;
        let (first, first_event) = (self.stops[earlier].entry, self.stops[earlier].event);
        for (at, (end, before)) in self.open_at(earlier).into_iter().zip(nodes) {
            let entry = &mut self.entries[at];
            (entry.end, entry.size) =
                (end, (fresh.len() as u32).wrapping_sub(before) + (first - at - 1) as u32);
        }
        if text.old_end != text.new_end {
            for entry in &mut self.entries[old_end..] {
                (entry.start, entry.end) = (text.shift(entry.start), text.shift(entry.end));
            }
        }
        fresh.reverse();
        let new_end = first + fresh.len();
        self.entries.splice(first..old_end, fresh);

        let kept = (later + 1).min(self.stops.len());
        for stop in &mut self.stops[kept..] {
            (stop.event, stop.token) = (events.moved(stop.event), tokens.moved(stop.token));
            stop.entry = stop.entry - old_end + new_end;
        }
        turn(&mut stops, new_end);
        self.stops.splice(earlier + 1..kept, stops);

        self.replace_reports(first_event..old_events, reports, change);
        TextRange::new(start, end)
    }

    /// Puts `reports`, which are last first, in the place of those of the old `events`.
    fn replace_reports(
        &mut self,
        events: Range<usize>,
        reports: Vec<(usize, Diagnostic)>,
        change: Change,
    ) {
        let [from, to] = [events.start, events.end]
            .map(|event| self.reports.partition_point(|(at, _)| *at < event));
        for (event, Diagnostic { range, .. }) in &mut self.reports[to..] {
            *event = change.events.moved(*event);
            *range =
                TextRange::new(change.text.shift(range.start()), change.text.shift(range.end()));
        }
        self.reports.splice(from..to, reports.into_iter().rev());
    }

    /// The nodes that are open at the stop at `index`, as a pass holds them after the change `text`.
    fn unfinished_at(&self, index: usize, text: Replaced) -> Vec<(TextSize, u32)> {
        let unfinished = |at: usize| {
            let (entry, place) = (self.entries[at], self.stops[index].entry as u32);
            (text.shift(entry.end), place.wrapping_sub(at as u32 + 1 + entry.descendants()))
        };
        self.open_at(index).into_iter().map(unfinished).collect()
    }

    /// The indexes of the nodes that begin before the stop at `index` and end after it, outermost first.
    fn open_at(&self, index: usize) -> Vec<usize> {
        let (place, count) = (self.stops[index].entry, self.stops[index].depth);
        let (mut open, mut depth) = (Vec::new(), count);
        for pair in self.stops[..=index].windows(2).rev().take_while(|_| count > 0) {
            if pair[1].lowest < depth {
                depth = pair[1].lowest;
                let reaches =
                    |&at: &usize| at + 1 + self.entries[at].descendants() as usize >= place;
                open.extend((pair[0].entry..pair[1].entry).rev().filter(reaches));
            }
        }
        open.reverse();
        open.truncate(count);
        open
    }
}
