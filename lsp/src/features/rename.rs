//! Renames, in one file or across the workspace.

use lsp_server::ErrorCode;
use serde_json::json;
use smalti_editor::{Module, RenameError, renamable, rename, rename_across};

use super::Request;
use crate::client::{Answer, Refusal};
use crate::file::File;
use crate::uri;

pub(crate) const METHOD: &str = "textDocument/rename";

pub(super) fn prepare(&Request { file, params, .. }: &Request<'_>) -> Answer {
    let found = renamable(file.document.parse(), file.cursor(params)?);
    Ok(file.places().range(found.map_err(|error| refusal(file, &error))?.0))
}

pub(super) fn edit(&Request { file, params, project, cancel, .. }: &Request<'_>) -> Answer {
    let (parse, cursor) = (file.document.parse(), file.cursor(params)?);
    let new = params["newName"].as_str().ok_or_else(|| Refusal::needs("newName"))?;
    if file.document.expansion().is_some() {
        let why = "this file defines macros, whose templates may use the name";
        return Err(Refusal::new(ErrorCode::RequestFailed, why));
    } else if !renamable(parse, cursor).is_ok_and(|(_, is_exported)| is_exported) {
        let edits = rename(parse, cursor, new).map_err(|error| refusal(file, &error))?;
        return Ok(file.workspace_edit(&edits));
    }
    let others: Vec<_> = project.files(cancel, |_| true).filter(|it| it.uri != file.uri).collect();
    let files: Vec<&File> = [file].into_iter().chain(others.iter().map(|it| &**it)).collect();
    let paths: Vec<_> = files.iter().map(|it| uri::to_path(&it.uri).unwrap_or_default()).collect();
    let modules = files.iter().zip(&paths).map(|(it, path)| Module::new(path, it.document.parse()));
    let edits = rename_across(&modules.collect::<Vec<_>>(), cursor, new);
    let edits = edits.map_err(|error| refusal(files[error.module], &error))?;
    let (mut versioned, mut plain) = (Vec::new(), json!({}));
    for (file, edits) in files.iter().zip(edits).filter(|(_, edits)| !edits.is_empty()) {
        let mut one = file.workspace_edit(&edits);
        match file.abilities.versioned_edits {
            true => versioned.push(one["documentChanges"][0].take()),
            false => plain[&file.uri] = one["changes"][&file.uri].take(),
        }
    }
    Ok(match file.abilities.versioned_edits {
        true => json!({ "documentChanges": versioned }),
        false => json!({ "changes": plain }),
    })
}

/// The reason, with each of its places, since a client shows nothing but the message.
fn refusal(file: &File, error: &RenameError) -> Refusal {
    let (found, places) = (&error.diagnostic, file.places());
    let place = |range: smalti_lexer::TextRange| {
        let (line, column) = places.line_and_column(range.start());
        format!("{}:{}:{}", uri::name(&file.uri), line + 1, column + 1)
    };
    let labels = found.labels.iter().map(|it| format!("; {}: {}", place(it.range), it.message));
    let message =
        format!("{}: {}{}", place(found.range), found.message, labels.collect::<String>());
    Refusal::new(ErrorCode::RequestFailed, message)
}
