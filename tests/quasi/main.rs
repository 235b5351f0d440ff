//! Quotes, patterns, rewrites and macros, and the commands `search`, `rewrite` and `expand`.
#![cfg(all(feature = "quasi", feature = "all-languages"))]

mod languages;
mod lists;
mod macros;
mod markup;
mod patterns;
mod properties;
mod rewrites;
mod templates;

#[cfg(feature = "cli")]
mod commands;
#[cfg(all(feature = "cli", unix))]
mod docs;
#[cfg(feature = "cli")]
#[path = "../spine/project.rs"]
#[allow(dead_code, reason = "the tests of other commands use the rest")]
mod project;
#[cfg(feature = "macros")]
mod rust;

/// A pattern that has too many ways to part the arguments of [`long_call`].
const ENDLESS: &str = "f(${...a}, ${...b}, ${...c}, ${...d}, z)";

fn long_call() -> String {
    format!("f({}y);", "z, ".repeat(300))
}
