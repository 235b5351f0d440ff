//! The tokens that a language has.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::{KindSet, TokenKind};

/// What sort of token a kind is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Many spellings share the kind, as with names and numbers. Its text is the class's name.
    Class,
    /// One spelling, made of symbols.
    Punctuation,
    /// A word that cannot be a name.
    Keyword,
    /// A word that can also be a name.
    Contextual,
    /// Several tokens that the preparser joins, such as `not in`.
    Phrase,
    /// Any user-defined operator that starts with the kind's text.
    Operator,
    /// A zero-width token that a later stage adds.
    Synthetic,
}

/// Which side of a bracket pair a kind is, and its partner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    /// It opens, and this kind closes it.
    Opens(TokenKind),
    /// It closes what this kind opened.
    Closes(TokenKind),
}

/// The table of a language's token kinds.
///
/// A kind means something only to the vocabulary that gave it. Asking about another's may panic.
#[derive(Debug, Clone)]
pub struct Vocabulary {
    texts: Vec<SmolStr>,
    roles: Vec<Role>,
    pub(crate) brackets: Vec<Option<Bracket>>,
    literals: FxHashMap<SmolStr, TokenKind>,
    /// The kinds of each role, by its number.
    by_role: [KindSet; Role::Synthetic as usize + 1],
    /// The classes whose tokens are names.
    pub(crate) names: KindSet,
}

const BUILT_IN: [(&str, Role); 13] = [
    ("End", Role::Synthetic),
    ("Unknown", Role::Class),
    ("Name", Role::Class),
    ("Number", Role::Class),
    ("String", Role::Class),
    ("Regex", Role::Class),
    ("TemplateText", Role::Class),
    ("TemplateOpen", Role::Synthetic),
    ("TemplateClose", Role::Synthetic),
    ("HoleOpen", Role::Synthetic),
    ("HoleClose", Role::Synthetic),
    ("Whitespace", Role::Class),
    ("Comment", Role::Class),
];

impl Default for Vocabulary {
    /// The kinds that every language has: the constants of [`TokenKind`].
    fn default() -> Vocabulary {
        let mut vocabulary = Vocabulary {
            texts: Vec::new(),
            roles: Vec::new(),
            brackets: Vec::new(),
            literals: FxHashMap::default(),
            by_role: Default::default(),
            names: KindSet::of(TokenKind::NAME),
        };
        BUILT_IN.iter().for_each(|&(text, role)| _ = vocabulary.add(text, role));
        vocabulary.pair(TokenKind::TEMPLATE_OPEN, TokenKind::TEMPLATE_CLOSE);
        vocabulary.pair(TokenKind::HOLE_OPEN, TokenKind::HOLE_CLOSE);
        vocabulary
    }
}

impl Vocabulary {
    /// The kind for `text`, added if it is new; `None` past [`TokenKind::LIMIT`].
    ///
    /// A literal that exists keeps the role it was first given.
    #[doc(hidden)]
    pub fn add(&mut self, text: &str, role: Role) -> Option<TokenKind> {
        let literal = !matches!(role, Role::Class | Role::Operator | Role::Synthetic);
        let known = match literal {
            true => self.literal(text),
            false => self.with_role(role).iter().find(|&kind| self.text(kind) == text),
        };
        if known.is_some() || self.texts.len() == TokenKind::LIMIT {
            return known;
        }
        let kind = TokenKind(self.texts.len() as u16);
        self.texts.push(text.into());
        self.roles.push(role);
        self.by_role[role as usize].insert(kind);
        self.brackets.push(None);
        if literal {
            self.literals.insert(text.into(), kind);
        }
        Some(kind)
    }

    /// Makes two kinds a bracket pair.
    #[doc(hidden)]
    pub fn pair(&mut self, open: TokenKind, close: TokenKind) {
        self.brackets[open.index()] = Some(Bracket::Opens(close));
        self.brackets[close.index()] = Some(Bracket::Closes(open));
    }

    /// Lets the tokens of `class` stand wherever a name can.
    #[doc(hidden)]
    pub fn count_as_name(&mut self, class: TokenKind) {
        self.names.insert(class);
    }

    /// Whether `kind` is [`TokenKind::NAME`], or another class that counts as names.
    #[doc(hidden)]
    #[inline]
    pub fn is_name(&self, kind: TokenKind) -> bool {
        self.names.contains(kind)
    }

    /// The keyword, punctuation or phrase that is spelled `text`.
    pub fn literal(&self, text: &str) -> Option<TokenKind> {
        self.literals.get(text).copied()
    }

    /// The class or synthetic kind called `name`.
    pub fn class(&self, name: &str) -> Option<TokenKind> {
        let named = self.with_role(Role::Class) | self.with_role(Role::Synthetic);
        named.iter().find(|&kind| self.text(kind) == name)
    }

    /// The kinds that a definition means by the class `name`. A `Name` may be a contextual word too.
    pub fn kinds_of_class(&self, name: &str) -> Option<KindSet> {
        let names = || self.with_role(Role::Contextual) | self.names;
        Some(match name {
            "Name" => names(),
            "Word" => names() | self.with_role(Role::Keyword),
            "Operator" => self.with_role(Role::Operator),
            "Any" => self.kinds().skip(1).collect(),
            _ => KindSet::of(self.class(name)?),
        })
    }

    /// The spelling of a literal kind, or the name of a class.
    pub fn text(&self, kind: TokenKind) -> &str {
        &self.texts[kind.index()]
    }

    /// What sort of token `kind` is.
    #[inline]
    pub fn role(&self, kind: TokenKind) -> Role {
        self.roles[kind.index()]
    }

    /// Whether `kind` has one spelling, which [`text`](Self::text) gives.
    pub fn is_literal(&self, kind: TokenKind) -> bool {
        !matches!(self.role(kind), Role::Class | Role::Operator | Role::Synthetic)
    }

    /// Whether `kind` is a name or a keyword.
    pub fn is_word(&self, kind: TokenKind) -> bool {
        self.is_name(kind) || matches!(self.role(kind), Role::Keyword | Role::Contextual)
    }

    /// The side of a bracket pair that `kind` is, if any.
    #[inline]
    pub fn bracket(&self, kind: TokenKind) -> Option<Bracket> {
        self.brackets[kind.index()]
    }

    /// Every kind, in order.
    pub fn kinds(&self) -> impl ExactSizeIterator<Item = TokenKind> + use<> {
        (0..self.texts.len() as u16).map(TokenKind)
    }

    /// The kinds that have `role`.
    pub fn with_role(&self, role: Role) -> KindSet {
        self.by_role[role as usize]
    }
}
