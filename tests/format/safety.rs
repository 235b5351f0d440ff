//! Formatting keeps the program, whatever the text and the definition.

use smalti::fuzz::Generator;
use smalti::print::FormatOptions;
use smalti::{Edit, Language, TextRange, bundled, javascript};

use crate::formatted;

#[test]
fn the_statement_that_holds_a_slip_stays() {
    let text = "function f( ) {\na( 1 );\nb( 1 +  );\nc( 1 );\n}\ng( 1 ;\nh( 1 );\n";
    assert_eq!(
        formatted(javascript(), 80, text),
        "function f() {\n  a(1);\n  b( 1 +  );\n  c(1);\n}\ng( 1 ;\nh(1);\n"
    );
}

#[test]
fn a_comment_switches_it_off_for_a_node() {
    let text =
        "// smalti-ignore\nm = [1,0,\n     0,1];\nf( /* prettier-ignore */ a  +  b, a  +  b );\n";
    assert_eq!(
        formatted(javascript(), 80, text),
        text.replace("f( /", "f(/").replace("a  +  b );", "a + b);")
    );
}

#[test]
fn a_layout_that_would_change_the_program_is_refused() {
    let language = Language::new(
        "smalti 1; language a extends javascript; layout ReturnStatement: line after \"return\";",
    )
    .unwrap();
    let error =
        language.parse("function f() { return a }").format(&FormatOptions::default()).unwrap_err();
    assert_eq!(error.code, "not-formatted");
}

#[test]
fn a_statement_whose_gaps_have_a_meaning_stays() {
    let definition = r#"smalti 1; language a extends c_like; Program = body: Statement*;
        Statement = Pair | Set; Pair = left: Name !~ ":" right: Name ";" | left: Name "-" glued right: Name ";";
        Set = name: Name "=" value: Number ";";"#;
    assert_eq!(
        formatted(&Language::new(definition).unwrap(), 80, "a=1;b\n:c;d=2;e-f ;"),
        "a = 1;\nb\n:c;\nd = 2;\ne -f;\n"
    );
}

#[test]
fn what_the_fuzzer_found_settles() {
    formatted(smalti::c_like(), 80, "do a{}b()c");
    formatted(smalti::toy(), 80, "\\<\\>;function a():c<d<b> >{r}");
    formatted(smalti::c(), 80, "a:\n// b\n");
    assert_eq!(formatted(smalti::go(), 80, "package p\nvar a = `b"), "package p\nvar a = `b");
}

#[test]
fn a_line_never_breaks_where_that_would_end_a_statement() {
    let language = Language::new("smalti 1; language a extends go; layout: lines free;").unwrap();
    let text =
        "package p\n\nvar x = first(aaaaaaaaaa, bbbbbbbbbb).second(c[dddddddddd+1]).third()\n";
    assert!(formatted(&language, 20, text).lines().count() > 3);
}

#[test]
fn line_ends_and_the_byte_order_mark_stay() {
    assert_eq!(
        formatted(javascript(), 80, "\u{feff}a( );\r\n/*\r\n   * b\r\n */\r\nc"),
        "\u{feff}a();\r\n/*\r\n * b\r\n */\r\nc;\r\n"
    );
    assert_eq!(formatted(javascript(), 80, " \n"), "");
}

#[test]
fn a_range_changes_only_its_statements() {
    let text = "a( 1 );\nif (b) {\nc( 1 )\nd( 1 );\n}\n";
    let at = (text.find("c(").unwrap() as u32).into();
    let edits = javascript()
        .parse(text)
        .format_range(TextRange::empty(at), &FormatOptions::default())
        .unwrap();
    assert!(Edit::apply(&edits, text).unwrap().starts_with("a( 1 );\nif (b) {\n  c(1);\n"));
    assert!(Edit::apply(&edits, text).unwrap().ends_with("d( 1 );\n}\n"));
}

#[test]
fn generated_programs_of_every_language_settle() {
    for definition in bundled::all() {
        let generator = Generator::new(definition.language());
        for text in (0..25).filter_map(|seed| generator.program(seed)) {
            let options = FormatOptions::default().with_width(30);
            let once = definition
                .language()
                .parse(&*text)
                .format(&options)
                .unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(definition.language().parse(&*once).format(&options).unwrap(), once);
        }
    }
}

#[test]
fn the_bundled_definitions_settle() {
    for definition in bundled::all() {
        formatted(smalti::definition_language(), 120, definition.text());
    }
}

#[test]
fn depth_costs_no_stack() {
    let run = || {
        for (open, close) in [
            ("[", "]"),
            ("f(", ")"),
            ("a = ", ""),
            ("(", ")"),
            ("", ".b()"),
            ("", " + b"),
            ("x => ", ""),
        ] {
            let text = format!("{}a{};", open.repeat(5_000), close.repeat(5_000));
            assert!(
                javascript().parse(text).format(&FormatOptions::default()).is_ok(),
                "{open}{close}"
            );
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn a_mistake_in_an_item_is_reported_at_its_word() {
    for (item, message) in [
        ("layout Blok: flat;", "there is no node type `Blok`"),
        ("layout Block: flatt;", "there is no clause `flatt`"),
        ("layout: width 0;", "`0` is not a size for this"),
        ("layout: tight \"<?>\";", "there is no token `<?>`"),
    ] {
        let error =
            Language::new(&format!("smalti 1; language a extends toy; {item}")).unwrap_err();
        assert_eq!(error.problems()[0].diagnostic.message, message);
    }
    assert!(Language::new("smalti 1; language a; A = layout: layout; layout = Name;").is_ok());
}
