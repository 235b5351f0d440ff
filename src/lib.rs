//! Smalti turns a short definition of a C-like language into a frontend that never gives up.
//!
//! ```
//! let parse = smalti::javascript().parse("total = price * (1 + tax;");
//! assert_eq!(parse.diagnostics()[0].message, "missing `)`");
//!
//! // There is always a whole AST, and a lossless rowan tree.
//! let product = parse.ast().descendants().find(|node| node.token("operator") == Some("*"));
//! assert_eq!(product.unwrap().field("right").unwrap().text(), "(1 + tax");
//! assert_eq!(parse.syntax().to_string(), parse.text());
//! ```
//!
//! A language of your own is one definition:
//!
//! ```
//! let calculator = smalti::Language::new(r#"
//!     smalti 1;
//!     language calculator extends c_like;
//!
//!     Program = results: Expr* by ";" trailing;
//!     Expr    = Number | Binary | "(" Expr ")";
//!     Binary  = left: Expr operator: ("+" | "-" | "*" | "/") right: Expr;
//! "#)?;
//! assert_eq!(calculator.parse("1 + 2 * 3").ast().outline(), "(Program (Binary 1 + (Binary 2 * 3)))");
//! # Ok::<(), smalti::DefinitionError>(())
//! ```
//!
//! This crate gathers the others, so it is the only one to depend on. Where an example names one of
//! them, `smalti_language::Loader` is `smalti::Loader`, `smalti_opp` is [`cover`], and any other, such as
//! `smalti_ast`, is the module of its name.

pub use smalti_ast::{
    CoverTree, Diagnostic, Edit, EditError, Label, Leaf, Node, NodeId, NodeKind, Severity, Value,
    combinators, flat,
};
#[doc(hidden)]
pub use smalti_language::Nearby;
#[cfg(feature = "c")]
pub use smalti_language::bundled::c;
pub use smalti_language::bundled::c_like;
#[cfg(feature = "go")]
pub use smalti_language::bundled::go;
#[cfg(feature = "java")]
pub use smalti_language::bundled::java;
#[cfg(feature = "javascript")]
pub use smalti_language::bundled::javascript;
#[cfg(feature = "jsx")]
pub use smalti_language::bundled::jsx;
#[cfg(feature = "rust")]
pub use smalti_language::bundled::rust;
#[cfg(feature = "toy")]
pub use smalti_language::bundled::toy;
#[cfg(feature = "tsx")]
pub use smalti_language::bundled::tsx;
#[cfg(feature = "typescript")]
pub use smalti_language::bundled::typescript;
#[cfg(feature = "json")]
pub use smalti_language::bundled::{json, jsonc};
pub use smalti_language::{
    Check, DefinitionError, Encoding, EncodingError, Language, LineIndex, Loader, Parse, Problem,
    Source, bundled, codegen, corpus, definition_language, explain,
};
pub use smalti_lexer::{TextRange, TextSize};
pub use smalti_opp::{Obligation, ObligationKind, SyntaxKind, SyntaxNode, SyntaxToken};

/// Lowering rules as data, and the types of a language's nodes.
#[doc(inline)]
pub use smalti_ast as ast;
/// Tokens and the lexer that makes them.
#[doc(inline)]
pub use smalti_lexer as lexer;
/// The cover tree and the parser that makes it.
#[doc(inline)]
pub use smalti_opp as cover;
/// The options of formatting, and hooks on layout.
#[doc(inline)]
pub use smalti_print as print;
/// Scopes, declarations and references.
#[doc(inline)]
pub use smalti_scope as names;

/// The typed AST of each bundled language.
#[cfg(feature = "typed")]
#[doc(inline)]
pub use smalti_typed as typed;

/// Repair, completion and partial parsing.
#[cfg(feature = "assist")]
#[doc(inline)]
pub use smalti_assist as assist;
/// The editing layer: ghosts that stay where a delimiter was deleted, and highlighting.
#[cfg(feature = "editor")]
#[doc(inline)]
pub use smalti_editor as editor;
/// The resilience harness.
#[cfg(feature = "fuzz")]
#[doc(inline)]
pub use smalti_fuzz as fuzz;
/// The language server.
#[cfg(feature = "lsp")]
#[doc(inline)]
pub use smalti_lsp as lsp;
/// Quotes, patterns, rewrites and macros.
#[cfg(feature = "quasi")]
#[doc(inline)]
pub use smalti_quasi as quasi;

#[cfg(feature = "macros")]
pub use smalti_macros::quasi;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/names.md")]
struct NamesPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/format.md")]
struct FormatPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/languages.md")]
struct LanguagesPage;

#[cfg(all(doctest, feature = "macros"))]
#[doc = include_str!("../docs/quotes.md")]
struct QuotesPage;

#[cfg(all(doctest, feature = "macros", feature = "fuzz"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/recovery.md")]
struct RecoveryPage;

#[cfg(all(doctest, feature = "fuzz"))]
#[doc = include_str!("../docs/fuzzing.md")]
struct FuzzingPage;

#[cfg(all(doctest, feature = "assist"))]
#[doc = include_str!("../docs/assist.md")]
struct AssistPage;
