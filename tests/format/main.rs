//! The printer, and the command `format`.
#![cfg(feature = "cli")]

mod command;
mod layouts;
#[path = "../spine/project.rs"]
#[allow(dead_code, reason = "the tests of other commands use the rest")]
mod project;
mod safety;
mod splices;

use smalti::Language;
use smalti::print::FormatOptions;

/// The text at `width`. A second run must change nothing.
#[track_caller]
fn formatted(language: &Language, width: usize, text: &str) -> String {
    let options = FormatOptions::default().with_width(width);
    let once = language.parse(text).format(&options).unwrap();
    assert_eq!(language.parse(&*once).format(&options).unwrap(), once, "it does not settle");
    once
}
