//! A client for tests.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, PipeWriter, Read, Write, pipe};
use std::sync::mpsc::{Receiver, channel};
use std::thread::{JoinHandle, spawn};
use std::time::Duration;

use serde_json::{Value, json};
use smalti_lsp::{Ending, Server};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    input: PipeWriter,
    messages: Receiver<Value>,
    /// What came while something else was waited for.
    pub unread: VecDeque<Value>,
    server: JoinHandle<Ending>,
    requests: i32,
    pub capabilities: Value,
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    Some(serde_json::from_reader(output.take(length)).unwrap())
}

pub fn position(line: usize, character: usize) -> Value {
    json!({ "line": line, "character": character })
}

pub fn range(start: (usize, usize), end: (usize, usize)) -> Value {
    json!({ "start": position(start.0, start.1), "end": position(end.0, end.1) })
}

/// A range as `line:column-line:column`.
pub fn show(range: &Value) -> String {
    let one = |at: &Value| format!("{}:{}", at["line"], at["character"]);
    format!("{}-{}", one(&range["start"]), one(&range["end"]))
}

pub fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap_or_else(|| panic!("not a list: {list}")).iter()
}

impl Client {
    pub fn connect(server: Server) -> Client {
        let ((requests, input), (output, answers)) = (pipe().unwrap(), pipe().unwrap());
        let (sender, messages) = channel();
        spawn(move || {
            let mut output = BufReader::new(output);
            while read_message(&mut output).is_some_and(|message| sender.send(message).is_ok()) {}
        });
        let server = spawn(move || server.serve(requests, answers).unwrap());
        Client {
            input,
            messages,
            unread: VecDeque::new(),
            server,
            requests: 0,
            capabilities: Value::Null,
        }
    }

    pub fn start(server: Server, capabilities: Value) -> Client {
        let mut client = Client::connect(server);
        let result = client.ask("initialize", json!({ "capabilities": capabilities }));
        client.capabilities = result["capabilities"].clone();
        client.notify("initialized", json!({}));
        client
    }

    pub fn new() -> Client {
        Client::start(Server::new(), json!({}))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn frame(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.frame(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    pub fn send(&mut self, method: &str, params: Value) -> i32 {
        self.requests += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params });
        self.frame(request.to_string().as_bytes());
        self.requests
    }

    /// The first message, old or new, that is `wanted`.
    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&wanted) {
                return self.unread.remove(index).unwrap();
            }
            let next = self.messages.recv_timeout(PATIENCE);
            self.unread.push_back(next.unwrap_or_else(|_| panic!("only got {:#?}", self.unread)));
        }
    }

    pub fn response(&mut self, id: i32) -> Value {
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// Asks `textDocument/{method}` about the file at `uri`.
    pub fn about(&mut self, uri: &str, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": uri });
        self.ask(&format!("textDocument/{method}"), params)
    }

    /// The next diagnostics of the file at `uri`, each as its range and its message.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<String> {
        let message = self.wait(|message| message["params"]["uri"] == uri);
        let all = items(&message["params"]["diagnostics"]);
        all.map(|found| format!("{} {}", show(&found["range"]), found["message"].as_str().unwrap()))
            .collect()
    }

    pub fn open(&mut self, uri: &str, text: &str) -> Vec<String> {
        let item = json!({ "uri": uri, "languageId": "", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics(uri)
    }

    pub fn change(&mut self, uri: &str, range: Value, text: &str) -> Vec<String> {
        let changes = json!([{ "range": range, "text": text }]);
        let params =
            json!({ "textDocument": { "uri": uri, "version": 2 }, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
        self.diagnostics(uri)
    }

    pub fn exit(mut self) -> Ending {
        self.notify("exit", Value::Null);
        self.server.join().unwrap()
    }
}
