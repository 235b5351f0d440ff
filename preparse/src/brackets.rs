//! Links from opening brackets to their closers.

use smalti_lexer::{Bracket, Token, TokenKind, Vocabulary};

use crate::Survey;

/// The deepest nesting of brackets that is parsed.
pub const MAX_NESTING: usize = 10_000;

/// Sets [`Token::reach`] on each opener whose group is sound: every bracket inside has its partner.
///
/// Such a link stays true whatever is mended outside the group.
pub fn link(vocabulary: &Vocabulary, tokens: &mut [Token]) -> Survey {
    let mut survey = Survey { balanced: true, ..Survey::default() };
    let mut open: Vec<(u32, TokenKind)> = Vec::with_capacity(64);
    for at in 0..tokens.len() {
        let kind = tokens[at].kind;
        match vocabulary.bracket(kind) {
            None => {}
            Some(Bracket::Opens(closer)) => {
                if open.len() == MAX_NESTING {
                    survey.too_deep.get_or_insert(at);
                }
                tokens[at].reach = 0;
                open.push((at as u32, closer));
            }
            Some(Bracket::Closes(_)) => match open.pop() {
                Some((opener, closer)) if closer == kind => {
                    tokens[opener as usize].reach = at as u32 - opener;
                }
                _ => {
                    survey.balanced = false;
                    open.clear();
                }
            },
        }
    }
    survey.balanced &= open.is_empty();
    survey
}
