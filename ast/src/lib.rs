//! Cover tree to AST.
//!
//! The input is [`Rules`]: [`Combinator`]s over tokens, with named fields. Compiling splits them in
//! two. Their tiles and slots become the forms that the cover parser runs on. Their nodes and fields
//! become a lowering, which turns any cover tree into an [`Ast`] in one pass, with no backtracking,
//! and words its problems as [`Diagnostic`]s. To lower by hand instead, see [`flat`].
//!
//! ```
//! # use smalti_language::bundled::toy;
//! let parse = toy().parse("let total = price * count;");
//! let value = parse.ast().field("body").unwrap().field("value").unwrap();
//! assert_eq!((value.kind(), value.token("operator")), ("Binary", Some("*")));
//!
//! let schema = value.schema();
//! let fields = schema.fields(value.kind_id()).iter().map(|field| schema.field_name(field.id));
//! assert_eq!(fields.collect::<Vec<_>>(), ["left", "operator", "right"]);
//! ```

mod check;
mod compile;
mod diagnostic;
mod edit;
mod explain;
mod fields;
pub mod flat;
#[cfg(feature = "image")]
mod image;
mod lint;
mod lower;
mod node;
mod print;
mod rules;
mod schema;
mod tree;
mod typed;

pub use check::Check;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use edit::{Edit, EditError};
pub use node::{Leaf, Node, Value};
pub use rules::{
    Combinator, Constant, Fixity, Operator, Repeat, Report, Rule, RuleId, RuleRole, Rules,
};
pub use schema::{Field, FieldId, NodeKind, Schema};
pub use smol_str::SmolStr;
pub use tree::Ast;

// These join Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use {
    compile::{RuleError, compile},
    lint::{AlternativeId, Lint},
    lower::Lowering,
    print::write_json_string,
};
