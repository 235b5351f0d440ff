//! Lowers a cover tree in one pass, from its last event to its first.
//!
//! The melder followed all forms that begin alike at once. A node's last mold says which of them
//! reached an end, and the table's steps lead back from there along one path. Going backwards also
//! means that a node's reading is known before its children are met, even for a left operand.

use std::sync::Arc;

use smalti_lexer::{Flags, TextRange, TextSize, Token};
use smalti_opp::{Context, Cover, EdgeId, Event, FormId, MoldId, Parser, Slot, Table};
use smol_str::SmolStr;

use crate::tree::Entry;
use crate::{Ast, Diagnostic, FieldId, NodeKind, Report, Schema, explain};

/// What the rules of one language add to its cover trees.
#[derive(Debug)]
pub struct Lowering {
    pub(crate) schema: Arc<Schema>,
    /// For each edge of the grammar.
    pub(crate) edges: Vec<EdgeRule>,
    pub(crate) actions: Vec<Action>,
    pub(crate) reports: Vec<Report>,
    /// For each form, the readings of its sort that have it.
    pub(crate) forms: Vec<Readings>,
    /// For each sort, the names of its readings.
    pub(crate) readings: Vec<Vec<SmolStr>>,
}

/// A set of one sort's readings. Bit 0 is the sort's own.
pub(crate) type Readings = u64;

