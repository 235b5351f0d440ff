//! Tells variables from keys and members, and spells out a name that is both.

use smalti_language::Parse;
use smalti_scope::{Name, Names, Usage};

use super::Host;
use crate::grammar::Home;
use crate::origin::Traced;

/// The long form of a name that is a key and a variable at once, such as `{ a: a }` for `{ a }`.
#[derive(Debug, Clone)]
pub(crate) struct Shorthand {
    /// The text on both sides of the variable. One side has the key.
    key: Home,
    /// Whether the variable is an expression there.
    pub(crate) is_expression: bool,
}

impl Shorthand {
    /// The long form of `name`, which is among `names`, if it has one.
    pub(crate) fn of(names: &Names<'_>, name: Name<'_>) -> Option<Shorthand> {
        let shorthand = name.shorthand()?;
        let (key, mut home) = (shorthand.long("", name.text()), Home::default());
        *if shorthand.is_first { &mut home.after } else { &mut home.before } = key;
        let is_expression = name.usage() == Usage::Reads
            && names.inside(name.node()).any(|other| other.usage() == Usage::Key);
        Some(Shorthand { key: home, is_expression })
    }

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

/// A name that declares or refers.
#[derive(Debug)]
pub(super) struct Variable {
    start: usize,
    shorthand: Option<Shorthand>,
}

impl Host {
    /// Learns from `parse`, which is of its text, where the variables are whose text `is_wanted`.
    pub(crate) fn with_variables(self, parse: &Parse, is_wanted: impl Fn(&str) -> bool) -> Host {
        let names = parse.names_and_members();
        let wanted = names.all().filter(|name| name.usage().is_scoped() && is_wanted(name.text()));
        let variable = |name: Name<'_>| Variable {
            start: name.range().start().into(),
            shorthand: Shorthand::of(&names, name),
        };
        let mut variables: Vec<Variable> = wanted.map(variable).collect();
        // A word that is a whole node, as the type `any` is, stands where a variable could.
        let words = parse
            .ast()
            .descendants()
            .filter(|it| it.values().next().is_none() && is_wanted(it.text()));
        variables
            .extend(words.map(|it| Variable { start: it.range().start().into(), shorthand: None }));
        variables.sort_by_key(|variable| variable.start);
        Host { variables, ..self }
    }

    fn variable(&self, at: usize) -> Option<&Variable> {
        let start = self.tree.tokens[at].range().start;
        self.variables.get(self.variables.binary_search_by_key(&start, |it| it.start).ok()?)
    }

    /// Whether the token `at` is one of the variables that it has learned of.
    pub(crate) fn is_variable(&self, at: usize) -> bool {
        self.variable(at).is_some()
    }

    /// The long form of the variable at the token `at`, if that is a key too.
    pub(crate) fn shorthand(&self, at: usize) -> Option<Shorthand> {
        self.variable(at)?.shorthand.clone()
    }
}
