//! The lowering rules laid out by mold, so that the pass reads one record for each event.

use smalti_opp::{EdgeId, MoldId, Table};

use super::{Action, Capture, Lowering, Readings};
use crate::{FieldId, NodeKind};

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) molds: Vec<MoldRule>,
    pub(super) steps: Vec<StepRule>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct MoldRule {
    /// Where its entries in [`Program::steps`] begin.
    pub(super) steps: u32,
    /// For the best form that can end after it: its readings, and the step back from its end.
    pub(super) readings: Readings,
    pub(super) from: u32,
    pub(super) acts: Acts,
    /// The same readings, if that form is this one token and gives only the leaf `atom`.
    pub(super) atom_readings: Readings,
    pub(super) atom: (NodeKind, FieldId, u32),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct StepRule {
    pub(super) from: u32,
    /// Whether it is the first of its node.
    pub(super) first: bool,
    pub(super) capture: Capture,
    pub(super) acts: Acts,
}

/// The actions of an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Acts {
    None,
    Open(NodeKind, FieldId),
    Close,
    /// An index into [`Lowering::edges`].
    Several(u32),
}

impl Acts {
    pub(super) fn new(lowering: &Lowering, edge: EdgeId) -> Acts {
        let (first, last) = lowering.edges[edge.index()].actions;
        match lowering.actions[first as usize..last as usize] {
            [] => Acts::None,
            [Action::Open(kind, field)] => Acts::Open(kind, field),
            [Action::Close] => Acts::Close,
            _ => Acts::Several(edge.index() as u32),
        }
    }
}

impl Program {
    pub(super) fn new(lowering: &Lowering, table: &Table) -> Program {
        let count = table.molds().map(|(_, steps)| steps.len()).sum();
        let mut program = Program { molds: Vec::new(), steps: Vec::with_capacity(count) };
        for (mold, steps) in table.molds() {
            let base = program.steps.len();
            program.steps.extend(steps.iter().map(|step| StepRule {
                from: step.from,
                first: table.is_first(mold),
                capture: lowering.edges[step.edge.index()].capture,
                acts: Acts::new(lowering, step.edge),
            }));
            program.molds.push(mold_rule(lowering, table, mold, base, &program.steps[base..]));
        }
        program
    }
}

fn mold_rule(
    lowering: &Lowering,
    table: &Table,
    mold: MoldId,
    base: usize,
    steps: &[StepRule],
) -> MoldRule {
    let atom = (NodeKind::MISSING, FieldId::CHILDREN, 0);
    let mut rule = MoldRule {
        steps: base as u32,
        readings: 0,
        from: 0,
        acts: Acts::None,
        atom_readings: 0,
        atom,
    };
    if let Some(&(form, step)) = table.endings(mold).first() {
        (rule.readings, rule.from, rule.acts) =
            (lowering.forms[form.index()], step.from, Acts::new(lowering, step.edge));
        if let Some(&StepRule {
            first: true,
            capture: Capture::Leaf { kind, field, size },
            acts: Acts::None,
            ..
        }) = steps.get(step.from as usize)
            && rule.acts == Acts::None
        {
            (rule.atom_readings, rule.atom) = (rule.readings, (kind, field, size));
        }
    }
    rule
}
