//! Languages in which `_` is a token of its own, and so cannot stand for a name.

use smalti::assist::{Assistant, CompletionOptions, Grammar, Input, RepairOptions};
use smalti::{Edit, Language};

fn assistant() -> Assistant {
    let definition = r#"smalti 1; language wild extends c_like;
        Program = body: Statement*;
        Statement = Let;
        Let = "let" (name: Name | "_") "=" value: Expr ";";
        Expr = Name | Number | Sum;
        Sum = left: Expr "+" right: Expr;"#;
    Assistant::new(&Language::new(definition).unwrap())
}

#[test]
fn completion_tells_the_wildcard_from_a_name() {
    let assistant = assistant();
    let next = |text| {
        let (parse, end) = crate::at_cursor(&assistant, text);
        let next = assistant.complete(&parse, end, &CompletionOptions::default()).next;
        let mut next = Vec::from_iter(next.iter().map(|next| next.token.to_string()));
        next.sort();
        next.join(" ")
    };
    assert_eq!(["let a = ", "let ", "let _ "].map(next), ["<name> <number>", "<name> _", "="]);
}

#[test]
fn a_missing_name_is_written_as_a_name() {
    let (assistant, text) = (assistant(), "let a = ;");
    let parse = assistant.language().parse(text);
    let best = assistant.repairs(&parse, &RepairOptions::default()).next().unwrap();
    assert_eq!(best.apply(text).unwrap(), "let a = __;");
    let fixed = Edit::apply(&parse.diagnostics()[0].fix, text).unwrap();
    assert!(fixed.contains("__") && assistant.language().parse(fixed).is_valid());
}

#[test]
fn the_wildcard_is_no_hole() {
    let assistant = assistant();
    let fillings = |text| {
        let all = assistant.fillings(text, &RepairOptions::default());
        Vec::from_iter(all.map(|filling| filling.apply(text).unwrap()))
    };
    assert_eq!(fillings("let _ = a __ b;"), ["let _ = a + b;"]);
    assert!(fillings("let __ = 1;").contains(&"let _ = 1;".into()));
    assert!(fillings("let _ = <Expr>;").contains(&"let _ = <Expr> + <Expr>;".into()));
    let trees = assistant.parse_partial("Statement", &[Input::Text("let _ = ")]);
    assert_eq!(Vec::from_iter(trees.iter().map(ToString::to_string)), ["let _ = __ ;"]);
}

#[test]
fn the_same_holds_for_plain_bnf() {
    let grammar = Grammar::from_bnf("S -> let _ = <name> ;").unwrap();
    for text in ["let _ = ;", "let _ __ __ ;"] {
        let best = grammar.repairs(text, &RepairOptions::default()).unwrap().next().unwrap();
        assert_eq!(best.apply(text).unwrap(), "let _ = __ ;");
    }
}
