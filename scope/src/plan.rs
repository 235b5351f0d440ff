//! What a definition says about names, as data.
#![allow(missing_docs, reason = "docs/names.md describes each clause that these stand for")]

use std::sync::Arc;

use smalti_ast::{Constant, FieldId, Node, NodeKind, Value};
use smol_str::SmolStr;

use crate::NameHook;

/// A set of namespaces, of kinds of scope or of bindings, with a bit for each.
pub type Set = u32;

/// What kind of thing a name stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Meaning {
    /// A variable or a constant.
    #[default]
    Variable,
    /// A parameter.
    Parameter,
    /// A function.
    Function,
    /// A type, a class or a module.
    Type,
    /// A key or a field.
    Property,
    /// A member that is called.
    Method,
    /// The target of a jump.
    Label,
    /// A word that is lexed as a name, and works as a keyword.
    Keyword,
}

/// What a name does where it stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Usage {
    /// It declares a symbol.
    Declares,
    /// It refers to one.
    #[default]
    Reads,
    /// It gives one a value.
    Writes,
    /// It reads one and then gives it a value, as in `n += 1`.
    Updates,
    /// It names a member of something, which scopes do not decide.
    Member,
    /// It is a key that brings a member into being.
    Key,
    /// It is the name of something in the module that is imported.
    Imported,
    /// It is the name that something has for other modules.
    Exported,
}

impl Usage {
    /// Whether it is a declaration or a reference.
    pub fn is_scoped(self) -> bool {
        matches!(self, Usage::Declares | Usage::Reads | Usage::Writes | Usage::Updates)
    }
}

/// From where a declaration can be seen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Visible {
    #[default]
    InScope,
    FromName,
    AfterNode,
}

/// What happens when a binding meets its name again in one scope.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Again {
    /// They are one symbol, and it is an error unless one `repeats` the other.
    #[default]
    Merges,
    /// The later is a new symbol.
    Shadows,
    /// The later only gives the earlier a value.
    Reuses,
}

/// One way to declare a name, such as JavaScript's `let`.
#[derive(Debug, Clone, Default)]
pub struct Binding {
    pub name: SmolStr,
    pub meaning: Meaning,
    pub namespaces: Set,
    /// Its namespaces, and all others that some binding joins to them. One name has one symbol in these.
    pub family: Set,
    /// The kinds of scope that it rises to.
    pub hoists: Set,
    pub visible: Visible,
    pub again: Again,
    pub repeats: Set,
    pub is_unshadowed: bool,
    pub is_public: bool,
    pub must_be_used: bool,
    /// Whether it stands for a whole module, whose exports are its members.
    pub is_module: bool,
}

/// A test of a node.
#[derive(Debug, Clone)]
pub enum Condition {
    /// The field has a value. If any are listed, it has one of these texts or types.
    With(FieldId, Vec<SmolStr>, Vec<NodeKind>),
    Not(Box<Condition>),
    /// The parent has one of these types, and meets these conditions.
    In(Vec<NodeKind>, Vec<Condition>),
    As(Vec<FieldId>),
    Within(Set),
    Under(Set),
    Lower,
    Upper,
}

/// What the names in one field do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Declares { binding: u8, after: Option<FieldId> },
    Uses { usage: Usage, namespaces: Set },
    Passes,
    Ignores,
    Shows(Meaning),
    Outside,
    Joins,
    Exports,
    Imports,
}

/// One `on` item, for one node type.
#[derive(Debug, Clone, Default)]
pub struct Rule {
    pub conditions: Vec<Condition>,
    pub effects: Vec<(FieldId, Effect)>,
    /// The kinds of the scope that it opens, and the namespaces that cannot be seen from inside it.
    pub scope: Option<(Set, Set)>,
    /// What stands between a key and its variable when they are written apart.
    pub shorthand: Option<SmolStr>,
}

/// What a sort or a token is to the services that write code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Statement,
    Expression,
    Block,
    Clause,
    Chain,
    Optional,
    Assertion,
    Markup,
    Embed,
    Spread,
    Attribute,
    Comma,
    Semicolon,
    Call,
    Assign,
    Arrow,
    Angle,
    Unangle,
}

