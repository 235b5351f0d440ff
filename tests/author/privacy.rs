//! Private rules, overrides and declared facts.

use smalti::Loader;

const BASE: &str = r#"smalti 1; language base; Text = items: Item*; sort Item = Pair;
    Pair = "(" inside ")"; private inside = left: Word; open = "x"; Item |= open;"#;

/// The codes of the problems of `body`, and the outline of `text` if it loads.
fn check(body: &str, text: &str) -> (Vec<String>, String) {
    let (loader, own) = (
        Loader::new().with_base("base", BASE),
        format!("smalti 1; language own extends base; {body}"),
    );
    let codes = loader.diagnose("own.smalti", &own).iter().map(|it| it.code.to_string()).collect();
    let parse = loader.load("own.smalti", &own).map(|language| language.parse(text));
    (codes, parse.ok().filter(|it| it.is_valid()).map(|it| it.ast().outline()).unwrap_or_default())
}

#[test]
fn a_private_rule_is_apart_from_those_of_other_files() {
    let both = (vec![], "(Text (Pair a) (Box 1))".into());
    assert_eq!(
        check(r#"Item |= Box; Box = "[" inside "]"; inside = it: Number;"#, "(a) [1]"),
        both
    );
    assert_eq!(
        check(r#"Item |= Box; private Box = "[" open "]"; private open = it: Number;"#, "(a) [1]"),
        both
    );
    assert_eq!(check(r#"Item |= "[" inside "]";"#, "").0, ["unknown-name"]);
}

#[test]
fn replacing_a_rule_is_explicit_or_warned_of() {
    let replaced = "(Text (Pair 1))".to_string();
    assert_eq!(check(r#"override Pair = "<" it: Number ">";"#, "<1>"), (vec![], replaced.clone()));
    assert_eq!(
        check(r#"Pair = "<" it: Number ">";"#, "<1>"),
        (vec!["replaced-rule".into()], replaced)
    );
    assert_eq!(check(r#"override Piar = "<";"#, "").0, ["unknown-name"]);
}

#[test]
fn a_file_that_declares_facts_can_use_no_others() {
    let rules = r#"Item |= "<" with(deep, Item) | when(deep) "!";"#;
    assert_eq!(check(&format!("facts deep; {rules}"), "").0, [""; 0]);
    assert_eq!(check(&format!("facts depe; {rules}"), "").0, ["unknown-name"]);
}

#[test]
fn a_form_that_is_dead_behind_a_condition_is_reported() {
    let rules = r#"Item |= &(Name Name) Name Name ";" | &(Name Name ":") Typed ":"; sort Typed = Name Name;"#;
    assert_eq!(check(rules, "").0, ["never-matches"]);
}

#[test]
fn a_setting_can_go_on_over_lines() {
    assert_eq!(check("numbers hex\n  binary;", "").0, [""; 0]);
    assert_eq!(check("numbers hex\ncomment \"#\";", "").0, ["missing-token"]);
}
