//! What each token and comment is, for colouring.

use smalti_language::Parse;
use smalti_lexer::{Role, TextRange, TextSize, Token, TokenKind};
use smalti_scope::{Meaning, Name};

use crate::tokens::overlapping;

/// What a piece of text is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// A word of the language.
    Keyword,
    /// Symbols that are no punctuation.
    Operator,
    /// A bracket or a separator.
    Punctuation,
    /// A number.
    Number,
    /// A string, the text of a template, or a literal of the language's own.
    String,
    /// A regular expression.
    Regex,
    /// A comment.
    Comment,
    /// Any other name.
    Variable,
    /// A parameter.
    Parameter,
    /// A name that is called, or declared as a function.
    Function,
    /// A property that is called, or declared as a function.
    Method,
    /// A key, or the name after a dot.
    Property,
    /// The name of a type.
    Type,
}

impl Class {
    pub(crate) fn of(meaning: Meaning) -> Class {
        match meaning {
            Meaning::Parameter => Class::Parameter,
            Meaning::Function => Class::Function,
            Meaning::Type => Class::Type,
            Meaning::Property => Class::Property,
            Meaning::Method => Class::Method,
            Meaning::Keyword => Class::Keyword,
            _ => Class::Variable,
        }
    }
}

/// One token or comment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// Where it is. It may span lines.
    pub range: TextRange,
    /// What it is.
    pub class: Class,
    /// Whether it is a name that is declared here.
    pub is_declaration: bool,
}

/// The tokens and comments that share a character with `range`, in order.
pub fn highlights(parse: &Parse, range: TextRange) -> Vec<Highlight> {
    let (lexer, text) = (parse.language().parser().lexer(), parse.text());
    let lists = [parse.cover().tokens(), parse.cover().unmolded()];
    let mut tokens: Vec<&Token> = overlapping(parse, range).collect();
    tokens.sort_by_key(|token| token.start);
    let names = parse.names_and_members();

    // Trivia can be split only from the end of one written token to the start of the next.
    let written = |token: &&Token| !token.range().is_empty();
    let before = lists.iter().filter_map(|list| {
        list[..list.partition_point(|token| token.end <= range.start())].iter().rfind(written)
    });
    let after = lists.iter().filter_map(|list| {
        list[list.partition_point(|token| token.start < range.end())..].iter().find(written)
    });
    let mut end = before.map(|token| token.end).max().unwrap_or_default();
    let last = after.map(|token| token.start).min().unwrap_or(TextSize::of(text));
    let mut all = Vec::new();
    for token in tokens.into_iter().map(Some).chain([None]) {
        let gap = TextRange::new(end, token.map_or(last, |token| token.start).max(end));
        all.extend(lexer.trivia(text, gap).filter_map(|(kind, found)| {
            let is_seen = found.intersect(range).is_some_and(|both| !both.is_empty());
            let comment = Highlight { range: found, class: Class::Comment, is_declaration: false };
            (kind == TokenKind::COMMENT && is_seen).then_some(comment)
        }));
        if let Some(token) = token.filter(|token| token.start >= end) {
            let name = names.at(token.start).filter(|name| name.range() == token.range());
            all.extend(classify(parse, token, name));
            end = token.end;
        }
    }
    all
}

fn classify(parse: &Parse, token: &Token, name: Option<Name<'_>>) -> Option<Highlight> {
    let (range, parser) = (token.range(), parse.language().parser());
    let (vocabulary, text) = (parser.lexer().vocabulary(), &parse.text()[range]);
    let named = |name: Name<'_>| Highlight {
        range,
        class: Class::of(name.meaning()),
        is_declaration: name.declaring_node().is_some(),
    };
    let is_quoted = || parser.lexer().config().quoted.iter().any(|form| form.kind == token.kind);
    let class = match (token.kind, vocabulary.role(token.kind), name) {
        (TokenKind::UNKNOWN, ..) | (_, Role::Synthetic, _) => return None,
        (TokenKind::NUMBER, ..) => Class::Number,
        (TokenKind::REGEX, ..) => Class::Regex,
        (TokenKind::COMMENT, ..) => Class::Comment,
        (TokenKind::STRING | TokenKind::TEMPLATE_TEXT, ..) => Class::String,
        (_, Role::Class, _) if is_quoted() => Class::String,
        (_, Role::Class | Role::Contextual, Some(name)) => return Some(named(name)),
        (_, Role::Keyword, Some(name)) if !name.usage().is_scoped() => return Some(named(name)),
        (_, Role::Class, None) => Class::Variable,
        _ if text.starts_with(char::is_alphabetic) => Class::Keyword,
        _ if vocabulary.bracket(token.kind).is_some() || matches!(text, "," | ";" | "." | ":") => {
            Class::Punctuation
        }
        _ => Class::Operator,
    };
    Some(Highlight { range, class, is_declaration: false })
}
