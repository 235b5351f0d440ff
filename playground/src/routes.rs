//! What each path answers. No path is ever looked up on disk.
//!
//! The paths and their JSON are private to the page, which is in the same binary.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Value, json};
use smalti_language::Loader;

use crate::examples::Example;
use crate::http::{Request, Response};
use crate::offsets::Offsets;
use crate::session::Session;
use crate::{menu, view};

/// How many editors are remembered. A page has two, and opens a forgotten one again.
const MAX_SESSIONS: usize = 16;

macro_rules! page {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const PAGE: &[(&str, &str)] = page![
    "index.html",
    "icon.svg",
    "page.css",
    "editor.css",
    "panes.css",
    "dom.js",
    "editor.js",
    "keys.js",
    "main.js",
    "panes.js",
    "popup.js",
    "session.js",
    "screen.js",
    "tiles.js"
];

pub struct Site {
    /// The printed address ends with it. It keeps the machine's other users from the given files.
    pub key: String,
    examples: Vec<Example>,
    loader: Loader,
    /// The one that was used last comes last.
    sessions: Mutex<VecDeque<(String, Arc<Mutex<Session>>)>>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn asset(path: &str) -> Option<Response> {
    let wanted =
        path.strip_prefix('/').map(|name| if name.is_empty() { "index.html" } else { name })?;
    let (name, text) = PAGE.iter().find(|(name, _)| *name == wanted)?;
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    };
    Some(Response::ok(media_type, *text))
}

impl Site {
    pub fn new(examples: Vec<Example>, loader: Loader) -> Site {
        // The standard library seeds its hashers from the system's secure source.
        let key = [0, 1].map(|half| format!("{:016x}", RandomState::new().hash_one(half))).concat();
        Site { key, examples, loader, sessions: Mutex::default() }
    }

    pub fn respond(&self, request: &Request) -> Response {
        let answer = match (request.method.as_str(), request.path.strip_prefix("/api/")) {
            ("GET", None) => asset(&request.path).ok_or_else(not_found),
            ("POST", Some(_)) if request.header("x-smalti-key") != Some(&self.key) => {
                Err(Response::refusal(
                    "403 Forbidden",
                    "open the whole address that `smalti play` printed",
                ))
            }
            ("POST", Some(name)) => self
                .call(name, &request.body)
                .map(|json| Response::ok("application/json", json.to_string())),
            _ => Err(Response::refusal(
                "405 Method Not Allowed",
                "the page takes GET, and /api/ takes POST",
            )),
        };
        answer.unwrap_or_else(|refusal| refusal)
    }

    fn call(&self, name: &str, body: &[u8]) -> Result<Value, Response> {
        let params: Value = serde_json::from_slice(body)
            .map_err(|cause| Response::bad_request(format!("the body is not JSON: {cause}")))?;
        match name {
            "examples" => Ok(self.examples.iter().map(describe).collect()),
            "view" => {
                let session = self.session(&params)?;
                let mut session = lock(&session);
                session.update(&params, &self.loader).map_err(Response::bad_request)?;
                Ok(view::of(&session, &params))
            }
            "menu" => {
                // A search works on a copy, so that typing need not wait for it.
                let session = lock(&*self.session(&params)?).clone();
                Ok(menu::of(&session, &params))
            }
            "format" => {
                let session = self.session(&params)?;
                let document = &lock(&session).document;
                let formatted = match document.expansion() {
                    Some(_) => Err("a text that defines macros is not formatted".into()),
                    None => document.parse().format(&Default::default()).map_err(|it| it.message),
                };
                formatted.map(Value::from).map_err(Response::bad_request)
            }
            "explain" => {
                let session = self.session(&params)?;
                let session = lock(&session);
                let cursor = Offsets::new(session.document.text()).read(&params["cursor"]);
                Ok(session.document.parse().explain(cursor).to_string().into())
            }
            _ => Err(not_found()),
        }
    }

    /// The session that `params` name. With `open`, it starts anew.
    fn session(&self, params: &Value) -> Result<Arc<Mutex<Session>>, Response> {
        let name = params["session"]
            .as_str()
            .ok_or_else(|| Response::bad_request("`session` is missing"))?;
        let opened = params.get("open").map(|open| {
            let example =
                open["example"].as_u64().and_then(|index| self.examples.get(index as usize));
            Arc::new(Mutex::new(Session::new(example, open, &self.loader)))
        });
        let mut sessions = lock(&self.sessions);
        let known =
            sessions.iter().position(|(known, _)| known == name).and_then(|at| sessions.remove(at));
        let session = opened.or(known.map(|(_, session)| session));
        let session =
            session.ok_or_else(|| Response::refusal("409 Conflict", "the session is not open"))?;
        if sessions.len() == MAX_SESSIONS {
            sessions.pop_front();
        }
        sessions.push_back((name.into(), session.clone()));
        Ok(session)
    }
}

fn not_found() -> Response {
    Response::refusal("404 Not Found", "the playground has no such page")
}

fn describe(example: &Example) -> Value {
    let Example { group, title, text, definition, .. } = example;
    json!({ "group": group, "title": title, "text": text, "definition": definition })
}
