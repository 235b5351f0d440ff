//! The declaration and the other places of the name at the cursor.

use serde_json::{Value, json};
use smalti_scope::{Name, Usage};

use super::Request;
use crate::client::Answer;

// The protocol's kinds of highlight.
const READ: u8 = 2;
const WRITE: u8 = 3;

/// What `convert` makes of each name that has the symbol of the one at the cursor.
fn each(request: &Request<'_>, convert: impl Fn(Name<'_>, Value) -> Option<Value>) -> Answer {
    let Request { file, params, .. } = *request;
    let (names, places) = (file.document.structure().names(), file.places());
    let Some(symbol) = names.at(file.cursor(params)?).and_then(Name::symbol) else {
        return Ok(Value::Null);
    };
    Ok(symbol.names().filter_map(|name| convert(name, places.range(name.range()))).collect())
}

fn locations(request: &Request<'_>, is_wanted: impl Fn(Name<'_>) -> bool) -> Answer {
    each(request, |name, range| {
        is_wanted(name).then(|| json!({ "uri": request.file.uri, "range": range }))
    })
}

pub(super) fn definition(request: &Request<'_>) -> Answer {
    locations(request, |name| !name.is_reference())
}

pub(super) fn references(request: &Request<'_>) -> Answer {
    let wants_all = request.params["context"]["includeDeclaration"] == true;
    locations(request, |name| wants_all || name.is_reference())
}

pub(super) fn highlights(request: &Request<'_>) -> Answer {
    each(request, |name, range| {
        Some(
            json!({ "range": range, "kind": if name.usage() == Usage::Reads { READ } else { WRITE } }),
        )
    })
}
