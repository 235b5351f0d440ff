//! Cover tree to AST.
//!
//! The input is [`Rules`]: [`Combinator`]s over tokens, with named fields. Compiling splits them in
//! two. Their tiles and slots become the forms that the cover parser runs on. Their nodes and fields
//! become a lowering, which turns any cover tree into an [`Ast`] in one pass, with no backtracking,
//! and words its problems as [`Diagnostic`]s. To lower by hand instead, see [`combinators`].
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
pub mod combinators;
mod comments;
mod cover_tree;
mod diagnostic;
mod edit;
mod explain;
mod fields;
pub mod flat;
#[cfg(feature = "image")]
mod image;
mod leaf;
mod links;
mod lower;
mod node;
mod print;
#[doc(hidden)]
pub mod spans;
mod stop;
mod syntax_map;
mod tree;

pub use check::Check;
pub use comments::{Comment, Placement};
pub use cover_tree::CoverTree;
pub use diagnostic::{Diagnostic, Label};
pub use edit::{Edit, EditError};
pub use fields::UnknownField;
pub use leaf::Leaf;
pub use links::{NodeId, Traversal, Visit};
pub use node::{Node, Value};
pub use smalti_grammar::{
    Combinator, Constant, Field, FieldId, Fixity, NodeKind, Operator, Repeat, Report, Rule, RuleId,
    RuleRole, Rules, Schema, Severity,
};
pub use smol_str::SmolStr;
pub use syntax_map::SyntaxMap;
pub use tree::Ast;

// These join Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use {
    cover_tree::Frontend,
    explain::quote,
    lower::Lowering,
    print::write_json_string,
    smalti_grammar::{AlternativeId, Lint, RuleError, Texts},
};

/// Compiles `rules`, whose tokens are kinds of `vocabulary`, and adds the kinds of grout to it.
#[doc(hidden)]
pub fn compile(
    rules: Rules,
    vocabulary: &mut smalti_lexer::Vocabulary,
) -> Result<(smalti_opp::Table, Lowering), RuleError> {
    smalti_grammar::compile(rules, vocabulary).map(|(table, plan)| (table, plan.into()))
}
