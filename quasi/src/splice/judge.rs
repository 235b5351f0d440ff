//! Whether one piece is whole in a parsed draft.

use std::ops::Range;

use smalti_ast::{Diagnostic, FieldId};
use smalti_lexer::{Flags, Role, TokenKind};

use super::Piece;
use super::render::{Enclosure, Extent, Wrap};
use crate::parsed::Parsed;

/// What the place of a whole draft demands of it.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Demand {
    /// The field that must hold it; `None` if it is deleted or stands alone.
    pub(crate) field: Option<FieldId>,
    /// Whether a semicolon that is not written came before the place, and must stay.
    pub(crate) follows_break: bool,
    /// Whether it must not lean on a semicolon that is not written.
    pub(crate) is_terminated: bool,
    /// Whether another sort than its piece's will not do.
    pub(crate) is_exact: bool,
    /// Whether it replaces something, so that it may be wrapped.
    pub(crate) has_place: bool,
    /// How many errors the text around it has of its own.
    pub(crate) errors: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    /// Whole, but of another sort.
    Loose,
    Exact,
}

/// One piece in one attempt.
pub(super) struct Judge<'a> {
    pub(super) tree: &'a Parsed,
    pub(super) text: &'a str,
    pub(super) errors: &'a [Diagnostic],
    pub(super) piece: &'a Piece,
    pub(super) wrap: Wrap,
    pub(super) extent: &'a Extent,
    pub(super) demand: Demand,
}

