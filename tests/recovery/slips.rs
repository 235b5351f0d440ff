//! One slip, one diagnostic, and the rest of the tree as it was.

use expect_test::expect;
use smalti::{Edit, javascript};

use crate::check;

#[test]
fn half_typed_code_keeps_its_node_type() {
    for (text, outline) in [
        ("a.", "(MemberExpression a (Missing))"),
        ("f(x,", "(CallExpression f x)"),
        ("x = [1, 2", "(ArrayExpression 1 2)"),
        ("if (a", "(IfStatement a (Missing))"),
        ("b = ;", "(AssignmentExpression b = (Missing))"),
        ("a ? b;", "(ConditionalExpression a b (Missing))"),
        ("a ? b", "(ConditionalExpression a b (Missing))"),
        ("fucntion f() {}", "(FunctionDeclaration f (BlockStatement))"),
    ] {
        let found = javascript().parse(text).ast().outline();
        assert!(found.contains(outline), "{text}: {found}");
    }
}

#[test]
fn a_token_that_the_text_has_not_used_before_is_not_taken_for_a_stray() {
    let parse = javascript().parse("a;\n".repeat(300) + "b = ;");
    assert!(parse.ast().outline().ends_with("(AssignmentExpression b = (Missing))))"));
}

#[test]
fn a_text_can_end_where_a_sort_begins_with_another() {
    assert!(!smalti::definition_language().parse("(0+1)(").is_valid());
}

