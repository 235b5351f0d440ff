//! `smalti format`.

use crate::project::Project;

#[test]
fn it_prints_checks_or_writes() {
    let project = Project::with(&[("a.js", "f( 1 )"), ("b.js", "g(1);\n")]);
    assert_eq!(project.run("format a.js").transcript(), "f(1);\nexit 0\n");
    assert_eq!(
        project.run("format --check a.js b.js").transcript(),
        "a.js: not formatted\nexit 1\n"
    );
    assert_eq!(project.run("format --write .").transcript(), "exit 0\n");
    assert_eq!(project.run("format --check .").transcript(), "exit 0\n");
    assert_eq!(project.pipe("f( 1 )", "format --lang js").transcript(), "f(1);\nexit 0\n");
    assert_eq!(project.run("format --width 0 a.js").status, 2);
}

#[test]
fn it_reads_editorconfig() {
    let config = "root = true\n[*.js]\nindent_style = tab\nmax_line_length = 12\nend_of_line = crlf\n[b.js]\nindent_style = space\nindent_size = 3\n";
    let project =
        Project::with(&[(".editorconfig", config), ("a.js", "call(one, two)"), ("b.js", "{a}")]);
    assert_eq!(project.run("format a.js").stdout, "call(\r\n\tone,\r\n\ttwo,\r\n);\r\n");
    assert_eq!(project.run("format --width 80 a.js").stdout, "call(one, two);\r\n");
    assert_eq!(project.run("format b.js").stdout, "{\r\n   a;\r\n}\r\n");
}

#[test]
fn a_slip_is_reported_and_the_rest_is_written() {
    let project = Project::with(&[("a.js", "f( 1 );\ng( 1 + );\n")]);
    let outcome = project.run("format --write a.js");
    assert!(outcome.status == 1 && outcome.stderr.contains("missing expression"));
    assert_eq!(project.read("a.js"), b"f(1);\ng( 1 + );\n");
}
