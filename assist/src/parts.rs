//! The parts of a broken text that parse.

use smalti_language::Parse;
use smalti_lexer::{Flags, TextRange, Token};
use smalti_opp::{Flat, FormId};

use crate::Assistant;

/// A run of text that parses as one term.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Where it is.
    pub range: TextRange,
    /// The name of its rule.
    pub name: String,
}

/// A node whose end has not been met.
struct Open {
    form: FormId,
    /// How many parts came before it.
    parts_before: usize,
    /// `None` until it has a written token.
    range: Option<TextRange>,
    owes: bool,
}

impl Assistant {
    /// The largest terms of `parse` that have no error in them, in order of place.
    pub fn parts(&self, parse: &Parse) -> Vec<Part> {
        let parse = self.own(parse);
        let errors = parse.diagnostics().iter().filter(|found| found.is_error());
        let mut errors: Vec<TextRange> = errors.map(|error| error.range).collect();
        errors.extend(parse.cover().unmolded().iter().map(Token::range));
        errors.sort_by_key(|range| range.start());
        let has_error = |range: TextRange| {
            let first = errors.get(errors.partition_point(|error| error.start() < range.start()));
            first.is_some_and(|error| error.start() < range.end())
        };
        let (mut parts, mut open) = (Vec::new(), Vec::new());
        for element in parse.flatten() {
            let (range, owes) = match element {
                Flat::Open(form) => {
                    open.push(Open { form, parts_before: parts.len(), range: None, owes: false });
                    continue;
                }
                Flat::Token(token) => {
                    (Some(token.range()).filter(|range| !range.is_empty()), token.is(Flags::OWED))
                }
                Flat::Close => {
                    let Some(Open { form, parts_before, range, owes }) = open.pop() else { break };
                    let is_broken_root = open.is_empty() && !errors.is_empty();
                    if let Some(range) =
                        range.filter(|&it| !(owes || is_broken_root || has_error(it)))
                    {
                        let name = self.grammar.forms[form.index()].name.to_string();
                        parts.truncate(parts_before);
                        parts.push(Part { range, name });
                    }
                    (range, owes)
                }
            };
            if let Some(parent) = open.last_mut() {
                parent.range = parent.range.into_iter().chain(range).reduce(TextRange::cover);
                parent.owes |= owes;
            }
        }
        parts
    }
}
