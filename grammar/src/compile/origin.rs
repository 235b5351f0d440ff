//! Which alternative of which rule each position of the grammar was copied from.

use crate::RuleId;

/// An index into [`Origins::copies`].
pub(crate) type OriginId = u32;

/// One copy of one alternative.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) rule: RuleId,
    pub(crate) alternative: usize,
    /// The copy that it was unfolded into.
    pub(crate) within: Option<OriginId>,
}

#[derive(Debug, Default)]
pub(crate) struct Origins {
    pub(crate) copies: Vec<Origin>,
    /// For each position. Those of the cover and of recovery have none.
    pub(crate) positions: Vec<Option<OriginId>>,
}

impl Origins {
    pub(super) fn add(
        &mut self,
        rule: RuleId,
        alternative: usize,
        within: Option<OriginId>,
    ) -> OriginId {
        self.copies.push(Origin { rule, alternative, within });
        self.copies.len() as OriginId - 1
    }

    /// The copies that a position lies in, from the innermost to its form's.
    pub(crate) fn of(&self, position: usize) -> impl Iterator<Item = Origin> {
        let copy = |id: Option<OriginId>| Some(self.copies[id? as usize]);
        std::iter::successors(copy(self.positions[position]), move |inner| copy(inner.within))
    }
}
