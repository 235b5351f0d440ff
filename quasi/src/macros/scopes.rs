//! How far a binding reaches.
//!
//! Definitions mark what binds, but not scopes, so those are read from the shape of the tree. Where
//! the shape does not tell, the reach is the wider one.

use std::iter::successors;
use std::ops::Range;

use crate::host::Host;
use crate::parsed::Parsed;

/// The tokens that the names bound by the span `binder` reach.
pub(super) fn reach(host: &Host, binder: usize) -> Range<usize> {
    let tree = &host.tree;
    let path = successors(Some(binder), |&span| tree.spans[span].parent());
    let start = |span: usize| tree.spans[span].tokens().start;
    let declaration = path.clone().find(|&span| start(span) < start(binder));
    let hoists = declaration.is_some_and(|span| tree.dialect.hoists(host.token_text(start(span))));
    let (value_end, mut is_in_statement) = (end_of_value(tree, binder), false);
    let from = |tokens: Range<usize>| value_end.unwrap_or(tokens.start)..tokens.end;
    for (inner, outer) in path.clone().zip(path.skip(1)) {
        is_in_statement |= tree.dialect.is_statement(tree.spans[inner].sort);
        let is_scope = match hoists {
            true => is_function(tree, outer),
            false if is_in_statement && is_enclosed(tree, inner, outer, "{") => true,
            false if value_end.is_some() && is_in_statement && tree.is_listed(inner) => true,
            false => is_head(tree, binder, inner, outer),
        };
        if is_scope || tree.dialect.is_expression(tree.spans[outer].sort) {
            return from(tree.spans[outer].tokens());
        }
    }
    from(0..tree.tokens.len())
}

/// Whether the token `at` of `binder` is a `_` before `:=`, which binds nothing.
pub(super) fn is_discard(host: &Host, at: usize, binder: usize) -> bool {
    host.token_text(at) == "_" && end_of_value(&host.tree, binder).is_some()
}

/// Where the value ends that `:=` gives to `binder`. Such a binding holds only from there on, so
/// that its value can use an outer name of the same spelling.
fn end_of_value(tree: &Parsed, binder: usize) -> Option<usize> {
    let end_of_list = |first: usize| {
        let last = successors(Some(first), |&item| tree.next_item(item)).last();
        tree.spans[last.unwrap_or(first)].tokens().end
    };
    let ends = successors(Some(tree.spans[binder].tokens().end), |&end| {
        tree.is_kind(end, tree.dialect.comma).then_some(end + 2)
    });
    let sign = ends.last()?;
    tree.tokens.get(sign).filter(|token| tree.dialect.is_spelled(token.kind, ":="))?;
    (sign + 1..tree.tokens.len()).find_map(|at| tree.starting(at).next()).map(end_of_list)
}

/// Whether `span` binds both a name and parameters.
fn is_function(tree: &Parsed, span: usize) -> bool {
    let schema = tree.dialect.language.schema();
    let fields = tree.spans[span].kind.map_or(&[][..], |kind| schema.fields(kind));
    [true, false].iter().all(|&list| fields.iter().any(|field| field.binds && field.list == list))
}

/// Whether `inner` lies in brackets of its parent `outer` that begin with `opener`.
fn is_enclosed(tree: &Parsed, inner: usize, outer: usize, opener: &str) -> bool {
    let (inner, start) = (tree.spans[inner].tokens(), tree.spans[outer].tokens().start);
    let groups =
        successors(Some(start), |&at| Some(tree.tokens.get(at)?.partner().unwrap_or(at) + 1));
    groups.take_while(|&at| at < inner.start).map(|at| &tree.tokens[at]).any(|token| {
        tree.dialect.is_spelled(token.kind, opener) && token.partner() >= Some(inner.end)
    })
}

/// Whether `inner` comes before the body of its parent `outer`, as parameters and the variables of
/// a loop do, and is not the name that `outer` declares.
fn is_head(tree: &Parsed, binder: usize, inner: usize, outer: usize) -> bool {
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
