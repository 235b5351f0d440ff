//! Tokens to a cover tree: the operator-precedence parser.
//!
//! The input is a [`Grammar`] of forms, each a regular pattern of tiles and slots in some sort, with
//! a precedence. [`Table::new`] compiles it once. The *molder* then picks each token's role from the
//! table, and the *melder* fits the molded tokens together on a stack that lives on the heap. Where
//! the text does not fit, recovery adds ghosts and grout or skips tokens, so [`Parser::parse`] gives
//! every text a [`Cover`] in which each node is a whole form.
//!
//! This crate knows nothing of node types or fields.

mod build;
mod cover;
mod edit;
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
mod rewind;
mod syntax;
mod table;
mod trail;

pub use cover::{Cover, Flat, Repair, Unreadable};
pub use grammar::{FormId, SortId};
pub use obligation::{Obligation, ObligationKind};
pub use parser::Parser;
pub use smalti_preparse::MAX_NESTING;
pub use syntax::{CoverLanguage, MAX_SYNTAX_DEPTH, SyntaxKind, SyntaxNode, SyntaxToken};

// These join Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use {
    build::TableError,
    cover::Event,
    edit::{Change, Replaced},
    grammar::{
        Context, Edge, EdgeId, Form, Grammar, GuardId, Level, Position, PositionId, Slot, Sort,
        Symbol,
    },
    guard::{Guard, Look},
    probe::Probe,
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
use index_type;
