//! Deep, long and hopeless texts, on a thread with a 2 MiB stack.

use smalti::cover::MAX_NESTING;
use smalti::javascript;

/// Parses, walks, prints, compares and drops every tree of `text`, and gives its diagnostics' codes.
fn exercise(text: String) -> Vec<String> {
    let work = move || {
        let parse = javascript().parse(&*text);
        let twin = parse.clone();
        let ast = parse.ast();
        assert!(ast.same_shape(twin.ast()) && parse.cover() == twin.cover());
        assert_eq!(ast.to_json().matches("{\"type\"").count(), ast.descendants().count());
        assert!(ast.to_string().starts_with("Program") && ast.outline().starts_with("(Program"));
        assert!(parse.completed().len() >= text.len());

        let syntax = parse.syntax();
        assert!(syntax.green() == twin.syntax().green());
        assert!(syntax.to_string() == text);
        let deepest = syntax.descendants().last().unwrap();
        assert_eq!(deepest.ancestors().last(), Some(syntax));
        parse.diagnostics().iter().map(|found| found.code.to_string()).collect()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn brackets_nest_up_to_the_limit() {
    const { assert!(MAX_NESTING >= 1000) };
    for (open, close) in [("[", "]"), ("(a = ", ")"), ("{", "}"), ("f(", ")"), ("a => {", "}")] {
        assert_eq!(exercise(nested(open, "a", close, MAX_NESTING)), [""; 0], "{open}");
    }
    assert_eq!(exercise(nested("`${", "a", "}`", 1000)), [""; 0]);
}

#[test]
fn one_bracket_more_is_one_diagnostic() {
    assert_eq!(exercise(nested("[", "", "]", MAX_NESTING + 1)), ["too-deep"]);
}

#[test]
fn a_long_chain_is_not_nesting() {
    let links = ["a + ", "a = ", "!", "a, ", "a ? b : ", "a => ", "new ", "if (a) {} else ", "a: "];
    for link in links {
        assert_eq!(exercise(link.repeat(12_000) + "z"), [""; 0], "{link}");
    }
    assert_eq!(exercise(format!("x{}", ".f()".repeat(12_000))), [""; 0]);
}

#[test]
fn a_runaway_text_is_an_error() {
    let units = [
        "(", "{\n", ")", "}\n", "[(", "`${", "!", "a = ", "a ", "a < ", "/* \n", "' \n",
        "x = /[\n", "if (a) ", "else ", "f(a,\n", "\0",
    ];
    for unit in units {
        assert!(!exercise(unit.repeat(40)).is_empty(), "{unit:?}");
    }
    for unit in ["(", "`${", "!", "a = ", "if (a) "] {
        assert_eq!(exercise(unit.repeat(12_000)).len(), 1, "{unit:?}");
    }
}
