//! `smalti fuzz` on parsers in other processes. Each is a script with one planted fault.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

use crate::shell::{command, json, program, project, run, script};

/// The exit status and the report of a short run on `cart.toy`.
fn fuzz(folder: &TempDir, arguments: &str) -> (i32, Value) {
    let line = format!("smalti fuzz cart.toy --cases 60 --programs 0 --format json {arguments}");
    let (status, report, notes) = run(folder, &line);
    assert!(status < 2, "{notes}");
    (status, json(&report))
}

/// Checks that a run finds one fault, shrinks it to `text`, and prints a command that shows it again.
fn check(folder: &TempDir, arguments: &str, invariant: &str, text: &str) -> String {
    let (status, report) = fuzz(folder, arguments);
    let [found] = &report["violations"].as_array().unwrap()[..] else { panic!("{report}") };
    let keys: Vec<_> = found.as_object().unwrap().keys().collect();
    assert_eq!(keys, ["case", "invariant", "message", "replay"]);
    assert_eq!(
        (status, &found["invariant"], &found["case"]["text"]),
        (1, &invariant.into(), &text.into())
    );
    let (status, said, _) = run(folder, found["replay"].as_str().unwrap());
    assert!(status == 1 && said.contains(&format!("broken invariant `{invariant}`")), "{said}");
    found["message"].as_str().unwrap().into()
}

/// The start of a script that does something only where a `[` has lost its partner.
const UNCLOSED: &str = "[[ $text == *'['* && $text != *']'* ]] || exit 0\n";

fn planted(fault: &str) -> TempDir {
    let folder = project();
    script(&folder, "parser", &format!("{UNCLOSED}{fault}"));
    folder
}

#[test]
fn a_crash_is_found_from_a_file_or_from_standard_input() {
    let folder = planted("kill -SEGV $$");
    for subject in ["'./parser {}'", "./parser"] {
        let message = check(&folder, &format!("--subject {subject}"), "no-panic", "[");
        assert_eq!(message, "ended with signal SIGSEGV");
    }
}

#[test]
fn a_stack_overflow_is_a_finding_and_the_run_goes_on() {
    let folder = planted("ulimit -s 128; descend() { descend; }; descend");
    check(&folder, "--subject ./parser", "no-panic", "[");
    assert_eq!(fuzz(&folder, "--subject ./parser").1["total"]["cases"], 60);
}

#[test]
fn overflows_at_different_places_are_one_finding() {
    let folder = planted("echo \"  File \\\"p.py\\\", line $RANDOM\"; echo RecursionError; exit 3");
    let message = check(&folder, "--subject ./parser", "no-panic", "[");
    assert_eq!(message, "ended with exit status 3: the stack overflowed");
}

#[test]
fn a_hang_is_found_and_its_whole_process_group_is_ended() {
    let folder = planted("sleep 600 & echo $! >>children; wait");
    check(&folder, "--subject ./parser --timeout 2", "bounded-work", "[");
    let children = fs::read_to_string(folder.path().join("children")).unwrap();
    for child in children.lines().filter(|_| cfg!(target_os = "linux")) {
        // One that has ended is gone, or waits for its status to be read.
        let stat = fs::read_to_string(format!("/proc/{child}/stat")).unwrap_or_default();
        assert!(!stat.contains("(sleep) S"), "{stat}");
    }
}

#[test]
fn a_parser_that_accepts_too_much_disagrees_with_the_judge() {
    let folder = planted("echo 'error: unclosed bracket'; exit 1");
    let message = check(&folder, "--subject true --judge './parser {}'", "agreement", "[");
    assert_eq!(message, "the parser accepts what the judge rejects: error: unclosed bracket");
    let message = check(&folder, "--subject ./parser --judge true", "agreement", "[");
    assert!(message.starts_with("the parser rejects what the judge accepts"), "{message}");
}

