//! Completions as the entries of a menu.

use smalti_assist::{Assistant, Candidate, CompletionOptions, Depth, Fragment};
use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};

use crate::spacing::fuses;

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
    /// Whether it is a name that is in scope, or a member that the text has elsewhere.
    pub is_name: bool,
}

impl Suggestion {
    fn new(parse: &Parse, label: String, replaces: TextRange, snippet: &str) -> Suggestion {
        let space =
            if fuses(parse, &parse.text()[..replaces.start().into()], &label) { " " } else { "" };
        let snippet = format!("{space}{snippet}");
        let (text, cursor) = without_stops(&snippet);
        Suggestion { label, replaces, snippet, text, cursor, is_name: false }
    }

    fn of_token(parse: &Parse, token: &str, replaces: TextRange) -> Suggestion {
        Suggestion::new(
            parse,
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
    let completion = assistant.complete(
        parse,
        cursor,
        &CompletionOptions::default().with_depth(Depth::Nested).with_names(),
    );
    let has_token =
        |found: &&Candidate| found.fragments.iter().any(|part| matches!(part, Fragment::Token(_)));
    let forms = completion.candidates.iter().filter(has_token);
    let forms = forms
        .map(|found| Suggestion::new(parse, found.to_string(), found.replaces, &found.snippet()));
    let tokens = completion.next.iter().filter(|next| !next.is_present).filter_map(|next| {
        match &next.token {
            Fragment::Token(token) => Some(Suggestion::of_token(parse, token, next.replaces)),
            _ => None,
        }
    });
    let names = completion.names.iter().map(|name| Suggestion {
        is_name: true,
        ..Suggestion::of_token(parse, &name.token.to_string(), name.replaces)
    });
    let mut all: Vec<Suggestion> = Vec::new();
    // Names come first where one is the likeliest token.
    let is_name_due =
        completion.next.first().is_some_and(|next| matches!(next.token, Fragment::Class(_)));
    let (early, late): (Vec<_>, Vec<_>) =
        names.partition(|name| is_name_due && name.replaces.is_empty());
    for found in early.into_iter().chain(forms).chain(tokens).chain(late) {
        if all.iter().all(|known| known.label != found.label) {
            all.push(found);
        }
    }
    all.sort_by_key(|found| found.replaces.is_empty());
    all
}

/// How many names in scope are offered for an operand that a repair leaves open.
const FILLINGS: usize = 3;

/// The repair `edits` of the text of `parse`, with each of the likeliest names in scope in the place
/// of the missing name that it writes. There are none if it writes no such name.
pub fn fillings(assistant: &Assistant, parse: &Parse, edits: &[Edit]) -> Vec<Vec<Edit>> {
    let [edit] = edits else { return Vec::new() };
    let Some((before, after)) = edit.text.split_once(assistant.hole()) else { return Vec::new() };
    let mut opened = parse.clone();
    if opened.edit(&Edit::new(edit.range, [before, after].concat())).is_err() {
        return Vec::new();
    }
    let options = CompletionOptions::default().with_names();
    let names =
        assistant.complete(&opened, edit.range.start() + TextSize::of(before), &options).names;
    let whole = names.iter().filter(|name| name.replaces.is_empty()).take(FILLINGS);
    whole
        .map(|name| vec![Edit::new(edit.range, format!("{before}{}{after}", name.token))])
        .collect()
}
