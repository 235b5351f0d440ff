//! The outline of a text: what it declares, and how that nests.

use smalti_language::Parse;
use smalti_lexer::TextRange;
use smalti_scope::{Meaning, Name};

use crate::Class;

/// One of a text's [`declarations`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// Where its name is.
    pub name_range: TextRange,
    /// Where the whole of it is. This holds the name.
    pub range: TextRange,
    /// What it declares.
    pub class: Class,
    /// How many other declarations it lies inside.
    pub depth: usize,
}

/// What the text declares, outer before inner and otherwise in order of place. Parameters and labels are
/// left out.
pub fn declarations(parse: &Parse) -> Vec<Declaration> {
    let names = parse.names_and_members();
    let is_listed = |name: &Name<'_>| {
        !matches!(name.meaning(), Meaning::Parameter | Meaning::Label)
            && name
                .text()
                .contains(|letter: char| letter.is_alphanumeric() || "_$".contains(letter))
            && (name.usage().is_scoped() || name.shorthand().is_none())
    };
    let declaration = |name: Name<'_>| {
        let (name_range, class) = (name.range(), Class::of(name.meaning()));
        let range = name.declaring_node()?.range().cover(name_range);
        Some(Declaration { name_range, range, class, depth: 0 })
    };
    let mut all: Vec<Declaration> = names.all().filter(is_listed).filter_map(declaration).collect();
    all.sort_by_key(|found| {
        (found.range.start(), std::cmp::Reverse(found.range.end()), found.name_range.start())
    });
    all.dedup_by_key(|found| found.name_range);
    let mut around: Vec<TextRange> = Vec::new();
    for found in &mut all {
        let is_left =
            |outer: &mut TextRange| *outer == found.range || !outer.contains_range(found.range);
        while around.pop_if(is_left).is_some() {}
        found.depth = around.len();
        around.push(found.range);
    }
    all
}
