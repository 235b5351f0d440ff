//! The early errors that depend on what is around a node: on strict mode, on the kind of function, or on
//! the other members of a class or a module.

mod classes;
mod dynamic;
mod modules;
mod strict;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use smalti_ast::{Diagnostic, Node};
use smalti_lexer::TextRange;
use smalti_scope::{NameHook, Names, Symbol};

use strict::Strictness;

pub(crate) struct Context;

/// One run over a text.
struct Review<'r, 'a> {
    names: &'r Names<'a>,
    strictness: Strictness<'a>,
    /// TypeScript allows overloads, and leaves most of these errors to its type checker.
    is_typed: bool,
    found: &'r mut Vec<Diagnostic>,
}

type Visit = for<'a> fn(&mut Review<'_, 'a>, Node<'a>);

const VISITS: [(&str, Visit); 9] = [
    ("ClassBody", classes::members),
    ("Super", classes::super_use),
    ("ObjectExpression", classes::prototype),
    ("UnaryExpression", strict::deletion),
    ("FunctionDeclaration", strict::declared_function),
    ("FunctionExpression", strict::function),
    ("ArrowFunctionExpression", strict::function),
    ("CatchClause", strict::catch_clause),
    ("Program", modules::exports),
];

impl NameHook for Context {
    /// `\u0061` is `a`.
    fn spelling<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let Some((first, rest)) = text.split_once("\\u") else { return text.into() };
        let escape = |part: &'a str| {
            let braced = part.strip_prefix('{').and_then(|rest| rest.split_once('}'));
            let (digits, rest) = braced.or(part.split_at_checked(4))?;
            Some(format!("{}{rest}", char::from_u32(u32::from_str_radix(digits, 16).ok()?)?))
        };
        let rest: Option<String> = rest.split("\\u").map(escape).collect();
        rest.map_or(text.into(), |rest| [first, &rest].concat().into())
    }

    fn check(&self, names: &Names<'_>, found: &mut Vec<Diagnostic>) {
        let (root, schema) = (names.ast().root(), names.ast().schema());
        let is_typed = schema.kind("TSTypeAnnotation").is_some();
        let mut review = Review { names, strictness: Strictness::new(root), is_typed, found };
        let mut visits: Vec<Option<Visit>> =
            vec![None; schema.kinds().last().map_or(0, |it| it.index() + 1)];
        for (kind, visit) in
            VISITS.iter().filter_map(|(name, visit)| Some((schema.kind(name)?, visit)))
        {
            visits[kind.index()] = Some(*visit);
        }
        for node in root.descendants() {
            if let Some(visit) = visits[node.kind_id().index()] {
                visit(&mut review, node);
            }
        }
        strict::words(&mut review);
        strict::repeats(&mut review);
        strict::continues(&mut review);
    }

    fn pins(&self, names: &Names<'_>, symbol: Symbol<'_>) -> Option<Diagnostic> {
        dynamic::reach(names, symbol)
    }

    fn entry_of(&self, path: &Path) -> Option<PathBuf> {
        Some(path.join("index"))
    }
}

impl Review<'_, '_> {
    fn report(&mut self, range: TextRange, message: impl Into<String>) {
        self.found.push(Diagnostic::error("invalid-syntax", range, message));
    }

    fn report_if_strict(&mut self, range: TextRange, message: impl Into<String>) {
        if self.strictness.holds(range) {
            self.found.push(Diagnostic::error("strict-mode", range, message));
        }
    }

    fn report_twice(&mut self, first: TextRange, second: TextRange, message: String) {
        self.found.push(
            Diagnostic::error("duplicate-name", second, message)
                .with_label(first, "the first is here"),
        );
    }
}

/// The name that `key` stands for, if it is a word or a string.
fn key_name(key: Node<'_>) -> Option<Cow<'_, str>> {
    key.token("name").map(|name| Context.spelling(name)).or_else(|| key.string())
}
