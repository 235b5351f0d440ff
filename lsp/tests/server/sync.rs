//! Keeping the text in step, in each encoding of positions.

use serde_json::{Value, json};
use smalti_lsp::Server;

use crate::client::{Client, position, range};

const URI: &str = "file:///nowhere/a.js";

#[test]
fn columns_count_in_the_encoding_that_was_agreed() {
    let cases = [
        (json!([]), "utf-16", 7),
        (json!(["latin-1", "utf-8", "utf-16"]), "utf-8", 10),
        (json!(["utf-32"]), "utf-32", 6),
    ];
    for (offered, agreed, column) in cases {
        let mut client =
            Client::start(Server::new(), json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        assert!(client.open(URI, "f('é😀');").is_empty());
        let found = client.change(URI, range((0, column), (0, column + 1)), "");
        assert_eq!(found, [format!("0:{column}-0:{column} missing `)`")]);
    }
}

#[test]
fn every_kind_of_line_end_counts() {
    let mut client = Client::new();
    client.open(URI, "a;\r\nb;\rc;\n'\u{2028}'; f(d);");
    assert_eq!(client.change(URI, range((3, 8), (3, 9)), ""), ["3:8-3:8 missing `)`"]);
    assert_eq!(client.change(URI, range((0, 2), (2, 0)), ""), ["1:8-1:8 missing `)`"]);
}

#[test]
fn changes_apply_in_order_and_may_be_whole_texts() {
    let mut client = Client::new();
    client.open(URI, "old");
    let changes = json!([{ "text": "f(a);" }, { "range": range((0, 0), (0, 0)), "text": "\n" }, { "range": range((1, 3), (1, 4)), "text": "" }]);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": URI, "version": 9 }, "contentChanges": changes }),
    );
    let published = client.wait(|message| message["params"]["uri"] == URI);
    assert_eq!(published["params"]["version"], 9);
    assert_eq!(published["params"]["diagnostics"][0]["range"]["start"], position(1, 3));
}

#[test]
fn places_out_of_bounds_are_clamped() {
    let mut client = Client::new();
    client.open(URI, "f('😀'\n");
    assert!(client.change(URI, range((0, 500), (0, 900)), ")").is_empty());
    assert_eq!(
        client.change(URI, range((usize::MAX, 0), (7, usize::MAX)), "g(1"),
        ["1:3-1:3 missing `)`"]
    );
    assert!(client.change(URI, range((1, 3), (1, 0)), "").is_empty());
    // Half of the emoji.
    assert!(client.change(URI, range((0, 4), (0, 4)), "x").is_empty());
    let negative = json!({ "start": { "line": -1, "character": -5 }, "end": position(0, 1) });
    assert!(client.change(URI, negative, "h").is_empty());

    let far = json!({ "position": position(99, 99), "positions": [position(99, 99)], "range": range((50, 0), (99, 99)) });
    for method in
        ["completion", "codeAction", "inlayHint", "selectionRange", "semanticTokens/range"]
    {
        assert_ne!(client.about(URI, method, far.clone()), Value::Null, "{method}");
    }
}

#[test]
fn a_text_that_is_not_unicode_stays_in_step() {
    let mut client = Client::new();
    let open = [
        &br#"{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":"#[..],
        br#"{"uri":"file:///nowhere/a.js","version":1,"text":"f('\ud800\\ud800\ud83d\ude00"#,
        b"\xe9'\"}}}",
    ];
    client.frame(&open.concat());
    assert_eq!(client.diagnostics(URI), ["0:14-0:14 missing `)`"]);
}

#[test]
fn closing_a_file_clears_its_diagnostics() {
    let mut client = Client::new();
    assert_eq!(client.open(URI, "f(").len(), 1);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert!(client.diagnostics(URI).is_empty());
}

#[test]
fn diagnostics_are_capped_and_say_so() {
    let found = Client::new().open(URI, &"break;\n".repeat(250));
    assert_eq!(found[200..], ["200:0-200:5 50 more problems from here on are not shown"]);
}
