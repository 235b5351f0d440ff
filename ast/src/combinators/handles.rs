//! Forms and tokens, looked up by name once so that matching one is a comparison of numbers.

use std::fmt;

use smalti_lexer::{KindSet, TokenKind};
use smalti_opp::{FormId, Parser};

/// The forms of one name. It means something only for the language that gave it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Form(pub(super) FormId);

/// Some kinds of token. It means something only for the language that gave it. `|` joins two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tile {
    pub(super) kinds: KindSet,
    /// The kind that a message names.
    pub(super) first: TokenKind,
}

impl std::ops::BitOr for Tile {
    type Output = Tile;

    fn bitor(self, other: Tile) -> Tile {
        Tile { kinds: self.kinds | other.kinds, ..self }
    }
}

/// A language has no form or token of some name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnknownName(String);

impl fmt::Display for UnknownName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for UnknownName {}

/// Finds the forms and tokens of one language. `Language::handles` gives one.
#[derive(Debug, Clone, Copy)]
pub struct Handles<'a>(&'a Parser);

impl<'a> Handles<'a> {
    #[doc(hidden)]
    pub fn new(parser: &'a Parser) -> Handles<'a> {
        Handles(parser)
    }

    /// The forms called `name`, as `smalti parse --stage flat` shows them. A rule has none if it is no
    /// alternative of a sort, since its tokens then belong to the forms that name it.
    pub fn form(self, name: &str) -> Result<Form, UnknownName> {
        let forms = &self.0.table().grammar().forms;
        let found = forms.iter().position(|form| form.name == name);
        found.map(|at| Form(FormId::new(at))).ok_or_else(|| {
            let mut known: Vec<&str> =
                forms.iter().filter(|it| !it.covering).map(|it| &*it.name).collect();
            known.sort_unstable();
            known.dedup();
            UnknownName(format!("there is no form `{name}`; there are {}", known.join(", ")))
        })
    }

    /// The keyword or punctuation that is spelled `name`, or else the class of tokens called so.
    pub fn token(self, name: &str) -> Result<Tile, UnknownName> {
        let vocabulary = self.0.lexer().vocabulary();
        let kinds =
            vocabulary.literal(name).map(KindSet::of).or_else(|| vocabulary.kinds_of_class(name));
        let tile = kinds.and_then(|kinds| Some(Tile { kinds, first: kinds.iter().next()? }));
        tile.ok_or_else(|| UnknownName(format!("there is no token or class of tokens `{name}`")))
    }
}
