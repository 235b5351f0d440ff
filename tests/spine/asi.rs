//! `smalti asi`.

use expect_test::expect;

use crate::project::Project;

const BARE: &str = "let a = 1 // one\nlet b = a\n  + 2\nif (b) { f() }\n";
const FULL: &str = "let a = 1; // one\nlet b = a\n  + 2;\nif (b) { f(); }\n";

#[test]
fn it_shows_a_diff_and_changes_nothing() {
    let project = Project::with(&[("a.js", BARE)]);
    expect![[r#"
        --- a.js
        +++ a.js
        @@ -1,4 +1,4 @@
        -let a = 1 // one
        +let a = 1; // one
         let b = a
        -  + 2
        -if (b) { f() }
        +  + 2;
        +if (b) { f(); }
        exit 0
    "#]]
    .assert_eq(&project.run("asi a.js").transcript());
    assert_eq!(project.read("a.js"), BARE.as_bytes());
}

#[test]
fn check_fails_until_write_has_run() {
    let project = Project::with(&[("a.js", BARE), ("b.js", FULL)]);
    assert_eq!(
        project.run("asi --check a.js b.js").transcript(),
        "a.js: 3 semicolons missing\nexit 1\n"
    );
    assert_eq!(
        project.run("asi --write a.js").transcript(),
        "a.js: inserted 3 semicolons\nexit 0\n"
    );
    assert_eq!(project.read("a.js"), FULL.as_bytes());
    for again in ["asi a.js", "asi --write a.js", "asi --check ."] {
        assert_eq!(project.run(again).transcript(), "exit 0\n");
    }
    assert_eq!(project.run("asi --check --write a.js").status, 2);
}

#[test]
fn it_filters_standard_input() {
    for input in [BARE, FULL] {
        assert_eq!(Project::empty().pipe(input, "asi --write --lang javascript -").stdout, FULL);
    }
}

#[test]
fn a_filter_passes_on_text_that_has_errors() {
    let outcome = Project::empty().pipe("f(1\ng()\n", "asi --write --lang javascript -");
    assert_eq!((outcome.status, &*outcome.stdout), (1, "f(1\ng()\n"));
}

#[test]
fn a_file_with_errors_is_left_as_it_is() {
    let project = Project::with(&[("a.js", "f(1\ng()\n"), ("b.js", "a b\n"), ("c.js", "c\n")]);
    assert_eq!(project.run("asi --write .").status, 1);
    assert_eq!(
        ["a.js", "b.js", "c.js"].map(|name| project.read(name)).concat(),
        b"f(1\ng()\na b\nc;\n"
    );
}

#[test]
fn a_language_that_requires_semicolons_gets_them_at_line_ends() {
    let definition = "smalti 1; language strict extends toy; semicolons none;";
    let project = Project::with(&[("strict.smalti", definition), ("a.txt", BARE)]);
    assert_eq!(project.run("check --lang strict.smalti a.txt").status, 1);
    assert_eq!(project.run("asi --write --lang strict.smalti a.txt").status, 0);
    assert_eq!(project.read("a.txt"), FULL.as_bytes());
}

#[cfg(unix)]
#[test]
fn a_written_file_keeps_its_mode_and_links_and_a_read_only_one_is_refused() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::with(&[("a.js", BARE), ("locked.js", BARE)]);
    set_permissions(project.path("a.js"), Permissions::from_mode(0o751)).unwrap();
    set_permissions(project.path("locked.js"), Permissions::from_mode(0o444)).unwrap();
    symlink("a.js", project.path("link.js")).unwrap();
    expect![[r#"
        error: cannot write `locked.js`: it is read-only
        link.js: inserted 3 semicolons
        exit 2
    "#]]
    .assert_eq(&project.run("asi --write locked.js link.js").transcript());
    assert_eq!(
        [project.read("a.js"), project.read("locked.js")],
        [FULL.as_bytes(), BARE.as_bytes()]
    );
    assert!(project.path("link.js").is_symlink());
    assert_eq!(project.path("a.js").metadata().unwrap().permissions().mode() & 0o777, 0o751);
}
