//! The shortest text of each rule, and of each pattern inside one.

use smalti_lexer::{KindSet, TokenKind};
use smalti_opp::shortest::{Move, NEVER, Shortest};

use crate::{Combinator, RuleId, Rules};

/// Gives the cheapest of some kinds of token, after its cost. It is `None` if none can be written.
pub type Weigh<'a> = &'a dyn Fn(KindSet) -> Option<(u32, TokenKind)>;

/// The shortest texts of some rules. Passing through a rule costs 1, so no such text passes through
/// one rule twice over the same tokens. Conditions are taken to hold.
#[derive(Debug)]
pub struct Texts(Shortest<Option<TokenKind>>);

/// Each rule is the state of its index, and the state after those is the only whole one.
struct Builder<'a> {
    weigh: Weigh<'a>,
    moves: Vec<Move<Option<TokenKind>>>,
    states: usize,
}

impl Rules {
    /// The alternatives of `rule`. For a sort that only the cover knows, they are the cover's forms.
    #[doc(hidden)]
    pub fn choices(&self, rule: RuleId) -> &[Combinator] {
        if self[rule].alternatives.is_empty() {
            &self[rule].covers
        } else {
            &self[rule].alternatives
        }
    }
}

impl Texts {
    /// Finds the texts of `rules`.
    pub fn new(rules: &Rules, weigh: Weigh<'_>) -> Texts {
        let end = rules.rules.len();
        let mut builder = Builder { weigh, moves: Vec::new(), states: end + 1 };
        for rule in (0..end).rev() {
            rules.choices(RuleId::new(rule)).iter().for_each(|part| builder.add(part, rule, end));
        }
        Texts(Shortest::new((0..builder.states).map(|state| state == end), &builder.moves))
    }

    /// The cost of the shortest text of `part`, which is at least [`NEVER`] if it has none.
    pub fn cost(&self, part: &Combinator, weigh: Weigh<'_>) -> u32 {
        match part {
            Combinator::Literal(kinds) | Combinator::Class(_, kinds) => {
                weigh(*kinds).map_or(NEVER, |it| it.0)
            }
            Combinator::Rule(rule) | Combinator::Except(rule, _) => self.0.cost(rule.index()) + 1,
            Combinator::Choice(parts) => {
                parts.iter().map(|it| self.cost(it, weigh)).min().unwrap_or(NEVER)
            }
            _ => needed(part).iter().fold(0, |sum, it| NEVER.min(sum + self.cost(it, weigh))),
        }
    }

    /// Appends that text to `kinds`, up to `most` tokens in all. `None` if there is no such text.
    pub fn write(
        &self,
        part: &Combinator,
        weigh: Weigh<'_>,
        kinds: &mut Vec<TokenKind>,
        most: usize,
    ) -> Option<()> {
        match part {
            Combinator::Literal(all) | Combinator::Class(_, all) => kinds.push(weigh(*all)?.1),
            Combinator::Rule(rule) | Combinator::Except(rule, _) => {
                (self.0.cost(rule.index()) < NEVER).then_some(())?;
                kinds.extend(self.0.text(rule.index()).flatten().take(most + 1));
            }
            Combinator::Choice(parts) => {
                self.write(parts.iter().min_by_key(|it| self.cost(it, weigh))?, weigh, kinds, most)?
            }
            _ => needed(part).iter().try_for_each(|it| self.write(it, weigh, kinds, most))?,
        }
        (kinds.len() <= most).then_some(())
    }
}

/// The parts of `part` that every text of it has, if it is no choice.
fn needed(part: &Combinator) -> &[Combinator] {
    match part {
        Combinator::Sequence(parts) => parts,
        Combinator::Repeat(list) if list.may_be_empty => &[],
        Combinator::Peek(_) => &[],
        _ => part.parts().next().map_or(&[], std::slice::from_ref),
    }
}

impl Builder<'_> {
    fn add(&mut self, part: &Combinator, from: usize, to: usize) {
        let step = Move { from, to, cost: 0, term: None, label: None };
        match (part, needed(part)) {
            (Combinator::Literal(kinds) | Combinator::Class(_, kinds), _) => {
                let token = |(cost, kind)| Move { cost, label: Some(kind), ..step };
                self.moves.extend((self.weigh)(*kinds).map(token));
            }
            (Combinator::Rule(rule) | Combinator::Except(rule, _), _) => {
                self.moves.push(Move { cost: 1, term: Some(rule.index()), ..step })
            }
            (Combinator::Choice(parts), _) => parts.iter().for_each(|it| self.add(it, from, to)),
            (_, []) => self.moves.push(step),
            (_, [first, rest @ ..]) => {
                let mut next = to;
                for part in rest.iter().rev() {
                    let before = self.states;
                    self.states += 1;
                    self.add(part, before, std::mem::replace(&mut next, before));
                }
                self.add(first, from, next);
            }
        }
    }
}
