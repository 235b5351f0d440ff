//! Formatting.

use serde_json::{Value, json};

use crate::client::{Client, items, position, range, show};

const URI: &str = "file:///nowhere/a.js";

fn edits(found: &Value) -> Vec<String> {
    items(found).map(|it| format!("{}={}", show(&it["range"]), it["newText"])).collect()
}

#[test]
fn a_document_a_range_and_a_typed_statement_are_formatted() {
    let (mut client, options) = (Client::new(), json!({ "tabSize": 3, "insertSpaces": true }));
    client.open(URI, "f( 1);\n{\ng( 2);\n}\n");
    let (first, inner) = (r#"0:2-0:3="""#, [r#"1:1-2:0="\n   ""#, r#"2:2-2:3="""#]);
    assert_eq!(
        edits(&client.about(URI, "formatting", json!({ "options": options }))),
        [first, inner[0], inner[1]]
    );
    let params = json!({ "options": options, "range": range((0, 0), (1, 0)) });
    assert_eq!(edits(&client.about(URI, "rangeFormatting", params)), [first]);
    let params = json!({ "options": options, "position": position(2, 6), "ch": ";" });
    assert_eq!(edits(&client.about(URI, "onTypeFormatting", params)), inner);
}
