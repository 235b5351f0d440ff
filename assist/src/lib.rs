//! Repair, completion and partial parsing, for any language.
//!
//! The engines run on a context-free [`Grammar`] over tokens. One can be read from BNF and used
//! as it is. An [`Assistant`] derives one from a [`Language`](smalti_language::Language), ranks the
//! answers by token [`Statistics`], and has the language's own parser confirm each of them.
//!
//! | service | gives | after |
//! |---|---|---|
//! | [`Assistant::repairs`] | [`Repair`]s, fewest edits first | Tidyparse |
//! | [`Assistant::fillings`] | the ways to fill `_` holes | Tidyparse |
//! | [`Assistant::complete`] | a [`Completion`] | Sasano and Choi |
//! | [`Assistant::editor`] | an [`Editor`] that turns keystrokes into trees | Beckmann and others |
//!
//! ```
//! use smalti_assist::{Assistant, RepairOptions};
//!
//! let language = smalti_language::bundled::toy();
//! let assistant = Assistant::new(language);
//! let parse = language.parse("print(1, 2;\n");
//! let best = assistant.repairs(&parse, &RepairOptions::default()).next().unwrap();
//! assert_eq!(best.apply(parse.text()).unwrap(), "print(1, 2);\n");
//! ```

mod assistant;
mod bits;
mod cancel;
mod chart;
mod complete;
mod derive;
mod grammar;
mod holes;
mod lexeme;
mod matrix;
mod offsets;
mod outline;
mod partial;
mod parts;
mod plain;
mod repair;
mod statistics;

pub use assistant::Assistant;
pub use cancel::Cancel;
pub use complete::{Candidate, Completion, CompletionOptions, Depth, Fragment, Next};
pub use grammar::{BnfError, Grammar};
pub use partial::{Child, Editor, Input, Leaf, Outcome, Tree};
pub use parts::Part;
pub use plain::TooLongError;
pub use repair::{Repair, RepairOptions, Repairs, Slip};
pub use statistics::{Statistics, StatisticsError};
