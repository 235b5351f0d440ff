//! Takes a rule, a token or an operator out of the rules that use it.

use smol_str::SmolStr;

use crate::draft::{Draft, DraftRule};
use crate::syntax::{Shape, Term};

/// Takes from `term` what needs a term that `is_gone` accepts. Says whether anything can still match.
fn prune(term: &mut Term, is_gone: &dyn Fn(&Term) -> bool) -> bool {
    if is_gone(term) {
        return false;
    }
    let mut survives = |term: &mut Term| prune(term, is_gone);
    let is_needed = match &mut term.shape {
        Shape::Choice(parts) => return keep(parts, survives),
        Shape::Sequence(parts) | Shape::Reference(_, parts) => {
            return parts.iter_mut().all(survives);
        }
        Shape::Field { body, .. } | Shape::Ahead(body) => return survives(body),
        Shape::Except(parts) => {
            let mut others = parts.split_off(1);
            keep(&mut others, &mut survives);
            parts.extend(others);
            return survives(&mut parts[0]);
        }
        Shape::Optional(body) | Shape::Not(body) => {
            if survives(body) {
                return true;
            }
            false
        }
        Shape::Repeat { parts, may_be_empty, .. } => {
            if parts.iter_mut().all(survives) {
                return true;
            }
            !*may_be_empty
        }
        _ => return true,
    };
    term.shape = Shape::Sequence(Vec::new());
    !is_needed
}

fn keep(parts: &mut Vec<Term>, survives: impl FnMut(&mut Term) -> bool) -> bool {
    parts.retain_mut(survives);
    !parts.is_empty()
}

/// The removal of one operator from the forms of one sort.
struct Removal<'a> {
    token: &'a str,
    /// The sort and its readings.
    operands: Vec<SmolStr>,
    /// The rules whose every alternative begins with the token.
    led: Vec<SmolStr>,
}

impl Removal<'_> {
    /// Prunes the place of the operator in one alternative.
    fn form(&self, term: &mut Term) -> bool {
        let Shape::Sequence(parts) = &mut term.shape else { return true };
        let mut parts: Vec<_> = parts.iter_mut().filter(|part| !part.is_silent()).collect();
        match &mut parts[..] {
            [left, rest @ ..] if left.is_operand(&self.operands) => {
                self.sequence(rest.iter_mut().map(|part| &mut **part))
            }
            [operator, right] if right.is_operand(&self.operands) => self.lead(operator),
            _ => true,
        }
    }

    fn sequence<'t>(&self, parts: impl Iterator<Item = &'t mut Term>) -> bool {
        for part in parts.filter(|part| !part.is_silent()) {
            let is_optional = matches!(part.shape, Shape::Optional(_));
            let survives = self.lead(part);
            if !is_optional {
                return survives;
            }
        }
        true
    }

    /// Prunes the ways in which `term` begins with the token.
    fn lead(&self, term: &mut Term) -> bool {
        match &mut term.shape {
            Shape::Literal(text) => text != self.token,
            Shape::Reference(name, _) => !self.led.contains(name),
            Shape::Choice(parts) => keep(parts, |part| self.lead(part)),
            Shape::Sequence(parts) => self.sequence(parts.iter_mut()),
            Shape::Field { body, .. } => self.lead(body),
            Shape::Repeat { parts, may_be_empty: false, .. } => self.lead(&mut parts[0]),
            Shape::Optional(body) => {
                if !self.lead(body) {
                    term.shape = Shape::Sequence(Vec::new());
                }
                true
            }
            _ => true,
        }
    }
}

impl Draft {
    /// Removes the rule at `index`, and whatever cannot match without it.
    pub(crate) fn remove_rule(&mut self, index: usize) {
        self.cascade(vec![index]);
    }

    /// Removes whatever cannot match without `token`.
    pub(crate) fn remove_token(&mut self, token: &str) {
        let is_gone = |term: &Term| matches!(&term.shape, Shape::Literal(text) if text == token);
        let emptied = self.prune_all(|_, term| prune(term, &is_gone));
        self.cascade(emptied);
    }

    /// Removes the forms in which `token` is an operator of `sort`. Its other uses stay.
    pub(crate) fn remove_operator(&mut self, sort: &str, token: &str) {
        let mut removal = Removal { token, operands: self.operands(sort), led: Vec::new() };
        let is_led = |rule: &&DraftRule| {
            !rule.alternatives.is_empty()
                && !rule.alternatives.iter().any(|term| removal.lead(&mut term.clone()))
        };
        removal.led = self.rules.iter().filter(is_led).map(|rule| rule.name.text.clone()).collect();
        let forms = self.forms_of(&removal.operands);
        let emptied = self.prune_all(|(index, at), term| {
            !forms[index] || at != Some(token) && removal.form(term)
        });
        self.cascade(emptied);
    }

    /// The names of `sort` and its readings.
    pub(crate) fn operands(&self, sort: &str) -> Vec<SmolStr> {
        let rules =
            self.rules.iter().filter(|rule| rule.sort.as_ref().unwrap_or(&rule.name).text == sort);
        rules.map(|rule| rule.name.text.clone()).collect()
    }

    /// For each rule, whether it is one of `sorts` or an alternative of one, however indirectly.
    pub(crate) fn forms_of(&self, sorts: &[SmolStr]) -> Vec<bool> {
        let mut is_form = vec![false; self.rules.len()];
        let mut pending: Vec<usize> = sorts.iter().filter_map(|name| self.find(name)).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_form[index], true) {
                let rule = &self.rules[index];
                pending.extend(rule.alternatives.iter().chain(&rule.covers).filter_map(|term| {
                    match &term.shape {
                        Shape::Reference(name, _) => self.find(name),
                        _ => None,
                    }
                }));
            }
        }
        is_form
    }

    /// Keeps the alternatives that `survives`, which is also given the rule's index and its `at`.
    /// Gives the rules that this leaves with none.
    fn prune_all(
        &mut self,
        survives: impl Fn((usize, Option<&str>), &mut Term) -> bool,
    ) -> Vec<usize> {
        let mut emptied = Vec::new();
        for (index, rule) in self.rules.iter_mut().enumerate() {
            let (place, had_any) = (
                (index, rule.at.as_ref().map(|at| at.text.as_str())),
                !rule.alternatives.is_empty(),
            );
            rule.covers.retain_mut(|term| survives(place, term));
            if !keep(&mut rule.alternatives, |term| survives(place, term)) && had_any {
                emptied.push(index);
            }
        }
        emptied
    }

    fn cascade(&mut self, mut gone: Vec<usize>) {
        while !gone.is_empty() {
            let names: Vec<SmolStr> = gone.iter().map(|&index| self.forget(index)).collect();
            let is_gone = |term: &Term| matches!(&term.shape, Shape::Reference(name, _) if names.contains(name));
            gone = self.prune_all(|_, term| prune(term, &is_gone));
            let reads_gone = |index: &usize| {
                self.rules[*index].sort.as_ref().is_some_and(|sort| names.contains(&sort.text))
            };
            gone.extend((0..self.rules.len()).filter(reads_gone));
        }
    }
}
