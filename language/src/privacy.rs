//! Private rules. Each gets a name that no other file can write: `items` in the definition of the
//! language `tags` becomes `tags.items`.

use smol_str::{SmolStr, format_smolstr};

use crate::syntax::{Access, Item, Shape, Term, Word};

/// The name of a rule as its own file writes it.
pub(crate) fn unqualified(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// Renames the private rules among the `items` of one file, and each use of them.
pub(crate) fn qualify(items: &mut [Item], qualifier: &str) {
    let private = |item: &Item| match item {
        Item::Rule(rule) if rule.access == Access::Private => Some(rule.name.text.clone()),
        _ => None,
    };
    let renamer = Renamer { names: items.iter().filter_map(private).collect(), qualifier };
    for item in items.iter_mut().filter(|_| !renamer.names.is_empty()) {
        match item {
            Item::Rule(rule) => {
                let is_node = rule.name.text.starts_with(char::is_uppercase);
                if is_node && renamer.names.contains(&rule.name.text) {
                    rule.node.get_or_insert(rule.name.clone());
                }
                [&mut rule.name].into_iter().chain(&mut rule.sort).for_each(|it| renamer.word(it));
                rule.alternatives.iter_mut().for_each(|term| renamer.term(term, &rule.parameters));
            }
            Item::Setting(setting) => {
                let rules = match (setting.name.text.as_str(), &mut setting.arguments[..]) {
                    ("root" | "remove", words) => words,
                    ("operator", [first, sort, ..]) if first.text == "in" => {
                        std::slice::from_mut(sort)
                    }
                    _ => &mut [],
                };
                rules.iter_mut().filter(|word| !word.quoted).for_each(|word| renamer.word(word));
            }
            Item::Token(_) | Item::Naming(_) => {}
        }
    }
}

struct Renamer<'a> {
    names: Vec<SmolStr>,
    qualifier: &'a str,
}

impl Renamer<'_> {
    fn rename(&self, name: &mut SmolStr) {
        if self.names.contains(name) {
            *name = format_smolstr!("{}.{name}", self.qualifier);
        }
    }

    fn word(&self, word: &mut Word) {
        self.rename(&mut word.text);
    }

    fn term(&self, term: &mut Term, parameters: &[Word]) {
        let mut facts = 0;
        if let Shape::Reference(name, _) = &mut term.shape
            && parameters.iter().all(|parameter| parameter.text != *name)
        {
            self.rename(name);
            facts = usize::from(matches!(name.as_str(), "with" | "without" | "when"));
        }
        term.parts_mut().iter_mut().skip(facts).for_each(|part| self.term(part, parameters));
    }
}
