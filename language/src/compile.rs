//! A merged definition to a language.

use smalti_ast::{Rule, RuleError, RuleId, RuleRole, Rules};
use smalti_lexer::Vocabulary;
use smol_str::SmolStr;

use crate::Language;
use crate::draft::{Draft, DraftRule};
use crate::language::Parts;
use crate::operators::{self, Ladder};
use crate::resolve::{BUILT_INS, Resolver, Scope, suggest};
use crate::settings::{Settings, class_kinds};
use crate::syntax::{Mistake, Shape, Span, Term, Word};

/// Whether to look for warnings, which takes time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lints {
    Run,
    Skip,
}

/// The language with its warnings, or the errors.
pub(crate) fn language(draft: &Draft, _: Lints) -> Result<(Language, Vec<Mistake>), Vec<Mistake>> {
    let (mut settings, mut mistakes) = (Settings::default(), Vec::new());
    settings.declare(&draft.settings, &mut mistakes);
    let ladders = operators::ladders(&draft.settings, &mut mistakes);
    let root = match &settings.root {
        Some(name) => find_rule(draft, name),
        None => draft
            .first_rule
            .ok_or_else(|| Span::default().error("no-rules", "the definition has no rules")),
    };
    let root = root.map_err(|mistake| [&mistakes[..], &[mistake]].concat())?;
    let mut survey = Survey {
        draft,
        settings: &mut settings,
        mistakes: &mut mistakes,
        used: vec![(root, Use::Parsed)],
        current: Use::Parsed,
        is_cover: false,
    };
    survey.run();
    let used: Vec<usize> =
        survey.used.iter().filter(|(_, how)| *how == Use::Parsed).map(|(rule, _)| *rule).collect();
    for ladder in &ladders {
        match find_rule(draft, &Word { text: ladder.sort.clone(), ..ladder.origin.clone() }) {
            Ok(sort) if used.contains(&sort) => ladder.declare_tokens(&mut settings, &mut mistakes),
            Ok(_) => {}
            Err(mistake) => mistakes.push(
                mistake
                    .help("operators belong to `Expr` unless `operator in Sort …` names another"),
            ),
        }
    }
    settings.complete(&draft.settings, &mut mistakes);
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    let named: Vec<usize> =
        used.into_iter().filter(|&rule| draft.rules[rule].parameters.is_empty()).collect();
    let rules =
        rules(draft, &named, &ladders, &settings.vocabulary).map_err(|mistake| vec![mistake])?;
    let Settings { name, extensions, vocabulary, config, semicolons, .. } = settings;
    Language::assemble(Parts { name, extensions, vocabulary, config, semicolons, rules })
        .map(|language| (language, Vec::new()))
        .map_err(|(error, vocabulary)| {
            vec![explain(error, &vocabulary, |id| {
                &draft.rules[*named.get(id.index()).unwrap_or(&root)].name
            })]
        })
}

fn find_rule(draft: &Draft, name: &Word) -> Result<usize, Mistake> {
    draft.find(&name.text).filter(|&rule| draft.rules[rule].parameters.is_empty()).ok_or_else(
        || {
            let mistake =
                name.span.error("unknown-name", format!("there is no rule `{}`", name.text));
            suggest(mistake, &name.text, draft.rules.iter().map(|rule| rule.name.text.as_str()))
        },
    )
}

/// The type of the nodes that a rule makes: a rule with a capital makes one.
pub(crate) fn node_type(rule: &DraftRule) -> Option<SmolStr> {
    let own = Some(&rule.name).filter(|name| name.text.starts_with(char::is_uppercase));
    rule.node.as_ref().or(own).map(|word| word.text.clone())
}

/// Finds the rules that the root leads to, declares their tokens, and checks every rule's names.
struct Survey<'a> {
    draft: &'a Draft,
    settings: &'a mut Settings,
    mistakes: &'a mut Vec<Mistake>,
    used: Vec<(usize, Use)>,
    /// How the root leads to the term being read.
    current: Use,
    is_cover: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Parsed,
    /// Only as a condition on the tokens ahead.
    Looked,
    Unused,
}

