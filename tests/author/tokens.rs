//! Tokens that an author spells, and the lexer's finer settings.

use smalti::assist::{Assistant, RepairOptions};
use smalti::fuzz::Generator;
use smalti::quasi::Rewrite;
use smalti::{Edit, Language, Loader, TextRange};

fn language(body: &str) -> Language {
    Language::new(&format!("smalti 1; language t extends c_like; {body}")).unwrap()
}

/// Each token of `text` as its class and text, or its text alone if it has one spelling.
#[track_caller]
fn check(settings: &str, text: &str, expected: &str) {
    let language = language(&format!("{settings} Text = (tokens: Any | \"if\" \"..\" \".\")*;"));
    let vocabulary = language.parser().lexer().vocabulary();
    let parse = language.parse(text);
    let show = |leaf: smalti::Leaf<'_>| match leaf.kind().unwrap() {
        kind if vocabulary.is_literal(kind) => leaf.text.into(),
        kind => format!("{}:{}", vocabulary.text(kind), leaf.text),
    };
    assert_eq!(parse.ast().tokens().map(show).collect::<Vec<_>>().join(" "), expected);
    assert_eq!((parse.diagnostics(), parse.syntax().to_string()), (&[][..], text.into()));
}

#[test]
fn the_longest_token_wins_and_the_authors_wins_a_tie() {
    check("token Time = /[0-9]+(ms|s)/;", "10ms 10 5s", "Time:10ms Number:10 Time:5s");
    check("token Upper = /[A-Z]+/;", "AB ABc", "Upper:AB Name:ABc");
    check("token Lower = /[a-z]+/;", "if iffy ..", "if Lower:iffy ..");
    check(r"token Doc = /\/\/\/[^\n]*/;", "/// a\n// b", "Doc:/// a");
    check("token A = /#a+/; token B = /#[ab]+/;", "#aa #ab", "A:#aa B:#ab");
    check(r"token Greek = /\p{Greek}+/i;", "αβ αb", "Greek:αβ Name:αb");
}

#[test]
fn the_tokens_of_rust_and_c_need_no_hook() {
    let character = r#"string "'" single as Char;"#;
    for life in ["token Life = /'[a-z]+/;", r#"names sigil "'" Life;"#] {
        check(&format!("{character} {life}"), "'a 'b' 'cd", "Life:'a Char:'b' Life:'cd");
    }
    check(
        "numbers trailing_dot alone;",
        "1..2 3. 4.a",
        "Number:1 .. Number:2 Number:3. Number:4 . Name:a",
    );
    check(
        "numbers indexes;",
        "t.0.1 0..1.5",
        "Name:t . Number:0 . Number:1 Number:0 .. Number:1.5",
    );
    check(
        r#"numbers no_exponent no_fraction suffixes "e3";"#,
        "1e3 1.5",
        "Number:1e3 Number:1 . Number:5",
    );
    check("token Name = /r#[a-z]+/;", "r#if if", "Name:r#if if");
    let directive = r#"splice "\\"; token Line = /#(\\\n|[^\n])*/ leading; token Hash = /#/;"#;
    check(directive, "#a \\\n b\nc \\\n # d // e \\\n f", "Line:#a \\\n b Name:c Hash:# Name:d");
}

