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

/// The actions of an edge. Most edges have none, or only begin or end a node. It is no enum, since a
/// `match` on one compiles to an indirect jump, whose wrong guesses are found out later.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Acts {
    pub(super) opens: bool,
    pub(super) closes: bool,
    pub(super) several: bool,
    /// The type and field of the node that it opens, or an index into [`Lowering::edges`] for several.
    detail: u32,
}

impl Acts {
    const NONE: Acts = Acts { opens: false, closes: false, several: false, detail: 0 };

    pub(super) fn new(lowering: &Lowering, edge: EdgeId) -> Acts {
        let (first, last) = lowering.edges[edge.index()].actions;
        match lowering.actions[first as usize..last as usize] {
            [] => Acts::NONE,
            [Action::Open(kind, field)] => Acts {
                opens: true,
                detail: u32::from(field.0) << 16 | u32::from(kind.0),
                ..Acts::NONE
            },
            [Action::Close] => Acts { closes: true, ..Acts::NONE },
            _ => Acts { several: true, detail: edge.index() as u32, ..Acts::NONE },
        }
    }

    #[inline(always)]
    pub(super) fn node(self) -> (NodeKind, FieldId) {
        (NodeKind(self.detail as u16), FieldId((self.detail >> 16) as u16))
    }

    #[inline(always)]
    pub(super) fn edge(self) -> usize {
        self.detail as usize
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
        acts: Acts::NONE,
        atom_readings: 0,
        atom,
    };
    if let Some(&(form, step)) = table.endings(mold).first() {
        (rule.readings, rule.from, rule.acts) =
            (lowering.forms[form.index()], step.from, Acts::new(lowering, step.edge));
        if let Some(&StepRule {
            first: true,
            capture: Capture::Leaf { kind, field, size },
            acts: Acts::NONE,
            ..
        }) = steps.get(step.from as usize)
            && rule.acts == Acts::NONE
        {
            (rule.atom_readings, rule.atom) = (rule.readings, (kind, field, size));
        }
    }
    rule
}
