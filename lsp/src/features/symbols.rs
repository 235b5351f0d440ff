//! The symbols of a document, and of the workspace.

use serde_json::{Value, json};
use smalti_assist::Cancel;
use smalti_editor::{Class, Declaration, declarations};

use super::Request;
use crate::client::{Answer, Refusal};
use crate::project::Project;

/// Deeper symbols are listed at this depth, since JSON is written and read by recursion.
const MAX_DEPTH: usize = 30;

/// The most symbols of a workspace in one answer. A client asks again with each letter that is typed.
const MAX_FOUND: usize = 500;

fn kind(found: &Declaration) -> u8 {
    match found.class {
        Class::Type => 5,
        Class::Method => 6,
        Class::Property => 7,
        Class::Function => 12,
        _ => 13,
    }
}

pub(super) fn list(&Request { file, .. }: &Request<'_>) -> Answer {
    let places = file.places();
    // The lists that are still growing, outermost first.
    let mut open: Vec<Vec<Value>> = vec![Vec::new()];
    for found in declarations(file.document.structure()) {
        let mut symbol = json!({ "name": file.text()[found.name_range], "kind": kind(&found) });
        if file.abilities.nested_symbols {
            symbol["range"] = places.range(found.range);
            symbol["selectionRange"] = places.range(found.name_range);
            close(&mut open, found.depth.min(MAX_DEPTH));
            open.resize_with(found.depth.min(MAX_DEPTH) + 1, Vec::new);
        } else {
            symbol["location"] = json!({ "uri": file.uri, "range": places.range(found.range) });
        }
        open.last_mut().into_iter().for_each(|list| list.push(symbol.take()));
    }
    close(&mut open, 0);
    Ok(open.pop().into())
}

/// The symbols whose names have the letters of the query in order, in any case. Local variables are left out.
pub(crate) fn everywhere(project: &Project, params: &Value, cancel: &Cancel) -> Answer {
    let query = params["query"].as_str().ok_or_else(|| Refusal::needs("query"))?.to_lowercase();
    let fits = |text: &str| {
        let mut letters = text.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let found = project.files(cancel, fits).flat_map(|file| {
        let (places, mut all) = (file.places(), declarations(file.document.structure()));
        all.retain(|it| {
            (it.depth == 0 || it.class != Class::Variable) && fits(&file.text()[it.name_range])
        });
        let symbol = |it: &Declaration| {
            let location = json!({ "uri": file.uri, "range": places.range(it.name_range) });
            json!({ "name": file.text()[it.name_range], "kind": kind(it), "location": location })
        };
        all.iter().take(MAX_FOUND).map(symbol).collect::<Vec<_>>()
    });
    Ok(found.take(MAX_FOUND).collect())
}

/// Makes each list deeper than `depth` the children of the symbol before it.
fn close(open: &mut Vec<Vec<Value>>, depth: usize) {
    while open.len() > depth + 1
        && let Some(children) = open.pop()
        && let Some(parent) = open.last_mut().and_then(|list| list.last_mut())
    {
        parent["children"] = children.into();
    }
}
