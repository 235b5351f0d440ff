//! Conditions on the tokens ahead, which let one token have several molds.

use std::cell::Cell;
use std::ops::Index;

use smalti_lexer::{Flags, KindSet, TextSize, Token, TokenKind};

use crate::melder::{self, Frame};
use crate::{Context, SortId, Table};

/// How many repeats and recursions one guard may make. The longest type arguments in real code take
/// a few thousand, and each token of a hostile text can cost this many.
pub const MAX_LOOKAHEAD: u32 = 16_384;
/// How deep a pattern may recur. That takes less than a tenth of a thread's stack.
const MAX_DEPTH: u32 = 256;
/// What one [`Look::Term`] counts for against [`MAX_DEPTH`], since the melder needs more stack than a
/// pattern does.
const TERM_DEPTH: u32 = 16;
/// How many forms may be open in one [`Look::Term`]. It bounds the cost of each `<` in `a<a<a<…`.
const MAX_OPEN: usize = 2048;

/// A condition on the next token and those after it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    /// The tokens match. Forms behind this guard then win over those without one.
    #[doc(hidden)]
    Ahead(Look),
    /// The tokens match. Forms without a guard stay in the running.
    #[doc(hidden)]
    Holds(Look),
}

/// A pattern over tokens. Choices are ordered and repeats are greedy, with no backtracking.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Look {
    /// One token of these kinds.
    Token(KindSet),
    /// One of these openers, with everything up to its closer.
    Group(KindSet),
    /// Each in turn.
    Sequence(Vec<Look>),
    /// The first that matches.
    Choice(Vec<Look>),
    /// As many as match, perhaps none.
    Repeat(Box<Look>),
    /// Nothing, where the pattern does not match.
    Not(Box<Look>),
    /// Nothing, where the next token has none of these flags.
    Without(Flags),
    /// Nothing, where one of these facts holds.
    Within(Context),
    /// Nothing, where an enclosing form waits for this token.
    Awaited(TokenKind),
    /// A pattern that [`Look::Recur`] can name by this number.
    Recursive(u32, Box<Look>),
    /// The nearest enclosing [`Look::Recursive`] that has this number.
    Recur(u32),
    /// A [`Look::Term`] in rules that are not yet compiled: the index of the sort's rule.
    Rule(u32),
    /// One term of this sort, as the parser itself reads it.
    Term(SortId),
}

/// The recursive patterns around the one being matched, innermost first.
struct Enclosing<'a> {
    number: u32,
    look: &'a Look,
    depth: u32,
    outer: Option<&'a Enclosing<'a>>,
}

/// One guard being tested.
struct Trial<'a> {
    situation: &'a Situation<'a>,
    fuel: u32,
    /// How deep the guards had recurred that led to this one.
    depth: u32,
    /// Whether it has passed a limit, so that its answer may be wrong.
    gave_up: bool,
}

/// The tokens being melded. It notes how far ahead they are read, which tells what an edit affects.
pub(crate) struct View<'a> {
    tokens: &'a [Token],
    seen: Cell<usize>,
    /// Where the first guard began that passed a limit.
    pub(crate) gave_up: Cell<Option<TextSize>>,
    /// The fuel and the depth that a guard begins with. Inside a [`Look::Term`] they are those that
    /// the guard around it has reached.
    budget: Cell<Option<(u32, u32)>>,
    /// Room for the open forms of a [`Look::Term`], which is used again and again.
    spare: Cell<Vec<Frame>>,
}

impl<'a> View<'a> {
    pub(crate) fn new(tokens: &'a [Token]) -> View<'a> {
        let (seen, gave_up, budget, spare) = Default::default();
        View { tokens, seen, gave_up, budget, spare }
    }

    #[inline(always)]
    pub(crate) fn get(&self, at: usize) -> Option<&'a Token> {
        self.see(at + 1);
        self.tokens.get(at)
    }

    /// The token at `at` and the next two, if there are so many.
    #[inline(always)]
    pub(crate) fn three(&self, at: usize) -> Option<&'a [Token; 3]> {
        self.see(at + 3);
        self.tokens.get(at..)?.first_chunk()
    }

    /// The index after the last token that was read.
    pub(crate) fn seen(&self) -> usize {
        self.seen.get()
    }

    #[inline(always)]
    fn see(&self, end: usize) {
        self.seen.set(self.seen.get().max(end));
    }
}

impl Index<usize> for View<'_> {
    type Output = Token;

    #[inline(always)]
    fn index(&self, at: usize) -> &Token {
        self.see(at + 1);
        &self.tokens[at]
    }
}

/// What a guard can ask of the parser.
pub(crate) struct Situation<'a> {
    pub(crate) table: Option<&'a Table>,
    pub(crate) tokens: &'a View<'a>,
    pub(crate) context: Context,
    pub(crate) awaits: &'a dyn Fn(TokenKind) -> bool,
}

