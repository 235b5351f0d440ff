//! The syntax errors of JavaScript that its rules do not find. Those that need the names of the
//! whole text are in [`super::context`].

mod chain;
mod html;
mod regex;

use smalti_ast::{Check, Diagnostic, Node};

/// The code of what only strict code forbids. The review drops it elsewhere.
const STRICT: &str = "strict-mode";
const INVALID: &str = "invalid-syntax";
const NO_VALUE: &str = "a constant or a pattern must be given a value";

/// A diagnostic's code, the node that it is on, and its message.
type Verdict<'a> = Result<(), (&'static str, Node<'a>, &'static str)>;

pub(crate) struct EarlyErrors;

impl Check for EarlyErrors {
    #[rustfmt::skip]
    fn kinds(&self) -> &[&str] {
        &["Literal", "TemplateLiteral", "VariableDeclaration", "ForInStatement", "ForOfStatement",
          "Property", "MethodDefinition", "SwitchStatement", "LabeledStatement", "WithStatement",
          "ExpressionStatement", "ForStatement", "AssignmentExpression", "UpdateExpression",
          "ArrayPattern", "ObjectPattern", "NewExpression", "TaggedTemplateExpression", "Program"]
    }

    fn check(&self, node: Node<'_>, found: &mut Vec<Diagnostic>) {
        if node.kind() == "Program" && !is_typed(node) && node.children().any(is_modular) {
            let message = "a module cannot have comments in the style of HTML";
            found.extend(
                html::html_comment(node).map(|range| Diagnostic::error(INVALID, range, message)),
            );
        }
        let verdict = match node.kind() {
            "Literal" => literal(node),
            "VariableDeclaration" => declaration(node),
            "AssignmentExpression" | "UpdateExpression" => chain::targets(node.children().next()),
            "ArrayPattern" | "ObjectPattern" => chain::targets(node.children()),
            "NewExpression" | "TaggedTemplateExpression" => chain::head(node),
            "Property" if !node.text().starts_with(['g', 's']) => Ok(()),
            "Property" | "MethodDefinition" => accessor(node),
            "ForInStatement" | "ForOfStatement" => loop_head(node).and(leading_let(node)),
            "ExpressionStatement" | "ForStatement" => leading_let(node),
            "TemplateLiteral" if field_name(node) == "quasi" => Ok(()),
            "TemplateLiteral" => node.list("quasis").try_for_each(|text| escapes(text, INVALID)),
            "WithStatement" => Err((STRICT, node, "strict code cannot use `with`")),
            "SwitchStatement" => {
                let mut defaults = node.list("cases").filter(|it| it.text().starts_with('d'));
                forbid(defaults.nth(1), "a switch can have only one `default`")
            }
            "LabeledStatement" => {
                let special = |body: &Node<'_>| body.flag("generator") || body.flag("async");
                forbid(node.field("body").filter(special), "only a plain function can have a label")
                    .and(leading_let(node))
            }
            _ => Ok(()),
        };
        found.extend(verdict.err().map(|(code, at, why)| Diagnostic::error(code, at.range(), why)));
    }

    /// The strings of JSX have no escapes, and what TypeScript only declares has no value.
    fn review(&self, root: Node<'_>, found: &mut Vec<Diagnostic>) {
        let inside = |wanted: fn(Node<'_>) -> bool| {
            let mut outermost: Vec<_> = root.descendants().filter(|it| wanted(*it)).collect();
            outermost.dedup_by(|inner, outer| outer.contains(*inner));
            move |problem: &Diagnostic| {
                let at = outermost.partition_point(|it| it.range().end() < problem.range.end());
                outermost.get(at).is_some_and(|it| it.range().contains_range(problem.range))
            }
        };
        let is_strict = inside(is_strict);
        let is_raw = inside(|node| {
            node.kind() == "JSXAttribute"
                && node.field("value").is_some_and(|it| it.kind() == "Literal")
        });
        let is_declared = inside(|node| node.flag("declare"));
        let is_excused = |it: &Diagnostic| is_raw(it) || it.message == NO_VALUE && is_declared(it);
        found.retain(|it| (it.code != STRICT || is_strict(it)) && !is_excused(it));
    }
}

fn forbid<'a>(culprit: Option<Node<'a>>, message: &'static str) -> Verdict<'a> {
    culprit.map_or(Ok(()), |node| Err((INVALID, node, message)))
}

fn field_name(node: Node<'_>) -> &str {
    node.schema().field_name(node.field_id())
}

pub(super) fn is_modular(statement: Node<'_>) -> bool {
    matches!(statement.kind().get(..6), Some("Import" | "Export"))
}

fn is_typed(node: Node<'_>) -> bool {
    node.schema().kind("TSTypeAnnotation").is_some()
}

/// Whether the script or the function body `block` begins by saying `"use strict"`.
pub(super) fn says_strict(block: Node<'_>) -> bool {
    let texts = block.list("body").map_while(|it| it.field("expression")?.token("raw"));
    let mut directives = texts.take_while(|text| text.starts_with(['"', '\'']));
    directives.any(|text| matches!(text, "'use strict'" | "\"use strict\""))
}

