//! Conditions that cannot do what they say.

use rustc_hash::FxHashSet;

use crate::draft::{Draft, DraftRule};
use crate::mistake::{MAX_MISTAKES, Mistake};
use crate::survey::Usage;
use crate::syntax::{Shape, Term};

/// Warns of each fact that `when` asks about and no `with` sets.
pub(super) fn unset_facts(draft: &Draft, all: &mut Vec<Mistake>) {
    let facts = |built_in: &'static str| {
        draft.rules.iter().flat_map(move |rule| {
            let calls = rule.terms().filter(
                move |term| matches!(&term.shape, Shape::Reference(name, _) if name == built_in),
            );
            let terms = calls.filter_map(|call| call.parts().first()).flat_map(Term::descendants);
            terms.filter_map(move |term| match &term.shape {
                Shape::Reference(name, _) => Some((
                    name.as_str(),
                    term.span,
                    rule.parameters.iter().any(|known| known.text == *name),
                )),
                _ => None,
            })
        })
    };
    // A fact that is passed as an argument could be any.
    if facts("with").any(|(.., is_parameter)| is_parameter) {
        return;
    }
    let set: FxHashSet<&str> = facts("with").map(|(name, ..)| name).collect();
    let unset =
        facts("when").filter(|(name, _, is_parameter)| !is_parameter && !set.contains(name));
    all.extend(unset.take(MAX_MISTAKES).map(|(name, span, _)| {
        let warning = span.warning("unknown-name", format!("the fact `{name}` never holds"));
        warning.help(format!("set it with `with({name}, …)`")).suggest(name, set.iter().copied())
    }));
}

/// Adds an error for each condition that names a rule that begins with itself. A sort may, but a
/// condition reads from left to right, and would spend all its fuel on that alternative each time.
pub(crate) fn left_cycles(draft: &Draft, usage: &Usage, all: &mut Vec<Mistake>) {
    let firsts = |rule: &DraftRule| {
        let mut found = Vec::new();
        rule.alternatives.iter().for_each(|term| first_rules(draft, term, &mut found));
        found
    };
    let firsts: Vec<Vec<usize>> = draft.rules.iter().map(firsts).collect();
    let begins_with_itself = |rule: usize| {
        let (mut seen, mut pending) = (vec![false; firsts.len()], firsts[rule].clone());
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut seen[next], true) {
                pending.extend(&firsts[next]);
            }
        }
        seen[rule]
    };
    let terms = usage.parsed.iter().flat_map(|&rule| draft.rules[rule].terms());
    let conditions = terms.filter(|term| matches!(term.shape, Shape::Ahead(_) | Shape::Not(_)));
    let mut pending: Vec<&Term> = conditions.collect();
    pending.reverse();
    let mut seen = vec![false; firsts.len()];
    while let Some(term) = pending.pop() {
        match (&term.shape, rule_named(draft, term)) {
            // A fact can have the name of a rule, and what is `parsed` may begin with itself.
            (Shape::Reference(name, arguments), None) => {
                pending.extend(arguments.last().filter(|_| name != "when" && name != "parsed"))
            }
            (_, Some(rule)) if std::mem::replace(&mut seen[rule], true) => {}
            (_, Some(rule)) if begins_with_itself(rule) => {
                let name = &draft.rules[rule].name.text;
                let message =
                    format!("`{name}` can begin with itself, which a condition cannot follow");
                let advice = "spell out the tokens with a list, or name a sort in `parsed(…)`";
                all.push(term.span.error("left-cycle", message).help(advice));
            }
            (_, Some(rule)) => {
                pending.extend(draft.rules[rule].alternatives.iter().chain(term.parts()))
            }
            (_, None) => pending.extend(term.parts()),
        }
    }
}

fn rule_named(draft: &Draft, term: &Term) -> Option<usize> {
    match &term.shape {
        Shape::Reference(name, _) => draft.find(name),
        _ => None,
    }
}

/// Adds the rules that `term` can begin with.
fn first_rules(draft: &Draft, term: &Term, found: &mut Vec<usize>) {
    let parts = term.parts();
    let takes_a_token = |part: &Term| {
        !part.is_silent()
            && !matches!(part.shape, Shape::Optional(_) | Shape::Repeat { may_be_empty: true, .. })
    };
    let count = match term.shape {
        Shape::Reference(..) => return found.extend(rule_named(draft, term)),
        Shape::Sequence(_) => parts.iter().position(takes_a_token).map_or(parts.len(), |at| at + 1),
        Shape::Choice(_) => parts.len(),
        _ => 1,
    };
    parts.iter().take(count).for_each(|part| first_rules(draft, part, found));
}
