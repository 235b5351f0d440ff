//! A text that defines macros.
//!
//! No language has rules for a macro's definition, and a use may be of a form that only the cover
//! knows. So its structure is that of the text around the definitions, and its problems are those
//! of its expansion.

use smalti_language::Parse;
use smalti_lexer::TextSize;
use smalti_quasi::{Expansion, MacroUse, Macros};

#[derive(Debug, Clone)]
pub(crate) struct Expanded {
    pub(crate) expansion: Expansion,
    /// The parse of the text with spaces for its definitions.
    pub(crate) code: Parse,
}

impl Expanded {
    /// `None` if the text of `parse` defines no macro.
    pub(crate) fn of(parse: &Parse) -> Option<Expanded> {
        let (text, macros) = (parse.text(), Macros::new(parse.language()));
        let expansion = macros.may_apply(text).then(|| macros.expand(text))?;
        let (definitions, mut code) = (macros.definitions(text), text.to_owned());
        for &range in &definitions {
            let blank = |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
            code.replace_range(
                std::ops::Range::<usize>::from(range),
                &text[range].bytes().map(blank).collect::<String>(),
            );
        }
        let has_any = !definitions.is_empty() || !expansion.is_complete();
        has_any.then(|| Expanded { expansion, code: parse.language().parse(code) })
    }

    /// Whether `offset` is in a use that expands well, whatever the language's own rules make of it.
    pub(crate) fn excuses(&self, offset: TextSize) -> bool {
        let (uses, problems) = (self.expansion.uses(), self.expansion.diagnostics());
        let used = uses.iter().map(MacroUse::range).rfind(|used| used.contains_inclusive(offset));
        used.is_some_and(|used| problems.iter().all(|found| found.range.intersect(used).is_none()))
    }
}
