//! Lays a pattern's steps over a tree's tokens, and backtracks at holes.

use std::ops::Range;

use smalti_ast::Diagnostic;
use smalti_lexer::{Flags, Role, TextRange, TokenKind};

use super::steps::{List, is_layout};
use super::{Single, Step, Steps, flat};
use crate::grammar::{Kind, Plays};
use crate::origin::text_range;
use crate::parsed::Parsed;

/// How many ways are tried from one token. Only several lists in a row over long code get near it.
const FUEL: usize = 2_000_000;

/// The token from which the tries ran out, so that nobody knows whether a match begins there.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Undecided(TextRange);

impl Undecided {
    /// `subject` is what was being matched, as the user knows it.
    pub(crate) fn diagnostic(self, subject: &str) -> Diagnostic {
        let message = format!("{subject} needs more than {FUEL} tries to match from here");
        Diagnostic::error("match-limit", self.0, message).with_help("put fewer lists in a row")
    }
}

/// What a hole took, as tokens.
#[derive(Debug, Clone)]
pub(crate) enum Capture {
    One(Range<usize>),
    /// Where the items begin, and the items.
    Many(usize, Vec<Capture>),
}

impl Capture {
    pub(crate) fn tokens(&self) -> Range<usize> {
        match self {
            Capture::One(tokens) => tokens.clone(),
            Capture::Many(at, items) => match (items.first(), items.last()) {
                (Some(first), Some(last)) => first.tokens().start..last.tokens().end,
                _ => *at..*at,
            },
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Found {
    pub(crate) tokens: Range<usize>,
    /// For each slot.
    pub(crate) captures: Vec<Capture>,
}

type Bindings = Vec<Option<Capture>>;

/// Told where the steps ended. Gives true to end the search.
type Accept<'a, 'm> = &'a mut dyn FnMut(&Matcher<'m>, usize) -> bool;

pub(crate) struct Matcher<'m> {
    steps: &'m Steps,
    tree: &'m Parsed,
    text: &'m str,
    bindings: Bindings,
    start: usize,
    fuel: usize,
}

impl<'m> Matcher<'m> {
    pub(crate) fn new(steps: &'m Steps, tree: &'m Parsed, text: &'m str) -> Matcher<'m> {
        let bindings = vec![None; steps.slots.len()];
        Matcher { steps, tree, text, bindings, start: 0, fuel: 0 }
    }

    /// Adds the matches that begin at the token `start`, longest first. Flat ones are not checked
    /// against a tree, and only the first is added.
    #[inline]
    pub(crate) fn each_at(&mut self, start: usize, all: &mut Vec<Found>) -> Result<(), Undecided> {
        let steps = &self.steps.steps;
        let can_begin = match steps.first() {
            Some(Step::Token(kind, text)) => self.is_token(start, *kind, text),
            _ => !self.tree.starting(start).is_empty(),
        };
        if !can_begin {
            return Ok(());
        }
        let (known, mut wholes) = (all.len(), Vec::new());
        (self.start, self.fuel) = (start, FUEL);
        self.run(steps, start, &mut |matcher, end| {
            let whole = matcher.tree.whole(start..end, true);
            if matcher.tree.is_flat() || whole.is_some() && !wholes.contains(&whole) {
                let captures = matcher.bindings.iter().flatten().cloned().collect();
                all.push(Found { tokens: start..end, captures });
                wholes.push(whole);
            }
            matcher.tree.is_flat()
        });
        all[known..].sort_by_key(|found| std::cmp::Reverse(found.tokens.end));
        match self.fuel {
            0 => Err(Undecided(text_range(self.tree.bytes(start..start + 1)))),
            _ => Ok(()),
        }
    }

    #[inline]
    fn is_token(&self, at: usize, kind: TokenKind, text: &str) -> bool {
        self.tree.tokens.get(at).is_some_and(|token| {
            self.text.as_bytes().get(token.range()) == Some(text.as_bytes())
                || token.kind == kind && self.is_respelled(at, text)
        })
    }

    /// Whether the token at `at` is `text` but for whitespace that does not count.
    fn is_respelled(&self, at: usize, text: &str) -> bool {
        let (dialect, kind) = (&self.tree.dialect, self.tree.tokens[at].kind);
        (dialect.vocabulary().role(kind) == Role::Phrase || dialect.is_text(kind))
            && self.text[self.tree.tokens[at].range()]
                .split_whitespace()
                .eq(text.split_whitespace())
    }

    /// Whether a semicolon that is not written comes before the token `at`.
    fn is_closed(&self, at: usize) -> bool {
        at > self.start && self.tree.tokens[at - 1].closed
    }

    fn takes_semicolon(&self, at: usize) -> bool {
        let may_end =
            || self.tree.tokens.get(at).is_none_or(|next| next.is(Flags::AFTER_SEMICOLON));
        self.is_closed(at) || self.tree.is_flat() && may_end()
    }

    fn run(&mut self, steps: &[Step], mut at: usize, accept: Accept<'_, 'm>) -> bool {
        let dialect = &*self.tree.dialect;
        self.fuel = self.fuel.saturating_sub(1);
        let mut paused = false;
        for (index, step) in steps.iter().enumerate() {
            let is_cut = !paused && self.is_closed(at);
            paused &= matches!(step, Step::Blank | Step::Comma);
            let rest = &steps[index + 1..];
            match step {
                _ if self.fuel == 0 => return true,
                Step::Token(kind, text) if !is_cut && self.is_token(at, *kind, text) => at += 1,
                Step::Token(kind, _)
                    if Some(*kind) == dialect.semicolon && self.takes_semicolon(at) =>
                {
                    paused = true;
                }
                Step::Token(..) => return false,
                Step::Pause => (at, paused) = (at + usize::from(self.is_terminator(at)), true),
                Step::Blank => at += usize::from(self.is_blank(at)),
                Step::Comma => at += usize::from(at > self.start && self.is_trailing_comma(at)),
                Step::One(single) => return !is_cut && self.one(single, rest, at, accept),
                Step::Many(list) => return self.many(list, rest, at, accept),
            }
        }
        accept(self, at)
    }

    fn is_blank(&self, at: usize) -> bool {
        let token = self.tree.tokens.get(at);
        token.is_some_and(|token| {
            is_layout(&self.tree.dialect, token.kind, &self.text[token.range()])
        })
    }

    /// Whether the token `at` is a semicolon that only ends what is before it.
    fn is_terminator(&self, at: usize) -> bool {
        let tree = self.tree;
        tree.is_kind(at, tree.dialect.semicolon)
            && tree.exactly(at..at + 1).is_empty()
            && tree.tokens.get(at + 1).is_none_or(|next| !tree.dialect.closes_list(next.kind))
    }

    fn is_trailing_comma(&self, at: usize) -> bool {
        let (tokens, dialect) = (&self.tree.tokens, &self.tree.dialect);
        matches!(tokens.get(at.wrapping_sub(1)..at.saturating_add(2)), Some([before, comma, after])
            if Some(comma.kind) == dialect.comma && dialect.is_closer(after.kind)
                && !dialect.is_opener(before.kind) && before.kind != comma.kind)
    }

    fn one(&mut self, single: &Single, rest: &[Step], at: usize, accept: Accept<'_, 'm>) -> bool {
        let (tree, mut last) = (self.tree, None);
        if single.kind.is_none() && self.follows_empty_clause(at) {
            return false;
        }
        let flat = if tree.is_flat() { flat::term_ends(tree, at, rest) } else { Vec::new() };
        let spans = tree.starting(at).map(|span| tree.spans[span].tokens().end);
        for end in spans.chain(flat).filter(|&end| last.replace(end) != Some(end)) {
            let is_of_kind = |kind: &Kind| match tree.is_flat() {
                true => flat::is_of_kind(tree, self.text, at..end, kind),
                false => kind.accepts(tree, at..end),
            };
            if !single.kind.as_ref().is_none_or(is_of_kind) {
                continue;
            }
            let next = end - usize::from(single.may_own_semicolon && self.owns_semicolon(at..end));
            let is_done = match &self.bindings[single.slot] {
                Some(known) => {
                    self.are_equal(known, &Capture::One(at..end)) && self.run(rest, next, accept)
                }
                None => {
                    self.bindings[single.slot] = Some(Capture::One(at..end));
                    let is_done = self.run(rest, next, accept);
                    self.bindings[single.slot] = None;
                    is_done
                }
            };
            if is_done {
                return true;
            }
        }
        false
    }

    /// Whether a node ends with the colon before `at`, as a case with no statements does. A hole after
    /// that colon stands for its body, and not for the next case.
    fn follows_empty_clause(&self, at: usize) -> bool {
        let tree = self.tree;
        at > self.start
            && tree.dialect.plays(tree.tokens[at - 1].kind, Plays::Clause)
            && tree.around(at - 1).next().is_some_and(|span| {
                let tokens = tree.spans[span].tokens();
                tokens.end == at && tokens.len() > 1
            })
    }

    /// Whether the node over `tokens` ends with a semicolon, and would be no node without it.
    fn owns_semicolon(&self, tokens: Range<usize>) -> bool {
        let (tree, last) = (self.tree, tokens.end - 1);
        !tree.is_flat()
            && tokens.start < last
            && tree.is_kind(last, tree.dialect.semicolon)
            && tree.exactly(tokens.start..last).is_empty()
    }

    /// Tries no items first and then one more each time, except at the end, where a list takes all.
    fn many(&mut self, list: &List, rest: &[Step], at: usize, accept: Accept<'_, 'm>) -> bool {
        let (tree, comma) = (self.tree, self.tree.dialect.comma);
        let fresh = || vec![Capture::Many(at, Vec::new()); list.slots.len()];
        if !rest.is_empty() && self.with_items(list, &mut fresh(), rest, at, accept) {
            return true;
        }
        let first = at + usize::from(list.comma_before);
        let (mut has_items, is_before_closer) = (false, matches!(rest, [Step::Comma, ..]));
        let is_plain = matches!(list.item[..], [Step::One(Single { kind: None, .. })]);
        let rows = if list.comma_before && !tree.is_kind(at, comma)
            || is_plain && self.follows_empty_clause(at)
        {
            Vec::new()
        } else {
            self.rows(list, first)
        };
        for row in rows {
            let (mut columns, mut end) = (fresh(), None);
            for mut item in row {
                item.end += usize::from(is_before_closer && tree.is_suffix(item.end));
                if !self.add_item(list, item.clone(), &mut columns) {
                    break;
                }
                end = Some(item.end);
                let after = item.end + usize::from(list.comma_after);
                let may_end =
                    !rest.is_empty() && (!list.comma_after || tree.is_kind(item.end, comma));
                if may_end && self.with_items(list, &mut columns, rest, after, accept) {
                    return true;
                }
            }
            if let (Some(end), true, false) = (end, rest.is_empty(), has_items) {
                has_items = true;
                if self.with_items(list, &mut columns, rest, end, accept) {
                    return true;
                }
            }
        }
        rest.is_empty() && !has_items && self.with_items(list, &mut fresh(), rest, at, accept)
    }

    /// Each way to read the tokens from `at` on as items, outermost first.
    fn rows(&self, list: &List, at: usize) -> Vec<Box<dyn Iterator<Item = Range<usize>> + 'm>> {
        let tree = self.tree;
        if self.tree.is_flat() {
            return vec![Box::new(flat::items(tree, at, list.may_hold_statements))];
        }
        let row = |first: usize| -> Box<dyn Iterator<Item = Range<usize>> + 'm> {
            let is_listed = tree.is_listed(first);
            let next = move |&item: &usize| tree.next_item(item).filter(|_| is_listed);
            Box::new(std::iter::successors(Some(first), next).map(|item| tree.spans[item].tokens()))
        };
        tree.starting(at).map(row).collect()
    }

