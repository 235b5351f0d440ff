//! `smalti check`, and what all commands share: paths, streams, colour and exit status.

use expect_test::expect;

use crate::project::Project;

#[test]
fn a_diagnostic_has_a_code_a_place_and_a_fix() {
    let project = Project::with(&[("a.js", "let a = 1;\nshow(a;\n")]);
    expect![[r#"
        error[missing-token]: missing `)`
          ┌─ a.js:2:7
          │
        2 │ show(a;
          │     - ^ insert `)`
          │     │  
          │     opened here

        checked 1 file: 1 error
        exit 1
    "#]]
    .assert_eq(&project.run("check a.js").transcript());
    expect![[r#"
        {"path":"a.js","diagnostics":[{"start":17,"end":17,"severity":"error","code":"missing-token","message":"missing `)`","labels":[{"start":15,"end":16,"message":"opened here"}],"help":null,"fix":[{"start":17,"end":17,"text":")"}]}]}
        exit 1
    "#]].assert_eq(&project.run("check --format json a.js").transcript());
}

#[test]
fn the_status_is_the_worst_of_the_files() {
    let project = Project::with(&[("ok.js", "a"), ("warns.js", "return"), ("bad.js", "a +")]);
    for (arguments, status) in [
        ("check ok.js warns.js", 0),
        ("check bad.js ok.js", 1),
        ("parse bad.js", 1),
        ("check absent.js bad.js", 2),
        ("check", 2),
        ("check --no-such-flag ok.js", 2),
        ("check --lang klingon ok.js", 2),
        ("check --lang absent.smalti ok.js", 2),
    ] {
        assert_eq!(project.run(arguments).status, status, "{arguments}");
    }
}

#[test]
fn a_folder_gives_its_known_files_in_order_less_the_ignored() {
    let project = Project::with(&[
        (".gitignore", "built/\n*.min.js\n"),
        ("src/.gitignore", "!kept.min.js\n"),
        ("built/a.js", "("),
        (".hidden/a.js", "("),
        ("src/lost.min.js", "("),
        ("src/notes.txt", "("),
        ("src/kept.min.js", "a"),
        ("src/deep/b.toy", "b"),
        ("src/a.mjs", "c"),
    ]);
    let outcome = project.run("check --format json .");
    assert_eq!(outcome.paths(), ["./src/a.mjs", "./src/deep/b.toy", "./src/kept.min.js"]);
    assert_eq!(outcome.status, 0);
    assert_eq!(project.run("check --format json --lang toy src").paths(), ["src/deep/b.toy"]);
    assert_eq!(project.run("check built/a.js").status, 1, "a named file is never ignored");
}

#[test]
fn a_dialect_takes_the_files_of_its_plain_language_too() {
    let names = "a.cjs a.cts a.js a.json a.jsonc a.jsx a.mjs a.mts a.ts a.tsx".split(' ');
    let project = Project::with(&Vec::from_iter(names.map(|name| (name, "1"))));
    for (language, wanted) in [
        ("javascript", "cjs js mjs"),
        ("js", "cjs js jsx mjs"),
        ("ts", "cts mts ts"),
        ("tsx", "cts mts ts tsx"),
        ("json", "json"),
        ("jsonc", "json jsonc"),
    ] {
        let paths = project.run(&format!("check --format json --lang {language} .")).paths();
        assert_eq!(paths.join(" ").replace("./a.", ""), wanted, "{language}");
    }
}

#[test]
fn a_gitignore_above_a_repository_has_no_say_in_it() {
    let project = Project::with(&[
        (".gitignore", "*.js\n"),
        ("app/.git/HEAD", ""),
        ("app/.gitignore", "b.js\n"),
        ("app/src/a.js", "a"),
        ("app/src/b.js", "b"),
    ]);
    assert_eq!(project.run("check --format json app/src").paths(), ["app/src/a.js"]);
}

#[test]
fn a_bad_pattern_in_an_ignore_file_is_passed_over() {
    let project = Project::with(&[(".gitignore", "[z-a]\n"), ("src/a.js", "a")]);
    assert_eq!(project.run("check src").transcript(), "checked 1 file: no errors\nexit 0\n");
}

#[cfg(unix)]
#[test]
fn a_walk_takes_links_to_files_and_enters_only_a_link_that_is_named() {
    let project = Project::with(&[("lib/a.js", "a"), ("src/b.js", "b")]);
    for (target, link) in [("../lib/a.js", "src/a.js"), ("../lib", "src/lib"), ("x", "src/x.js")] {
        std::os::unix::fs::symlink(target, project.path(link)).unwrap();
    }
    assert_eq!(project.run("check --format json src").paths(), ["src/a.js", "src/b.js"]);
    assert_eq!(project.run("check --format json src/lib").paths(), ["src/lib/a.js"]);
}

#[test]
fn each_file_that_fails_has_a_line_of_json_with_a_code_for_the_cause() {
    let broken = "smalti 1; language list; List = items: Nmber*;";
    let project = Project::with(&[("list.smalti", broken), ("a.list", ""), ("notes.txt", "")]);
    let records = project.run("check --format json gone notes.txt a.list a.list").records();
    let codes: Vec<_> = records.iter().map(|record| &record["diagnostics"][0]["code"]).collect();
    assert_eq!(codes, ["unreadable", "unknown-language", "bad-definition", "bad-definition"]);
}

#[test]
fn files_done_in_parallel_are_printed_in_order() {
    let names: Vec<_> = (0..40).rev().map(|index| format!("{index}.js")).collect();
    let size = |index| if index % 7 == 0 { 3000 } else { 1 };
    let files = names.iter().enumerate().map(|(index, name)| (&**name, "a;".repeat(size(index))));
    let project = Project::with(&files.collect::<Vec<_>>());
    assert_eq!(project.run(&format!("check --format json {}", names.join(" "))).paths(), names);
}

#[test]
fn a_folder_with_nothing_to_check_says_so() {
    expect![[r#"
        warning: `.` has no files of a known language
        exit 0
    "#]]
    .assert_eq(&Project::empty().run("check .").transcript());
}

#[test]
fn standard_input_needs_a_language() {
    let project = Project::empty();
    assert_eq!(project.pipe("a +", "check --format json --lang javascript -").paths(), ["-"]);
    assert_eq!(project.pipe("a +", "check --lang javascript -").status, 1);
    let refused = project.pipe("a", "check -");
    assert!(refused.status == 2 && refused.stderr.contains("--lang"), "{}", refused.stderr);
}

#[test]
fn diagnostics_are_capped() {
    let project = Project::with(&[("a.js", "a = b c;\nb();\nc();\n".repeat(150))]);
    let shown = project.run("check a.js").stdout;
    assert_eq!(shown.matches("error[").count(), 100);
    assert!(shown.ends_with("a.js: 50 more not shown\n"));
    let none = project.run("check --format json --max-diagnostics 0 a.js");
    assert_eq!((none.status, none.records()[0]["omitted"].as_u64()), (1, Some(150)));
}

#[test]
fn a_minified_line_is_not_quoted() {
    let project = Project::with(&[("a.js", "a;".repeat(1000) + "017n")]);
    expect![[r#"
        a.js:1:2001: error[malformed-token]: malformed number `017n`
        checked 1 file: 1 error
        exit 1
    "#]]
    .assert_eq(&project.run("check a.js").transcript());
}

#[test]
fn a_pipe_gets_colour_only_on_request_and_never_from_the_file() {
    let project = Project::with(&[("a.js", "a = ; // \x1b[31m \u{9b}\n"), ("b.js", "b\n")]);
    for arguments in ["check a.js", "parse a.js", "asi b.js"] {
        assert!(!project.run(arguments).transcript().contains(['\x1b', '\u{9b}']), "{arguments}");
        assert!(project.run(&format!("{arguments} --color always")).transcript().contains('\x1b'));
    }
}

#[test]
fn a_closed_pipe_is_no_panic_and_keeps_the_status() {
    let project = Project::with(&[("a.js", "a;".repeat(5000)), ("b.js", "a +".into())]);
    for (arguments, status) in [("parse a.js a.js", 0), ("check --format json a.js b.js", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = project.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(status), &b""[..]));
    }
}

#[test]
fn the_help_of_every_command_has_examples() {
    let project = Project::empty();
    let help = project.run("--help").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"check") && help.contains("Examples:"));
    for name in names.iter().filter(|name| **name != "help") {
        assert!(project.run(&format!("{name} --help")).stdout.contains("Example"), "{name}");
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Project::empty().run(&format!("completions {shell}")).stdout;
        assert!(script.contains("asi") && script.contains("max-diagnostics"), "{shell}");
    }
}

#[test]
fn completions_offer_languages_and_paths_for_lang() {
    for (shell, wanted) in [
        ("bash", r#"compgen -W "c_like c go java jsx"#),
        ("zsh", "typescript; _files}"),
        ("fish", r#"-r -a "c_like"#),
    ] {
        let script = Project::empty().run(&format!("completions {shell}")).stdout;
        assert!(script.contains(wanted), "{shell}");
    }
}

#[test]
fn a_definition_is_known_by_its_extension_in_any_case() {
    let definition = "smalti 1; language digits; List = items: Number*;";
    let project = Project::with(&[("DIGITS.SMALTI", definition), ("a.digits", "1 2")]);
    let outcome = project.run("check DIGITS.SMALTI a.digits");
    assert_eq!((outcome.status, outcome.stderr.trim()), (0, "checked 2 files: no errors"));
}
