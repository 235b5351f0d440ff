//! Lowers a cover tree in one pass, from its last event to its first.
//!
//! The melder followed all forms that begin alike at once. A node's last mold says which of them
//! reached an end, and the table's steps lead back from there along one path. Going backwards also
//! means that a node's reading is known before its children are met, even for a left operand.

mod edit;
mod pass;
mod program;

use std::sync::OnceLock;

use smalti_grammar::LoweringPlan;
use smalti_grammar::plan::{ANY_READING, Action, Capture, Readings, only};
use smalti_lexer::TextSize;
use smalti_opp::{Cover, Parser};

use crate::{Ast, Diagnostic, explain};
use pass::Pass;
pub(crate) use pass::Stop;
use program::Program;

/// How many events lie between stops at first, and in what has been lowered again.
const FIRST_STRIDE: usize = 2048;
const EDITED_STRIDE: usize = 96;

/// Follows a language's [`LoweringPlan`] over its cover trees.
#[derive(Debug)]
pub struct Lowering {
    pub(crate) plan: LoweringPlan,
    /// The plan laid out by mold, from the first text on.
    pub(crate) program: OnceLock<Program>,
}

impl From<LoweringPlan> for Lowering {
    fn from(plan: LoweringPlan) -> Lowering {
        Lowering { plan, program: OnceLock::new() }
    }
}

impl std::ops::Deref for Lowering {
    type Target = LoweringPlan;

    #[inline]
    fn deref(&self) -> &LoweringPlan {
        &self.plan
    }
}

impl Lowering {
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
