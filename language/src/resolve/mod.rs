//! Terms to combinators: gives each name its meaning.

mod look;

use smalti_ast::{Combinator, Repeat, Report, RuleId, Severity};
use smalti_lexer::{KindSet, TokenKind, Vocabulary};
use smalti_opp::{Context, Guard, Look};
use smol_str::SmolStr;

use crate::draft::Draft;
use crate::mistake::Mistake;
use crate::syntax::{Shape, Term, Word};
use look::Looking;

/// The names that take arguments or stand for conditions. A rule or a class of the same name hides one.
pub(crate) const BUILT_INS: [&str; 15] = [
    "with", "without", "when", "awaited", "above", "error", "warning", "glued", "written", "group",
    "nothing", "hooked", "learned", "parsed", "indented",
];

/// How deep terms may nest once parameters are filled in, and how many there may be.
const MAX_DEPTH: usize = 48;
const MAX_TERMS: usize = 100_000;

/// The arguments of the rule being expanded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    call: Option<&'a Call<'a>>,
    looking: Option<&'a Looking<'a>>,
    depth: usize,
}

struct Call<'a> {
    rule: usize,
    arguments: &'a [Term],
    caller: Option<&'a Call<'a>>,
}

pub(crate) struct Resolver<'a> {
    pub(crate) draft: &'a Draft,
    pub(crate) vocabulary: &'a Vocabulary,
    /// For each rule of the draft, its id if it is used and takes no parameters.
    pub(crate) ids: &'a [Option<RuleId>],
    /// The facts that `facts` settings declare, and those that rules have used so far.
    pub(crate) declared: &'a [Word],
    pub(crate) facts: Vec<SmolStr>,
    pub(crate) terms: usize,
}

type Resolved<T> = Result<T, Mistake>;

