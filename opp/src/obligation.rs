//! What a text owes before it is a program.

use smalti_lexer::{Flags, TextRange, TokenKind};

use crate::{Cover, SortId, Table};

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

impl Cover {
    /// Every obligation, in order of place.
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
