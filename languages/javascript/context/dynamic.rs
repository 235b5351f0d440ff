//! The ways in which JavaScript reaches a variable that its scopes do not show.

use smalti_ast::{Diagnostic, Node};
use smalti_scope::{Name, Names, Symbol};

use super::strict::Strictness;

/// A place that may reach `symbol` by its name while the program runs.
pub(super) fn reach(names: &Names<'_>, symbol: Symbol<'_>) -> Option<Diagnostic> {
    let (scope, own) = (symbol.scope(), symbol.text());
    if !symbol.declaration().is_in("value") {
        return None;
    }
    let refusal = |name: Name<'_>, message: String| {
        Diagnostic::error("unsafe-rename", name.range(), message)
            .with_label(symbol.declaration().range(), "it is declared here")
    };
    let is_called = |name: &Name<'_>| {
        let callee = name.node().parent().and_then(|call| call.field("callee"));
        callee.is_some_and(|callee| callee.id() == name.node().id())
    };
    let mut evals = names.spelled(|text| text == "eval").filter(is_called);
    if let Some(eval) = evals.find(|it| scope.range().contains_range(it.range())) {
        return Some(refusal(eval, format!("the text that `eval` runs here can use `{own}`")));
    }
    let is_in_with = |name: &Name<'_>| {
        let is_body = |node: Node<'_>| {
            node.parent().is_some_and(|outer| {
                outer.kind() == "WithStatement"
                    && outer.field("body").is_some_and(|body| body.id() == node.id())
                    && scope.node().contains(outer)
            })
        };
        name.node().ancestors().any(is_body)
    };
    let has_with = scope.node().descendants().any(|node| node.kind() == "WithStatement");
    if let Some(name) = symbol.references().filter(|_| has_with).find(is_in_with) {
        return Some(refusal(
            name,
            format!("inside `with`, `{own}` may be a member of the object"),
        ));
    }
    // Outside strict mode, a function in a block is a variable of the function around it too.
    let is_loose = symbol.declaration().binding() == Some("block_function")
        && !Strictness::new(names.ast().root()).holds(symbol.declaration().range());
    let mut around = std::iter::successors(Some(scope), |scope| scope.parent());
    let function = around.find(|scope| is_loose && scope.is("function"))?;
    let mut free = names.free_in(function.node()).filter(|name| name.text() == own);
    free.next()
        .map(|name| refusal(name, format!("outside strict mode, this `{own}` is the function too")))
}
