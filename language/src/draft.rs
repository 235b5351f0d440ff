//! A definition and those that it extends, merged into one list of settings and one of rules.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::syntax::{Change, Item, Mistake, RuleItem, Setting, Term, Word};

/// A rule after all changes to it.
#[derive(Debug, Clone)]
pub(crate) struct DraftRule {
    pub(crate) name: Word,
    pub(crate) is_sort: bool,
    pub(crate) parameters: Vec<Word>,
    pub(crate) node: Option<Word>,
    pub(crate) sort: Option<Word>,
    pub(crate) at: Option<Word>,
    pub(crate) alternatives: Vec<Term>,
    pub(crate) covers: Vec<Term>,
}

#[derive(Debug, Default)]
pub(crate) struct Draft {
    /// In order, those of a base before those of what extends it.
    pub(crate) settings: Vec<Setting>,
    pub(crate) rules: Vec<DraftRule>,
    indexes: FxHashMap<SmolStr, usize>,
    /// The rule that is the root unless a setting names one.
    pub(crate) first_rule: Option<usize>,
}

impl Draft {
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied()
    }

    /// Applies the items of one file. With `sets_root`, its first rule becomes the root.
    pub(crate) fn apply(
        &mut self,
        items: Vec<Item>,
        mut sets_root: bool,
        mistakes: &mut Vec<Mistake>,
    ) {
        for item in items {
            match item {
                Item::Setting(setting) => self.settings.push(setting),
                Item::Rule(rule) => {
                    let can_be_root = !rule.is_cover && rule.parameters.is_empty();
                    match self.change(*rule) {
                        Ok(index) if can_be_root && std::mem::take(&mut sets_root) => {
                            self.first_rule = Some(index)
                        }
                        Ok(_) => {}
                        Err(mistake) => mistakes.push(mistake),
                    }
                }
            }
        }
    }

    fn change(&mut self, item: RuleItem) -> Result<usize, Mistake> {
        let RuleItem { name, is_sort, is_cover, parameters, node, sort, at, change, alternatives } =
            item;
        let index = match self.find(&name.text) {
            Some(index) => index,
            None if change == Change::Define => self.declare(&name),
            None => {
                let message = format!("there is no rule `{}` to change", name.text);
                return Err(name.span.error("unknown-name", message).help("define it with `=`"));
            }
        };
        let rule = &mut self.rules[index];
        rule.is_sort |= is_sort;
        let list = if is_cover { &mut rule.covers } else { &mut rule.alternatives };
        match change {
            Change::Add => _ = list.splice(0..0, alternatives),
            Change::Remove => {
                if let Some(absent) = alternatives.iter().find(|gone| !list.contains(gone)) {
                    let message = format!("`{}` has no such alternative to remove", name.text);
                    return Err(absent.span.error("unknown-alternative", message));
                }
                list.retain(|known| !alternatives.contains(known));
            }
            Change::Define
                if list.first().is_some_and(|known| known.span.file == name.span.file) =>
            {
                let message = format!("`{}` is defined twice", name.text);
                return Err(name
                    .span
                    .error("duplicate-rule", message)
                    .help("add alternatives with `|=`"));
            }
            Change::Define => {
                *list = alternatives;
                if !is_cover {
                    (rule.name, rule.parameters, rule.node, rule.sort, rule.at) =
                        (name, parameters, node, sort, at);
                }
            }
        }
        Ok(index)
    }

    fn declare(&mut self, name: &Word) -> usize {
        self.indexes.insert(name.text.clone(), self.rules.len());
        self.rules.push(DraftRule {
            name: name.clone(),
            is_sort: false,
            parameters: Vec::new(),
            node: None,
            sort: None,
            at: None,
            alternatives: Vec::new(),
            covers: Vec::new(),
        });
        self.rules.len() - 1
    }
}
