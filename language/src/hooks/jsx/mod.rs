//! JSX: the check that tags pair up, beside the hook that lexes them.

mod elements;

use smalti_ast::{Diagnostic, Edit, Node};

use crate::Check;
pub(crate) use elements::Elements;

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