impl Guard {
    /// Whether it wants nothing between two tokens.
    #[doc(hidden)]
    pub fn wants_touch(&self) -> bool {
        let (Guard::Ahead(look) | Guard::Holds(look)) = self;
        matches!(look, Look::Without(flags) if *flags & Flags::SPACED != Flags::NONE)
    }

    /// Its pattern, to be changed.
    #[doc(hidden)]
    pub fn look_mut(&mut self) -> &mut Look {
        match self {
            Guard::Ahead(look) | Guard::Holds(look) => look,
        }
    }

    pub(crate) fn look(&self) -> &Look {
        match self {
            Guard::Ahead(look) | Guard::Holds(look) => look,
        }
    }

    /// Whether it holds at `tokens[at]`. `None` if that depends on the forms around.
    #[doc(hidden)]
    pub fn holds_alone(&self, tokens: &[Token], at: usize) -> Option<bool> {
        let mut is_alone = true;
        self.look().each(&mut |look| {
            is_alone &=
                !matches!(look, Look::Within(_) | Look::Awaited(_) | Look::Rule(_) | Look::Term(_))
        });
        let (tokens, context) = (&View::new(tokens), Context::default());
        is_alone.then(|| {
            self.holds(&Situation { table: None, tokens, context, awaits: &|_| false }, at)
        })
    }

    #[inline]
    pub(crate) fn holds(&self, situation: &Situation<'_>, at: usize) -> bool {
        let budget = &situation.tokens.budget;
        let (fuel, depth) = budget.get().unwrap_or((MAX_LOOKAHEAD, 0));
        let mut trial = Trial { situation, fuel, depth, gave_up: false };
        let holds = trial.step(self.look(), at, None).is_some();
        if budget.get().is_some() {
            budget.set(Some((if trial.gave_up { 0 } else { trial.fuel }, depth)));
        }
        if trial.gave_up {
            let View { gave_up, tokens, .. } = situation.tokens;
            gave_up.set(gave_up.get().or(tokens.get(at).map(|token| token.start)));
            situation.tokens.see(usize::MAX);
        }
        holds
    }
}

/// What the kind of the next token alone tells of a pattern.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Verdict {
    /// It can match only at these kinds.
    pub(crate) may: KindSet,
    /// It always matches at these.
    pub(crate) must: KindSet,
}

impl Trial<'_> {
    /// Where `look` ends if it matches at `at`. Patterns of one token are matched without a call.
    #[inline(always)]
    fn step(&mut self, look: &Look, at: usize, around: Option<&Enclosing<'_>>) -> Option<usize> {
        let next = self.situation.tokens.get(at);
        match look {
            Look::Token(kinds) => kinds.contains(next?.kind).then_some(at + 1),
            Look::Group(kinds) => {
                let reach = next.filter(|next| kinds.contains(next.kind))?.reach as usize;
                // Any later edit may give a closer to an opener that has none.
                self.situation.tokens.see(if reach == 0 { usize::MAX } else { at + reach + 1 });
                (reach > 0).then_some(at + reach + 1)
            }
            Look::Without(flags) => (!next?.is(*flags)).then_some(at),
            _ => self.compound(look, at, around),
        }
    }

    fn compound(
        &mut self,
        look: &Look,
        mut at: usize,
        around: Option<&Enclosing<'_>>,
    ) -> Option<usize> {
        match look {
            Look::Sequence(looks) => {
                looks.iter().try_fold(at, |at, look| self.step(look, at, around))
            }
            Look::Choice(looks) => {
                let tokens = self.situation.tokens;
                let mut open = looks.iter().filter(|look| !look.fails_at_once(tokens, at));
                open.find_map(|look| self.step(look, at, around))
            }
            Look::Repeat(look) => {
                while let Some(end) = self.step(look, at, around).filter(|&end| end > at) {
                    self.spend(0)?;
                    at = end;
                }
                Some(at)
            }
            Look::Not(look) => match &**look {
                Look::Not(wanted) => self.step(wanted, at, around).map(|_| at),
                _ => self.step(look, at, around).is_none().then_some(at),
            },
            Look::Within(context) => self.situation.context.has(*context).then_some(at),
            Look::Awaited(kind) => (self.situation.awaits)(*kind).then_some(at),
            Look::Recursive(number, look) => self.recur(*number, look, at, around),
            Look::Recur(number) => {
                let mut all = std::iter::successors(around, |inner| inner.outer);
                self.recur(*number, all.find(|known| known.number == *number)?.look, at, around)
            }
            Look::Term(sort) => self.term(*sort, at, around.map_or(self.depth, |it| it.depth)),
            Look::Token(_) | Look::Group(_) | Look::Without(_) | Look::Rule(_) => None,
        }
    }

    /// Melds the longest term of `sort` that begins at `at`, and gives its end if it is whole.
    #[inline(never)]
    fn term(&mut self, sort: SortId, mut at: usize, depth: u32) -> Option<usize> {
        let Situation { table, tokens, context, .. } = *self.situation;
        let (table, depth) = (table?, depth + TERM_DEPTH);
        self.spend(depth)?;
        let (mut term, outer_budget) =
            (melder::Term::new(table, sort, context, tokens.spare.take()), tokens.budget.get());
        loop {
            tokens.budget.set(Some((self.fuel, depth)));
            let fits = term.meld(table, tokens, at);
            self.fuel = tokens.budget.get().map_or(0, |(fuel, _)| fuel);
            self.gave_up |= term.open() > MAX_OPEN;
            if !fits || self.spend(depth).is_none() {
                break;
            }
            at += 1;
        }
        let is_whole = term.is_whole(table) && !self.gave_up;
        tokens.budget.set(outer_budget);
        tokens.spare.set(term.into_room());
        is_whole.then_some(at)
    }

    /// Pays for one repeat, or one recursion at `depth`. After a limit is passed nothing more is tried.
    fn spend(&mut self, depth: u32) -> Option<()> {
        self.gave_up |= self.fuel == 0 || depth >= MAX_DEPTH;
        self.fuel = self.fuel.saturating_sub(1);
        (!self.gave_up).then_some(())
    }

    fn recur(
        &mut self,
        number: u32,
        look: &Look,
        at: usize,
        outer: Option<&Enclosing<'_>>,
    ) -> Option<usize> {
        let depth = outer.map_or(self.depth, |outer| outer.depth + 1);
        self.spend(depth)?;
        self.step(look, at, Some(&Enclosing { number, look, depth, outer }))
    }
}

