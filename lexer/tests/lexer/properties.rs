//! What holds of any text.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};
use smalti_lexer::{Flags, Lexer, Quoted, Resume, TextRange, TextSize, TokenKind};

use crate::{angles::angles, comment, hooks::add_bars, lexer, literals::regexes};

fn everything() -> Lexer {
    lexer(|config, vocabulary| {
        let (mut template, mut raw) = (Quoted::new("`", "`"), Quoted::new("r'", "'"));
        (template.hole, raw.fence) = (Some(("${".into(), "}".into())), Some(b'#'));
        config.quoted = vec![Quoted::new("'", "'"), template, raw];
        config.quoted[0].escapes = Some("nxu{".into());
        config.comments = vec![comment("//", None), comment("/*", Some("*/"))];
        (config.numbers.hex, config.numbers.leading_dot, config.numbers.signed) =
            (true, true, true);
        (config.names.extra, config.names.escapes) = ("$".into(), true);
        (config.regexes, config.angles) = (Some(regexes(vocabulary)), Some(angles(vocabulary)));
        add_bars(config, vocabulary);
    })
}

fn for_any_text(test: impl Fn(&Lexer, &str)) {
    let piece = r"[ -~\n\r\té\u{2028}]|[a-z0-9]{1,18}| {1,18}|if|A<|>>|/\*|\*/|\$\{|r#'|\\u|0x|=>";
    let texts = proptest::collection::vec(piece, 0..40).prop_map(|pieces| pieces.concat());
    let config = ProptestConfig { cases: 300, failure_persistence: None, ..Default::default() };
    let seeded = TestRng::deterministic_rng(RngAlgorithm::default());
    let lexer = everything();
    let run = |text: String| {
        test(&lexer, &text);
        Ok(())
    };
    TestRunner::new_with_rng(config, seeded).run(&texts, run).unwrap();
}

#[test]
fn tokens_and_trivia_tile_the_text() {
    for_any_text(|lexer, text| {
        let (mut rebuilt, tokens) = (String::new(), lexer.tokenize(text));
        for token in &tokens {
            let gap = TextRange::new(TextSize::of(&rebuilt), token.start);
            for (kind, range) in lexer.trivia(text, gap) {
                let is_comment = ["//", "/*", "#!"].iter().any(|it| text[range].starts_with(it));
                assert!(if kind == TokenKind::COMMENT {
                    is_comment
                } else {
                    text[range].trim().is_empty()
                });
                rebuilt += &text[range];
            }
            assert_eq!(token.range().is_empty(), token.kind == TokenKind::END);
            rebuilt += &text[token.range()];
        }
        assert_eq!(rebuilt, text);
    });
}

#[test]
fn lexing_resumes_after_any_token_outside_holes() {
    for_any_text(|lexer, text| {
        let whole = lexer.tokenize(text);
        let inside = Flags::HOOKED | Flags::ENCLOSED | Flags::OPENS_HOLE | Flags::CLOSES_HOLE;
        for at in (1..whole.len()).filter(|&at| !whole[at - 1].is(inside) && !whole[at].is(inside))
        {
            let mut tokens = whole[..at].to_vec();
            lexer.resume(text, &mut tokens, Resume { from: whole[at - 1].end, until: None });
            assert_eq!(tokens, whole);
        }
    });
}

#[test]
fn lexing_can_stop_early_but_not_in_a_hole() {
    let (lexer, text) = (everything(), "a `${b}` 'c' d e f g h i j k l m n o p q");
    let spans = |until: u32| {
        let mut tokens = Vec::new();
        lexer.resume(text, &mut tokens, Resume { from: 0.into(), until: Some(until.into()) });
        tokens.iter().map(|token| &text[token.range()]).collect::<Vec<_>>().join("·")
    };
    assert_eq!(spans(2), "a");
    assert_eq!(spans(4), "a·`${·b·}`");
}
