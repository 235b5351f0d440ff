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
use smalti_opp::{FormId, Table};

use crate::stop::Stop;
use crate::{Ast, CoverTree, Diagnostic, explain};
use pass::Pass;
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
    /// For each form, whether it makes no node and fills no field, as `"(" Expr ")"` does.
    pub(crate) transparent: OnceLock<Vec<bool>>,
}

impl From<LoweringPlan> for Lowering {
    fn from(plan: LoweringPlan) -> Lowering {
        Lowering { plan, program: OnceLock::new(), transparent: OnceLock::new() }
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
    /// Whether a node of `form` leaves nothing in the AST but the node inside it.
    pub(crate) fn is_transparent(&self, table: &Table, form: FormId) -> bool {
        let find = || {
            let grammar = table.grammar();
            let mut transparent = vec![true; grammar.forms.len()];
            for (edge, rule) in grammar.edges.iter().zip(&self.edges) {
                let actions = &self.actions[rule.actions.0 as usize..rule.actions.1 as usize];
                let makes = matches!(rule.capture, Capture::Leaf { .. })
                    || actions.iter().any(|action| !matches!(action, Action::Report(_)));
                if let Some(form) = grammar.positions[edge.to.index()].form {
                    transparent[form.index()] &= !makes;
                }
            }
            transparent
        };
        self.transparent.get_or_init(find)[form.index()]
    }
}

impl CoverTree {
    /// The AST that the definition's rules make of it, and every problem in order of place.
    #[doc(hidden)]
    pub fn into_ast(self) -> (Ast, Vec<Diagnostic>) {
        let lowering = &self.frontend.lowering;
        let mut pass = Pass::new(lowering, self.parser().table(), &self.text, &self.cover);
        pass.entries.reserve(self.cover.tokens().len() + 2);
        let mut stops = pass.run_to(0, FIRST_STRIDE);
        stops.push(pass.stop());
        let Pass { mut entries, mut reports, .. } = pass;
        entries.reverse();
        reports.reverse();
        turn(&mut stops, entries.len());
        let (schema, lookup) = (lowering.schema.clone(), Default::default());
        let mut ast = Ast { source: self, entries, schema, stops, reports, lookup };
        let diagnostics = finish(&mut ast);
        (ast, diagnostics)
    }
}

/// Stretches the root over the whole text, and words the problems.
fn finish(ast: &mut Ast) -> Vec<Diagnostic> {
    let CoverTree { frontend, text, cover, .. } = &ast.source;
    if let Some(root) = ast.entries.first_mut() {
        (root.start, root.end) = (0.into(), TextSize::try_from(text.len()).unwrap_or_default());
    }
    let reports = ast.reports.iter().rev().map(|(_, report)| report.clone()).collect();
    explain::all(&frontend.parser, text, cover, reports)
}

/// Puts the stops of a pass in the order of the text, given the index at which its entries end.
fn turn(stops: &mut [Stop], end: usize) {
    stops.reverse();
    stops.iter_mut().for_each(|stop| stop.entry = end - stop.entry);
}
