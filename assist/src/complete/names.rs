//! The names that fit a place, by the scopes of the text.

use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};
use smalti_scope::{Name, Usage};

/// The most names that are offered. A menu shows about this many, and typing on narrows them.
const MAX_NAMES: usize = 50;

/// The names that begin with the text in `word` and could stand there, with the one that is used
/// nearest first. For a variable those are the ones in scope, and for a member the text's other members.
pub(crate) fn fitting(parse: &Parse, word: TextRange) -> Vec<String> {
    let (prefix, mut probed) = (&parse.text()[word], parse.clone());
    let stand_in = parse.language().parser().lexer().plain_name();
    let place = TextRange::at(word.start(), TextSize::of(&stand_in));
    if probed.edit(&Edit::new(word, stand_in)).is_err() {
        return Vec::new();
    }
    let names = probed.names_and_members();
    let Some(here) = names.at(place.end()).filter(|name| name.range().start() == place.start())
    else {
        return Vec::new();
    };
    let distance = |name: Name<'_>| u32::from(name.range().start()).abs_diff(place.start().into());
    let others = names.all().filter(|name| name.range() != here.range());
    let mut found: Vec<(u32, &str)> = Vec::new();
    if here.is_reference() {
        let nearest =
            |it: smalti_scope::Symbol<'_>| it.names().filter(|it| *it != here).map(distance).min();
        found.extend(here.rivals().filter_map(|symbol| Some((nearest(symbol)?, symbol.text()))));
        // What the text uses and does not declare comes from outside, and can be seen here too.
        let free =
            others.filter(|it| it.is_reference() && it.symbol().is_none() && it.can_meet(here));
        found.extend(free.map(|name| (distance(name).saturating_add(u32::MAX / 2), name.text())));
    } else if here.usage() != Usage::Declares && !prefix.is_empty() {
        let members = others.filter(|name| !name.usage().is_scoped());
        found.extend(members.map(|name| (distance(name), name.text())));
    }
    found.retain(|(_, text)| text.starts_with(prefix) && *text != prefix);
    found.sort_unstable();
    let mut seen = rustc_hash::FxHashSet::default();
    found.into_iter().filter(|it| seen.insert(it.1)).take(MAX_NAMES).map(|it| it.1.into()).collect()
}
