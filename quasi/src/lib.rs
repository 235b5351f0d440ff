//! Code as data: quotes, patterns, rewrites and macros, in any language that has a definition.
//!
//! The input is a quote: code with holes. As a [`Template`] it builds [`Code`] from [`Value`]s, and
//! as a [`Pattern`] it takes code apart. A [`Rewrite`] is a pattern and a template, and [`Macros`]
//! are rewrites that recurse and keep their names to themselves.
//!
//! A hole matches only whole nodes. A splice is accepted only if the language's own parser reads the
//! spliced code back as one whole node, so brackets and semicolons are added just where it must have
//! them. This crate knows no language, and no precedence.
//!
//! ```
//! # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
//! use smalti::quasi::{Code, Rewrite, Template};
//! use smalti::toy;
//!
//! let sum = Code::parse(toy(), "a + b")?;
//! let product = Template::new(toy(), "${x} * 2")?.fill([("x", sum.into())])?;
//! assert_eq!(product.text(), "(a + b) * 2");
//!
//! let rewrite = Rewrite::new(toy(), "negate(${x})", "!${x}")?;
//! let rewritten = rewrite.apply(&toy().parse("f(negate(a && b));"))?;
//! assert_eq!(rewritten.text(), "f(!(a && b));");
//! # Ok::<(), smalti_quasi::Error>(())
//! ```

mod code;
mod error;
mod grammar;
mod host;
mod lines;
mod macros;
mod matching;
mod origin;
mod parsed;
mod quote;
mod rewrite;
mod splice;
mod splicer;
mod syntax;
mod template;
mod value;

#[doc(hidden)]
pub mod generated;

pub use code::Code;
pub use error::Error;
pub use macros::{Expansion, MacroUse, Macros};
pub use matching::{Extent, Match, Pattern};
pub use origin::{Origin, Place};
pub use quote::Quote;
pub use rewrite::{Rewrite, Rewritten};
pub use template::Template;
pub use value::{Splice, Value};
