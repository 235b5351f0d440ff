//! Renames that keep meaning, and those that are refused.

use std::path::Path;

use smalti::assist::{Assistant, CompletionOptions, RepairOptions};
use smalti::editor::{Module, rename, rename_across};
use smalti::{Edit, Language, go, javascript, jsx, typescript};

/// The text with the name after `|` called `new`, or else the reason why not.
fn renamed(language: &Language, marked: &str, new: &str) -> String {
    let parse = language.parse(marked.replacen('|', "", 1));
    match rename(&parse, (marked.find('|').unwrap() as u32).into(), new) {
        Ok(edits) => Edit::apply(&edits, parse.text()).unwrap(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn shorthands_open_up() {
    for (marked, expected) in [
        ("let { |a = 1 } = o; f({ a });", "let { a: b = 1 } = o; f({ a: b });"),
        ("import { |a } from 'm'; export { a };", "import { a as b } from 'm'; export { b as a };"),
        ("|a: for (;;) { let a; break a; }", "b: for (;;) { let a; break b; }"),
    ] {
        assert_eq!(renamed(javascript(), marked, "b"), expected);
    }
    assert_eq!(
        renamed(typescript(), "type |A = 1; export { type A };", "B"),
        "type B = 1; export { type B as A };"
    );
}

#[test]
fn what_would_change_the_program_is_refused() {
    for (marked, new, reason) in [
        ("var |a, b;", "b", "`b` would be declared twice"),
        ("let |a; { let b; a; }", "b", "this would come to mean another `b`"),
        ("let |a; b;", "b", "this would come to mean another `b`"),
        ("{ let |a; { var b; } }", "b", "the result would have an error: `b` is already declared"),
        ("let |a;", "if", "`if` cannot be a name in all the places of this one"),
        ("let |a;", "b, c", "`b, c` cannot be a name in all the places of this one"),
        ("let |a; function f() { a }", "arguments", "`arguments` has a meaning of its own"),
        ("|a;", "b", "`a` is not declared in this file"),
        ("o.|a;", "b", "`a` is a member, and scopes cannot tell where a member is used"),
        ("export let |a;", "b", "other files may use `a`"),
        ("let |a; f(a;", "b", "mend this syntax error first"),
        ("function f(|a) { eval(s) }", "b", "the text that `eval` runs here can use `a`"),
        ("var |a; with (o) a;", "b", "inside `with`, `a` may be a member of the object"),
        ("{ function |a() {} } a();", "b", "outside strict mode, this `a` is the function too"),
        ("let a =| 1;", "b", "there is no name here"),
    ] {
        assert_eq!(renamed(javascript(), marked, new), reason, "{marked}");
    }
    assert!(renamed(jsx(), "let |A; <A />;", "a").contains("cannot be a name"));
    assert!(
        renamed(typescript(), "class A { constructor(private |a) {} }", "b")
            .contains("is a member")
    );
}

/// The texts of `files` after the name after `|` in the first is called `sum`, or else the reason why not.
fn across(language: &Language, files: &[(&str, &str)]) -> Vec<String> {
    let parses: Vec<_> =
        files.iter().map(|(_, text)| language.parse(text.replace('|', ""))).collect();
    let modules: Vec<_> =
        files.iter().zip(&parses).map(|(it, parse)| Module::new(Path::new(it.0), parse)).collect();
    match rename_across(&modules, (files[0].1.find('|').unwrap() as u32).into(), "sum") {
        Ok(all) => all
            .iter()
            .zip(&parses)
            .map(|(edits, it)| Edit::apply(edits, it.text()).unwrap())
            .collect(),
        Err(error) => vec![format!("{}: {error}", files[error.module].0)],
    }
}

#[test]
fn an_export_is_followed_to_its_imports() {
    let rows = [
        ("lib/math.ts", "export function |total() {}", "export function sum() {}"),
        ("lib/index.ts", "export * from './math.js';", "export * from './math.js';"),
        ("a.ts", "import { total } from './lib'; total();", "import { sum } from './lib'; sum();"),
        (
            "b.ts",
            "import { total } from './lib/math'; let sum;",
            "import { sum as total } from './lib/math'; let sum;",
        ),
        (
            "c/d.ts",
            "import * as m from '../lib'; m.total(m.x.total);",
            "import * as m from '../lib'; m.sum(m.x.total);",
        ),
        ("e.ts", "export { total } from './lib';", "export { sum as total } from './lib';"),
        ("f.ts", "import { total } from './e';", "import { total } from './e';"),
    ];
    assert_eq!(
        across(typescript(), &rows.map(|(path, text, _)| (path, text))),
        rows.map(|row| row.2)
    );
}

#[test]
fn an_import_that_cannot_be_followed_stops_the_rename() {
    for (text, reason) in [
        ("import * as m from './math.js'; f(m);", "takes the whole module"),
        ("export * as m from './math.js';", "takes the whole module"),
        ("(await import('./math.js')).total();", "cannot be followed"),
        ("import { total } from '@/math';", "cannot be followed"),
        ("export * from './math.js'; export let sum;", "would be exported twice"),
    ] {
        let found =
            across(javascript(), &[("math.js", "let |total; export { total };"), ("a.js", text)]);
        assert!(found[0].starts_with("a.js: ") && found[0].contains(reason), "{text}: {found:?}");
    }
}

#[test]
fn the_files_of_a_go_package_share_their_names() {
    let first = ("p/a.go", "package p\nfunc |total() {}\n");
    let (near, far) =
        ("package p\nvar x = total\nvar y = P{total: x.total}\n", "package q\nvar x = total\n");
    let found = across(go(), &[first, ("p/b.go", near), ("q/c.go", far)]);
    assert_eq!(found[1..], [near.replacen("total", "sum", 1), far.into()]);
    assert_eq!(
        across(go(), &[first, ("p/b.go", "package p\nvar sum int\n")]),
        ["p/b.go: this `sum` would meet the renamed name"]
    );
}

#[test]
fn completion_offers_what_is_in_scope() {
    let offered = |marked: &str| {
        let (parse, at) =
            (javascript().parse(marked.replace('|', "")), marked.find('|').unwrap() as u32);
        let found = Assistant::new(javascript()).complete(
            &parse,
            at.into(),
            &CompletionOptions::default().with_names(),
        );
        found.names.iter().map(|it| it.token.to_string()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(offered("function f(far) { { let gone; } let near; return 1 + |"), "near far f");
    assert_eq!(offered("let alpha, beta; { let also; } o.alone; al|"), "alpha");
    assert_eq!(offered("let alpha; o.alone; p.al|"), "alone");
    assert_eq!(offered("let alpha; let al|"), "");
}

#[test]
fn a_name_in_scope_is_no_misspelt_keyword() {
    let best = |text: &str| {
        let slips = Assistant::new(javascript())
            .slips(&javascript().parse(text), &RepairOptions::default());
        Edit::apply(&slips[0].repairs[0].edits, text).unwrap()
    };
    assert!(best("function f(a) {\n  retur a;\n}").contains("return a"));
    assert!(!best("function f(a, retur) {\n  retur a;\n}").contains("return a"));
}
