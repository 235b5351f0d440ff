//! Random derivations of a language's rules.

use smalti_ast::{Combinator, Repeat, RuleId, Rules, Texts};
use smalti_language::Language;
use smalti_lexer::{KindSet, TokenKind};
use smalti_opp::shortest::NEVER;

use super::setting::Setting;
use super::spell::{Piece, Speller};
use crate::random::Random;

/// Past this depth only the cheapest alternatives are taken, and at twice it a derivation fails.
const DEPTH: usize = 120;
/// The most items in a list, and in a list that no other list holds.
const ITEMS: usize = 4;
const OUTER_ITEMS: usize = 16;
/// How many tokens after a problem a term may begin that is to echo another. A closing tag has two
/// before its name.
const ECHO: usize = 3;

/// What a pattern was derived into.
#[derive(Debug, Clone)]
pub(super) struct Term<'a> {
    origin: Origin<'a>,
    piece: Option<Piece>,
    parts: Vec<Term<'a>>,
    /// The number of pieces in it.
    length: usize,
}

/// All that is needed to derive a term again.
#[derive(Debug, Clone, Copy)]
struct Origin<'a> {
    /// One of these is derived.
    choices: &'a [Combinator],
    /// The rest of the [`Route`](super::routes::Route) that it must take, if it lies on one.
    route: &'a [u16],
    setting: Setting<'a>,
    budget: u32,
    depth: usize,
    in_list: bool,
}

/// A term, after the index of its first piece and the indexes of the parts that lead to it.
type Placed<'t, 'a> = (usize, Vec<usize>, &'t Term<'a>);

