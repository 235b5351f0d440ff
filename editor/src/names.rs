//! What the names of a text are, as far as its definition tells.
//!
//! A definition marks the fields that bind. The rest is read from the words that definitions
//! commonly use for node types and fields, so a new language needs no queries of its own.

use smalti_ast::{Node, Value};
use smalti_language::{Parse, definition_language};
use smalti_lexer::TextRange;

use crate::Class;

/// The words of a node type that say what it declares.
const DECLARED: [(Class, &[&str]); 5] = [
    (Class::Parameter, &["Parameter", "Param"]),
    (Class::Method, &["Method", "Constructor"]),
    (Class::Function, &["Function", "Func", "Fun", "Fn", "Procedure", "Macro"]),
    (Class::Property, &["Property", "Field", "Member", "Entry", "Pair"]),
    (Class::Type, &["Class", "Struct", "Interface", "Enum", "Trait", "Type", "Module", "Rule"]),
];
const TYPE_WORDS: [&str; 2] = ["Type", "Typ"];
const USE_WORDS: [&str; 8] =
    ["Reference", "Named", "Expression", "Expr", "Access", "Call", "Query", "Pattern"];

/// One of a text's [`declarations`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// Where its name is.
    pub name_range: TextRange,
    /// Where the whole of it is. This holds the name.
    pub range: TextRange,
    /// What it declares.
    pub class: Class,
    /// How many other declarations it lies inside.
    pub depth: usize,
}

/// A token that the AST holds as a name.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Name<'a> {
    pub(crate) range: TextRange,
    pub(crate) class: Class,
    pub(crate) declared_by: Option<Node<'a>>,
}

/// A node, with what the field that holds it says of a name there.
struct Spot<'a> {
    node: Node<'a>,
    class: Class,
    declared_by: Option<Node<'a>>,
}

fn has_word(node: Node<'_>, words: &[&str]) -> bool {
    let kind = node.kind();
    let ends_there =
        |(at, word): (usize, &str)| !kind[at + word.len()..].starts_with(char::is_lowercase);
    words.iter().flat_map(|word| kind.match_indices(word)).any(ends_there)
}

/// What the name of `node` would stand for. `let f = function …` declares a function.
fn declared(node: Node<'_>) -> Option<Class> {
    let value = ["init", "value"].into_iter().find_map(|field| node.field(field));
    let is_function =
        value.is_some_and(|value| has_word(value, &["Function", "Func", "Fun", "Lambda", "Arrow"]));
    match DECLARED.iter().find(|(_, words)| has_word(node, words)).map(|(class, _)| *class) {
        Some(Class::Property) if is_function => Some(Class::Method),
        None if is_function => Some(Class::Function),
        class => class,
    }
}

impl<'a> Spot<'a> {
    /// What a name in the field `field` of this node is.
    fn inside(&self, field: &str, binds: bool) -> (Class, Option<Node<'a>>) {
        let (node, own) = (self.node, Some(self.node));
        let is = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(field));
        let is_name = is(&["name", "id", "names"]);
        match () {
            _ if is(&["params", "parameters", "parameter", "recv", "receiver"])
                || is(&["results"]) && declared(node) == Some(Class::Function) =>
            {
                (Class::Parameter, own)
            }
            _ if self.class == Class::Parameter && has_word(node, &["Field"]) && !is(&["type"]) => {
                (Class::Parameter, self.declared_by)
            }
            _ if binds => (declared(node).unwrap_or(Class::Variable), own),
            _ if is(&["key"]) && !node.flag("computed") && !node.flag("shorthand") => {
                let is_method = declared(node) == Some(Class::Method);
                (
                    if is_method { Class::Method } else { Class::Property },
                    own.filter(|_| self.declared_by.is_none()),
                )
            }
            _ if is(&["property", "sel", "member", "field"]) && !node.flag("computed")
                || is_name && node.field("object").is_some() =>
            {
                (if self.class == Class::Function { Class::Method } else { Class::Property }, None)
            }
            _ if is(&["callee", "fun", "function"]) => {
                (if has_word(node, &["New"]) { Class::Type } else { Class::Function }, None)
            }
            _ if is(&["type", "class", "superClass", "typeName"]) => (Class::Type, None),
            _ if is_name && !has_word(node, &USE_WORDS) && declared(node).is_some() => {
                (declared(node).unwrap_or(Class::Variable), own)
            }
            _ if is_name && has_word(node, &TYPE_WORDS) => (Class::Type, None),
            _ if self.declared_by.is_some()
                && has_word(node, &["Pattern", "Pat", "Property", "Rest", "Tuple"])
                && !is(&["right", "key"]) =>
            {
                (self.class, self.declared_by)
            }
            _ => (Class::Variable, None),
        }
    }
}

