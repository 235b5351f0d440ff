//! What a rewrite does to the names of a text, where that changes its meaning.

use smalti_ast::Diagnostic;
use smalti_language::Parse;
use smalti_lexer::TextRange;
use smalti_scope::{Name, Usage};

use crate::host::Replacement;
use crate::origin::{Maker, Traced, text_range};

/// Where the author wrote the name at `range` of `text`, unless a template did.
fn written(text: &Traced, range: TextRange) -> Option<TextRange> {
    text.origin(range.into())
        .filter(|origin| origin.maker == Maker::Author)
        .map(|it| it.place.range)
}

/// The names in holes that a declaration of the replacement has come to bind. It is an error for one that
/// meant another declaration before, and a warning for a free one, since that may be the aim.
pub(crate) fn captures(
    before: &Parse,
    after: &Parse,
    text: &Traced,
    made: &[Replacement],
) -> Vec<Diagnostic> {
    let replacement = |range: TextRange| {
        let at = made.partition_point(|new| new.bytes.end <= range.start().into());
        made.get(at).map(|new| text_range(new.bytes.clone())).filter(|it| it.contains_range(range))
    };
    let names = after.names();
    let new = names.symbols().filter(|it| written(text, it.declaration().range()).is_none());
    let bound = new.flat_map(|it| it.references()).filter_map(|it| written(text, it.range()));
    let bound: Vec<_> = bound.filter_map(|range| Some((range, replacement(range)?))).collect();
    let Some(old) = (!bound.is_empty()).then(|| before.names()) else { return Vec::new() };
    let report = |&(range, site): &(TextRange, TextRange)| {
        let name = old.at(range.start())?;
        let message =
            format!("the replacement declares `{}`, and this would now mean that", name.text());
        let help = "use another name in the replacement";
        match name.symbol().map(|symbol| symbol.declaration().range()) {
            Some(declared) if site.contains_range(declared) => None,
            Some(declared) => {
                let error = Diagnostic::error("captured-name", range, message);
                Some(error.with_label(declared, "it meant this").with_help(help))
            }
            None => Some(Diagnostic::warning("captured-name", range, message).with_help(help)),
        }
    };
    bound.iter().filter_map(report).collect()
}

/// The declarations that lie in `made` and have names that are known beyond their scopes. It is an error
/// for a member whose uses are in this text, and a warning for any other.
pub(crate) fn splits(before: &Parse, made: &[Replacement]) -> Vec<Diagnostic> {
    let names = before.names_and_members();
    let changed = made.iter().filter_map(|new| names.at(text_range(new.bytes.clone()).start()));
    let report = |name: Name<'_>| {
        let symbol = name.symbol().filter(|it| it.is_public() && it.declaration() == name)?;
        let is_member = symbol.is_member() || symbol.scope().parent().is_some();
        let is_use =
            |other: &Name<'_>| other.usage() == Usage::Member && other.text() == name.text();
        Some(match is_member.then(|| names.all().find(is_use)).flatten() {
            Some(used) => {
                let message =
                    format!("`{}` is also a member, whose uses would keep that name", name.text());
                Diagnostic::error("public-name", name.range(), message)
                    .with_label(used.range(), "as here")
            }
            None => {
                let message = format!("other files may use `{}` under its old name", name.text());
                let help = "`smalti rename` changes an export together with its imports";
                Diagnostic::warning("public-name", name.range(), message).with_help(help)
            }
        })
    };
    changed.filter_map(report).collect()
}
