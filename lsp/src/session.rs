//! The life of one session, and which message goes where.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_server::{ErrorCode, RequestId};
use serde_json::{Value, json};

use crate::catalog::Catalog;
use crate::client::{Abilities, Answer, Client, Refusal};
use crate::features::{self, actions, hints, rename, symbols};
use crate::frames::Frames;
use crate::workers::{Work, Workers};
use crate::workspace::{Workspace, uri_of};
use crate::{Ending, uri};

pub(crate) struct Session {
    client: Arc<Client>,
    workspace: Workspace,
    is_initialized: bool,
    /// They are gone after a shutdown.
    workers: Option<Workers>,
}

fn request_id(id: &Value) -> Option<RequestId> {
    serde_json::from_value(id.clone()).ok()
}

fn folders(list: &Value) -> Vec<PathBuf> {
    let uris = list.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str());
    uris.filter_map(uri::to_path).collect()
}

impl Session {
    pub(crate) fn new(catalog: Catalog, output: Box<dyn Write + Send>) -> io::Result<Session> {
        let client = Arc::new(Client::new(output));
        Ok(Session {
            workspace: Workspace::new(client.clone(), catalog),
            workers: Some(Workers::start(client.clone())?),
            is_initialized: false,
            client,
        })
    }

    pub(crate) fn run(mut self, mut frames: Frames<impl Read>) -> io::Result<Ending> {
        while let Some(frame) = frames.next()? {
            // Of a burst of edits, only the last has diagnostics worth sending.
            if !frame.as_ref().is_ok_and(|message| message["method"] == "textDocument/didChange") {
                self.workspace.publish_changed();
            }
            match frame {
                Ok(message) if message["method"] == "exit" => break,
                Ok(message) => self.take(&message),
                Err(why) => {
                    self.client.reject(&Value::Null, Refusal::new(ErrorCode::ParseError, why))
                }
            }
            if !frames.has_waiting() {
                self.workspace.publish_changed();
            }
        }
        self.workspace.publish_changed();
        Ok(self.workers.map(Workers::finish).map_or(Ending::Orderly, |()| Ending::Abrupt))
    }

    fn take(&mut self, message: &Value) {
        let (id, params) = (&message["id"], &message["params"]);
        let is_response = message.get("id").is_some()
            && message.get("method").is_none()
            && message.get("params").is_none();
        match (message["method"].as_str(), request_id(id)) {
            (Some(method), Some(id)) => {
                if let Some(answer) =
                    Refusal::on_panic(|| self.request(&id, method, params)).transpose()
                {
                    self.client.answer(id, answer);
                }
            }
            (Some(method), None) if id.is_null() => {
                if let Err(refusal) = Refusal::on_panic(|| self.notification(method, params)) {
                    self.client.log(format!("{method}: {}", refusal.message));
                }
            }
            _ if is_response => {}
            _ => {
                let why =
                    "a request needs a method, and an id that is a string or a 32-bit integer";
                self.client.reject(id, Refusal::new(ErrorCode::InvalidRequest, why));
            }
        }
    }

    /// The answer, or `None` if a worker will give it.
    fn request(
        &mut self,
        id: &RequestId,
        method: &str,
        params: &Value,
    ) -> Result<Option<Value>, Refusal> {
        let refuse = |code, why: &str| Err(Refusal::new(code, why));
        let Some(workers) = &self.workers else {
            return refuse(ErrorCode::InvalidRequest, "the server has shut down");
        };
        match (method, self.is_initialized) {
            ("initialize", false) => return Ok(Some(self.initialize(params))),
            ("initialize", true) => {
                return refuse(ErrorCode::InvalidRequest, "the server is initialized already");
            }
            (_, false) => {
                return refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first");
            }
            ("shutdown", _) => {
                return Ok(self.workers.take().map(Workers::finish).and(Some(Value::Null)));
            }
            ("workspace/executeCommand", _) => return self.execute(params).map(Some),
            ("workspace/symbol", _) => {
                let (project, params) = (self.workspace.project(), params.clone());
                let work: Work =
                    Box::new(move |cancel| symbols::everywhere(&project, &params, cancel));
                // It may take long, so it waits with the searches. No edit makes it out of date.
                workers.add(id.clone(), Some(String::new()), work);
                return Ok(None);
            }
            _ => {}
        }
        let Some(handler) = features::handler(method) else {
            return refuse(
                ErrorCode::MethodNotFound,
                &format!("the server has no method `{method}`"),
            );
        };
        let (file, params) = (self.workspace.file(params)?, params.clone());
        let Some(served) = file.served.clone() else { return Ok(Some(Value::Null)) };
        let searches =
            [actions::METHOD, rename::METHOD].contains(&method).then(|| file.uri.clone());
        let project =
            if method == rename::METHOD { self.workspace.project() } else { Default::default() };
        let work: Work = Box::new(move |cancel| {
            let (file, served, params, project) = (&*file, &*served, &params, &project);
            handler(&features::Request { file, served, params, project, cancel })
        });
        workers.add(id.clone(), searches, work);
        Ok(None)
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Refusal> {
        let Some(workers) = self.workers.as_ref().filter(|_| self.is_initialized) else {
            return Ok(());
        };
        match method {
            "initialized" if self.workspace.abilities.watches_files => self.watch_definitions(),
            "$/cancelRequest" => {
                workers.cancel(&request_id(&params["id"]).ok_or_else(|| Refusal::needs("id"))?)
            }
            "textDocument/didOpen" => self.workspace.open(params)?,
            "textDocument/didChange" => {
                workers.outdate(uri_of(params)?);
                self.workspace.change(params)?;
            }
            "textDocument/didSave" => self.workspace.save(params)?,
            "textDocument/didClose" => {
                workers.outdate(uri_of(params)?);
                self.workspace.close(params)?;
            }
            "workspace/didChangeWorkspaceFolders" => {
                let (roots, event) = (&mut self.workspace.catalog.roots, &params["event"]);
                let removed = folders(&event["removed"]);
                roots.retain(|root| !removed.contains(root));
                roots.extend(folders(&event["added"]));
                self.workspace.reload();
            }
            "workspace/didChangeWatchedFiles" => self.workspace.reload(),
            _ => {}
        }
        Ok(())
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let mut roots = folders(&params["workspaceFolders"]);
        if roots.is_empty() {
            roots.extend(params["rootUri"].as_str().and_then(uri::to_path));
        }
        self.workspace.catalog.roots = roots;
        self.workspace.abilities = Abilities::new(&params["capabilities"]);
        self.is_initialized = true;
        json!({
            "capabilities": features::capabilities(self.workspace.abilities),
            "serverInfo": { "name": "smalti", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn watch_definitions(&self) {
        let registration = json!({
            "id": "definitions",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": [{ "globPattern": "**/*.smalti" }] },
        });
        self.client
            .request("client/registerCapability", json!({ "registrations": [registration] }));
    }

    fn execute(&mut self, params: &Value) -> Answer {
        if params["command"] == actions::APPLY {
            self.client.request("workspace/applyEdit", json!({ "edit": params["arguments"][0] }));
            return Ok(Value::Null);
        } else if params["command"] != hints::DISMISS {
            let why = format!("the server has no command {}", params["command"]);
            return Err(Refusal::new(ErrorCode::InvalidParams, why));
        }
        let (place, mut was_there) = (&params["arguments"][0], false);
        self.workspace.update(place, |file| {
            was_there = file.document.dismiss(file.cursor(place)?).is_some();
            Ok(())
        })?;
        self.workspace.refresh();
        Ok(was_there.into())
    }
}
