//! A language as a subject.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smalti_ast::{Constant, Edit, Node, Value};
use smalti_language::{Language, Parse};
use smalti_opp::SyntaxNode;

use crate::{Outcome, Subject};

impl Subject for Language {
    fn name(&self) -> &str {
        Language::name(self)
    }

    fn parse(&self, text: &str) -> Outcome {
        outcome(&Language::parse(self, text))
    }

    fn reparse(&self, text: &str, edits: &[Edit]) -> Option<Outcome> {
        let mut parse = Language::parse(self, text);
        // A refused edit leaves the wrong text, which the comparison then shows.
        edits.iter().for_each(|edit| _ = parse.edit(edit));
        // Finding the names of a broken text must not panic either.
        _ = parse.name_diagnostics();
        Some(outcome(&parse))
    }
}

fn outcome(parse: &Parse) -> Outcome {
    let mut outcome = Outcome::default();
    let (printed, tree) = read_tree(&parse.syntax());
    outcome.set_printed(printed);
    outcome.set_steps((parse.cover().tokens().len() + parse.cover().steps()) as u64);
    outcome.add_part("cover tree", tree);
    let mut ast = FxHasher::default();
    for node in parse.ast().descendants() {
        outcome.add_node(node.kind(), node.range().into());
        hash_node(node, &mut ast);
    }
    outcome.add_part("AST", ast.finish());
    for diagnostic in parse.diagnostics() {
        match diagnostic.is_error() {
            true => outcome.add_error(diagnostic.range.into()),
            false => outcome.add_range(diagnostic.range.into()),
        }
        diagnostic.labels.iter().for_each(|label| outcome.add_range(label.range.into()));
        diagnostic.fix.iter().for_each(|edit| outcome.add_range(edit.range.into()));
    }
    let first_error = parse.diagnostics().iter().find(|diagnostic| diagnostic.is_error());
    outcome.set_reason(first_error.map_or("", |error| &error.message));
    outcome.add_part("diagnostics", format!("{:?}", parse.diagnostics()));
    let obligations = parse.obligations();
    obligations.iter().for_each(|owed| outcome.add_range(owed.range.into()));
    outcome.add_part("obligations", format!("{obligations:?}"));
    outcome
}

fn hash_node(node: Node<'_>, hasher: &mut FxHasher) {
    (node.kind_id(), node.range()).hash(hasher);
    for (field, value) in node.values() {
        field.hash(hasher);
        match value {
            Value::Node(child) => child.range().hash(hasher),
            Value::Token(leaf) => leaf.range.hash(hasher),
            Value::Constant(Constant::Flag(flag)) => flag.hash(hasher),
            other => other.text().hash(hasher),
        }
    }
}

/// The text of a rowan tree, and a digest of its shape. Green nodes are walked, since red ones
/// allocate.
fn read_tree(root: &SyntaxNode) -> (String, u64) {
    let (mut text, mut hasher) = (String::new(), FxHasher::default());
    let green = root.green();
    let mut open = vec![green.children()];
    while let Some(children) = open.last_mut() {
        let child = children.next();
        (child.map(|child| child.kind()), text.len()).hash(&mut hasher);
        match child {
            Some(child) => {
                text.extend(child.into_token().map(|token| token.text()));
                open.extend(child.into_node().map(|node| node.children()));
            }
            None => _ = open.pop(),
        }
    }
    (text, hasher.finish())
}
