//! A definition and those that it extends, merged into one list of settings and one of rules.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::mistake::{MAX_MISTAKES, Mistake, Span};
use crate::privacy::unqualified;
use crate::syntax::{
    Access, Change, Item, Naming, RuleItem, Setting, Shape, Term, TokenItem, Word,
};

/// The most rules that a language may have, and the most that its definitions may remove.
const MAX_RULES: usize = 2000;
const MAX_REMOVALS: usize = 500;

/// A rule after all changes to it.
#[derive(Debug, Clone)]
pub(crate) struct DraftRule {
    pub(crate) name: Word,
    /// Whether it is meant to be replaced.
    pub(crate) is_default: bool,
    pub(crate) is_sort: bool,
    pub(crate) parameters: Vec<Word>,
    pub(crate) node: Option<Word>,
    pub(crate) sort: Option<Word>,
    pub(crate) at: Option<Word>,
    pub(crate) alternatives: Vec<Term>,
    pub(crate) covers: Vec<Term>,
}

impl DraftRule {
    /// The type of the nodes that it makes: a rule with a capital makes one.
    pub(crate) fn node_type(&self) -> Option<SmolStr> {
        let own = Some(&self.name).filter(|name| name.text.starts_with(char::is_uppercase));
        self.node.as_ref().or(own).map(|word| word.text.clone())
    }

    /// Every term of its alternatives and covers, outer ones first.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.alternatives.iter().chain(&self.covers).flat_map(Term::descendants)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Draft {
    /// In order, those of a base before those of what extends it.
    pub(crate) settings: Vec<Setting>,
    pub(crate) rules: Vec<DraftRule>,
    /// The patterns of tokens. Where two match the same text, the earlier wins.
    pub(crate) tokens: Vec<TokenItem>,
    /// What is said about names, in order.
    pub(crate) namings: Vec<Naming>,
    pub(crate) warnings: Vec<Mistake>,
    indexes: FxHashMap<SmolStr, usize>,
    /// The rule that is the root unless a setting names one.
    pub(crate) first_rule: Option<usize>,
    /// The files that come with Smalti. They are known to be right, and so are spared the checks.
    pub(crate) bundled: Vec<usize>,
    removals: usize,
}

