//! The tokens of a part of a text.

use smalti_language::Parse;
use smalti_lexer::{TextRange, Token};

/// The written ones among `tokens` that share a character with `range`.
pub(crate) fn within(tokens: &[Token], range: TextRange) -> impl Iterator<Item = &Token> {
    let rest = &tokens[tokens.partition_point(|token| token.end <= range.start())..];
    let near = rest.iter().take_while(move |token| token.start < range.end());
    near.filter(|token| !token.range().is_empty())
}

/// The written tokens that share a character with `range`, whether they have a place or not.
pub(crate) fn overlapping(parse: &Parse, range: TextRange) -> impl Iterator<Item = &Token> {
    [parse.cover().tokens(), parse.cover().unmolded()]
        .into_iter()
        .flat_map(move |tokens| within(tokens, range))
}