impl Judge<'_> {
    pub(super) fn fit(&self, is_whole_draft: bool) -> Fit {
        let (tree, piece) = (self.tree, self.piece);
        let (bare, outer) =
            (tree.within(self.extent.bare.clone()), tree.within(self.extent.bracketed.clone()));
        let (bare, outer) = match is_whole_draft || bare != outer {
            true => (bare, outer),
            false => (self.with_own_comma(bare), self.with_own_comma(outer)),
        };
        let stands_alone = is_whole_draft && !self.demand.has_place;
        if piece.is_unchecked || stands_alone && bare.len() == tree.tokens.len() {
            return Fit::Exact;
        } else if let Some(fit) = self.fit_in_mask(&bare) {
            return fit;
        } else if piece.reading.is_text || self.holds_text(&bare) {
            return if piece.reading.is_text == self.holds_text(&bare) {
                Fit::Exact
            } else {
                Fit::No
            };
        } else if piece.reading.is_markup_value && !self.keeps_value(&bare)
            || self.is_cut(&bare)
            || self.has_error(&bare, &outer)
            || !self.keeps_breaks(&outer)
        {
            return Fit::No;
        } else if bare.is_empty() {
            return if self.leaves_no_slot(&outer) { Fit::Exact } else { Fit::No };
        }
        let is_enclosed = self.wrap.enclosure != Enclosure::None;
        let holder = tree.whole(outer.clone(), piece.may_be_many && !is_enclosed);
        let is_whole = tree.is_whole(bare.clone(), piece.may_be_many)
            && holder.is_some_and(|(first, last)| self.has_right_place(first, last, &outer))
            && (piece.reading.is_chained
                || !tree.is_optional(outer.clone())
                || !tree.is_chained(outer.clone()))
            && piece.kind.as_ref().is_none_or(|kind| kind.accepts(tree, bare.clone()));
        match is_whole.then(|| self.reading(&bare, &outer)) {
            Some(Fit::Loose) if is_enclosed || self.demand.is_exact => Fit::No,
            fit => fit.unwrap_or(Fit::No),
        }
    }

    /// `tokens`, and the comma after them if it ends their node and they are none without it.
    fn with_own_comma(&self, tokens: Range<usize>) -> Range<usize> {
        let (tree, longer) = (self.tree, tokens.start..self.tree.after_comma(tokens.end));
        let is_own = longer != tokens
            && !tokens.is_empty()
            && !tree.is_whole(tokens.clone(), self.piece.may_be_many)
            && tree
                .whole(longer.clone(), true)
                .is_some_and(|(_, last)| tree.spans[last].tokens().end == longer.end);
        if is_own { longer } else { tokens }
    }

    /// Whether a value from markup is still in markup, or else has been respelled.
    fn keeps_value(&self, bare: &Range<usize>) -> bool {
        !bare.is_empty() && self.tree.is_markup_value(bare.clone()) != self.wrap.is_respelled
    }

    /// Inside a form that is hidden from the parser, an operand is in brackets unless it is alone.
    fn fit_in_mask(&self, bare: &Range<usize>) -> Option<Fit> {
        let (tree, bytes) = (self.tree, &self.extent.bracketed);
        let mask = tree.tokens.get(bare.start.checked_sub(1)?)?;
        let is_mask = tree.dialect.table().grout_sort(mask.kind).is_some();
        if !is_mask
            || mask.range().end < bytes.end
            || !self.errors.is_empty() && mask.is(Flags::OWED)
        {
            return None;
        }
        let is_alone =
            self.text[..bytes.start].trim_end().ends_with(['(', '[', '{', '}', ',', ';'])
                && self.text[bytes.end..].trim_start().starts_with([')', ']', '}', ',', ';']);
        let tokens = Parsed::flat(
            &tree.dialect,
            tree.dialect.lexer().tokenize(&self.text[bytes.clone()]).into_iter(),
        );
        let mut outside = std::iter::successors(Some(0), |&at| {
            Some(tokens.tokens.get(at)?.partner().unwrap_or(at) + 1)
        })
        .filter_map(|at| tokens.tokens.get(at));
        let is_atom = outside.clone().count() <= 1;
        let has_comma = outside.any(|token| Some(token.kind) == tree.dialect.comma);
        let is_safe = !tree.dialect.is_expression(self.piece.reading.sort)
            || is_atom
            || is_alone && !has_comma;
        Some(if is_safe { Fit::Exact } else { Fit::No })
    }

    /// Whether it begins as plain text, as between tags, or is a string whose escapes are such text.
    fn holds_text(&self, bare: &Range<usize>) -> bool {
        let (tree, bytes) = (self.tree, &self.extent.bare);
        let first =
            tree.tokens.get(tree.tokens.partition_point(|token| token.range().end <= bytes.start));
        first.filter(|_| !bytes.is_empty()).is_some_and(|first| {
            let is_string =
                bare.len() == 1 && first.kind == TokenKind::STRING && first.is(Flags::HOOKED);
            tree.dialect.is_text(first.kind)
                || is_string
                    && tree.dialect.is_expression(self.piece.reading.sort)
                    && self.text[bytes.clone()].contains(['\\', '&'])
        })
    }

    /// Whether a token reaches over one of its ends.
    fn is_cut(&self, bare: &Range<usize>) -> bool {
        let (tokens, bytes) = (&self.tree.tokens, &self.extent.bare);
        let before = bare.start.checked_sub(1).map(|at| tokens[at].range());
        // The plain text on both sides of a deleted child becomes one run.
        let joins_text = bytes.is_empty()
            && bare
                .start
                .checked_sub(1)
                .is_some_and(|at| self.tree.dialect.is_text(tokens[at].kind));
        before.is_some_and(|before| before.end > bytes.start) && !joins_text
            || tokens.get(bare.end).is_some_and(|after| after.range().start < bytes.end)
    }

    fn has_error(&self, bare: &Range<usize>, outer: &Range<usize>) -> bool {
        let gaps = [outer.start, outer.end].map(|at| self.tree.gap(at, self.text.len()));
        self.errors.iter().any(|error| {
            let range = Range::<usize>::from(error.range);
            match error.code.as_str() {
                "misplaced" => {
                    [bare, outer].iter().any(|&tokens| range == self.tree.bytes(tokens.clone()))
                }
                _ => gaps.iter().any(|gap| (gap.start..=gap.end).contains(&range.start)),
            }
        })
    }

    /// Whether statements end beside it where they did, and nowhere else.
    fn keeps_breaks(&self, outer: &Range<usize>) -> bool {
        let (tree, demand) = (self.tree, self.demand);
        let before = outer.start.checked_sub(1).map(|at| &tree.tokens[at]);
        let is_closed = before.is_some_and(|before| before.closed);
        let first = tree.gap(outer.start, self.text.len()).end.max(self.extent.bracketed.start);
        let is_cut_off = is_closed
            && !self.piece.may_follow_break
            && !demand.has_place
            && !outer.is_empty()
            && self.text[self.extent.bracketed.start..first].contains(['\n', '\r']);
        let is_needless = self.wrap.semicolon_before
            && !demand.follows_break
            && !tree.exactly(outer.start.saturating_sub(1)..outer.start).is_empty();
        let is_open =
            demand.is_terminated && !outer.is_empty() && tree.tokens[outer.end - 1].closed;
        !is_cut_off
            && !is_needless
            && !is_open
            && (!demand.follows_break || is_closed || self.wrap.semicolon_before)
    }

    /// Whether the statement after an empty piece is still in a list, and has not taken its place.
    fn leaves_no_slot(&self, outer: &Range<usize>) -> bool {
        let tree = self.tree;
        match self.wrap.enclosure {
            Enclosure::None if !self.wrap.semicolon_after => {
                tree.starting(outer.end).next().is_none_or(|next| {
                    !tree.dialect.is_statement(tree.spans[next].sort) || tree.is_listed(next)
                })
            }
            Enclosure::Block => tree.dialect.is_statement(tree.sort(outer.clone())),
            _ => false,
        }
    }

    fn has_right_place(&self, first: usize, last: usize, outer: &Range<usize>) -> bool {
        let tree = self.tree;
        let ends_statement = self.wrap.semicolon_after
            || tree.dialect.is_statement(tree.spans[last].sort)
                && tree.spans[last].tokens().end == outer.end;
        let in_field = |field: FieldId| {
            let ended = if tree.is_kind(outer.end, tree.dialect.semicolon) {
                tree.exactly(outer.start..outer.end + 1)
            } else {
                0..0
            };
            tree.exactly(outer.clone())
                .chain(ended)
                .chain([first])
                .any(|span| tree.spans[span].field == field)
        };
        !(self.piece.is_operand && ends_statement) && self.demand.field.is_none_or(in_field)
    }

    /// Whether `tokens` are statements, with or without their last semicolon.
    fn is_statement(&self, tokens: &Range<usize>) -> bool {
        let first = self.tree.starting(tokens.start).next();
        first.is_some_and(|first| self.tree.dialect.is_statement(self.tree.spans[first].sort))
    }

    /// How it reads, given that it is whole.
    fn reading(&self, bare: &Range<usize>, outer: &Range<usize>) -> Fit {
        let (tree, piece, dialect) = (self.tree, self.piece, &self.tree.dialect);
        let is_unwrapped = self.wrap.is_respelled && piece.reading.is_markup_value;
        let wanted = if is_unwrapped { dialect.expression } else { piece.reading.sort };
        let sort = tree.sort(bare.clone());
        let kind = tree.tokens[bare.start].kind;
        let is_word = dialect.vocabulary().is_word(kind);
        if piece.is_name || self.wrap.is_respelled && !piece.reading.is_markup_value {
            let is_term = sort.is_some() || tree.exactly(bare.clone()).is_empty();
            let is_code = dialect.vocabulary().role(kind) == Role::Keyword && is_term
                || piece.is_no_operand && dialect.is_expression(sort);
            return if is_code || !is_word && self.wrap.enclosure == Enclosure::None {
                Fit::No
            } else {
                Fit::Exact
            };
        }
        let is_exact = match self.wrap.enclosure {
            Enclosure::Group => {
                sort.is_some()
                    && sort == tree.sort(outer.clone())
                    && wanted.is_none_or(|_| sort == wanted)
            }
            Enclosure::Block if piece.is_in_markup => dialect.is_expression(sort),
            Enclosure::Block if !dialect.is_expression(wanted) => self.is_statement(bare),
            _ if wanted.is_none() || sort == wanted => true,
            Enclosure::Block => false,
            // A name or literal is the same in every sort, and `{}` that was no AST may be a block.
            Enclosure::None => {
                bare.len() == 1
                    && (is_word || [TokenKind::STRING, TokenKind::NUMBER].contains(&kind))
                    || !piece.reading.is_firm && dialect.is_statement(sort)
            }
        };
        if is_exact { Fit::Exact } else { Fit::Loose }
    }
}
