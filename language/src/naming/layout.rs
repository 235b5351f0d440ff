//! Reads the `layout` items of a definition.

use smalti_ast::NodeKind;
use smalti_print::rules::{Clause, Gap, Rule, Rules, Spacing, Target, Trailing};
use smalti_print::{Hugged, Indent, List, Placing, Wrap};
use smalti_scope::plan::MAX_RULES;

use super::Planner;
use super::clauses::{Read, one, unknown};
use crate::syntax::{Naming, Word};

/// The clauses for node types that have only fixed words.
const CLAUSES: [(&str, Clause); 23] = [
    ("fits", Clause::List(List::Fits)),
    ("stays", Clause::List(List::Stays)),
    ("broken", Clause::List(List::Broken)),
    ("flat", Clause::List(List::Flat)),
    ("hugging first", Clause::Hugged(Hugged::First)),
    ("hugging last", Clause::Hugged(Hugged::Last)),
    ("hugging only", Clause::Hugged(Hugged::Only)),
    ("hugging none", Clause::Hugged(Hugged::None)),
    ("hugged", Clause::Hugs),
    ("beside", Clause::Placing(Placing::Beside)),
    ("below", Clause::Placing(Placing::Below)),
    ("wrapped if broken", Clause::Wrap(Wrap::IfBroken)),
    ("wrapped if flat", Clause::Wrap(Wrap::IfFlat)),
    ("wrapped always", Clause::Wrap(Wrap::Always)),
    ("wrapped as written", Clause::Wrap(Wrap::AsWritten)),
    ("trailing none", Clause::Trailing(Trailing::Nothing)),
    ("trailing as written", Clause::Trailing(Trailing::AsWritten)),
    ("leading", Clause::Leads),
    ("last", Clause::Last),
    ("flush", Clause::Flush),
    ("outdented", Clause::Outdented),
    ("verbatim", Clause::Verbatim),
    ("documented", Clause::Documented),
];
const GAPS: [(&str, Gap); 4] =
    [("tight", Gap::Tight), ("spaced", Gap::Space), ("column", Gap::Column), ("line", Gap::Hard)];
const SETTINGS: [&str; 9] =
    ["width", "indent", "tabs", "lines", "comments", "semicolons", "quote", "ignore", "attached"];

fn number<T: std::str::FromStr + PartialOrd + From<u8>>(verb: &Word, rest: &[Word]) -> Read<T> {
    let word = one(verb, rest, &format!("{} NUMBER", verb.text))?;
    let number = word.text.parse().ok().filter(|number| *number > T::from(0));
    number.ok_or_else(|| {
        word.span.error("bad-setting", format!("`{}` is not a size for this", word.text))
    })
}

fn spelled(clause: &[Word]) -> String {
    clause.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
}

