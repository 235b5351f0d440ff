//! The pass over the events, which can stop and go on between any two.

use smalti_lexer::{Flags, TextRange, TextSize, Token};
use smalti_opp::{Change, Context, Cover, Event, FormId, Slot, Table};
use smol_str::SmolStr;

use super::program::{Acts, Program};
use super::{ANY_READING, Action, Capture, Lowering, only};
use crate::stop::{Frame, Stop, Suspended};
use crate::tree::Entry;
use crate::{Diagnostic, FieldId, NodeKind, explain};

/// How many events of a misfit node are read to find its start.
pub(super) const MAX_MEASURED: usize = 128;

pub(super) struct Pass<'a> {
    lowering: &'a Lowering,
    program: &'a Program,
    table: &'a Table,
    text: &'a str,
    tokens: &'a [Token],
    events: &'a [Event],
    /// The indexes of the event and the token last read.
    event: usize,
    at: usize,
    frame: Frame,
    outer: Vec<Suspended>,
    /// The entries so far, last first.
    pub(super) entries: Vec<Entry>,
    /// For each unfinished node, its end and how many entries came before it.
    pub(super) nodes: Vec<(TextSize, u32)>,
    lowest: usize,
    pub(super) reports: Vec<(usize, Diagnostic)>,
}

impl<'a> Pass<'a> {
    /// A pass that stands at the end of `cover`.
    pub(super) fn new(
        lowering: &'a Lowering,
        table: &'a Table,
        text: &'a str,
        cover: &'a Cover,
    ) -> Pass<'a> {
        let (tokens, events) = (cover.tokens(), cover.events());
        Pass {
            lowering,
            program: lowering.program.get_or_init(|| Program::new(lowering, table)),
            table,
            text,
            tokens,
            events,
            event: events.len(),
            at: tokens.len(),
            frame: Frame { from: 0, field: FieldId::CHILDREN, context: Context::default() },
            outer: Vec::with_capacity(64),
            entries: Vec::new(),
            nodes: Vec::with_capacity(64),
            lowest: 0,
            reports: Vec::new(),
        }
    }

    /// Moves to where `stop` is after `change`, with `nodes` unfinished.
    pub(super) fn resume(&mut self, stop: &Stop, change: Change, nodes: Vec<(TextSize, u32)>) {
        (self.event, self.at) = (change.events.moved(stop.event), change.tokens.moved(stop.token));
        (self.frame, self.nodes) = (stop.frame, nodes);
        self.outer.clone_from(&stop.outer);
    }

    /// The state here. Its `entry` counts from the end.
    pub(super) fn stop(&self) -> Stop {
        let (entry, depth) = (self.entries.len(), self.nodes.len());
        Stop {
            event: self.event,
            token: self.at,
            entry,
            depth,
            lowest: 0,
            frame: self.frame,
            outer: self.outer.clone(),
        }
    }

    pub(super) fn is_at(&self, stop: &Stop) -> bool {
        (self.frame, self.nodes.len(), &self.outer) == (stop.frame, stop.depth, &stop.outer)
    }

    /// Where in the text it stands.
    pub(super) fn offset(&self) -> TextSize {
        self.tokens.get(self.at).map_or(TextSize::of(self.text), |token| token.start)
    }

    /// Lowers back to the event at `first`. Gives a stop here, and one after every `stride` events.
    pub(super) fn run_to(&mut self, first: usize, stride: usize) -> Vec<Stop> {
        let mut stops = Vec::with_capacity((self.event - first) / stride + 2);
        while self.event > first {
            let stop = self.stop();
            self.lowest = stop.depth;
            // A stop copies the suspended forms, so where those are many, stops lie further apart.
            self.run(self.event.saturating_sub(stride.max(self.outer.len())).max(first));
            stops.push(Stop { lowest: self.lowest, ..stop });
        }
        stops
    }

    fn run(&mut self, first: usize) {
        let (events, program, mut frame) = (self.events, self.program, self.frame);
        let mut index = self.event;
        if index == events.len() {
            self.end_form(index, ANY_READING, &mut frame);
        }
        while index > first {
            index -= 1;
            let event = events[index];
            let id = program.molds[event.mold().index()].steps + frame.from;
            let mut step = &program.steps[id as usize];
            frame.from = step.from;
            self.at -= usize::from(event.is_token());
            match step.capture {
                Capture::Term { field, reading, with, without } => {
                    let last = &program.molds[events[index - 1].mold().index()];
                    // Most terms are one token, which needs no frame.
                    if last.atom_readings & only(reading) != 0 && index > first {
                        (index, self.at) = (index - 1, self.at - 1);
                        let (kind, own, size) = last.atom;
                        self.leaf(
                            kind,
                            Frame { field: frame.resolve(field), ..frame }.resolve(own),
                            size,
                        );
                    } else {
                        self.outer.push(Suspended { frame, step: id });
                        frame.field = frame.resolve(field);
                        frame.context =
                            Slot { with, without, ..Slot::default() }.context(frame.context);
                        self.end_form(index, reading, &mut frame);
                        continue;
                    }
                }
                Capture::Leaf { kind, field, size } if event.is_token() => {
                    self.leaf(kind, frame.resolve(field), size);
                }
                _ => {}
            }
            self.act(step.acts, frame, index);
            while step.first
                && let Some(suspended) = self.outer.pop()
            {
                (frame, step) = (suspended.frame, &program.steps[suspended.step as usize]);
                self.act(step.acts, frame, index);
            }
        }
        (self.frame, self.event) = (frame, first);
    }

    /// Picks the form of the node whose events end before `end`, and steps back from its end.
    #[inline(always)]
    fn end_form(&mut self, end: usize, reading: u8, frame: &mut Frame) {
        let last = &self.program.molds[self.events[end - 1].mold().index()];
        let (from, acts) = match last.readings & only(reading) {
            0 => self.other_form(end, reading),
            _ => (last.from, last.acts),
        };
        frame.from = from;
        self.act(acts, *frame, end);
    }

    #[inline(never)]
    fn other_form(&mut self, end: usize, reading: u8) -> (u32, Acts) {
        let endings = self.table.endings(self.events[end - 1].mold());
        let fitting =
            endings.iter().find(|(form, _)| self.lowering.forms[form.index()] & only(reading) != 0);
        let (form, step) = *fitting.unwrap_or(&endings[0]);
        if fitting.is_none() {
            self.misfit(form, reading, &self.events[..end]);
        }
        (step.from, Acts::new(self.lowering, step.edge))
    }

    #[inline(always)]
    fn leaf(&mut self, kind: NodeKind, field: FieldId, size: u32) {
        let Token { start, end, flags, .. } = self.tokens[self.at];
        let mut entry = Entry { kind, field, start, end, size };
        if flags & Flags::OWED != Flags::NONE {
            if kind == NodeKind::TOKEN {
                return;
            }
            entry.kind = if start == end { NodeKind::MISSING } else { NodeKind::ERROR };
            entry.size = 0;
        }
        self.entries.push(entry);
    }

    /// Does `acts` at the event with the index `event`.
    #[inline(always)]
    fn act(&mut self, acts: Acts, frame: Frame, event: usize) {
        if acts.opens {
            let (kind, field) = acts.node();
            self.open(kind, frame.resolve(field));
        } else if acts.closes {
            self.close();
        } else if acts.several {
            self.several(acts.edge(), frame, event);
        }
    }

    #[inline(never)]
    fn several(&mut self, edge: usize, frame: Frame, event: usize) {
        let (first, last) = self.lowering.edges[edge].actions;
        for &action in &self.lowering.actions[first as usize..last as usize] {
            match action {
                Action::Close => self.close(),
                Action::Open(kind, field) => self.open(kind, frame.resolve(field)),
                Action::Constant(field, index) => {
                    let (kind, end) = (NodeKind::CONSTANT, self.end_before());
                    let size = Entry::PAYLOAD | u32::from(index);
                    self.entries.push(Entry { kind, field, start: end, end, size });
                }
                Action::Peek { kind, field, size } if self.at < self.tokens.len() => {
                    self.leaf(kind, frame.resolve(field), size);
                }
                Action::Peek { .. } => {}
                Action::Report(index) => self.report(index, frame.context, event),
            }
        }
    }

    #[inline(always)]
    fn close(&mut self) {
        self.nodes.push((self.end_before(), self.entries.len() as u32));
    }

    #[inline(always)]
    fn open(&mut self, kind: NodeKind, field: FieldId) {
        let (end, before) = self.nodes.pop().unwrap_or_default();
        let start = self.tokens.get(self.at).map_or(end, |token| token.start.min(end));
        let size = (self.entries.len() as u32).wrapping_sub(before);
        self.lowest = self.lowest.min(self.nodes.len());
        self.entries.push(Entry { kind, field, start, end, size });
    }

    /// The end of the token before the one last read.
    #[inline(always)]
    fn end_before(&self) -> TextSize {
        self.tokens.get(self.at.wrapping_sub(1)).map_or(TextSize::new(0), |token| token.end)
    }

    fn report(&mut self, index: u16, context: Context, event: usize) {
        let report = &self.lowering.reports[usize::from(index)];
        if (report.when == Context::default() || context.has(report.when))
            && !context.has(report.unless)
        {
            let range = self.tokens.get(self.at).map_or(TextRange::default(), Token::range);
            let message = report.message.replace("{}", &self.text[range]);
            let error = Diagnostic::error("invalid-syntax", range, message);
            self.reports.push((
                event.min(self.events.len() - 1),
                Diagnostic { severity: report.severity, ..error },
            ));
        }
    }

    /// Reports a node that its slot's reading has no form for.
    #[cold]
    fn misfit(&mut self, form: FormId, reading: u8, events: &[Event]) {
        // The token that leads a form of the cover is reported instead.
        if self.table.grammar().forms[form.index()].covering {
            return;
        }
        // A chain of misfits would be quadratic to measure, so a long node is marked at its end.
        let (mut depth, mut count) = (1, 0);
        let mut firsts = Vec::new();
        for event in events.iter().rev().take(MAX_MEASURED) {
            count += usize::from(event.is_token());
            let mut first = self.table.is_first(event.mold());
            if event.is_close() {
                firsts.push(std::mem::take(&mut first));
                depth += 1;
            }
            while first {
                depth -= 1;
                first = firsts.pop().unwrap_or(false);
            }
            if depth == 0 {
                break;
            }
        }
        let tokens = &self.tokens[self.at - count..self.at];
        let form = &self.table.grammar().forms[form.index()];
        let reading = self.lowering.readings[form.sort.index()].get(usize::from(reading));
        self.reports.push((
            events.len().min(self.events.len() - 1),
            explain::misfit(form, reading.map_or("", SmolStr::as_str), self.text, tokens),
        ));
    }
}

impl Frame {
    #[inline(always)]
    fn resolve(&self, field: FieldId) -> FieldId {
        if field == FieldId::INHERITED { self.field } else { field }
    }
}
