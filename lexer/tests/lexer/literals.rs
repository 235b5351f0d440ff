//! Numbers, strings, templates and regexes.

use smalti_lexer::{Lexer, Numbers, Quoted, Regexes};

use crate::{check, kinds, lexer};

/// Each of `sound` is one number, and none of `unsound` is.
#[track_caller]
fn numbers(change: impl FnOnce(&mut Numbers), sound: &str, unsound: &str) {
    let lexer = lexer(|config, _| change(&mut config.numbers));
    sound.split(' ').for_each(|text| check(&lexer, text, &format!("Number({text})")));
    for text in unsound.split(' ') {
        for tokens in [lexer.tokenize(text), lexer.tokenize(&format!("{text:30}"))] {
            assert!(tokens.len() > 2 || tokens[0].flaw().is_some(), "{text}");
        }
    }
}

#[test]
fn each_form_of_number_is_a_setting() {
    numbers(|_| {}, "0 12 007 1.5 1e9 1.5E-3 12345678901234567890", "0x1 0b1 .5 5. 1_0 1n 1e -1");
    numbers(
        |it| (it.hex, it.octal, it.binary) = (true, true, true),
        "0xfF 0XA 0o17 0b10",
        "0x 0xg 0o8 0b2 0x1p2",
    );
    numbers(|it| (it.hex, it.hex_float) = (true, true), "0x1p-2 0x1.8p3 0x.8P0", "0x1.8 0x1p");
    numbers(|it| (it.leading_dot, it.trailing_dot) = (true, true), ".5 5. 5.e3", "5.a .5.");
    numbers(|it| (it.signed, it.no_leading_zero) = (true, true), "-1 -0.5e1 0 10", "01 -01 --1");
}

#[test]
fn separators_stand_between_digits_unless_more_is_allowed() {
    let with = |after_prefix, anywhere| {
        move |it: &mut Numbers| {
            (it.hex, it.separator, it.suffixes) = (true, Some('_'), vec!["u8".into()]);
            (it.separator_after_prefix, it.separator_anywhere) = (after_prefix, anywhere);
        }
    };
    numbers(with(false, false), "1_000 1_0.0_1 0xf_f", "1_ 1__0 0x_f 1_u8");
    numbers(with(true, false), "0x_f", "1_ 0x__f");
    numbers(with(false, true), "1__0_ 0x_f 1_u8", "0x_");
    numbers(|it| it.separator = Some('\''), "1'000", "1'");
}

#[test]
fn suffixes_and_legacy_octals() {
    let forms = |it: &mut Numbers| {
        (it.suffixes, it.integer_suffixes) = (vec!["f".into()], vec!["n".into()]);
        (it.legacy_octal, it.trailing_dot, it.separator) = (true, true, Some('_'));
    };
    numbers(forms, "1f 1.5f 1n 0n 017 089 08.5", "1.5n 1e3n 1ff 01n 0_1 08_9 01.5");
}

#[test]
fn a_dot_goes_to_the_number_that_it_begins() {
    let dots = lexer(|config, _| config.numbers.leading_dot = true);
    check(&dots, "a?.5:b?.c", "Name(a) ? Number(.5) : Name(b) ?. Name(c)");
    check(&dots, "0...5 1.a", "Number(0) ... Number(5) Number(1) . Name(a)");
}

fn quoted(open: &str, close: &str, change: impl FnOnce(&mut Quoted)) -> Lexer {
    let mut quoted = Quoted::new(open, close);
    change(&mut quoted);
    lexer(|config, _| config.quoted.push(quoted))
}

#[test]
fn a_string_ends_at_its_closer_or_its_line() {
    let plain = quoted("'", "'", |_| {});
    check(&plain, r"'a\'b' '\\' ''", r"String('a\'b') String('\\') String('')");
    check(&plain, "'a\\\r\nb' 'c\nd", "String('a\\\r\nb') String('c)… Name(d)");
    check(
        &quoted("'''", "'''", |it| it.multiline = true),
        "'''a'\n''b''' c",
        "String('''a'\n''b''') Name(c)",
    );
}