#[test]
fn valid_programs_show_a_form_that_no_sample_has() {
    let folder = project();
    script(&folder, "judge", "[[ $text != *finally* ]] && smalti check -l toy - <<<\"$text\"");
    let (status, report, _) =
        run(&folder, "smalti fuzz cart.toy --cases 0 --programs 90 --judge ./judge --format json");
    let report = json(&report);
    let shrunk = report["violations"][0]["case"]["text"].as_str().unwrap();
    assert!(status == 1 && shrunk.contains("finally") && shrunk.len() < 20, "{report}");
    assert!(report["programs"]["grafted"]["accepted"].as_u64() > Some(20), "{report}");
    assert!(report["coverage"]["forms"]["reached"].as_u64() > Some(35), "{report}");
}

#[test]
fn another_status_is_a_crash_unless_it_is_listed() {
    let folder = planted("exit 65");
    assert_eq!(check(&folder, "--subject ./parser", "no-panic", "["), "ended with exit status 65");
    let (status, report) = fuzz(&folder, "--subject ./parser --rejects 2,65");
    assert!(status == 0 && report["total"]["invalid"].as_u64() > Some(0), "{report}");
}

#[test]
#[cfg(target_os = "linux")]
fn memory_and_output_are_capped() {
    let folder = planted("head -c 100000000 /dev/zero | tail -n 1 | sleep 600");
    let message = check(&folder, "--subject ./parser --max-memory 30", "bounded-work", "[");
    assert_eq!(message, "the parse took over 30 MiB of memory");
    let folder = planted("yes error | head -c 3000000; exit 3");
    assert_eq!(
        check(&folder, "--subject ./parser", "no-panic", "["),
        "ended with exit status 3: error"
    );
}

