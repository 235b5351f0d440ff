//! Edits to what an editor shows.
//!
//! A [`Parse`](smalti_language::Parse) depends on its text alone. A [`Document`] also remembers how
//! the text came to be, as tylr does: a deleted delimiter leaves a ghost in its place, so the code
//! around it keeps its structure. The output is [`Hint`]s to draw in the text, diagnostics that
//! agree with them, and [`highlights`]. This crate knows no protocol and no screen.
//!
//! ```
//! use smalti_ast::Edit;
//! use smalti_editor::Document;
//! use smalti_lexer::TextRange;
//!
//! let mut document = Document::new(smalti_language::bundled::toy(), "x = (1 + 2) * 3;");
//! document.edit(&Edit::new(TextRange::new(10.into(), 11.into()), "")).unwrap();
//! assert_eq!(document.to_string(), "x = (1 + 2⟦)⟧ * 3;");
//!
//! document.accept(10.into());
//! assert_eq!(document.text(), "x = (1 + 2) * 3;");
//! ```

mod describe;
mod document;
mod highlight;
mod hint;
mod impose;
mod macros;
mod memory;
mod outline;
mod rename;
mod spacing;
mod suggest;
mod tokens;

pub use describe::describe;
pub use document::Document;
pub use highlight::{Class, Highlight, highlights};
pub use hint::Hint;
pub use outline::{Declaration, declarations};
pub use rename::{Module, RenameError, renamable, rename, rename_across};
pub use suggest::{Suggestion, fillings, suggestions};
