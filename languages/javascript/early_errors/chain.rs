//! Where an optional chain, such as `a?.b.c`, cannot stand.

use smalti_ast::Node;

use super::{Verdict, forbid};

/// Each of `parts` is assigned to, or is the part of a pattern that holds what is.
pub(super) fn targets<'a>(parts: impl IntoIterator<Item = Node<'a>>) -> Verdict<'a> {
    let inner = |node: &Node<'a>| match node.kind() {
        "Property" => node.field("value"),
        "AssignmentPattern" | "RestElement" | "ParenthesizedExpression" => node.children().next(),
        _ => None,
    };
    let mut suspects = parts.into_iter().filter(|part| part.text().contains('?'));
    let chain = |part| std::iter::successors(Some(part), inner).last().filter(is_chain);
    forbid(suspects.find_map(chain), "an optional chain cannot be assigned to")
}

/// What `new` constructs, or the tag of a template.
pub(super) fn head(node: Node<'_>) -> Verdict<'_> {
    forbid(node.children().next().filter(is_chain), "an optional chain needs parentheses here")
}

fn is_chain(node: &Node<'_>) -> bool {
    let links = std::iter::successors(Some(*node), |link| link.children().next());
    let is_link = |link: &Node<'_>| {
        matches!(link.kind(), "MemberExpression" | "CallExpression" | "TSNonNullExpression")
    };
    links.take_while(is_link).any(|link| link.flag("optional"))
}
