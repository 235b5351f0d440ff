//! What holds for any text in any bundled language.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use smalti::bundled::{self, Definition};
use smalti::{Edit, javascript};

const PIECES: &str = "a b1 π 0 017 1.5e 'x' '\\u \" ` ${ / /* */ // \\ # ( ) [ ] { } < > , ; : ? . ... \
    = => + ++ - * ! && ?. if else do while for of in let const function class get case default \
    return new import export async await yield \n \r \u{2028} \u{feff} \0";
const LINES: &str = "a|(b)|[c]|`d`|/e/.f|++|--g|+h|.i|let j|var k = 1|throw l|if (m) n|else o|p:|\
    do q; while (r)|{ s }|t // u|v /* w */|x = () => {}|class Y { z\n[a] }|function f() { return\n1 }|;";

fn soup() -> impl Strategy<Value = String> {
    let piece = (select(PIECES.split(' ').collect::<Vec<_>>()), select(vec!["", " "]));
    prop::collection::vec(piece, 0..16)
        .prop_map(|all| all.iter().flat_map(|it| [it.0, it.1]).collect())
}

fn any_language() -> impl Strategy<Value = &'static str> {
    select(bundled::all().iter().map(Definition::name).collect::<Vec<_>>())
}

fn is_total_and_lossless(language: &str, text: &str) -> Result<(), TestCaseError> {
    let parse = bundled::find(language).unwrap().language().parse(text);
    prop_assert_eq!(parse.syntax().to_string(), text);
    for node in parse.ast().descendants() {
        prop_assert!(text.get(std::ops::Range::from(node.range())).is_some());
        prop_assert!(node.children().all(|child| node.range().contains_range(child.range())));
    }
    for found in parse.diagnostics() {
        prop_assert!(text.get(std::ops::Range::from(found.range)).is_some());
        prop_assert!(!found.code.is_empty() && Edit::apply(&found.fix, text).is_ok());
    }
    let owes = !parse.obligations().is_empty();
    prop_assert!(!(owes && parse.is_valid()), "it owes in silence");
    prop_assert!(serde_json::from_str::<serde_json::Value>(&parse.ast().to_json()).is_ok());
    Ok(())
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_characters_parse_and_print_back(language in any_language(), text in "(?s).{0,24}") {
        is_total_and_lossless(language, &text)?;
    }

    #[test]
    fn any_tokens_parse_and_print_back(language in any_language(), text in soup()) {
        is_total_and_lossless(language, &text)?;
    }

    #[test]
    fn any_literal_is_checked_without_a_panic(
        inside in r"([\\uxp{}()\[\]?*<=,01é]){0,10}",
        (open, close) in select(vec![("'", "'"), ("`", "`"), ("/a", "/"), ("/a", "/u"), ("/a", "/v")]),
    ) {
        let text = format!("{open}{inside}{close}");
        prop_assert_eq!(javascript().parse(&*text).syntax().to_string(), text);
    }

    #[test]
    fn any_bytes_that_decode_are_written_back_as_they_were(
        mark in select(vec![&b""[..], b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"]),
        rest in prop::collection::vec(prop_oneof![0x20..=0xff_u8, 0x20..0x7f_u8], 0..12),
    ) {
        let bytes = [mark, &rest].concat();
        if let Ok(source) = smalti::Source::decode(bytes.clone()) {
            prop_assert_eq!(source.encoding().encode(source.text()), Ok(bytes));
        }
    }

    #[test]
    fn writing_semicolons_out_is_idempotent_and_keeps_the_ast(
        lines in prop::collection::vec(select(LINES.split('|').collect::<Vec<_>>()), 1..6),
    ) {
        let before = javascript().parse(lines.join("\n"));
        prop_assume!(before.is_valid());
        let after = javascript().parse(Edit::apply(&before.inserted_semicolons(), before.text()).unwrap());
        prop_assert!(after.is_valid() && after.ast().same_shape(before.ast()), "{}", after.text());
        prop_assert_eq!(after.inserted_semicolons(), []);
    }
}