#[derive(Debug, Clone, Copy)]
pub(crate) struct EdgeRule {
    /// What becomes of the token or term that the edge leads to.
    pub(crate) capture: Capture,
    /// Its part of [`Lowering::actions`], last action first.
    pub(crate) actions: (u32, u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capture {
    Nothing,
    /// One entry for the token.
    Leaf {
        kind: NodeKind,
        field: FieldId,
        size: u32,
    },
    Term {
        field: FieldId,
        reading: u8,
        with: Context,
        without: Context,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Open(NodeKind, FieldId),
    Close,
    Constant(FieldId, u16),
    Peek { kind: NodeKind, field: FieldId, size: u32 },
    Report(u16),
}

/// The reading that takes whichever form fits best.
pub(crate) const ANY_READING: u8 = u8::MAX;

#[inline(always)]
fn only(reading: u8) -> Readings {
    1_u64.checked_shl(reading.into()).unwrap_or(Readings::MAX)
}

/// One cover node that is being lowered.
#[derive(Clone, Copy)]
struct Frame {
    /// The position reached, among those of the state before the event last read.
    from: u32,
    field: FieldId,
    context: Context,
}

/// A form whose slot is being lowered, with what is left to do before that slot.
struct Suspended {
    frame: Frame,
    edge: EdgeId,
    first: bool,
}

struct Pass<'a> {
    lowering: &'a Lowering,
    table: &'a Table,
    text: &'a str,
    tokens: &'a [Token],
    /// The index of the token last read.
    at: usize,
    entries: Vec<Entry>,
    /// For each unfinished node, its end and how many entries came before it.
    nodes: Vec<(TextSize, u32)>,
    diagnostics: Vec<Diagnostic>,
}

impl Lowering {
    /// The node types that it makes.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Whether a term of `form` is right in the slot that `edge` leads to, by the slot's reading.
    pub fn admits(&self, edge: EdgeId, form: FormId) -> bool {
        let Capture::Term { reading, .. } = self.edges[edge.index()].capture else { return false };
        self.forms[form.index()] & only(reading) != 0
    }

    /// The AST of `cover`, which `parser` made of `text`, and every problem in order of place.
    pub fn lower(&self, parser: &Parser, text: String, cover: &Cover) -> (Ast, Vec<Diagnostic>) {
        let mut pass = Pass {
            lowering: self,
            table: parser.table(),
            text: &text,
            tokens: cover.tokens(),
            at: cover.tokens().len(),
            entries: Vec::with_capacity(cover.tokens().len() + 2),
            nodes: Vec::with_capacity(64),
            diagnostics: Vec::new(),
        };
        pass.run(cover.events());
        let Pass { mut entries, diagnostics, .. } = pass;
        entries.reverse();
        if let Some(root) = entries.first_mut() {
            (root.start, root.end) = (0.into(), TextSize::try_from(text.len()).unwrap_or_default());
        }
        let diagnostics = explain::all(parser, &text, cover, diagnostics);
        (Ast { text, entries, schema: self.schema.clone() }, diagnostics)
    }
}

impl Pass<'_> {
    fn run(&mut self, events: &[Event]) {
        let Some(last) = events.last() else { return };
        let mut frame = Frame { from: 0, field: FieldId::CHILDREN, context: Context::default() };
        let mut outer: Vec<Suspended> = Vec::with_capacity(64);
        self.end_form(last.mold(), ANY_READING, &mut frame, events);
        for (index, event) in events.iter().enumerate().rev() {
            let step = self.table.step(event.mold(), frame.from);
            let mut first = self.table.is_first(event.mold());
            frame.from = step.from;
            self.at -= usize::from(event.is_token());
            match self.lowering.edges[step.edge.index()].capture {
                Capture::Term { field, reading, with, without } => {
                    outer.push(Suspended { frame, edge: step.edge, first });
                    frame.field = frame.resolve(field);
                    frame.context =
                        Slot { with, without, ..Slot::default() }.context(frame.context);
                    self.end_form(events[index - 1].mold(), reading, &mut frame, &events[..index]);
                    continue;
                }
                Capture::Leaf { kind, field, size } if event.is_token() => {
                    self.leaf(kind, frame.resolve(field), size);
                }
                _ => {}
            }
            self.act(step.edge, &frame);
            while first && let Some(suspended) = outer.pop() {
                (frame, first) = (suspended.frame, suspended.first);
                self.act(suspended.edge, &frame);
            }
        }
    }

    /// Picks the form of the node that `events` end with, and steps back from its end.
    #[inline(always)]
    fn end_form(&mut self, last: MoldId, reading: u8, frame: &mut Frame, events: &[Event]) {
        let endings = self.table.endings(last);
        let wanted = only(reading);
        let fitting =
            endings.iter().find(|(form, _)| self.lowering.forms[form.index()] & wanted != 0);
        let (form, step) = *fitting.unwrap_or(&endings[0]);
        if fitting.is_none() {
            self.misfit(form, reading, events);
        }
        frame.from = step.from;
        self.act(step.edge, frame);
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

    #[inline(always)]
    fn act(&mut self, edge: EdgeId, frame: &Frame) {
        let (first, last) = self.lowering.edges[edge.index()].actions;
        for &action in &self.lowering.actions[first as usize..last as usize] {
            match action {
                Action::Close => self.nodes.push((self.end_before(), self.entries.len() as u32)),
                Action::Open(kind, field) => {
                    let (end, before) = self.nodes.pop().unwrap_or_default();
                    let start = self.tokens.get(self.at).map_or(end, |token| token.start.min(end));
                    let size = self.entries.len() as u32 - before;
                    self.entries.push(Entry {
                        kind,
                        field: frame.resolve(field),
                        start,
                        end,
                        size,
                    });
                }
                Action::Constant(field, index) => {
                    let (kind, end) = (NodeKind::CONSTANT, self.end_before());
                    let size = Entry::PAYLOAD | u32::from(index);
                    self.entries.push(Entry { kind, field, start: end, end, size });
                }
                Action::Peek { kind, field, size } if self.at < self.tokens.len() => {
                    self.leaf(kind, frame.resolve(field), size);
                }
                Action::Peek { .. } => {}
                Action::Report(index) => self.report(index, frame.context),
            }
        }
    }

    /// The end of the token before the one last read.
    #[inline(always)]
    fn end_before(&self) -> TextSize {
        self.tokens.get(self.at.wrapping_sub(1)).map_or(TextSize::new(0), |token| token.end)
    }

    #[inline(never)]
    fn report(&mut self, index: u16, context: Context) {
        let report = &self.lowering.reports[usize::from(index)];
        if (report.when == Context::default() || context.has(report.when))
            && !context.has(report.unless)
        {
            let range = self.tokens.get(self.at).map_or(TextRange::default(), Token::range);
            let message = report.message.replace("{}", &self.text[range]);
            let error = Diagnostic::error("invalid-syntax", range, message);
            self.diagnostics.push(Diagnostic { severity: report.severity, ..error });
        }
    }

    /// Reports a node that its slot's reading has no form for.
    #[cold]
    fn misfit(&mut self, form: FormId, reading: u8, events: &[Event]) {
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
        self.diagnostics.push(explain::misfit(
            form,
            reading.map_or("", SmolStr::as_str),
            self.text,
            tokens,
        ));
    }
}

/// How many events of a misfit node are read to find its start.
const MAX_MEASURED: usize = 512;

impl Frame {
    #[inline(always)]
    fn resolve(&self, field: FieldId) -> FieldId {
        if field == FieldId::INHERITED { self.field } else { field }
    }
}