#[test]
fn raw_strings_have_prefixes_fences_and_doubled_quotes() {
    let fenced = quoted("r'", "'", |it| (it.raw, it.fence) = (true, Some(b'#')));
    check(&fenced, r"r'\' r##'a'#b'## rr r", r"String(r'\') String(r##'a'#b'##) Name(rr) Name(r)");
    check(&fenced, "r#a r#'b'", "Name(r) Unknown(#)! Name(a) String(r#'b')…");
    let doubled = quoted("'", "'", |it| (it.raw, it.doubled) = (true, true));
    check(&doubled, r"'it''s' '' '\'", r"String('it''s') String('') String('\')");
}

#[test]
fn escapes_and_contents_can_be_checked() {
    let strict = quoted("'", "'", |it| (it.escapes, it.printable) = (Some("nxu{".into()), true));
    check(&strict, r"'\n\x41\u0041\u{1F600}'", r"String('\n\x41\u0041\u{1F600}')");
    for text in [r"'\q'", r"'\x4'", r"'\u{}'", r"'\{'", "'\t'"] {
        check(&strict, text, &format!("String({text})!"));
    }
    let single = quoted("'", "'", |it| it.single = true);
    check(
        &single,
        r"'é' '\177' '' 'ab' '\nb'",
        r"String('é') String('\177') String('')! String('ab')! String('\nb')!",
    );
}

#[test]
fn a_hole_ends_at_its_own_closer() {
    let with = |open: &str, close: &str, doubled| {
        quoted("'", "'", |it| (it.hole, it.doubled) = (Some((open.into(), close.into())), doubled))
    };
    let nested =
        "TemplateText('a${) { } TemplateText('${) Name(b) TemplateText(}') TemplateText(}\\${c')";
    check(&with("${", "}", false), r"'a${ {} '${b}' }\${c'", nested);
    check(
        &with(r"\(", ")", false),
        r"'\(a(b))'",
        r"TemplateText('\() Name(a) ( Name(b) ) TemplateText()')",
    );
    check(&with("{", "}", true), "'{{a{b}'", "TemplateText('{{a{) Name(b) TemplateText(}')");
}

pub fn regexes(vocabulary: &smalti_lexer::Vocabulary) -> Regexes {
    let (mut sets, of) = (Regexes::default(), |texts| kinds(vocabulary, texts));
    (sets.values, sets.prefixes, sets.infixes) = (of("this"), of("return typeof"), of("of"));
    (sets.postfixes, sets.heads, sets.members, sets.blocks) =
        (of("++"), of("if"), of(". ?."), of("=>"));
    sets
}

#[test]
fn a_slash_starts_a_regex_where_an_operand_is_due() {
    let lexer = lexer(|config, vocabulary| config.regexes = Some(regexes(vocabulary)));
    let is_regex = |before: &&str| {
        let text = format!("{before} /a/g");
        lexer.tokenize(&text).iter().any(|token| &text[token.range()] == "/a/g")
    };
    let due = [
        "",
        "b =",
        "return",
        "if (b)",
        "{}",
        "b of",
        "b\n++",
        "b => {}",
        "b: {}",
        "return\n{}",
        "b.typeof\n{}",
    ];
    let not_due = [
        "b",
        "1",
        "this",
        "(b)",
        "b[0]",
        "b++",
        "b.return",
        "b = {}",
        "of",
        "b.if (c)",
        "b ? c : {}",
    ];
    assert_eq!(due.iter().find(|before| !is_regex(before)), None);
    assert_eq!(not_due.into_iter().find(is_regex), None);
    check(&lexer, "/[/]\\//i; /=a\nb", "Regex(/[/]\\//i) ; Regex(/=a)… Name(b)");
}
