//! Completion, as snippets with a tab stop for each term.

use serde_json::{Value, json};
use smalti_editor::{Suggestion, suggestions};

use super::Request;
use crate::client::Answer;

// The protocol's kinds of item.
const VARIABLE: u8 = 6;
const KEYWORD: u8 = 14;
const SNIPPET: u8 = 15;

pub(super) fn list(&Request { file, served, params, .. }: &Request<'_>) -> Answer {
    let (places, has_snippets) = (file.places(), file.abilities.snippets);
    let convert = |(rank, found): (usize, &Suggestion)| {
        let is_word = found.label.chars().all(char::is_alphanumeric);
        let text = if has_snippets { &found.snippet } else { &found.text };
        json!({
            "label": found.label,
            "kind": if found.is_name { VARIABLE } else if is_word { KEYWORD } else { SNIPPET },
            "sortText": format!("{rank:04}"),
            "insertTextFormat": if has_snippets { 2 } else { 1 },
            "textEdit": { "range": places.range(found.replaces), "newText": text },
        })
    };
    let found = suggestions(served.assistant(), file.document.parse(), file.cursor(params)?);
    // Typing on changes what may come, so the client must ask again and not merely filter.
    Ok(
        json!({ "isIncomplete": true, "items": found.iter().enumerate().map(convert).collect::<Value>() }),
    )
}