/// Whether `node` is a class, a module, or a script or function that says so.
pub(super) fn is_strict(node: Node<'_>) -> bool {
    match node.kind() {
        "ClassDeclaration" | "ClassExpression" => true,
        "Program" => says_strict(node) || node.children().any(is_modular),
        kind => kind.contains("Function") && node.field("body").is_some_and(says_strict),
    }
}

fn declaration(node: Node<'_>) -> Verdict<'_> {
    let (is_var, is_let) = (node.text().starts_with("var"), node.text().starts_with("let"));
    if node.token("kind") == Some("using") || node.text().starts_with("await") {
        let is_misplaced = match field_name(node) {
            "declaration" | "consequent" => true,
            "left" => node.parent().is_some_and(|it| it.kind() == "ForInStatement"),
            _ => false,
        };
        forbid(is_misplaced.then_some(node), "`using` cannot be declared here")?;
        let mut ids = node.children().filter_map(|declarator| declarator.children().next());
        forbid(ids.find(|id| id.kind() != "Identifier"), "`using` cannot declare a pattern")?;
    }
    node.children().try_for_each(|declarator| {
        let Some(id) = declarator.children().next() else { return Ok(()) };
        if !is_var && id.text().contains("let") {
            forbid(bound_let(id), "`let` cannot be declared here")?;
        }
        match id.kind() {
            _ if id.range() != declarator.range() => Ok(()),
            "Identifier" if is_var || is_let => Ok(()),
            _ if field_name(node) == "left" || id.field("typeAnnotation").is_some() => Ok(()),
            // A TypeScript declaration file exports constants that have no value.
            _ if field_name(node) == "declaration" && is_typed(node) => Ok(()),
            _ => forbid(Some(id), NO_VALUE),
        }
    })
}

/// The first name `let` that `pattern` declares.
fn bound_let(pattern: Node<'_>) -> Option<Node<'_>> {
    let mut pending = vec![pattern];
    while let Some(node) = pending.pop() {
        if node.token("name") == Some("let") {
            return Some(node);
        }
        let parts = ["elements", "properties", "value", "left", "argument"];
        pending.extend(node.children().filter(|part| parts.contains(&field_name(*part))));
    }
    None
}

/// `let = 1` is what a declaration that lost its name reads as.
fn leading_let(node: Node<'_>) -> Verdict<'_> {
    let first = node.children().next().filter(|first| first.text().starts_with("let"));
    let starts = std::iter::successors(first, |outer| {
        outer.children().next().filter(|it| it.range().start() == outer.range().start())
    });
    let name = starts.last().filter(|it| it.text() == "let");
    name.map_or(Ok(()), |name| Err((STRICT, name, "strict code cannot use `let` as a name")))
}

fn loop_head(node: Node<'_>) -> Verdict<'_> {
    let Some(left) = node.field("left") else { return Ok(()) };
    chain::targets([left])?;
    let is_async = left.text() == "async" && node.kind() == "ForOfStatement" && !node.flag("await");
    forbid(is_async.then_some(left), "this loop's variable cannot be called `async`")?;
    forbid(left.list("declarations").nth(1), "this loop can declare only one variable")?;
    let part = |name| left.field("declarations")?.field(name);
    let head = (node.kind(), left.token("kind"), part("id").map(Node::kind));
    let is_legacy = head == ("ForInStatement", Some("var"), Some("Identifier"));
    let Some(init) = part("init") else { return Ok(()) };
    Err((if is_legacy { STRICT } else { INVALID }, init, "a loop variable cannot be given a value"))
}

fn accessor(node: Node<'_>) -> Verdict<'_> {
    let Some(kind @ ("get" | "set")) = node.token("kind") else { return Ok(()) };
    let all = node.field("value").into_iter().flat_map(|function| function.list("params"));
    let mut parameters = all.filter(|it| it.token("name") != Some("this"));
    match (kind, parameters.next(), parameters.next()) {
        ("get", first, _) => forbid(first, "a getter takes no parameter"),
        (_, Some(only), None) if only.kind() != "RestElement" => Ok(()),
        _ => forbid(node.field("key"), "a setter takes exactly one parameter"),
    }
}

fn literal(node: Node<'_>) -> Verdict<'_> {
    match node.text().as_bytes() {
        [b'"' | b'\'', ..] => escapes(node, STRICT),
        [b'0', b'0'..=b'9', ..] => Err((STRICT, node, "strict code has no numbers like `017`")),
        [b'/', ..] => regex::check(node.text()).map_err(|message| ("invalid-regex", node, message)),
        _ => Ok(()),
    }
}

/// `octal` is the code for an escape such as `\1`.
fn escapes<'a>(node: Node<'a>, octal: &'static str) -> Verdict<'a> {
    let (mut rest, mut verdict) = (node.text(), Ok(()));
    while let Some((_, escape)) = rest.split_once('\\') {
        if escape.starts_with(['x', 'u']) && regex::after_hex(escape).is_none() {
            return Err(("invalid-escape", node, "malformed `\\x` or `\\u` escape"));
        } else if let [b'1'..=b'9', ..] | [b'0', b'0'..=b'9', ..] = escape.as_bytes() {
            verdict = Err((octal, node, "strict code and templates have no escapes like `\\1`"));
        }
        rest = escape.strip_prefix('\\').unwrap_or(escape);
    }
    verdict
}
