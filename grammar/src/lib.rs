//! Rules as data, and what follows from the rules alone. This crate never sees a user's text.
//!
//! The input is [`Rules`]: [`Combinator`]s over tokens, with named fields. [`compile`] splits them
//! in two. Their tiles and slots become the forms that the cover parser runs on. Their nodes and
//! fields become a [`Schema`] and a [`LoweringPlan`], which `smalti-ast` follows to make an AST.
//! [`LoweringPlan::lint`] finds the alternatives that no text can match.
//!
//! Programs reach the stable items through `smalti::ast`. The others only join Smalti's own crates,
//! and may change in any release.

mod compile;
pub mod fields;
#[cfg(feature = "image")]
mod image;
mod lint;
pub mod plan;
mod rules;
mod schema;
mod severity;
mod texts;
mod typed;

pub use compile::{RuleError, compile};
pub use lint::{AlternativeId, Lint};
pub use plan::LoweringPlan;
pub use rules::{
    Combinator, Constant, Fixity, Operator, Repeat, Report, Rule, RuleId, RuleRole, Rules,
};
pub use schema::{Field, FieldId, NodeKind, Schema};
pub use severity::Severity;
pub use texts::Texts;
