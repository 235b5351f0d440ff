//! What the server says about one version of one file.

pub(crate) mod actions;
mod completion;
pub(crate) mod diagnostics;
mod format;
pub(crate) mod hints;
mod hover;
mod navigation;
mod ranges;
pub(crate) mod rename;
pub(crate) mod symbols;
mod tokens;

use serde_json::{Value, json};
use smalti_assist::Cancel;

use crate::catalog::Served;
use crate::client::{Abilities, Answer};
use crate::file::File;
use crate::project::Project;

pub(crate) struct Request<'a> {
    pub(crate) file: &'a File,
    pub(crate) served: &'a Served,
    pub(crate) params: &'a Value,
    /// It is empty, unless the request is a rename.
    pub(crate) project: &'a Project,
    pub(crate) cancel: &'a Cancel,
}

pub(crate) fn handler(method: &str) -> Option<fn(&Request<'_>) -> Answer> {
    Some(match method {
        actions::METHOD => actions::list,
        "textDocument/completion" => completion::list,
        "textDocument/documentSymbol" => symbols::list,
        "textDocument/foldingRange" => ranges::folds,
        "textDocument/formatting" => format::document,
        "textDocument/rangeFormatting" => format::range,
        "textDocument/onTypeFormatting" => format::on_type,
        "textDocument/hover" => hover::show,
        "textDocument/definition" => navigation::definition,
        "textDocument/documentHighlight" => navigation::highlights,
        "textDocument/references" => navigation::references,
        "textDocument/prepareRename" => rename::prepare,
        rename::METHOD => rename::edit,
        "textDocument/inlayHint" => hints::list,
        "textDocument/selectionRange" => ranges::selections,
        "textDocument/semanticTokens/full" | "textDocument/semanticTokens/range" => tokens::list,
        "smalti/acceptGhost" => hints::accept,
        _ => return None,
    })
}

pub(crate) fn capabilities(abilities: Abilities) -> Value {
    let kinds = json!({ "codeActionKinds": [actions::QUICK_FIX, actions::SEMICOLONS] });
    json!({
        "positionEncoding": abilities.unit.name(),
        "textDocumentSync": { "openClose": true, "change": 2, "save": { "includeText": false } },
        "codeActionProvider": if abilities.action_literals { kinds } else { true.into() },
        "completionProvider": {},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentOnTypeFormattingProvider": { "firstTriggerCharacter": "}", "moreTriggerCharacter": [";"] },
        "documentRangeFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "executeCommandProvider": { "commands": [hints::DISMISS, actions::APPLY] },
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": if abilities.prepares_renames { json!({ "prepareProvider": true }) } else { true.into() },
        "selectionRangeProvider": true,
        "semanticTokensProvider": { "legend": tokens::legend(), "full": true, "range": true },
        "workspaceSymbolProvider": true,
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}
