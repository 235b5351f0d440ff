//! Links from opening brackets to their closers.

use smalti_lexer::{Bracket, Token, TokenKind, Vocabulary};

use crate::Survey;

/// The deepest nesting of brackets that is parsed.
pub const MAX_NESTING: usize = 10_000;

/// Sets [`Token::reach`] on each opener whose group is sound: every bracket inside has its partner.
///
/// Such a link stays true whatever is mended outside the group.
pub fn link(vocabulary: &Vocabulary, tokens: &mut [Token]) -> Survey {
    let mut linker = Linker::new();
    for at in 0..tokens.len() {
        if let Some(bracket) = vocabulary.bracket(tokens[at].kind) {
            tokens[at].reach = 0;
            if let Some((opener, reach)) = linker.meet(tokens[at].kind, bracket, at, at) {
                tokens[opener].reach = reach;
            }
        }
    }
    linker.finish()
}

/// Pairs brackets as they come. A `Home` is where its caller keeps one.
pub(crate) struct Linker<Home> {
    /// Each open bracket's index, its closer and its home.
    open: Vec<(u32, TokenKind, Home)>,
    survey: Survey,
}

impl<Home> Linker<Home> {
    pub(crate) fn new() -> Linker<Home> {
        Linker {
            open: Vec::with_capacity(64),
            survey: Survey { balanced: true, ..Survey::default() },
        }
    }

    /// Takes the bracket whose index is `at`. If it closes a sound group, gives the home of the
    /// opener and its reach.
    #[inline(always)]
    pub(crate) fn meet(
        &mut self,
        kind: TokenKind,
        bracket: Bracket,
        at: usize,
        home: Home,
    ) -> Option<(Home, u32)> {
        if let Bracket::Opens(closer) = bracket {
            if self.open.len() == MAX_NESTING {
                self.survey.too_deep.get_or_insert(at);
            }
            self.open.push((at as u32, closer, home));
            return None;
        }
        match self.open.pop() {
            Some((opener, closer, home)) if closer == kind => Some((home, at as u32 - opener)),
            _ => {
                self.survey.balanced = false;
                self.open.clear();
                None
            }
        }
    }

    pub(crate) fn finish(self) -> Survey {
        Survey { balanced: self.survey.balanced && self.open.is_empty(), ..self.survey }
    }
}
