//! Navigation, hover, rename and workspace symbols.

use serde_json::{Value, json};
use smalti_lsp::Server;

use crate::client::{Client, items, position, range, show};

const URI: &str = "file:///nowhere/a.js";
const TEXT: &str =
    "// How many.\nlet count = 0;\nfunction up(by) { count += by; return { count }; }\n";

fn places(found: &Value) -> Vec<String> {
    items(found).map(|it| show(&it["range"])).collect()
}

#[test]
fn a_name_leads_to_its_declaration_and_its_uses() {
    let mut client = Client::new();
    client.open(URI, TEXT);
    let mut ask = |method, with_declaration: bool| {
        let context = json!({ "includeDeclaration": with_declaration });
        client.about(URI, method, json!({ "position": position(2, 19), "context": context }))
    };
    assert_eq!(places(&ask("definition", false)), ["1:4-1:9"]);
    assert_eq!(places(&ask("references", false)), ["2:18-2:23", "2:40-2:45"]);
    assert_eq!(places(&ask("references", true)).len(), 3);
    let kinds: Vec<_> =
        items(&ask("documentHighlight", false)).map(|it| it["kind"].clone()).collect();
    assert_eq!(kinds, [3, 3, 2]);
    assert_eq!(ask("hover", false)["contents"]["value"], "// How many.\nlet count = 0;\n");
    assert_eq!(show(&ask("prepareRename", false)), "2:18-2:23");
}

#[test]
fn a_rename_is_an_edit_or_a_reason() {
    let mut client = Client::new();
    client.open(URI, TEXT);
    let params =
        |new| json!({ "textDocument": { "uri": URI }, "position": position(1, 4), "newName": new });
    let edit = client.ask("textDocument/rename", params("n"));
    let texts: Vec<_> = items(&edit["changes"][URI]).map(|it| it["newText"].clone()).collect();
    assert_eq!(texts, ["n", "n", "count: n"]);
    let id = client.send("textDocument/rename", params("by"));
    let reason =
        "a.js:3:19: this would come to mean another `by`; a.js:3:13: it would mean this one";
    assert_eq!(client.response(id)["error"]["message"], reason);
}

#[test]
fn errors_of_names_are_published_and_a_missing_operand_gets_names() {
    let mut client = Client::start(
        Server::new(),
        json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } } }),
    );
    assert_eq!(client.open(URI, "let a, a;"), ["0:7-0:8 `a` is already declared"]);
    client.change(URI, range((0, 0), (0, 9)), "let price = 1;\nf(2 * );");
    let actions = client.about(URI, "codeAction", json!({ "range": range((1, 6), (1, 6)) }));
    assert!(
        items(&actions).any(|it| it["title"].as_str().unwrap().starts_with("Insert `price`")),
        "{actions}"
    );
}

#[test]
fn closed_files_of_the_workspace_are_searched_and_renamed() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    std::fs::write(root.join("use.js"), "import { total } from './lib.js';\nfunction toTally() {}")
        .unwrap();
    let uri = |name: &str| {
        format!("file:///{}/{name}", root.display().to_string().trim_start_matches('/'))
    };
    let mut client = Client::new();
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [{ "uri": uri("") }] } }),
    );
    client.open(&uri("lib.js"), "export let total;");

    let found = client.ask("workspace/symbol", json!({ "query": "ttll" }));
    assert_eq!(items(&found).map(|it| &it["name"]).collect::<Vec<_>>(), ["toTally"]);
    let edit = client.about(
        &uri("lib.js"),
        "rename",
        json!({ "position": position(0, 12), "newName": "sum" }),
    );
    assert_eq!(places(&edit["changes"][uri("use.js")]), ["0:9-0:14"]);
}

#[test]
fn a_definition_has_names_too() {
    let (mut client, uri) = (Client::new(), "file:///nowhere/a.smalti");
    client.open(uri, "smalti 1; language a;\nList = Item*;\nItem = Name;");
    assert_eq!(
        places(&client.about(uri, "definition", json!({ "position": position(1, 8) }))),
        ["2:0-2:4"]
    );
}