#[test]
fn a_string_can_have_a_name_for_a_hole() {
    let language = language(
        r#"template "\"" "${" "}" sigil "$"; Program = Expr; Expr = Name | Text;
        Text = TemplateOpen parts: Run (HoleOpen parts: Expr HoleClose parts: Run)* TemplateClose;
        Run = text: TemplateText;"#,
    );
    let parse = language.parse(r#""a $b$c \$d $ ${e}}""#);
    let parts = parse.ast().descendants().filter(|it| it.children().next().is_none());
    let parts: Vec<_> = parts.map(|it| it.string().unwrap_or(it.text().into())).collect();
    assert_eq!(
        (parts, parse.diagnostics()),
        (["a ", "b", "", "c", " $d $ ", "e", "}"].map(Into::into).into(), &[][..])
    );
    for end in 0..parse.text().len() {
        assert_eq!(language.parse(&parse.text()[..end]).syntax().to_string(), parse.text()[..end]);
    }
}

const PAINT: &str = r#"
    token Colour = /#[0-9a-f]{6}/;
    token Block = /<<[^>]*>>/;
    semicolons lexical after Name Colour Block ")" except "(";
    Program = body: Statement*;
    Statement = Fill | Expr ";";
    Fill = "fill" colour: Colour ";";
    Expr = Name | Block | Sum | "(" Expr ")";
    Sum = left: Expr "+" right: Expr;"#;

#[test]
fn a_line_break_ends_a_statement_except_inside_parentheses() {
    let parse = language(PAINT).parse("(a\n+ b)\nc\n");
    assert_eq!((parse.ast().outline(), parse.is_valid()), ("(Program (Sum a b) c)".into(), true));
}

#[test]
fn an_edit_far_into_a_pattern_gives_what_a_fresh_parse_does() {
    for definition in [PAINT.into(), PAINT.replace(r#"except "(""#, "")] {
        let (language, text) =
            (language(&definition), format!("(<< {} >)\nb\n", "a\n".repeat(2000)));
        let (mut parse, end) = (language.parse(&*text), text.find('>').unwrap() as u32);
        parse.edit(&Edit::new(TextRange::empty(end.into()), ">")).unwrap();
        assert!(parse.is_valid() && parse.cover() == language.parse(parse.text()).cover());
    }
}

#[test]
fn every_service_can_write_such_a_token() {
    let language = language(PAINT);
    let (assistant, parse) = (Assistant::new(&language), language.parse("fill ;"));
    let mut repairs = assistant.repairs(&parse, &RepairOptions::default()).take(5);
    assert!(repairs.any(|repair| repair.apply("fill ;").unwrap().contains("#000000")));
    let next = assistant.complete(&language.parse("fill "), 5.into(), &Default::default()).next;
    assert!(format!("{next:?}").contains("<colour>"));
    let twice = Rewrite::new(&language, "fill ${c};", "fill ${c}; fill ${c};").unwrap();
    let rewritten = twice.apply(&language.parse("fill #a0b1c2;")).unwrap();
    assert_eq!(rewritten.text().matches("fill #a0b1c2;").count(), 2);
    let generator = Generator::new(&language);
    assert!(
        (0..20).any(|seed| generator.program(seed).is_some_and(|text| text.contains("fill #")))
    );
}

#[test]
fn a_pattern_that_cannot_work_is_reported_where_it_is() {
    for (token, marked, message) in [
        ("token T = /a(/;", "(", "unclosed group"),
        ("token T = /a*/;", "/a*/", "matches the empty text"),
        ("token T = /^a/;", "/^a/", "looks outside"),
        ("token T = /<.*?>/;", "/<.*?>/", "lazy"),
        ("token T = /if/;", "/if/", "another token takes"),
        ("token T = / +/;", "/ +/", "another token takes"),
        ("token U = /@+/; token T = /@/; Text |= U;", "/@/", "another token takes"),
        ("token T = /[ab]*a[ab]{30}/;", "/[ab]*a[ab]{30}/", "8 MiB"),
        ("token T = /@/; token Word = /a/;", "Word", "no pattern can add"),
        ("token T = /@/; token Text = /a/;", "Text", "both a class"),
    ] {
        let text = format!("smalti 1; language t; Text = \"if\" T; {token}");
        let found = Loader::new().diagnose("t.smalti", &text);
        let is_it =
            |it: &smalti::Diagnostic| &text[it.range] == marked && it.message.contains(message);
        assert!(found.iter().any(is_it), "{token}: {found:?}");
    }
}

#[test]
fn the_new_words_of_the_format_can_still_be_names() {
    let rules = "token = private override; private = default; override(leading) = leading; default = facts;";
    let language = language(&format!(
        "Text = token; {} facts = splice: Name;",
        rules.replace("override;", "override(Number);")
    ));
    assert!(language.parse("a 1").is_valid());
}
