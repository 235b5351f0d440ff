//! The flat arrays behind [`Names`](crate::Names). Rows refer to one another by index.

use std::borrow::Cow;

use smalti_ast::NodeId;
use smalti_lexer::{TextRange, TextSize};

use crate::plan::{Meaning, Set, Usage};

/// An index that stands for no row.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) fn some(index: u32) -> Option<u32> {
    (index != NONE).then_some(index)
}

/// Scopes are in preorder, and the first is that of the whole text.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ScopeRow {
    pub(crate) node: NodeId,
    pub(crate) range: TextRange,
    pub(crate) parent: u32,
    /// How many scopes there are from its parent outwards.
    pub(crate) depth: u32,
    /// The scope whose node holds its node. That is its parent, unless it lies in a field that is `outside`.
    pub(crate) around: u32,
    pub(crate) kinds: Set,
    /// The nearest scope at or around it that hides some namespaces from its inside, and those namespaces.
    pub(crate) wall: (u32, Set),
    /// The nearest scope at or around it that has a kind.
    pub(crate) marked: u32,
    /// The last of its symbols.
    pub(crate) symbols: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SymbolRow {
    /// The name that first declares it.
    pub(crate) declaration: u32,
    pub(crate) scope: u32,
    pub(crate) spelling: u32,
    pub(crate) namespaces: Set,
    /// The bindings of all its declarations.
    pub(crate) bindings: Set,
    /// Where it can first be seen.
    pub(crate) from: TextSize,
    /// The symbol before it in its scope, and the one before it there that has its spelling.
    pub(crate) previous: u32,
    pub(crate) namesake: u32,
    pub(crate) is_public: bool,
}

/// Names are in the order of the text.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NameRow {
    pub(crate) range: TextRange,
    /// The node that holds its token. For a declaration, `whole` is the node that declares.
    pub(crate) node: NodeId,
    pub(crate) whole: NodeId,
    pub(crate) scope: u32,
    pub(crate) spelling: u32,
    pub(crate) symbol: u32,
    pub(crate) namespaces: Set,
    pub(crate) usage: Usage,
    pub(crate) binding: u8,
    pub(crate) shown: Option<Meaning>,
}

#[derive(Debug, Default)]
pub(crate) struct Tables<'a> {
    pub(crate) scopes: Vec<ScopeRow>,
    pub(crate) symbols: Vec<SymbolRow>,
    pub(crate) names: Vec<NameRow>,
    /// What each spelling is compared by.
    pub(crate) spellings: Vec<Cow<'a, str>>,
    /// Each declaration that may not stand, with the symbol that it meets.
    pub(crate) clashes: Vec<(u32, u32)>,
    /// Each node that imports a module, the node that holds its path, and whether that is exported.
    pub(crate) imports: Vec<(NodeId, NodeId, bool)>,
}

impl Tables<'_> {
    /// Whether a name of `namespaces` at `offset` in `scope` can mean `symbol`, which is of a scope around it.
    #[inline]
    pub(crate) fn can_see(
        &self,
        scope: u32,
        offset: TextSize,
        namespaces: Set,
        symbol: u32,
    ) -> bool {
        let (symbol, (wall, hidden)) =
            (&self.symbols[symbol as usize], self.scopes[scope as usize].wall);
        let open = if symbol.scope < wall { namespaces & !hidden } else { namespaces };
        symbol.namespaces & open != 0 && symbol.from <= offset
    }
}
