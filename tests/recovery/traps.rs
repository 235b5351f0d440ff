//! Model-written slips of kinds that other parsers were reported to recover badly from.

use serde_json::Value;
use smalti::bundled;

#[test]
fn each_gives_one_diagnostic_and_keeps_its_nodes() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("traps.json")).unwrap();
    for case in cases {
        let has_extension = |known: &&bundled::Definition| {
            known.extensions().iter().any(|known| case["extension"] == *known)
        };
        let parse = bundled::all()
            .iter()
            .find(has_extension)
            .unwrap()
            .language()
            .parse(case["input"].as_str().unwrap());
        let shown = parse.completed();
        assert_eq!(parse.diagnostics().len(), 1, "{shown}");
        assert_eq!(case["statements"], parse.ast().list("body").count(), "{shown}");
        for kind in case["keeps"].as_array().unwrap() {
            assert!(
                parse.ast().descendants().any(|node| kind == node.kind()),
                "no {kind} in {shown}"
            );
        }
    }
}
