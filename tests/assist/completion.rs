//! Candidates and next tokens for a definition's language.

use expect_test::expect;
use smalti::assist::{Completion, CompletionOptions, Depth};

fn complete(language: &'static str, marked: &str, depth: Depth) -> Completion {
    let assistant = crate::assistant(language);
    let (parse, cursor) = crate::at_cursor(assistant, marked);
    assistant.complete(&parse, cursor, &CompletionOptions::default().with_depth(depth))
}

/// In alphabetical order.
fn labels(language: &'static str, marked: &str, depth: Depth) -> Vec<String> {
    let candidates = complete(language, marked, depth).candidates;
    let mut labels = Vec::from_iter(candidates.iter().map(ToString::to_string));
    labels.sort();
    labels
}

pub fn next(language: &'static str, marked: &str) -> Vec<String> {
    complete(language, marked, Depth::Simple).next.iter().map(|it| it.token.to_string()).collect()
}

fn offers(marked: &str, token: &str) -> bool {
    next("javascript", marked).iter().any(|next| next == token)
}

#[test]
fn the_papers_examples() {
    assert_eq!(labels("arith", "(2+3", Depth::Simple), [")", "+ …", "- …"]);
    assert_eq!(labels("sml", "let val add = fn x =>", Depth::Simple), ["…"]);
    assert_eq!(labels("sml", "let val add = fn x =>", Depth::Nested), ["…", "… in … end"]);
}

#[test]
fn nested_candidates_are_finite() {
    expect![[r#"
        )
        ) )
        + …
        + … )
        + … ) )
        - …
        - … )
        - … ) )"#]]
    .assert_eq(&labels("arith", "((2", Depth::Nested).join("\n"));
    assert!(labels("arith", &"(".repeat(500), Depth::Nested).len() < 50);
}

#[test]
fn the_likeliest_token_comes_first() {
    for (text, first) in
        [("if ", "("), ("a.", "<name>"), ("import a ", "from"), ("try {} ", "catch")]
    {
        assert_eq!(next("javascript", text)[0], first, "{text}");
    }
}

#[test]
fn the_parser_confirms_each_token() {
    assert!(offers("while (a) { ", "break") && offers("async function f() { x = ", "await"));
    assert!(!offers("1 ", "=") && !offers("a ?? b ", "||") && !offers("a\n", "=>"));
    assert!(offers("class A extends B { f() {\n", "super"));
    assert!(offers("a\n", "const") && !offers("a ", "const"));
}

#[test]
fn a_check_settles_whether_a_word_may_be_a_name() {
    assert!(offers("let ", "=") && offers("let ", "<name>"));
    assert!(!offers("'use strict';\nlet ", "=") && offers("'use strict';\nlet ", "<name>"));
    assert!(!offers("export {};\nfor (let ", "="));
}

#[test]
fn an_earlier_error_changes_nothing() {
    let sorted = |text| std::collections::BTreeSet::from_iter(next("javascript", text));
    for broken in ["a = ;\nif (b) c(d ", "f(1, 2;\nif (b) c(d ", "x @ y );\nif (b) c(d "] {
        assert_eq!(sorted(broken), sorted("if (b) c(d "), "{broken}");
    }
}

#[test]
fn a_half_typed_keyword_is_finished() {
    let completion = complete("javascript", "a();\nwhi", Depth::Simple);
    let best = &completion.candidates[0];
    assert_eq!((best.to_string().as_str(), best.replaces.len()), ("while ( … ) …", 3.into()));
    assert_eq!(best.snippet(), "while (${1:Expr}) ${2:Statement}");
    assert_eq!(next("javascript", "try {} fin"), ["finally"]);
    assert_eq!(labels("sml", "let va", Depth::Simple), ["val <name> = …"]);
}

#[test]
fn a_closer_that_the_text_has_is_not_offered() {
    assert_eq!(labels("arith", "(2+3‸)", Depth::Simple), ["+ …", "- …"]);
    assert_eq!(labels("sml", "let val a = fn x =>‸ in b end", Depth::Nested), ["…"]);
    // One of the two is missing.
    assert_eq!(labels("arith", "((2+3‸)", Depth::Simple), [")", "+ …", "- …"]);
    let next = complete("javascript", "f(a‸);", Depth::Simple).next;
    let present = next.iter().filter(|next| next.is_present).map(|next| next.token.to_string());
    assert_eq!(Vec::from_iter(present), [")"]);
}

#[test]
fn nothing_is_offered_inside_a_comment_or_a_string() {
    for text in ["a // b‸ c", "a /* b‸ */", "f('a‸b')", "f(`a‸b`)"] {
        assert_eq!(complete("javascript", text, Depth::Nested), Completion::default(), "{text}");
    }
}
