//! What strict code forbids, and the rules on functions and labels that go with it.

use std::cell::OnceCell;

use smalti_ast::Node;
use smalti_lexer::TextRange;
use smalti_scope::{Name, Usage};

use super::Review;
use crate::javascript::early_errors::{is_modular, is_strict, says_strict};

const RESERVED: [&str; 9] = [
    "implements",
    "interface",
    "let",
    "package",
    "private",
    "protected",
    "public",
    "static",
    "yield",
];

/// The outermost stretches of strict code. Most texts never ask.
pub(super) struct Strictness<'a> {
    root: Node<'a>,
    stretches: OnceCell<Vec<TextRange>>,
}

impl<'a> Strictness<'a> {
    pub(super) fn new(root: Node<'a>) -> Strictness<'a> {
        Strictness { root, stretches: OnceCell::new() }
    }

    pub(super) fn holds(&self, range: TextRange) -> bool {
        let stretches = self.stretches.get_or_init(|| {
            let (mut walk, mut all) = (self.root.traverse(), Vec::new());
            while let Some(visit) = walk.next() {
                if let smalti_ast::Visit::Enter(node) = visit
                    && is_strict(node)
                {
                    all.push(node.range());
                    walk.skip_children();
                }
            }
            all
        });
        let next = stretches.get(stretches.partition_point(|it| it.end() < range.end()));
        next.is_some_and(|stretch| stretch.contains_range(range))
    }
}

pub(super) fn deletion<'a>(review: &mut Review<'_, 'a>, node: Node<'a>) {
    let Some(mut operand) = node.children().next().filter(|_| node.text().starts_with('d')) else {
        return;
    };
    while let Some(inner) =
        operand.field("expression").filter(|_| operand.kind() == "ParenthesizedExpression")
    {
        operand = inner;
    }
    if operand.kind() == "Identifier" {
        review.report_if_strict(node.range(), "strict code cannot delete a variable");
    } else if operand.field("property").is_some_and(|it| it.kind() == "PrivateIdentifier") {
        review.report(node.range(), "a private member cannot be deleted");
    }
}

fn has_simple_parameters(function: Node<'_>) -> bool {
    function.list("params").all(|parameter| parameter.kind() == "Identifier")
}

pub(super) fn function<'a>(review: &mut Review<'_, 'a>, node: Node<'a>) {
    let Some(body) = node.children().last().filter(|body| body.kind() == "BlockStatement") else {
        return;
    };
    let begins_with_string =
        body.children().next().is_some_and(|it| it.text().starts_with(['"', '\'']));
    if begins_with_string && says_strict(body) && !has_simple_parameters(node) && !review.is_typed {
        review.report(
            body.range(),
            "a function with defaults or patterns for parameters cannot say \"use strict\"",
        );
    }
}

/// Whether the last character of `text` is all of its line, and so in no comment that ends there.
fn is_alone(text: &str) -> bool {
    text[..text.len() - 1].trim_end_matches([' ', '\t']).ends_with('\n')
}

pub(super) fn declared_function<'a>(review: &mut Review<'_, 'a>, node: Node<'a>) {
    function(review, node);
    // Only the body of a label, or a branch, has no block of its own.
    let (text, tokens) = (node.tree().text(), node.tree().cover_tree().cover().tokens());
    let before = text[..node.range().start().into()].trim_end();
    let token = || tokens[..tokens.partition_point(|it| it.start < node.range().start())].last();
    // A comment can end as anything does, so the token is looked for if the text does not settle it.
    if before.ends_with([';', '{', '}']) && is_alone(before)
        || !token().is_some_and(|it| matches!(&text[it.range()], ":" | ")" | "else" | "do"))
    {
        return;
    }
    let labels = node.ancestors().take_while(|it| it.kind() == "LabeledStatement").count();
    let Some(holder) = node.ancestors().nth(labels) else { return };
    let is_branch = holder.kind() == "IfStatement";
    let is_body = is_branch || holder.kind() == "WithStatement" || is_loop(holder);
    if is_body && (labels > 0 || node.flag("generator") || node.flag("async")) {
        review.report(node.range(), "this function must be declared in a block");
    } else if is_branch || labels > 0 {
        review.report_if_strict(node.range(), "strict code declares a function only in a block");
    }
}

/// A `var` may repeat the parameter of a `catch` only if that is a plain name.
pub(super) fn catch_clause<'a>(review: &mut Review<'_, 'a>, node: Node<'a>) {
    let Some(pattern) = node.field("param").filter(|it| it.kind() != "Identifier") else { return };
    let (names, Some(body)) = (review.names, node.field("body")) else { return };
    let caught: Vec<Name<'_>> =
        names.inside(pattern).filter(|it| it.binding() == Some("caught")).collect();
    let rises = |it: &Name<'_>| {
        it.symbol().is_some_and(|it| it.scope().range().contains_range(node.range()))
    };
    for name in names.inside(body).filter(|it| it.binding() == Some("var") && rises(it)) {
        if let Some(first) = caught.iter().find(|it| it.spelling() == name.spelling()) {
            review.report_twice(
                first.range(),
                name.range(),
                format!("`{}` is already declared", name.text()),
            );
        }
    }
}

