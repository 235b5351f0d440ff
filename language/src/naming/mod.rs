//! The items `binding` and `on` to a plan for finding names, and the items `layout` to rules for the printer.

mod clauses;
mod infer;
mod layout;
mod roles;

pub use roles::Roles;

use smalti_print::rules::Rules;
use smalti_scope::plan::{Binding, MAX_RULES, Plan, Set};
use smol_str::SmolStr;

use crate::Language;
use crate::hooks::Hooks;
use crate::mistake::{Mistake, Span};
use crate::syntax::{Naming, Word};

struct Planner<'a> {
    language: &'a Language,
    hooks: &'a Hooks,
    /// Whether a node type or a field that the language lacks is a mistake at a place.
    is_strict: &'a dyn Fn(Span) -> bool,
    plan: Plan,
}

/// The plan of a language that says nothing about names but `binds`.
pub(crate) fn inferred(language: &Language) -> Plan {
    let mut plan = Plan { namespaces: vec!["value".into()], ..Plan::default() };
    infer::complete(language, &mut plan);
    plan
}

pub(crate) fn plan(
    language: &Language,
    namings: &[Naming],
    hooks: &Hooks,
    is_strict: &dyn Fn(Span) -> bool,
) -> Result<Plan, Mistake> {
    let mut planner = Planner { language, hooks, is_strict, plan: Plan::default() };
    planner
        .plan
        .rules
        .resize(language.schema().kinds().last().map_or(0, |last| last.index() + 1), Vec::new());
    let (bindings, rules): (Vec<_>, Vec<_>) = namings
        .iter()
        .filter(|it| it.lead.text != "layout")
        .partition(|it| it.lead.text == "binding");
    if let Some(headless) = bindings.iter().chain(&rules).find(|naming| naming.head.is_empty()) {
        return Err(headless
            .lead
            .span
            .error("bad-setting", format!("`{}` needs a name after it", headless.lead.text)));
    }
    // Items may name what a later one brings in, so the names are gathered first.
    for clause in rules.iter().flat_map(|naming| &naming.clauses).filter(|it| it[0].text == "scope")
    {
        for word in clause[1..].iter().take_while(|word| word.text != "hiding") {
            add(&mut planner.plan.scopes, word, "kinds of scope")?;
        }
    }
    let mut names = Vec::new();
    for word in bindings.iter().flat_map(|naming| &naming.head) {
        add(&mut names, word, "bindings")?;
    }
    planner.plan.bindings = names
        .into_iter()
        .map(|name| Binding { name, namespaces: 1, ..Binding::default() })
        .collect();
    bindings.iter().try_for_each(|naming| planner.binding(naming))?;
    if planner.plan.namespaces.is_empty() {
        planner.plan.namespaces.push("value".into());
    }
    planner.join_families();
    for naming in rules {
        planner.rule(naming)?;
        if planner.plan.rules.iter().any(|rules| rules.len() > MAX_RULES) {
            let message = format!("a node type can have at most {MAX_RULES} `on` items");
            return Err(naming.lead.span.error("too-large", message));
        }
    }
    infer::complete(language, &mut planner.plan);
    Ok(planner.plan)
}

pub(crate) fn layout(
    language: &Language,
    namings: &[Naming],
    hooks: &Hooks,
    is_strict: &dyn Fn(Span) -> bool,
) -> Result<Rules, Mistake> {
    let (planner, mut rules) =
        (Planner { language, hooks, is_strict, plan: Plan::default() }, Rules::default());
    namings
        .iter()
        .filter(|it| it.lead.text == "layout")
        .try_for_each(|it| planner.layout(it, &mut rules))?;
    Ok(rules)
}

/// The bit of `word` among `all`, to which it is added if it is new. Some room is left for what is inferred.
fn add(all: &mut Vec<SmolStr>, word: &Word, what: &str) -> Result<Set, Mistake> {
    const MOST: usize = Set::BITS as usize - infer::BINDINGS;
    let at = all.iter().position(|known| *known == word.text).unwrap_or(all.len());
    if at == MOST {
        return Err(word.span.error("too-large", format!("a language has at most {MOST} {what}")));
    }
    all.extend((at == all.len()).then(|| word.text.clone()));
    Ok(1 << at)
}

impl Planner<'_> {
    fn join_families(&mut self) {
        let all: Vec<Set> = self.plan.bindings.iter().map(|binding| binding.namespaces).collect();
        for binding in &mut self.plan.bindings {
            let grown =
                |family: Set| all.iter().filter(|&&it| it & family != 0).fold(family, |a, b| a | b);
            binding.family = all.iter().fold(binding.namespaces, |family, _| grown(family));
        }
    }
}
