//! The compile errors that misuse gives.

use std::path::Path;

use expect_test::{Expect, expect};

use crate::expand::expand;

fn check(inputs: &[&str], expected: Expect) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let error = |input: &&str| {
        let mistake = expand(input.parse().unwrap(), folder).expect_err(input);
        format!("quasi!({input})\nerror: {}\n", mistake.message)
    };
    expected.assert_eq(&inputs.iter().map(error).collect::<Vec<_>>().join("\n"));
}

#[test]
fn bad_syntax() {
    check(
        &[
            r#"js, "if (${test} { go(); }""#,
            r#"js, "${a} +""#,
            r#"js, "retrun ${x};""#,
            r#"js, "a + b = ${x}""#,
            r#"js, "let a = 1;\n    let b = * 2;""#,
            r#"js, "f('open)""#,
            r#"js, r"\< f(x)""#,
            r#"js, r"\( attempt { a(); } otherwise { b(); } )""#,
            r#"toy, "if (a) b();""#,
            r#"json, "{ ${key} = 1 }""#,
        ],
        expect![[r#"
            quasi!(js, "if (${test} { go(); }")
            error: `(` is not closed
              if (${test} { go(); }
                 ^

            quasi!(js, "${a} +")
            error: the quote ends too early
              ${a} +
                    ^

            quasi!(js, "retrun ${x};")
            error: `${x}` does not fit here
              retrun ${x};
                     ^^^^

            quasi!(js, "a + b = ${x}")
            error: `+` does not fit here
              a + b = ${x}
                ^

            quasi!(js, "let a = 1;\n    let b = * 2;")
            error: `*` does not fit here
              let b = * 2;
                      ^

            quasi!(js, "f('open)")
            error: `'open)` is not closed
              f('open)
                ^^^^^^

            quasi!(js, r"\< f(x)")
            error: this quote has no `\>`
              \< f(x)
              ^^

            quasi!(js, r"\( attempt { a(); } otherwise { b(); } )")
            error: `;` does not fit here
              \( attempt { a(); } otherwise { b(); } )
                              ^

            quasi!(toy, "if (a) b();")
            error: `b` does not fit here
              if (a) b();
                     ^

            quasi!(json, "{ ${key} = 1 }")
            error: `=` does not fit here
              { ${key} = 1 }
                       ^
        "#]],
    );
}

#[test]
fn bad_holes() {
    check(
        &[
            r#"js, "f(${a.b})""#,
            r#"js, "f(${})""#,
            r#"js, "f(${x: Identifer})""#,
            r#"js, "f(${_})""#,
            r#"js, r"f(${...\< 1 \>})""#,
            r#"js, "f(${x})", y = 1"#,
            r#"js, "f(${x})", x = 1, x = 2"#,
            r#"js, "f(${x})", x"#,
        ],
        expect![[r#"
            quasi!(js, "f(${a.b})")
            error: a hole holds one name
              f(${a.b})
                ^^^^
            help: write `${x}`, `${x: Kind}` or `${...xs}`

            quasi!(js, "f(${})")
            error: a hole holds one name
              f(${})
                ^^^
            help: write `${x}`, `${x: Kind}` or `${...xs}`

            quasi!(js, "f(${x: Identifer})")
            error: javascript has no node type, sort or token class `Identifer`
              f(${x: Identifer})
                     ^^^^^^^^^
            help: did you mean `Identifier`?

            quasi!(js, "f(${_})")
            error: the hole `_` cannot name a variable

            quasi!(js, r"f(${...\< 1 \>})")
            error: a repeated quote needs a hole whose list says how often
              f(${...\< 1 \>})
                     ^^^^^^^

            quasi!(js, "f(${x})", y = 1)
            error: the template has no hole `y`

            quasi!(js, "f(${x})", x = 1, x = 2)
            error: the hole `x` is given twice

            quasi!(js, "f(${x})", x)
            error: after the template, write `, hole = value`
        "#]],
    );
}

#[test]
fn bad_calls() {
    check(
        &["", "js", "js, template", r#""f(x)""#, r#""missing.smalti", "x""#],
        expect![[r#"
        quasi!()
        error: write `quasi!(js, "template")` or `quasi!("path.smalti", "template")`

        quasi!(js)
        error: write `quasi!(js, "template")` or `quasi!("path.smalti", "template")`

        quasi!(js, template)
        error: write `quasi!(js, "template")` or `quasi!("path.smalti", "template")`

        quasi!("f(x)")
        error: write `quasi!(js, "template")` or `quasi!("path.smalti", "template")`

        quasi!("missing.smalti", "x")
        error: cannot read `missing.smalti`: entity not found
    "#]],
    );
}

#[test]
fn an_unknown_language_lists_the_known_ones() {
    let message = expand(r#"cobol, "x""#.parse().unwrap(), Path::new("")).unwrap_err().message;
    assert!(
        message.starts_with("no bundled language is called `cobol`") && message.contains("toy")
    );
}
