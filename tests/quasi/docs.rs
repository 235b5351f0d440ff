//! The shell sessions of the page on quotes print what they show.

use std::path::Path;
use std::process::Command;

use crate::project::Project;

#[test]
fn the_sessions_print_what_they_show() {
    let blocks = include_str!("../../docs/quotes.md").split("```console\n").skip(1);
    let lines = blocks.flat_map(|block| block.lines().take_while(|line| *line != "```"));
    let (typed, shown): (Vec<&str>, Vec<&str>) = lines.partition(|line| line.starts_with("$ "));
    let tools = Path::new(env!("CARGO_BIN_EXE_smalti")).parent().unwrap().display();
    let script = format!("PATH='{tools}':$PATH\n{}", typed.join("\n")).replace("\n$ ", "\n");
    let project = Project::empty();
    let output = Command::new("sh").args(["-ec", &script]).current_dir(project.path("")).output();
    assert!(!shown.is_empty());
    assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), shown.join("\n") + "\n");
}
