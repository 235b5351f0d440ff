//! Random derivations of a language's rules.

use smalti_ast::{Combinator, Repeat, RuleId, Rules, Texts};
use smalti_language::Language;
use smalti_lexer::{Flags, KindSet, TokenKind};
use smalti_opp::shortest::NEVER;
use smalti_opp::{Context, Guard, Look};

use super::spell::{Piece, Speller};
use crate::random::Random;

/// Past this depth only the cheapest alternatives are taken, and at twice it a derivation fails.
const DEPTH: usize = 120;
/// How many rules deep a pattern is searched for something that the context forbids.
const FORESIGHT: usize = 2;
/// The most items in a list, and in a list that no other list holds.
const ITEMS: usize = 4;
const OUTER_ITEMS: usize = 16;

/// What a pattern was derived into.
#[derive(Debug)]
pub(super) struct Term<'a> {
    origin: Origin<'a>,
    piece: Option<Piece>,
    parts: Vec<Term<'a>>,
    /// The number of pieces in it.
    length: usize,
    is_item: bool,
}

/// All that is needed to derive a term again.
#[derive(Debug, Clone, Copy)]
struct Origin<'a> {
    /// One of these is derived.
    choices: &'a [Combinator],
    context: Context,
    /// Rules that may not be the whole term.
    except: &'a [RuleId],
    budget: u32,
    depth: usize,
    in_list: bool,
}

impl Term<'_> {
    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.gather(&mut pieces);
        pieces
    }

    fn gather(&self, pieces: &mut Vec<Piece>) {
        pieces.extend(self.piece.clone());
        self.parts.iter().for_each(|part| part.gather(pieces));
        if let Some(last) = pieces.last_mut() {
            last.ends_item |= self.is_item && self.length > 0;
            last.glued.after |=
                matches!(self.origin.choices, [Combinator::Guard(guard)] if touches(guard));
        }
    }
}

/// Whether a guard wants nothing between two tokens.
fn touches(guard: &Guard) -> bool {
    matches!(look(guard), Some(Look::Without(flags)) if *flags & Flags::SPACED != Flags::NONE)
}

fn look(guard: &Guard) -> Option<&Look> {
    match guard {
        Guard::Ahead(look) | Guard::Holds(look) => Some(look),
        _ => None,
    }
}

#[derive(Debug)]
pub(super) struct Deriver<'a> {
    rules: &'a Rules,
    speller: Speller<'a>,
    texts: Texts,
}

impl<'a> Deriver<'a> {
    pub(super) fn new(language: &'a Language) -> Deriver<'a> {
        let (rules, speller) = (language.schema().rules(), Speller::new(language.parser().lexer()));
        Deriver { rules, speller, texts: Texts::new(rules, &each_one) }
    }

    /// A derivation of the whole text.
    pub(super) fn root(&self, budget: u32, random: &mut Random) -> Option<Term<'a>> {
        let (choices, context) = (self.rules.choices(RuleId::new(0)), Context::default());
        self.derive(
            Origin { choices, context, except: &[], budget, depth: 0, in_list: false },
            random,
        )
    }

    /// Derives again a term around the piece at `index`: the smallest, or one `height` sizes up.
    /// Gives the height that is left, and `None` if the derivation fails.
    pub(super) fn redo(
        &self,
        term: &mut Term<'a>,
        index: usize,
        height: usize,
        random: &mut Random,
    ) -> Option<Option<usize>> {
        let (mut start, mut left) = (0, Some(height));
        for part in &mut term.parts {
            if index < start + part.length {
                let is_larger = term.length > part.length;
                left = self.redo(part, index - start, height, random)?;
                left = left.map(|left| left.saturating_sub(is_larger.into()));
                break;
            }
            start += part.length;
        }
        term.length = length(&term.piece, &term.parts);
        if left == Some(0) && term.origin.choices.len() > 1
            || left.is_some() && term.origin.depth == 0
        {
            let origin = Origin { budget: term.origin.budget * 3 / 4, ..term.origin };
            *term = Term { is_item: term.is_item, ..self.derive(origin, random)? };
            return Some(None);
        }
        Some(left)
    }

    /// The fewest tokens and rules that derive `pattern`.
    fn cost(&self, pattern: &Combinator) -> u32 {
        self.texts.cost(pattern, &each_one)
    }

