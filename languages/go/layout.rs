//! The parts of Go's layout that depend on more than a node's type.

use smalti_ast::Node;
use smalti_print::{Layout, LayoutHook};

pub(crate) struct Hook;

/// How many nodes around an expression are looked at. It is crowded long before.
const REACH: usize = 32;

impl LayoutHook for Hook {
    fn adjust(&self, node: Node<'_>, layout: &mut Layout) {
        let is_one_line = || !node.text().contains('\n');
        match node.kind() {
            "BinaryExpr" => layout.is_tight = Some(precedence(node) >= 4 && is_crowded(node)),
            "SliceExpr" => {
                let indexes = || node.children().skip(1);
                let is_long =
                    indexes().count() > 1 && indexes().any(|it| it.kind() == "BinaryExpr");
                layout.is_tight = Some(!is_long || is_crowded(node));
            }
            "StructType" | "InterfaceType" => layout.is_tight = is_one_line().then_some(true),
            "KeyValueExpr" => {
                let rest = &node.tree().text()[node.range().end().into()..];
                let rest = rest.trim_start_matches([',', ' ', '\t']);
                layout.is_unaligned = !is_one_line() || !rest.starts_with(['\n', '\r', '/', '}']);
            }
            _ => layout.is_unaligned = !is_one_line(),
        }
    }
}

fn precedence(node: Node<'_>) -> u8 {
    match node.token("Op").filter(|_| node.kind() == "BinaryExpr") {
        None => 0,
        Some("||") => 1,
        Some("&&") => 2,
        Some("==" | "!=" | "<" | "<=" | ">" | ">=") => 3,
        Some("+" | "-" | "|" | "^") => 4,
        Some(_) => 5,
    }
}

/// Whether `node` lies in an index, in one of several arguments or in a looser operator, with no parentheses
/// to make up for that. Arithmetic has no spaces there, as in `f(a+b, c)` and `a*b + c`.
fn is_crowded(node: Node<'_>) -> bool {
    let path: Vec<Node<'_>> =
        std::iter::successors(Some(node), |it| it.parent()).take(REACH).collect();
    let several = |node: Node<'_>, field| node.list(field).nth(1).is_some();
    let mut depth = 0_usize;
    for pair in path.windows(2).rev() {
        let (inner, outer) = (pair[0], pair[1]);
        let is_first = outer.children().next().is_some_and(|first| first.id() == inner.id());
        depth = match outer.kind() {
            "BinaryExpr" => {
                depth + usize::from(!is_first || precedence(inner) != precedence(outer))
            }
            "IndexExpr" | "IndexListExpr" | "SliceExpr" if is_first => 0,
            "IndexExpr" | "IndexListExpr" | "SliceExpr" => depth + 1,
            "CallExpr" => depth + usize::from(several(outer, "Args")),
            "ParenExpr" => depth.saturating_sub(1),
            "UnaryExpr" | "SelectorExpr" | "TypeAssertExpr" => depth,
            "AssignStmt" => usize::from(several(outer, "Lhs") && several(outer, "Rhs")),
            _ => 0,
        };
    }
    depth > 0
}
