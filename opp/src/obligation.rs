//! What a text owes before it is a program.

use smalti_lexer::{Flags, TextRange, TokenKind};
use smol_str::SmolStr;

use crate::{Cover, Parser, SortId, Table};

/// What is written for a missing name: the first of these that the language lexes as one. Each has
/// a `_`, and none is longer than the shortest placeholder, such as `<E>`.
const STAND_INS: [&str; 5] = ["_", "__", "___", "x_", "x__"];

/// The kinds of obligation, lightest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ObligationKind {
    /// Grout where a term or a name is missing, or over text that could not be parsed.
    Operand,
    /// A tile of a form that is only partly written.
    Ghost,
    /// Grout on either side of a term of the wrong sort.
    Transition,
    /// Grout between two terms where one is due.
    Infix,
    /// A token that has no place.
    Unmolded,
}

/// One thing that a text owes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obligation {
    /// What is owed.
    pub kind: ObligationKind,
    /// The kind of the ghost, grout or unmolded token.
    pub token: TokenKind,
    /// The sort of the form that owes it. An unmolded token has none.
    pub sort: Option<SortId>,
    /// Where. It is empty for ghosts, and for most grout.
    pub range: TextRange,
}

impl Table {
    /// What an added token of `kind` owes.
    pub fn obligation_kind(&self, kind: TokenKind) -> ObligationKind {
        let (grammar, some) = (&self.grammar, Some(kind));
        if some == grammar.infix_grout {
            ObligationKind::Infix
        } else if some == grammar.transition_end
            || grammar.sorts.iter().any(|sort| sort.transition == some)
        {
            ObligationKind::Transition
        } else if self.grout_sort(kind).is_some()
            || [TokenKind::NAME, TokenKind::NUMBER, TokenKind::STRING].contains(&kind)
        {
            ObligationKind::Operand
        } else {
            ObligationKind::Ghost
        }
    }
}

impl Parser {
    /// What a user would type for a ghost or grout of `kind`, with a short term for a missing
    /// operand. A missing name is `_`, or `__` in a language where `_` is a token of its own.
    /// Grout between terms and around a term of the wrong sort has no such text.
    pub fn spelling(&self, kind: TokenKind) -> Option<String> {
        let Some(sort) = self.table().grout_sort(kind) else {
            return self.tile_spelling(kind).map(String::from);
        };
        let (vocabulary, mut text) = (self.lexer().vocabulary(), String::new());
        let mut after_bracket = true;
        for &kind in self.table().exits().filling(self.table(), sort) {
            let is_bracket = vocabulary.bracket(kind).is_some();
            let is_joined = after_bracket || is_bracket || self.table().separators.contains(kind);
            text.extend([if is_joined { "" } else { " " }, &self.tile_spelling(kind)?]);
            after_bracket = is_bracket;
        }
        (!text.is_empty()).then_some(text)
    }

    fn tile_spelling(&self, kind: TokenKind) -> Option<SmolStr> {
        let mut templates = self.lexer().config().quoted.iter();
        let template = templates.find_map(|quoted| Some((quoted, quoted.hole.as_ref()?)));
        Some(match kind {
            TokenKind::TEMPLATE_OPEN => template?.0.open.clone(),
            TokenKind::TEMPLATE_CLOSE => template?.0.close.clone(),
            TokenKind::HOLE_OPEN => template?.1.0.clone(),
            TokenKind::HOLE_CLOSE => template?.1.1.clone(),
            TokenKind::TEMPLATE_TEXT => SmolStr::default(),
            _ if self.lexer().vocabulary().is_literal(kind) => self.lexer().example(kind, "")?,
            _ => self.lexer().example(kind, self.stand_in())?,
        })
    }

    fn stand_in(&self) -> &'static str {
        let is_name = |text: &&str| self.lexer().kind_of(text) == Some(TokenKind::NAME);
        STAND_INS.into_iter().find(is_name).unwrap_or(STAND_INS[0])
    }
}

impl Cover {
    /// Every obligation, in order of place.
    #[doc(hidden)]
    pub fn obligations(&self, table: &Table) -> Vec<Obligation> {
        let owed = self.walk(table).filter_map(|(event, token)| {
            let token = token.filter(|token| token.is(Flags::OWED))?;
            let (kind, sort) = (table.obligation_kind(token.kind), Some(table.sort(event.mold())));
            Some(Obligation { kind, token: token.kind, sort, range: token.range() })
        });
        let unmolded = self.unmolded.iter().map(|token| Obligation {
            kind: ObligationKind::Unmolded,
            token: token.kind,
            sort: None,
            range: token.range(),
        });
        let mut all: Vec<Obligation> = owed.chain(unmolded).collect();
        all.sort_by_key(|obligation| (obligation.range.start(), obligation.range.end()));
        all
    }
}
