//! Filling holes and expanding placeholders in a definition's language.

use expect_test::expect;
use smalti::assist::RepairOptions;

fn fillings(language: &'static str, text: &str, count: usize) -> Vec<String> {
    let fillings = crate::assistant(language).fillings(text, &RepairOptions::default());
    fillings.take(count).map(|filling| filling.apply(text).unwrap()).collect()
}

#[test]
fn each_way_to_fill_is_listed() {
    let mut all = fillings("arith", "(1 _ _ _", 99);
    all.sort();
    expect![[r#"
        (1 ) + 0
        (1 ) + <Expr>
        (1 ) - 0
        (1 ) - <Expr>
        (1 + 0 )
        (1 + <Expr> )
        (1 - 0 )
        (1 - <Expr> )"#]]
    .assert_eq(&all.join("\n"));
    assert_eq!(fillings("arith", "1 _", 1), [""; 0]);
}

#[test]
fn likely_fillings_come_first() {
    expect![[r#"
        if (a === b) <Statement>
        if (a === b) <Expr>
        if (a !== b) <Statement>
        if (a !== b) <Expr>"#]]
    .assert_eq(&fillings("javascript", "if (a _ b) _", 4).join("\n"));
    assert_eq!(fillings("javascript", "f(a _ b _;", 1), ["f(a + b );"]);
}

#[test]
fn a_placeholder_is_expanded_in_turn() {
    expect![[r#"
        let val _ = <Exp> in <Exp> end
        let fun _ _ = <Exp> in <Exp> end"#]]
    .assert_eq(&fillings("sml", "let <Dec> in <Exp> end", 9).join("\n"));
    assert!(
        fillings("sml", "let val _ = <AtExp> in x end", 9)
            .iter()
            .any(|it| it.contains("( <Exp> )"))
    );
    assert_eq!(fillings("json", "[\"<Value>\", 1]", 1), [""; 0]);
    assert!(fillings("json", "[<Value>, 1]", 99).contains(&"[null, 1]".into()));
}
