//! Diagnostics.

use serde_json::{Value, json};
use smalti_ast::{Diagnostic, Label};

use crate::client::Client;
use crate::file::File;
use crate::lines::Places;

/// The most that are published for one file.
const MAX_SHOWN: usize = 200;
const METHOD: &str = "textDocument/publishDiagnostics";

pub(crate) fn publish(client: &Client, file: &File) {
    let mut found = Vec::new();
    if file.served.is_some() {
        found = [file.document.diagnostics(), &file.document.name_diagnostics()].concat();
        found.sort_by_key(|found| found.range.start());
    }
    send(client, (&file.uri, &file.version), &file.places(), found.iter());
}

pub(crate) fn clear(client: &Client, uri: &str) {
    client.notify(METHOD, json!({ "uri": uri, "diagnostics": [] }));
}

pub(crate) fn send<'a>(
    client: &Client,
    (uri, version): (&str, &Value),
    places: &Places<'_>,
    mut found: impl Iterator<Item = &'a Diagnostic>,
) {
    let mut shown: Vec<Value> =
        found.by_ref().take(MAX_SHOWN).map(|one| convert(uri, places, one)).collect();
    if let Some(next) = found.next() {
        let message = format!("{} more problems from here on are not shown", found.count() + 1);
        shown.push(convert(uri, places, &Diagnostic::warning("too-many", next.range, message)));
    }
    let mut params = json!({ "uri": uri, "diagnostics": shown });
    if version.is_number() {
        params["version"] = version.clone();
    }
    client.notify(METHOD, params);
}

pub(crate) fn convert(uri: &str, places: &Places<'_>, diagnostic: &Diagnostic) -> Value {
    let related = |label: &Label| {
        let location = json!({ "uri": uri, "range": places.range(label.range) });
        json!({ "location": location, "message": label.message })
    };
    let help = diagnostic.help.as_ref().map(|help| format!("\n{help}")).unwrap_or_default();
    json!({
        "range": places.range(diagnostic.range),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code.as_str(),
        "source": "smalti",
        "message": format!("{}{help}", diagnostic.message),
        "relatedInformation": diagnostic.labels.iter().map(related).collect::<Value>(),
    })
}
