//! Where the rules of a loaded language were written.

use smol_str::SmolStr;

use crate::mistake::Span;

#[derive(Debug, Default)]
pub(crate) struct Sources {
    /// The name and the text of each file of the definition.
    pub(crate) files: Vec<(SmolStr, SmolStr)>,
    /// For each rule, where each of its alternatives is.
    pub(crate) alternatives: Vec<Vec<Span>>,
}
