//! How far a binding reaches.
//!
//! Definitions mark what binds, but not scopes, so those are read from the shape of the tree. Where
//! the shape does not tell, the reach is the wider one.

use std::iter::successors;
use std::ops::Range;

use crate::scene::Scene;
use crate::tree::Tree;

/// The tokens that the names bound by the span `binder` reach.
pub(super) fn reach(scene: &Scene, binder: usize) -> Range<usize> {
    let tree = &scene.tree;
    let path = successors(Some(binder), |&span| tree.spans[span].parent());
    let start = |span: usize| tree.spans[span].tokens().start;
    let declaration = path.clone().find(|&span| start(span) < start(binder));
    let hoists = declaration.is_some_and(|span| tree.dialect.hoists(scene.token_text(start(span))));
    let mut is_in_statement = false;
    for (inner, outer) in path.clone().zip(path.skip(1)) {
        is_in_statement |= tree.dialect.is_statement(tree.spans[inner].sort);
        let is_scope = match hoists {
            true => is_function(tree, outer),
            false if is_in_statement && is_enclosed(tree, inner, outer, "{") => true,
            false => is_head(tree, binder, inner, outer),
        };
        if is_scope || tree.dialect.is_expression(tree.spans[outer].sort) {
            return tree.spans[outer].tokens();
        }
    }
    0..tree.tokens.len()
}

/// Whether `span` binds both a name and parameters.
fn is_function(tree: &Tree, span: usize) -> bool {
    let schema = tree.dialect.language.schema();
    let fields = tree.spans[span].kind.map_or(&[][..], |kind| schema.fields(kind));
    [true, false].iter().all(|&list| fields.iter().any(|field| field.binds && field.list == list))
}

/// Whether `inner` lies in brackets of its parent `outer` that begin with `opener`.
fn is_enclosed(tree: &Tree, inner: usize, outer: usize, opener: &str) -> bool {
    let (inner, start) = (tree.spans[inner].tokens(), tree.spans[outer].tokens().start);
    let groups =
        successors(Some(start), |&at| Some(tree.tokens.get(at)?.partner().unwrap_or(at) + 1));
    groups.take_while(|&at| at < inner.start).map(|at| &tree.tokens[at]).any(|token| {
        tree.dialect.is_spelled(token.kind, opener) && token.partner() >= Some(inner.end)
    })
}

/// Whether `inner` comes before the body of its parent `outer`, as parameters and the variables of
/// a loop do, and is not the name that `outer` declares.
fn is_head(tree: &Tree, binder: usize, inner: usize, outer: usize) -> bool {
    let (dialect, tokens) = (&tree.dialect, tree.spans[outer].tokens());
    let is_body = |span: usize| {
        let (own, first) = (&tree.spans[span], &tree.tokens[tree.spans[span].tokens().start]);
        let is_block = dialect.is_spelled(first.kind, "{") && !dialect.is_expression(own.sort);
        span != inner
            && own.parent() == Some(outer)
            && !tree.is_listed(span)
            && (is_block || dialect.is_statement(own.sort))
    };
    let is_name = inner == binder
        && !is_enclosed(tree, inner, outer, "(")
        && !dialect.is_spelled(tree.tokens[tokens.start].kind, "for");
    !is_name && tree.around(tokens.end - 1).any(is_body)
}