impl<'a> Term<'a> {
    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.gather(&mut pieces);
        pieces
    }

    /// Now and then makes a term at or just after the piece at `index` the same as a nearby one of its
    /// sort, since a check may want two to match, as the names in an element's tags must.
    pub(super) fn echo(&mut self, index: usize, random: &mut Random) -> Option<()> {
        random.one_in(3).then_some(())?;
        let mut all = Vec::new();
        self.gather_choices(0, &mut Vec::new(), &mut all);
        let near: Vec<_> = all.iter().filter(|it| (index..index + ECHO).contains(&it.0)).collect();
        let one = *random.pick(&near)?;
        let is_apart = |a: &Placed<'_, '_>, b: &Placed<'_, '_>| a.0 + a.2.length <= b.0;
        let alike = all.iter().filter(|other| {
            std::ptr::eq(other.2.origin.choices, one.2.origin.choices)
                && (is_apart(one, other) || is_apart(other, one))
        });
        let other = alike.min_by_key(|other| other.0.abs_diff(one.0) * (1 + random.index(ECHO)))?;
        // What lies on the route must stay.
        let (source, target) =
            if one.2.origin.route.is_empty() { (other, one) } else { (one, other) };
        let (copy, path) = (source.2.clone(), target.1.clone());
        target.2.origin.route.is_empty().then(|| self.replace(&path, copy))
    }

    /// Adds each term that was chosen from several, where `start` and `path` are those of this one.
    fn gather_choices<'t>(
        &'t self,
        mut start: usize,
        path: &mut Vec<usize>,
        all: &mut Vec<Placed<'t, 'a>>,
    ) {
        if self.origin.choices.len() > 1 && self.length > 0 {
            all.push((start, path.clone(), self));
        }
        for (index, part) in self.parts.iter().enumerate() {
            path.push(index);
            part.gather_choices(start, path, all);
            path.pop();
            start += part.length;
        }
    }

    fn replace(&mut self, path: &[usize], copy: Term<'a>) {
        match path {
            [] => (self.piece, self.parts) = (copy.piece, copy.parts),
            [index, rest @ ..] => self.parts[*index].replace(rest, copy),
        }
        self.length = length(&self.piece, &self.parts);
    }

    fn gather(&self, pieces: &mut Vec<Piece>) {
        pieces.extend(self.piece.clone());
        self.parts.iter().for_each(|part| part.gather(pieces));
        if let Some(last) = pieces.last_mut() {
            last.glued.after |=
                matches!(self.origin.choices, [Combinator::Guard(guard)] if guard.wants_touch());
        }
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

    /// A derivation of the whole text that takes `route`. With a route, every list is short.
    pub(super) fn root(
        &self,
        route: &'a [u16],
        budget: u32,
        random: &mut Random,
    ) -> Option<Term<'a>> {
        let (choices, setting) = (self.rules.choices(RuleId::new(0)), Setting::default());
        let in_list = !route.is_empty();
        self.derive(Origin { choices, route, setting, budget, depth: 0, in_list }, random)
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
            *term = self.derive(origin, random)?;
            return Some(None);
        }
        Some(left)
    }

    /// The fewest tokens and rules that derive `pattern`.
    fn cost(&self, pattern: &Combinator) -> u32 {
        self.texts.cost(pattern, &each_one)
    }

    fn choose(&self, at: Origin<'a>, random: &mut Random) -> Option<&'a Combinator> {
        match (at.choices, at.route.first()) {
            ([only], Some(_)) => return Some(only),
            (choices, Some(&turn)) => return choices.get(usize::from(turn)),
            _ => {}
        }
        let finite = at.choices.iter().map(|choice| (self.cost(choice), choice));
        let mut choices: Vec<_> = finite.filter(|&(cost, _)| cost < NEVER).collect();
        let is_allowed = |&(_, choice): &(_, _)| at.setting.allows(self.rules, choice);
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
        let (route, setting) =
            (origin.route.get(1..).unwrap_or(&[]), origin.setting.inside(pattern));
        let at = Origin { depth: origin.depth + 1, route, setting, ..origin };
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
            _ => {
                let routed = route.first().map(|&turn| usize::from(turn));
                parts = self.sequence(pattern.parts().collect(), routed, at, random)?;
            }
        }
        Some(Term { origin, length: length(&piece, &parts), piece, parts })
    }

    fn list(&self, list: &'a Repeat, at: Origin<'a>, random: &mut Random) -> Option<Vec<Term<'a>>> {
        let cost = self.cost(&list.item).max(1);
        let fits = at.depth < DEPTH && at.setting.allows(self.rules, &list.item);
        let most = if fits { (at.budget / cost) as usize } else { 0 };
        let wanted = match at.in_list {
            true => random.index(ITEMS + 1),
            false => OUTER_ITEMS / 2 + random.index(OUTER_ITEMS / 2 + 1),
        };
        let is_routed = !at.route.is_empty();
        let count = wanted.min(most).max(usize::from(is_routed || !list.may_be_empty));
        let routed = is_routed.then(|| random.index(count) * (1 + list.separator.iter().len()));
        let mut patterns: Vec<_> =
            (0..count).flat_map(|_| [&list.item].into_iter().chain(&list.separator)).collect();
        if list.separator.is_some() && !(list.trailing && random.one_in(2)) {
            patterns.pop();
        }
        self.sequence(patterns, routed, Origin { in_list: true, ..at }, random)
    }

    /// Each pattern gets its cost, and those that can grow share the rest by lot. The one with the
    /// index `routed` takes the route.
    fn sequence(
        &self,
        patterns: Vec<&'a Combinator>,
        routed: Option<usize>,
        at: Origin<'a>,
        random: &mut Random,
    ) -> Option<Vec<Term<'a>>> {
        let spare =
            patterns.iter().fold(at.budget, |left, part| left.saturating_sub(self.cost(part)));
        let weigh =
            |part: &&Combinator| if can_grow(part) { 1 + random.below(8) as u32 } else { 0 };
        let weights: Vec<u32> = patterns.iter().map(weigh).collect();
        let total = weights.iter().sum::<u32>().max(1);
        let derive = |(index, (part, weight)): (usize, (&'a Combinator, u32))| {
            let budget = self.cost(part).saturating_add(spare * weight / total).min(at.budget);
            let route = if routed == Some(index) { at.route } else { &[] };
            self.derive(Origin { choices: std::slice::from_ref(part), route, budget, ..at }, random)
        };
        patterns.into_iter().zip(weights).enumerate().map(derive).collect()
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
