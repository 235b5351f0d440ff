//! The state of the lowering between two events, which an AST keeps so that an edit can go on from it.

use smalti_opp::Context;

use crate::FieldId;

/// One cover node that is being lowered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Frame {
    /// The position reached, among those of the state before the event last read.
    pub(crate) from: u32,
    pub(crate) field: FieldId,
    pub(crate) context: Context,
}

/// A form whose slot is being lowered, with what is left to do before that slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Suspended {
    pub(crate) frame: Frame,
    /// An index into the steps of the lowering's program.
    pub(crate) step: u32,
}

/// The state of a pass at one place. It holds no offsets, so equal states lower equal events alike.
#[derive(Debug, Clone)]
pub(crate) struct Stop {
    /// How many events, tokens and entries lie before it.
    pub(crate) event: usize,
    pub(crate) token: usize,
    pub(crate) entry: usize,
    /// How many nodes are open here, and the fewest that are between here and the stop before.
    pub(crate) depth: usize,
    pub(crate) lowest: usize,
    pub(crate) frame: Frame,
    pub(crate) outer: Vec<Suspended>,
}
