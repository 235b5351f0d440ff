//! What the lowering does on each edge of each form.

use std::sync::Arc;

use smalti_opp::{Context, EdgeId, FormId};
use smol_str::SmolStr;

use crate::{FieldId, NodeKind, Report, Schema};

/// What the rules of one language add to its cover trees.
#[derive(Debug)]
#[non_exhaustive]
pub struct LoweringPlan {
    /// The node types that it makes.
    pub schema: Arc<Schema>,
    /// What happens on each edge of the forms.
    pub edges: Vec<EdgeRule>,
    /// The actions of all edges.
    pub actions: Vec<Action>,
    /// The diagnostics that [`Action::Report`] refers to.
    pub reports: Vec<Report>,
    /// For each form, the readings of its sort that have it.
    pub forms: Vec<Readings>,
    /// For each sort, the names of its readings.
    pub readings: Vec<Vec<SmolStr>>,
}

/// A set of one sort's readings. Bit 0 is the sort's own.
pub type Readings = u64;

/// The reading that takes whichever form fits best.
pub const ANY_READING: u8 = u8::MAX;

/// The bit that marks the `size` of a leaf, whose low bits are then free for a field or a constant.
pub const PAYLOAD: u32 = 1 << 31;

/// The set that holds just `reading`, or every reading for [`ANY_READING`].
#[inline(always)]
pub fn only(reading: u8) -> Readings {
    1_u64.checked_shl(reading.into()).unwrap_or(Readings::MAX)
}

/// What happens on one edge.
#[derive(Debug, Clone, Copy)]
pub struct EdgeRule {
    /// What becomes of the token or term that the edge leads to.
    pub capture: Capture,
    /// Its part of [`LoweringPlan::actions`], last action first.
    pub actions: (u32, u32),
}

/// What becomes of a token or a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Capture {
    /// The token is punctuation that the AST leaves out.
    Nothing,
    /// The token becomes one entry of the AST.
    Leaf {
        /// The type of a one-token node, or [`NodeKind::TOKEN`] for a plain token.
        kind: NodeKind,
        /// The field of its parent that holds it.
        field: FieldId,
        /// [`PAYLOAD`], with the field under which a one-token node holds its token.
        size: u32,
    },
    /// The term is lowered in its turn.
    Term {
        /// The field that holds it.
        field: FieldId,
        /// The reading that the slot asks for.
        reading: u8,
        /// The facts that hold inside.
        with: Context,
        /// The facts that stop holding inside.
        without: Context,
    },
}

/// Something that is done between two tiles or slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// A node of this type begins, in this field.
    Open(NodeKind, FieldId),
    /// The innermost node ends.
    Close,
    /// This field gets the constant with this index in the schema.
    Constant(FieldId, u16),
    /// The next token is captured as by [`Capture::Leaf`], and left for what follows.
    #[expect(missing_docs, reason = "the fields are those of `Capture::Leaf`")]
    Peek { kind: NodeKind, field: FieldId, size: u32 },
    /// The next token gets the diagnostic with this index in [`LoweringPlan::reports`].
    Report(u16),
}

impl LoweringPlan {
    /// The node types that it makes.
    #[inline]
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Whether a term of `form` is right in the slot that `edge` leads to, by the slot's reading.
    #[inline]
    pub fn admits(&self, edge: EdgeId, form: FormId) -> bool {
        let Capture::Term { reading, .. } = self.edges[edge.index()].capture else { return false };
        self.forms[form.index()] & only(reading) != 0
    }
}
