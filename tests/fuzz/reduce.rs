//! `smalti reduce`.

use std::fs;

use crate::PROGRAM;
use crate::shell::{project, run, script};

#[test]
fn the_result_keeps_what_the_test_needs_and_the_file_is_only_read() {
    let folder = project();
    script(&folder, "test", "[[ $text == *'+ tax'* ]] && smalti check \"$1\"");
    let (status, small, notes) = run(&folder, "smalti reduce cart.toy --test './test {}'");
    assert_eq!((status, &*small), (0, "+ tax"), "{notes}");
    assert!(notes.contains(&format!("{} bytes to 5 in ", PROGRAM.len())), "{notes}");
    assert_eq!(fs::read_to_string(folder.path().join("cart.toy")).unwrap(), PROGRAM);
}

#[test]
fn a_language_with_no_definition_keeps_its_crash() {
    let folder = project();
    let source = "fn main() void {\n  var a: u8 = f(1, 2);\n  if (a > 0) { g(a / 0, b); }\n}\n";
    fs::write(folder.path().join("a.zig"), source).unwrap();
    script(&folder, "parser", "[[ $1 == */a.zig && $text == *'/ 0'* ]] && kill -ABRT $$; exit 0");
    let (status, _, notes) = run(&folder, "smalti reduce a.zig --test './parser {}' -o small.zig");
    assert!(status == 0 && notes.contains("kept: ended with signal SIGABRT"), "{notes}");
    assert_eq!(fs::read_to_string(folder.path().join("small.zig")).unwrap(), "/ 0");
}

#[test]
fn cuts_along_the_tree_take_few_runs() {
    let text = format!(
        "{PROGRAM}if (a) {{ while (b) {{ f(c, [d, boom(e)], g); }} }}\n{}",
        PROGRAM.repeat(20)
    );
    let mut runs = 0;
    let small = smalti::fuzz::reduce(smalti::toy(), &text, |text| {
        runs += 1;
        text.contains("boom(") && smalti::toy().parse(text).is_valid()
    });
    assert!(small == "boom()" && runs < 80, "{small:?} in {runs} runs");
}

#[test]
fn a_deep_nest_is_cut_by_halves() {
    let (text, mut runs) = (format!("a = {}b{};", "[".repeat(2000), "]".repeat(2000)), 0);
    let small = smalti::fuzz::reduce(smalti::toy(), &text, |text| {
        runs += 1;
        text.contains("[[[") && smalti::toy().parse(text).is_valid()
    });
    assert!(small == "[[[]]]" && runs < 120, "{small:?} in {runs} runs");
}

#[test]
fn a_test_that_the_file_does_not_pass_is_a_wrong_call() {
    for (test, cause) in
        [("false", "exits with status 1 on it, and not 0"), ("./gone", "cannot start")]
    {
        let (status, said, notes) =
            run(&project(), &format!("smalti reduce cart.toy --test {test}"));
        assert!(status == 2 && said.is_empty() && notes.contains(cause), "{notes}");
    }
}
