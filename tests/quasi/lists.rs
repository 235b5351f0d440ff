//! The items of lists: which a hole takes, and what becomes of their comments and lines.

use smalti::{go, javascript, typescript};

use crate::rewrites::check_in;

#[test]
#[rustfmt::skip]
fn deletion_keeps_the_comments_between_items() {
    check_in(javascript(), &[
        ("log(${...a})", "", &[
            ("f(\n  a, // a\n  log(1) // b\n)", "f(\n  a // a\n  // b\n)"),
            ("f(a, /* c */ log(1))", "f(a /* c */)"),
            ("f(log(1) /* c */, b)", "f(/* c */ b)"),
            ("f(a, log(1), // c\n  log(2))", "f(a // c\n)"),
            ("log(1); // a\n// b\nlog(/* c */ 2) /* d */;\nz;", "// a\n// b\n/* c */ /* d */\nz;"),
            ("{\r\n\tlog(1); // a\r\n\tlog(2); // b\r\n}", "{\r\n\t// a\r\n\t// b\r\n}"),
            ("a\nlog(1); // c\nlog(2);\n[b].f()", "a\n;// c\n[b].f()"),
        ]),
        ("log(${a})", "a(); b(${a});", &[("log(1) /* c */;", "/* c */ a(); b(1);")]),
    ]);
    check_in(go(), &[
        ("log()", "", &[("package p\nvar x = f(a, // a\n\tlog())", "package p\nvar x = f(a, // a\n\t)")]),
    ]);
}

#[test]
fn an_empty_list_keeps_its_comments_in_a_repeated_quote() {
    let cases = [("x = f(/* c */)", "x = [ /* c */]")];
    check_in(javascript(), &[("f(${...a})", r"[${...\< g(${a}) \>}]", &cases)]);
}

#[test]
#[rustfmt::skip]
fn the_body_of_an_empty_case_is_not_the_next_case() {
    check_in(javascript(), &[
        ("case ${x}: ${...b}", "case ${x}: g(); ${...b}", &[
            ("switch (a) { case 1: case 2: b(); }", "switch (a) { case 1: g(); case 2: g(); b(); }"),
        ]),
        ("case 1: ${...b}", "", &[("switch (a) { case 1: case 2: b(); }", "switch (a) { case 2: b(); }")]),
        ("case 1: ${b}", "", &[("switch (a) { case 1: case 2: }", "switch (a) { case 1: case 2: }")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn items_keep_their_lines() {
    check_in(javascript(), &[
        ("[${...a}, old, ${...b}]", "[${...a}, ${...b}]", &[
            ("x = [\n  a, // a\n  old,\n  b,\n];", "x = [\n  a, // a\n  b,\n];"),
            ("x = [\n  a,\n  old,\n  b\n];", "x = [\n  a,\n  b\n];"),
        ]),
        ("if (${c}) {${...b}}", "while (${c}) {${...b}}", &[
            ("if (a) {\n    // none\n}", "while (a) {\n    // none\n}"),
            ("if (a) {\n  b();\nend:\n  c();\n  d();\n}", "while (a) {\n  b();\nend:\n  c();\n  d();\n}"),
        ]),
    ]);
    check_in(typescript(), &[
        (r"enum ${e} {${...\< ${k} = ${v} \>}}", r"const ${e} = {${...\< ${k}: ${v} \>}};", &[
            ("enum E {\n  A = 1, // a\n  B = 2,\n}", "const E = {\n  A: 1, // a\n  B: 2,\n};"),
        ]),
    ]);
}
