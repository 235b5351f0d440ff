//! What the parser makes of text with slips in it.

mod hazel;
mod slips;
mod soundness;
mod traps;

use std::fmt::Write;
use std::sync::LazyLock;

use expect_test::Expect;
use smalti::Language;

static HAZEL: LazyLock<Language> =
    LazyLock::new(|| Language::new(include_str!("../../examples/languages/hazel.smalti")).unwrap());

/// Each text with its obligations in place, and then its diagnostics.
fn check(language: &Language, texts: &[&str], expect: Expect) {
    let mut shown = String::new();
    for text in texts {
        let parse = language.parse(*text);
        assert_eq!(parse.syntax().to_string(), *text);
        writeln!(shown, "{}", parse.completed().trim_end()).unwrap();
        for found in parse.diagnostics() {
            let labels =
                found.labels.iter().map(|label| format!(" ({} {:?})", label.message, label.range));
            writeln!(shown, "    ^ {found}{}", labels.collect::<String>()).unwrap();
        }
    }
    expect.assert_eq(&shown);
}
