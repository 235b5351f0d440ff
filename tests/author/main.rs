//! What the author of a language uses: definitions, their diagnostics, corpus files and `smalti new`.

mod docs;
mod extends;
mod hostile;
mod mistakes;
mod typed;

#[cfg(feature = "cli")]
mod corpus;
#[cfg(feature = "cli")]
mod new;
#[cfg(feature = "cli")]
#[allow(dead_code)]
#[path = "../spine/project.rs"]
mod project;
