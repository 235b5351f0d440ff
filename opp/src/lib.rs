//! Tokens to a cover tree: the operator-precedence parser.
//!
//! The input is a grammar of forms, each a regular pattern of tiles and slots in some sort, with a
//! precedence. It is compiled once, to a table. The *molder* then picks each token's role from the
//! table, and the *melder* fits the molded tokens together on a stack that lives on the heap. Where
//! the text does not fit, recovery adds ghosts and grout or skips tokens, so [`Parser::parse`] gives
//! every text a [`Cover`] in which each node is a whole form. This crate knows nothing of node types
//! or fields.
//!
//! ```
//! # use smalti_language::bundled::toy;
//! let (parser, text) = (toy().parser(), "f(1 + ;");
//! let tree = parser.syntax(text, &parser.parse(text));
//! assert_eq!(tree.to_string(), text);
//! let forms: Vec<_> = tree.descendants().map(|node| parser.kind_name(node.kind())).collect();
//! assert!(forms.ends_with(&["Binary", "Number", "Grout"]));
//! ```

mod build;
mod contest;
mod cover;
mod decode;
mod edit;
mod glance;
mod grammar;
mod guard;
#[cfg(feature = "image")]
mod image;
mod melder;
mod molder;
mod obligation;
mod parser;
mod probe;
mod recover;
mod retrace;
mod rewind;
#[doc(hidden)]
pub mod shortest;
#[doc(hidden)]
pub mod slips;
mod syntax;
mod table;
mod trail;

pub use contest::Outcome;
pub use cover::{Cover, Flat};
pub use grammar::{Context, FormId, Level, SortId};
pub use guard::Guard;
pub use obligation::{Obligation, ObligationKind};
pub use parser::Parser;
pub use smalti_preparse::MAX_NESTING;
pub use syntax::{CoverLanguage, MAX_SYNTAX_DEPTH, SyntaxKind, SyntaxNode, SyntaxToken};

// These join Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use {
    build::{Limit, TableError},
    contest::{Contest, Offer},
    cover::{Event, Repair, Unreadable},
    decode::{Admits, Decoded},
    edit::{Change, Replaced},
    grammar::{Edge, EdgeId, Form, FormGraph, GuardId, Position, PositionId, Slot, Sort, Symbol},
    guard::Look,
    probe::Probe,
    retrace::Retraced,
    slips::Typo,
    table::{MoldId, Step, Table},
};

/// Declares a `u32` index type.
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
        $visibility struct $name(pub(crate) u32);

        impl $name {
            /// The id of the item at `index`.
            #[doc(hidden)]
            #[inline]
            $visibility fn new(index: usize) -> $name {
                $name(index as u32)
            }

            /// The item's place in its list.
            #[inline]
            $visibility fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
#[doc(hidden)]
pub use guard::MAX_LOOKAHEAD;
use index_type;
