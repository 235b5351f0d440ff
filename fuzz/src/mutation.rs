//! The kinds of damage.

use std::fmt;

/// One way to damage a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mutation {
    /// Any one token goes.
    TokenDropped,
    /// A closing bracket goes.
    CloserDropped,
    /// An opening bracket goes.
    OpenerDropped,
    /// One of the language's keywords or marks appears after a token.
    StrayToken,
    /// One of the language's keywords or marks takes a token's place.
    TokenReplaced,
    /// Two neighbours on a line change places.
    TokensSwapped,
    /// What closes a string, template or regex goes.
    QuoteDropped,
    /// A line ends after one of its tokens.
    HalfTyped,
    /// Any run of one line's characters goes.
    SubstringRemoved,
    /// The text ends at any character.
    Truncated,
}

impl Mutation {
    /// Every mutation.
    pub const ALL: &[Mutation] = &[
        Mutation::TokenDropped,
        Mutation::CloserDropped,
        Mutation::OpenerDropped,
        Mutation::StrayToken,
        Mutation::TokenReplaced,
        Mutation::TokensSwapped,
        Mutation::QuoteDropped,
        Mutation::HalfTyped,
        Mutation::SubstringRemoved,
        Mutation::Truncated,
    ];

    /// What reports and the command line call it.
    pub fn name(self) -> &'static str {
        match self {
            Mutation::TokenDropped => "token-dropped",
            Mutation::CloserDropped => "closer-dropped",
            Mutation::OpenerDropped => "opener-dropped",
            Mutation::StrayToken => "stray-token",
            Mutation::TokenReplaced => "token-replaced",
            Mutation::TokensSwapped => "tokens-swapped",
            Mutation::QuoteDropped => "quote-dropped",
            Mutation::HalfTyped => "half-typed",
            Mutation::SubstringRemoved => "substring-removed",
            Mutation::Truncated => "truncated",
        }
    }

    /// The mutation with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Mutation> {
        Mutation::ALL.iter().copied().find(|mutation| mutation.name() == name)
    }
}

impl fmt::Display for Mutation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
