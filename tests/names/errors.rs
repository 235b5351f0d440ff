//! The errors that need names, each beside its nearest valid neighbour.

use smalti::{Language, javascript};

fn problems(language: &Language, text: &str) -> Vec<String> {
    let parse = language.parse(text);
    let all = [parse.diagnostics(), &parse.name_diagnostics()].concat();
    all.into_iter().map(|found| found.message).collect()
}

#[test]
fn javascript_has_its_early_errors() {
    for (invalid, valid) in [
        ("let a; let a;", "var a; var a;"),
        ("let a; { var a; }", "var a; { let a; }"),
        ("function f(a) { let a; }", "function f(a) { var a; }"),
        ("(a, a) => 1", "function f(a, a) {}"),
        ("function f() {} function f() {} export {};", "function f() {} function f() {}"),
        ("a: a: ;", "a: ; a: ;"),
        ("a: { continue a; }", "a: for (;;) continue a;"),
        ("a: { () => { break a; } }", "a: { break a; }"),
        ("class A { m() { this.#p } }", "class A { m() { this.#p } #p }"),
        ("class A { #p; #p }", "class A { get #p() {} set #p(v) {} }"),
        (
            "class A { constructor() { super() } }",
            "class A extends B { constructor() { super() } }",
        ),
        ("function f() { super.a }", "({ m() { super.a } })"),
        (
            "class A { constructor() {} constructor() {} }",
            "class A { constructor() {} static constructor() {} }",
        ),
        ("export { a };", "export { a }; let a;"),
        ("export default 1; export default 2;", "export default 1; export let a;"),
        ("'use strict'; let static;", "var static;"),
        ("'use strict'; delete a;", "delete a;"),
        ("'use strict'; eval = 1;", "eval = 1;"),
        ("({ __proto__: a, __proto__: b })", "({ __proto__: a, __proto__ })"),
        ("if (a) function* g() {}", "if (a) function g() {}"),
        ("/[z-a]/", r"/[a-z\d-x--/]/"),
        (r"/[\d-x]/u", r"/[\u{1f600}-\u{1f64f}\ud83d\ude00-\ud83d\ude4f]/u"),
        ("/[😀-🙏]/", "/[😀-🙏]/u"),
        ("/a{2,1}/", "/a{1,2}b{3,}/"),
        ("/(?<a>.)(?<a>.)/", "/(?<a>.)|(?<a>.)/"),
        ("/((?<a>.)|b)(?<a>.)/", "/((?<a>.)|(?<a>b))(?<c>.)/"),
        ("/(?<1>.)/", "/(?<=1)(?<é>.)/"),
        (r"/(?<a>.)\k<b>/", r"/\k<b>/; /\k<a>(?<a>.)/"),
    ] {
        assert_ne!(problems(javascript(), invalid), [""; 0], "{invalid}");
        assert_eq!(problems(javascript(), valid), [""; 0], "{valid}");
    }
}

#[test]
fn the_sound_parts_of_a_broken_text_are_checked() {
    let found = problems(javascript(), "f(1;\nlet a;\nlet a;\n/(/;\n");
    assert_eq!(found, ["missing `)`", "the regex leaves a group open", "`a` is already declared"]);
    // The lost brace puts both in one scope, and that is no second error.
    assert_eq!(problems(javascript(), "let a;\nif (b) let a; }\n").len(), 1);
}

#[test]
fn the_definition_in_the_docs_is_true() {
    let page = include_str!("../../docs/names.md");
    let text = page.split("```smalti\n").nth(1).unwrap().split("```").next().unwrap();
    let language = Language::new(text).unwrap();
    let examples: Vec<_> =
        text.lines().filter_map(|it| it.strip_prefix("//")?.split_once('⇒')).collect();
    assert_eq!(examples.len(), 3);
    for (input, expected) in examples {
        assert_eq!(
            problems(&language, input).join("; "),
            expected.trim().replace("no problem", "")
        );
    }
    let found = language.parse("var total = 1; print total; print totl;").name_diagnostics();
    assert_eq!(found[0].help.as_deref(), Some("did you mean `total`?"));
}

#[test]
fn a_mistake_in_an_item_is_reported_at_its_word() {
    for (item, message) in [
        ("on Blok: scope;", "there is no node type `Blok`"),
        ("on Let: declares nme as variable;", "there is no field `nme`"),
        ("on Let: declares name as constant;", "there is no binding `constant`"),
        ("on Let: scoop;", "there is no clause `scoop`"),
        ("binding a: hoists nowhere;", "there is no kind of scope `nowhere`"),
        ("on Command: statement;", "there is no sort `Command`"),
        ("on \"<?>\": block;", "there is no token `<?>`"),
    ] {
        let error =
            Language::new(&format!("smalti 1; language a extends toy; {item}")).unwrap_err();
        assert_eq!(error.problems()[0].diagnostic.message, message);
    }
}

#[test]
fn the_new_words_are_still_names() {
    let text = "smalti 1; language a; A = on: on binding: binding; on = Name; binding = Number;";
    assert!(Language::new(text).unwrap().parse("a 1").is_valid());
}
