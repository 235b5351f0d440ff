//! AST to names.
//!
//! The input is an AST and a *plan*: what the definition says of each node type, such as which open a
//! scope and which fields declare. The output is [`Names`]: the tree of scopes, the [`Symbol`]s that are
//! declared in them, and for each [`Name`] in the text the symbol that it stands for. One walk collects
//! the names and one sweep resolves them, so nothing recurses. This crate knows no spelling.
//!
//! ```
//! let parse = smalti_language::bundled::toy().parse("let a = 1; function f(a) { return a + b }");
//! let names = parse.names();
//! let parameter = names.at(34.into()).unwrap().symbol().unwrap();
//! assert_eq!(u32::from(parameter.declaration().range().start()), 22);
//! assert_eq!(names.free_in(parse.ast()).map(|name| name.text()).collect::<Vec<_>>(), ["b"]);
//! ```

mod collect;
mod hook;
#[cfg(feature = "image")]
mod image;
mod names;
#[doc(hidden)]
pub mod plan;
mod problems;
mod resolve;
mod spellings;
mod tables;
mod views;

pub use hook::NameHook;
pub use names::{Import, Names};
pub use plan::{Meaning, Usage};
pub use views::{Name, Scope, Shorthand, Symbol};

// It joins Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use collect::Options;
