//! A splice is laid out to fit its place, and what it does not touch keeps its bytes.

use smalti::quasi::Rewrite;
use smalti::{Language, go, javascript};

#[track_caller]
fn check(language: &Language, [pattern, replacement]: [&str; 2], text: &str, expected: &str) {
    let new =
        Rewrite::new(language, pattern, replacement).unwrap().apply(&language.parse(text)).unwrap();
    assert_eq!(new.text(), expected);
}

#[test]
fn it_takes_the_indentation_and_the_quotes_of_the_file() {
    check(
        javascript(),
        ["guard(${x});", "if (mode == \"on\") {\n  run(${x});\n}"],
        "function f() {\n\tguard(() => {\n\t\tgo('a');\n\t});\n}\n",
        "function f() {\n\tif (mode == 'on') {\n\t\trun(() => {\n\t\t\tgo('a');\n\t\t});\n\t}\n}\n",
    );
}

#[test]
fn it_keeps_the_line_breaks_of_the_match() {
    let chain = "load(url)\n  .done(parse)\n  .done(show);\n";
    check(
        javascript(),
        ["${p}.done(${f})", "${p}.then(${f})"],
        chain,
        &chain.replace("done", "then"),
    );
    let sum = "var total =\n  price +\n  shipping;\n";
    check(javascript(), ["var ${n} = ${v};", "let ${n} = ${v};"], sum, &sum.replace("var", "let"));
    check(javascript(), ["var ${n} = ${v};", "use(${v});"], sum, "use(price +\n  shipping);\n");
    let list = "f(\n  a,\n  b,\n  c,\n);\n";
    check(
        javascript(),
        ["f(${...x}, b, ${...y})", "f(${...x}, d, ${...y})"],
        list,
        &list.replace('b', "d"),
    );
    check(javascript(), ["f(${...x})", "f(z, ${...x})"], list, &list.replace("  a", "  z,\n  a"));
}

#[test]
fn a_line_that_it_makes_too_long_is_broken_by_the_printer() {
    let name = "aFunctionWithANameThatIsVeryLongIndeed";
    check(
        javascript(),
        [
            "f(${x})",
            &format!("{name}(theFirstArgumentThatIsLong, theSecondArgumentThatIsLong, ${{x}})"),
        ],
        "g( 0 );\nf(1+2);\n",
        &format!(
            "g( 0 );\n{name}(\n  theFirstArgumentThatIsLong,\n  theSecondArgumentThatIsLong,\n  1+2,\n);\n"
        ),
    );
}

#[test]
fn documentation_and_pragmas_go_with_their_owner() {
    let delete = ["old();", ""];
    check(
        javascript(),
        delete,
        "// Set up.\n/** Doc. */\n// @ts-ignore\nold();\n/** Too. */\nold();\nnext();\n",
        "// Set up.\nnext();\n",
    );
    check(
        go(),
        ["func old() {}", ""],
        "package p\n\n// Part one.\n\n// old is old.\nfunc old() {}\nvar a int\n",
        "package p\n\n// Part one.\n\nvar a int\n",
    );
}

#[test]
fn a_comment_that_ends_a_line_stays_after_its_capture() {
    let text = "package p\n\nvar x = add(\n\tnet, // before tax\n\tvat,\n)\n";
    let new = Rewrite::new(go(), "add(${a}, ${b})", "${a} + ${b}")
        .unwrap()
        .apply(&go().parse(text))
        .unwrap();
    assert!(new.text().contains("net + // before tax\n"), "{}", new.text());
}
