//! Lowers a cover tree in one pass, from its last event to its first.
//!
//! The melder followed all forms that begin alike at once. A node's last mold says which of them
//! reached an end, and the table's steps lead back from there along one path. Going backwards also
//! means that a node's reading is known before its children are met, even for a left operand.

mod edit;
mod pass;
mod program;

use std::sync::{Arc, OnceLock};

use smalti_lexer::TextSize;
use smalti_opp::{Context, Cover, EdgeId, FormId, Parser};
use smol_str::SmolStr;

use crate::{Ast, Diagnostic, FieldId, NodeKind, Report, Schema, explain};
use pass::Pass;
pub(crate) use pass::Stop;
use program::Program;

/// How many events lie between stops at first, and in what has been lowered again.
const FIRST_STRIDE: usize = 2048;
const EDITED_STRIDE: usize = 96;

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
    /// All of that by mold, from the first text on.
    pub(crate) program: OnceLock<Program>,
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
        let mut pass = Pass::new(self, parser.table(), &text, cover);
        pass.entries.reserve(cover.tokens().len() + 2);
        let mut stops = pass.run_to(0, FIRST_STRIDE);
        stops.push(pass.stop());
        let Pass { mut entries, mut reports, .. } = pass;
        entries.reverse();
        reports.reverse();
        turn(&mut stops, entries.len());
        let mut ast = Ast { text, entries, schema: self.schema.clone(), stops, reports };
        let diagnostics = finish(parser, &mut ast, cover);
        (ast, diagnostics)
    }
}

/// Stretches the root over the whole text, and words the problems.
fn finish(parser: &Parser, ast: &mut Ast, cover: &Cover) -> Vec<Diagnostic> {
    if let Some(root) = ast.entries.first_mut() {
        (root.start, root.end) = (0.into(), TextSize::try_from(ast.text.len()).unwrap_or_default());
    }
    let reports = ast.reports.iter().rev().map(|(_, report)| report.clone()).collect();
    explain::all(parser, &ast.text, cover, reports)
}

/// Puts the stops of a pass in the order of the text, given the index at which its entries end.
fn turn(stops: &mut [Stop], end: usize) {
    stops.reverse();
    stops.iter_mut().for_each(|stop| stop.entry = end - stop.entry);
}
