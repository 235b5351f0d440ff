//! Plain grammars, with the examples of Tidyparse's paper.

use expect_test::expect;
use smalti::assist::{CompletionOptions, Grammar, RepairOptions};

const LOGIC: &str = "S -> S and S | S or S | ( S ) | true | false | ! S";

fn answers(grammar: &str, text: &str, count: usize) -> String {
    let grammar = Grammar::from_bnf(grammar).unwrap();
    let repairs = grammar.repairs(text, &RepairOptions::default()).unwrap().take(count);
    repairs.map(|repair| format!("{} {}\n", repair.cost, repair.apply(text).unwrap())).collect()
}

#[test]
fn holes_are_filled_with_tokens_and_placeholders() {
    let text = "true _ _ _ ( false _ ( _ _ _ _ ! _ _ ) _ _ _ _";
    expect![[r#"
        0 true and <S> and ( false and ( <S> ) ) and ! ( <S> ) and <S> and <S>
        0 true and <S> and ( false and ( <S> ) ) and ! ( <S> ) and <S> or <S>
        0 true and <S> and ( false and ( <S> ) ) and ! ( <S> ) and <S> and true
    "#]]
    .assert_eq(&answers(LOGIC, text, 3));
    expect![[r#"
        0 true and <S>
        0 true or <S>
        0 true and true
        0 true and false
        0 true or true
        0 true or false
        1 true and ! <S>
        1 true or ! <S>
        1 ! true and <S>
    "#]]
    .assert_eq(&answers(LOGIC, "true _ _", 9));
}

#[test]
fn errors_are_repaired() {
    expect![[r#"
        2 true and ( false or true and true )
        2 true and ( false or false and true )
        2 true and ( false ) and true and false
        2 true and ( false ) and true or false
    "#]]
    .assert_eq(&answers(LOGIC, "true and ( false or and true false", 4));
    expect![[r#"
        1 true and false
        1 true or false
    "#]]
    .assert_eq(&answers(LOGIC, "true & false", 2));
    assert_eq!(answers(LOGIC, "! true", 1), "");
}

#[test]
fn a_placeholder_expands_by_one_rule() {
    let (grammar, text) = (Grammar::from_bnf(LOGIC).unwrap(), "! <S> or true");
    let expanded =
        Vec::from_iter(grammar.expansions(text).iter().map(|it| it.apply(text).unwrap()));
    expect![[r#"
        ! <S> and <S> or true
        ! <S> or <S> or true
        ! ( <S> ) or true
        ! true or true
        ! false or true
        ! ! <S> or true"#]]
    .assert_eq(&expanded.join("\n"));
}

#[test]
fn the_largest_parts_that_parse_are_found() {
    let text = "true and true ! and false or true ! true and false";
    let parts = Grammar::from_bnf(LOGIC).unwrap().parts(text).unwrap();
    let parts = Vec::from_iter(parts.iter().map(|part| &text[part.range]));
    assert_eq!(parts, ["true and true", "false or true", "! true and false"]);
}

#[test]
fn candidates_are_the_papers() {
    let grammar =
        Grammar::from_bnf("<E> ::= <A> | <E> + <A> | <E> - <A>\n<A> ::= <number>\n| ( <E> )");
    let completion = grammar.unwrap().complete("(2+3", 4.into(), &CompletionOptions::default());
    let mut labels = Vec::from_iter(completion.candidates.iter().map(ToString::to_string));
    labels.sort();
    assert_eq!(labels, [")", "+ …", "- …"]);
}

#[test]
fn a_bad_grammar_is_refused_with_its_line() {
    let bad = ["", "S -> a\nT a", "S -> <T>", "S -> a\nT -> T b", "S -> a T -> b"];
    let errors = bad.map(|text| Grammar::from_bnf(text).unwrap_err().to_string());
    expect![[r#"
        line 1: the grammar has no rule
        line 2: expected a rule such as `S -> a S | b`
        line 1: `<T>` has no rule
        line 2: no text matches `T`: its rules never end
        line 1: put each rule on its own line, or write "->" in quotes"#]]
    .assert_eq(&errors.join("\n"));
}

#[test]
fn a_long_text_is_filled_and_one_past_the_limit_is_refused() {
    let grammar = Grammar::from_bnf("S -> ( S ) | x S | x").unwrap();
    let (long, options) = (format!("{}_", "x ".repeat(80)), RepairOptions::default());
    assert_eq!(grammar.repairs(&long, &options).unwrap().next().unwrap().cost, 0);
    let refusal = grammar.repairs(&"x ".repeat(401), &options).err().unwrap();
    assert_eq!((refusal.tokens, refusal.limit), (401, 400));
}
