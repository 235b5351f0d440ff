//! The parts of the layout of JavaScript and TypeScript that depend on more than a node's type.

use smalti_ast::Node;
use smalti_print::{Hugged, Layout, LayoutHook, List, Placing};

pub(crate) struct Hook;

/// The functions of test runners, whose title stays on the line of the call however long it is.
const TESTS: [&str; 3] = ["describe", "it", "test"];

impl LayoutHook for Hook {
    fn adjust(&self, node: Node<'_>, layout: &mut Layout) {
        match node.kind() {
            "CallExpression" | "NewExpression" => call(node, layout),
            "VariableDeclaration" => {
                let is_statement = node.parent().is_none_or(|it| !it.kind().starts_with("For"));
                if is_statement && node.children().any(|it| it.field("init").is_some()) {
                    layout.list = List::Broken;
                }
            }
            "ImportDeclaration" | "ExportNamedDeclaration" => {
                let mut specifiers = node.list("specifiers");
                let is_bare = specifiers.next().is_some_and(|it| !it.text().contains(" as "));
                layout.list =
                    if is_bare && specifiers.next().is_none() { List::Flat } else { List::Fits };
            }
            "ObjectPattern" => pattern(node, layout),
            "TSUnionType" => {
                let is_void =
                    |it: &Node<'_>| matches!(it.kind(), "TSNullKeyword" | "TSVoidKeyword");
                let mut others = node.children().filter(|it| !is_void(it));
                let is_object = others
                    .next()
                    .is_some_and(|it| matches!(it.kind(), "TSTypeLiteral" | "TSTypeReference"));
                if is_object && others.next().is_none() && node.children().nth(1).is_some() {
                    layout.list = List::Flat;
                }
            }
            "TSConditionalType" => {
                let is_generic =
                    |field| node.field(field).is_some_and(|it| it.field("typeArguments").is_some());
                if is_generic("checkType") || is_generic("extendsType") {
                    layout.placing = Placing::Below;
                }
            }
            _ => {
                let mut parameters = node.list("params");
                if parameters.any(|it| it.kind() == "TSParameterProperty")
                    && node.list("params").nth(1).is_some()
                {
                    layout.list = List::Broken;
                }
            }
        }
    }
}

fn is_function(node: Node<'_>) -> bool {
    matches!(node.kind(), "FunctionExpression" | "ArrowFunctionExpression")
}

fn has_block(node: Node<'_>) -> bool {
    is_function(node) && node.field("body").is_some_and(|body| body.kind() == "BlockStatement")
}

fn call(node: Node<'_>, layout: &mut Layout) {
    let callee =
        node.field("callee").filter(|it| u32::from(it.range().len()) < 20).map_or("", Node::text);
    let mut arguments = node.list("arguments");
    let (Some(first), second, third) = (arguments.next(), arguments.next(), arguments.next())
    else {
        return;
    };
    let is_text = matches!(first.kind(), "Literal" | "TemplateLiteral");
    let Some(second) = second else {
        if callee == "require" && is_text {
            (layout.list, layout.placing) = (List::Flat, Placing::Beside);
        }
        return;
    };
    let runner = callee.strip_suffix(".only").or(callee.strip_suffix(".skip")).unwrap_or(callee);
    let is_simple = |it: Node<'_>| match it.kind() {
        "ObjectExpression" => it.children().next().is_none(),
        "ArrayExpression" => {
            it.children().next().is_none()
                || first.field("params").is_none() && first.kind() == "ArrowFunctionExpression"
        }
        "ConditionalExpression" => false,
        _ => !is_function(it) && !it.text().contains('\n'),
    };
    let has_function =
        |it: Node<'_>| it.kind() == "CallExpression" && it.list("arguments").any(is_function);
    let is_test = TESTS.contains(&runner)
        && is_text
        && is_function(second)
        && second.list("params").nth(1).is_none();
    // The `define` of a module would otherwise indent the whole file.
    if is_test
        || callee == "define" && [first, second].iter().any(|it| it.kind() == "ArrayExpression")
    {
        layout.list = List::Flat;
    } else if node.list("arguments").filter(|&it| is_function(it)).count() > 1
        || node.list("arguments").any(has_function)
    {
        // Functions that are composed are easier to tell apart on lines of their own.
        layout.list = List::Broken;
    } else if third.is_none() && has_block(first) && is_simple(second) {
        layout.hugged = Hugged::First;
    }
}

fn pattern(node: Node<'_>, layout: &mut Layout) {
    let is_nested = |property: Node<'_>| {
        let value = property.field("value");
        value
            .map(|it| it.field("left").unwrap_or(it))
            .is_some_and(|it| it.kind() == "ObjectPattern" && it.children().next().is_some())
    };
    let is_declared = node.parent().is_some_and(|it| it.kind() == "VariableDeclarator");
    layout.list = if is_declared && node.list("properties").any(is_nested) {
        List::Broken
    } else {
        List::Fits
    };
}