impl Survey<'_> {
    fn run(&mut self) {
        let (mut next, mut next_cover) = (0, 0);
        loop {
            if let Some(&(rule, how)) = self.used.get(next) {
                (self.current, next) = (how, next + 1);
                self.rule(&self.draft.rules[rule]);
            } else if let Some(&(rule, how)) = self.used.get(next_cover) {
                // From here on, words come from the cover alone, and stay free as names.
                (self.current, self.is_cover, next_cover) = (how, true, next_cover + 1);
                let rule = &self.draft.rules[rule];
                rule.covers.iter().for_each(|term| self.term(rule, term));
            } else {
                break;
            }
        }
        self.current = Use::Unused;
        for (index, rule) in self.draft.rules.iter().enumerate() {
            if self.used.iter().all(|(used, _)| *used != index) {
                self.rule(rule);
            }
        }
    }

    fn rule(&mut self, rule: &DraftRule) {
        match rule.sort.as_ref().map(|sort| find_rule(self.draft, sort)) {
            Some(Ok(sort)) => self.uses(sort),
            Some(Err(mistake)) => self.mistakes.push(mistake),
            None => {}
        }
        rule.alternatives.iter().for_each(|term| self.term(rule, term));
    }

    fn uses(&mut self, rule: usize) {
        if self.current != Use::Unused && !self.used.contains(&(rule, self.current)) {
            self.used.push((rule, self.current));
        }
    }

    fn term(&mut self, rule: &DraftRule, term: &Term) {
        let (mut parts, outer) = (term.parts(), self.current);
        match &term.shape {
            // A field of `&…` peeks, and makes what the rule would make.
            Shape::Field { body, .. } if matches!(body.shape, Shape::Ahead(_)) => {
                parts = body.parts()
            }
            Shape::Ahead(_) | Shape::Not(_) if outer == Use::Parsed => self.current = Use::Looked,
            Shape::Literal(text) if outer != Use::Unused => {
                let word = Word { text: text.clone(), quoted: true, span: term.span };
                if self.is_cover {
                    self.settings.contextual.push(text.clone());
                }
                self.mistakes.extend(self.settings.literal(&word).err());
            }
            Shape::Reference(name, _)
                if rule.parameters.iter().any(|known| known.text == *name) => {}
            Shape::Reference(name, _) => match (self.draft.find(name), name.as_str()) {
                (Some(named), _) => self.uses(named),
                // Their first argument is a fact or a message.
                (_, "with" | "without" | "when" | "error" | "warning") => {
                    parts = parts.get(1..).unwrap_or_default()
                }
                _ if BUILT_INS.contains(&name.as_str())
                    || class_kinds(&self.settings.vocabulary, name).is_some() => {}
                _ => self.unknown(name, term.span),
            },
            _ => {}
        }
        parts.iter().for_each(|part| self.term(rule, part));
        self.current = outer;
    }

    fn unknown(&mut self, name: &str, span: Span) {
        let vocabulary = &self.settings.vocabulary;
        let classes = vocabulary
            .kinds()
            .filter(|&kind| !vocabulary.is_literal(kind))
            .map(|kind| vocabulary.text(kind));
        let known = self
            .draft
            .rules
            .iter()
            .map(|rule| rule.name.text.as_str())
            .chain(classes)
            .chain(BUILT_INS);
        let mistake =
            span.error("unknown-name", format!("there is no rule or class of tokens `{name}`"));
        self.mistakes.push(suggest(
            mistake.help(format!("define it, or write the keyword as \"{name}\"")),
            name,
            known,
        ));
    }
}

