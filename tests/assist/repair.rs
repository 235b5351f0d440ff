//! Repair of texts in a definition's language.

use expect_test::expect;
use smalti::assist::{Cancel, Repair, RepairOptions};

use crate::{assistant, at_cursor};

fn repairs(language: &'static str, text: &str, count: usize) -> Vec<Repair> {
    let (assistant, mut options) = (assistant(language), RepairOptions::default());
    let (parse, cursor) = at_cursor(assistant, text);
    if text.contains('‸') {
        options = options.with_cursor(cursor);
    }
    assistant.repairs(&parse, &options).take(count).collect()
}

/// In each line of `cases`, `⟦…⟧` is what the best repair must add, and `⸢…⸣` what it must remove.
#[track_caller]
pub fn check(language: &'static str, cases: &[&str]) {
    let keep = |case: &str, [open, close]: [char; 2]| {
        let pieces = case.split(open).map(|piece| piece.rsplit(close).next().unwrap());
        pieces.collect::<String>().replace(['⟦', '⟧', '⸢', '⸣'], "")
    };
    let mend = |case: &&str| {
        let broken = keep(case, ['⟦', '⟧']);
        let best = repairs(language, &broken, 1).pop();
        best.map(|best| best.apply(&broken.replace('‸', "")).unwrap())
    };
    let wanted = |case: &str| Some(keep(case, ['⸢', '⸣']).replace('‸', ""));
    let wrong =
        cases.iter().map(|case| (case, mend(case))).filter(|(case, got)| *got != wanted(case));
    assert_eq!(Vec::from_iter(wrong), []);
}

#[test]
fn a_missing_token_is_supplied() {
    check(
        "javascript",
        &[
            "total = price * (1 + tax⟦)⟧;",
            "function f(a) {\n  g(a, 1⟦)⟧;\n}\n",
            "if ⟦(⟧x > 0) {\n  y();\n}\n",
            "const a = [1, 2⟦,⟧ 3];\n",
            "const o = { a⟦:⟧ 1, b: 2 };\n",
            "import { a, b ⟦} ⟧from \"m\";\n",
            "for (let i = 0; i < n⟦;⟧ i++) {}\n",
            "let x = ⟦_⟧;\n",
            "xs.forEach(function (x) {\n  f(x);\n}⟦)⟧;\n",
        ],
    );
}

#[test]
fn a_stray_or_wrong_token_is_mended() {
    check(
        "javascript",
        &[
            "console.log(x)⸢)⸣;\n",
            "f(a,⸢,⸣ b);\n",
            "console.log(x⸢]⸣⟦)⟧;\n",
            "for (let i = 0⸢,⸣⟦;⟧ i < n; i++) {}\n",
            "⸢fucntion⸣⟦function⟧ f(a) {\n  return a;\n}\n",
            "function f(a) {\n  ⸢retrun⸣⟦return⟧ a;\n}\n",
            "import { a } ⸢form⸣⟦from⟧ \"m\";\n",
        ],
    );
}

#[test]
fn a_token_that_never_ends_is_ended() {
    check(
        "javascript",
        &[
            "console.log(\"hi⟦\"⟧);\n",
            "f(`a ${b}⟦`⟧);\ng();\n",
            "g();\u{2028}f(\"hi⟦\"⟧);\n",
            "/* note⟦ */⟧\nf(a, b);\n",
            "/**\n * It isn't @ finished⟦ */⟧",
        ],
    );
}

