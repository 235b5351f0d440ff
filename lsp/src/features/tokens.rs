//! Semantic tokens.

use serde_json::{Value, json};
use smalti_editor::{Class, highlights};

use super::Request;
use crate::client::Answer;

const TYPES: [(Class, &str); 12] = [
    (Class::Keyword, "keyword"),
    (Class::Operator, "operator"),
    (Class::Number, "number"),
    (Class::String, "string"),
    (Class::Regex, "regexp"),
    (Class::Comment, "comment"),
    (Class::Variable, "variable"),
    (Class::Parameter, "parameter"),
    (Class::Function, "function"),
    (Class::Method, "method"),
    (Class::Property, "property"),
    (Class::Type, "type"),
];

pub(super) fn legend() -> Value {
    json!({ "tokenTypes": TYPES.map(|(_, name)| name), "tokenModifiers": ["declaration"] })
}

/// A token that spans lines is given as one for each line, which every client can draw.
pub(super) fn list(&Request { file, params, .. }: &Request<'_>) -> Answer {
    let (places, mut data, mut last) = (file.places(), Vec::new(), (0, 0));
    for found in highlights(file.document.structure(), file.range(params)?) {
        let Some(kind) = TYPES.iter().position(|(class, _)| *class == found.class) else {
            continue;
        };
        let lines = places.line(found.range.start())..=places.line(found.range.end());
        let parts = lines.filter_map(|line| places.line_range(line).intersect(found.range));
        for part in parts.filter(|part| !part.is_empty()) {
            let (line, column) = places.line_and_column(part.start());
            let step = if line == last.0 { column - last.1 } else { column };
            let length = places.unit.count(&file.text()[part]);
            data.extend([line - last.0, step, length, kind, found.is_declaration.into()]);
            last = (line, column);
        }
    }
    Ok(Value::Object([("data".into(), data.into())].into_iter().collect()))
}
