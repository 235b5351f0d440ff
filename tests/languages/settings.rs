//! The lexer's settings, written in a definition. The lexer's own tests go through each in depth.

use expect_test::expect;
use smalti::Loader;
use smalti::lexer::{Cursor, Hook};

fn definition(settings: &str) -> String {
    format!(
        "smalti 1; language tokens; string \"`\";\n{settings}\nAll = items: (Name | Number | String)*;"
    )
}

/// Each of `valid` is one token, and none of `invalid` is.
#[track_caller]
fn check(settings: &str, valid: &[&str], invalid: &[&str]) {
    let language = Loader::new().load("tokens.smalti", &definition(settings)).unwrap();
    let is_one = |text: &str| {
        let parse = language.parse(text);
        parse.is_valid() && parse.ast().get("items").count() == 1
    };
    valid.iter().for_each(|text| assert!(is_one(text), "{text}"));
    invalid.iter().for_each(|text| assert!(!is_one(text), "{text}"));
}

#[test]
fn comments() {
    check(r#"comment "(*" "*)" nested; comment "--";"#, &["(* (* *) *) a -- b"], &["(* (* *) a"]);
    check(
        r##"comment "//"; comment none; comment "#" leading;"##,
        &["# a\nb"],
        &["a // b", "a # b"],
    );
}

#[test]
fn strings() {
    check(r#"string "[[" "]]" multiline raw;"#, &["[[a\n\\]]"], &["[[a]"]);
    check(r##"string "r'" fence "#" raw;"##, &[r"r'\'", "r#'a'b'#"], &["r#'a'", "'a'"]);
    check(r#"string "@'" doubled raw;"#, &["@'a''b'"], &["@'a'b'"]);
    check(r#"string "'" single escapes "n";"#, &["'a'", r"'\n'"], &["'ab'", r"'\t'"]);
}

#[test]
fn numbers() {
    check(
        r#"numbers separator "_" anywhere hex suffixes "f" signed;"#,
        &["0x_1_", "-1.5f"],
        &["0b1"],
    );
    check("numbers hex; numbers binary no_leading_zero;", &["0b1"], &["0x1", "01"]);
}

#[test]
fn words() {
    check(
        r#"keywords "goto" "as"; contextual "as"; names extra "-";"#,
        &["as", "goto-a"],
        &["goto"],
    );
}

/// `%w(any words)` is a string.
struct WordLists;

impl Hook for WordLists {
    fn openers(&self) -> &[&str] {
        &["%w("]
    }

    fn tokens(&self) -> &[&str] {
        &["String"]
    }

    fn scan(&self, cursor: &mut Cursor<'_, '_>) {
        cursor.push("String", cursor.rest().find(')').map_or(0, |end| end + 1));
    }
}

#[test]
fn a_language_can_bring_its_own_hook() {
    let loader = Loader::new().with_hook("words", WordLists);
    let language = loader.load("tokens.smalti", &definition("hook words;")).unwrap();
    assert_eq!(language.parse("a %w(b's c) 1").ast().outline(), "(All a %w(b's c) 1)");
}

#[test]
fn a_wrong_setting_gets_advice() {
    let settings =
        ["hook jxs;", "hook words;", r#"string "'" fence "ab";"#, r#"angles "<<" ">>";"#];
    let error =
        |it: &&str| Loader::new().load("a", &definition(it)).unwrap_err().to_string() + "\n";
    expect![[r#"
        a:2:6: error[unknown-name]: there is no hook `jxs`; did you mean `jsx`?
        a:2:6: error[unknown-name]: there is no hook `words`; a hook is Rust code; give it to `Loader::with_hook` under this name
        a:2:18: error[bad-setting]: `ab` is not one ASCII symbol
        a:2:8: error[bad-setting]: `<<` is not one ASCII symbol
    "#]].assert_eq(&settings.iter().map(error).collect::<String>());
}

#[test]
fn the_words_of_later_settings_and_conditions_can_still_name_rules() {
    let text = r#"smalti 1; language older;
        All = split learn directives &ahead indented learned parsed;
        ahead = indented ahead? | learned;
        split = "a"; learn = "b"; directives = "c"; indented = "d"; learned = "e"; parsed = "f";"#;
    assert!(Loader::new().load("older.smalti", text).unwrap().parse("a b c d e f").is_valid());
}

#[test]
fn misuse_of_what_depends_on_context_is_reported() {
    for (text, message) in [
        ("learn;", "`learn` needs more after it"),
        (r##"directives "#" end "fi" if "if";"##, "`directives` does not take `if` here"),
        ("contextual Loud;", "no `token` defines the class `Loud`"),
        (r#"keywords "&&"; split "&&" after Name;"#, "`&&` does not begin with a shorter symbol"),
    ] {
        let error = Loader::new().load("tokens.smalti", &definition(text)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
