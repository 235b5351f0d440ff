//! Keystrokes in, and the text with its hints out.

use expect_test::{Expect, expect};
use smalti_ast::{Edit, EditError};
use smalti_editor::Document;
use smalti_language::Language;
use smalti_language::bundled::{javascript, toy};
use smalti_lexer::{TextRange, TextSize};

fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

/// `|` in `text` is the cursor. Among the keys, `⌫` deletes, `←` and `→` move, `⇥` accepts and `⎋`
/// dismisses. The document is shown after each group.
fn check(language: &Language, text: &str, groups: &[&str], expected: Expect) -> Document {
    let mut cursor = text.find('|').unwrap();
    let mut document = Document::new(language, text.replacen('|', "", 1));
    let mut shown = String::new();
    for keys in groups {
        for key in keys.chars() {
            let offset = TextSize::new(cursor as u32);
            let mut apply = |edit: Edit| document.edit(&edit).ok().and(Some(edit));
            let edit = match key {
                '←' | '→' => {
                    cursor = if key == '←' { cursor - 1 } else { cursor + 1 };
                    None
                }
                '⌫' => apply(Edit::new(range(cursor - 1, cursor), "")),
                '⇥' => document.accept(offset),
                '⎋' => document.dismiss(offset).and(None),
                _ => apply(Edit::new(range(cursor, cursor), key)),
            };
            cursor = edit.map_or(cursor, |edit| usize::from(edit.range.start()) + edit.text.len());
        }
        shown += &format!("{document}\n");
    }
    expected.assert_eq(&shown);
    document
}

fn mixfix() -> Language {
    let definition = r#"
        smalti 1;
        language mixfix;
        brackets "(" ")";
        operator prefix "in";
        operator left "+";
        Program = body: Expr;
        sort Expr = Let | Add | Variable | Number | "(" Expr ")";
        Let at "in" = "let" binds name: Variable "=" value: Expr "in" body: Expr;
        Add = left: Expr "+" right: Expr;
        Variable = name: Name;
    "#;
    Language::new(definition).unwrap()
}

