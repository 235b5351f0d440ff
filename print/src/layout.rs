//! The choices that a definition or a hook can make for one node.

use smalti_ast::Node;

/// How the items between a node's brackets share lines.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum List {
    /// As its shape suggests.
    #[default]
    Usual,
    /// On one line if they fit, and otherwise each on its own.
    Fits,
    /// The same, unless the author began a line after the opening bracket.
    Stays,
    /// Each on its own line.
    Broken,
    /// On one line, however long.
    Flat,
}

/// Which item of a list may begin on the line of the opening bracket and break inside itself, as a
/// function does that is the last argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Hugged {
    /// The last.
    #[default]
    Last,
    /// The first.
    First,
    /// One that is alone.
    Only,
    /// None.
    None,
}

/// Where a node goes that is too long for the line of its assignment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Placing {
    /// As its shape suggests.
    #[default]
    Usual,
    /// It begins on that line all the same.
    Beside,
    /// It begins on the next.
    Below,
}

/// When a node is written in parentheses. For a node that is a pair of parentheses, it is when they stay.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Wrap {
    /// When the author wrote them.
    #[default]
    AsWritten,
    /// When it takes several lines.
    IfBroken,
    /// When it shares the line of what leads to it.
    IfFlat,
    /// Always, unless it is in brackets already.
    Always,
}

/// How one node is laid out. Each field has a clause in docs/format.md.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Layout {
    /// How its items, or its operands, share lines.
    pub list: List,
    /// Which of its items may be hugged.
    pub hugged: Hugged,
    /// Whether it can be hugged itself, although its shape does not suggest that.
    pub hugs: bool,
    /// Where it goes after an assignment.
    pub placing: Placing,
    /// When it has parentheses.
    pub wrap: Wrap,
    /// Whether its operators have no spaces around them, or must have them.
    pub is_tight: Option<bool>,
    /// Whether its lines begin with its operator, the first line too.
    pub leads: bool,
    /// Whether no separator may follow it at the end of a list.
    pub is_last: bool,
    /// Whether what its brackets hold is not indented.
    pub is_flush: bool,
    /// Whether it begins one level further out than its neighbours.
    pub is_outdented: bool,
    /// Whether its columns are not aligned with those of its neighbours.
    pub is_unaligned: bool,
    /// Whether its text is kept as it is.
    pub is_verbatim: bool,
    /// Whether any comment right above it is its documentation.
    pub is_documented: bool,
}

/// Rust code that takes part in layout. A definition asks for it with the clause `hook NAME` of a `layout`
/// item, and `Loader::with_layout_hook` gives it under that name.
pub trait LayoutHook: Send + Sync {
    /// Changes the `layout` that the definition has given `node` so far.
    fn adjust(&self, node: Node<'_>, layout: &mut Layout);
}

impl std::fmt::Debug for dyn LayoutHook {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("LayoutHook")
    }
}
