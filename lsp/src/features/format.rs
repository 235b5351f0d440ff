//! Formatting: of a document, of a range, and of the statement that a typed character has ended.

use lsp_server::ErrorCode;
use serde_json::Value;
use smalti_ast::{Diagnostic, Edit};
use smalti_lexer::{TextRange, TextSize};
use smalti_print::{FormatOptions, Indent};

use super::Request;
use crate::client::{Answer, Refusal};
use crate::uri;

/// The client's indentation, with what `.editorconfig` files say. A language that is indented with tabs
/// has no choice in that.
fn options(&Request { file, served, params, .. }: &Request<'_>) -> Result<FormatOptions, Refusal> {
    let (given, own) = (&params["options"], served.language.style().rules.indent);
    let size =
        given["tabSize"].as_u64().and_then(|size| u8::try_from(size).ok()).filter(|&it| it > 0);
    let mut options = FormatOptions::default();
    options.indent =
        size.map(|size| match given["insertSpaces"] == false || matches!(own, Indent::Tab(_)) {
            true => Indent::Tab(size),
            false => Indent::Spaces(size),
        });
    match uri::to_path(&file.uri) {
        Some(path) => smalti_project::format_options(&path, options, own).map_err(failed),
        None => Ok(options),
    }
}

fn failed(why: String) -> Refusal {
    Refusal::new(ErrorCode::RequestFailed, why)
}

fn answer(
    request: &Request<'_>,
    edits: impl FnOnce() -> Result<Vec<Edit>, Box<Diagnostic>>,
) -> Answer {
    let places = request.file.places();
    if request.file.document.expansion().is_some() {
        return Err(failed("a file that defines macros is not formatted".into()));
    }
    let edits = edits().map_err(|it| {
        failed(format!("line {}: {}", places.line(it.range.start()) + 1, it.message))
    })?;
    Ok(edits.iter().map(|edit| places.edit(edit)).collect())
}

pub(super) fn document(request: &Request<'_>) -> Answer {
    let (parse, options) = (request.file.document.parse(), options(request)?);
    answer(request, || {
        let new = parse.format(&options)?;
        // Small edits keep the client's cursor and marks in place. They are those of one round of layout.
        let edits = parse.format_range(request.file.whole(), &options)?;
        let is_all = Edit::apply(&edits, parse.text()).is_ok_and(|text| text == new);
        Ok(if is_all { edits } else { vec![Edit::new(request.file.whole(), new)] })
    })
}

pub(super) fn range(request: &Request<'_>) -> Answer {
    let (range, options) = (request.file.range(request.params)?, options(request)?);
    answer(request, || request.file.document.parse().format_range(range, &options))
}

/// Code that is being typed is often broken, so a refusal is no error here.
pub(super) fn on_type(request: &Request<'_>) -> Answer {
    let (cursor, options) = (request.file.cursor(request.params)?, options(request)?);
    let typed = TextSize::of(request.params["ch"].as_str().unwrap_or_default());
    let range = TextRange::new(cursor.checked_sub(typed).unwrap_or_default(), cursor);
    let edits = answer(request, || request.file.document.parse().format_range(range, &options));
    Ok(edits.unwrap_or(Value::Null))
}
