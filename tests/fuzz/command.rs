//! `smalti fuzz` on Smalti itself.

use std::fs;

use crate::PROGRAM;
use crate::shell::{json, project, run};

#[test]
fn a_run_prints_a_table_and_changes_no_file() {
    let folder = project();
    let (status, table, notes) = run(&folder, "smalti fuzz . --cases 10 --html page.html");
    assert_eq!((status, &*notes), (0, ""));
    assert!(table.starts_with("toy: 10 slips in 1 sample, seed 1\n"), "{table}");
    assert!(table.ends_with("Every invariant held.\n"), "{table}");
    assert_eq!(run(&folder, "smalti fuzz . --cases 10").1, table);
    assert_eq!(fs::read_to_string(folder.path().join("cart.toy")).unwrap(), PROGRAM);
    assert!(fs::read_to_string(folder.path().join("page.html")).unwrap().contains("item.price"));
}

#[test]
fn each_language_gets_a_line_of_json_and_a_bad_file_stops_nothing() {
    let folder = project();
    fs::write(folder.path().join("a.json"), "[1]\n").unwrap();
    let line = "smalti fuzz a.json gone.js cart.toy --cases all -m closer-dropped --format json";
    let (status, lines, notes) = run(&folder, line);
    assert!(status == 2 && notes.starts_with("error: cannot read `gone.js`"), "{notes}");
    let summary = |line| format!("{} {}", json(line)["subject"], json(line)["total"]["cases"]);
    assert_eq!(lines.lines().map(summary).collect::<Vec<_>>(), [r#""json" 1"#, r#""toy" 9"#]);
}

#[test]
fn with_no_files_it_generates_from_the_nearest_definition() {
    let folder = project();
    let (status, _, notes) = run(&folder, "smalti fuzz");
    assert!(status == 2 && notes.contains("--lang"), "{notes}");
    let definition =
        r#"smalti 1; language pairs; Top = pairs: Pair*; Pair = key: Name "=" value: Number ";";"#;
    fs::write(folder.path().join("pairs.smalti"), definition).unwrap();
    let (status, report, _) = run(&folder, "smalti fuzz --cases 10 --format json");
    assert_eq!((status, &json(&report)["samples"]), (0, &20.into()));
}

#[test]
fn a_missed_share_fails_and_so_does_an_unmeasured_one() {
    let folder = project();
    assert_eq!(run(&folder, "smalti fuzz . --cases 10 --min-contained 1%").0, 0);
    // With the first line gone, no recovery could know of the assignment.
    fs::write(folder.path().join("open.toy"), "a=f(\n1);").unwrap();
    for share in ["100%", "1"] {
        let line = format!(
            "smalti fuzz open.toy -m substring-removed --cases all --min-contained {share}"
        );
        let (status, _, notes) = run(&folder, &line);
        assert!(status == 1 && notes.contains("under 100.0%"), "{notes}");
    }
    let (status, _, notes) = run(&folder, "smalti fuzz . --cases 0 --min-contained 0.5");
    assert!(status == 1 && notes.contains("not shown"), "{notes}");
}

#[test]
fn a_broken_invariant_prints_a_small_input_and_a_command_that_shows_it_again() {
    let folder = project();
    fs::rename(folder.path().join("cart.toy"), folder.path().join("it's.toy")).unwrap();
    for source in [".", "--lang toy"] {
        let line = format!("smalti fuzz {source} --cases 5 --max-steps 3");
        let (status, report, _) = run(&folder, &line);
        let replay = report.lines().last().unwrap().trim();
        let (again, said, _) = run(&folder, replay);
        assert_eq!((status, again), (1, 1), "{report}");
        assert!(said.starts_with("broken invariant `bounded-work`") && report.contains(&said));
        let found = &json(&run(&folder, &format!("{line} --format json")).1)["violations"][0];
        assert!(found["case"]["text"].as_str().unwrap().len() <= 3 && found["replay"] == replay);
        let replayed = json(&run(&folder, &replay.replacen("fuzz", "fuzz --format json", 1)).1);
        assert_eq!(replayed, serde_json::json!({ "subject": "toy", "violations": [found] }));
    }
}

#[test]
fn a_case_is_replayed_from_the_command_line_or_a_file() {
    let folder = project();
    let case = r#"{"version": 1, "text": "f(a);", "edits": [{"start": 3, "end": 4, "text": ""}]}"#;
    fs::write(folder.path().join("case.json"), case).unwrap();
    for argument in [format!("'{case}'"), "case.json".into()] {
        let (status, said, _) = run(&folder, &format!("smalti fuzz -l toy --replay {argument}"));
        assert_eq!((status, &*said), (0, "Every invariant held.\n"));
    }
}

#[test]
fn tempers_benchmark_gives_the_table_in_the_manual() {
    let (_, table, _) = run(&project(), "smalti fuzz --temper --lang toy");
    assert!(
        include_str!("../../docs/fuzzing.md").contains(&format!("```text\n{table}```")),
        "{table}"
    );
    let (status, table, _) = run(&project(), "smalti fuzz --temper --lang toy --format json");
    assert_eq!((status, &json(&table)["outer_before"]), (0, &66.into()));
}

#[test]
fn wrong_calls_name_their_cause() {
    let folder = project();
    for (arguments, cause) in [
        ("cart.toy --cases many", "give a number"),
        ("cart.toy --min-contained 85", "as 85% or 0.85"),
        ("cart.toy --min-contained 120%", "between 0% and 100%"),
        ("cart.toy --min-contained NaN", "between 0% and 100%"),
        ("cart.toy -m typo", "closer-dropped"),
        ("--html cart.toy -l toy", "it exists and is not an HTML page"),
        ("cart.toy --html gone/page.html", "its folder does not exist"),
        (". --lang javascript", "no file to put slips in"),
        ("-l toy --replay '{'", "bad JSON"),
        ("-l toy --replay gone.json", "cannot read `gone.json`"),
        (r#"-l toy --replay '{"version": 2, "text": ""}'"#, "version 2"),
        (
            r#"-l toy --replay '{"text": "é", "edits": [{"start": 1, "end": 1, "text": ""}]}'"#,
            "splits",
        ),
        (
            r#"-l toy --replay '{"text": "ab", "edits": [{"start": 2, "end": 1, "text": ""}]}'"#,
            "`edits`",
        ),
        ("--temper --lang smalti", "does not read the benchmark's program"),
    ] {
        let (status, said, notes) = run(&folder, &format!("smalti fuzz {arguments}"));
        assert!(status == 2 && said.is_empty() && notes.contains(cause), "{arguments}: {notes}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("cart.toy")).unwrap(), PROGRAM);
}

#[test]
fn the_help_says_what_a_line_of_json_is_for() {
    assert!(run(&project(), "smalti fuzz --help").1.contains("JSON for each language"));
}