#[test]
fn indentation_places_a_lost_bracket() {
    let texts = [
        "function a() {\n  if (b) {\n    c();\n  d();\n}\nfunction e() {}\n",
        "function brew(cups)\n  const water = cups * 200;\n  return boil(water);\n}\nbrew(2);\n",
        "function send(parcel) {\n  courier.book(parcel,\n}\nfunction track(id) { return id; }\n",
        "function make() {\n  app.init();\n  return app;\n\nexports.make = make;\n",
    ];
    check(
        javascript(),
        &texts,
        expect![[r#"
        function a() {
          if (b) {
            c();⟦}⟧
          d();
        }
        function e() {}
            ^ error[missing-token] 34..34: missing `}` (opened here 24..25)
        function brew(cups)⟦{⟧
          const water = cups * 200;
          return boil(water);
        }
        brew(2);
            ^ error[missing-token] 19..19: missing `{` (closed here 70..71)
        function send(parcel) {
          courier.book(parcel,⟦)⟧
        }
        function track(id) { return id; }
            ^ error[missing-token] 46..46: missing `)` (opened here 38..39)
        function make() {
          app.init();
          return app;⟦}⟧

        exports.make = make;
            ^ error[missing-token] 45..45: missing `}` (opened here 16..17)
    "#]],
    );
}

#[test]
fn a_body_that_is_not_indented_is_no_lost_bracket() {
    let body = "function a() {\n  b();\n}\nfunction c() {\n  d();\n\nfunction e() {\n  f();\n}\n";
    for (head, tail) in
        [("if (x) {\n", "}\n"), ("  (function () {\n      'use strict';\n", "  })();\n")]
    {
        let parse = javascript().parse(format!("{head}{body}{tail}"));
        assert_eq!(parse.completed(), parse.text().replace("d();", "d();⟦}⟧"));
    }
}

#[test]
fn slips_on_adjacent_lines_are_mended_apart() {
    let text = "\
function total(items, tax) {
  const net = items.map((item) => item.price * );
  const sum = net.reduce((a, b) => a + b, 0;
  return format(sum * (1 + tax), user.);
}";
    check(
        javascript(),
        &[text],
        expect![[r#"
        function total(items, tax) {
          const net = items.map((item) => item.price * ‹Expr›);
          const sum = net.reduce((a, b) => a + b, 0⟦)⟧;
          return format(sum * (1 + tax), user.‹Name›);
        }
            ^ error[missing-operand] 76..76: missing expression
            ^ error[missing-token] 122..122: missing `)` (opened here 103..104)
            ^ error[missing-operand] 162..162: missing name
    "#]],
    );
}

#[test]
fn a_stray_token_is_skipped_or_replaced() {
    let texts = [
        "f(a));",
        "a = b else + c;",
        "const box = { width: 3; height: 4 };",
        "a = [1, 2);",
        "x = 1 § 2;",
    ];
    check(
        javascript(),
        &texts,
        expect![[r#"
        f(a)⸢)⸣;
            ^ error[unexpected-token] 4..5: unexpected `)`
        a = b ⸢else⸣ + c;
            ^ error[unexpected-token] 6..10: unexpected `else`
        const box = { width: 3⟦,⟧⸢;⸣ height: 4 };
            ^ error[unexpected-token] 22..23: expected `,`, found `;`
        a = [1, 2⟦]⟧⸢)⸣;
            ^ error[unexpected-token] 9..10: expected `]`, found `)` (opened here 4..5)
        x = 1⟦;⟧ ⸢§⸣ 2;
            ^ error[unknown-character] 6..8: unexpected character `§`
    "#]],
    );
}

#[test]
fn an_unclosed_token_ends_where_it_does_least_harm() {
    let texts = [
        "f(\"one, two);\ng();",
        "x = 'a;\ng();",
        "x = /ab;\ng();",
        "x = `a${b};\ng(`c`);",
        "x = `a${b;\ng();",
        "x = `a${\nif (b) { c(); }",
        "x = 1; /* note\ng();",
    ];
    check(
        javascript(),
        &texts,
        expect![[r#"
        f("one, two);
        g();
            ^ error[unclosed-token] 2..11: unclosed string: missing `"`
        x = 'a;
        g();
            ^ error[unclosed-token] 4..6: unclosed string: missing `'`
        x = /ab;
        g();
            ^ error[unclosed-token] 4..7: unclosed regex: missing `/`
        x = `a${b}⟦`⟧;
        g(`c`);
            ^ error[missing-token] 10..10: missing end of template (opened here 4..4)
        x = `a${b⟦}⟧⟦`⟧;
        g();
            ^ error[missing-token] 9..9: missing `}` and end of template (opened here 8..8)
        x = `a${‹Name›⟦}⟧⟦`⟧
        if (b) { c(); }
            ^ error[missing-operand] 8..8: missing name, `}` and end of template (opened here 8..8)
        x = 1; ⸢/* note⸣
        g();
            ^ error[unclosed-token] 7..14: unclosed comment: missing `*/`
    "#]],
    );
}

#[test]
fn a_lost_quote_in_minified_code_is_one_slip() {
    let rest = r#"g("b",c);"#.repeat(500);
    let parse = javascript().parse(format!(r#"{rest}f("a,1);{rest}"#));
    assert_eq!(parse.diagnostics().len(), 1);
    assert_eq!(parse.ast().list("body").count(), 1001);
}

#[test]
fn a_form_that_only_the_cover_knows_is_one_error() {
    check(
        javascript(),
        &["unless (a) { b(); } otherwise { c(); }\nd();", "f(a : b);"],
        expect![[r#"
        unless (a) { b(); } otherwise { c(); }
        d();
            ^ error[unknown-form] 0..6: `unless` does not begin any form of this language
        f(a : b);
            ^ error[unknown-form] 4..5: `:` is not allowed here
    "#]],
    );
}

#[test]
fn the_attached_fix_mends_the_text() {
    for (text, mended) in [
        ("f(a, b;", "f(a, b);"),
        ("a.;", "a._;"),
        ("x = { a: 1; b: 2 };", "x = { a: 1, b: 2 };"),
        ("function f() { retrun 1; }", "function f() { return 1; }"),
        ("try {} finally", "try {} finally{}"),
        ("f('a);", "f('a');"),
        ("x = `a${b;", "x = `a${b}`;"),
    ] {
        let parse = javascript().parse(text);
        let [only] = parse.diagnostics() else { panic!("{text}: {:?}", parse.diagnostics()) };
        assert_eq!(Edit::apply(&only.fix, text).as_deref(), Ok(mended));
    }
}

#[test]
fn valid_text_takes_no_step_of_recovery_and_noise_takes_a_bounded_number() {
    assert_eq!(javascript().parse("if (a) { b(`c${d}`); }").cover().steps(), 0);
    let parse = javascript().parse(") else ( ] = { , ".repeat(3000));
    assert!(parse.cover().steps() < 5_000_000 + 40 * 21_000, "{}", parse.cover().steps());
}

#[test]
fn a_slip_in_a_hole_is_mended_in_the_hole() {
    for (text, message) in [
        ("x = `a ${b + } c`;", "missing expression"),
        ("x = `a ${b.} c ${d}`;", "missing name"),
        ("x = `a ${f(b, } c`;", "missing `)`"),
        ("x = `${a} ${`${b * }`}`;", "missing expression"),
        // Here the closer is truly lost.
        ("x = `a ${b c`;", "missing `}`"),
        ("x = `{ ${b; }`;", "missing `}`"),
    ] {
        let parse = javascript().parse(text);
        let found: Vec<_> = parse.diagnostics().iter().map(|it| &*it.message).collect();
        assert_eq!(found, [message], "{text}");
    }
}

#[test]
fn habits_from_other_languages_get_one_plain_message() {
    for (text, message) in [
        (
            "function f() {\n  const a = await g();\n  return a;\n}",
            "`await` is allowed only in an async function",
        ),
        (
            "function f() { for await (a of b) c(); }",
            "`await` is allowed only in an async function",
        ),
        ("function f() { yield 1; }", "`yield` is allowed only in a generator"),
        ("if a > b {\n  c();\n}", "missing `(` and `)`"),
        ("try {\n  a();\n} catch e {\n  b();\n}", "missing `(` and `)`"),
    ] {
        let parse = javascript().parse(text);
        let found: Vec<_> = parse.diagnostics().iter().map(|it| &*it.message).collect();
        assert_eq!(found, [message], "{text}");
    }
    let as_names = "function f() { await (a); await\nb; for (await of c); yield [0]; yield * 2; }";
    assert_eq!(javascript().parse(as_names).diagnostics(), []);
}

#[test]
fn a_body_that_is_written_is_not_called_missing() {
    let outline = javascript().parse("class A { function b() {} }").ast().outline();
    assert!(outline.contains("(ClassDeclaration A (ClassBody "), "{outline}");
}

#[test]
fn a_stray_character_after_a_mended_string_is_kept_once() {
    for text in ["';\n§", "a = 'b;\n§ c();", "a = 'b; // c\n§\n§ d"] {
        assert_eq!(javascript().parse(text).syntax().to_string(), text);
    }
}
