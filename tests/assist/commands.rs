//! `smalti fix`, `smalti complete` and `smalti train`.

use expect_test::expect;
use serde_json::json;

use crate::project::Project;

const BROKEN: &str = "function f(a) {\n  g(a, 1;\n}\n";
const MENDED: &str = "function f(a) {\n  g(a, 1);\n}\n";

fn project() -> Project {
    let definition = |name| std::fs::read_to_string(crate::example(name)).unwrap();
    Project::with(&[
        ("src/broken.js", BROKEN),
        ("src/sound.js", MENDED),
        ("logic.bnf", "S -> S and S | ( S ) | true | false"),
        ("arith.smalti", &definition("arith")),
        ("sml.smalti", &definition("sml")),
    ])
}

#[test]
fn fix_shows_a_diff_and_lists_others() {
    let project = project();
    expect![[r#"
        --- src/broken.js
        +++ src/broken.js
        @@ -1,3 +1,3 @@
         function f(a) {
        -  g(a, 1;
        +  g(a, 1);
         }
        2. src/broken.js:2:6: insert `)`
             g(a), 1;
        3. src/broken.js:2:9: replace `;` with `)`
             g(a, 1)
        exit 1
    "#]]
    .assert_eq(&project.run("fix --top 3 src/broken.js").transcript());
    assert!(project.run("fix --color always src").stdout.contains("\x1b[32m+  g(a, 1);"));
    assert_eq!(project.run("fix src/sound.js").transcript(), "exit 0\n");
    assert_eq!(project.read("src/broken.js"), BROKEN.as_bytes());
}

#[test]
fn fix_prints_json() {
    let outcome = project().run("fix --format json src/broken.js src/sound.js");
    let [broken, sound] = &outcome.records()[..] else { panic!("{}", outcome.transcript()) };
    let edit = json!({"start": 24, "end": 24, "text": ")"});
    assert_eq!(broken["repairs"], json!([{"cost": 1, "edits": [edit], "sure": true}]));
    assert_eq!(
        (sound, outcome.status),
        (&json!({"path": "src/sound.js", "diagnostics": [], "repairs": [], "parts": []}), 1)
    );
}

#[test]
fn json_tells_a_clean_text_from_a_hopeless_one() {
    let project = project();
    let first_code = |text, arguments| {
        let outcome = project.pipe(text, &format!("{arguments} --format json"));
        let diagnostics = outcome.records()[0]["diagnostics"].as_array().unwrap().clone();
        let code = diagnostics.first().map_or("none", |first| first["code"].as_str().unwrap());
        format!("{code}, exit {}", outcome.status)
    };
    assert_eq!(first_code("a\n=======\nb", "fix --lang js -"), "merge-conflict, exit 1");
    assert_eq!(first_code(") ) ) ) )", "fix --lang logic.bnf -"), "invalid-syntax, exit 1");
    assert_eq!(first_code("true", "fix --lang logic.bnf -"), "none, exit 0");
    assert_eq!(first_code("", "complete src/broken.js"), "missing-token, exit 0");
    assert_eq!(first_code("", "fix --write src/broken.js"), "missing-token, exit 0");
    assert_eq!(first_code("", "fix --write src/broken.js"), "none, exit 0");
}

#[test]
fn a_file_that_cannot_be_read_has_its_line_of_json() {
    for command in ["fix", "complete"] {
        let outcome = project().run(&format!("{command} --format json none.js src/sound.js"));
        let [missing, _] = &outcome.records()[..] else { panic!("{}", outcome.transcript()) };
        assert_eq!((&missing["diagnostics"][0]["code"], outcome.status), (&json!("unreadable"), 2));
    }
}

#[test]
fn fix_writes_in_the_files_own_encoding() {
    let wide = |text: &str| {
        Vec::from_iter(format!("\u{feff}// é\r\n{text}").encode_utf16().flat_map(u16::to_le_bytes))
    };
    let project = Project::with(&[("a.js", wide(BROKEN))]);
    assert_eq!(project.run("fix --write a.js").transcript(), "a.js:3:9: insert `)`\nexit 0\n");
    assert_eq!(project.read("a.js"), wide(MENDED));
    for text in [BROKEN, MENDED] {
        assert_eq!(project.pipe(text, "fix --write --lang javascript -").stdout, MENDED);
    }
}

#[test]
fn fix_fills_holes_and_takes_bnf() {
    let project = project();
    let run = |text, flags| project.pipe(text, &format!("fix - {flags}")).transcript();
    expect![[r#"
        1 + 2
        1 - 2
        exit 1
    "#]]
    .assert_eq(&run("1 _ 2", "--holes --lang arith.smalti"));
    expect![[r#"
        true and <S>
        true and true
        true and false
        exit 1
    "#]]
    .assert_eq(&run("true and _", "--lang logic.bnf"));
    expect![[r#"
        --- -
        +++ -
        @@ -1 +1 @@
        -( true
        +( true )
        exit 1
    "#]]
    .assert_eq(&run("( true\n", "--lang logic.bnf"));
    expect![[r#"
        -: no repair is in reach; 2 sound parts found
          1:1 S: true and false
          1:22 S: ( true )
        exit 1
    "#]]
    .assert_eq(&run("true and false ) ) ) ( true )", "--distance 1 --lang logic.bnf"));
}

#[test]
fn complete_gives_the_papers_candidates() {
    let project = project();
    let nested = project.pipe("let val add = fn x =>", "complete --nested --lang sml.smalti -");
    assert_eq!((nested.stdout.as_str(), nested.status), ("…\n… in … end\n", 0));
    let inside = project.pipe("(2+3)", "complete --at 1:5 --format json --lang arith.smalti -");
    expect![[r#"
        {"path":"-","diagnostics":[],"next":[")","+","-"],"present":[")"],"candidates":[{"label":"+ …","snippet":"+ ${1:Expr}","start":4,"end":4},{"label":"- …","snippet":"- ${1:Expr}","start":4,"end":4}],"names":[]}
        exit 0
    "#]].assert_eq(&inside.transcript());
}

#[test]
fn train_writes_a_file_that_changes_the_ranking() {
    let project = project();
    std::fs::write(project.path("src/a.arith"), format!("{}1", "1 - ".repeat(50))).unwrap();
    std::fs::write(project.path("src/b.arith"), "1 -").unwrap();
    expect![[r#"
        warning: `src/b.arith` has errors: left out
        counted 102 tokens in 1 file into `arith.stats`
        exit 0
    "#]]
    .assert_eq(&project.run("train --lang arith.smalti src").transcript().replace('\\', "/"));
    let best = |flags| {
        project.pipe("2 ", &format!("complete - --top 1 --lang arith.smalti {flags}")).stdout
    };
    assert_eq!([best(""), best("--statistics arith.stats")], ["+ …\n", "- …\n"]);
}

#[test]
fn a_wrong_call_names_its_cause_and_changes_nothing() {
    let project = project();
    let calls = [
        "complete --at 99 src/sound.js",
        "complete --at 9:1 src/sound.js",
        "fix --statistics logic.bnf src",
        "fix --write --format json --lang javascript -",
        "train --output src/broken.js src/sound.js",
        "train src/broken.js",
    ];
    expect![[r#"
        error: `src/sound.js` has no place 99: it has 29 bytes
        exit 2
        error: `src/sound.js` has no place 9:1: lines and columns count from 1, up to their ends
        exit 2
        error: cannot read `logic.bnf`: not a statistics file: it must start with `smalti-statistics`
        exit 2
        error: --write prints standard input's text, so it cannot go with --format json
        exit 2
        error: cannot write `src/broken.js`: it exists, and is not a statistics file
        exit 2
        warning: `src/broken.js` has errors: left out
        error: no valid file to count
        exit 2
    "#]].assert_eq(&calls.map(|call| project.run(call).transcript()).concat());
    assert_eq!(project.read("src/broken.js"), BROKEN.as_bytes());
}

#[test]
fn fix_leaves_a_merge_conflict_alone() {
    let text = "a();\n<<<<<<< HEAD\nb();\n=======\nc();\n>>>>>>> topic\n";
    let project = Project::with(&[("a.js", text)]);
    expect![[r#"
        error[merge-conflict]: the text has an unresolved merge conflict
          ┌─ a.js:2:1
          │
        2 │ <<<<<<< HEAD
          │ ^^^^^^^
          │
          = help: resolve it and remove its markers first

        a.js: left as it is
        exit 1
    "#]]
    .assert_eq(&project.run("fix --write a.js").transcript());
    assert_eq!(project.read("a.js"), text.as_bytes());
    assert_eq!(project.pipe(text, "fix --write --lang js -").stdout, text);
}

#[test]
fn write_applies_only_sure_repairs_unless_it_may_guess() {
    let text = "if (a) {\n} elif (b) {\n  c = d e;\n}\n";
    let project = Project::with(&[("a.js", text)]);
    let outcome = project.run("fix --write a.js");
    assert!(outcome.stderr.contains("a.js:3:9: left as it is"), "{}", outcome.transcript());
    assert_eq!((outcome.status, project.read("a.js")), (1, text.replace("elif", "else if").into()));
    assert_eq!(project.run("fix --write --guess a.js").status, 0);
    assert_eq!(project.run("check a.js").status, 0);
}

#[test]
fn check_prints_the_fix_that_fix_writes() {
    for text in ["if (a) {\n} elif (b) {\n}\n", "x = “a b”;\n", "f(\"a, b", BROKEN] {
        let project = Project::with(&[("a.js", text)]);
        let checked = &project.run("check --format json a.js").records()[0];
        let fixed = &project.run("fix --format json a.js").records()[0];
        assert_eq!(checked["diagnostics"][0]["fix"], fixed["repairs"][0]["edits"], "{text}");
        assert_eq!(fixed["repairs"][0]["sure"], true, "{text}");
    }
}
