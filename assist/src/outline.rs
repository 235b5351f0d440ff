//! The start of a text, cut down to the forms that it leaves open.
//!
//! Each finished subtree counts as one symbol, and each loop of a form is taken at most once, so
//! the outline of any file is about as long as the file is deep.

use smalti_lexer::{Flags, Token};
use smalti_opp::{Event, MoldId, Probe};

use crate::Assistant;
use crate::grammar::{Piece, SortId};

/// How many forms of one kind are kept of a chain. A repair can reach into no more than that.
const LINKS: usize = 4;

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
        self.without_chains(&children, &firsts)
    }

    /// The pieces of the open forms, which begin at `firsts`. In a chain such as `else if`, each form
    /// is the last term of one like it, and a few of them leave the grammar as thousands do.
    fn without_chains(&self, children: &[(MoldId, Piece)], firsts: &[usize]) -> Vec<Piece> {
        let bounds: Vec<usize> =
            [0].into_iter().chain(firsts.iter().copied()).chain([children.len()]).collect();
        let (mut pieces, mut chain) = (Vec::new(), (&children[..0], 0));
        for form in bounds.windows(2).map(|ends| &children[ends[0]..ends[1]]) {
            let is_link =
                form.last().is_some_and(|&(last, _)| self.table().ends_with_next_term(last));
            let count = if is_link && form == chain.0 { chain.1 + 1 } else { 0 };
            chain = (form, count);
            if count >= LINKS {
                continue;
            }
            pieces.extend(form.iter().map(|&(_, piece)| piece));
        }
        pieces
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