#[test]
fn the_command_is_split_into_words_and_no_shell_reads_it() {
    let folder = project();
    program(&folder, "a parser", r#"[[ $1 == '$HOME;*' && $2 == --in=*/case.toy ]]"#);
    let (status, report) = fuzz(&folder, r#"--subject '"./a parser" $HOME;* --in={}'"#);
    assert_eq!((status, &report["total"]["invalid"]), (0, &0.into()));
}

#[test]
fn findings_are_grouped_by_cause_saved_and_replayed_together() {
    let folder = project();
    let crash = |lost: &str, at: &str| {
        format!(
            "[[ $text == *'{}'* && $text != *'{}'* ]] && {{ echo \"{at}: fatal: $RANDOM\"; exit 9; }}\n",
            &lost[..1],
            &lost[1..]
        )
    };
    script(&folder, "parser", &(crash("[]", "list.c:10") + &crash("{}", "text.c:20") + "exit 0"));
    let (status, said, _) =
        run(&folder, "smalti fuzz . --subject ./parser --cases 400 --programs 0");
    assert!(status == 1 && said.matches("broken invariant").count() == 2, "{said}");
    assert_eq!(folder.path().join(".smalti-findings").read_dir().unwrap().count(), 4);
    let replay = said.lines().last().unwrap();
    let (status, said, _) = run(&folder, replay);
    assert!(status == 1 && said.contains("list.c:10") && said.contains("text.c:20"), "{said}");
    script(&folder, "parser", "exit 0");
    assert_eq!(run(&folder, replay).1, "Every invariant held.\n");
}

#[test]
fn a_live_parser_gets_the_report_on_containment() {
    let folder = project();
    let own = fuzz(&folder, "").1;
    let live = fuzz(&folder, "--live-subject 'smalti fuzz --serve -l toy'").1;
    assert!(own["total"]["contained"].as_u64() > Some(20), "{own}");
    assert_eq!((&live["mutations"], &live["worst"]), (&own["mutations"], &own["worst"]));
}

#[test]
fn a_live_parser_that_fails_is_started_again() {
    for (fault, invariant) in [
        ("exit 3", "no-panic"),
        ("echo oops", "no-panic"),
        (r#"echo '{"errors": [[0, 9999, "past the end"]]}'"#, "in-bounds"),
    ] {
        let (folder, sound) = (project(), r#"echo '{"errors": [], "nodes": []}'"#);
        let is_unclosed = r#"[[ $line != *edits* && $line == *'['* && $line != *']'* ]]"#;
        let body = format!(
            "while read -r line; do if {is_unclosed}; then {fault}; else {sound}; fi; done"
        );
        program(&folder, "parser", &body);
        check(&folder, "--live-subject ./parser", invariant, "[");
    }
}

#[test]
fn files_of_an_unknown_language_are_read_as_c_like() {
    let folder = planted("[[ $1 == *.zig ]] && exit 7");
    fs::rename(folder.path().join("cart.toy"), folder.path().join("cart.zig")).unwrap();
    let (status, said, _) = run(&folder, "smalti fuzz cart.zig --subject './parser {}' --cases 60");
    assert!(status == 1 && said.contains("exit status 7\n  input: \"[\""), "{said}");
}

#[test]
fn a_baseline_fails_only_on_what_got_worse() {
    let folder = planted("echo 'a.c:1: old'; exit 3");
    let line = "smalti fuzz cart.toy --cases 60 --programs 0 --subject ./parser";
    assert_eq!(run(&folder, &format!("{line} --format json >before.json")).0, 1);
    let compare = || run(&folder, &format!("{line} --baseline before.json"));
    assert_eq!(compare().0, 0);
    script(&folder, "parser", &format!("{UNCLOSED}echo 'a.c:2: old, and moved'; exit 3"));
    assert_eq!(compare().0, 0);
    script(
        &folder,
        "parser",
        "[[ $text == let* && $text != *print* ]] || exit 0\necho 'b.c:1: new'; exit 3",
    );
    let (status, _, notes) = compare();
    assert!(
        status == 1 && notes.contains("not in the baseline: exit status 3 at b.c:1"),
        "{notes}"
    );
}

#[test]
fn a_baseline_fails_on_a_lower_share_contained() {
    let folder = project();
    let line = "smalti fuzz cart.toy --cases 60 -m substring-removed";
    let mut report = json(&run(&folder, &format!("{line} --format json")).1);
    for (gain, status) in [(0, 0), (1, 1)] {
        report["total"]["contained"] =
            (report["total"]["contained"].as_u64().unwrap() + gain).into();
        fs::write(folder.path().join("before.json"), report.to_string()).unwrap();
        assert_eq!(run(&folder, &format!("{line} --baseline before.json")).0, status);
    }
}

#[test]
fn time_ends_a_run_that_has_no_other_end() {
    let line = "smalti fuzz cart.toy --subject true --time 1 --format json";
    let (status, report, _) = run(&project(), line);
    assert!(status == 0 && json(&report)["total"]["cases"].as_u64() > Some(0), "{report}");
}

#[test]
fn an_interrupted_run_reports_what_it_found() {
    let folder = planted("touch found; exit 3");
    let line = "exec smalti fuzz cart.toy --subject ./parser --programs 0 --time 1h --format json";
    let child = command(&folder, line).stdout(Stdio::piped()).spawn().unwrap();
    while !folder.path().join("found").exists() {
        std::thread::sleep(Duration::from_millis(10));
    }
    run(&folder, &format!("kill -INT {}", child.id()));
    let done = child.wait_with_output().unwrap();
    let report = json(std::str::from_utf8(&done.stdout).unwrap());
    assert_eq!((done.status.code(), &report["stopped"]), (Some(1), &true.into()));
    assert_eq!(report["violations"][0]["case"]["text"], "[");
}

#[test]
fn a_parser_that_is_of_no_use_is_a_wrong_call() {
    let folder = project();
    for (arguments, cause) in [
        ("--subject ./gone", "the subject `./gone` cannot start: its program was not found"),
        ("--subject ./cart.toy", "cannot start: Permission denied"),
        ("--subject false", "the subject `false` rejects every sample"),
        ("--subject 'sh -c \"exit 4\"'", "fails even on an empty text: ended with exit status 4"),
        ("--judge false", "the judge `false` rejects every sample"),
        ("--live-subject true", "fails even on an empty text"),
        ("--live-subject 'cat {}'", "`{}` has no meaning"),
        ("--subject '\"open'", "a quote is not closed"),
        ("--subject ''", "the command is empty"),
        ("--subject true --timeout 0", "give a time above zero"),
        ("--baseline cart.toy", "is not a report"),
    ] {
        let (status, said, notes) = run(&folder, &format!("smalti fuzz cart.toy {arguments}"));
        assert!(status == 2 && said.is_empty() && notes.contains(cause), "{arguments}: {notes}");
    }
}
