//! AST to text.
//!
//! The input is an AST and a *style*: the roles of the language's tokens, and what its definition says about
//! layout. The output is the same tokens and comments, in the same order, with new gaps between them.
//!
//! A walk looks at the *parts* of each node, which are its children, its own tokens and its pairs of
//! brackets. From their shape it tells a block from a list, a chain of operators or a chain of calls, and
//! writes a flat document of texts, possible line breaks and groups. Then each group is put on one line if
//! it fits, as in Wadler's "A prettier printer". Nothing recurses, and this crate knows no spelling.
//!
//! ```
//! use smalti_print::FormatOptions;
//!
//! let parse = smalti_language::bundled::toy().parse("if(a){f( 1,2 );}");
//! assert_eq!(parse.format(&FormatOptions::default()).unwrap(), "if (a) {\n    f(1, 2);\n}\n");
//! ```

mod compare;
mod document;
mod habits;
#[cfg(feature = "image")]
mod image;
mod layout;
mod marks;
mod options;
#[doc(hidden)]
pub mod rules;
mod style;
mod walk;

pub use layout::{Hugged, Layout, LayoutHook, List, Placing, Wrap};
pub use options::{FormatOptions, Indent};

// These join Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use {
    compare::first_difference,
    document::Printed,
    habits::{indentation_of, line_end_of, quote_of, requoted},
    marks::{Marks, fuses},
    style::Style,
    walk::{Job, print},
};
