//! `smalti parse`: each stage, for people and as JSON.

use expect_test::{Expect, expect};

use crate::project::Project;

/// The stage of `text` as people see it, and then as JSON.
#[track_caller]
fn check(stage: &str, text: &str, expected: Expect) {
    let show = |format| {
        Project::empty().pipe(text, &format!("parse -l toy --stage {stage} --format {format} -"))
    };
    let json = show("json");
    assert_eq!(json.paths(), ["-"]);
    expected.assert_eq(&(show("human").stdout + &json.stdout));
}

#[test]
fn tokens() {
    check(
        "tokens",
        "a / /b/ // c",
        expect![[r#"
        Name@0..1 "a"
        "/"@2..3
        Regex@4..7 "/b/"
        {"path":"-","diagnostics":[],"tokens":[{"kind":"Name","start":0,"end":1,"text":"a","notes":[]},{"kind":"/","start":2,"end":3,"text":"/","notes":[]},{"kind":"Regex","start":4,"end":7,"text":"/b/","notes":[]}]}
    "#]],
    );
}

#[test]
fn preparsed() {
    check(
        "preparsed",
        "a not in `b`",
        expect![[r#"
            Name@0..1 "a" (may-follow-semicolon)
            "not in"@2..8
            TemplateOpen@9..9 (synthetic)
            TemplateText@9..12 "`b`"
            TemplateClose@12..12 (synthetic)
            {"path":"-","diagnostics":[],"tokens":[{"kind":"Name","start":0,"end":1,"text":"a","notes":["may-follow-semicolon"]},{"kind":"not in","start":2,"end":8,"text":"not in","notes":[]},{"kind":"TemplateOpen","start":9,"end":9,"text":"","notes":["synthetic"]},{"kind":"TemplateText","start":9,"end":12,"text":"`b`","notes":[]},{"kind":"TemplateClose","start":12,"end":12,"text":"","notes":["synthetic"]}]}
        "#]],
    );
}

#[test]
fn cover() {
    check(
        "cover",
        "-a",
        expect![[r#"
        Program
          ExpressionStatement
            Prefix
              "-"@0..1
              Variable
                Name@1..2 "a"
            ";"@2..2 (synthetic)
        {"path":"-","diagnostics":[],"tree":{"form":"Program","children":[{"form":"ExpressionStatement","children":[{"form":"Prefix","children":[{"kind":"-","start":0,"end":1,"text":"-","notes":[]},{"form":"Variable","children":[{"kind":"Name","start":1,"end":2,"text":"a","notes":[]}]}]},{"kind":";","start":2,"end":2,"text":"","notes":["synthetic"]}]}]}}
    "#]],
    );
}

#[test]
fn flat() {
    check(
        "flat",
        "-a",
        expect![[r#"
        ⟨Program ⟨ExpressionStatement ⟨Prefix - ⟨Variable a ⟩ ⟩ ⟦;⟧ ⟩ ⟩
        {"path":"-","diagnostics":[],"elements":[{"open":"Program"},{"open":"ExpressionStatement"},{"open":"Prefix"},{"kind":"-","start":0,"end":1,"text":"-","notes":[]},{"open":"Variable"},{"kind":"Name","start":1,"end":2,"text":"a","notes":[]},{"close":true},{"close":true},{"kind":";","start":2,"end":2,"text":"","notes":["synthetic"]},{"close":true},{"close":true}]}
    "#]],
    );
}

#[test]
fn completed() {
    check(
        "completed",
        "f(1 + ;\nh()];",
        expect![[r#"
            f(1 +‹Expr›⟦)⟧ ;
            h()⸢]⸣;
            {"path":"-","diagnostics":[{"start":5,"end":5,"severity":"error","code":"missing-operand","message":"missing expression and `)`","labels":[{"start":1,"end":2,"message":"opened here"}],"help":null,"fix":[{"start":5,"end":5,"text":"_)"}]},{"start":11,"end":12,"severity":"error","code":"unexpected-token","message":"unexpected `]`","labels":[],"help":null,"fix":[{"start":11,"end":12,"text":""}]}],"text":"f(1 +‹Expr›⟦)⟧ ;\nh()⸢]⸣;","obligations":[{"kind":"operand","token":"<Expr>","sort":"Expr","start":5,"end":5},{"kind":"ghost","token":")","sort":"Expr","start":5,"end":5},{"kind":"unmolded","token":"]","sort":null,"start":11,"end":12}]}
        "#]],
    );
}

#[test]
fn ast() {
    check(
        "ast",
        "f(-1)",
        expect![[r#"
        Program@0..5
          body: ExpressionStatement@0..5
            value: Call@0..5
              callee: Variable@0..1
                name: "f"
              arguments: Prefix@2..4
                operator: "-"
                operand: Number@3..4
                  text: "1"
        {"path":"-","diagnostics":[],"tree":{"type":"Program","start":0,"end":5,"body":[{"type":"ExpressionStatement","start":0,"end":5,"value":{"type":"Call","start":0,"end":5,"callee":{"type":"Variable","start":0,"end":1,"name":"f"},"arguments":[{"type":"Prefix","start":2,"end":4,"operator":"-","operand":{"type":"Number","start":3,"end":4,"text":"1"}}]}}]}}
    "#]],
    );
}

#[test]
fn every_stage_shows_a_broken_text_with_its_diagnostics() {
    let project = Project::with(&[("a.js", "f(1 + ; ) ) 'a\n\u{1}")]);
    for stage in ["tokens", "preparsed", "cover", "flat", "completed", "ast"] {
        let human = project.run(&format!("parse --stage {stage} a.js"));
        assert!(human.status == 1 && human.stdout.contains('+') && human.stderr.contains("error["));
        let json = project.run(&format!("parse --stage {stage} --format json a.js"));
        assert_eq!(json.records()[0]["diagnostics"][0]["severity"], "error", "{stage}");
    }
    assert_eq!(project.run("parse --format text a.js").bytes, project.read("a.js"));
}

#[test]
fn several_files_get_a_heading_each() {
    let project = Project::with(&[("a.toy", ""), ("b.js", "")]);
    expect![[r#"
        ==> a.toy <==
        Program@0..0
        ==> b.js <==
        Program@0..0
        exit 0
    "#]]
    .assert_eq(&project.run("parse a.toy b.js").transcript());
}