impl Draft {
    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.indexes.get(name).copied()
    }

    /// The rule without parameters that `name` names.
    pub(crate) fn named(&self, name: &Word) -> Result<usize, Mistake> {
        let index =
            self.find(&name.text).ok_or_else(|| self.unknown(name, "define it with `=`"))?;
        if self.rules[index].parameters.is_empty() {
            return Ok(index);
        }
        let message = format!("`{}` takes arguments", name.text);
        Err(name.span.error("bad-arguments", message).help("name a rule that has no parameters"))
    }

    fn unknown(&self, name: &Word, advice: &str) -> Mistake {
        self.out_of_reach(&name.text, name.span).unwrap_or_else(|| {
            let mistake =
                name.span.error("unknown-name", format!("there is no rule `{}`", name.text));
            mistake.help(advice).suggest(&name.text, self.names())
        })
    }

    /// The mistake of using `name` at `span`, if that rule was removed or is another file's own.
    pub(crate) fn out_of_reach(&self, name: &str, span: Span) -> Option<Mistake> {
        let mut known = self.rules.iter().map(|rule| &rule.name.text);
        let error = |why: &str| span.error("unknown-name", format!("the rule `{name}` {why}"));
        Some(match known.find(|known| *known == name || unqualified(known) == name)? == name {
            true => error("has been removed")
                .help("a rule goes when `remove` names it or leaves it no alternative; define it again with `=`"),
            false => error("is private to another file")
                .help("take `private` from it there, or define a rule of that name here"),
        })
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.indexes.keys().map(SmolStr::as_str)
    }

    /// Whether `span` is in a file that the author wrote.
    pub(crate) fn is_own(&self, span: Span) -> bool {
        !self.bundled.contains(&span.file)
    }

    /// Empties the rule at `index` and frees its name, which it gives.
    pub(crate) fn forget(&mut self, index: usize) -> SmolStr {
        let rule = &mut self.rules[index];
        (rule.alternatives, rule.covers, rule.sort) = (Vec::new(), Vec::new(), None);
        self.indexes.remove(&rule.name.text);
        rule.name.text.clone()
    }

    /// Applies the items of one file. Its first rule becomes the root, unless there is a root that is
    /// no `default`, or that the file defines anew.
    pub(crate) fn apply(&mut self, items: Vec<Item>, mistakes: &mut Vec<Mistake>) {
        let mut sets_root = self.first_rule.map(|root| &self.rules[root]).is_none_or(|root| {
            let is_root =
                |it: &Item| matches!(it, Item::Rule(it) if it.name.text == root.name.text);
            root.is_default && !items.iter().any(is_root)
        });
        for item in items {
            if mistakes.len() >= MAX_MISTAKES {
                return;
            }
            match item {
                Item::Setting(setting) => {
                    mistakes.extend(self.remove(&setting).err());
                    if setting.name.text != "remove" {
                        self.settings.push(setting);
                    }
                }
                Item::Naming(naming) => self.namings.push(naming),
                Item::Token(token) => mistakes.extend(self.add_token(token).err()),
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

    /// Puts `token` after those of its own file, and before those of its bases.
    fn add_token(&mut self, token: TokenItem) -> Result<(), Mistake> {
        let name = &token.name;
        let is_own = |known: &TokenItem| known.name.span.file == name.span.file;
        if token.change == Change::Define {
            if self.tokens.iter().any(|known| known.name.text == name.text && is_own(known)) {
                let message = format!("`{}` is defined twice", name.text);
                return Err(name
                    .span
                    .error("duplicate-rule", message)
                    .help("add a pattern with `|=`"));
            }
            self.tokens.retain(|known| known.name.text != name.text);
        }
        self.tokens.insert(self.tokens.partition_point(is_own), token);
        Ok(())
    }

    /// Says so if `item` replaces a rule of a base's without `override`, or has that word in vain.
    fn check_override(&mut self, item: &RuleItem) -> Result<(), Mistake> {
        let (name, old) = (&item.name, self.find(&item.name.text).map(|at| &self.rules[at]));
        let replaced = old.filter(|old| {
            let list = if item.is_cover { &old.covers } else { &old.alternatives };
            item.change == Change::Define && list.iter().any(|it| it.span.file != name.span.file)
        });
        match (replaced, item.access) {
            (None, Access::Override) => {
                let message = format!("no base has a rule `{}` for this to replace", name.text);
                let mistake = name.span.error("unknown-name", message).help("leave out `override`");
                return Err(if old.is_some() {
                    mistake
                } else {
                    mistake.suggest(&name.text, self.names())
                });
            }
            (Some(old), Access::Open) if !old.is_default => {
                let message = format!(
                    "`{}` replaces a rule of a base, in the base's own rules too",
                    name.text
                );
                let advice =
                    "write `override` before it if that is meant, or `private` to have both";
                self.warnings.push(name.span.warning("replaced-rule", message).help(advice));
            }
            _ => {}
        }
        Ok(())
    }

    /// Applies what a setting removes from the rules so far.
    fn remove(&mut self, setting: &Setting) -> Result<(), Mistake> {
        let is = |word: &Word, text: &str| !word.quoted && word.text == text;
        let (sort, words) = match (setting.name.text.as_str(), &setting.arguments[..]) {
            ("remove", []) => {
                let mistake =
                    setting.name.span.error("bad-setting", "`remove` needs more after it");
                return Err(mistake.help("write remove RULE \"TOKEN\" …;"));
            }
            ("remove", words) => (None, words),
            ("operator", [first, words @ ..]) if is(first, "remove") => (Some("Expr"), words),
            ("operator", [first, sort, third, words @ ..])
                if is(first, "in") && is(third, "remove") =>
            {
                (Some(sort.text.as_str()), words)
            }
            _ => return Ok(()),
        };
        self.removals += words.len();
        if self.removals > MAX_REMOVALS {
            let message = format!("a language can remove at most {MAX_REMOVALS} things");
            return Err(setting
                .name
                .span
                .error("too-large", message)
                .help("extend a smaller base"));
        }
        // Names are looked up first, since removing one rule can take the next with it.
        let meant = |word: &Word| match (sort, word.quoted) {
            (Some(_), _) => Ok(None),
            (None, true) if self.has_token(&word.text) => Ok(None),
            (None, true) => Err(word
                .span
                .error("unknown-name", format!("no rule has the token `{}`", word.text))
                .help("`remove` acts on the rules before it")),
            (None, false) => self
                .find(&word.text)
                .map(Some)
                .ok_or_else(|| self.unknown(word, "put a token in quotes")),
        };
        let rules = words.iter().map(meant).collect::<Result<Vec<_>, _>>()?;
        for (word, rule) in words.iter().zip(rules) {
            match (sort, rule) {
                (Some(sort), _) => self.remove_operator(sort, &word.text),
                (None, Some(rule)) => self.remove_rule(rule),
                (None, None) => self.remove_token(&word.text),
            }
        }
        Ok(())
    }

    fn has_token(&self, token: &str) -> bool {
        let terms = self.rules.iter().flat_map(DraftRule::terms);
        terms.into_iter().any(|term| matches!(&term.shape, Shape::Literal(text) if text == token))
    }

    fn change(&mut self, item: RuleItem) -> Result<usize, Mistake> {
        self.check_override(&item)?;
        let RuleItem { name, is_sort, is_cover, parameters, node, sort, at, .. } = item;
        let RuleItem { access, change, alternatives, .. } = item;
        let index = match self.find(&name.text) {
            Some(index) => index,
            None if self.rules.len() == MAX_RULES => {
                let message = format!("a language has at most {MAX_RULES} rules");
                return Err(name
                    .span
                    .error("too-large", message)
                    .help("merge rules that are alike"));
            }
            None if change == Change::Define => self.declare(&name),
            None => return Err(self.unknown(&name, "define it with `=`")),
        };
        let rule = &mut self.rules[index];
        rule.is_sort |= is_sort;
        let list = if is_cover { &mut rule.covers } else { &mut rule.alternatives };
        match change {
            Change::Add => _ = list.splice(0..0, alternatives),
            Change::Remove => {
                if let Some(absent) = alternatives.iter().find(|gone| !list.contains(gone)) {
                    let message = format!("`{}` has no such alternative to remove", name.text);
                    let mistake = absent.span.error("unknown-alternative", message);
                    return Err(mistake.help(
                        "write the alternative as the base does, or take a rule or token out of every rule with `remove`",
                    ));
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
                    rule.is_default = access == Access::Default;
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
            is_default: false,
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
