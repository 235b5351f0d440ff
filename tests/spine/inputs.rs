//! Files as people save them, and files that are not text.

use expect_test::expect;

use crate::project::Project;

const PLAIN: &str = "// café\nconst total = price * 2 // twice\nshow(`für ${total}`, 'déjà')\n";

/// `text` as each editor might save it. Its characters must all be in Latin-1.
fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    vec![
        ("UTF-8", text.into()),
        ("UTF-8 with BOM", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE, no BOM", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE, no BOM", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", text.chars().map(|character| character as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("shebang", format!("#!/usr/bin/env node\n{text}").into()),
        ("BOM and shebang", format!("\u{feff}#!/usr/bin/env node\n{text}").into()),
        ("no-break spaces", text.replace(" = ", "\u{a0}=\u{a0}").into()),
    ]
}

/// The AST that `arguments` print, with no ranges.
#[track_caller]
fn shape(project: &Project, arguments: &str) -> Vec<String> {
    let outcome = project.run(arguments);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stdout.lines().map(|line| line.split('@').next().unwrap().into()).collect()
}

#[test]
fn every_saved_form_has_the_same_ast_and_prints_back() {
    let expected = shape(&Project::with(&[("a.js", PLAIN)]), "parse a.js");
    for (form, bytes) in saved_forms(PLAIN) {
        let project = Project::with(&[("a.js", &bytes)]);
        assert_eq!(shape(&project, "parse a.js"), expected, "{form}");
        assert_eq!(project.run("parse --format text a.js").bytes, bytes, "{form}");
    }
}

#[test]
fn a_changed_file_keeps_its_saved_form() {
    let after = saved_forms(&PLAIN.replace(" 2 ", " 2; ").replace(")\n", ");\n"));
    for ((form, before), (_, after)) in saved_forms(PLAIN).into_iter().zip(after) {
        let project = Project::with(&[("a.js", before)]);
        assert_eq!(project.run("asi --write a.js").status, 0, "{form}");
        assert_eq!(project.read("a.js"), after, "{form}");
    }
}

#[test]
fn a_definition_and_its_base_can_have_any_saved_form() {
    let bases = saved_forms("smalti 1; // é\nlanguage base;\nItem = \"déjà\" count: Number;\n");
    let text = "smalti 1; // é\nlanguage list extends \"base.smalti\";\nroot List;\nList = items: Item*;\n";
    for ((form, list), (_, base)) in saved_forms(text).into_iter().zip(bases) {
        let input = "déjà 1".into();
        let project = Project::with(&[("list.smalti", list), ("base.smalti", base), ("a", input)]);
        assert_eq!(
            shape(&project, "parse -l list.smalti a")[..2],
            ["List", "  items: Item"],
            "{form}"
        );
    }
}

#[test]
fn lines_and_columns_are_the_same_in_every_saved_form() {
    for (form, bytes) in saved_forms("é = * 1;\nb();\nc = * 2;\n") {
        let shown = Project::with(&[("a.js", bytes)]).run("check a.js").stdout;
        let first = if form.contains("shebang") { 2 } else { 1 };
        for line in [first, first + 2] {
            let places = [4, 5].map(|column| format!("a.js:{line}:{column}\n"));
            assert!(places.iter().any(|place| shown.contains(place)), "{form}: {shown}");
        }
    }
}

#[test]
fn a_guessed_encoding_is_a_warning_at_the_byte_that_is_not_utf8() {
    let project = Project::with(&[("a.js", b"// \xc3\xa9\nshow('\x80 5')\n")]);
    expect![[r#"
        warning[encoding]: the file is not UTF-8, so it is read as Windows-1252
          ┌─ a.js:2:7
          │
        2 │ show('€ 5')
          │       ^

        checked 1 file: 0 errors, 1 warning
        exit 0
    "#]]
    .assert_eq(&project.run("check a.js").transcript());
}

#[test]
fn a_file_that_is_not_text_gets_one_line_and_the_others_go_on() {
    let project = Project::with::<&[u8]>(&[
        ("a.js", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        ("b.js", b"\0asm\x01\0\0\0"),
        ("c.js", b"\xff\xfea\0\0\xd8"),
        ("d.js", b"\xff\xfe\0\0a\0\0\0"),
        ("e.js", b"zero = '\0', bell = '\x07'"),
    ]);
    expect![[r#"
        error: cannot read `a.js`: it is a binary file
        error: cannot read `b.js`: it is a binary file
        error: cannot read `c.js`: it begins as UTF-16, but is not valid UTF-16
        error: cannot read `d.js`: it is UTF-32; save it as UTF-8
        checked 1 file: no errors; others could not be read
        exit 2
    "#]]
    .assert_eq(&project.run("check a.js b.js c.js d.js e.js").transcript());
    expect![[r#"
        {"path":"a.js","diagnostics":[{"start":0,"end":0,"severity":"error","code":"unreadable","message":"cannot read `a.js`: it is a binary file","labels":[],"help":null,"fix":[]}]}
        {"path":"e.js","diagnostics":[]}
    "#]].assert_eq(&project.run("check --format json a.js e.js").stdout);
    let absent = project.run("parse absent.js e.js");
    assert!(absent.stderr.starts_with("error: cannot read `absent.js`: "));
    assert!(absent.stderr.lines().count() == 1 && absent.stdout.contains("Program"));
    assert_eq!(project.run("check --lang ./a.js e.js").stderr.lines().count(), 1);
}

#[test]
fn a_file_past_the_size_limit_is_an_error_and_is_not_read() {
    let project = Project::empty();
    let sparse = std::fs::File::create(project.path("a.js")).unwrap();
    sparse.set_len(smalti::lexer::MAX_TEXT as u64 + 1).unwrap();
    expect![[r#"
        {"path":"a.js","diagnostics":[{"start":0,"end":0,"severity":"error","code":"too-long","message":"cannot read `a.js`: it has over 1073741824 bytes","labels":[],"help":null,"fix":[]}]}
        error: cannot read `a.js`: it has over 1073741824 bytes
        exit 1
    "#]].assert_eq(&project.run("check --format json a.js").transcript());
}

#[test]
fn a_nearby_definition_wins_over_a_bundled_language_of_its_name() {
    let own = "smalti 1; language json; Numbers = items: Number*;";
    let project = Project::with(&[("json.smalti", own), ("a.json", "1 2")]);
    assert_eq!(project.run("check a.json").status, 0);
    assert_eq!(project.run("check --lang json a.json").status, 0);
    assert_eq!(project.run("check --lang jsonc a.json").status, 1);
}

#[test]
fn a_folder_is_walked_as_git_would_walk_it() {
    let project = Project::with(&[
        (".gitignore", "*\n!*/\n!*.js\n*.{js,map}\nbuilt.js\n"),
        ("a.js", ""),
        ("built.js", ""),
        (".hidden.js", ""),
        (".git/hooks/lint.js", ""),
        ("sub/b.js", ""),
        ("sub/c.json", "1"),
    ]);
    assert_eq!(project.run("check --format json .").paths(), ["./a.js", "./sub/b.js"]);
}

#[test]
fn only_the_well_known_json_files_may_have_comments() {
    let text = "{ // why\n}";
    let project = Project::with(&[("tsconfig.base.json", text), ("package.json", text)]);
    assert_eq!(project.run("check tsconfig.base.json").status, 0);
    assert_eq!(project.run("check package.json").status, 1);
}
