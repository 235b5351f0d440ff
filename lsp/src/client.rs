//! The other end: what it can do, and how to reach it.

use std::io::Write;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, PoisonError};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use crate::lines::Unit;

/// The parts of a client's capabilities that change an answer.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Abilities {
    pub(crate) unit: Unit,
    pub(crate) snippets: bool,
    pub(crate) action_literals: bool,
    pub(crate) markdown: bool,
    /// The most folding ranges that it wants.
    pub(crate) folds: Option<usize>,
    pub(crate) nested_symbols: bool,
    pub(crate) prepares_renames: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) watches_files: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_tokens: bool,
}

impl Abilities {
    pub(crate) fn new(capabilities: &Value) -> Abilities {
        let has = |path: &str| capabilities.pointer(path) == Some(&Value::Bool(true));
        let mut units =
            capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        Abilities {
            unit: units.find_map(|name| Unit::named(name.as_str()?)).unwrap_or_default(),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            action_literals: capabilities["textDocument"]["codeAction"]["codeActionLiteralSupport"]
                .is_object(),
            markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())),
            folds: capabilities["textDocument"]["foldingRange"]["rangeLimit"]
                .as_u64()
                .map(|it| it as usize),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
        }
    }
}

/// Why a message was not acted on.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) code: ErrorCode,
    pub(crate) message: String,
}

pub(crate) type Answer = Result<Value, Refusal>;

impl Refusal {
    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Refusal {
        Refusal { code, message: message.into() }
    }

    pub(crate) fn needs(parameter: &str) -> Refusal {
        Refusal::new(ErrorCode::InvalidParams, format!("`{parameter}` is missing or malformed"))
    }

    /// Runs `work`. A panic in it, as from an embedder's check, fails this one message.
    pub(crate) fn on_panic<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|_| {
            Err(Refusal::new(
                ErrorCode::InternalError,
                "the server panicked; see its standard error",
            ))
        })
    }
}

/// Sends whole messages from any thread. A client that has gone shows as the end of the input, so
/// failures to write are ignored.
pub(crate) struct Client {
    output: Mutex<Box<dyn Write + Send>>,
    requests: AtomicI32,
}

impl Client {
    pub(crate) fn new(output: Box<dyn Write + Send>) -> Client {
        Client { output: Mutex::new(output), requests: AtomicI32::new(0) }
    }

    fn write(&self, frame: &[u8]) {
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        _ = output.write_all(frame).and_then(|()| output.flush());
    }

    fn send(&self, message: impl Into<Message>) {
        let mut frame = Vec::new();
        if message.into().write(&mut frame).is_ok() {
            self.write(&frame);
        }
    }

    pub(crate) fn answer(&self, id: RequestId, answer: Answer) {
        self.send(match answer {
            Ok(result) => Response { id, response_result: Ok(result) },
            Err(refusal) => Response::new_err(id, refusal.code as i32, refusal.message),
        });
    }

    /// Answers a message that is no request, or has an id that a request cannot have.
    pub(crate) fn reject(&self, id: &Value, refusal: Refusal) {
        let id = Some(id).filter(|id| id.is_number() || id.is_string());
        let error = json!({ "code": refusal.code as i32, "message": refusal.message });
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&self, method: &str, params: Value) {
        self.send(Notification { method: method.into(), params });
    }

    /// Sends a request whose answer is of no interest.
    pub(crate) fn request(&self, method: &str, params: Value) {
        let id = self.requests.fetch_add(1, Ordering::Relaxed).into();
        self.send(Request { id, method: method.into(), params });
    }

    pub(crate) fn log(&self, message: String) {
        self.notify("window/logMessage", json!({ "type": 2, "message": message }));
    }

    pub(crate) fn show(&self, message: String) {
        self.notify("window/showMessage", json!({ "type": 2, "message": message }));
    }
}
