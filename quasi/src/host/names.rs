//! Tells variables from keys and members, and spells out a name that is both.
//!
//! Definitions do not mark keys, so the parser is asked: a key's place would take a keyword too.

use smalti_lexer::Flags;

use super::{Host, Site, surroundings};
use crate::grammar::{Home, Reader};
use crate::origin::Traced;
use crate::parsed::Parsed;

/// What may stand between a key and its variable.
const JOINERS: [&str; 3] = [": ", " as ", " = "];

/// The long form of a name that is a key and a variable at once, such as `{ a: a }` for `{ a }`.
#[derive(Debug, Clone)]
pub(crate) struct Shorthand {
    /// The text on both sides of the variable. One side has the key.
    key: Home,
    /// Whether the variable is an expression there.
    pub(crate) is_expression: bool,
}

impl Shorthand {
    /// `variable` with the key.
    pub(crate) fn around(&self, variable: &Traced) -> Traced {
        let mut text = Traced::plain(&*self.key.before);
        text.copy(variable, 0..variable.len());
        text.add(&self.key.after);
        text
    }

    /// The home of the variable in the long form, where `outer` is that of the name.
    pub(crate) fn home_in(&self, outer: &Home) -> Home {
        let Home { before, after } = &self.key;
        Home {
            before: format!("{}{before}", outer.before),
            after: format!("{after}{}", outer.after),
        }
    }
}

/// The place of one name, in which other text is tried.
struct Vacancy<'a> {
    reader: Reader<'a>,
    home: Home,
    /// How many errors there are with the name in it.
    errors: usize,
}

impl<'a> Vacancy<'a> {
    fn new(host: &Host, at: usize, reader: Reader<'a>) -> Option<Vacancy<'a>> {
        let home = surroundings(host, &Site::new(&host.tree, at..at + 1, false)?, at..at + 1);
        let errors = reader.tree(home.around(host.token_text(at))).errors.len();
        Some(Vacancy { reader, home, errors })
    }

    /// The tree with `text` in the place, if that adds no error.
    fn with(&self, text: &str) -> Option<Parsed> {
        let tree = match self.errors {
            0 => self.reader.strict_tree(&self.home.around(text)).ok()?,
            _ => self.reader.tree(self.home.around(text)),
        };
        (tree.errors.len() <= self.errors).then_some(tree)
    }
}

impl Host {
    /// Whether the token `at` is a name that can refer to a binding, or make one.
    pub(crate) fn is_variable(&self, at: usize) -> bool {
        let dialect = &self.tree.dialect;
        let takes = |keyword| Vacancy::new(self, at, Reader::new(dialect))?.with(keyword);
        self.may_be_variable(at)
            && (self.is_in_tag(at)
                || dialect.is_expression(self.tree.sort(at..at + 1))
                || dialect.reserved_word().and_then(takes).is_none())
    }

    /// False if the tokens alone show that the token `at` is no variable. Of the names in a tag, only
    /// its own can be one, if it has a capital or a member.
    pub(crate) fn may_be_variable(&self, at: usize) -> bool {
        let (tree, dialect) = (&self.tree, &self.tree.dialect);
        let is = |at: usize, text| {
            tree.tokens.get(at).is_some_and(|it| dialect.is_spelled(it.kind, text))
        };
        let follows = |text| is(at.wrapping_sub(1), text);
        let is_component = || {
            (follows("<") || follows("/"))
                && (is(at + 1, ".") || !self.token_text(at).starts_with(char::is_lowercase))
        };
        dialect.is_name(tree.tokens[at].kind)
            && !follows(".")
            && !tree.exactly(at..at + 1).is_empty()
            && (!self.is_in_tag(at) || is_component())
    }

    fn is_in_tag(&self, at: usize) -> bool {
        self.tree.dialect.has_text() && self.tree.tokens[at].is(Flags::HOOKED)
    }

    /// The long form of the variable at the token `at`, if that is a key too.
    pub(crate) fn shorthand(&self, at: usize, reader: Reader<'_>) -> Option<Shorthand> {
        let (dialect, name) = (&self.tree.dialect, self.token_text(at));
        let vacancy = self.tree.tokens[at].is_shared.then(|| Vacancy::new(self, at, reader))??;
        let form = |key: &str, (joiner, key_leads): (&str, bool)| match key_leads {
            true => Home { before: format!("{key}{joiner}"), after: String::new() },
            false => Home { before: String::new(), after: format!("{joiner}{key}") },
        };
        let ways = JOINERS.into_iter().flat_map(|joiner| [(joiner, true), (joiner, false)]);
        // A keyword shows which side is the key's. Where keys take none, the key comes first.
        let keys = dialect.reserved_word().into_iter().chain([name]);
        keys.flat_map(|key| ways.clone().map(move |way| (key, way))).find_map(|(key, way)| {
            let tried = form(key, way);
            let tree = vacancy.with(&tried.around(name))?;
            let start = vacancy.home.before.len() + tried.before.len();
            let sort = tree.sort(tree.within(start..start + name.len()));
            Some(Shorthand { key: form(name, way), is_expression: dialect.is_expression(sort) })
        })
    }
}
