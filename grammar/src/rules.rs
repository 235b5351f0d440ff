//! Lowering rules, as data that every service can inspect.

use smalti_lexer::{KindSet, TokenKind};
use smalti_opp::{Context, Guard, Level};
use smol_str::SmolStr;

use crate::Severity;

/// An index into [`Rules::rules`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct RuleId(pub(crate) u32);

impl RuleId {
    /// The id of the rule at `index`.
    #[doc(hidden)]
    pub fn new(index: usize) -> RuleId {
        RuleId(index as u32)
    }

    /// The rule's place in its list.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// All the rules of a language.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rules {
    /// The rules. The first is the whole text's.
    pub rules: Vec<Rule>,
    /// The precedence of each operator.
    pub operators: Vec<Operator>,
}

impl std::ops::Index<RuleId> for Rules {
    type Output = Rule;
    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}

/// One named rule.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Rule {
    /// What the definition calls it.
    pub name: SmolStr,
    /// The type of the nodes it makes. Without one, its fields go to the node that uses it.
    pub node: Option<SmolStr>,
    /// How other rules use it.
    pub role: RuleRole,
    /// Its alternatives, best first.
    pub alternatives: Vec<Combinator>,
    /// For a sort, forms that group in the cover tree but are not part of the language.
    pub covers: Vec<Combinator>,
    /// The operator whose precedence it has, where its own first token does not tell.
    pub at: Option<TokenKind>,
}

/// How a rule is used by others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum RuleRole {
    /// It is copied into each form that names it. One that names itself becomes a sort.
    #[default]
    Inline,
    /// It is a slot, and each of its alternatives is a form.
    Sort,
    /// It is a slot of this sort, whose term is then lowered by this rule.
    Reading(RuleId),
}

/// A pattern over a flattened cover tree, with what it adds to the AST.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Combinator {
    /// A keyword or punctuation of one of these kinds.
    Literal(KindSet),
    /// A token of the class with this name, which has these kinds.
    Class(SmolStr, KindSet),
    /// Another rule.
    Rule(RuleId),
    /// A slot for the forms of the first rule that are not forms of the others.
    Except(RuleId, Vec<RuleId>),
    /// Each in turn.
    Sequence(Vec<Combinator>),
    /// Any one. Where several match the same tokens, the first wins.
    Choice(Vec<Combinator>),
    /// A list.
    Repeat(Box<Repeat>),
    /// A node of this type.
    Node(SmolStr, Box<Combinator>),
    /// A field that holds what `body` matches.
    Field {
        /// The field's name.
        name: SmolStr,
        /// Whether the names in it are declared by it.
        binds: bool,
        /// What it holds.
        body: Box<Combinator>,
    },
    /// A field with a fixed value. It matches no token.
    Constant(SmolStr, Constant),
    /// What a one-token pattern makes of the next token, which is left for what follows.
    Peek(Box<Combinator>),
    /// A condition on the tokens ahead.
    Guard(Guard),
    /// A pattern inside which facts start or stop holding.
    Context {
        /// The facts that hold inside.
        with: Context,
        /// The facts that do not.
        without: Context,
        /// The pattern.
        body: Box<Combinator>,
    },
    /// A pattern whose slots take only what binds tighter than this operator.
    Above(TokenKind, Box<Combinator>),
    /// A diagnostic on the next token. It matches no token.
    Report(Box<Report>),
}

impl Combinator {
    /// Matches nothing, always.
    #[doc(hidden)]
    pub const EMPTY: Combinator = Combinator::Sequence(Vec::new());

    /// This pattern, or nothing.
    #[doc(hidden)]
    pub fn optional(self) -> Combinator {
        Combinator::Choice(vec![self, Combinator::EMPTY])
    }

    /// This pattern as a field.
    #[doc(hidden)]
    pub fn named(self, name: &str) -> Combinator {
        Combinator::Field { name: name.into(), binds: false, body: Box::new(self) }
    }

    /// The patterns directly inside this one.
    pub fn parts(&self) -> impl Iterator<Item = &Combinator> {
        let (parts, separator) = match self {
            Combinator::Sequence(parts) | Combinator::Choice(parts) => (&parts[..], None),
            Combinator::Repeat(list) => (std::slice::from_ref(&list.item), list.separator.as_ref()),
            Combinator::Node(_, body)
            | Combinator::Field { body, .. }
            | Combinator::Peek(body)
            | Combinator::Context { body, .. }
            | Combinator::Above(_, body) => (std::slice::from_ref(&**body), None),
            _ => (&[][..], None),
        };
        parts.iter().chain(separator)
    }
}

/// A list of items.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// One item.
    pub item: Combinator,
    /// Whether the list may be empty.
    pub may_be_empty: bool,
    /// What stands between items.
    pub separator: Option<Combinator>,
    /// Whether the separator may also follow the last item.
    pub trailing: bool,
}

impl Repeat {
    /// A list with no separator.
    #[doc(hidden)]
    pub fn new(item: Combinator, may_be_empty: bool) -> Repeat {
        Repeat { item, may_be_empty, separator: None, trailing: false }
    }
}

impl From<Repeat> for Combinator {
    fn from(list: Repeat) -> Combinator {
        Combinator::Repeat(Box::new(list))
    }
}

/// The fixed value of a field.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constant {
    /// True or false.
    Flag(bool),
    /// A gap in a list.
    Null,
    /// A word that is not in the text.
    Text(SmolStr),
}

/// A diagnostic that a rule gives.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How bad it is.
    pub severity: Severity,
    /// What it says.
    pub message: SmolStr,
    /// If not empty, it is given only where one of these facts holds.
    pub when: Context,
    /// It is not given where one of these facts holds.
    pub unless: Context,
}

impl Report {
    /// A diagnostic that is given in every context.
    #[doc(hidden)]
    pub fn new(severity: Severity, message: &str) -> Report {
        let none = Context::default();
        Report { severity, message: message.into(), when: none, unless: none }
    }
}

/// The precedence of one token in one sort.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operator {
    /// The sort of its operands.
    pub sort: RuleId,
    /// Its token.
    pub token: TokenKind,
    /// Where its operands stand.
    pub fixity: Fixity,
    /// How tightly it binds; never [`Level::LOOSEST`].
    pub level: Level,
}

impl Operator {
    /// An operator.
    #[doc(hidden)]
    pub fn new(sort: RuleId, token: TokenKind, fixity: Fixity, level: Level) -> Operator {
        Operator { sort, token, fixity, level }
    }
}

/// Where an operator's operands stand, and which way a chain of its level groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fixity {
    /// Before its operand.
    Prefix,
    /// After an operand, grouping to the left. Postfix, bracket and separator forms do.
    Left,
    /// After an operand, grouping to the right.
    Right,
    /// After an operand, with no chains.
    None,
}
