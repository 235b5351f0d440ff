//! `smalti lsp` on real pipes. The server's own crate tests its features.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

fn run(arguments: &[&str], messages: &[Value]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smalti"));
    command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut server = command.stderr(Stdio::piped()).spawn().unwrap();
    let frame =
        |message: &Value| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    server
        .stdin
        .take()
        .unwrap()
        .write_all(messages.iter().map(frame).collect::<String>().as_bytes())
        .unwrap();
    server.wait_with_output().unwrap()
}

fn session(text: &str) -> Vec<Value> {
    let file = json!({ "uri": "file:///nowhere/a.txt", "version": 1, "text": text });
    vec![
        json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }),
        json!({ "id": 2, "method": "shutdown" }),
        json!({ "method": "exit" }),
    ]
}

#[test]
fn lang_names_a_bundled_language_or_a_definition() {
    for language in ["toy", "examples/languages/hazel.smalti"] {
        let output = run(&["--stdio", "--lang", language], &session("f(1"));
        assert!(String::from_utf8(output.stdout).unwrap().contains("missing `)`"), "{language}");
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    }
}

#[test]
fn the_status_tells_how_it_ended() {
    assert_eq!(run(&[], &session("")[..2]).status.code(), Some(1));
    let output = run(&["--lang", "nowhere.smalti"], &[]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("cannot read `nowhere.smalti`"));
}
