//! Figure 1 and section 2 of the tall tylr paper.

use expect_test::expect;
use smalti::ObligationKind;

use crate::{HAZEL, check};

#[test]
fn figure_1_is_completed_as_in_figure_2() {
    let program = "\
fun (p1 p2
  let (x1: Num, y1: Num = p1
  let ( : Num, y2: ) = in
  let -> = fun x => x * x in
  sqrt(sqr(x1 - ) + sqr(y1 - y2))";
    check(
        &HAZEL,
        &[program],
        expect![[r#"
            fun (p1 ‹operator›p2⟦)⟧⟦=>⟧
              let (x1: Num, y1: Num⟦)⟧ = p1⟦in⟧
              let ( ‹Pat›: Num, y2: ‹Typ›) = ‹Exp›in
              let ⟪‹Typ›->‹Typ›⟫ = fun x => x * x in
              sqrt(sqr(x1 - ‹Exp›) + sqr(y1 - y2))
                ^ error[missing-operator] 8..8: missing operator
                ^ error[missing-token] 10..10: missing `)` and `=>` (opened here 4..5)
                ^ error[missing-token] 34..34: missing `)` (opened here 17..18)
                ^ error[missing-token] 39..39: missing `in`
                ^ error[missing-operand] 48..48: missing pattern
                ^ error[missing-operand] 59..59: missing type and expression
                ^ error[misplaced] 72..74: a type is not allowed here
                ^ error[missing-operand] 111..111: missing expression
        "#]],
    );
}

#[test]
fn a_missing_operand_is_a_hole() {
    check(
        &HAZEL,
        &["", "2", "2 +", "2 + 3", "2 + 3 * 4"],
        expect![[r#"
        ‹Exp›
            ^ error[missing-operand] 0..0: missing expression
        2
        2 +‹Exp›
            ^ error[missing-operand] 3..3: missing expression
        2 + 3
        2 + 3 * 4
    "#]],
    );
}

#[test]
fn adjacent_terms_are_joined_by_infix_grout_which_binds_loosest() {
    check(
        &HAZEL,
        &["2 3", "1 + 2 3 * 4"],
        expect![[r#"
        2 ‹operator›3
            ^ error[missing-operator] 2..2: missing operator
        1 + 2 ‹operator›3 * 4
            ^ error[missing-operator] 6..6: missing operator
    "#]],
    );
    let outline = HAZEL.parse("1 + 2 3 * 4").ast().outline();
    assert_eq!(outline, "(Program (Error (Binary 1 + 2) (Binary 3 * 4)))");
}

#[test]
fn minus_gets_the_mold_that_owes_least() {
    assert_eq!(HAZEL.parse("-y").ast().outline(), "(Program (Negation y))");
    assert_eq!(HAZEL.parse("x -y").ast().outline(), "(Program (Binary x - y))");
}

#[test]
fn ghosts_finish_a_mixfix_form() {
    check(
        &HAZEL,
        &["let", "let x", "let x =", "let x = 1", "if a then"],
        expect![[r#"
        let‹Pat›⟦=⟧‹Exp›⟦in⟧‹Exp›
            ^ error[missing-operand] 3..3: missing pattern, `=`, expression and more
        let x⟦=⟧‹Exp›⟦in⟧‹Exp›
            ^ error[missing-token] 5..5: missing `=`, expression, `in` and more
        let x =‹Exp›⟦in⟧‹Exp›
            ^ error[missing-operand] 7..7: missing expression, `in` and expression
        let x = 1⟦in⟧‹Exp›
            ^ error[missing-token] 9..9: missing `in` and expression
        if a then‹Exp›⟦else⟧‹Exp›
            ^ error[missing-operand] 9..9: missing expression, `else` and expression
    "#]],
    );
}

#[test]
fn ghosts_go_by_line_ends_and_leave_when_their_tile_is_typed() {
    let texts = ["let y = x * x\ny + 1", "let\nx * x", "let y =\nx * x in"];
    check(
        &HAZEL,
        &texts,
        expect![[r#"
        let y = x * x⟦in⟧
        y + 1
            ^ error[missing-token] 13..13: missing `in`
        let‹Pat›⟦=⟧‹Exp›⟦in⟧
        x * x
            ^ error[missing-operand] 3..3: missing pattern, `=`, expression and more
        let y =
        x * x in‹Exp›
            ^ error[missing-operand] 16..16: missing expression
    "#]],
    );
}

#[test]
fn a_term_of_the_wrong_sort_gets_a_transition() {
    check(
        &HAZEL,
        &["let ->", "let -> = 1 in 2", "1 + Num -> Num"],
        expect![[r#"
        let ⟪‹Typ›->‹Typ›⟫⟦=⟧‹Exp›⟦in⟧‹Exp›
            ^ error[misplaced] 4..6: a type is not allowed here
        let ⟪‹Typ›->‹Typ›⟫ = 1 in 2
            ^ error[misplaced] 4..6: a type is not allowed here
        1 + ⟪Num -> Num⟫
            ^ error[misplaced] 4..14: a type is not allowed here
    "#]],
    );
}

#[test]
fn an_unmolded_token_fills_no_obligation() {
    check(
        &HAZEL,
        &["2 + !", "2 ! +", "! 2 +"],
        expect![[r#"
        2 +‹Exp› ⸢!⸣
            ^ error[unknown-character] 4..5: unexpected character `!`
        2 ⸢!⸣ +‹Exp›
            ^ error[unknown-character] 2..3: unexpected character `!`
        ⸢!⸣ 2 +‹Exp›
            ^ error[unknown-character] 0..1: unexpected character `!`
    "#]],
    );
}

#[test]
fn each_obligation_has_a_kind_a_sort_and_a_place() {
    let parse = HAZEL.parse("let x: = 1 2 in (3 + !");
    let listed: Vec<_> = parse
        .obligations()
        .iter()
        .map(|owed| {
            (
                owed.kind,
                owed.sort.map(|sort| HAZEL.parser().sort_name(sort)),
                u32::from(owed.range.start()),
            )
        })
        .collect();
    use ObligationKind::{Ghost, Infix, Operand, Unmolded};
    let exp = Some("Exp");
    assert_eq!(
        listed,
        [
            (Operand, Some("Typ"), 7),
            (Infix, exp, 11),
            (Operand, exp, 20),
            (Ghost, exp, 20),
            (Unmolded, None, 21)
        ]
    );
}
