//! `smalti new`, and how commands find a definition. `.ci/new` builds the crate that it makes.

use expect_test::expect;

use crate::project::Project;

/// Runs a command in `folder`, and gives all that it prints.
fn run_in(project: &Project, folder: &str, arguments: &str) -> String {
    let output = project.command(arguments).current_dir(project.path(folder)).output().unwrap();
    let text = [output.stdout, output.stderr].concat();
    format!("{}exit {}", String::from_utf8_lossy(&text), output.status.code().unwrap())
}

#[test]
fn a_new_language_works_with_no_flag() {
    let project = Project::empty();
    assert_eq!(project.run("new work/my-lang").status, 0);
    let run = |folder, arguments| run_in(&project, folder, arguments);
    assert_eq!(run("work/my-lang", "test"), "3 cases passed\nexit 0");
    assert_eq!(run("work/my-lang", "check . my_lang.smalti"), "checked 4 files: no errors\nexit 0");
    assert_eq!(
        run("work/my-lang/src", "check ../sample.my_lang -"),
        "checked 2 files: no errors\nexit 0"
    );
    assert_eq!(run("", "check work"), "checked 3 files: no errors\nexit 0");
    assert_eq!(run("", "test"), "3 cases passed\nexit 0");
}

#[test]
fn a_dialect_of_each_bundled_language_works() {
    let project = Project::empty();
    for base in smalti::bundled::all().iter().map(|it| it.name()) {
        let folder = format!("my_{base}");
        assert_eq!(project.run(&format!("new {folder} --from {base}")).status, 0);
        assert!(run_in(&project, &folder, "test").ends_with("passed\nexit 0"), "{base}");
    }
    assert_eq!(
        run_in(&project, "my_java", "check sample.my_java"),
        "checked 1 file: no errors\nexit 0"
    );
    assert!(
        String::from_utf8(project.read("my_jsonc/Cargo.toml")).unwrap().contains(r#"["json"]"#)
    );
    assert!(project.run("new mine --from jaav").stderr.contains("no bundled language is called"));
    assert!(!project.path("mine").exists());
}

#[test]
fn a_language_that_was_bundled_later_yields_to_any_of_the_users() {
    let own = r#"smalti 1; language java; extensions "java" "c"; List = items: Number*;"#;
    let files = [("app/own.smalti", own), ("app/a.c", "1"), ("app/b.java", "2"), ("d.c", "int a;")];
    let project = Project::with(&files);
    assert_eq!(project.run("check app/a.c app/b.java d.c").status, 0);
    assert!(run_in(&project, "app", "check --lang java a.c").ends_with("exit 0"));
    assert_eq!(project.run("new rust").status, 0);
}

#[test]
fn the_crate_depends_on_what_the_flags_say() {
    let project = Project::with(&[("source/Cargo.toml", "")]);
    let manifest = |name: &str, flags: &str| {
        assert_eq!(project.run(&format!("new {name} {flags}")).status, 0);
        String::from_utf8(project.read(&format!("{name}/Cargo.toml"))).unwrap()
    };
    assert!(
        manifest("a", "--git https://example.org/s")
            .contains(r#"{ git = "https://example.org/s", default"#)
    );
    assert!(manifest("b", "--path source").contains(r#"source", default"#));
    assert_eq!(project.run("new c --path absent").status, 2);
    assert!(!project.path("c").exists());
}

#[test]
fn nothing_is_overwritten_and_bad_names_are_refused() {
    let project = Project::with(&[("taken/notes", "mine")]);
    let refusals = ["taken", "3d", "a.b", "javascript", "mjs", "build"]
        .map(|name| project.run(&format!("new {name}")).transcript());
    expect![[r#"
        error: `taken` already exists, and is not an empty folder
        exit 2
        error: a language cannot be called `3d`: use ASCII letters, digits, `_` and `-`, and begin with a letter
        exit 2
        error: a language cannot be called `a.b`: use ASCII letters, digits, `_` and `-`, and begin with a letter
        exit 2
        error: a language cannot be called `javascript`: it belongs to the bundled language javascript
        exit 2
        error: a language cannot be called `mjs`: it belongs to the bundled language javascript
        exit 2
        error: a language cannot be called `build`: Cargo or Smalti has another use for it
        exit 2
    "#]].assert_eq(&refusals.concat());
    assert_eq!(project.path("").read_dir().unwrap().count(), 1);
    assert_eq!(project.path("taken").read_dir().unwrap().count(), 1);
}

#[test]
fn a_nearby_definition_can_take_over_an_extension() {
    let strict =
        r#"smalti 1; language strict extends javascript; extensions "js"; remove WithStatement;"#;
    let project = Project::with(&[("app/strict.smalti", strict), ("app/a.js", "with (a) {}")]);
    assert!(run_in(&project, "app", "check a.js").ends_with("exit 1"));
    assert!(run_in(&project, "app", "check --lang javascript a.js").ends_with("exit 0"));
}

#[test]
fn of_several_definitions_the_one_that_extends_the_others_is_meant() {
    let base = "smalti 1; language base; List = items: Number*;";
    let more = r#"smalti 1; language more extends "base.smalti"; List = items: Name*;"#;
    let project = Project::with(&[("base.smalti", base), ("more.smalti", more)]);
    assert_eq!(project.pipe("a b", "check -").status, 0);
    assert_eq!(project.pipe("a b", "check --lang base -").status, 1);
    std::fs::write(project.path("other.smalti"), base.replace("base", "other")).unwrap();
    assert!(project.pipe("a b", "check -").stderr.contains("choose with --lang"));
}

#[test]
fn a_definition_serves_the_folders_below_it_down_to_the_next_repository() {
    let project = Project::with(&[
        ("app/list.smalti", "smalti 1; language list; List = items: Number*;"),
        ("app/a/b/near.list", "1"),
        ("app/other/.git/HEAD", ""),
        ("app/other/c/far.list", "1"),
    ]);
    assert_eq!(project.run("check --format json .").paths(), ["./app/a/b/near.list"]);
}

#[test]
fn a_definitions_mistakes_are_shown_once_however_many_files_need_it() {
    let broken = "smalti 1; language list; List = items: Nmber*;";
    let project = Project::with(&[("list.smalti", broken), ("a.list", "1"), ("b.list", "2")]);
    for arguments in ["check .", "search 1 .", "fuzz ."] {
        let outcome = project.run(arguments);
        let shown = outcome.stderr.matches("error[unknown-name]").count();
        assert_eq!((outcome.status, shown), (2, 1), "{arguments}: {}", outcome.stderr);
    }
}

#[test]
fn mistakes_are_shown_in_place_by_every_command() {
    let header = "smalti 1;\nlanguage list;\n";
    let (broken, odd) = (
        format!("{header}List = items: Nmber*;\n"),
        format!("{header}List = Name*;\nSpare = Number;\n"),
    );
    let project = Project::with(&[("list.smalti", &broken), ("a.list", &"a".into())]);
    expect![[r#"
        error[unknown-name]: there is no rule or class of tokens `Nmber`
          ┌─ list.smalti:3:15
          │
        3 │ List = items: Nmber*;
          │               ^^^^^
          │
          = help: did you mean `Number`?

        checked 1 file: 1 error
        exit 1
    "#]]
    .assert_eq(&project.run("check list.smalti").transcript());
    assert_eq!(project.run("parse a.list").status, 2);
    std::fs::write(project.path("list.smalti"), odd).unwrap();
    expect![[r#"
        warning[unused-rule]: `Spare` never matches: no rule in use names it
          ┌─ list.smalti:4:1
          │
        4 │ Spare = Number;
          │ ^^^^^
          │
          = help: make it an alternative of another, as in `Statement |= Spare;`

        checked 1 file: no errors
        exit 0
    "#]]
    .assert_eq(&project.run("check a.list").transcript());
}
