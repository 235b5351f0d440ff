//! Repair, completion and partial parsing, and the commands `fix`, `complete` and `train`.
#![cfg(feature = "assist")]

mod bnf;
mod brute_force;
mod completion;
mod holes;
mod languages;
mod mistakes;
mod partial;
mod repair;
mod statistics;
mod wildcard;

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[path = "../spine/project.rs"]
#[allow(dead_code, reason = "it is shared with tests that use more of it")]
mod project;

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use smalti::assist::Assistant;
use smalti::{Language, Parse, TextSize};

/// The assistant of a bundled language, or of one in `examples/languages`.
fn assistant(name: &'static str) -> &'static Assistant {
    static MADE: LazyLock<Mutex<HashMap<&str, &Assistant>>> = LazyLock::new(Mutex::default);
    let example = || Language::from_file(example(name)).unwrap();
    let load = || smalti::bundled::find(name).map_or_else(example, |it| it.language().clone());
    MADE.lock().unwrap().entry(name).or_insert_with(|| Box::leak(Assistant::new(&load()).into()))
}

fn example(name: &str) -> String {
    format!("{}/examples/languages/{name}.smalti", env!("CARGO_MANIFEST_DIR"))
}

/// The parse of `marked` less its `‸`, and the place of that. With no mark it is the end.
fn at_cursor(assistant: &Assistant, marked: &str) -> (Parse, TextSize) {
    let (before, after) = marked.split_once('‸').unwrap_or((marked, ""));
    (assistant.language().parse([before, after].concat()), TextSize::of(before))
}
