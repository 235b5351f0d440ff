//! Scopes and roles, the errors that follow from them, and the commands `names` and `rename`.
#![cfg(feature = "cli")]

mod commands;
mod errors;
mod hygiene;
#[path = "../spine/project.rs"]
#[allow(dead_code, reason = "the tests of other commands use the rest")]
mod project;
mod renames;
mod resolving;
mod respelled;
