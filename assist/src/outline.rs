//! The start of a text, cut down to the forms that it leaves open.
//!
//! Each finished subtree counts as one symbol, and each loop of a form is taken at most once, so
//! the outline of any file is about as long as the file is deep.

use smalti_lexer::{Flags, Token};
use smalti_opp::{Event, MoldId, Probe};

use crate::Assistant;
use crate::grammar::{Piece, SortId};

/// The parser's state after some tokens, and a short input that leaves the grammar in the same one.
pub(crate) struct Outline<'a> {
    pub(crate) probe: Probe<'a>,
    pub(crate) pieces: Vec<Piece>,
}

impl Assistant {
    /// The outline of `tokens[..until]`, or the index of the first token that does not fit.
    pub(crate) fn outline(&self, tokens: &[Token], until: usize) -> Result<Outline<'_>, usize> {
        let (mut probe, mut events) = (Probe::new(self.table()), Vec::with_capacity(until * 2));
        match probe.record(tokens, 0..until, &mut events) {
            stuck if stuck < until => Err(stuck),
            _ => Ok(Outline { probe, pieces: self.open_forms(tokens, &events) }),
        }
    }

    fn open_forms(&self, tokens: &[Token], events: &[Event]) -> Vec<Piece> {
        let (table, mut kinds) = (self.table(), tokens.iter().map(|token| token.kind));
        let mut children: Vec<(MoldId, Piece)> = Vec::new();
        // Where the children of each open form begin.
        let mut firsts: Vec<usize> = Vec::new();
        for event in events {
            let piece = if event.is_close() {
                let first = firsts.pop().unwrap_or(0);
                let sort = table.sort(children[first].0);
                children.truncate(first);
                Piece::Sort(SortId::new(sort.index()))
            } else {
                let kind = if event.is_token() { kinds.next() } else { table.semicolon() };
                let Some(kind) = kind else { continue };
                Piece::Token(kind.into())
            };
            let mold = event.mold();
            if table.is_first(mold) {
                firsts.push(children.len());
            }
            let first = firsts.last().copied().unwrap_or(0);
            match children[first..].iter().position(|&(earlier, _)| earlier == mold) {
                Some(same) => children.truncate(first + same + 1),
                None => children.push((mold, piece)),
            }
        }
        children.into_iter().map(|(_, piece)| piece).collect()
    }

    /// The unwritten semicolon that may stand before `token`.
    pub(crate) fn semicolon_before(&self, token: &Token) -> Option<Piece> {
        let semicolon = self.table().semicolon().filter(|_| token.is(Flags::AFTER_SEMICOLON))?;
        Some(Piece::Optional(semicolon.into()))
    }

    /// `token` as an engine's input. Grout is a term of its sort.
    pub(crate) fn piece(&self, token: &Token) -> Piece {
        let sort = token.is(Flags::OWED).then(|| self.table().grout_sort(token.kind)).flatten();
        sort.map_or(Piece::Token(token.kind.into()), |sort| Piece::Sort(SortId::new(sort.index())))
    }
}