impl Look {
    /// Whether it is a sequence that begins with single tokens, and those at `at` are others. Most
    /// alternatives fail so, and this saves a call for each.
    #[inline(always)]
    fn fails_at_once(&self, tokens: &View<'_>, at: usize) -> bool {
        let Look::Sequence(looks) = self else { return false };
        let fits = |kinds: &KindSet, at| tokens.get(at).is_some_and(|it| kinds.contains(it.kind));
        match &looks[..] {
            [Look::Token(first), Look::Token(second), ..] => {
                !fits(first, at) || !fits(second, at + 1)
            }
            [Look::Token(first), ..] => !fits(first, at),
            _ => false,
        }
    }

    pub(crate) fn verdict(&self, all: KindSet) -> Verdict {
        let none = KindSet::default();
        match self {
            Look::Token(kinds) => Verdict { may: *kinds, must: *kinds },
            Look::Group(kinds) => Verdict { may: *kinds, must: none },
            Look::Sequence(looks) => match &looks[..] {
                [] => Verdict { may: all, must: all },
                [only] => only.verdict(all),
                [first, ..] => Verdict { may: first.verdict(all).may, must: none },
            },
            Look::Choice(looks) => looks.iter().map(|look| look.verdict(all)).fold(
                Verdict { may: none, must: none },
                |a, b| Verdict { may: a.may | b.may, must: a.must | b.must },
            ),
            Look::Not(look) => {
                let inner = look.verdict(all);
                Verdict { may: all - inner.must, must: all - inner.may }
            }
            Look::Recursive(_, look) => Verdict { must: none, ..look.verdict(all) },
            _ => Verdict { may: all, must: none },
        }
    }

    /// Makes each [`Look::Rule`] a [`Look::Term`]. Fails with the index of a rule that has no sort.
    #[doc(hidden)]
    pub fn link(&mut self, sort_of: &impl Fn(u32) -> Option<SortId>) -> Result<(), u32> {
        match self {
            Look::Rule(rule) => *self = Look::Term(sort_of(*rule).ok_or(*rule)?),
            Look::Sequence(looks) | Look::Choice(looks) => {
                looks.iter_mut().try_for_each(|look| look.link(sort_of))?
            }
            Look::Repeat(look) | Look::Not(look) | Look::Recursive(_, look) => {
                look.link(sort_of)?
            }
            _ => {}
        }
        Ok(())
    }

    /// Calls `visit` on this pattern and each one inside it.
    pub(crate) fn each(&self, visit: &mut impl FnMut(&Look)) {
        visit(self);
        match self {
            Look::Sequence(looks) | Look::Choice(looks) => {
                looks.iter().for_each(|look| look.each(visit))
            }
            Look::Repeat(look) | Look::Not(look) | Look::Recursive(_, look) => look.each(visit),
            _ => {}
        }
    }
}
