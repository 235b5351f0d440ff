//! Definitions to languages.
//!
//! The input is the text of a `.smalti` file. A [`Loader`] reads it and the definitions that it
//! extends, checks them, and compiles them for the lexer, the preparser, the cover parser and the
//! lowering. The output is a [`Language`], which turns any text into a [`Parse`]. The [`bundled`]
//! definitions go the same way.

pub mod bundled;
mod check;
pub mod codegen;
mod compile;
pub mod corpus;
mod draft;
mod error;
mod explain;
mod hooks;
#[cfg(feature = "image")]
mod image;
mod language;
mod lint;
mod loader;
mod meta;
mod nearby;
mod operators;
mod parse;
mod prune;
mod reader;
mod resolve;
mod settings;
mod source;
mod survey;
mod syntax;

pub use check::Check;
pub use error::{DefinitionError, Problem};
pub use language::Language;
pub use loader::Loader;
pub use meta::definition_language;
pub use nearby::Nearby;
pub use parse::Parse;
pub use source::{Encoding, EncodingError, Source};

/// The version of the definition format that this release writes. It reads every earlier one too.
pub const FORMAT_VERSION: u32 = 1;
