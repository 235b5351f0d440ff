//! The cover tree, stored flat.

use smalti_lexer::{Flags, TextRange, TextSize, Token};

use crate::edit::Unmended;
use crate::trail::Trail;
use crate::{Admits, Decoded, FormId, MoldId, Table};

/// One step of a [`Cover`] in postorder: a token, or the end of a node.
///
/// A node's start is not stored. Its first child's mold says that it is first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Event(u32);

impl Event {
    #[inline(always)]
    pub(crate) fn tile(mold: MoldId) -> Event {
        Event(mold.0 << 2)
    }

    #[inline(always)]
    pub(crate) fn semicolon(mold: MoldId) -> Event {
        Event(mold.0 << 2 | 1)
    }

    #[inline(always)]
    pub(crate) fn close(mold: MoldId) -> Event {
        Event(mold.0 << 2 | 2)
    }

    /// The role that the token or node has in its parent.
    #[inline(always)]
    pub fn mold(self) -> MoldId {
        MoldId(self.0 >> 2)
    }

    /// Whether it stands for the next of [`Cover::tokens`].
    #[inline(always)]
    pub fn is_token(self) -> bool {
        self.0 & 3 == 0
    }

    /// Whether it is a semicolon that the molder inserted. [`Cover::tokens`] has no entry for it.
    #[inline(always)]
    pub fn is_semicolon(self) -> bool {
        self.0 & 1 != 0
    }

    /// Whether it ends a node.
    #[inline(always)]
    pub fn is_close(self) -> bool {
        self.0 & 2 != 0
    }
}

/// What recovery did about one slip.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Repair {
    /// The ghosts and grout that it added, in order. Grout that is not empty stands over text that
    /// could not be parsed.
    pub added: Vec<Token>,
    /// The tokens that it skipped.
    pub skipped: Vec<Token>,
}

/// Why a text was not parsed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unreadable {
    /// Brackets nest deeper than [`smalti_preparse::MAX_NESTING`].
    TooDeep,
    /// The text is longer than [`smalti_lexer::MAX_TEXT`].
    TooLong,
}

/// A cover tree: every significant token of a text, grouped into whole forms.
#[derive(Debug, Clone, Default)]
pub struct Cover {
    pub(crate) tokens: Vec<Token>,
    pub(crate) events: Vec<Event>,
    pub(crate) unmolded: Vec<Token>,
    pub(crate) repairs: Vec<Repair>,
    pub(crate) flawed: bool,
    pub(crate) steps: usize,
    pub(crate) unread: Option<(Unreadable, TextSize)>,
    /// It is empty if the tokens are not those of a text, so that an edit parses afresh.
    pub(crate) trail: Trail,
    /// Whether recovery had nothing to look at, so that `tokens` are the preparser's.
    pub(crate) is_clean: bool,
    /// The preparser's tokens otherwise, from the first edit on.
    pub(crate) unmended: Option<Unmended>,
    pub(crate) melded: usize,
}

/// Covers are equal if their trees and repairs are, whatever work it took to find them.
impl PartialEq for Cover {
    fn eq(&self, other: &Cover) -> bool {
        let same = |a: &[Token], b: &[Token]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same(b))
        };
        same(&self.tokens, &other.tokens)
            && same(&self.unmolded, &other.unmolded)
            && (&self.events, &self.repairs, self.unread)
                == (&other.events, &other.repairs, other.unread)
    }
}

impl Eq for Cover {}

/// One element of a flattened cover tree. These three are all that a tree needs, so no more will come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flat {
    /// A node of this form begins.
    Open(FormId),
    /// A token. Ghosts, grout and inserted semicolons are empty ones.
    Token(Token),
    /// The innermost node ends.
    Close,
}

impl Cover {
    /// The first place at which a form could not be chosen within the limit on looking ahead.
    #[doc(hidden)]
    pub fn gave_up(&self) -> Option<TextSize> {
        self.trail.marks.iter().find_map(|mark| mark.gave_up)
    }

    /// The tokens in the tree, with ghosts and grout, ending with the end of the text.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The tree in postorder. The root has no event of its own.
    #[doc(hidden)]
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The tokens that have no place in any form, in order. They count as trivia.
    pub fn unmolded(&self) -> &[Token] {
        &self.unmolded
    }

    /// What recovery did, in order of place.
    #[doc(hidden)]
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// The work that recovery took, in steps of about one melded token. It is 0 for valid text, and
    /// at most about 5 million plus 40 for each token.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// How many tokens the last parse or edit melded, apart from recovery's trials.
    #[doc(hidden)]
    pub fn melded(&self) -> usize {
        self.melded
    }

    /// The malformed tokens, molded or not.
    #[doc(hidden)]
    pub fn flawed(&self) -> impl Iterator<Item = &Token> {
        let suspects = if self.flawed { &self.tokens[..] } else { &[] };
        suspects.iter().chain(&self.unmolded).filter(|token| token.flaw().is_some())
    }

    /// The tokens that were read as tiles of forms that only the cover knows, one for each such form.
    #[doc(hidden)]
    pub fn covered(&self, table: &Table) -> Vec<Token> {
        let is_covered = |token: &Token| token.is(Flags::COVERED);
        if self.is_clean && !self.trail.marks.is_empty() || !self.tokens.iter().any(is_covered) {
            return Vec::new();
        }
        let in_cover = |event: &Event| table.detail(table.mold(event.mold()).target).covering;
        let tiles = self.walk(table).filter(|(event, _)| in_cover(event));
        tiles.filter_map(|(_, token)| token.filter(is_covered)).collect()
    }

    /// The limit that the text passed, and where. The whole text is then one unmolded token.
    #[doc(hidden)]
    pub fn unread(&self) -> Option<(Unreadable, TextSize)> {
        self.unread
    }

    /// Each event with its token, which is `None` where a node ends.
    #[doc(hidden)]
    pub fn walk<'a>(&'a self, table: &Table) -> impl Iterator<Item = (Event, Option<Token>)> + 'a {
        let (mut tokens, semicolon) = (self.tokens.iter().copied(), table.semicolon);
        let mut end = TextSize::default();
        self.events.iter().map(move |&event| {
            let token = match event.is_token() {
                true => tokens.next(),
                false => semicolon
                    .filter(|_| event.is_semicolon())
                    .map(|kind| Token::new(kind, TextRange::empty(end), Flags::SYNTHETIC)),
            };
            end = token.map_or(end, |token| token.end);
            (event, token)
        })
    }

    /// The tree in preorder, with a marker on both sides of each node. See [`Table::decode`].
    #[doc(hidden)]
    pub fn flatten(&self, table: &Table, admits: Option<Admits<'_>>) -> Vec<Flat> {
        let parts: Vec<Decoded> = table.decode(&self.events, admits).collect();
        let mut tokens = self.walk(table).filter_map(|(_, token)| token).collect::<Vec<_>>();
        let mut flat = Vec::with_capacity(parts.len() * 3 / 2);
        // Read backwards, each node that has ended but not begun, with its children that are yet to come.
        let mut open: Vec<(FormId, usize)> = Vec::new();
        for part in parts.into_iter().rev() {
            open.last_mut().into_iter().for_each(|(_, children)| *children -= 1);
            match part {
                Decoded::Node { form, children, .. } => {
                    flat.push(Flat::Close);
                    open.push((form, children));
                }
                _ => flat.extend(tokens.pop().map(Flat::Token)),
            }
            while let Some((form, _)) = open.pop_if(|(_, children)| *children == 0) {
                flat.push(Flat::Open(form));
            }
        }
        flat.reverse();
        flat
    }
}
