//! What the author of a language uses: definitions, their diagnostics, corpus files and `smalti new`.

mod extends;
mod hostile;
mod mistakes;
