//! Words, punctuation, and what lies between tokens.

use smalti_lexer::{Flags, Role, TextRange, TokenKind};

use crate::{check, comment, lexer};

#[test]
fn a_keyword_is_a_whole_word() {
    let plain = lexer(|_, _| {});
    check(
        &plain,
        "if iff i of instanceof instanceofs",
        "if Name(iff) Name(i) of instanceof Name(instanceofs)",
    );
    check(
        &plain,
        "a_very_long_keyword a_very_long_keyworm",
        "a_very_long_keyword Name(a_very_long_keyworm)",
    );
    check(&plain, "ifé if9 _if", "Name(ifé) Name(if9) Name(_if)");
}

#[test]
fn hundreds_of_keywords_are_told_apart() {
    let words: Vec<String> = (0..450).map(|number| format!("w{number}")).collect();
    let crowded = lexer(|_, vocabulary| {
        words.iter().for_each(|word| _ = vocabulary.add(word, Role::Keyword).unwrap());
    });
    check(&crowded, &(words.join(" ") + " w450"), &(words.join(" ") + " Name(w450)"));
}

#[test]
fn names_take_extra_characters_escapes_and_sigils() {
    let rich = lexer(|config, vocabulary| {
        (config.names.extra, config.names.escapes) = ("$".into(), true);
        config.names.sigils.push(("#".into(), vocabulary.add("Private", Role::Class).unwrap()));
    });
    check(
        &rich,
        "$a if$ b$c #d # e",
        "Name($a) Name(if$) Name(b$c) Private(#d) Unknown(#)! Name(e)",
    );
    check(&rich, r"\u0061b i\u{66} \u0020", r"Name(\u0061b) Name(i\u{66}) Name(\u0020)!");
    check(&lexer(|_, _| {}), "a$b @@ 变量", "Name(a) Unknown($)! Name(b) Unknown(@@)! Name(变量)");
}

#[test]
fn the_longest_punctuation_wins() {
    check(&lexer(|_, _| {}), "+++ >>>= ....=>==", "++ + >>> = ... . => ==");
}

#[test]
fn a_custom_operator_runs_up_to_a_comment() {
    let custom = lexer(|config, vocabulary| {
        config.comments.push(comment("//", None));
        ["<", ">", "|", "/"].iter().for_each(|first| _ = vocabulary.add(first, Role::Operator));
    });
    check(&custom, "a <|> b << c |>// d", "Name(a) <(<|>) Name(b) << Name(c) |(|>)");
}

#[test]
fn comments_nest_only_where_they_are_said_to() {
    let with = |nested| {
        lexer(|config, _| {
            config.comments = vec![comment("//", None), comment("/*", Some("*/"))];
            config.comments[1].nested = nested;
        })
    };
    check(&with(false), "a /* /* */ b // c\rd /*/ e */", "Name(a) Name(b) Name(d)");
    check(&with(true), "a /* /* */ b /**/ */ c /*/*/ */ */", "Name(a) Name(c)");
    check(&with(true), "a /* /* */ b\nc", "Name(a) Comment(/* /* */ b)… Name(c)");
}

#[test]
fn an_unclosed_comment_ends_with_its_line() {
    let block = lexer(|config, _| config.comments.push(comment("/*", Some("*/"))));
    check(&block, "a /* b\nc /* d", "Name(a) Comment(/* b)… Name(c) Comment(/* d)…");
}

#[test]
fn a_leading_comment_must_begin_its_line() {
    let leading = lexer(|config, _| {
        config.comments.push(comment("*", None));
        config.comments[0].leading = true;
    });
    check(&leading, "#!shebang\n * a\nb * c", "Name(b) * Name(c)");
}

#[test]
fn a_token_knows_what_lies_before_it() {
    let block = lexer(|config, _| config.comments.push(comment("/*", Some("*/"))));
    let text = "a+ b\t\n c\r\nd/**/e/*\n*/f\u{2028}g\u{a0}h                   \ni                ";
    let layout = |flags| match flags & Flags::LAYOUT {
        Flags::LAYOUT => 'L',
        Flags::SPACED => 's',
        _ => '-',
    };
    let all: String = block.tokenize(text).iter().map(|token| layout(token.flags)).collect();
    assert_eq!(all, "L-sLLsLLsLs");
}

#[test]
fn a_gap_splits_into_whitespace_and_comments() {
    let line = lexer(|config, _| config.comments.push(comment("//", None)));
    let text = " // a\n\t// b";
    let parts = line.trivia(text, TextRange::up_to(11.into()));
    let parts: Vec<_> =
        parts.map(|(kind, range)| (kind == TokenKind::COMMENT, &text[range])).collect();
    assert_eq!(parts, [(false, " "), (true, "// a"), (false, "\n\t"), (true, "// b")]);
}
