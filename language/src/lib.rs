//! Definitions to languages.
//!
//! The input is the text of a `.smalti` file. A [`Loader`] reads it and the definitions that it
//! extends, checks them, and compiles them for the lexer, the preparser, the cover parser and the
//! lowering. The output is a [`Language`], which turns any text into a [`Parse`]. The [`bundled`]
//! definitions go the same way.
//!
//! ```
//! let sums = smalti_language::Language::new(r#"smalti 1; language sums; Sum = terms: Number+ by "+";"#)?;
//! assert_eq!(sums.parse("1 + 2").ast().outline(), "(Sum 1 2)");
//! assert_eq!(sums.parse("1 2").diagnostics()[0].message, "missing `+`");
//! # Ok::<(), smalti_language::DefinitionError>(())
//! ```

pub mod bundled;
mod check;
pub mod codegen;
mod compile;
pub mod corpus;
mod draft;
mod error;
pub mod explain;
mod format;
mod hooks;
#[cfg(feature = "image")]
mod image;
mod language;
mod lines;
mod lint;
mod loader;
mod messages;
mod meta;
mod mistake;
mod naming;
mod nearby;
mod operators;
mod parse;
mod patterns;
mod privacy;
mod prune;
mod reader;
mod resolve;
mod settings;
mod soundness;
mod source;
mod sources;
mod survey;
mod syntax;

pub use error::{DefinitionError, Problem};
pub use language::Language;
pub use lines::LineIndex;
pub use loader::Loader;
pub use meta::definition_language;
#[doc(hidden)]
pub use naming::Roles;
pub use parse::Parse;
pub use smalti_ast::Check;
pub use source::{Encoding, EncodingError, Source};

// It joins Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use nearby::Nearby;

/// The version of the definition format that this release writes. It reads every earlier one too.
pub const FORMAT_VERSION: u32 = 1;
