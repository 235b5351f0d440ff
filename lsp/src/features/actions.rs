//! Code actions: ranked repairs, ghosts and missing semicolons.

use serde_json::{Value, json};
use smalti_assist::{RepairOptions, Slip};
use smalti_ast::{Diagnostic, Edit};
use smalti_editor::{describe, fillings};
use smalti_lexer::{TextRange, TextSize};

use super::{Request, diagnostics, hints};
use crate::client::Answer;
use crate::file::File;

pub(crate) const METHOD: &str = "textDocument/codeAction";
/// The command that applies an edit, for a client whose actions can only be commands.
pub(crate) const APPLY: &str = "smalti.applyEdit";
pub(super) const QUICK_FIX: &str = "quickfix";
pub(super) const SEMICOLONS: &str = "source.addSemicolons";
/// The most problems, and the most ghosts, that one request gets actions for.
const MAX_MENDED: usize = 10;

/// The actions for the lines of the request's range.
pub(super) fn list(request: &Request<'_>) -> Answer {
    let Request { file, params, .. } = *request;
    let (range, places) = (file.range(params)?, file.places());
    let line_of = |offset| places.line_range(places.line(offset));
    let lines = line_of(range.start()).cover(line_of(range.end()));
    let is_wanted = |kind: &str| {
        let covers = |only: &str| {
            kind.strip_prefix(only).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let only = params["context"]["only"].as_array();
        only.is_none_or(|only| only.iter().filter_map(Value::as_str).any(covers))
    };
    let (mut actions, semicolons) = (Vec::new(), file.document.parse().inserted_semicolons());
    if is_wanted(QUICK_FIX) {
        actions.extend(repairs(request, range.start(), lines));
        actions.extend(dismissals(file, lines));
        let mut here = semicolons.clone();
        here.retain(|edit| lines.contains_range(edit.range));
        let title = if here.len() == 1 {
            "Add the missing semicolon"
        } else {
            "Add the missing semicolons here"
        };
        actions.extend(action(file, QUICK_FIX, title, &here));
    }
    if is_wanted(SEMICOLONS) {
        actions.extend(action(file, SEMICOLONS, "Add every missing semicolon", &semicolons));
    }
    if !file.abilities.action_literals {
        actions = actions.into_iter().map(as_command).collect();
    }
    Ok(actions.into())
}

fn as_command(mut action: Value) -> Value {
    match action["command"].take() {
        Value::Null => {
            json!({ "title": action["title"], "command": APPLY, "arguments": [action["edit"]] })
        }
        command => command,
    }
}

fn action(file: &File, kind: &str, title: &str, edits: &[Edit]) -> Option<Value> {
    (!edits.is_empty())
        .then(|| json!({ "title": title, "kind": kind, "edit": file.workspace_edit(edits) }))
}

/// For each problem on `lines`: where a deleted delimiter was, then the ranked repairs, then the fix
/// that the parser found.
fn repairs(request: &Request<'_>, cursor: TextSize, lines: TextRange) -> Vec<Value> {
    let (file, all) = (request.file, request.file.document.diagnostics());
    let is_here = |found: &&Diagnostic| {
        let mut places = found.labels.iter().map(|label| label.range).chain([found.range]);
        places.any(|place| place.intersect(lines).is_some())
    };
    let here: Vec<&Diagnostic> = all.iter().filter(is_here).take(MAX_MENDED).collect();
    let options = RepairOptions::default().with_cursor(cursor).with_cancel(request.cancel.clone());
    let slips = match here.iter().any(|found| found.is_error()) {
        true => file.document.slips(request.served.assistant(), &options),
        false => Vec::new(),
    };
    let remembered: Vec<_> =
        file.document.hints().into_iter().filter(|hint| hint.is_remembered).collect();
    let (places, mut actions) = (file.places(), Vec::new());
    for found in here {
        let ghost = remembered.iter().filter(|hint| hint.obligation.range == found.range);
        let ghost = ghost.filter_map(|hint| hint.edit.as_ref().map(std::slice::from_ref));
        let own = slips.iter().filter(|slip| reported_by(slip, all) == Some(found));
        let ranked = own.flat_map(|slip| &slip.repairs).map(|it| (&it.edits[..], it.sure));
        let (mut titles, parse) = (Vec::new(), file.document.parse());
        let best = ranked.clone().next();
        let filled = best.map(|(edits, _)| fillings(request.served.assistant(), parse, edits));
        let ranked = ranked.chain(filled.iter().flatten().map(|edits| (&edits[..], false)));
        // A ghost puts back what the author deleted, and the fix of a warning changes no meaning.
        let ghost = ghost.map(|edits| (edits, true));
        for (edits, is_sure) in ghost.chain(ranked).chain([(&found.fix[..], !found.is_error())]) {
            let title = describe(file.text(), edits);
            if let Some(mut action) =
                action(file, QUICK_FIX, &title, edits).filter(|_| !titles.contains(&title))
            {
                action["diagnostics"] = json!([diagnostics::convert(&file.uri, &places, found)]);
                action["isPreferred"] = (is_sure && titles.is_empty()).into();
                titles.push(title);
                actions.push(action);
            }
        }
    }
    actions
}

/// The error that lies nearest to `slip`, or to its best repair.
fn reported_by<'a>(slip: &Slip, all: &'a [Diagnostic]) -> Option<&'a Diagnostic> {
    let best = slip.repairs.iter().take(1).flat_map(|repair| &repair.edits);
    let places = best.map(|edit| edit.range).chain([slip.range]);
    all.iter().filter(|found| found.is_error()).min_by_key(|found| {
        let distance =
            |place: TextRange| u32::from(place.start()).abs_diff(found.range.start().into());
        places.clone().map(distance).min()
    })
}

fn dismissals(file: &File, lines: TextRange) -> Vec<Value> {
    let mut ghosts = file.document.hints();
    ghosts.retain(|hint| hint.edit.is_some() && lines.contains_inclusive(hint.offset));
    ghosts.dedup_by_key(|hint| hint.offset);
    let dismissal = |hint: &smalti_editor::Hint| {
        let title = format!("Dismiss the hint for `{}`", hint.label);
        let place = json!({ "textDocument": { "uri": file.uri }, "position": file.places().position(hint.offset) });
        let command = json!({ "title": title, "command": hints::DISMISS, "arguments": [place] });
        json!({ "title": title, "kind": QUICK_FIX, "command": command })
    };
    ghosts.iter().take(MAX_MENDED).map(dismissal).collect()
}