#[test]
fn a_deleted_closer_leaves_a_ghost_that_keeps_the_structure() {
    let document = check(
        toy(),
        "x = (1 + 2)| * 3;",
        &["⌫"],
        expect![[r#"
        x = (1 + 2⟦)⟧ * 3;
    "#]],
    );
    let whole = toy().parse("x = (1 + 2) * 3;");
    assert_eq!(document.structure().ast().outline(), whole.ast().outline());
    let [problem] = document.diagnostics() else { panic!("{:?}", document.diagnostics()) };
    assert_eq!((problem.message.as_str(), problem.range), ("missing `)`", range(10, 10)));
    assert_eq!(Edit::apply(&problem.fix, document.text()).unwrap(), whole.text());
}

#[test]
fn the_same_text_has_its_ghost_wherever_the_closer_was() {
    check(
        toy(),
        "x = (1)| + 2 * 3;",
        &["⌫"],
        expect![[r#"
        x = (1⟦)⟧ + 2 * 3;
    "#]],
    );
    check(
        toy(),
        "x = (1 + 2 * 3)|;",
        &["⌫"],
        expect![[r#"
        x = (1 + 2 * 3⟦)⟧;
    "#]],
    );
}

#[test]
fn typing_it_elsewhere_removes_the_ghost() {
    check(
        toy(),
        "x = (1 + 2)| * 3 + 4;",
        &["⌫", "→→→→)"],
        expect![[r#"
        x = (1 + 2⟦)⟧ * 3 + 4;
        x = (1 + 2 * 3) + 4;
    "#]],
    );
}

#[test]
fn typing_it_elsewhere_removes_the_ghost_beside_another_error() {
    check(
        toy(),
        "x = (1 + 2)| * 3;\ny = f(a;",
        &["⌫", "→→→→)"],
        expect![[r#"
        x = (1 + 2⟦)⟧ * 3;
        y = f(a⟦)⟧;
        x = (1 + 2 * 3);
        y = f(a⟦)⟧;
    "#]],
    );
}

#[test]
fn typing_over_it_and_tab_both_make_it_real() {
    for key in [")", "⇥"] {
        check(
            toy(),
            "x = (1 + 2)| * 3;",
            &[&format!("⌫{key}")],
            expect![[r#"
            x = (1 + 2) * 3;
        "#]],
        );
    }
}

#[test]
fn tab_accepts_one_ghost_at_a_time() {
    check(
        toy(),
        "x = f([1])| + 2;",
        &["⌫⌫", "⇥", "⇥", "⇥"],
        expect![[r#"
        x = f([1⟦]⟧⟦)⟧ + 2;
        x = f([1]⟦)⟧ + 2;
        x = f([1]) + 2;
        x = f([1]) + 2;
    "#]],
    );
}

#[test]
fn what_is_typed_at_a_ghost_goes_before_it() {
    check(
        toy(),
        "x = (a)| - 1;",
        &["⌫ *", " b", "⇥"],
        expect![[r#"
        x = (a *‹Expr›⟦)⟧ - 1;
        x = (a * b⟦)⟧ - 1;
        x = (a * b) - 1;
    "#]],
    );
}

#[test]
fn a_ghost_opener_keeps_two_names_apart() {
    check(
        javascript(),
        "f(|x);",
        &["⌫", "⇥"],
        expect![[r#"
        f⟦(⟧x);
        f(x);
    "#]],
    );
}

#[test]
fn a_keyword_deleted_letter_by_letter_leaves_a_ghost() {
    check(
        &mixfix(),
        "let x = 1 in| 2 + 3",
        &["⌫⌫", "+", "→→→→⌫in"],
        expect![[r#"
        let x = 1 ⟦in⟧ 2 + 3
        let x = 1 +‹Expr›⟦in⟧ 2 + 3
        let x = 1 + 2 in 3
    "#]],
    );
    check(
        &mixfix(),
        "let x = 1 in| x + 2",
        &["⌫⌫", "⇥"],
        expect![[r#"
        let x = 1 ⟦in⟧ x + 2
        let x = 1 in x + 2
    "#]],
    );
}

#[test]
fn deleting_the_partner_too_removes_the_ghost() {
    check(
        toy(),
        "x = (a)| + 1;\ny = f(a;",
        &["⌫", "←⌫"],
        expect![[r#"
        x = (a⟦)⟧ + 1;
        y = f(a⟦)⟧;
        x = a + 1;
        y = f(a⟦)⟧;
    "#]],
    );
}

#[test]
fn a_token_that_the_text_can_do_without_leaves_nothing() {
    check(
        javascript(),
        "a();|\nb();",
        &["⌫"],
        expect![[r#"
        a()
        b();
    "#]],
    );
}

#[test]
fn an_operator_leaves_no_ghost() {
    let mut document = Document::new(&mixfix(), "1 + 2");
    document.edit(&Edit::new(range(2, 3), "")).unwrap();
    assert!(document.hints().iter().all(|hint| !hint.is_remembered));
}

#[test]
fn a_dismissed_ghost_stays_away_and_its_diagnostic_stays() {
    let document = check(
        toy(),
        "f(a)|;",
        &["⌫", "⎋", "⇥", "b"],
        expect![[r#"
        f(a⟦)⟧;
        f(a;
        f(a;
        f(ab;
    "#]],
    );
    assert_eq!(document.diagnostics()[0].message, "missing `)`");
}

#[test]
fn a_dismissal_ends_with_its_obligation() {
    check(
        toy(),
        "f(a|;",
        &["⎋", ")", "⌫"],
        expect![[r#"
        f(a;
        f(a);
        f(a⟦)⟧;
    "#]],
    );
}

#[test]
fn a_whole_new_text_counts_only_where_it_differs() {
    let mut document = Document::new(toy(), "é = (1) + 2 * 3;");
    document.edit(&Edit::new(range(0, 17), "é = (1 + 2 * 3;")).unwrap();
    assert_eq!(document.to_string(), "é = (1⟦)⟧ + 2 * 3;");
}

#[test]
fn an_edit_that_does_not_fit_changes_nothing() {
    let mut document = Document::new(toy(), "é;");
    assert_eq!(
        document.edit(&Edit::new(range(1, 2), "")),
        Err(EditError::InsideCharacter(1.into()))
    );
    assert_eq!(document.edit(&Edit::new(range(0, 9), "")), Err(EditError::OutOfBounds(9.into())));
    assert_eq!((document.accept(1.into()), document.dismiss(99.into())), (None, None));
    assert_eq!(document.text(), "é;");
}

#[test]
fn a_text_with_macros_keeps_its_ghosts_and_owes_nothing_for_them() {
    let definition = r"macro \< twice { ${...é} } \> => \< { ${...é} ${...é} } \>;";
    let text = format!("{definition}\ntwice {{ f(); }}\nx = (1)| + 2;");
    let mut document = check(
        javascript(),
        &text,
        &["⌫"],
        expect![[r#"
        macro \< twice { ${...é} } \> => \< { ${...é} ${...é} } \>;
        twice { f(); }
        x = (1⟦)⟧ + 2;
    "#]],
    );
    assert_eq!(document.diagnostics().len(), 1);
    document.accept(document.hints()[0].offset);
    assert!(document.diagnostics().is_empty());
    assert!(document.expansion().unwrap().text().contains("{ f(); f(); }"));
}
