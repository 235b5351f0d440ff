//! What the protocol asks of a server, for clients that can do little.

use serde_json::{Value, json};
use smalti_lsp::Server;

use crate::client::{Client, items, position, range};

const URI: &str = "file:///nowhere/a.js";

fn first_action(client: &mut Client) -> Value {
    let params = json!({ "range": range((0, 0), (0, 0)), "context": { "diagnostics": [] } });
    client.about(URI, "codeAction", params)[0].clone()
}

#[test]
fn the_clients_name_for_a_language_comes_before_the_extension() {
    let mut client = Client::new();
    for (uri, id, text) in [
        ("file:///nowhere/a.json", "jsonc", "// a\n1"),
        ("untitled:Untitled-1", "typescriptreact", "let a: B = <c />;"),
        ("file:///nowhere/a.mjs", "javascriptreact", "<c />;"),
    ] {
        let item = json!({ "uri": uri, "languageId": id, "version": 1, "text": text });
        client.notify("textDocument/didOpen", json!({ "textDocument": item }));
        assert_eq!(client.diagnostics(uri), [""; 0], "{id}");
    }
}

#[test]
fn a_client_without_action_literals_gets_a_command_that_applies_the_edit() {
    let mut client = Client::new();
    client.open(URI, "f(a;");
    let action = first_action(&mut client);
    assert!(action["command"].is_string() && action["edit"].is_null(), "{action}");
    client.send("workspace/executeCommand", action);
    let request = client.wait(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(request["params"]["edit"]["changes"][URI][0]["newText"], ")");
}

#[test]
fn only_a_sure_repair_is_preferred() {
    for (text, is_sure) in [("f(a;", true), ("x = a b;", false)] {
        let literals = json!({ "codeAction": { "codeActionLiteralSupport": {} } });
        let mut client = Client::start(Server::new(), json!({ "textDocument": literals }));
        client.open(URI, text);
        assert_eq!(first_action(&mut client)["isPreferred"], is_sure, "{text}");
    }
}

#[test]
fn a_client_without_markdown_gets_plain_text() {
    let mut client = Client::new();
    client.open(URI, "macro \\< twice(${a}) \\> => \\< ${a} * 2 \\>;\ntwice(1);");
    let hover = client.about(URI, "hover", json!({ "position": position(1, 1) }));
    assert_eq!(hover["contents"]["kind"], "plaintext");
}

#[test]
fn folds_keep_to_the_clients_limit() {
    let limit = json!({ "textDocument": { "foldingRange": { "rangeLimit": 2 } } });
    let mut client = Client::start(Server::new(), limit);
    client.open(URI, &"{\n  a;\n  b;\n}\n".repeat(5));
    assert_eq!(items(&client.about(URI, "foldingRange", json!({}))).count(), 2);
}
