//! The check that tags pair up.

use smalti_ast::{Check, Diagnostic, Edit, Node};

/// Reports a closing tag whose name is not its element's.
pub(crate) struct MatchingTags;

impl Check for MatchingTags {
    fn kinds(&self) -> &[&str] {
        &["JSXElement"]
    }

    fn check(&self, element: Node<'_>, found: &mut Vec<Diagnostic>) {
        let name = |tag| element.field(tag)?.field("name");
        if let (Some(open), Some(close)) = (name("openingElement"), name("closingElement"))
            && !open.same_shape(close)
        {
            let message = format!("`</{}>` does not close `<{}>`", close.text(), open.text());
            let error = Diagnostic::error("mismatched-tag", close.range(), message);
            let fix = vec![Edit::new(close.range(), open.text())];
            found.push(error.with_label(open.range(), "opened here").with_fix(fix));
        }
    }
}