#[test]
fn text_in_foreign_quotes_or_none_is_kept() {
    check(
        "json",
        &[
            r#"{⸢'a'⸣⟦"a"⟧: 1}"#,
            r#"{⸢'a': 'b c'⸣⟦"a": "b c"⟧, "d": ⸢''⸣⟦""⟧}"#,
            r#"[⸢'it\'s "x"'⸣⟦"it's \"x\""⟧]"#,
            r#"{⟦"⟧a⟦"⟧: 1, ⟦"⟧b⟦"⟧: ⸢'x y'⸣⟦"x y"⟧}"#,
            &format!("{{{}\"z\": 0}}", r#"⟦"⟧key⟦"⟧: 1, "#.repeat(5)),
            "[⸢True⸣⟦true⟧]",
            &format!("[{}1]", r#"⸢'a b'⸣⟦"a b"⟧, "#.repeat(150)),
        ],
    );
    check("javascript", &["f(⸢“a b”⸣⟦\"a b\"⟧);\n"]);
    check("go", &["package p\n\nimport ⸢'fmt'⸣⟦\"fmt\"⟧\n"]);
}

#[test]
fn a_line_that_was_broken_too_early_is_joined() {
    check(
        "go",
        &[
            "package p\n\nfunc f()⸢\n⸣⟦ ⟧{\n}\n",
            "package p\n\nfunc f()⸢\n⸣⟦ ⟧{\n\tif a⸢\n\t⸣⟦ ⟧{\n\t\tg()\n\t}⸢\n\t⸣⟦ ⟧else {\n\t}\n}\n",
            "package p\n\nfunc f()⟦ {⟧ // note\n⸢{\n⸣\tg()\n}\n",
            "package p\n\nvar s = a⸢\n\t⸣⟦ ⟧+ b\n",
            "package p\n\nvar s = []*T{\n\t&T{1}⟦,⟧\n\t&T{2},\n}\n",
            "package p\n\nvar s = a()⸢\n\t⸣.b()\n",
        ],
    );
    check("javascript", &["function f() {\n  throw⸢\n    ⸣⟦ ⟧new E();\n}\n"]);
}

#[test]
fn the_fix_of_a_check_comes_first() {
    check("jsx", &["<a>hi</⸢b⸣⟦a⟧>\n", "x = <a.b><i>c</⸢u⸣⟦i⟧></⸢d⸣⟦a.b⟧>;\n"]);
}

#[test]
fn a_hole_that_never_ends_is_ended_and_not_turned_into_text() {
    let language = smalti::Language::new(
        r#"smalti 1; language holes extends c_like;
        template "\"" "\\(" ")";
        Program = body: Statement*;
        Statement = Expr ";";
        Expr = Name | Call | Template;
        Call = callee: Expr "(" arguments: Expr* by "," ")";
        Template = TemplateOpen parts: Text (HoleOpen parts: Expr HoleClose parts: Text)* TemplateClose;
        Text = raw: TemplateText;"#,
    )
    .unwrap();
    let assistant = smalti::assist::Assistant::new(&language);
    let best = |text: &str| {
        let parse = language.parse(text);
        assistant.repairs(&parse, &RepairOptions::default()).next().unwrap().apply(text)
    };
    let broken = [r#"f("a \(b");"#, r#"f("a \(b, c");"#, r#"f("a \(g(b), \(d)");"#];
    expect![[r#"
        f("a \(b)");
        f("a \(b), c");
        f("a \(g(b)), \(d)");"#]]
    .assert_eq(&broken.map(best).map(Result::unwrap).join("\n"));
}

#[test]
fn indentation_places_a_brace() {
    check(
        "javascript",
        &[
            "function f() {\n  if (a) {\n    b();\n⟦  }\n⟧  c();\n}\n",
            "function f() {\r\n\tif (a) {\r\n\t\tb();\r\n⟦\t}\r\n⟧\tc();\r\n}\r\n",
            "function f(a, b) {\n  return a + b;\n⟦}\n⟧",
        ],
    );
}

#[test]
fn a_brace_is_found_far_from_where_the_parser_stops() {
    let rest = "function g(a) {\n  return h(a, 1);\n}\n".repeat(300);
    check("javascript", &[&format!("function f() {{\n  a();\n⟦}}\n⟧{rest}")]);
}

#[test]
fn the_cursor_breaks_a_tie() {
    check("arith", &["(1 + 2⟦)⟧‸ + 3 + 4 + 5", "(1 + 2 + 3 + 4 + 5⟦)⟧‸"]);
}

#[test]
fn separate_slips_are_repaired_separately() {
    check("javascript", &["a(1⟦)⟧;\nb(2⟦)⟧;\nc = [3⟦]⟧;\nd(4⟦)⟧;\ne(5,⸢,⸣ 6);\n"]);
    let (assistant, text) = (assistant("javascript"), "a(1;\nb();\nc = [2;\n");
    let slips = assistant.slips(&assistant.language().parse(text), &RepairOptions::default());
    let alone = Vec::from_iter(slips.iter().map(|slip| slip.repairs[0].apply(text).unwrap()));
    assert_eq!(alone, ["a(1);\nb();\nc = [2;\n", "a(1;\nb();\nc = [2];\n"]);
}

#[test]
fn what_is_left_open_is_closed_beyond_the_distance() {
    check("json", &["[0, [1, [2, [3, [4, [5, [6, [7⟦]]]]]]]]⟧"]);
}

#[test]
fn repairs_are_distinct_valid_and_fewest_edits_first() {
    let (language, text) = (assistant("javascript").language(), "if (a) { b(c, ; }");
    let found = repairs("javascript", text, 40);
    assert!(found.is_sorted_by_key(|repair| repair.cost) && found[0].cost < found[39].cost);
    let texts =
        std::collections::BTreeSet::from_iter(found.iter().map(|it| it.apply(text).unwrap()));
    assert_eq!(texts.iter().filter(|text| language.parse(text.as_str()).is_valid()).count(), 40);
}

#[test]
fn an_error_that_only_a_check_finds_is_repaired() {
    let text = "const a;\n";
    let best = repairs("javascript", text, 1).remove(0);
    assert!(assistant("javascript").language().parse(best.apply(text).unwrap()).is_valid());
}

#[test]
fn a_valid_text_has_no_repairs_and_a_cancelled_search_gives_none() {
    assert_eq!(repairs("javascript", "f(a);", 1), []);
    let (assistant, cancel) = (assistant("javascript"), Cancel::default());
    let options = RepairOptions::default().with_cancel(cancel.clone());
    let parse = assistant.language().parse("f(a;");
    let mut repairs = assistant.repairs(&parse, &options);
    assert!(repairs.next().is_some());
    cancel.cancel();
    assert_eq!((repairs.next(), assistant.slips(&parse, &options)), (None, vec![]));
}

#[test]
fn the_sound_parts_of_a_broken_text_are_listed() {
    let (assistant, text) = (assistant("javascript"), "f(1, 2);\nx = (a + b) * ;\n");
    let parts = assistant.parts(&assistant.language().parse(text));
    let parts = parts.iter().map(|part| format!("{} {}\n", part.name, &text[part.range]));
    expect![[r#"
        ExpressionStatement f(1, 2);
        Identifier x
        ParenthesizedExpression (a + b)
    "#]]
    .assert_eq(&parts.collect::<String>());
}

#[test]
fn without_statistics_of_its_own_a_language_follows_recovery() {
    let language = smalti::Language::new(
        r#"smalti 1; language records extends c_like;
        Program = body: Declaration*;
        sort Declaration = of: Type "*"? name: Name ("=" value: Expr)? ";";
        Type = "int" | "struct" name: Name;
        Expr = Name | Product;
        Product = left: Expr "*" right: Expr;"#,
    )
    .unwrap();
    let (assistant, text) = (smalti::assist::Assistant::new(&language), "int a\nstruct n *b;");
    let parse = language.parse(text);
    let best = assistant.repairs(&parse, &RepairOptions::default()).next().unwrap();
    assert_eq!(best.apply(text).unwrap(), "int a;\nstruct n *b;");
}

#[test]
fn a_text_that_is_not_a_matter_of_slips_has_an_obstacle() {
    let assistant = assistant("javascript");
    let obstacle = |text: &str| assistant.obstacle(&assistant.language().parse(text));
    let conflict = "<<<<<<< HEAD\nb();\n||||||| base\n=======\nc();\n>>>>>>> topic\n";
    let foreign = "func f(a int, b []string) (n int) { x := map[string]int{} }\n".repeat(5);
    for (text, code) in [
        (conflict, "merge-conflict"),
        (&conflict.replace('\n', "\r\n"), "merge-conflict"),
        (&format!("/*\n{conflict}*/ f(;"), "merge-conflict"),
        ("a();\n>>>>>>> topic\nb();\n", "merge-conflict"),
        (&foreign, "too-many-errors"),
    ] {
        assert_eq!(obstacle(text).unwrap().code, code, "{text}");
        assert_eq!(repairs("javascript", text, 1), [], "{text}");
    }
    assert_eq!(obstacle(&format!("`\n{conflict}`")), None);
    check("javascript", &["/*\nTitle\n=======\n*/\nf(a⟦)⟧;\n"]);
    check("json", &[&format!("[\n{}  1\n]\n", "  1⟦,⟧\n".repeat(12))]);
}

#[test]
fn a_modifier_is_supplied_for_the_keyword_that_needs_it() {
    check(
        "javascript",
        &[
            "⟦async ⟧function f(a) {\n  const b = await g(a);\n  return await h(b);\n}",
            "xs.forEach(⟦async ⟧x => {\n  await g(x);\n});",
            "class A {\n  ⟦async ⟧m(a) {\n    if (a) {\n      return await g(a);\n    }\n  }\n}",
        ],
    );
}
