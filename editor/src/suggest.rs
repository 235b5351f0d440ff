//! Completions as the entries of a menu.

use smalti_assist::{Assistant, Candidate, CompletionOptions, Depth, Fragment};
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize, TokenKind};

use crate::spacing::fuses;
use crate::tokens::overlapping;

/// The most names of the text that are offered, and how many bytes away they may be.
const MAX_NAMES: usize = 20;
const REACH: TextSize = TextSize::new(100_000);

/// One way to go on from the cursor.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// Its tokens, with `…` for each term.
    pub label: String,
    /// The half-typed word that it finishes, or the empty range at the cursor.
    pub replaces: TextRange,
    /// What to insert, in the snippet syntax of the Language Server Protocol.
    pub snippet: String,
    /// What to insert where there are no snippets: the same with its tab stops left empty.
    pub text: String,
    /// Where in `text` the first tab stop is, or else its end.
    pub cursor: TextSize,
    /// Whether it is a name that the text has elsewhere.
    pub is_name: bool,
}

impl Suggestion {
    fn new(text: &str, label: String, replaces: TextRange, snippet: &str) -> Suggestion {
        let space = if fuses(&text[..replaces.start().into()], &label) { " " } else { "" };
        let snippet = format!("{space}{snippet}");
        let (text, cursor) = without_stops(&snippet);
        Suggestion { label, replaces, snippet, text, cursor, is_name: false }
    }

    fn of_token(text: &str, token: &str, replaces: TextRange) -> Suggestion {
        Suggestion::new(
            text,
            token.into(),
            replaces,
            &token.replace('\\', "\\\\").replace('$', "\\$"),
        )
    }
}

fn without_stops(snippet: &str) -> (String, TextSize) {
    let (mut text, mut first, mut in_stop) = (String::new(), None, false);
    let mut characters = snippet.chars();
    while let Some(character) = characters.next() {
        match character {
            '$' => (first, in_stop) = (first.or(Some(TextSize::of(&text))), true),
            '}' if in_stop => in_stop = false,
            '\\' => text.extend(characters.next().filter(|_| !in_stop)),
            _ => text.extend((!in_stop).then_some(character)),
        }
    }
    let cursor = first.unwrap_or(TextSize::of(&text));
    (text, cursor)
}

/// What can be typed at `cursor`, best first: what finishes the word there, ways to finish the
/// forms that have begun, then single tokens.
pub fn suggestions(assistant: &Assistant, parse: &Parse, cursor: TextSize) -> Vec<Suggestion> {
    let (text, completion) = (
        parse.text(),
        assistant.complete(parse, cursor, &CompletionOptions::default().with_depth(Depth::Nested)),
    );
    let has_token =
        |found: &&Candidate| found.fragments.iter().any(|part| matches!(part, Fragment::Token(_)));
    let forms = completion.candidates.iter().filter(has_token);
    let forms = forms
        .map(|found| Suggestion::new(text, found.to_string(), found.replaces, &found.snippet()));
    let tokens = completion.next.iter().filter(|next| !next.is_present).filter_map(|next| {
        match &next.token {
            Fragment::Token(token) => Some(Suggestion::of_token(text, token, next.replaces)),
            _ => None,
        }
    });
    let names = names(parse, cursor).into_iter().map(|(name, replaces)| Suggestion {
        is_name: true,
        ..Suggestion::of_token(text, name, replaces)
    });
    let mut all: Vec<Suggestion> = Vec::new();
    for found in forms.chain(tokens).chain(names) {
        if all.iter().all(|known| known.label != found.label) {
            all.push(found);
        }
    }
    all.sort_by_key(|found| found.replaces.is_empty());
    all
}

/// The names that the word before `cursor` is the start of, nearest first, each with that word's range.
fn names(parse: &Parse, cursor: TextSize) -> Vec<(&str, TextRange)> {
    let (text, vocabulary) = (parse.text(), parse.language().parser().lexer().vocabulary());
    let end = cursor.checked_add(REACH).unwrap_or(cursor);
    let near = TextRange::new(cursor.checked_sub(REACH).unwrap_or_default(), end);
    let tokens = || overlapping(parse, near);
    let Some(word) = tokens().find(|token| token.end == cursor && vocabulary.is_word(token.kind))
    else {
        return Vec::new();
    };
    let mut longer: Vec<_> = tokens().filter(|token| token.kind == TokenKind::NAME).collect();
    longer.retain(|token| {
        token.range().len() > word.range().len()
            && text[token.range()].starts_with(&text[word.range()])
    });
    longer.sort_by_key(|token| u32::from(token.start).abs_diff(cursor.into()));
    let mut names = Vec::new();
    for name in longer.iter().map(|token| (&text[token.range()], word.range())) {
        if names.len() < MAX_NAMES && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
