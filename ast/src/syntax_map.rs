//! From the nodes of an AST to those of the rowan tree.

use smalti_opp::SyntaxNode;

use crate::{Ast, Node};

/// A rowan tree, and the node in it of each node of one [`Ast`].
///
/// It is apart from the AST because a rowan tree cannot be sent to another thread, and an AST can.
///
/// ```
/// let parse = smalti_language::bundled::toy().parse("f(a /* and */ + b);");
/// let sum = parse.ast().descendants().find(|node| node.kind() == "Binary").unwrap();
/// let syntax = parse.ast().tree().syntax_map();
/// assert_eq!(format!("{:?}", syntax.get(sum).unwrap()), "Binary@2..17");
/// ```
#[derive(Debug, Clone)]
pub struct SyntaxMap<'a> {
    ast: &'a Ast,
    nodes: Vec<SyntaxNode>,
}

impl Ast {
    /// Builds the rowan tree, and finds each node in it.
    pub fn syntax_map(&self) -> SyntaxMap<'_> {
        let (root, forms) = (self.source.syntax(), &self.source.parser().table().grammar().forms);
        let (mut rest, mut nodes) =
            (root.descendants().skip(1).peekable(), vec![root.clone(); self.id_limit()]);
        // Both trees are read in preorder. These are the rowan nodes around the AST node at hand.
        let mut open: Vec<SyntaxNode> = Vec::new();
        for node in self.root().descendants().skip(1) {
            let range = node.range();
            let is_due = |next: &SyntaxNode| {
                next.text_range().start() < range.start() || next.text_range().contains_range(range)
            };
            while let Some(next) = rest.next_if(is_due) {
                while open.pop_if(|last| next.parent().as_ref() != Some(last)).is_some() {}
                open.push(next);
            }
            while open.pop_if(|last| last.text_range().end() < range.end()).is_some() {}
            let around = open.iter().rev().filter(|it| it.text_range().contains_range(range));
            let mut same = around.clone().take_while(|it| it.text_range() == range);
            let own =
                same.find(|it| it.kind().form().map(|it| forms[it.index()].sort) == node.sort_id());
            nodes[node.id().index()] = own.or(around.clone().next()).unwrap_or(&root).clone();
        }
        SyntaxMap { ast: self, nodes }
    }
}

impl SyntaxMap<'_> {
    /// The root of the rowan tree.
    pub fn root(&self) -> &SyntaxNode {
        &self.nodes[0]
    }

    /// The rowan node of `node`. If that is only a part of a form, it is the rowan node of that form.
    /// `None` if `node` is of another tree.
    pub fn get(&self, node: Node<'_>) -> Option<&SyntaxNode> {
        self.nodes.get(node.id().index()).filter(|_| std::ptr::eq(self.ast, node.tree()))
    }
}
