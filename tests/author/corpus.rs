//! Corpus files, from the command line and from Rust.

use expect_test::expect;
use smalti::corpus::{self, Corpus};

use crate::project::Project;

const LIST: &str = r#"smalti 1; language list; List = items: (Number | Word)* by ",";"#;

const CASES: &str = "smalti corpus 1
// A comment.

=== Laid out by hand
1, 2
--- outline
(List
  1 2)

=== Wrong
3, 4
--- outline
(List 3)


=== New
5
";

fn project(cases: impl AsRef<[u8]>) -> Project {
    Project::with(&[("list.smalti", LIST.as_bytes()), ("corpus/a.corpus", cases.as_ref())])
}

#[test]
fn a_failing_case_is_shown_as_a_diff() {
    expect![[r#"
        FAIL corpus/a.corpus:10: Wrong
        --- corpus/a.corpus
        +++ corpus/a.corpus
        @@ -1,2 +1,2 @@
         --- outline
        -(List 3)
        +(List 3 4)

        FAIL corpus/a.corpus:16: New
        --- corpus/a.corpus
        +++ corpus/a.corpus
        @@ -0,0 +1,2 @@
        +--- tree
        +List "5"

        1 case passed, 2 failed; if the new results are right, run again with --update
        exit 1
    "#]]
    .assert_eq(&project(CASES).run("test").transcript());
    expect![[r#"
        1 case passed
        exit 0
    "#]]
    .assert_eq(&project(CASES).run("test --filter hand").transcript());
    expect![[r#"
        error: no case has `absent` in its title
        exit 2
    "#]]
    .assert_eq(&project(CASES).run("test --filter absent").transcript());
}

#[test]
fn update_rewrites_only_what_fails() {
    let project = project(CASES);
    assert_eq!(project.run("test --update").status, 0);
    let updated = CASES.replace("(List 3)", "(List 3 4)") + "--- tree\nList \"5\"\n";
    assert_eq!(String::from_utf8(project.read("corpus/a.corpus")).unwrap(), updated);
    assert_eq!(project.run("test").transcript(), "3 cases passed\nexit 0\n");
}

#[test]
fn update_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str| {
        smalti::Encoding::Utf16Le.encode(&format!("\u{feff}{}", text.replace('\n', "\r\n")))
    };
    let project = project(utf16("smalti corpus 1\n=== é\né, 1\n--- outline\n(List)\n").unwrap());
    assert_eq!(project.run("test --update").status, 0);
    let updated = utf16("smalti corpus 1\n=== é\né, 1\n--- outline\n(List é 1)\n");
    assert_eq!(project.read("corpus/a.corpus"), updated.unwrap());
}

#[test]
fn lines_may_end_with_a_lone_carriage_return() {
    let corpus = Corpus::parse("smalti corpus 1\r=== a\ra\rb\r--- outline\r").unwrap();
    let expected = "--- outline\r(Program (ExpressionStatement a) (ExpressionStatement b))\r";
    assert_eq!(
        corpus.updated(smalti::toy(), |_| true),
        format!("smalti corpus 1\r=== a\ra\rb\r{expected}")
    );
}

#[test]
fn diagnostics_must_be_expected() {
    let passes = |sections: &str| {
        let corpus =
            Corpus::parse(&format!("smalti corpus 1\n=== Slip\nf(1;\n{sections}")).unwrap();
        corpus.cases()[0].run(smalti::toy()).is_none()
    };
    assert!(passes("--- diagnostics\n1:4 error[missing-token]"));
    assert!(passes("--- diagnostics\n1:4 error[missing-token]: missing `)`"));
    assert!(!passes("--- diagnostics\n1:4 error[missing-token]: missing `]`"));
    assert!(!passes("--- diagnostics\n1:3 error[missing-token]"));
    assert!(!passes("--- diagnostics"));
    assert!(!passes("--- outline\n(Program (ExpressionStatement (Call f 1)))"));
}

#[test]
fn a_longer_fence_lets_an_input_hold_fences() {
    let text = "smalti corpus 1\n===== Fences\n`\n=== a\n--- b\n`\n----- outline\n----- ranges\n\n=== Next\n";
    let updated = Corpus::parse(text).unwrap().updated(smalti::toy(), |_| true);
    let corpus = Corpus::parse(&updated).unwrap();
    assert_eq!(corpus.cases()[0].input(), "`\n=== a\n--- b\n`");
    assert_eq!(
        corpus.cases().iter().map(|case| case.run(smalti::toy())).collect::<Vec<_>>(),
        [None, None]
    );
}

#[test]
fn a_file_that_is_no_corpus_is_refused_and_left_alone() {
    let mut messages = String::new();
    for text in [
        "",
        "=== a\n1\n",
        "smalti corpus 2\n",
        "smalti corpus 1\n== a\n",
        "smalti corpus 1\n=== a\n--- tre\n",
    ] {
        let project = project(text);
        let outcome = project.run("test --update");
        assert_eq!((outcome.status, project.read("corpus/a.corpus")), (2, text.into()));
        messages += outcome.stderr.split_inclusive('\n').next().unwrap();
    }
    expect![[r#"
        error[bad-corpus]: a corpus file begins with its format version
        error[bad-corpus]: a corpus file begins with its format version
        error[bad-corpus]: this corpus is in format 2, and this Smalti reads up to 1
        error[bad-corpus]: this line belongs to no case
        error[bad-corpus]: there is no section `tre`
    "#]]
    .assert_eq(&messages);
    assert_eq!(Project::empty().run("test").status, 2);
}

#[test]
fn a_corpus_can_name_its_language() {
    let case =
        |language| format!("smalti corpus 1\nlanguage {language}\n=== a\n1, 2\n--- diagnostics\n");
    let (by_path, by_name) = (case("\"../deep/list.smalti\""), case("javascript"));
    let project = Project::with(&[
        ("deep/list.smalti", LIST),
        ("c/a.corpus", &by_path),
        ("c/b.corpus", &by_name),
    ]);
    assert_eq!(project.run("test").transcript(), "2 cases passed\nexit 0\n");
}

#[test]
fn a_rust_test_can_run_a_folder() {
    let (language, project) = (smalti::Language::new(LIST).unwrap(), project(CASES));
    let error = corpus::check(&language, project.path("corpus")).unwrap_err().to_string();
    assert!(
        error.contains("a.corpus:10: Wrong") && error.contains("2 of 3 cases failed"),
        "{error}"
    );
    project.run("test --update");
    assert_eq!(corpus::check(&language, project.path("")), Ok(3));
    assert!(corpus::check(&language, Project::empty().path("")).is_err());
}
