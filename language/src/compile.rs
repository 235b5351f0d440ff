//! A merged definition to a language.

use smalti_ast::{Rule, RuleId, RuleRole, Rules};
use smol_str::SmolStr;

use crate::draft::Draft;
use crate::hooks::Hooks;
use crate::language::{Parts, Planned};
use crate::mistake::{Mistake, Span};
use crate::operators::{self, Ladder};
use crate::privacy::unqualified;
use crate::resolve::{Resolver, Scope};
use crate::settings::Settings;
use crate::sources::Sources;
use crate::survey::{Usage, survey};
use crate::syntax::{Term, Word};
use crate::{Language, lint, messages, naming};

/// Whether to look for warnings, which takes time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lints {
    Run,
    Skip,
}

/// The language with its warnings, or the errors.
pub(crate) fn language(
    draft: &Draft,
    files: Vec<(SmolStr, SmolStr)>,
    hooks: &Hooks,
    lints: Lints,
) -> Result<(Language, Vec<Mistake>), Vec<Mistake>> {
    let mut settings = Settings { hooks: hooks.clone(), ..Settings::default() };
    let mut mistakes = Vec::new();
    settings.declare(&draft.settings, &mut mistakes);
    mistakes.extend(settings.declare_patterns(&draft.tokens).err());
    mistakes.extend(draft.tokens.iter().filter_map(|token| lint::hidden_token(draft, token)));
    let ladders = operators::ladders(&draft.settings, &mut mistakes);
    let root = root(draft, &settings).map_err(|mistake| [&mistakes[..], &[mistake]].concat())?;
    let mut usage = survey(draft, root, &mut settings, &mut mistakes);
    settings.config.patterns.iter_mut().for_each(|patterns| patterns.literals = usage.literals);
    declare_operators(draft, &ladders, &mut settings, &mut usage, &mut mistakes);
    settings.complete(&draft.settings, &mut mistakes);
    if draft.is_own(Span::default()) {
        lint::left_cycles(draft, &usage, &mut mistakes);
    }
    if !mistakes.is_empty() {
        return Err(mistakes);
    }
    let mut named = usage.parsed.clone();
    named.retain(|&rule| draft.rules[rule].parameters.is_empty());
    let rules = rules(draft, &named, &ladders, &settings).map_err(|mistake| vec![mistake])?;
    let Settings { name, extensions, vocabulary, config, semicolons, slips, .. } = settings;
    let spans = |&rule: &usize| draft.rules[rule].alternatives.iter().map(|it| it.span).collect();
    let sources = Sources { files, alternatives: named.iter().map(spans).collect() };
    let rule_of = |id: RuleId| &draft.rules[*named.get(id.index()).unwrap_or(&root)];
    let language = Language::assemble(Parts {
        name,
        extensions,
        vocabulary,
        config,
        semicolons,
        slips,
        rules,
        sources,
    })
    .map_err(|(error, vocabulary)| {
        vec![messages::rule_error(error, draft, &ladders, &vocabulary, rule_of)]
    })?;
    // A base speaks of node types that what extends it may have removed.
    let is_strict = |span: Span| span.file == 0 && draft.is_own(span);
    let layout =
        naming::layout(&language, &draft.namings, hooks, &is_strict).map_err(|it| vec![it])?;
    let mut language = language.with_layout(layout.into());
    if draft.namings.iter().any(|naming| naming.lead.text != "layout") {
        let plan =
            naming::plan(&language, &draft.namings, hooks, &is_strict).map_err(|it| vec![it])?;
        language = language.with_plan(Planned::Now(plan.into()));
    }
    mistakes.extend(usage.words.iter().filter_map(|word| lint::impossible_token(&language, word)));
    mistakes.extend(
        draft.tokens.iter().filter_map(|token| lint::dead_pattern(&language, draft, token)),
    );
    match lints {
        _ if !mistakes.is_empty() => Err(mistakes),
        Lints::Skip => Ok((language, mistakes)),
        Lints::Run => {
            let warnings = lint::warnings(&language, draft, &usage, &named, &ladders);
            Ok((language, warnings))
        }
    }
}

/// Adds the tokens of the operators of each sort that is in use.
fn declare_operators(
    draft: &Draft,
    ladders: &[Ladder],
    settings: &mut Settings,
    usage: &mut Usage,
    mistakes: &mut Vec<Mistake>,
) {
    for ladder in ladders {
        match draft.named(&Word { text: ladder.sort.clone(), ..ladder.origin.clone() }) {
            Ok(sort) if usage.parsed.contains(&sort) => {
                mistakes.extend(ladder.tokens().filter_map(|word| settings.literal(word).err()));
                usage.words.extend(ladder.tokens().filter(|word| draft.is_own(word.span)).cloned());
            }
            Err(mistake) if draft.is_own(ladder.origin.span) => mistakes.push(
                mistake
                    .help("operators belong to `Expr` unless `operator in Sort …` names another"),
            ),
            _ => {}
        }
    }
}

fn root(draft: &Draft, settings: &Settings) -> Result<usize, Mistake> {
    let no_rules = || {
        let header = draft.settings.iter().rfind(|setting| setting.name.text == "language");
        let span = header.map_or(Span::default(), |header| header.name.span);
        span.error("no-rules", "the definition has no rule for the whole text")
            .help("add one, such as `Program = body: Statement*;`")
    };
    match &settings.root {
        Some(name) => draft.named(name),
        None => {
            let first = draft.first_rule.and_then(|rule| draft.find(&draft.rules[rule].name.text));
            draft.named(&draft.rules[first.ok_or_else(no_rules)?].name)
        }
    }
}

/// Resolves the rules of `draft` whose indexes are `named`.
fn rules(
    draft: &Draft,
    named: &[usize],
    ladders: &[Ladder],
    Settings { vocabulary, facts: declared, .. }: &Settings,
) -> Result<Rules, Mistake> {
    let mut ids = vec![None; draft.rules.len()];
    named.iter().enumerate().for_each(|(id, &rule)| ids[rule] = Some(RuleId::new(id)));
    let id_of = |name: &str| ids[draft.find(name)?];
    let mut resolver =
        Resolver { draft, vocabulary, ids: &ids, declared, facts: Vec::new(), terms: 0 };
    let mut rules = Rules::default();
    for known in named.iter().map(|&rule| &draft.rules[rule]) {
        let mut each = |terms: &[Term]| -> Result<Vec<_>, _> {
            terms.iter().map(|term| resolver.combinator(term, Scope::default())).collect()
        };
        let mut rule = Rule::default();
        // A private rule goes by the name that its author gave it, unless another has that too.
        let plain = unqualified(&known.name.text);
        let namesakes =
            named.iter().filter(|&&it| unqualified(&draft.rules[it].name.text) == plain);
        let is_clear = plain == known.name.text || namesakes.count() == 1;
        rule.name = if is_clear { plain.into() } else { known.name.text.clone() };
        rule.node = known.node_type();
        (rule.alternatives, rule.covers) = (each(&known.alternatives)?, each(&known.covers)?);
        rule.role = match known.sort.as_ref().and_then(|sort| id_of(&sort.text)) {
            Some(sort) => RuleRole::Reading(sort),
            None if known.is_sort => RuleRole::Sort,
            None => RuleRole::Inline,
        };
        if let Some(at) = &known.at {
            let unknown = || {
                at.span
                    .error("unknown-name", format!("`{}` is no operator", at.text))
                    .help("`at` names an operator whose precedence the rule shares")
            };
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
