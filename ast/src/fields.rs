//! Asking for a field by a name that is checked.

use std::fmt;

use crate::{Node, Value};

/// A node was asked for a field that its type does not have.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownField {
    /// The name that was asked for.
    pub name: String,
    /// The type of the node.
    pub kind: String,
    /// The fields that the type has.
    pub known: Vec<String>,
}

impl fmt::Display for UnknownField {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` has no field `{}`", self.kind, self.name)?;
        match self.known.is_empty() {
            true => Ok(()),
            false => write!(out, "; it has `{}`", self.known.join("`, `")),
        }
    }
}

impl std::error::Error for UnknownField {}

impl<'a> Node<'a> {
    /// As [`Node::get`], but a name that is no field of this node's type is an error.
    ///
    /// A `Missing` or `Error` node may stand for a node of any type, so it takes the name of any field
    /// of the language.
    pub fn try_get(
        self,
        name: &str,
    ) -> Result<impl Iterator<Item = Value<'a>> + use<'a>, UnknownField> {
        let (schema, wanted) = (self.schema(), self.schema().field(name));
        let own = schema.fields(self.kind_id()).iter().map(|field| field.id);
        if own.clone().any(|id| Some(id) == wanted) || self.is_error() && wanted.is_some() {
            return Ok(self.get(name));
        }
        let known = own.map(|id| schema.field_name(id).into()).collect();
        Err(UnknownField { name: name.into(), kind: self.kind().into(), known })
    }

    /// As [`Node::field`], with the name checked.
    ///
    /// ```
    /// let parse = smalti_language::bundled::toy().parse("return;");
    /// let statement = parse.ast().try_field("body")?.unwrap();
    /// assert_eq!(statement.try_field("value")?, None);
    /// let error = statement.try_field("valeu").unwrap_err();
    /// assert_eq!(error.to_string(), "`Return` has no field `valeu`; it has `value`");
    /// # Ok::<(), smalti_ast::UnknownField>(())
    /// ```
    pub fn try_field(self, name: &str) -> Result<Option<Node<'a>>, UnknownField> {
        Ok(self.try_get(name)?.find_map(Value::node))
    }

    /// As [`Node::token`], with the name checked.
    pub fn try_token(self, name: &str) -> Result<Option<&'a str>, UnknownField> {
        Ok(self.try_get(name)?.find_map(Value::text))
    }
}
