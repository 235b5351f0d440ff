//! The rules on the members of classes and objects, and on `super`.

use std::collections::HashMap;

use smalti_ast::Node;
use smalti_scope::Scope;

use super::{Review, key_name};

pub(super) fn members<'a>(review: &mut Review<'_, 'a>, body: Node<'a>) {
    let (mut constructor, mut private) = (None::<Node<'_>>, HashMap::<_, Vec<Node<'_>>>::new());
    for member in body.children().filter(|member| !member.flag("computed")) {
        let Some((key, name)) = member.field("key").and_then(|key| Some((key, key_name(key)?)))
        else {
            continue;
        };
        let (is_static, is_method) = (member.flag("static"), member.kind() == "MethodDefinition");
        let value = member.field("value");
        if value.is_some_and(|it| it.kind() == "TSEmptyBodyFunctionExpression") {
            continue;
        }
        let is_plain = !matches!(member.token("kind"), Some("get" | "set"))
            && value.is_some_and(|it| !it.flag("generator") && !it.flag("async"));
        match &*name {
            "#constructor" if key.kind() == "PrivateIdentifier" => {
                review.report(key.range(), "no member can be called `#constructor`")
            }
            _ if key.kind() == "PrivateIdentifier" => {
                let earlier = private.entry(name.clone()).or_default();
                let kinds = [earlier.first().and_then(|it| it.token("kind")), member.token("kind")];
                let is_pair =
                    matches!(kinds, [Some("get"), Some("set")] | [Some("set"), Some("get")]);
                match earlier[..] {
                    [] => {}
                    [only] if is_pair && only.flag("static") == is_static => {}
                    [first, ..] => review.report_twice(
                        first.range(),
                        key.range(),
                        format!("`{name}` is already declared"),
                    ),
                }
                earlier.push(member);
            }
            "prototype" if is_static && !review.is_typed => {
                review.report(key.range(), "no static member can be called `prototype`")
            }
            "constructor" if is_method && is_static => {}
            "constructor" if is_method && is_plain => {
                if let Some(first) = constructor.replace(key) {
                    review.report_twice(
                        first.range(),
                        key.range(),
                        "a class has only one constructor".into(),
                    );
                }
            }
            "constructor" if !review.is_typed => {
                review.report(key.range(), "only a plain method can be called `constructor`")
            }
            _ => {}
        }
    }
}

pub(super) fn super_use<'a>(review: &mut Review<'_, 'a>, node: Node<'a>) {
    let mut scopes =
        std::iter::successors(Some(review.names.scope_at(node.range().end())), |it| it.parent());
    let holds = |part: Option<Node<'_>>| part.is_some_and(|part| part.contains(node));
    // The member that it is in. A computed key belongs to what is around the class.
    let member = scopes.find_map(|scope| match scope.node().kind() {
        "FunctionDeclaration" => Some(None),
        "FunctionExpression" => {
            Some(Some(scope).filter(|it| it.node().text().starts_with(['(', '<'])))
        }
        "StaticBlock" => Some(Some(scope)),
        "ClassBody" => {
            scope.node().children().any(|it| holds(it.field("value"))).then_some(Some(scope))
        }
        _ => None,
    });
    let is_constructor = |method: Scope<'_>| {
        let body = method.parent().filter(|_| method.node().kind() == "FunctionExpression");
        let member = body.filter(|it| it.node().kind() == "ClassBody").and_then(|body| {
            body.node()
                .children()
                .find(|it| it.field("value").is_some_and(|it| it.id() == method.node().id()))
        });
        let is_named = |it: Node<'_>| {
            it.field("key").and_then(key_name).is_some_and(|name| name == "constructor")
        };
        member.is_some_and(|it| is_named(it) && !it.flag("static") && !it.flag("computed"))
            && body
                .and_then(Scope::parent)
                .is_some_and(|class| class.node().field("superClass").is_some())
    };
    match member.flatten() {
        member if node.field_name() == Some("callee") && !member.is_some_and(is_constructor) => {
            review.report(
                node.range(),
                "`super()` is allowed only in the constructor of a class that extends another",
            );
        }
        None => review.report(node.range(), "`super` is allowed only in a method"),
        Some(_) => {}
    }
}

pub(super) fn prototype<'a>(review: &mut Review<'_, 'a>, object: Node<'a>) {
    let sets_prototype = |property: &Node<'_>| {
        property.text().get(..4).is_some_and(|start| start.contains("__p"))
            && property.token("kind") == Some("init")
            && !["computed", "shorthand", "method"].iter().any(|flag| property.flag(flag))
            && property.field("key").and_then(key_name).is_some_and(|name| name == "__proto__")
    };
    let mut all = object.children().filter(sets_prototype);
    if let (Some(first), Some(second)) = (all.next(), all.next()) {
        review.report_twice(
            first.range(),
            second.range(),
            "an object can set `__proto__` only once".into(),
        );
    }
}
