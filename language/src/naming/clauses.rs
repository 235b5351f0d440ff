//! Reads the head and the clauses of one `binding` or `on` item.

use smalti_ast::{FieldId, NodeKind};
use smalti_scope::plan::{Again, Condition, Effect, Meaning, Part, Rule, Set, Usage, Visible};
use smol_str::SmolStr;

use super::roles::{self, PARTS};
use super::{Planner, add};
use crate::mistake::Mistake;
use crate::syntax::{Naming, Word};

const MEANINGS: [(&str, Meaning); 8] = [
    ("variable", Meaning::Variable),
    ("parameter", Meaning::Parameter),
    ("function", Meaning::Function),
    ("type", Meaning::Type),
    ("property", Meaning::Property),
    ("method", Meaning::Method),
    ("label", Meaning::Label),
    ("keyword", Meaning::Keyword),
];
const OF_BINDINGS: &str =
    "in hoists onward after repeats shadows reuses unshadowed public used module";
const OF_NODES: &str = "scope outside joins declares refers writes updates passes member key ignores shows exports \
    imports imported exported shorthand requires knows references hook";
const CONDITIONS: [&str; 8] = ["with", "without", "in", "as", "within", "under", "lower", "upper"];

pub(super) type Read<T> = Result<T, Mistake>;

pub(super) fn unknown<'a>(
    word: &Word,
    what: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Mistake {
    let mistake = word.span.error("unknown-name", format!("there is no {what} `{}`", word.text));
    let all: Vec<&str> = known.clone().take(20).collect();
    let mistake = if (1..20).contains(&all.len()) {
        mistake.help(format!("there are {}", all.join(", ")))
    } else {
        mistake
    };
    mistake.suggest(&word.text, known)
}

/// The set of `words`, which are among `all`.
fn set<'a>(
    words: &[Word],
    what: &str,
    all: impl Iterator<Item = &'a SmolStr> + Clone,
) -> Read<Set> {
    words.iter().try_fold(0, |set, word| match all.clone().position(|known| *known == word.text) {
        Some(at) => Ok(set | 1 << at),
        None => Err(unknown(word, what, all.clone().map(SmolStr::as_str))),
    })
}

/// The words before `mark`, and those after it. A field that has the name of a mark is put in quotes.
fn split<'w>(words: &'w [Word], mark: &str) -> (&'w [Word], &'w [Word]) {
    let at = words.iter().position(|word| !word.quoted && word.text == mark);
    at.map_or((words, &[]), |at| (&words[..at], &words[at + 1..]))
}

pub(super) fn one<'w>(verb: &Word, words: &'w [Word], usage: &str) -> Read<&'w Word> {
    match words {
        [word] => Ok(word),
        _ => Err(verb
            .span
            .error("bad-setting", format!("`{}` is not used like this", verb.text))
            .help(format!("write `{usage}`"))),
    }
}

fn meaning(word: &Word) -> Option<Meaning> {
    MEANINGS.iter().find(|(name, _)| word.text == *name).map(|(_, meaning)| *meaning)
}

