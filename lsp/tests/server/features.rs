//! Each feature, on a small file.

use expect_test::{Expect, expect};
use serde_json::{Value, json};
use smalti_lsp::Server;

use crate::client::{Client, items, position, range, show};

const URI: &str = "file:///nowhere/a.js";

fn opened(text: &str) -> Client {
    let capabilities = json!({ "textDocument": {
        "codeAction": { "codeActionLiteralSupport": {} },
        "hover": { "contentFormat": ["markdown"] },
        "completion": { "completionItem": { "snippetSupport": true } },
        "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
    }});
    let mut client = Client::start(Server::new(), capabilities);
    client.open(URI, text);
    client
}

fn check(list: &Value, line: impl Fn(&Value) -> String, expected: Expect) {
    expected.assert_eq(&items(list).map(|item| line(item) + "\n").collect::<String>());
}

fn edits(list: &Value) -> String {
    let all = list.as_array().into_iter().flatten();
    all.map(|edit| format!(" {}={}", show(&edit["range"]), edit["newText"])).collect()
}

fn hints(client: &mut Client) -> Vec<String> {
    let hints = client.about(URI, "inlayHint", json!({ "range": range((0, 0), (99, 0)) }));
    let line = |hint: &Value| {
        format!("{} {}{}", hint["position"]["character"], hint["label"], edits(&hint["textEdits"]))
    };
    items(&hints).map(line).collect()
}

fn actions(client: &mut Client, line: usize) -> Value {
    let params = json!({ "range": range((line, 0), (line, 0)), "context": { "diagnostics": [] } });
    client.about(URI, "codeAction", params)
}

fn action(action: &Value) -> String {
    format!("{}{}", action["title"].as_str().unwrap(), edits(&action["edit"]["changes"][URI]))
}

