//! Malformed messages, cancellation, and slow or faulty work.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use smalti_ast::{Diagnostic, Node};
use smalti_language::bundled::toy;
use smalti_lsp::{Ending, Server};

use crate::client::{Client, range};

const URI: &str = "file:///nowhere/a.toy";

fn error_of(client: &mut Client, method: &str, params: Value) -> Value {
    let id = client.send(method, params);
    client.response(id)["error"]["code"].clone()
}

#[test]
fn bad_bytes_get_an_error_and_the_next_message_is_served() {
    let framed = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes();
    let cases: [(Vec<u8>, Option<i32>); 13] = [
        (framed("{"), Some(-32700)),
        (framed(""), Some(-32700)),
        (framed(&"[".repeat(100_000)), Some(-32700)),
        (framed("[1]"), Some(-32600)),
        (framed(r#"{"id":{},"method":"shutdown"}"#), Some(-32600)),
        (framed(r#"{"id":77,"method":5}"#), Some(-32600)),
        (framed(r#"{"id":77,"result":null}"#), None),
        (b"Content-Length: 5000\r\n\r\n{}".into(), Some(-32700)),
        (b"Content-Length: 8\r\n\r\n{}".into(), Some(-32700)),
        (b"Content-Length: 2\r\n\r\n{\"too\":\"long\"}".into(), Some(-32700)),
        (b"Content-Length: 99999999999\r\n\r\n".into(), Some(-32700)),
        (b"Content-Length: -1\r\n\r\n{}".into(), None),
        (b"\xff\x00 noise\n\n".repeat(20_000), None),
    ];
    let mut client = Client::new();
    for (bytes, code) in cases {
        client.write(&bytes);
        assert_eq!(client.open(URI, "f(1").len(), 1);
        let codes: Vec<Value> =
            client.unread.drain(..).map(|reply| reply["error"]["code"].clone()).collect();
        assert_eq!(codes, code.as_slice(), "{}", bytes[..bytes.len().min(40)].escape_ascii());
    }
}

#[test]
fn other_headers_and_spellings_are_fine() {
    let mut client = Client::new();
    let body = r#"{"jsonrpc":"2.0","id":"a","method":"shutdown"}"#;
    client.write(
        format!("content-length:{}\nContent-Type: text/json\n\n{body}", body.len()).as_bytes(),
    );
    assert_eq!(client.wait(|reply| reply["id"] == "a").get("result"), Some(&Value::Null));
    assert_eq!(client.exit(), Ending::Orderly);
}

#[test]
fn requests_out_of_turn_are_refused() {
    let mut client = Client::connect(Server::new());
    assert_eq!(error_of(&mut client, "shutdown", Value::Null), -32002);
    client.ask("initialize", Value::Null);
    assert_eq!(error_of(&mut client, "initialize", json!({})), -32600);
    assert_eq!(error_of(&mut client, "no/such", json!({})), -32601);
    assert_eq!(
        error_of(
            &mut client,
            "textDocument/foldingRange",
            json!({ "textDocument": { "uri": URI } })
        ),
        -32602
    );
    client.ask("shutdown", Value::Null);
    assert_eq!(error_of(&mut client, "textDocument/foldingRange", json!({})), -32600);
    assert_eq!(client.exit(), Ending::Orderly);
    assert_eq!(Client::new().exit(), Ending::Abrupt);
}

/// A server whose repair searches tell when they have begun, and then wait to be let go.
fn with_stalled_search() -> (Client, Receiver<()>, Sender<()>) {
    let ((begin, begun), (release, released)) = (channel(), channel::<()>());
    let released = Mutex::new(released);
    let stall = move |_: Node<'_>, _: &mut Vec<Diagnostic>| {
        if std::thread::current().name() == Some("repairs") {
            _ = (begin.send(()), released.lock().unwrap().recv());
        }
    };
    let mut client = Client::start(Server::of_language(&toy().with_check(stall)), json!({}));
    client.open(URI, "f(1;");
    (client, begun, release)
}

fn search(client: &mut Client) -> i32 {
    client.send(
        "textDocument/codeAction",
        json!({ "textDocument": { "uri": URI }, "range": range((0, 0), (0, 0)) }),
    )
}

#[test]
fn diagnostics_and_other_requests_do_not_wait_for_a_search() {
    let (mut client, begun, release) = with_stalled_search();
    let id = search(&mut client);
    begun.recv().unwrap();
    assert_eq!(client.open("file:///nowhere/b.toy", "[1"), ["0:2-0:2 missing `]`"]);
    assert_eq!(client.about(URI, "foldingRange", json!({})), json!([]));
    assert!(client.unread.is_empty());
    drop(release);
    assert_eq!(client.response(id)["result"][0]["title"], "Insert `)` after `f(1`");
}

#[test]
fn a_search_ends_when_it_is_cancelled_or_its_file_changes() {
    let (mut client, begun, release) = with_stalled_search();
    let (running, queued, outdated) =
        (search(&mut client), search(&mut client), search(&mut client));
    begun.recv().unwrap();
    for id in [running, queued] {
        client.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(client.response(id)["error"]["code"], -32800);
    }
    assert!(client.change(URI, range((0, 3), (0, 3)), ")").is_empty());
    assert_eq!(client.response(outdated)["error"]["code"], -32801);
    drop(release);
    client.ask("shutdown", Value::Null);
    assert!(client.unread.is_empty(), "answered twice: {:?}", client.unread);
}

#[test]
fn a_check_that_panics_does_not_end_the_server() {
    let faulty = |root: Node<'_>, _: &mut Vec<Diagnostic>| assert!(!root.text().contains("boom"));
    let mut client = Client::start(Server::of_language(&toy().with_check(faulty)), json!({}));
    client.open(URI, "a;");
    client.change(URI, range((0, 0), (0, 0)), "boom;\n");
    client.wait(|message| message["method"] == "window/logMessage");
    client.change(URI, range((1, 0), (1, 0)), "f(");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.diagnostics(URI), ["1:3-1:3 missing `)`"]);
}

const METHODS: [&str; 13] = [
    "textDocument/didOpen",
    "textDocument/didChange",
    "textDocument/didSave",
    "textDocument/codeAction",
    "textDocument/completion",
    "textDocument/hover",
    "textDocument/inlayHint",
    "textDocument/selectionRange",
    "textDocument/semanticTokens/range",
    "smalti/acceptGhost",
    "workspace/executeCommand",
    "$/cancelRequest",
    "initialized",
];

fn any_params() -> impl Strategy<Value = Value> {
    let scalar = || {
        prop::sample::select(vec![
            json!(null),
            json!(0),
            json!(2),
            json!(-1),
            json!(1e30),
            json!("é)"),
            json!([]),
        ])
    };
    let place = move || {
        (scalar(), scalar()).prop_map(|(line, at)| json!({ "line": line, "character": at }))
    };
    let whole = (place(), place(), scalar()).prop_map(|(start, end, text)| {
        let (file, range) = (json!({ "uri": URI, "text": text }), json!({ "start": start, "end": end }));
        json!({
            "textDocument": file, "position": start, "positions": [end], "range": range, "id": text,
            "contentChanges": [{ "range": range, "text": text }], "context": text,
            "command": "smalti.dismissGhost", "arguments": [{ "textDocument": file, "position": end }],
        })
    });
    prop_oneof![1 => scalar(), 5 => whole]
}

proptest! {
    #![proptest_config(Config { cases: 20, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_parameters_make_it_panic(messages in prop::collection::vec((prop::sample::select(&METHODS[..]), any_params()), 30)) {
        let mut client = Client::new();
        client.open(URI, "f(é, 😀\n[");
        for (method, params) in messages {
            client.notify(method, params.clone());
            prop_assert_ne!(error_of(&mut client, method, params), -32603);
        }
        client.ask("shutdown", Value::Null);
        prop_assert!(client.unread.iter().all(|message| !message.to_string().contains("panicked")));
    }
}
