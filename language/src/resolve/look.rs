//! Terms as conditions on the tokens ahead.

use std::cell::Cell;

use smalti_ast::Combinator;
use smalti_lexer::{Bracket, Flags, KindSet, TokenKind};
use smalti_opp::Look;

use super::{Resolved, Resolver, Scope, misuse};
use crate::syntax::{Shape, Term};

/// A rule that is being turned into a condition.
pub(super) struct Looking<'a> {
    rule: usize,
    recurs: Cell<bool>,
    outer: Option<&'a Looking<'a>>,
}

impl Resolver<'_> {
    fn looks(&mut self, terms: &[Term], scope: Scope<'_>) -> Resolved<Vec<Look>> {
        terms.iter().map(|term| self.look(term, scope)).collect()
    }

    /// A term as a condition on the tokens ahead.
    pub(super) fn look(&mut self, term: &Term, scope: Scope<'_>) -> Resolved<Look> {
        let scope = self.descend(term, scope)?;
        let optional = |look| Look::Choice(vec![look, Look::Sequence(Vec::new())]);
        Ok(match &term.shape {
            Shape::Literal(_) => Look::Token(KindSet::of(self.token(term, scope)?)),
            Shape::Reference(name, arguments) => self.named_look(term, name, arguments, scope)?,
            Shape::SameLine => Look::Without(Flags::LINE_START),
            Shape::Sequence(parts) => all_of(self.looks(parts, scope)?),
            Shape::Choice(parts) => any_of(self.looks(parts, scope)?),
            Shape::Except(parts) => {
                match (self.look(&parts[0], scope)?, any_of(self.looks(&parts[1..], scope)?)) {
                    (Look::Token(all), Look::Token(gone)) => Look::Token(all - gone),
                    (look, gone) => Look::Sequence(vec![Look::Not(gone.into()), look]),
                }
            }
            Shape::Optional(body) => optional(self.look(body, scope)?),
            Shape::Repeat { parts, may_be_empty: true, .. } if parts.len() == 1 => {
                Look::Repeat(self.look(&parts[0], scope)?.into())
            }
            Shape::Repeat { parts, may_be_empty, trailing } => {
                let mut again = self.looks(parts, scope)?;
                // Resolved anew and not cloned, so that each copy counts against the limit.
                let item = self.look(&parts[0], scope)?;
                let separator = self.looks(&parts[1..], scope)?.pop().filter(|_| *trailing);
                again.reverse();
                let more = Look::Repeat(Look::Sequence(again).into());
                let list = Look::Sequence(
                    [item, more].into_iter().chain(separator.map(optional)).collect(),
                );
                if *may_be_empty { optional(list) } else { list }
            }
            Shape::Field { body, .. } => self.look(body, scope)?,
            Shape::Constant(..) => Look::Sequence(Vec::new()),
            Shape::Ahead(body) => Look::Not(Look::Not(self.look(body, scope)?.into()).into()),
            Shape::Not(body) => Look::Not(self.look(body, scope)?.into()),
        })
    }

    /// A rule as a condition. One without parameters may lead back to itself.
    fn rule_look(
        &mut self,
        term: &Term,
        rule: usize,
        arguments: &[Term],
        scope: Scope<'_>,
    ) -> Resolved<Look> {
        let (call, number) = (self.call(term, rule, arguments, scope)?, rule as u32);
        let mut open = std::iter::successors(scope.looking, |inner| inner.outer);
        if let Some(earlier) = open.find(|earlier| earlier.rule == rule && arguments.is_empty()) {
            earlier.recurs.set(true);
            return Ok(Look::Recur(number));
        }
        let looking = Looking { rule, recurs: Cell::new(false), outer: scope.looking };
        let inside = Scope { call: Some(&call), looking: Some(&looking), ..scope };
        let look = any_of(self.looks(&self.draft.rules[rule].alternatives, inside)?);
        Ok(if looking.recurs.get() { Look::Recursive(number, look.into()) } else { look })
    }

    fn named_look(
        &mut self,
        term: &Term,
        name: &str,
        arguments: &[Term],
        scope: Scope<'_>,
    ) -> Resolved<Look> {
        if let Some((argument, outer)) = self.argument(name, scope) {
            return self.look(argument, outer);
        } else if let Some(rule) = self.draft.find(name) {
            return self.rule_look(term, rule, arguments, scope);
        }
        let opens =
            |kind: &TokenKind| matches!(self.vocabulary.bracket(*kind), Some(Bracket::Opens(_)));
        Ok(match (name, arguments) {
            ("when", [facts]) => Look::Within(self.facts(facts, scope)?),
            ("awaited", [token]) => Look::Awaited(self.token(token, scope)?),
            ("glued", []) => Look::Without(Flags::SPACED),
            ("hooked", []) => Look::Not(Look::Without(Flags::HOOKED).into()),
            ("indented" | "learned", []) if self.vocabulary.class(name).is_some() => {
                Look::Token(self.vocabulary.class(name).into_iter().collect())
            }
            ("indented", []) => Look::Not(Look::Without(Flags::INDENTED).into()),
            ("learned", []) => Look::Not(Look::Without(Flags::LEARNED).into()),
            ("parsed", [sort]) => match self.combinator(sort, scope)? {
                Combinator::Rule(id) => Look::Rule(id.index() as u32),
                _ => return Err(misuse(term, name)),
            },
            ("written", []) => Look::Without(Flags::SYNTHETIC),
            ("group", []) => Look::Group(self.vocabulary.kinds().filter(opens).collect()),
            ("group", [opener]) => Look::Group(KindSet::of(self.token(opener, scope)?)),
            ("nothing", []) | ("error" | "warning", _) => Look::Sequence(Vec::new()),
            ("with" | "without" | "above", [_, body]) => self.look(body, scope)?,
            _ => Look::Token(
                self.vocabulary
                    .kinds_of_class(name)
                    .filter(|_| arguments.is_empty())
                    .ok_or_else(|| misuse(term, name))?,
            ),
        })
    }
}

/// A sequence, with the parts of any sequence inside it as its own.
fn all_of(looks: Vec<Look>) -> Look {
    let parts = |look| if let Look::Sequence(parts) = look { parts } else { vec![look] };
    Look::Sequence(looks.into_iter().flat_map(parts).collect())
}

/// A choice, flattened likewise, in which single tokens become one set.
fn any_of(looks: Vec<Look>) -> Look {
    let parts = |look| if let Look::Choice(parts) = look { parts } else { vec![look] };
    let mut looks: Vec<Look> = looks.into_iter().flat_map(parts).collect();
    looks.dedup_by(|next, earlier| match (earlier, next) {
        (Look::Token(all), Look::Token(more)) => {
            *all |= *more;
            true
        }
        _ => false,
    });
    if looks.len() == 1 { looks.swap_remove(0) } else { Look::Choice(looks) }
}
