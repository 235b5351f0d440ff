//! `smalti search`, `smalti rewrite` and `smalti expand`.

use expect_test::expect;

use crate::project::Project;

const APP: &str = "// é\nconst a = old(1 + 2),\n  b = old(old(c));\n";

#[test]
fn search_lists_matches_in_every_language_that_has_the_pattern() {
    let project = Project::with(&[
        ("src/a.js", APP),
        ("src/b.go", "package b\nvar c = old(d)\n"),
        ("src/c.json", "[1]"),
    ]);
    expect![[r#"
        src/a.js:2:11: const a = old(1 + 2),
        src/a.js:3:7: b = old(old(c));
        src/a.js:3:11: b = old(old(c));
        src/b.go:2:9: var c = old(d)
        exit 0
    "#]]
    .assert_eq(&project.run("search old(${x}) src").transcript().replace('\\', "/"));
    expect![[r#"
        {"path":"src/a.js","diagnostics":[],"matches":[{"start":16,"end":26,"text":"old(1 + 2)","captures":{"x":{"start":20,"end":21,"text":"1"},"y":{"start":24,"end":25,"text":"2"}}}]}
        {"path":"src/b.go","diagnostics":[],"matches":[]}
        exit 0
    "#]].assert_eq(&project.run("search --format json old(${x}+${y}) src/a.js src/b.go").transcript());
    assert_eq!(project.run("search old(${x}) src/c.json").status, 2);
    assert_eq!(project.run("search nothing() src").transcript(), "exit 0\n");
}

#[test]
fn rewrite_shows_a_diff_unless_it_is_to_write() {
    let project = Project::with(&[("a.js", APP)]);
    expect![[r#"
        --- a.js
        +++ a.js
        @@ -1,3 +1,3 @@
         // é
        -const a = old(1 + 2),
        -  b = old(old(c));
        +const a = (1 + 2)*2,
        +  b = c*2*2;
        exit 0
    "#]]
    .assert_eq(&project.run("rewrite old(${x}) ${x}*2 a.js").transcript());
    assert_eq!(project.read("a.js"), APP.as_bytes());
    assert_eq!(
        project.run("rewrite --write old(${x}) ${x}*2 a.js").transcript(),
        "a.js: made 3 replacements\nexit 0\n"
    );
    assert_eq!(project.read("a.js"), "// é\nconst a = (1 + 2)*2,\n  b = c*2*2;\n".as_bytes());
    assert_eq!(
        project.pipe("a; old(b)", "rewrite --write -l js -- old(${x}) -${x} -").stdout,
        "a; -b"
    );
    assert_eq!(project.pipe("a;", "rewrite --write -l js old(${x}) ${x} -").stdout, "a;");
}

#[test]
fn a_bad_quote_is_refused_before_any_file_is_touched() {
    let project = Project::with(&[("a.js", APP), ("b.json", "[1]")]);
    let runs = ["old(${x} ${x} a.js", "old(${x}) ${y} .", "old(${x}) ${x}+ a.js"];
    let runs =
        runs.map(|arguments| project.run(&format!("rewrite --write {arguments}")).transcript());
    expect![[r#"
        error[bad-quote]: `(` is not closed
          ┌─ <pattern>:1:4
          │
        1 │ old(${x}
          │    ^

        exit 2
        error[unbound-hole]: the pattern has no hole `y`
          ┌─ <replacement>:1:1
          │
        1 │ ${y}
          │ ^^^^
          │
          = help: it has `x`

        exit 2
        error[bad-quote]: the quote ends too early
          ┌─ <replacement>:1:6
          │
        1 │ ${x}+
          │      ^

        exit 2
    "#]]
    .assert_eq(&runs.concat());
    assert_eq!(project.run("rewrite --write old(${x}) ${x} a.js b.json").status, 2);
    assert_eq!(project.read("a.js"), APP.as_bytes());
}

#[test]
fn a_file_that_would_gain_an_error_is_left_and_the_others_are_written() {
    let project = Project::with(&[("a.js", "stop();\n"), ("b.js", "for (;;) stop();\n")]);
    expect![[r#"
        error[gained-error]: the result would have an error: `break` outside a loop or switch
          ┌─ a.js:1:1
          │
        1 │ stop();
          │ ^^^^^^^

        a.js: left as it is
        b.js: made 1 replacement
        exit 1
    "#]]
    .assert_eq(&project.run("rewrite --write stop(); break; a.js b.js").transcript());
    assert_eq!(
        [project.read("a.js"), project.read("b.js")],
        [&b"stop();\n"[..], b"for (;;) break;\n"]
    );
}

#[test]
fn a_file_in_which_the_tries_run_out_has_an_error() {
    let project = Project::with(&[("a.js", crate::long_call())]);
    let pattern = crate::ENDLESS.replace(' ', "");
    expect![[r#"
        {"path":"a.js","diagnostics":[{"start":0,"end":1,"severity":"error","code":"match-limit","message":"the pattern needs more than 2000000 tries to match from here","labels":[],"help":"put fewer lists in a row","fix":[]}],"matches":[]}
        exit 1
    "#]]
        .assert_eq(&project.run(&format!("search --format json {pattern} a.js")).transcript());
    assert_eq!(project.run(&format!("rewrite --write {pattern} g() a.js")).status, 1);
}

#[test]
fn a_file_keeps_its_encoding() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let project = Project::with(&[
        ("a.js", utf16("\u{feff}old('é');\r\n")),
        ("b.js", b"old('\xe9');".into()),
    ]);
    assert_eq!(project.run("rewrite --write old(${x}) f(${x}) .").status, 0);
    assert_eq!(
        [project.read("a.js"), project.read("b.js")],
        [utf16("\u{feff}f('é');\r\n"), b"f('\xe9');".into()]
    );
}

#[test]
#[cfg(unix)]
fn a_write_keeps_permissions_and_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::with(&[("real.js", "old(1);")]);
    std::fs::set_permissions(project.path("real.js"), PermissionsExt::from_mode(0o750)).unwrap();
    symlink("real.js", project.path("link.js")).unwrap();
    assert_eq!(project.run("rewrite --write old(${x}) old(${x}+1) link.js real.js .").status, 0);
    assert!(project.path("link.js").is_symlink());
    assert_eq!(project.path("real.js").metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(project.read("real.js"), b"old(1+1);");
}

#[test]
fn expand_takes_macros_from_files_and_from_the_source() {
    let project = Project::with(&[
        (
            "m.js",
            "macro \\< twice(${x}) \\> => \\< ${x} + ${x} \\>;\nmacro \\< leave(); \\> => \\< break; \\>;\n",
        ),
        ("a.js", "macro \\< ONE \\> => \\< 1 \\>;\nf(2 * twice(twice(ONE)));\n"),
        ("b.js", "leave();\n"),
    ]);
    assert_eq!(
        project.run("expand --macros m.js a.js").transcript(),
        "f(2 * (1 + 1 + (1 + 1)));\nexit 0\n"
    );
    let runs = ["--macros m.js b.js", "--macros m.js --max-depth 1 a.js", "--macros b.js a.js"];
    expect![[r#"
        break;
        error[invalid-syntax]: `break` outside a loop or switch
          ┌─ b.js:1:1
          │
        1 │ leave();
          │ ^^^^^^^^
          │
          = help: the macro `leave` writes this at m.js:2:28

        exit 1
        error[macro-limit]: the macro `twice` is still expanding at depth 1
          ┌─ a.js:2:13
          │
        2 │ f(2 * twice(twice(ONE)));
          │             ^^^^^^^^^^
          │
          = help: the macro is defined at m.js:1:10

        exit 1
        error[bad-macro]: a macro file holds only macro definitions
          ┌─ b.js:1:1
          │
        1 │ leave();
          │ ^^^^^
          │
          = help: write `macro \< pattern \> => \< template \>;`

        exit 1
    "#]]
    .assert_eq(
        &runs.map(|arguments| project.run(&format!("expand {arguments}")).transcript()).concat(),
    );
    assert_eq!(project.run("expand --macros missing.js a.js").status, 2);
}

#[test]
fn json_has_each_item_of_a_list() {
    let project = Project::with(&[("a.js", "f([a],[])")]);
    let runs = ["f(${...x})", r"f(${...\<[${...x}]\>})"];
    expect![[r#"
        {"path":"a.js","diagnostics":[],"matches":[{"start":0,"end":9,"text":"f([a],[])","captures":{"x":{"start":2,"end":8,"text":"[a],[]","items":[{"start":2,"end":5,"text":"[a]"},{"start":6,"end":8,"text":"[]"}]}}}]}
        {"path":"a.js","diagnostics":[],"matches":[{"start":0,"end":9,"text":"f([a],[])","captures":{"x":{"items":[{"start":3,"end":4,"text":"a","items":[{"start":3,"end":4,"text":"a"}]},{"start":7,"end":7,"text":"","items":[]}]}}}]}
    "#]].assert_eq(
        &runs.map(|it| project.run(&format!("search --format json {it} a.js")).stdout).concat(),
    );
}

#[test]
fn a_syntax_error_gives_a_warning_that_matches_may_be_missed() {
    let project = Project::with(&[("a.js", "f(1);\ng(2;\n"), ("b.js", "f(1); break;\n")]);
    let runs = ["search --format json f(1) a.js b.js", "rewrite --write f(1) h() a.js"];
    expect![[r#"
        {"path":"a.js","diagnostics":[{"start":9,"end":9,"severity":"warning","code":"incomplete-search","message":"matches may be missed near a syntax error: missing `)`","labels":[],"help":null,"fix":[]}],"matches":[{"start":0,"end":4,"text":"f(1)","captures":{}}]}
        {"path":"b.js","diagnostics":[],"matches":[{"start":0,"end":4,"text":"f(1)","captures":{}}]}
        exit 0
        warning[incomplete-search]: matches may be missed near a syntax error: missing `)`
          ┌─ a.js:2:4
          │
        2 │ g(2;
          │    ^

        a.js: made 1 replacement
        exit 0
    "#]].assert_eq(&runs.map(|it| project.run(it).transcript()).concat());
}

#[test]
fn a_match_in_a_language_that_lacks_the_replacement_is_reported() {
    let project = Project::with(&[
        ("a.go", "package a\nvar a = f(1)\n"),
        ("b.js", "f(1);\n"),
        ("c.go", "package c\nvar c = a.f(1)\n"),
        ("d.json", "[1]"),
    ]);
    let run = project.run("rewrite --write f(${x}) g(${x}??0) .");
    expect![[r#"
        error[bad-quote]: this matches, but the replacement is not go: `??` does not fit here
          ┌─ ./a.go:2:9
          │
        2 │ var a = f(1)
          │         ^^^^

        ./a.go: left as it is
        ./b.js: made 1 replacement
        exit 1
    "#]]
    .assert_eq(&run.transcript().replace('\\', "/"));
}

#[test]
fn check_names_the_files_that_would_change() {
    let project = Project::with(&[("a.js", APP), ("b.js", "old;")]);
    let run = |files: &str| project.run(&format!("rewrite --check old(${{x}}) ${{x}} {files}"));
    assert_eq!(run("a.js b.js").transcript(), "a.js: 3 replacements to make\nexit 1\n");
    assert_eq!([run("b.js").status, run("--write a.js").status], [0, 2]);
    assert_eq!(project.read("a.js"), APP.as_bytes());
}

#[test]
fn a_pattern_with_the_holes_of_other_tools_gets_a_hint() {
    let project = Project::with(&[("a.js", "f(1); g($A);")]);
    let has_hint =
        |call: &str| project.run(&format!("{call} a.js")).transcript().contains("`${a}`");
    assert_eq!(["search f($A)", "search f($$$)", "rewrite f($A) h($A)"].map(has_hint), [true; 3]);
    assert_eq!(["search g($A)", "search h($a)", "rewrite g($A) h()"].map(has_hint), [false; 3]);
}