    /// Matches one item, and appends what its holes took to `columns`.
    fn add_item(&mut self, list: &List, item: Range<usize>, columns: &mut [Capture]) -> bool {
        let (tree, mut taken) = (self.tree, Vec::new());
        if let [Step::One(Single { kind: None, .. })] = list.item[..] {
            taken.push(Capture::One(item));
        } else {
            let outer: Bindings =
                list.slots.iter().map(|&slot| self.bindings[slot].take()).collect();
            let start = std::mem::replace(&mut self.start, item.start);
            self.run(&list.item, item.start, &mut |matcher, end| {
                let is_all = end == item.end
                    || end + 1 == item.end && tree.is_kind(end, tree.dialect.semicolon);
                if is_all {
                    taken.extend(
                        list.slots.iter().filter_map(|&slot| matcher.bindings[slot].clone()),
                    );
                }
                is_all
            });
            self.start = start;
            list.slots.iter().zip(outer).for_each(|(&slot, known)| self.bindings[slot] = known);
        }
        let is_match = !taken.is_empty();
        for (column, capture) in columns.iter_mut().zip(taken) {
            if let Capture::Many(_, items) = column {
                items.push(capture);
            }
        }
        is_match
    }

    /// Goes on with `columns` bound. They are moved in and out, so that no list is copied.
    fn with_items(
        &mut self,
        list: &List,
        columns: &mut [Capture],
        rest: &[Step],
        at: usize,
        accept: Accept<'_, 'm>,
    ) -> bool {
        let mut bound = Vec::new();
        let mut agrees = true;
        for (index, &slot) in list.slots.iter().enumerate() {
            match &self.bindings[slot] {
                Some(known) => agrees &= self.are_equal(known, &columns[index]),
                None => {
                    self.bindings[slot] =
                        Some(std::mem::replace(&mut columns[index], Capture::One(0..0)));
                    bound.push((index, slot));
                }
            }
        }
        let is_done = agrees && self.run(rest, at, accept);
        for (index, slot) in bound {
            columns[index] = self.bindings[slot].take().unwrap_or(Capture::One(0..0));
        }
        is_done
    }

    /// Equal trees have equal tokens, but for brackets around the whole, trailing commas, and
    /// whether their semicolons are written.
    fn are_equal(&self, first: &Capture, second: &Capture) -> bool {
        match (first, second) {
            (Capture::One(first), Capture::One(second)) => {
                self.essence(first).eq(self.essence(second))
            }
            (Capture::Many(_, first), Capture::Many(_, second)) => {
                first.len() == second.len()
                    && first.iter().zip(second).all(|(a, b)| self.are_equal(a, b))
            }
            _ => false,
        }
    }

    fn essence(&self, tokens: &Range<usize>) -> impl Iterator<Item = &str> {
        let Range { start, mut end } = self.tree.ungrouped(tokens.clone());
        end -=
            usize::from(end > start + 1 && self.tree.is_kind(end - 1, self.tree.dialect.semicolon));
        (start..end).filter(|&at| !self.is_trailing_comma(at)).flat_map(move |at| {
            let token = &self.tree.tokens[at];
            [&self.text[token.range()]]
                .into_iter()
                .chain((token.closed && at + 1 < end).then_some(";"))
        })
    }
}