/// Resolves the rules of `draft` whose indexes are `named`.
fn rules(
    draft: &Draft,
    named: &[usize],
    ladders: &[Ladder],
    vocabulary: &Vocabulary,
) -> Result<Rules, Mistake> {
    let mut ids = vec![None; draft.rules.len()];
    named.iter().enumerate().for_each(|(id, &rule)| ids[rule] = Some(RuleId::new(id)));
    let id_of = |name: &str| ids[draft.find(name)?];
    let mut resolver = Resolver { draft, vocabulary, ids: &ids, facts: Vec::new(), terms: 0 };
    let mut rules = Rules::default();
    for known in named.iter().map(|&rule| &draft.rules[rule]) {
        let mut each = |terms: &[Term]| -> Result<Vec<_>, _> {
            terms.iter().map(|term| resolver.combinator(term, Scope::default())).collect()
        };
        let mut rule = Rule::default();
        (rule.name, rule.node) = (known.name.text.clone(), node_type(known));
        (rule.alternatives, rule.covers) = (each(&known.alternatives)?, each(&known.covers)?);
        rule.role = match known.sort.as_ref().and_then(|sort| id_of(&sort.text)) {
            Some(sort) => RuleRole::Reading(sort),
            None if known.is_sort => RuleRole::Sort,
            None => RuleRole::Inline,
        };
        if let Some(at) = &known.at {
            let unknown = || at.span.error("unknown-name", format!("`{}` is no operator", at.text));
            rule.at = Some(vocabulary.literal(&at.text).ok_or_else(unknown)?);
        }
        rules.rules.push(rule);
    }
    for at in 0..rules.rules.len() {
        if let RuleRole::Reading(sort) = rules.rules[at].role
            && rules[sort].role == RuleRole::Inline
        {
            rules.rules[sort.index()].role = RuleRole::Sort;
        }
    }
    for (ladder, sort) in ladders.iter().filter_map(|ladder| Some((ladder, id_of(&ladder.sort)?))) {
        let covers = ladder.compile(sort, vocabulary, &mut rules.operators);
        let rule = &mut rules.rules[sort.index()];
        rule.role = RuleRole::Sort;
        rule.covers.extend(covers);
    }
    Ok(rules)
}

fn explain<'a>(
    error: RuleError,
    vocabulary: &Vocabulary,
    name_of: impl Fn(RuleId) -> &'a Word,
) -> Mistake {
    let (rule, code, problem, help) = match error {
        RuleError::EmptyLoop(rule) => (
            rule,
            "empty-loop",
            "repeats something that can match no tokens".into(),
            "make the repeated part match at least one token",
        ),
        RuleError::EmptyForm(rule) => (
            rule,
            "empty-form",
            "can match no tokens, but is a form of a sort".into(),
            "make it match at least one token, and put `?` where it is used",
        ),
        RuleError::OnlyItself(rule) => (
            rule,
            "left-cycle",
            "can be itself and nothing more".into(),
            "remove the alternative that only leads back to it",
        ),
        RuleError::LeftCycle(rule) => (
            rule,
            "left-cycle",
            "begins with another sort that begins with it".into(),
            "make one of them an alternative or a reading (`in`) of the other",
        ),
        RuleError::Endless(rule) => (
            rule,
            "endless-rule",
            "can never be finished".into(),
            "give it an alternative that ends",
        ),
        RuleError::NoPrecedence(rule, token) => {
            let problem =
                format!("needs the precedence of `{}`, which has none", vocabulary.text(token));
            (
                rule,
                "no-precedence",
                problem,
                "declare it with `operator left \"…\"`, or give the rule one with `at \"…\"`",
            )
        }
        RuleError::NotASort(rule) => (
            rule,
            "not-a-sort",
            "is used as a sort, but is none".into(),
            "write `sort` before its name",
        ),
        RuleError::WidePeek(rule) => (
            rule,
            "wide-peek",
            "has a field of `&…` that is more than one token".into(),
            "a field can only peek at one token",
        ),
        RuleError::TooManyGuards(rule) => {
            (rule, "too-large", "has too many conditions on one token".into(), "merge some of them")
        }
        RuleError::TooLarge(rule) => (
            rule,
            "too-large",
            "unfolds to more than the tables can hold".into(),
            "write `sort` before a large rule that is used in many places",
        ),
        _ => (RuleId::default(), "bad-rule", "does not compile".into(), ""),
    };
    let name = name_of(rule);
    name.span.error(code, format!("`{}` {problem}", name.text)).help(help)
}
