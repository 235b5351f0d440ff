//! The preparser alone, on a vocabulary that is built by hand.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};
use smalti_lexer::{Config, Flags, KindSet, Lexer, Quoted, Role, Token, TokenKind, Vocabulary};
use smalti_preparse::{MAX_NESTING, Preparser, Semicolons, Survey, link};

#[derive(Clone, Copy)]
enum Policy {
    Written,
    Lexical,
    Syntactic,
}

fn stages(policy: Policy) -> (Lexer, Preparser) {
    let (mut vocabulary, mut config) = (Vocabulary::default(), Config::default());
    let mut add = |text, role| vocabulary.add(text, role).unwrap();
    let [open, close, open_brace, close_brace, _, _] =
        ["(", ")", "{", "}", ";", "+"].map(|it| add(it, Role::Punctuation));
    _ = ["is", "not", "in"].map(|word| add(word, Role::Keyword));
    _ = ["is not", "is not in", "not in"].map(|phrase| add(phrase, Role::Phrase));
    vocabulary.pair(open, close);
    vocabulary.pair(open_brace, close_brace);
    config.quoted.push(Quoted::new("`", "`"));
    config.quoted[0].hole = Some(("${".into(), "}".into()));
    let before = KindSet::of(close_brace);
    let after = [TokenKind::NAME, TokenKind::TEMPLATE_CLOSE, close].into_iter().collect();
    let semicolons = match policy {
        Policy::Written => Semicolons::None,
        Policy::Lexical => Semicolons::Lexical { after, before, except: KindSet::default() },
        Policy::Syntactic => Semicolons::Syntactic { before },
    };
    let preparser = Preparser::new(&vocabulary, semicolons);
    (Lexer::new(vocabulary, config), preparser)
}

fn preparse((lexer, preparser): &(Lexer, Preparser), text: &str) -> (Vec<Token>, Survey) {
    let mut tokens = lexer.tokenize(text);
    let survey = preparser.run(lexer.vocabulary(), &mut tokens);
    (tokens, survey)
}

/// A synthetic token is shown in `‹›`, a mark for a semicolon as `^`, and a link as `→reach`.
#[track_caller]
fn check(policy: Policy, text: &str, expected: &str) {
    let stages = stages(policy);
    let show = |token: &Token| {
        let mark = if token.is(Flags::AFTER_SEMICOLON) { "^" } else { "" };
        let reach = if token.reach > 0 { format!("→{}", token.reach) } else { String::new() };
        match &text[token.range()] {
            "" => format!("{mark}‹{}›{reach}", stages.0.vocabulary().text(token.kind)),
            text => format!("{mark}{text}{reach}"),
        }
    };
    assert_eq!(preparse(&stages, text).0.iter().map(show).collect::<Vec<_>>().join("|"), expected);
}

#[test]
fn the_longest_phrase_is_joined() {
    check(Policy::Written, "a is not in b not  in is c", "a|is not in|b|not  in|is|c|‹End›");
}

#[test]
fn a_template_and_its_holes_are_groups() {
    let expected =
        "(→9|‹TemplateOpen›→6|`a${|‹HoleOpen›→2|b|‹HoleClose›|}c`|‹TemplateClose›|d|)|‹End›";
    check(Policy::Written, "(`a${b}c` d)", expected);
}

#[test]
fn lexical_semicolons_follow_the_last_token_of_a_line() {
    check(
        Policy::Lexical,
        "a +\nb\n(c\n)\n{ d }\ne\n",
        "a|+|b|‹;›|(→3|c|‹;›|)|‹;›|{→2|d|^}|e|^‹End›",
    );
    let expected =
        "‹TemplateOpen›→6|`${|‹HoleOpen›→2|a|‹HoleClose›|}`|‹TemplateClose›|‹;›|b|^‹End›";
    check(Policy::Lexical, "`${\na\n}`\nb", expected);
}

#[test]
fn syntactic_semicolons_are_only_marked() {
    check(
        Policy::Syntactic,
        "{ a\n+ b }\n``",
        "^{→4|a|^+|b|^}|^‹TemplateOpen›→2|``|‹TemplateClose›|^‹End›",
    );
}

#[test]
fn only_sound_groups_are_linked() {
    check(Policy::Written, "(() { (}) (a) (", "(|(→1|)|{|(|}|)|(→2|a|)|(|‹End›");
}

#[test]
fn the_survey_tells_of_flaws_and_limits() {
    let stages = stages(Policy::Written);
    let survey = |text: &str| {
        let survey = preparse(&stages, text).1;
        (survey.balanced, survey.flawed, survey.too_deep)
    };
    assert_eq!(survey("(a)"), (true, false, None));
    assert_eq!(survey("(a"), (false, false, None));
    assert_eq!(survey("a #"), (true, true, None));
    assert_eq!(survey(&"(".repeat(MAX_NESTING)), (false, false, None));
    assert_eq!(
        survey(&format!("`` {}", "(".repeat(MAX_NESTING + 1))),
        (false, false, Some(MAX_NESTING + 3))
    );
}

#[test]
fn links_made_while_inserting_equal_those_made_afterwards() {
    let texts = proptest::collection::vec(r"[(){}`a\n]|\$\{|\(a\)\n|`\$\{a\}`", 0..400);
    let config = ProptestConfig { cases: 40, failure_persistence: None, ..Default::default() };
    let stages = stages(Policy::Lexical);
    let run = |pieces: Vec<String>| {
        let (tokens, survey) = preparse(&stages, &pieces.concat());
        let mut again = tokens.clone();
        assert_eq!(link(stages.0.vocabulary(), &mut again).balanced, survey.balanced);
        assert_eq!(again, tokens);
        assert!(tokens.windows(2).all(|pair| pair[0].end <= pair[1].start));
        Ok(())
    };
    let seeded = TestRng::deterministic_rng(RngAlgorithm::default());
    TestRunner::new_with_rng(config, seeded).run(&texts, run).unwrap();
}
