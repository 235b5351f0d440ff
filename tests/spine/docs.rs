//! The shell sessions in the docs print what they show.

use std::path::Path;
use std::process::Command;

use crate::project::Project;

/// Runs each `$` line of the `console` blocks of `page` in one folder, which has the example file.
/// A last line of `…` stands for the rest of the output.
fn check(page: &str) {
    let project = Project::with(&[("examples/cart.js", include_str!("../../examples/cart.js"))]);
    let folder = Path::new(env!("CARGO_BIN_EXE_smalti")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let sessions: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!sessions.is_empty());
    for session in sessions {
        let (line, shown) = session.split_once('\n').unwrap_or((session, ""));
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {line}")]).env("PATH", &path);
        let printed = shell.current_dir(project.path("")).output().unwrap().stdout;
        let (printed, shown) = (String::from_utf8(printed).unwrap(), shown.trim_end());
        let cut = shown.strip_suffix('…').map_or(usize::MAX, |start| start.lines().count());
        let lines = |text: &str| {
            text.trim_end()
                .lines()
                .take(cut)
                .map(|it| it.trim_end().to_owned() + "\n")
                .collect::<String>()
        };
        assert_eq!(lines(&printed), lines(shown), "$ {line}\n{printed}");
    }
}

#[test]
fn the_command_line_page() {
    check(include_str!("../../docs/cli.md"));
}

#[test]
fn the_page_on_names() {
    check(include_str!("../../docs/names.md"));
}

#[test]
fn the_page_on_formatting() {
    check(include_str!("../../docs/format.md"));
}

#[test]
fn the_readme() {
    check(include_str!("../../README.md"));
}
