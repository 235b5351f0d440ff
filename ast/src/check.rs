//! Checks on the AST that rules cannot express.

use crate::{Diagnostic, Node};

/// A check on the AST that rules cannot express. A check sees no node that touches the line
/// of a slip, so a check on the whole tree runs only on a text that has none.
///
/// Any function of the right type is a check on the whole tree, which is run again in full after
/// each edit. A check that names its [`kinds`](Check::kinds) is called for each node of those types,
/// and after an edit only for the nodes that the edit touched.
///
/// ```
/// use smalti_ast::{Check, Diagnostic, Node};
/// use smalti_language::bundled;
///
/// struct NoEmptyBlocks;
///
/// impl Check for NoEmptyBlocks {
///     fn kinds(&self) -> &[&str] {
///         &["Block"]
///     }
///
///     fn check(&self, block: Node<'_>, found: &mut Vec<Diagnostic>) {
///         if block.field("body").is_none() {
///             found.push(Diagnostic::warning("empty-block", block.range(), "the block is empty"));
///         }
///     }
/// }
///
/// let parse = bundled::toy().with_check(NoEmptyBlocks).parse("if (a) { b() } else {}");
/// assert_eq!(parse.diagnostics()[0].to_string(), "warning[empty-block] 20..22: the block is empty");
/// ```
pub trait Check: Send + Sync {
    /// The node types to call it for. With none, it is called once, for the root. A name that the
    /// language does not have matches no node, so a check can serve a language and its extensions.
    fn kinds(&self) -> &[&str] {
        &[]
    }

    /// Adds the problems of `node` to `found`. They must follow from the node, the field that holds
    /// it, and what lies inside it. Leave what depends on its surroundings to [`Check::review`].
    fn check(&self, node: Node<'_>, found: &mut Vec<Diagnostic>);

    /// Drops or changes what this check `found`, with the whole tree in view. It is called only if
    /// something was found, so a rare construct that is wrong in some places costs nothing elsewhere.
    fn review(&self, root: Node<'_>, found: &mut Vec<Diagnostic>) {
        let _ = (root, found);
    }
}

impl<F: Fn(Node<'_>, &mut Vec<Diagnostic>) + Send + Sync> Check for F {
    fn check(&self, root: Node<'_>, found: &mut Vec<Diagnostic>) {
        self(root, found);
    }
}