pub(super) fn words(review: &mut Review<'_, '_>) {
    let (names, root) = (review.names, review.names.ast().root());
    let vocabulary = root.tree().cover_tree().parser().lexer().vocabulary();
    let is_keyword = |text: &str| {
        vocabulary
            .literal(text)
            .is_some_and(|it| vocabulary.role(it) == smalti_lexer::Role::Keyword)
    };
    let is_special = |text: &str| {
        RESERVED.contains(&text)
            || matches!(text, "eval" | "arguments" | "await")
            || is_keyword(text)
    };
    let is_module = OnceCell::new();
    for name in names.spelled(is_special).filter(|_| !review.is_typed).collect::<Vec<_>>() {
        let (text, range) = (name.spelling(), name.range());
        match text {
            "eval" | "arguments" if name.usage() != Usage::Reads && !name.is_in("label") => {
                review.report_if_strict(
                    range,
                    format!("strict code cannot declare or assign `{text}`"),
                );
            }
            "arguments" if is_in_initializer(name) => {
                review.report(range, "an initializer has no `arguments`")
            }
            "await" if *is_module.get_or_init(|| root.children().any(is_modular)) => {
                review.report(range, "a module cannot use `await` as a name");
            }
            "let" if name.binding() == Some("class") => {
                review.report(range, "`let` cannot be declared here")
            }
            _ if RESERVED.contains(&text) => {
                review.report_if_strict(range, format!("strict code cannot use `{text}` as a name"))
            }
            _ if is_keyword(text) && text != name.text() => {
                review.report(range, "a keyword cannot be written with escapes")
            }
            _ => {}
        }
    }
}

/// Whether the nearest thing around `name` that has a `this` of its own is a field or a static block.
fn is_in_initializer(name: Name<'_>) -> bool {
    let mut scopes =
        std::iter::successors(Some(name.scope()), |scope| scope.parent()).map(|scope| scope.node());
    let owner = scopes.find(|it| {
        matches!(
            it.kind(),
            "FunctionDeclaration" | "FunctionExpression" | "ClassBody" | "StaticBlock"
        )
    });
    owner.is_some_and(|owner| {
        let in_value = || {
            owner.children().any(|it| it.field("value").is_some_and(|it| it.contains(name.node())))
        };
        owner.kind() == "StaticBlock" || owner.kind() == "ClassBody" && in_value()
    })
}

/// The declarations that the definition lets repeat, where only plain functions and sloppy code may.
pub(super) fn repeats(review: &mut Review<'_, '_>) {
    let (names, root) = (review.names, review.names.ast().root());
    let is_module = OnceCell::new();
    for name in names.all().filter(|name| name.usage() == Usage::Declares) {
        let Some(first) = name.symbol().map(|it| it.declaration()).filter(|first| *first != name)
        else {
            continue;
        };
        let is_plain = |name: Name<'_>| {
            name.declaring_node().is_some_and(|it| !it.flag("generator") && !it.flag("async"))
        };
        let is_sloppy = || !review.strictness.holds(name.range());
        let may_repeat = match (first.binding(), name.binding()) {
            (Some("parameter"), Some("parameter")) => {
                let function = name.scope().node();
                // A method's function begins at its parameters.
                let is_keyed = function.kind() == "ArrowFunctionExpression"
                    || function.text().starts_with('(');
                !is_keyed && has_simple_parameters(function) && is_sloppy()
            }
            _ if review.is_typed => true,
            (Some("block_function"), _) => is_plain(first) && is_plain(name) && is_sloppy(),
            (Some("function"), _) | (_, Some("function")) => {
                first.symbol().is_some_and(|it| it.scope().index() > 0)
                    || !is_module.get_or_init(|| root.children().any(is_modular))
            }
            _ => true,
        };
        if !may_repeat {
            review.report_twice(
                first.range(),
                name.range(),
                format!("`{}` is already declared", name.text()),
            );
        }
    }
}

fn is_loop(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "ForStatement"
            | "ForInStatement"
            | "ForOfStatement"
            | "WhileStatement"
            | "DoWhileStatement"
    )
}

pub(super) fn continues(review: &mut Review<'_, '_>) {
    let kind = review.names.ast().schema().kind("LabeledStatement");
    let labelled = review.names.scopes().filter(|scope| Some(scope.node().kind_id()) == kind);
    for label in labelled
        .flat_map(|scope| scope.symbols())
        .filter(|it| it.declaration().binding() == Some("label"))
    {
        let mut bodies =
            std::iter::successors(label.declaration().declaring_node(), |it| it.field("body"));
        if bodies.find(|it| it.kind() != "LabeledStatement").is_some_and(is_loop) {
            continue;
        }
        let body = label.scope().node();
        let jumps = body.descendants().filter(|it| it.kind() == "ContinueStatement");
        for name in
            jumps.flat_map(|it| review.names.inside(it)).filter(|it| it.symbol() == Some(label))
        {
            review.report(name.range(), "`continue` needs the label of a loop");
        }
    }
}
