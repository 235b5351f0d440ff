//! The tutorial shows this crate's files, and what its programs print.

use std::path::Path;
use std::process::Command;

const PAGE: &str = include_str!("../../../docs/tutorial.md");

/// Each code block of the page, with what marks it.
fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

fn marked(wanted: &str) -> Vec<&'static str> {
    blocks().filter(|(mark, _)| *mark == wanted).map(|(_, code)| code).collect()
}

#[test]
fn the_page_has_all_that_the_reader_must_type() {
    assert_eq!(
        marked("rust"),
        [
            include_str!("../src/interpreter.rs"),
            include_str!("../src/main.rs"),
            include_str!("../../sum.rs")
        ]
    );
    assert_eq!(marked("corpus"), [include_str!("../corpus/pipe.corpus")]);

    let start = include_str!("../../../cli/author/template/definition.smalti.in");
    let (start, [excerpt, pipe]) = (start.replace("@name@", "tally"), &marked("smalti")[..]) else {
        panic!()
    };
    assert!(start.contains(excerpt));
    assert_eq!(format!("{start}\n{pipe}"), include_str!("../tally.smalti"));
}

/// A block marked `tally` is a program, and the next block runs it.
#[test]
fn the_programs_print_what_the_page_says() {
    let (blocks, folder): (Vec<_>, _) =
        (blocks().collect(), Path::new(env!("CARGO_TARGET_TMPDIR")));
    let programs: Vec<_> = blocks.windows(2).filter(|pair| pair[0].0 == "tally").collect();
    assert_eq!(programs.len(), 4);
    for pair in programs {
        let (command, expected) = pair[1].1.split_once('\n').unwrap();
        let name = command.strip_prefix("$ cargo run -q -- ").unwrap();
        std::fs::write(folder.join(name), pair[0].1).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_tally"))
            .arg(name)
            .current_dir(folder)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), expected);
    }
}

#[test]
fn the_sample_of_a_new_language_runs() {
    assert_eq!(Command::new(env!("CARGO_BIN_EXE_tally")).output().unwrap().stdout, b"twelve\n");
}