/// All that a definition says about names and roles.
#[derive(Debug, Clone, Default)]
pub struct Plan {
    /// For each node type, its rules. Where two speak of one field, the later counts.
    pub rules: Vec<Vec<Rule>>,
    pub bindings: Vec<Binding>,
    pub namespaces: Vec<SmolStr>,
    pub scopes: Vec<SmolStr>,
    /// The namespaces in which a free name is an error, and the names that are never one.
    pub required: Set,
    pub known: Vec<SmolStr>,
    /// The sorts and tokens that have roles, by their names and texts.
    pub roles: Vec<(Part, SmolStr)>,
    /// The character references of markup that have names, each with its character.
    pub references: Vec<(SmolStr, SmolStr)>,
    pub hook_names: Vec<SmolStr>,
    pub hooks: Vec<Arc<dyn NameHook>>,
}

/// The most rules for one node type. A walk keeps a bit for each.
pub const MAX_RULES: usize = u64::BITS as usize;

impl Plan {
    #[inline]
    pub(crate) fn rules_of(&self, kind: NodeKind) -> &[Rule] {
        self.rules.get(kind.index()).map_or(&[], Vec::as_slice)
    }

    /// What a free name of `namespaces` probably is: what the first binding of just those is.
    pub(crate) fn meaning_in(&self, namespaces: Set) -> Meaning {
        let first = 1 << namespaces.trailing_zeros().min(Set::BITS - 1);
        self.bindings
            .iter()
            .find(|it| it.namespaces == first)
            .map(|it| it.meaning)
            .unwrap_or_default()
    }
}

/// What a condition can ask beyond its node.
#[derive(Clone, Copy)]
pub(crate) struct Around<'a> {
    pub(crate) parent: Option<Node<'a>>,
    pub(crate) scope: Set,
    pub(crate) binding: Set,
}

impl Condition {
    /// Whether it holds of `node` in `parent`, where no names are being resolved.
    #[inline]
    pub fn holds_in(&self, node: Node<'_>, parent: Option<Node<'_>>) -> bool {
        self.holds(node, Around { parent, scope: 0, binding: 0 })
    }

    #[inline]
    pub(crate) fn holds(&self, node: Node<'_>, around: Around<'_>) -> bool {
        match self {
            Condition::With(field, texts, kinds) => has(node, *field, texts, kinds),
            Condition::Not(inner) => match &**inner {
                Condition::With(field, texts, kinds) => !has(node, *field, texts, kinds),
                other => !other.holds_around(node, around),
            },
            _ => self.holds_around(node, around),
        }
    }

    fn holds_around(&self, node: Node<'_>, around: Around<'_>) -> bool {
        match self {
            Condition::With(..) | Condition::Not(_) => self.holds(node, around),
            Condition::In(kinds, conditions) => around.parent.is_some_and(|parent| {
                let around = Around { parent: None, ..around };
                kinds.contains(&parent.kind_id())
                    && conditions.iter().all(|it| it.holds(parent, around))
            }),
            Condition::As(fields) => fields.contains(&node.field_id()),
            Condition::Within(kinds) => around.scope & kinds != 0,
            Condition::Under(bindings) => around.binding & bindings != 0,
            Condition::Lower => node.text().starts_with(char::is_lowercase),
            Condition::Upper => node.text().starts_with(char::is_uppercase),
        }
    }
}

/// Whether `field` of `node` has a value. If any `texts` or `kinds` are listed, it must have one of those.
#[inline]
fn has(node: Node<'_>, field: FieldId, texts: &[SmolStr], kinds: &[NodeKind]) -> bool {
    let is_listed = |text: &str| texts.iter().any(|it| it.len() == text.len() && it == text);
    node.first_of(field).is_some_and(|value| match value {
        Value::Constant(Constant::Flag(flag)) => *flag,
        _ if texts.is_empty() && kinds.is_empty() => true,
        Value::Node(node) => {
            kinds.contains(&node.kind_id()) || !texts.is_empty() && is_listed(node.text())
        }
        _ => value.text().is_some_and(is_listed),
    })
}