    /// Whether nothing near the top of `pattern` is forbidden at `at`.
    fn is_allowed(&self, pattern: &'a Combinator, at: Origin<'a>, foresight: usize) -> bool {
        let at = inside(pattern, at);
        let any = |choices: &'a [Combinator], foresight| {
            choices.iter().any(|choice| self.is_allowed(choice, at, foresight))
        };
        match pattern {
            Combinator::Rule(rule) if at.except.contains(rule) => false,
            Combinator::Rule(rule) => {
                foresight == 0 || any(self.rules.choices(*rule), foresight - 1)
            }
            Combinator::Choice(choices) => any(choices, foresight),
            Combinator::Repeat(list) if list.may_be_empty => true,
            Combinator::Guard(guard) => {
                look(guard).and_then(|look| decide(look, at.context)) != Some(false)
            }
            Combinator::Report(report) => {
                let applies = report.when == Context::default() || at.context.has(report.when);
                !applies || at.context.has(report.unless)
            }
            _ => pattern.parts().all(|part| self.is_allowed(part, at, foresight)),
        }
    }

    fn choose(&self, at: Origin<'a>, random: &mut Random) -> Option<&'a Combinator> {
        let finite = at.choices.iter().map(|choice| (self.cost(choice), choice));
        let mut choices: Vec<_> = finite.filter(|&(cost, _)| cost < NEVER).collect();
        let is_allowed = |&(_, choice): &(_, _)| self.is_allowed(choice, at, FORESIGHT);
        if choices.len() > 1 && choices.iter().any(is_allowed) {
            choices.retain(is_allowed);
        }
        let least = choices.iter().map(|&(cost, _)| cost).min()?;
        let budget = if at.depth < DEPTH { at.budget } else { 0 };
        choices.retain(|&(cost, _)| cost <= least.max(budget));
        if let Some((_, name)) = choices.iter().find(|(_, choice)| is_name(choice))
            && !random.one_in(4)
        {
            return Some(name);
        }
        // With much to spend, a leaf is drawn again, or most programs would be a few tokens.
        let first = random.pick(&choices)?;
        let redraw = first.0 == least && budget > least.saturating_add(40);
        Some(if redraw { random.pick(&choices)?.1 } else { first.1 })
    }

    fn derive(&self, origin: Origin<'a>, random: &mut Random) -> Option<Term<'a>> {
        let pattern = self.choose(origin, random).filter(|_| origin.depth < 2 * DEPTH)?;
        let at = Origin { depth: origin.depth + 1, ..inside(pattern, origin) };
        let (mut piece, mut parts) = (None, Vec::new());
        match pattern {
            Combinator::Literal(kinds) | Combinator::Class(_, kinds) => {
                piece = Some(self.speller.piece(*kinds, random)?);
            }
            Combinator::Rule(rule) | Combinator::Except(rule, _) => {
                let (choices, budget) = (self.rules.choices(*rule), at.budget.saturating_sub(1));
                parts.push(self.derive(Origin { choices, budget, ..at }, random)?);
            }
            Combinator::Choice(choices) => {
                parts.push(self.derive(Origin { choices, ..at }, random)?)
            }
            Combinator::Repeat(list) => parts = self.list(list, at, random)?,
            Combinator::Peek(_) => {}
            _ => parts = self.sequence(pattern.parts().collect(), at, random)?,
        }
        Some(Term { origin, length: length(&piece, &parts), piece, parts, is_item: false })
    }

    fn list(&self, list: &'a Repeat, at: Origin<'a>, random: &mut Random) -> Option<Vec<Term<'a>>> {
        let cost = self.cost(&list.item).max(1);
        let fits = at.depth < DEPTH && self.is_allowed(&list.item, at, FORESIGHT);
        let most = if fits { (at.budget / cost) as usize } else { 0 };
        let wanted = match at.in_list {
            true => random.index(ITEMS + 1),
            false => OUTER_ITEMS / 2 + random.index(OUTER_ITEMS / 2 + 1),
        };
        let count = wanted.min(most).max(usize::from(!list.may_be_empty));
        let mut patterns: Vec<_> =
            (0..count).flat_map(|_| [&list.item].into_iter().chain(&list.separator)).collect();
        if list.separator.is_some() && !(list.trailing && random.one_in(2)) {
            patterns.pop();
        }
        let mut terms = self.sequence(patterns, Origin { in_list: true, ..at }, random)?;
        terms.iter_mut().for_each(|term| term.is_item = true);
        Some(terms)
    }

    /// Each pattern gets its cost, and those that can grow share the rest by lot.
    fn sequence(
        &self,
        patterns: Vec<&'a Combinator>,
        at: Origin<'a>,
        random: &mut Random,
    ) -> Option<Vec<Term<'a>>> {
        let spare =
            patterns.iter().fold(at.budget, |left, part| left.saturating_sub(self.cost(part)));
        let weigh =
            |part: &&Combinator| if can_grow(part) { 1 + random.below(8) as u32 } else { 0 };
        let weights: Vec<u32> = patterns.iter().map(weigh).collect();
        let total = weights.iter().sum::<u32>().max(1);
        let derive = |(part, weight): (&'a Combinator, u32)| {
            let budget = self.cost(part).saturating_add(spare * weight / total).min(at.budget);
            self.derive(Origin { choices: std::slice::from_ref(part), budget, ..at }, random)
        };
        patterns.into_iter().zip(weights).map(derive).collect()
    }
}

/// Every token costs the same here.
fn each_one(kinds: KindSet) -> Option<(u32, TokenKind)> {
    Some((1, kinds.iter().next()?))
}

fn length(piece: &Option<Piece>, parts: &[Term<'_>]) -> usize {
    piece.iter().len() + parts.iter().map(|part| part.length).sum::<usize>()
}

/// Where a bare name is one of the choices, the others tend to be its rare exceptions.
fn is_name(pattern: &Combinator) -> bool {
    matches!(pattern, Combinator::Class(_, kinds) | Combinator::Literal(kinds) if kinds.contains(TokenKind::NAME))
}

fn can_grow(pattern: &Combinator) -> bool {
    matches!(pattern, Combinator::Rule(_) | Combinator::Except(..) | Combinator::Repeat(_))
        || pattern.parts().any(can_grow)
}

/// The facts and exceptions that hold inside `pattern`.
fn inside<'a>(pattern: &'a Combinator, at: Origin<'a>) -> Origin<'a> {
    match pattern {
        Combinator::Context { with, without, .. } => {
            Origin { context: Context(at.context.0 & !without.0 | with.0), ..at }
        }
        Combinator::Except(_, except) => Origin { except, ..at },
        Combinator::Sequence(parts) if parts.len() > 1 => Origin { except: &[], ..at },
        _ => at,
    }
}

/// What `look` says, if the context alone decides it.
fn decide(look: &Look, context: Context) -> Option<bool> {
    match look {
        Look::Within(facts) => Some(context.has(*facts)),
        Look::Not(look) => decide(look, context).map(|holds| !holds),
        _ => None,
    }
}
