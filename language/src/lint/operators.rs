//! Operators that clash, that no rule has, or whose precedence a form does not get.

use rustc_hash::FxHashSet;

use crate::draft::Draft;
use crate::mistake::Mistake;
use crate::operators::Ladder;
use crate::survey::Usage;
use crate::syntax::{Shape, Term};

pub(super) fn check(draft: &Draft, usage: &Usage, ladder: &Ladder, all: &mut Vec<Mistake>) {
    all.extend(ladder.clashes().map(|(word, first)| {
        let message = format!("`{}` has the precedence of `{}`, but groups another way", word.text, first.text);
        word.span
            .warning("precedence-conflict", message)
            .label(first.span, "declared here")
            .help("give it a precedence of its own with `above` or `below`, or the same one of `left`, `right` and `none`")
    }));
    if draft.find(&ladder.sort).is_none_or(|sort| draft.rules[sort].alternatives.is_empty()) {
        return;
    }
    narrow_operands(draft, ladder, all);
    let mut used: FxHashSet<&str> = FxHashSet::default();
    for rule in usage.parsed.iter().map(|&rule| &draft.rules[rule]) {
        used.extend(rule.at.iter().map(|at| at.text.as_str()));
        for term in rule.terms() {
            match &term.shape {
                Shape::Literal(text) => _ = used.insert(text),
                // An operator that no rule has can still lend its precedence to user-defined ones.
                Shape::Reference(name, _) if name == "Operator" => used.extend(
                    ladder.leads().map(|word| word.text.as_str()).filter(|text| text.len() == 1),
                ),
                _ => {}
            }
        }
    }
    let unused =
        ladder.leads().filter(|word| word.span.file == 0 && !used.contains(word.text.as_str()));
    all.extend(unused.map(|word| {
        let (token, sort) = (&word.text, &ladder.sort);
        word.span
            .warning("unused-operator", format!("no rule has the operator `{token}`, so using it is an error"))
            .help(format!("add it to an alternative of `{sort}`, as in `Binary |= left: {sort} operator: {token:?} right: {sort};`"))
    }));
}

/// Warns of each form like `Name "=" Expr`. It looks infix, but does not begin with its sort, so it
/// does not get its operator's precedence.
fn narrow_operands(draft: &Draft, ladder: &Ladder, all: &mut Vec<Mistake>) {
    let (sort, operands) = (&ladder.sort, draft.operands(&ladder.sort));
    let forms = draft.rules.iter().zip(draft.forms_of(&operands));
    let forms = forms.filter(|(rule, is_form)| *is_form && rule.at.is_none());
    for (rule, term) in
        forms.flat_map(|(rule, _)| rule.alternatives.iter().map(move |term| (rule, term)))
    {
        let parts: Vec<_> = term.parts().iter().filter(|part| !part.is_silent()).collect();
        let (Shape::Sequence(_), [left, operator, right]) = (&term.shape, &parts[..]) else {
            continue;
        };
        let names_a_form = |part: &Term| match &part.shape {
            Shape::Reference(name, _) => {
                name.starts_with(char::is_uppercase) && !operands.contains(name)
            }
            _ => false,
        };
        let infix = operator.descendants().find_map(|part| match &part.shape {
            Shape::Literal(text) if ladder.is_infix(text) => Some(text),
            _ => None,
        });
        let is_narrow = left.descendants().any(names_a_form)
            && !left.descendants().any(|part| part.is_operand(&operands));
        if let Some(token) = infix.filter(|_| is_narrow && right.is_operand(&operands)) {
            let message = format!(
                "`{}` does not get the precedence of `{token}`, since it does not begin with `{sort}`",
                rule.name.text
            );
            all.push(left.span.warning("precedence-conflict", message).help(format!(
                "to allow only some forms here, name a reading such as `Target in {sort} = Name | Member;`, or add `at {token:?}` after the rule's name"
            )));
        }
    }
}
