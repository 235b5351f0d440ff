//! Conditions on the tokens ahead, which let one token have several molds.

use smalti_lexer::{Flags, KindSet, Token, TokenKind};

use crate::Context;

/// How many tokens or groups one guard may look at.
const FUEL: u32 = 512;

/// A condition on the next token and those after it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guard {
    /// The tokens match. Forms behind this guard then win over those without one.
    Ahead(Look),
    /// The tokens match. Forms without a guard stay in the running.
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
}

/// What a guard can ask of the parser.
pub(crate) struct Scene<'a> {
    pub(crate) tokens: &'a [Token],
    pub(crate) context: Context,
    pub(crate) awaits: &'a dyn Fn(TokenKind) -> bool,
}

impl Guard {
    pub(crate) fn look(&self) -> &Look {
        match self {
            Guard::Ahead(look) | Guard::Holds(look) => look,
        }
    }

    #[inline]
    pub(crate) fn holds(&self, scene: &Scene<'_>, at: usize) -> bool {
        self.look().run(scene, at, &mut { FUEL }).is_some()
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

impl Look {
    fn run(&self, scene: &Scene<'_>, at: usize, fuel: &mut u32) -> Option<usize> {
        let next = scene.tokens.get(at);
        match self {
            Look::Token(kinds) => kinds.contains(next?.kind).then_some(at + 1),
            Look::Group(kinds) => {
                let opener = next.filter(|next| next.reach > 0 && kinds.contains(next.kind))?;
                Some(at + opener.reach as usize + 1)
            }
            Look::Sequence(looks) => {
                looks.iter().try_fold(at, |at, look| look.run(scene, at, fuel))
            }
            Look::Choice(looks) => looks.iter().find_map(|look| look.run(scene, at, fuel)),
            Look::Repeat(look) => {
                let mut at = at;
                while let Some(end) = look.run(scene, at, fuel).filter(|&end| end > at) {
                    *fuel = fuel.checked_sub(1)?;
                    at = end;
                }
                Some(at)
            }
            Look::Not(look) => look.run(scene, at, fuel).is_none().then_some(at),
            Look::Without(flags) => (!next?.is(*flags)).then_some(at),
            Look::Within(context) => scene.context.has(*context).then_some(at),
            Look::Awaited(kind) => (scene.awaits)(*kind).then_some(at),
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
            _ => Verdict { may: all, must: none },
        }
    }

    /// Calls `visit` on this pattern and each one inside it.
    pub(crate) fn each(&self, visit: &mut impl FnMut(&Look)) {
        visit(self);
        match self {
            Look::Sequence(looks) | Look::Choice(looks) => {
                looks.iter().for_each(|look| look.each(visit))
            }
            Look::Repeat(look) | Look::Not(look) => look.each(visit),
            _ => {}
        }
    }
}