#[test]
fn ghosts_and_grout_are_inlay_hints() {
    let mut client = opened("x = (1 + 2) * 3;\ny = 4 * ;");
    let found = client.change(URI, range((0, 10), (0, 11)), "");
    assert_eq!(found, ["0:10-0:10 missing `)`", "1:8-1:8 missing expression"]);
    assert_eq!(hints(&mut client), [r#"10 ")" 0:10-0:10=")""#, r#"8 "‹Expr›""#]);
}

#[test]
fn java_rust_and_c_have_errors_outlines_and_definitions() {
    let mut client = opened("");
    for (name, head) in
        [("a.java", "void f(int b)"), ("a.rs", "fn   f(    b: B)"), ("a.c", "void f(int b)")]
    {
        let uri = &format!("file:///nowhere/{name}");
        assert_eq!(client.open(uri, &format!("{head} {{\n  g(b);\n}}\n")), [""; 0], "{name}");
        let declared = client.about(uri, "definition", json!({ "position": position(1, 4) }));
        assert!(
            declared.to_string().contains(r#"{"character":11,"line":0}"#),
            "{name}: {declared}"
        );
        assert_eq!(client.about(uri, "documentSymbol", json!({}))[0]["name"], "f", "{name}");
        assert_eq!(
            client.change(uri, range((1, 5), (1, 6)), ""),
            ["1:5-1:5 missing `)`"],
            "{name}"
        );
    }
}

#[test]
fn a_ghost_can_be_accepted_or_dismissed() {
    let mut client = opened("f(a;");
    let place =
        |character| json!({ "textDocument": { "uri": URI }, "position": position(0, character) });
    assert_eq!(client.ask("smalti/acceptGhost", place(3))["newText"], ")");
    assert_eq!(client.ask("smalti/acceptGhost", place(0)), Value::Null);

    let offered = actions(&mut client, 0);
    let command = items(&offered).find_map(|action| action.get("command")).unwrap();
    assert_eq!(client.ask("workspace/executeCommand", command.clone()), true);
    assert!(hints(&mut client).is_empty());
    assert_eq!(client.diagnostics(URI), ["0:3-0:3 missing `)`"]);
}

#[test]
fn repairs_are_ranked_and_only_those_of_the_line() {
    let mut client = opened("f(a, b;\nok();\nconst n = [1, 2;\n");
    let offered = actions(&mut client, 2);
    assert_eq!(action(&offered[0]), r#"Insert `]` after `const n = [1, 2` 2:15-2:15="]""#);
    assert_eq!(
        (&offered[0]["isPreferred"], &offered[1]["isPreferred"]),
        (&true.into(), &false.into())
    );
    assert!(items(&offered).all(|offered| !action(offered).contains(" 0:")));
    assert_eq!(actions(&mut client, 1), json!([]));
}

#[test]
fn the_first_repair_puts_back_what_was_deleted() {
    let mut client = opened("x = (1) + 2 * 3;");
    client.change(URI, range((0, 6), (0, 7)), "");
    assert_eq!(action(&actions(&mut client, 0)[0]), r#"Insert `)` after `x = (1` 0:6-0:6=")""#);
}

#[test]
fn missing_semicolons_are_actions() {
    let mut client = opened("a()\nb()\n");
    check(
        &actions(&mut client, 1),
        action,
        expect![[r#"
        Add the missing semicolon 1:3-1:3=";"
        Add every missing semicolon 0:3-0:3=";" 1:3-1:3=";"
    "#]],
    );
    let params = json!({ "range": range((1, 0), (1, 0)), "context": { "only": ["source"] } });
    check(
        &client.about(URI, "codeAction", params),
        action,
        expect![[r#"
        Add every missing semicolon 0:3-0:3=";" 1:3-1:3=";"
    "#]],
    );
}

#[test]
fn completions_are_snippets() {
    let mut client = opened("let whichever;\nwhi");
    let list = client.about(URI, "completion", json!({ "position": position(1, 3) }));
    assert!(items(&list["items"]).all(|item| item["insertTextFormat"] == 2));
    let line = |item: &Value| format!("{}{}", item["label"], edits(&json!([item["textEdit"]])));
    check(
        &items(&list["items"]).take(3).cloned().collect(),
        line,
        expect![[r#"
        "while ( … ) …" 1:0-1:3="while (${1:Expr}) ${2:Statement}"
        "while" 1:0-1:3="while"
        "whichever" 1:0-1:3="whichever"
    "#]],
    );
}

#[test]
fn a_client_without_snippets_gets_plain_text() {
    let mut client = Client::new();
    client.open(URI, "whi");
    let list = client.about(URI, "completion", json!({ "position": position(0, 3) }));
    assert_eq!(list["items"][0]["textEdit"]["newText"].as_str().unwrap().trim_end(), "while ()");
}

#[test]
fn semantic_tokens_are_relative_and_on_one_line_each() {
    let mut client = opened("let é = f('😀', 1) /* a\r\nb */ + x.y");
    let data = client.about(URI, "semanticTokens/full", json!({}))["data"].clone();
    let types = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let line = |token: &Value| {
        let kind = &types[token[3].as_u64().unwrap() as usize];
        format!("{} {} {} {kind} {}", token[0], token[1], token[2], token[4])
    };
    check(
        &data.as_array().unwrap().chunks(5).collect(),
        line,
        expect![[r#"
        0 0 3 "keyword" 0
        0 4 1 "variable" 1
        0 2 1 "operator" 0
        0 2 1 "function" 0
        0 2 4 "string" 0
        0 6 1 "number" 0
        0 3 4 "comment" 0
        1 0 4 "comment" 0
        0 5 1 "operator" 0
        0 2 1 "variable" 0
        0 2 1 "property" 0
    "#]],
    );
    let part = client.about(URI, "semanticTokens/range", json!({ "range": range((1, 7), (1, 8)) }));
    assert_eq!(part["data"], json!([1, 7, 1, 6, 0]));
}

#[test]
fn symbols_nest_or_are_flat_as_the_client_can() {
    let text = "class A {\n  m() { let x }\n}\nfunction f(p) {}";
    fn line(symbol: &Value) -> String {
        let children = symbol["children"].as_array().into_iter().flatten();
        let children: String = children.map(|child| format!(" ({})", line(child))).collect();
        format!("{} {} {}{children}", symbol["name"], symbol["kind"], show(&symbol["range"]))
    }
    check(
        &opened(text).about(URI, "documentSymbol", json!({})),
        line,
        expect![[r#"
        "A" 5 0:0-2:1 ("m" 6 1:2-1:15 ("x" 13 1:12-1:13))
        "f" 12 3:0-3:16
    "#]],
    );
    let mut client = Client::new();
    client.open(URI, text);
    let line =
        |symbol: &Value| format!("{} {}", symbol["name"], show(&symbol["location"]["range"]));
    check(
        &client.about(URI, "documentSymbol", json!({})),
        line,
        expect![[r#"
        "A" 0:0-2:1
        "m" 1:2-1:15
        "x" 1:12-1:13
        "f" 3:0-3:16
    "#]],
    );
}

#[test]
fn folds_leave_closers_visible() {
    let mut client =
        opened("// a\n// b\nif (x) {\n  f();\n} else {\n  g(1,\n    2);\n}\ny = 1 +\n  2;\n");
    check(
        &client.about(URI, "foldingRange", json!({})),
        Value::to_string,
        expect![[r#"
        {"endLine":1,"kind":"comment","startLine":0}
        {"endLine":3,"startLine":2}
        {"endLine":6,"startLine":4}
        {"endLine":6,"startLine":5}
        {"endLine":9,"startLine":8}
    "#]],
    );
}

#[test]
fn selections_grow_outwards() {
    let mut client = opened("f(a + bc, 1);\n");
    let found = client.about(URI, "selectionRange", json!({ "positions": [position(0, 8)] }));
    let steps = std::iter::successors(Some(&found[0]), |step| step.get("parent"));
    check(
        &steps.cloned().collect(),
        |step| show(&step["range"]),
        expect![[r#"
        0:6-0:8
        0:2-0:8
        0:2-0:11
        0:0-0:12
        0:0-0:13
        0:0-1:0
    "#]],
    );
}

#[test]
fn a_deep_tree_gives_answers_that_can_be_read() {
    let mut client = opened(&format!("{}x{}", "function f() {".repeat(900), "}".repeat(900)));
    assert_eq!(client.about(URI, "documentSymbol", json!({}))[0]["name"], "f");
    let found = client.about(URI, "selectionRange", json!({ "positions": [position(0, 12600)] }));
    assert_eq!(show(&found[0]["range"]), "0:12600-0:12601");
}

#[test]
fn hover_shows_what_a_macro_expands_to() {
    let definition = r"macro \< unless (${c}) { ${...b} } \> => \< if (!${c}) { ${...b} } \>;";
    let markdown = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut client = Client::start(Server::new(), markdown);
    assert!(
        client.open(URI, &format!("{definition}\nf();\nunless (a || é) {{ g(`x`); }}")).is_empty()
    );
    assert!(hints(&mut client).is_empty());
    assert_eq!(client.about(URI, "hover", json!({ "position": position(1, 1) })), Value::Null);
    let hover = client.about(URI, "hover", json!({ "position": position(2, 1) }));
    assert_eq!(show(&hover["range"]), "2:0-2:27");
    expect![[r#"
        The macro `unless` expands to:

        ```jsx
        if (!(a || é)) { g(`x`); }
        ```"#]]
    .assert_eq(hover["contents"]["value"].as_str().unwrap());

    assert_eq!(client.change(URI, range((1, 2), (1, 3)), ""), ["1:2-1:2 missing `)`"]);
    assert_eq!(hints(&mut client), [r#"2 ")" 1:2-1:2=")""#]);
}
