//! Ghosts and grout as inlay hints.

use serde_json::{Value, json};
use smalti_editor::Hint;
use smalti_opp::ObligationKind;

use super::Request;
use crate::client::Answer;

/// The command that dismisses the hint at a position.
pub(crate) const DISMISS: &str = "smalti.dismissGhost";
/// The most hints in one answer.
const MAX_SHOWN: usize = 2000;

pub(super) fn list(&Request { file, params, .. }: &Request<'_>) -> Answer {
    let (range, places, text) = (file.range(params)?, file.places(), file.text());
    let convert = |hint: Hint| {
        let (before, after) = text.split_at(hint.offset.into());
        let is_wide = hint.edit.is_none() || hint.label.starts_with(char::is_alphabetic);
        let is_tight = |next: Option<char>| {
            next.is_some_and(|next| !next.is_whitespace() && !"()[].,;".contains(next))
        };
        let mut shown = json!({
            "position": places.position(hint.offset),
            "label": hint.label,
            "tooltip": tooltip(&hint),
            "paddingLeft": is_wide && is_tight(before.chars().next_back()),
            "paddingRight": is_wide && is_tight(after.chars().next()),
        });
        if let Some(edit) = &hint.edit {
            shown["textEdits"] = json!([places.edit(edit)]);
        }
        shown
    };
    let hints =
        file.document.hints().into_iter().filter(|hint| range.contains_inclusive(hint.offset));
    Ok(hints.take(MAX_SHOWN).map(convert).collect())
}

fn tooltip(hint: &Hint) -> String {
    match hint.obligation.kind {
        ObligationKind::Ghost => format!("missing `{}`", hint.label),
        ObligationKind::Transition => "this does not belong here".into(),
        _ => format!("missing {}", hint.label),
    }
}

/// The edit that makes the ghost at a position real, or null. It is for binding to Tab.
pub(super) fn accept(&Request { file, params, .. }: &Request<'_>) -> Answer {
    let edit = file.document.acceptance(file.cursor(params)?);
    Ok(edit.map_or(Value::Null, |edit| file.places().edit(&edit)))
}
