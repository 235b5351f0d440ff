//! The commands `lsp` and `play`, as processes. `.ci/editor` runs the tests that need Neovim or a browser.

#![cfg(feature = "cli")]

mod lsp;
mod play;