impl Planner<'_> {
    pub(super) fn layout(&self, naming: &Naming, rules: &mut Rules) -> Read<()> {
        if naming.head.is_empty() {
            return naming.clauses.iter().try_for_each(|clause| self.setting(clause, rules));
        }
        let (kinds, conditions) = self.head(&naming.head)?;
        let mut rule = Rule { conditions, ..Rule::default() };
        for clause in &naming.clauses {
            let (verb, rest, text) = (&clause[0], &clause[1..], spelled(clause));
            if let Some((_, known)) = CLAUSES.iter().find(|(words, _)| *words == text) {
                rule.clauses.push(*known);
            } else if verb.text == "trailing" {
                let token = self.token(one(verb, rest, "trailing \",\"")?)?;
                rule.clauses.extend(token.map(|kind| Clause::Trailing(Trailing::Token(kind))));
            } else if verb.text == "hook" {
                let name = one(verb, rest, "hook NAME")?;
                let advice =
                    "a hook is Rust code; give it to `Loader::with_layout_hook` under this name";
                let hook = self.hooks.find_for_layout(&name.text);
                rule.clauses.push(Clause::Hook(rules.hooks.len() as u32));
                rules
                    .hooks
                    .push(hook.ok_or_else(|| unknown(name, "hook", [].into_iter()).help(advice))?);
                rules.hook_names.push(name.text.clone());
            } else if !self.spacings(clause, &kinds, &mut rule.spacings)? {
                let known = CLAUSES.map(|it| it.0).into_iter().chain(GAPS.map(|it| it.0));
                return Err(unknown(&Word { text: text.into(), ..verb.clone() }, "clause", known));
            }
        }
        for kind in kinds {
            rules.of_nodes.resize(rules.of_nodes.len().max(kind.index() + 1), Vec::new());
            rules.of_nodes[kind.index()].push(rule.clone());
            if rules.of_nodes[kind.index()].len() > MAX_RULES {
                let message = format!("a node type can have at most {MAX_RULES} `layout` items");
                return Err(naming.lead.span.error("too-large", message));
            }
        }
        Ok(())
    }

    /// One clause of an item that names no node type, and so is about the whole language.
    fn setting(&self, clause: &[Word], rules: &mut Rules) -> Read<()> {
        let (verb, rest) = (&clause[0], &clause[1..]);
        match (verb.text.as_str(), &*spelled(rest)) {
            ("width", _) => rules.width = number(verb, rest)?,
            ("indent", _) => rules.indent = Indent::Spaces(number(verb, rest)?),
            ("tabs", _) => rules.indent = Indent::Tab(number(verb, rest)?),
            ("lines", way @ ("kept" | "free")) => rules.keeps_lines = way == "kept",
            ("comments", way @ ("aligned" | "unaligned")) => {
                rules.aligns_comments = way == "aligned"
            }
            ("semicolons", way @ ("always" | "as written")) => {
                rules.writes_semicolons = way == "always"
            }
            ("quote", "as written") => rules.quote = None,
            ("quote", _) => rules.quote = Some(one(verb, rest, "quote \"\\\"\"")?.text.clone()),
            ("attached", _) => rules.attached.extend(rest.iter().map(|word| word.text.clone())),
            ("ignore", _) => rules.switches.extend(rest.iter().map(|word| word.text.clone())),
            _ if self.spacings(clause, &[], &mut rules.spacings)? => {}
            _ => {
                let word = Word { text: spelled(clause).into(), ..verb.clone() };
                return Err(unknown(
                    &word,
                    "clause for a whole language",
                    SETTINGS.into_iter().chain(GAPS.map(|it| it.0)),
                ));
            }
        }
        Ok(())
    }

    /// Adds the gaps that `clause` states, if it is of that kind.
    fn spacings(&self, clause: &[Word], kinds: &[NodeKind], all: &mut Vec<Spacing>) -> Read<bool> {
        let Some(&(_, gap)) = GAPS.iter().find(|(word, _)| clause[0].text == *word) else {
            return Ok(false);
        };
        let (sides, targets): (&[bool], _) =
            match clause.get(1).filter(|word| !word.quoted).map(|it| it.text.as_str()) {
                Some("before") => (&[false], &clause[2..]),
                Some("after") => (&[true], &clause[2..]),
                _ => (&[false, true], &clause[1..]),
            };
        for word in targets {
            let target = match word.quoted {
                true => self.token(word)?.map(Target::Token),
                false => self.fields(std::slice::from_ref(word), kinds)?.pop().map(Target::Field),
            };
            all.extend(target.into_iter().flat_map(|target| {
                sides.iter().map(move |&is_after| Spacing { target, is_after, gap })
            }));
        }
        Ok(!targets.is_empty())
    }

    fn token(&self, word: &Word) -> Read<Option<smalti_lexer::TokenKind>> {
        match self.language.parser().lexer().vocabulary().literal(&word.text) {
            None if (self.is_strict)(word.span) => Err(unknown(word, "token", [].into_iter())),
            kind => Ok(kind),
        }
    }
}