/// In a definition, rules are types and labels are properties.
fn in_definition(node: Node<'_>, field: &str) -> Option<Class> {
    match (node.kind(), field) {
        ("Setting", "name") => Some(Class::Keyword),
        ("Reference", _) | ("Rule", "node" | "sort") => Some(Class::Type),
        (_, "label") => Some(Class::Property),
        _ => None,
    }
}

/// The tokens in `range` that the AST holds in fields, in no order. Keywords that a field merely
/// records, such as the `let` of a declaration, are left out.
pub(crate) fn names(parse: &Parse, range: TextRange) -> Vec<Name<'_>> {
    let is_definition = parse.language().name() == definition_language().name();
    let (schema, mut names) = (parse.language().schema(), Vec::new());
    let mut pending = vec![Spot { node: parse.ast(), class: Class::Variable, declared_by: None }];
    while let Some(place) = pending.pop() {
        let fields = schema.fields(place.node.kind_id());
        for (id, value) in place.node.values() {
            let field = schema.field_name(id);
            let inside =
                || place.inside(field, fields.iter().any(|known| known.id == id && known.binds));
            match value {
                Value::Node(node) if node.range().intersect(range).is_some() => {
                    let (class, declared_by) = inside();
                    pending.push(Spot { node, class, declared_by });
                }
                Value::Token(leaf) => {
                    let (class, declared_by) = match in_definition(place.node, field) {
                        Some(class) if is_definition => (class, None),
                        _ if leaf.range != place.node.range() => inside(),
                        _ if has_word(place.node, &TYPE_WORDS) && place.declared_by.is_none() => {
                            (Class::Type, None)
                        }
                        _ => (place.class, place.declared_by),
                    };
                    let is_name = class != Class::Variable
                        || declared_by.is_some()
                        || leaf.range == place.node.range()
                        || matches!(field, "name" | "label");
                    names.extend(is_name.then_some(Name { range: leaf.range, class, declared_by }));
                }
                _ => {}
            }
        }
    }
    names
}

/// What the text declares, outer before inner and otherwise in order of place. Parameters are left out.
pub fn declarations(parse: &Parse) -> Vec<Declaration> {
    let mut all: Vec<Declaration> = Vec::new();
    for Name { range: name, class, declared_by } in names(parse, parse.ast().range()) {
        let is_word = parse.text()[name]
            .contains(|letter: char| letter.is_alphanumeric() || "_$".contains(letter));
        let node = declared_by.filter(|_| class != Class::Parameter && is_word);
        all.extend(node.map(|node| Declaration {
            name_range: name,
            range: node.range().cover(name),
            class,
            depth: 0,
        }));
    }
    all.sort_by_key(|found| {
        (found.range.start(), std::cmp::Reverse(found.range.end()), found.name_range.start())
    });
    all.dedup_by_key(|found| found.name_range);
    let mut around: Vec<TextRange> = Vec::new();
    for found in &mut all {
        let is_left =
            |outer: &mut TextRange| *outer == found.range || !outer.contains_range(found.range);
        while around.pop_if(is_left).is_some() {}
        found.depth = around.len();
        around.push(found.range);
    }
    all
}
