//! `Parse::edit` gives what a fresh parse gives, and does little to get there.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use smalti::{Edit, Language, Parse, TextRange, TextSize, bundled, javascript};

/// One huge function, of about 40 tokens for each part.
fn huge_function(parts: usize) -> String {
    let part = |n| {
        format!(
            "  function step{n}(a, b) {{\n    // part {n}\n    if (a > {n}) {{\n      \
             return mix(a, \"s{n}\", `t${{b}}`);\n    }}\n    return b / 2;\n  }}\n"
        )
    };
    format!("(function () {{\n{}}})();\n", (0..parts).map(part).collect::<String>())
}

/// The edit that puts `new` in the place of the first `old`.
fn replacing(text: &str, old: &str, new: &str) -> Edit {
    let start = TextSize::try_from(text.find(old).unwrap()).unwrap();
    Edit::new(TextRange::at(start, TextSize::of(old)), new)
}

fn edit(parse: &mut Parse, edit: &Edit) -> TextRange {
    let again = parse.edit(edit).unwrap();
    let fresh = parse.language().parse(parse.text());
    assert!(parse.cover() == fresh.cover(), "the cover differs after {edit:?}");
    assert!(parse.ast().tree() == fresh.ast().tree(), "the AST differs after {edit:?}");
    assert_eq!(parse.diagnostics(), fresh.diagnostics());
    again
}

/// Replaces `old` by `new` and back. Each time, under a fifth of the text is melded and lowered.
fn check(old: &str, new: &str, diagnostics: usize) {
    let mut parse = javascript().parse(huge_function(600));
    let there = replacing(parse.text(), old, new);
    let back = Edit::new(TextRange::at(there.range.start(), TextSize::of(new)), old);
    for (step, expected) in [(there, diagnostics), (back, 0)] {
        let again = edit(&mut parse, &step);
        assert_eq!(parse.diagnostics().len(), expected, "{:?}", parse.diagnostics());
        assert!(usize::from(again.len()) < parse.text().len() / 5, "lowered {again:?}");
        let (melded, all) = (parse.cover().melded(), parse.cover().tokens().len());
        assert!(melded < all / 5, "melded {melded} of {all}");
    }
}

#[test]
fn an_edit_inside_one_huge_function_stays_local() {
    check("step300(", "step300x(", 0);
    check("// part 300", "// part three hundred", 0);
    check("  function step300", "  extra(1, [2]);\n  function step300", 0);
    check("\"s300\"", "x => ({ x })", 0);
}

#[test]
fn breaking_and_mending_stays_local() {
    check("(a > 300) {", "(a > 300)", 1);
    check("(a > 300)", "(a > 300", 1);
    check("\"s300\"", "\"s300", 1);
    check("// part 300", "/* part 300", 1);
    check("\"s300\"", "\"s300\" @@", 1);
}

#[test]
fn typing_beside_a_slip_stays_local() {
    let mut parse = javascript().parse(huge_function(600).replace("(a > 20) {", "(a > 20 {"));
    let typed = replacing(parse.text(), "step400", "step400x");
    assert!(usize::from(edit(&mut parse, &typed).len()) < parse.text().len() / 5);
    assert!(parse.cover().melded() < parse.cover().tokens().len() / 5);
}

#[test]
fn a_second_edit_in_one_place_does_less_than_the_first() {
    let mut parse = javascript().parse(huge_function(600));
    for name in ["step300", "step300x"] {
        let typed = replacing(parse.text(), name, &format!("{name}x"));
        edit(&mut parse, &typed);
    }
    let typed = replacing(parse.text(), "step300xx", "y");
    assert!(edit(&mut parse, &typed).len() < 1000.into());
}

#[test]
fn an_edit_can_change_what_lies_far_from_it() {
    let list = "a, ".repeat(3000);
    let body = "f(1);\n".repeat(1500);
    for (text, old, new) in [
        (format!("x = ({list}b);"), "b)", "b) => 1"),
        (format!("[{list}b];"), "b]", "b] = c"),
        (format!("function f() {{\n{body}await x; }}"), "function", "async function"),
        (format!("a; /* b\n{body}z;"), "z;", "*/"),
        (format!("a = 1;\n{body}b = `c`;"), "1", "`"),
        (format!("iff ({}b) /x/.test(y);", "a, ".repeat(400)), "iff", "if"),
        (format!("a;\n{body}b = 010;"), "a;", "'use strict';"),
    ] {
        let mut parse = javascript().parse(text.as_str());
        let there = replacing(&text, old, new);
        edit(&mut parse, &there);
        edit(&mut parse, &Edit::new(TextRange::at(there.range.start(), TextSize::of(new)), old));
    }
}

#[test]
fn an_edit_can_pass_a_limit_and_come_back() {
    let (mut parse, deep) = (javascript().parse("a;"), "[".repeat(20_000));
    edit(&mut parse, &Edit::new(TextRange::empty(0.into()), &*deep));
    assert_eq!(parse.diagnostics()[0].code, "too-deep");
    edit(&mut parse, &Edit::new(TextRange::up_to(TextSize::of(&deep)), ""));
    assert!(parse.is_valid());
}

#[test]
fn a_bad_range_changes_nothing() {
    let mut parse = javascript().parse("é = 1");
    let mut refusal = |start: u32, end: u32| {
        parse
            .edit(&Edit::new(TextRange::new(start.into(), end.into()), "x"))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(refusal(1, 2), "cannot edit at byte 1, which is inside a character");
    assert_eq!(refusal(3, 9), "cannot edit at byte 9, which is past the end of the text");
    assert_eq!(parse.text(), "é = 1");
}

const PIECES: [&str; 26] = [
    "", "", "", "q", " ", "\n", "(", ")", "{", "}", "[", ";", ",", "\"", "`", "${", "/*", "*/",
    "//", "/", "<", ">", "=>", "else ", "@", "x = 1;",
];

/// Makes each edit, and undoes most.
fn survives(language: &Language, text: &str, edits: &[(prop::sample::Index, usize, &str, bool)]) {
    let mut parse = language.parse(text);
    for &(place, length, piece, stays) in edits {
        let start = place.index(parse.text().len() + 1);
        let end = (start + length).min(parse.text().len());
        let (old, start) = (parse.text()[start..end].to_owned(), TextSize::new(start as u32));
        edit(&mut parse, &Edit::new(TextRange::at(start, TextSize::of(&old)), piece));
        if !stays {
            edit(&mut parse, &Edit::new(TextRange::at(start, TextSize::of(piece)), old));
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 3, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 50, ..Config::default() })]

    #[test]
    fn any_edits_give_what_a_fresh_parse_gives(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3_usize, prop::sample::select(&PIECES[..]), prop::bool::weighted(0.2)), 8)
    ) {
        let language = |name| bundled::find(name).unwrap().language();
        survives(javascript(), &huge_function(150), &edits);
        let go = "func f(a []int) int {\n\tif n := len(a); n > 1 {\n\t\treturn g(`r`, \"s\")\n\t}\n\treturn 0\n}\n";
        survives(language("go"), &format!("package p\n{}", go.repeat(120)), &edits);
        let tsx = "const v: Map<K, Set<V>> = f<T>(<p id={n >> 1}>it's {a.map(b => <i>{b}</i>)}</p>);\n";
        survives(language("tsx"), &tsx.repeat(250), &edits);
    }
}
