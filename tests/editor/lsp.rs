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
fn statistics_rank_its_completions() {
    let folder = tempfile::tempdir().unwrap();
    let (path, arith) = (folder.path().join("my.stats"), "examples/languages/arith.smalti");
    let language = smalti::Language::from_file(arith).unwrap();
    let mut statistics = smalti::assist::Statistics::new(&language);
    statistics.count(&language.parse(format!("{}1", "1 - ".repeat(50))));
    std::fs::write(&path, statistics.to_string()).unwrap();

    let mut messages = session("2 ");
    let file = &messages[1]["params"]["textDocument"];
    let params = json!({ "textDocument": file, "position": { "line": 0, "character": 2 } });
    messages.insert(2, json!({ "id": 3, "method": "textDocument/completion", "params": params }));
    let best = |flags: &[&str]| {
        let output =
            String::from_utf8(run(&[&["--lang", arith], flags].concat(), &messages).stdout)
                .unwrap();
        output.split_once("\"label\":\"").unwrap().1.split('"').next().unwrap().to_owned()
    };
    assert_eq!([best(&[]), best(&["--statistics", path.to_str().unwrap()])], ["+ …", "- …"]);
    assert_eq!(run(&["--statistics", arith], &[]).status.code(), Some(2));
}

#[test]
fn the_status_tells_how_it_ended() {
    assert_eq!(run(&[], &session("")[..2]).status.code(), Some(1));
    let output = run(&["--lang", "nowhere.smalti"], &[]);
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("cannot read `nowhere.smalti`"));
}