impl Resolver<'_> {
    fn descend<'s>(&mut self, term: &Term, scope: Scope<'s>) -> Resolved<Scope<'s>> {
        self.terms += 1;
        if scope.depth == MAX_DEPTH {
            let message = format!("this rule unfolds to more than {MAX_DEPTH} levels of patterns");
            let mistake = term.span.error("too-large", message);
            return Err(mistake.help("a rule that takes parameters cannot name itself"));
        } else if self.terms > MAX_TERMS {
            let message = format!("the rules unfold to more than {MAX_TERMS} patterns");
            let advice = "a rule in a condition, or with parameters, is copied at each use";
            return Err(term.span.error("too-large", message).help(advice));
        }
        Ok(Scope { depth: scope.depth + 1, ..scope })
    }

    /// The argument that `name` stands for, with the scope that it was written in.
    fn argument<'s>(&self, name: &str, scope: Scope<'s>) -> Option<(&'s Term, Scope<'s>)> {
        let call = scope.call?;
        let index = self.draft.rules[call.rule]
            .parameters
            .iter()
            .position(|parameter| parameter.text == name)?;
        Some((call.arguments.get(index)?, Scope { call: call.caller, ..scope }))
    }

    fn each(&mut self, terms: &[Term], scope: Scope<'_>) -> Resolved<Vec<Combinator>> {
        terms.iter().map(|term| self.combinator(term, scope)).collect()
    }

    pub(crate) fn combinator(&mut self, term: &Term, scope: Scope<'_>) -> Resolved<Combinator> {
        let scope = self.descend(term, scope)?;
        Ok(match &term.shape {
            Shape::Literal(_) => Combinator::Literal(KindSet::of(self.token(term, scope)?)),
            Shape::Reference(name, arguments) => self.reference(term, name, arguments, scope)?,
            Shape::Sequence(parts) => Combinator::Sequence(self.each(parts, scope)?),
            Shape::Choice(parts) => Combinator::Choice(self.each(parts, scope)?),
            Shape::Except(parts) => self.except(term, parts, scope)?,
            Shape::Optional(body) => self.combinator(body, scope)?.optional(),
            Shape::Repeat { parts, may_be_empty, trailing } => {
                let mut parts = self.each(parts, scope)?.into_iter();
                let mut list =
                    Repeat::new(parts.next().unwrap_or(Combinator::EMPTY), *may_be_empty);
                (list.separator, list.trailing) = (parts.next(), *trailing);
                list.into()
            }
            Shape::Field { name, binds, body } => {
                let body = match &body.shape {
                    Shape::Ahead(next) => Combinator::Peek(self.combinator(next, scope)?.into()),
                    _ => self.combinator(body, scope)?,
                };
                Combinator::Field { name: name.clone(), binds: *binds, body: body.into() }
            }
            Shape::Constant(name, value) => Combinator::Constant(name.clone(), value.clone()),
            Shape::Ahead(next) => Combinator::Guard(Guard::Ahead(self.look(next, scope)?)),
            Shape::Not(_) | Shape::SameLine => {
                Combinator::Guard(Guard::Holds(self.look(term, scope)?))
            }
        })
    }

    fn reference(
        &mut self,
        term: &Term,
        name: &SmolStr,
        arguments: &[Term],
        scope: Scope<'_>,
    ) -> Resolved<Combinator> {
        if let Some((argument, outer)) = self.argument(name, scope) {
            return self.combinator(argument, outer);
        } else if let Some(rule) = self.draft.find(name) {
            return match self.ids[rule] {
                Some(id) if arguments.is_empty() => Ok(Combinator::Rule(id)),
                _ => self.expand(term, rule, arguments, scope),
            };
        }
        Ok(match (name.as_str(), arguments) {
            ("with" | "without", [facts, body]) => {
                let (facts, none) = (self.facts(facts, scope)?, Context::default());
                let (with, without) = if name == "with" { (facts, none) } else { (none, facts) };
                Combinator::Context { with, without, body: self.combinator(body, scope)?.into() }
            }
            ("above", [token, body]) => {
                Combinator::Above(self.token(token, scope)?, self.combinator(body, scope)?.into())
            }
            ("error" | "warning", [message, conditions @ ..]) => {
                self.report(name, message, conditions, scope)?
            }
            ("nothing", []) => Combinator::EMPTY,
            ("when" | "awaited" | "glued" | "written" | "hooked", _) => {
                Combinator::Guard(Guard::Holds(self.look(term, scope)?))
            }
            ("learned" | "indented", _) if self.vocabulary.class(name).is_none() => {
                Combinator::Guard(Guard::Holds(self.look(term, scope)?))
            }
            _ => match self.vocabulary.kinds_of_class(name).filter(|_| arguments.is_empty()) {
                Some(kinds) if self.is_synthetic(name) => Combinator::Literal(kinds),
                Some(kinds) => Combinator::Class(name.clone(), kinds),
                None => return Err(misuse(term, name)),
            },
        })
    }

    fn is_synthetic(&self, class: &str) -> bool {
        self.vocabulary
            .class(class)
            .is_some_and(|kind| self.vocabulary.role(kind) == smalti_lexer::Role::Synthetic)
    }

    fn call<'s>(
        &self,
        term: &Term,
        rule: usize,
        arguments: &'s [Term],
        scope: Scope<'s>,
    ) -> Resolved<Call<'s>> {
        let known = &self.draft.rules[rule];
        if known.parameters.len() != arguments.len() {
            let message = format!(
                "`{}` takes {} arguments, not {}",
                known.name.text,
                known.parameters.len(),
                arguments.len()
            );
            return Err(term
                .span
                .error("bad-arguments", message)
                .help("put a space before `(` if it begins a group"));
        }
        Ok(Call { rule, arguments, caller: scope.call })
    }

    /// A rule with parameters, written out.
    fn expand(
        &mut self,
        term: &Term,
        rule: usize,
        arguments: &[Term],
        scope: Scope<'_>,
    ) -> Resolved<Combinator> {
        let (call, known) = (self.call(term, rule, arguments, scope)?, &self.draft.rules[rule]);
        let mut alternatives =
            self.each(&known.alternatives, Scope { call: Some(&call), ..scope })?;
        let body = if alternatives.len() == 1 {
            alternatives.swap_remove(0)
        } else {
            Combinator::Choice(alternatives)
        };
        Ok(match known.node_type() {
            Some(kind) => Combinator::Node(kind, body.into()),
            None => body,
        })
    }

    /// A class less some tokens, or a sort less some forms.
    fn except(&mut self, term: &Term, parts: &[Term], scope: Scope<'_>) -> Resolved<Combinator> {
        let misuse = || {
            term.span.error("bad-arguments", "`-` takes rules from a sort, or tokens from a class")
        };
        let rule = |part: Combinator| if let Combinator::Rule(id) = part { Some(id) } else { None };
        match self.combinator(&parts[0], scope)? {
            Combinator::Rule(id) => {
                let others =
                    self.each(&parts[1..], scope)?.into_iter().map(rule).collect::<Option<_>>();
                Ok(Combinator::Except(id, others.ok_or_else(misuse)?))
            }
            Combinator::Class(name, _) => match self.look(term, scope)? {
                Look::Token(kinds) => Ok(Combinator::Class(name, kinds)),
                _ => Err(misuse()),
            },
            _ => Err(misuse()),
        }
    }

    fn report(
        &mut self,
        name: &str,
        message: &Term,
        conditions: &[Term],
        scope: Scope<'_>,
    ) -> Resolved<Combinator> {
        let Shape::Literal(text) = &message.shape else { return Err(misuse(message, name)) };
        let mut report =
            Report::new(if name == "error" { Severity::Error } else { Severity::Warning }, text);
        for condition in conditions {
            match self.look(condition, scope)? {
                Look::Within(facts) => report.when = facts,
                Look::Not(look) => match *look {
                    Look::Within(facts) => report.unless = facts,
                    _ => return Err(misuse(condition, name)),
                },
                _ => return Err(misuse(condition, name)),
            }
        }
        Ok(Combinator::Report(report.into()))
    }

    pub(crate) fn token(&self, term: &Term, scope: Scope<'_>) -> Resolved<TokenKind> {
        match &term.shape {
            Shape::Literal(text) => self.vocabulary.literal(text),
            Shape::Reference(name, _) => {
                self.argument(name, scope).and_then(|(term, outer)| self.token(term, outer).ok())
            }
            _ => None,
        }
        .ok_or_else(|| term.span.error("bad-arguments", "expected a token in quotes"))
    }

    /// One fact, or several between `|`.
    fn facts(&mut self, term: &Term, scope: Scope<'_>) -> Resolved<Context> {
        let scope = self.descend(term, scope)?;
        let name = match &term.shape {
            Shape::Choice(parts) => {
                return parts.iter().try_fold(Context(0), |all, part| {
                    Ok(Context(all.0 | self.facts(part, scope)?.0))
                });
            }
            Shape::Reference(name, arguments) if arguments.is_empty() => name,
            _ => {
                return Err(term.span.error(
                    "bad-arguments",
                    "expected the name of a fact, or several between `|`",
                ));
            }
        };
        if let Some((argument, outer)) = self.argument(name, scope) {
            return self.facts(argument, outer);
        }
        let declared = || self.declared.iter().map(|known| known.text.as_str());
        if self.declared.iter().any(|known| known.span.file == term.span.file)
            && !declared().any(|known| known == name)
        {
            let mistake = term.span.error("unknown-name", format!("there is no fact `{name}`"));
            return Err(mistake.help("add it to the setting `facts`").suggest(name, declared()));
        } else if !self.facts.contains(name) {
            self.facts.push(name.clone());
        }
        let bit = self
            .facts
            .iter()
            .position(|known| known == name)
            .and_then(|bit| 1_u16.checked_shl(bit as u32));
        bit.map(Context)
            .ok_or_else(|| term.span.error("too-large", "a language has at most 16 facts"))
    }
}

fn misuse(term: &Term, name: &str) -> Mistake {
    let usage = match name {
        "with" | "without" => format!("write `{name}(fact, pattern)`"),
        "when" => "write `when(fact)`".into(),
        "awaited" => "write `awaited(\"token\")`".into(),
        "above" => "write `above(\"operator\", pattern)`".into(),
        "error" | "warning" => format!(
            "write `{name}(\"message\")`, or add `when(fact)` or `!when(fact)` after the message"
        ),
        "parsed" => "write `parsed(Sort)` after `&` or `!`, for a sort that some rule uses".into(),
        "group" => "`group` stands only after `&` or `!`".into(),
        _ => "it takes no arguments; put a space before `(` if it begins a group".into(),
    };
    term.span.error("bad-arguments", format!("`{name}` is not used like this")).help(usage)
}
