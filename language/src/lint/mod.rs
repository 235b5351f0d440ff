//! What compiles, but cannot be what its author meant. Only the author's own files are looked at.

mod conditions;
mod operators;
mod tokens;

use rustc_hash::FxHashMap;
use smalti_ast::{AlternativeId, Lint};

use crate::Language;
use crate::draft::{Draft, DraftRule};
use crate::mistake::{MAX_MISTAKES, Mistake};
use crate::operators::Ladder;
use crate::survey::Usage;
use crate::syntax::{Shape, Term};
pub(crate) use conditions::left_cycles;
pub(crate) use tokens::{dead_pattern, hidden_token, impossible_token};

/// Every warning. `named` gives the draft's rule for each rule of `language`.
pub(crate) fn warnings(
    language: &Language,
    draft: &Draft,
    usage: &Usage,
    named: &[usize],
    ladders: &[Ladder],
) -> Vec<Mistake> {
    let mut all = dead_alternatives(language, draft, named);
    for rule in usage.parsed.iter().map(|&rule| &draft.rules[rule]) {
        let choices = rule.terms().filter(|term| matches!(term.shape, Shape::Choice(_)));
        for choice in choices.map(Term::parts).chain([&rule.alternatives[..]]) {
            repeated_alternatives(choice, &mut all);
        }
    }
    // A base may well have rules that what extends it has no use for.
    // One that is marked `default` is there for others.
    let unused = usage.unused.iter().filter(|&&rule| !draft.rules[rule].is_default);
    let unused = unused.filter(|&&rule| draft.find(&draft.rules[rule].name.text) == Some(rule));
    all.extend(unused.map(|&rule| &draft.rules[rule].name).filter(|name| name.span.file == 0).map(
        |name| {
            name.span
                .warning(
                    "unused-rule",
                    format!("`{}` never matches: no rule in use names it", name.text),
                )
                .help(format!(
                    "make it an alternative of another, as in `Statement |= {};`",
                    name.text
                ))
        },
    ));
    all.extend(draft.warnings.iter().cloned());
    all.extend(draft.tokens.iter().filter_map(|token| tokens::unused(draft, token)));
    conditions::unset_facts(draft, &mut all);
    ladders.iter().for_each(|ladder| operators::check(draft, usage, ladder, &mut all));
    all.retain(|warning| !draft.bundled.contains(&warning.file));
    all
}

fn dead_alternatives(language: &Language, draft: &Draft, named: &[usize]) -> Vec<Mistake> {
    let written = |(rule, index): AlternativeId| {
        let rule = &draft.rules[*named.get(rule.index())?];
        Some((rule, rule.alternatives.get(index)?))
    };
    let describe = |rule: &DraftRule| match rule.alternatives.len() {
        1 => format!("`{}`", rule.name.text),
        _ => format!("this alternative of `{}`", rule.name.text),
    };
    let parser = language.parser();
    let is_own = |id| written(id).is_some_and(|(_, term)| draft.is_own(term.span));
    let word = |(id, lint): (AlternativeId, Lint)| {
        let (rule, term) = written(id)?;
        let never = |code, why: String| {
            term.span.warning(code, format!("{} never matches: {why}", describe(rule)))
        };
        Some(match lint {
            Lint::Shadowed(text, rival) => {
                let (winner, place) = written(rival)?;
                let name = if rival.0 == id.0 { "another".into() } else { format!("`{}`", winner.name.text) };
                never("shadowed-alternative", format!("`{text}` is read as {name}"))
                    .label(place.span, "this matches it first")
                    .help("list the more specific alternative first, or begin it with a condition such as `&(…)`")
            }
            Lint::Misparsed(text) => never("never-matches", format!("the cover tree of `{text}` has another shape")).help(
                "a token's role is settled by it and the next one, and operators group by precedence; begin the rule with a condition such as `&(…)`, or check the precedence of its tokens",
            ),
            Lint::Rejected(text) => {
                let message = format!("{} allows `{text}`, but the parser takes another way there and fails", describe(rule));
                term.span.warning("conflict", message).help(
                    "a token's role is settled by it and the next one; begin one of the rivals with a condition such as `&(Name Name)`, or make one a reading (`in`) of the other",
                )
            }
            Lint::Greedy(text) => {
                let message = format!("the optional end of {} takes a token that belongs after it, so `{text}` does not parse", describe(rule));
                term.span.warning("conflict", message).help(
                    "make that part required, or say when it is left out, as in `(name: Name | !Name)`",
                )
            }
            Lint::Endless(sort) => {
                let sort = &parser.table().grammar().sorts[sort.index()].name;
                never("never-matches", format!("no text can finish its `{sort}`"))
                    .help(format!("give `{sort}` an alternative that does not need another `{sort}`"))
            }
            Lint::Unbalanced(bracket) => {
                let bracket = parser.lexer().vocabulary().text(bracket);
                let message = format!("{} has a `{bracket}` without its partner", describe(rule));
                term.span.warning("unbalanced-brackets", message).help(
                    "keep both brackets of a pair in one form: conditions and recovery take what is between them as one group",
                )
            }
            _ => never("never-matches", "no token can pass its conditions".into())
                .help("compare what stands after `&`, `!` or `-` with the token that must come next"),
        })
    };
    language.lowering().lint(parser, is_own).into_iter().filter_map(word).collect()
}

/// Warns of each alternative that takes the same tokens as an earlier one, as written.
fn repeated_alternatives(choice: &[Term], all: &mut Vec<Mistake>) {
    let mut seen: FxHashMap<String, &Term> = FxHashMap::default();
    for term in choice {
        let first = *seen.entry(skeleton(term)).or_insert(term);
        let is_reported = |known: &Mistake| {
            (known.file, known.diagnostic.range) == (term.span.file, term.span.range)
        };
        if !std::ptr::eq(first, term) && all.len() < MAX_MISTAKES && !all.iter().any(is_reported) {
            let warning = term.span.warning(
                "shadowed-alternative",
                "this alternative never matches: an earlier one takes the same tokens",
            );
            all.push(
                warning.label(first.span, "this matches them first").help("remove one of them"),
            );
        }
    }
}

/// A text that two terms share if they differ only in their fields.
fn skeleton(term: &Term) -> String {
    let parts = term.parts().iter().map(skeleton).filter(|part| !part.is_empty());
    let parts: Vec<String> = parts.collect();
    let head = match &term.shape {
        Shape::Literal(text) => return format!("{text:?}"),
        Shape::Field { .. } | Shape::Constant(..) | Shape::Sequence(_) => return parts.join(" "),
        Shape::Reference(name, _) => name.to_string(),
        Shape::Repeat { may_be_empty, trailing, .. } => format!("*{may_be_empty}{trailing}"),
        other => format!("{:?}", std::mem::discriminant(other)),
    };
    format!("{head}({})", parts.join(","))
}
