//! The parser's input: forms as a graph of positions.
//!
//! A position is one tile or slot of one form. An edge says which position may follow which. Paths
//! run from a sort's `start` (or its `tail`, for forms that begin with an operand of the sort
//! itself) to a [`Symbol::End`].

use smalti_lexer::{KindSet, TokenKind};
use smol_str::SmolStr;

use crate::{Guard, index_type};

index_type!(
    /// One of a language's sorts. [`Parser::sort_name`](crate::Parser::sort_name) names it.
    pub SortId
);
index_type!(
    /// One of a language's forms. [`Parser::kind_name`](crate::Parser::kind_name) names it.
    pub FormId
);
index_type!(
    /// An index into [`FormGraph::positions`]. Where two readings tie, the lower position wins.
    pub PositionId
);
index_type!(
    /// An index into [`FormGraph::edges`].
    pub EdgeId
);
index_type!(
    /// An index into [`FormGraph::guards`].
    pub GuardId
);

/// A precedence. Higher binds tighter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Level(#[doc(hidden)] pub u8);

impl Level {
    /// As a bound, it admits every form.
    pub const LOOSEST: Level = Level(0);
    /// The level of forms that fit in every slot.
    pub const TIGHTEST: Level = Level(u8::MAX);

    /// The bound that admits only what binds tighter than this.
    #[doc(hidden)]
    pub fn above(self) -> Level {
        Level(self.0.saturating_add(1))
    }
}

/// A set of the facts that slots hand down to what is inside them, such as "in a generator".
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Context(#[doc(hidden)] pub u16);

impl Context {
    /// Whether any fact of `other` holds.
    #[inline]
    pub fn has(self, other: Context) -> bool {
        self.0 & other.0 != 0
    }
}

/// All the forms of a language.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FormGraph {
    /// The sorts. The first is the whole text's, and its forms end with [`TokenKind::END`].
    pub sorts: Vec<Sort>,
    /// The forms.
    pub forms: Vec<Form>,
    /// The tiles and slots of all forms.
    pub positions: Vec<Position>,
    /// Which position may follow which.
    pub edges: Vec<Edge>,
    /// The conditions that edges refer to.
    pub guards: Vec<Guard>,
    /// The grout that stands for a missing operator.
    pub infix_grout: Option<TokenKind>,
    /// The grout that ends a sort transition.
    pub transition_end: Option<TokenKind>,
}

/// A family of forms that fit the same slots.
#[derive(Debug, Clone)]
pub struct Sort {
    /// What the definition calls it.
    pub name: SmolStr,
    /// Where forms begin that have no left operand.
    pub start: PositionId,
    /// Where forms begin whose first slot is of this sort.
    pub tail: PositionId,
    /// The grout that stands for a missing operand. Each sort that a slot names has a form of it.
    pub grout: Option<TokenKind>,
    /// The grout that leads from another sort into this one.
    pub transition: Option<TokenKind>,
}

/// One way to make a term of a sort.
#[derive(Debug, Clone)]
pub struct Form {
    /// What the cover tree calls its nodes.
    pub name: SmolStr,
    /// Its sort.
    pub sort: SortId,
    /// It fits slots whose bound is no higher than this.
    pub fits: Level,
    /// Its level as the left operand of another form.
    pub binds: Level,
    /// The least level that its own left operand must have.
    pub left: Level,
    /// Whether only the cover knows it. Such a form is tried when no other fits.
    pub covering: bool,
}

/// One tile or slot of one form.
#[derive(Debug, Clone)]
pub struct Position {
    /// What stands here.
    pub symbol: Symbol,
    /// The form it belongs to; `None` for a sort's `start` and `tail`.
    pub form: Option<FormId>,
    /// The ways on from here, best first.
    pub edges: Vec<EdgeId>,
}

/// What stands at a position.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Symbol {
    /// Nothing yet.
    Start,
    /// A token of one of these kinds.
    Tile(KindSet),
    /// A term.
    Slot(Slot),
    /// The form is whole.
    End,
}

