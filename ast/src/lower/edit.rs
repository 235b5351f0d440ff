//! Brings an AST up to date after an edit.
//!
//! The pass begins again at the first stop after the events that changed. It ends at the first stop
//! before them at which it is in the state that it was in there before.

use std::ops::Range;

use smalti_lexer::{TextRange, TextSize};
use smalti_opp::{Change, Cover, Parser, Replaced};

use super::pass::{MAX_MEASURED, Pass};
use super::{EDITED_STRIDE, Lowering, finish, turn};
use crate::{Ast, Diagnostic, Edit, EditError};

impl Lowering {
    /// Makes `edit` to the text of `ast`, which was lowered from `cover`, and brings both up to date.
    /// Gives the part of the new text that was lowered again, and every problem in order of place.
    pub fn edit(
        &self,
        parser: &Parser,
        ast: &mut Ast,
        cover: &mut Cover,
        edit: &Edit,
    ) -> Result<(TextRange, Vec<Diagnostic>), EditError> {
        edit.check(&ast.text)?;
        let change = parser.edit(cover, &mut ast.text, edit.range, &edit.text);
        let range = self.relower(parser, ast, cover, change);
        Ok((range, finish(parser, ast, cover)))
    }

    fn relower(&self, parser: &Parser, ast: &mut Ast, cover: &Cover, change: Change) -> TextRange {
        let Change { text, tokens, events, .. } = change;
        // A step of the pass reads the tokens on both sides of its place, and some events before it.
        let later = ast.stops.partition_point(|stop| {
            stop.event <= events.old_end + MAX_MEASURED || stop.token <= tokens.old_end
        });
        let mut earlier = ast
            .stops
            .partition_point(|stop| stop.event < events.start && stop.token < tokens.start)
            .max(1);
        let mut pass = Pass::new(self, parser.table(), &ast.text, cover);
        let (mut old_end, mut old_events) = (ast.entries.len(), usize::MAX);
        if let Some(stop) = ast.stops.get(later) {
            (old_end, old_events) = (stop.entry, stop.event);
            pass.resume(stop, change, ast.unfinished_at(later, text));
        }
        let end = pass.offset().max(TextSize::new(text.new_end as u32));
        let mut stops = Vec::new();
        while earlier > 0 {
            earlier -= 1;
            stops.extend(pass.run_to(ast.stops[earlier].event, EDITED_STRIDE));
            if pass.is_at(&ast.stops[earlier]) {
                break;
            }
        }
        let start = if earlier == 0 { TextSize::new(0) } else { pass.offset() };
        let Pass { entries: mut fresh, reports, nodes, .. } = pass;
        let (first, first_event) = (ast.stops[earlier].entry, ast.stops[earlier].event);
        for (at, (end, before)) in ast.open_at(earlier).into_iter().zip(nodes) {
            let entry = &mut ast.entries[at];
            (entry.end, entry.size) =
                (end, (fresh.len() as u32).wrapping_sub(before) + (first - at - 1) as u32);
        }
        if text.old_end != text.new_end {
            for entry in &mut ast.entries[old_end..] {
                (entry.start, entry.end) = (text.shift(entry.start), text.shift(entry.end));
            }
        }
        fresh.reverse();
        let new_end = first + fresh.len();
        ast.entries.splice(first..old_end, fresh);

        let kept = (later + 1).min(ast.stops.len());
        for stop in &mut ast.stops[kept..] {
            (stop.event, stop.token) = (events.moved(stop.event), tokens.moved(stop.token));
            stop.entry = stop.entry - old_end + new_end;
        }
        turn(&mut stops, new_end);
        ast.stops.splice(earlier + 1..kept, stops);

        ast.replace_reports(first_event..old_events, reports, change);
        TextRange::new(start, end)
    }
}

impl Ast {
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
