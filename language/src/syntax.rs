//! One definition file, as written.

use smalti_ast::Constant;
use smol_str::SmolStr;

use crate::mistake::Span;

/// A name, a number or a string.
#[derive(Debug, Clone, Default)]
pub(crate) struct Word {
    /// For a string, what it stands for.
    pub(crate) text: SmolStr,
    pub(crate) quoted: bool,
    pub(crate) span: Span,
}

#[derive(Debug, Clone)]
pub(crate) enum Item {
    Setting(Setting),
    Rule(Box<RuleItem>),
    Token(TokenItem),
    Naming(Naming),
}

/// `on HEAD: CLAUSE, …;` or `binding NAME: CLAUSE, …;`.
#[derive(Debug, Clone)]
pub(crate) struct Naming {
    pub(crate) lead: Word,
    pub(crate) head: Vec<Word>,
    pub(crate) clauses: Vec<Vec<Word>>,
}

/// `token Name = /pattern/;`.
#[derive(Debug, Clone)]
pub(crate) struct TokenItem {
    pub(crate) name: Word,
    pub(crate) change: Change,
    /// With its slashes and any flags.
    pub(crate) pattern: Word,
    /// Whether it counts only as the first token of a line.
    pub(crate) leading: bool,
}

/// What a rule has to do with the rules of its name in other files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Access {
    /// Other files can use it. It is not known to be meant to replace one of theirs.
    #[default]
    Open,
    /// No other file sees it.
    Private,
    /// It is meant to replace one of a base's.
    Override,
    /// It is meant to be replaced.
    Default,
}

#[derive(Debug, Clone)]
pub(crate) struct Setting {
    pub(crate) name: Word,
    pub(crate) arguments: Vec<Word>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct RuleItem {
    pub(crate) access: Access,
    pub(crate) name: Word,
    pub(crate) is_sort: bool,
    pub(crate) is_cover: bool,
    pub(crate) parameters: Vec<Word>,
    pub(crate) node: Option<Word>,
    pub(crate) sort: Option<Word>,
    pub(crate) at: Option<Word>,
    pub(crate) change: Change,
    pub(crate) alternatives: Vec<Term>,
}

/// What a rule item does to the rule of its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Change {
    #[default]
    Define,
    Add,
    Remove,
}

#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) shape: Shape,
    pub(crate) span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Shape {
    Literal(SmolStr),
    /// A rule, a parameter, a class of tokens or a built-in, with its arguments.
    Reference(SmolStr, Vec<Term>),
    SameLine,
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    /// The first, less the others.
    Except(Vec<Term>),
    Optional(Box<Term>),
    /// The item, then any separator.
    Repeat {
        parts: Vec<Term>,
        may_be_empty: bool,
        trailing: bool,
    },
    Field {
        name: SmolStr,
        binds: bool,
        body: Box<Term>,
    },
    Constant(SmolStr, Constant),
    Ahead(Box<Term>),
    Not(Box<Term>),
}

/// Terms are equal if they are written alike, wherever they stand.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.shape == other.shape
    }
}

impl Term {
    /// It and every term inside it, in the order of the text.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|term| pending.extend(term.parts().iter().rev()))
        })
    }

    /// Whether it is a condition or a constant, and so takes no token.
    pub(crate) fn is_silent(&self) -> bool {
        match &self.shape {
            Shape::SameLine | Shape::Ahead(_) | Shape::Not(_) | Shape::Constant(..) => true,
            Shape::Reference(name, _) => {
                ["glued", "when", "error", "warning"].contains(&name.as_str())
            }
            _ => false,
        }
    }

    /// Whether it is a slot of one of the sorts or readings `operands`.
    pub(crate) fn is_operand(&self, operands: &[SmolStr]) -> bool {
        match &self.shape {
            Shape::Reference(name, arguments) => {
                operands.contains(name)
                    || arguments.last().is_some_and(|last| last.is_operand(operands))
            }
            Shape::Field { .. } | Shape::Except(_) => self.parts()[0].is_operand(operands),
            _ => false,
        }
    }

    pub(crate) fn parts_mut(&mut self) -> &mut [Term] {
        match &mut self.shape {
            Shape::Reference(_, parts)
            | Shape::Sequence(parts)
            | Shape::Choice(parts)
            | Shape::Except(parts)
            | Shape::Repeat { parts, .. } => parts,
            Shape::Optional(body)
            | Shape::Field { body, .. }
            | Shape::Ahead(body)
            | Shape::Not(body) => std::slice::from_mut(body),
            Shape::Literal(_) | Shape::SameLine | Shape::Constant(..) => &mut [],
        }
    }

    pub(crate) fn parts(&self) -> &[Term] {
        match &self.shape {
            Shape::Reference(_, parts)
            | Shape::Sequence(parts)
            | Shape::Choice(parts)
            | Shape::Except(parts)
            | Shape::Repeat { parts, .. } => parts,
            Shape::Optional(body)
            | Shape::Field { body, .. }
            | Shape::Ahead(body)
            | Shape::Not(body) => std::slice::from_ref(body),
            Shape::Literal(_) | Shape::SameLine | Shape::Constant(..) => &[],
        }
    }
}