/// A place for a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Slot {
    /// The term's sort.
    pub sort: SortId,
    /// The loosest form that fits.
    pub bound: Level,
    /// Facts that hold inside.
    pub with: Context,
    /// Facts that stop holding inside.
    pub without: Context,
}

impl Slot {
    /// The context inside this slot.
    #[inline]
    pub fn context(&self, outside: Context) -> Context {
        Context(outside.0 & !self.without.0 | self.with.0)
    }
}

/// A way from one position to the next.
#[derive(Debug, Clone)]
pub struct Edge {
    /// Where it leads.
    pub to: PositionId,
    /// What must hold at the next token.
    pub guards: Vec<GuardId>,
}

impl FormGraph {
    /// Whether a form of `sort` begins with an operand of it. Infix grout does not count.
    pub fn has_operators(&self, sort: SortId) -> bool {
        self.position(self.sorts[sort.index()].tail).edges.len() > 1
    }

    /// The sorts that the root leads to by forms that are neither the cover's nor grout, nearest first.
    fn own_sorts(&self) -> Vec<SortId> {
        let mut is_own: Vec<bool> = self.forms.iter().map(|form| !form.covering).collect();
        let transitions: KindSet = self.sorts.iter().filter_map(|sort| sort.transition).collect();
        for position in &self.positions {
            if let (Symbol::Tile(kinds), Some(form)) = (&position.symbol, position.form) {
                is_own[form.index()] &= (*kinds & transitions).is_empty();
            }
        }
        let mut inner = vec![Vec::new(); self.sorts.len()];
        for position in &self.positions {
            if let (Symbol::Slot(slot), Some(form)) = (&position.symbol, position.form) {
                let sort = self.forms[form.index()].sort;
                inner[sort.index()].extend(is_own[form.index()].then_some(slot.sort));
            }
        }
        let (mut found, mut done) = (vec![SortId::new(0)], 0);
        while let Some(sort) = found.get(done).copied() {
            for next in std::mem::take(&mut inner[sort.index()]) {
                found.extend((!found.contains(&next)).then_some(next));
            }
            done += 1;
        }
        found.split_off(1)
    }

    /// The sort of expressions, which is the one that has the most operators.
    pub fn expression_sort(&self) -> Option<SortId> {
        let sorts = self.own_sorts().into_iter().rev().filter(|&sort| self.has_operators(sort));
        sorts.max_by_key(|sort| self.position(self.sorts[sort.index()].tail).edges.len())
    }

    /// The sort of statements. Of the sorts that can begin with an `expression` it is the one with the
    /// most forms. If none can, it is the one that the whole text is a list of.
    pub fn statement_sort(&self, expression: Option<SortId>) -> Option<SortId> {
        let firsts = |sort: usize| {
            let edges = self.position(self.sorts[sort].start).edges.iter();
            edges.filter_map(|edge| match self.position(self.edges[edge.index()].to).symbol {
                Symbol::Slot(slot) => Some(slot.sort),
                _ => None,
            })
        };
        let sorts = self.own_sorts().into_iter().rev().filter(|&sort| {
            Some(sort) != expression && firsts(sort.index()).any(|first| Some(first) == expression)
        });
        let richest =
            sorts.max_by_key(|&sort| self.forms.iter().filter(|form| form.sort == sort).count());
        richest.or_else(|| firsts(0).find(|&first| Some(first) != expression))
    }

    pub(crate) fn position(&self, id: PositionId) -> &Position {
        &self.positions[id.index()]
    }

    pub(crate) fn form_at(&self, id: PositionId) -> Option<&Form> {
        self.position(id).form.map(|form| &self.forms[form.index()])
    }

    pub(crate) fn is_covering(&self, id: PositionId) -> bool {
        self.form_at(id).is_some_and(|form| form.covering)
    }
}
