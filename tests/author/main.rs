//! What the author of a language uses: definitions, their diagnostics, corpus files and `smalti new`.

mod docs;
mod explain;
mod extends;
mod hostile;
mod mistakes;
mod privacy;
mod tokens;
mod typed;

#[cfg(feature = "cli")]
mod corpus;
#[cfg(feature = "cli")]
mod new;
#[cfg(feature = "cli")]
#[allow(dead_code)]
#[path = "../spine/project.rs"]
mod project;
