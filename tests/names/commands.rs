//! `smalti names` and `smalti rename`, and names in `smalti check`.

use expect_test::expect;

use crate::project::Project;

#[test]
fn names_lists_each_with_its_declaration() {
    let project = Project::with(&[("a.js", "let é; é = b;")]);
    expect![[r#"
        {"path":"a.js","diagnostics":[],"names":[{"start":4,"end":6,"name":"é","usage":"declares","declaration":4},{"start":8,"end":10,"name":"é","usage":"writes","declaration":4},{"start":13,"end":14,"name":"b","usage":"reads","declaration":null}]}
        exit 0
    "#]]
    .assert_eq(&project.run("names --format json a.js").transcript());
    assert_eq!(project.run("names --free a.js").stdout, "a.js:1:12: reads b (free)\n");
}

#[test]
fn check_reports_the_errors_of_names() {
    let outcome = Project::with(&[("a.js", "let a, a;")]).run("check --format json a.js");
    assert_eq!(
        (outcome.status, &outcome.records()[0]["diagnostics"][0]["code"]),
        (1, &"duplicate-name".into())
    );
}

#[test]
fn a_refusal_has_both_places_and_writes_nothing() {
    let text = "let a;\nfunction f(b) { return a; }\n";
    let project = Project::with(&[("a.js", text)]);
    expect![[r#"
        error[unsafe-rename]: this would come to mean another `b`
          ┌─ a.js:2:24
          │
        2 │ function f(b) { return a; }
          │            -           ^
          │            │            
          │            it would mean this one

        nothing was renamed
        exit 1
    "#]]
    .assert_eq(&project.run("rename --write --at 4 b a.js").transcript());
    assert_eq!(project.read("a.js"), text.as_bytes());
    assert_eq!(project.pipe(text, "rename --lang js --write --at 4 b -").stdout, text);
    assert_eq!(project.run("rename --at 99 b a.js").status, 2);
}

#[test]
fn a_folder_changes_as_a_whole_or_not_at_all() {
    let (lib, user) = ("export let a;\n", "import { a } from './lib.js';\n");
    let project = Project::with(&[("src/lib.js", lib), ("src/use.js", user)]);
    expect![[r#"
        --- src/lib.js
        +++ src/lib.js
        @@ -1 +1 @@
        -export let a;
        +export let b;
        --- src/use.js
        +++ src/use.js
        @@ -1 +1 @@
        -import { a } from './lib.js';
        +import { b } from './lib.js';
        exit 0
    "#]]
    .assert_eq(&project.run("rename --at 1:12 b src/lib.js src").transcript().replace('\\', "/"));

    let permissions = std::fs::metadata(project.path("src/use.js")).unwrap().permissions();
    let mut locked = permissions.clone();
    locked.set_readonly(true);
    std::fs::set_permissions(project.path("src/use.js"), locked).unwrap();
    assert_eq!(project.run("rename --write --at 1:12 b src/lib.js src").status, 2);
    assert_eq!(project.read("src/lib.js"), lib.as_bytes());

    std::fs::set_permissions(project.path("src/use.js"), permissions).unwrap();
    assert_eq!(project.run("rename --write --at 1:12 b src/lib.js src").status, 0);
    assert_eq!(project.read("src/use.js"), b"import { b } from './lib.js';\n");
}