impl Planner<'_> {
    fn bindings(&self, words: &[Word]) -> Read<Set> {
        set(words, "binding", self.plan.bindings.iter().map(|binding| &binding.name))
    }

    fn namespaces(&self, words: &[Word]) -> Read<Set> {
        set(words, "namespace", self.plan.namespaces.iter())
    }

    fn scopes(&self, words: &[Word]) -> Read<Set> {
        set(words, "kind of scope", self.plan.scopes.iter())
    }

    pub(super) fn binding(&mut self, naming: &Naming) -> Read<()> {
        for (name, clause) in
            naming.head.iter().flat_map(|name| naming.clauses.iter().map(move |it| (name, it)))
        {
            let at = self.bindings(std::slice::from_ref(name))?.trailing_zeros() as usize;
            let (mut binding, (verb, rest)) =
                (self.plan.bindings[at].clone(), (&clause[0], &clause[1..]));
            match (verb.text.as_str(), meaning(verb)) {
                ("in", _) if !rest.is_empty() => {
                    let all = &mut self.plan.namespaces;
                    binding.namespaces =
                        rest.iter().try_fold(0, |set, it| Ok(set | add(all, it, "namespaces")?))?;
                }
                ("hoists", _) => binding.hoists = self.scopes(rest)?,
                ("repeats", _) => binding.repeats |= self.bindings(rest)?,
                _ if !rest.is_empty() => {
                    return Err(rest[0]
                        .span
                        .error("bad-setting", "expected `,` before another clause"));
                }
                (_, Some(meaning)) => binding.meaning = meaning,
                ("onward", _) => binding.visible = Visible::FromName,
                ("after", _) => binding.visible = Visible::AfterNode,
                ("shadows", _) => binding.again = Again::Shadows,
                ("reuses", _) => binding.again = Again::Reuses,
                ("unshadowed", _) => binding.is_unshadowed = true,
                ("public", _) => binding.is_public = true,
                ("used", _) => binding.must_be_used = true,
                ("module", _) => binding.is_module = true,
                _ => {
                    return Err(unknown(
                        verb,
                        "clause of a binding",
                        OF_BINDINGS.split(' ').chain(MEANINGS.map(|it| it.0)),
                    ));
                }
            }
            self.plan.bindings[at] = binding;
        }
        Ok(())
    }

    fn kinds(&self, words: &[Word]) -> Read<Vec<NodeKind>> {
        let schema = self.language.schema();
        let lacking =
            words.iter().find(|it| schema.kind(&it.text).is_none() && (self.is_strict)(it.span));
        match lacking {
            Some(word) => Err(unknown(
                word,
                "node type",
                schema.kinds().map(|kind| schema.kind_name(kind)).collect::<Vec<_>>().into_iter(),
            )),
            None => Ok(words.iter().filter_map(|word| schema.kind(&word.text)).collect()),
        }
    }

    /// The fields that `words` name. Each must be one of some type among `kinds`, if there are any.
    pub(super) fn fields(&self, words: &[Word], kinds: &[NodeKind]) -> Read<Vec<FieldId>> {
        let schema = self.language.schema();
        for word in words.iter().filter(|word| (self.is_strict)(word.span)) {
            let own = kinds
                .iter()
                .flat_map(|&kind| schema.fields(kind))
                .map(|it| schema.field_name(it.id));
            if schema.field(&word.text).is_none()
                || !kinds.is_empty() && !own.clone().any(|it| it == word.text)
            {
                return Err(unknown(word, "field", own));
            }
        }
        Ok(words.iter().filter_map(|word| schema.field(&word.text)).collect())
    }

    /// The conditions of `words`, on a node of `kinds`. Those after `in` are on its parent.
    fn conditions(&self, mut words: &[Word], kinds: &[NodeKind]) -> Read<Vec<Condition>> {
        let mut all = Vec::new();
        while let [verb, rest @ ..] = words {
            let own;
            (own, words) = rest.split_at(rest.iter().position(is_condition).unwrap_or(rest.len()));
            all.push(match (verb.text.as_str(), own) {
                ("with" | "without", [field, values @ ..]) => {
                    let (texts, types): (Vec<_>, Vec<_>) =
                        values.iter().cloned().partition(|it| it.quoted);
                    let texts = texts.into_iter().map(|word| word.text).collect();
                    let field = self.fields(std::slice::from_ref(field), kinds)?.pop();
                    let types = self
                        .kinds(&types)?
                        .into_iter()
                        .chain(values.first().map(|_| NodeKind::TOKEN));
                    let with = Condition::With(
                        field.unwrap_or(FieldId::INHERITED),
                        texts,
                        types.collect(),
                    );
                    if verb.text == "with" { with } else { Condition::Not(with.into()) }
                }
                ("in", [_, ..]) => {
                    let parents = self.kinds(own)?;
                    let conditions = self.conditions(std::mem::take(&mut words), &parents)?;
                    Condition::In(parents, conditions)
                }
                ("as", [_, ..]) => Condition::As(self.fields(own, &[])?),
                ("within", [_, ..]) => Condition::Within(self.scopes(own)?),
                ("under", [_, ..]) => Condition::Under(self.bindings(own)?),
                ("lower", []) => Condition::Lower,
                ("upper", []) => Condition::Upper,
                _ => {
                    return Err(verb
                        .span
                        .error("bad-setting", format!("`{}` is not used like this", verb.text)));
                }
            });
        }
        Ok(all)
    }

    /// The node types that `head` names, and its conditions.
    pub(super) fn head(&self, head: &[Word]) -> Read<(Vec<NodeKind>, Vec<Condition>)> {
        let (types, conditions) =
            head.split_at(head.iter().position(is_condition).unwrap_or(head.len()));
        if let Some(word) = conditions.iter().filter(|it| is_condition(it)).nth(MAX_CONDITIONS) {
            return Err(word
                .span
                .error("too-large", format!("an item has at most {MAX_CONDITIONS} conditions")));
        }
        let kinds = self.kinds(types)?;
        let conditions = self.conditions(conditions, &kinds)?;
        Ok((kinds, conditions))
    }

    pub(super) fn rule(&mut self, naming: &Naming) -> Read<()> {
        let head = &naming.head;
        let part =
            |clause: &Vec<Word>| PARTS.iter().find(|it| clause[0].text == it.0).map(|it| it.1);
        if let Some(parts) = naming.clauses.iter().map(part).collect::<Option<Vec<_>>>() {
            return parts.into_iter().try_for_each(|part| self.role(head, part));
        }
        let (kinds, conditions) = self.head(head)?;
        let mut rule = Rule { conditions, ..Rule::default() };
        for clause in &naming.clauses {
            self.clause(&clause[0], &clause[1..], &kinds, &mut rule)?;
        }
        kinds.iter().for_each(|kind| self.plan.rules[kind.index()].push(rule.clone()));
        Ok(())
    }

    /// Gives the sorts or the tokens in `head` the role `part`.
    fn role(&mut self, head: &[Word], part: Part) -> Read<()> {
        let parser = self.language.parser();
        for word in head {
            match part {
                _ if !(self.is_strict)(word.span) => {}
                Part::Statement | Part::Expression => {
                    let sorts = parser.table().grammar().sorts.iter().skip(1);
                    let unknown = || unknown(word, "sort", sorts.map(|sort| sort.name.as_str()));
                    roles::sort(self.language, &word.text).ok_or_else(unknown)?;
                }
                _ => {
                    let unknown = || unknown(word, "token", [].into_iter());
                    roles::kinds(parser.lexer(), &word.text).ok_or_else(unknown)?;
                }
            }
            self.plan.roles.push((part, word.text.clone()));
        }
        Ok(())
    }

    fn clause(
        &mut self,
        verb: &Word,
        rest: &[Word],
        kinds: &[NodeKind],
        rule: &mut Rule,
    ) -> Read<()> {
        match verb.text.as_str() {
            "scope" => {
                let (own, hidden) = split(rest, "hiding");
                rule.scope = Some((self.scopes(own)?, self.namespaces(hidden)?));
            }
            "shorthand" => rule.shorthand = Some(one(verb, rest, "shorthand \": \"")?.text.clone()),
            "requires" if rest.is_empty() => self.plan.required |= 1,
            "requires" => self.plan.required |= self.namespaces(rest)?,
            "references" => {
                let pairs = rest.chunks(2).map(|pair| {
                    let letter = one(verb, &pair[1..], "references NAME \"CHARACTER\" …")?;
                    Ok((pair[0].text.clone(), letter.text.clone()))
                });
                self.plan.references.extend(pairs.collect::<Read<Vec<_>>>()?);
            }
            "knows" => self.plan.known.extend(rest.iter().map(|word| word.text.clone())),
            "hook" => {
                let name = one(verb, rest, "hook NAME")?;
                let advice =
                    "a hook is Rust code; give it to `Loader::with_name_hook` under this name";
                let hook = self.hooks.find_for_names(&name.text);
                self.plan
                    .hooks
                    .push(hook.ok_or_else(|| unknown(name, "hook", [].into_iter()).help(advice))?);
                self.plan.hook_names.push(name.text.clone());
            }
            _ => {
                let (fields, effect) = self.effect(verb, rest, kinds)?;
                if fields.is_empty() {
                    return Err(verb
                        .span
                        .error("bad-setting", format!("`{}` needs a field after it", verb.text)));
                }
                rule.effects
                    .extend(self.fields(fields, kinds)?.into_iter().map(|field| (field, effect)));
            }
        }
        Ok(())
    }

    /// The fields of a clause, and what it does to them.
    fn effect<'w>(
        &self,
        verb: &Word,
        rest: &'w [Word],
        kinds: &[NodeKind],
    ) -> Read<(&'w [Word], Effect)> {
        let uses = |usage| {
            let (fields, namespaces) = split(rest, "to");
            Ok((fields, Effect::Uses { usage, namespaces: self.namespaces(namespaces)?.max(1) }))
        };
        match verb.text.as_str() {
            "declares" => {
                let (fields, more) = split(rest, "as");
                let (binding, after) = split(more, "after");
                let binding = std::slice::from_ref(one(
                    verb,
                    binding,
                    "declares FIELD… as BINDING [after FIELD]",
                )?);
                let binding = self.bindings(binding)?.trailing_zeros() as u8;
                Ok((fields, Effect::Declares { binding, after: self.fields(after, kinds)?.pop() }))
            }
            "shows" => {
                let (fields, shown) = split(rest, "as");
                let shown = one(verb, shown, "shows FIELD… as MEANING")?;
                let unknown = || unknown(shown, "meaning", MEANINGS.map(|it| it.0).into_iter());
                Ok((fields, Effect::Shows(meaning(shown).ok_or_else(unknown)?)))
            }
            "refers" => uses(Usage::Reads),
            "writes" => uses(Usage::Writes),
            "updates" => uses(Usage::Updates),
            "member" => uses(Usage::Member),
            "key" => uses(Usage::Key),
            "imported" => uses(Usage::Imported),
            "exported" => uses(Usage::Exported),
            "passes" => Ok((rest, Effect::Passes)),
            "ignores" => Ok((rest, Effect::Ignores)),
            "outside" => Ok((rest, Effect::Outside)),
            "joins" => Ok((rest, Effect::Joins)),
            "exports" => Ok((rest, Effect::Exports)),
            "imports" => Ok((rest, Effect::Imports)),
            _ => Err(unknown(
                verb,
                "clause",
                OF_NODES.split_whitespace().chain(PARTS.map(|it| it.0)),
            )),
        }
    }
}

/// It bounds the recursion over an item's conditions.
const MAX_CONDITIONS: usize = 16;

fn is_condition(word: &Word) -> bool {
    !word.quoted && CONDITIONS.contains(&word.text.as_str())
}
