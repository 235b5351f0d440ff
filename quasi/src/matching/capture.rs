//! Captures as values, each with the comments beside it.
//!
//! A comment between the pattern's own tokens would vanish with them. It goes to the capture before
//! it if it touches that one, and otherwise to the next.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smalti_lexer::Flags;

use super::{Capture, Match};
use crate::code::{Layout, ListLayout, Note, Parting, Reading};
use crate::grammar::Reader;
use crate::host::Replacement;
use crate::lines::line_breaks;
use crate::value::Content;
use crate::{Code, Value};

/// The captures of a match.
pub(crate) struct Captured<'a> {
    pub(crate) values: Vec<(&'a str, Value)>,
    /// The comments that no capture took.
    pub(crate) loose: Vec<Note>,
}

fn leaves(capture: &Capture, all: &mut Vec<Range<usize>>) {
    match capture {
        Capture::Many(_, items) if !items.is_empty() => {
            items.iter().for_each(|item| leaves(item, all))
        }
        _ => all.push(capture.tokens()),
    }
}

impl Match {
    /// Whether `tokens` lie in what one of the holes that are `used` took.
    pub(crate) fn room_for(
        &self,
        tokens: &Range<usize>,
        used: &dyn Fn(&str) -> bool,
    ) -> Option<Range<usize>> {
        let slots = self.steps.slots.iter().zip(&self.found.captures);
        let mut pending: Vec<&Capture> =
            slots.filter(|(slot, _)| used(&slot.name)).map(|(_, capture)| capture).collect();
        while let Some(capture) = pending.pop() {
            let room = capture.tokens();
            if room.start > tokens.start || room.end < tokens.end {
                continue;
            }
            let Capture::Many(_, items) = capture else { return Some(room) };
            let [first, last] = [tokens.start + 1, tokens.end]
                .map(|end| items.partition_point(|item| item.tokens().end < end));
            let is_row = |pair: &[Capture]| pair[1].tokens().start <= pair[0].tokens().end + 1;
            if first < last && items[first..=last].windows(2).all(is_row) {
                return Some(room);
            }
            pending.extend(items.get(first));
        }
        None
    }

    /// The values of the holes that are `used`, with the `inner` replacements made in them.
    pub(crate) fn values(
        &self,
        used: &dyn Fn(&str) -> bool,
        inner: &[Replacement],
        reader: Option<Reader<'_>>,
    ) -> Captured<'_> {
        let (mut kept, mut dropped, mut captures) = (Vec::new(), Vec::new(), Vec::new());
        for (slot, capture) in self.steps.slots.iter().zip(&self.found.captures) {
            let (capture, is_used) =
                (self.joined(capture, inner), used(&slot.name) && &*slot.name != "_");
            leaves(&capture, if is_used { &mut kept } else { &mut dropped });
            captures.push((&*slot.name, capture, is_used));
        }
        kept.sort_by_key(|tokens| (tokens.start, tokens.end));
        let (mut layouts, loose) = self.comments(&kept, &dropped);
        let reader = reader.unwrap_or_else(|| Reader::new(&self.host.tree.dialect));
        let values = captures.into_iter().filter(|(.., is_used)| *is_used);
        let values = values.map(|(name, capture, _)| {
            (name, self.value_of(&capture, &mut layouts, (inner, reader), false))
        });
        Captured { values: values.collect(), loose }
    }

    /// `capture`, with items that one replacement covers as one.
    fn joined(&self, capture: &Capture, inner: &[Replacement]) -> Capture {
        let Capture::Many(at, items) = capture else { return capture.clone() };
        let mut joined: Vec<Capture> = Vec::with_capacity(items.len());
        for item in items {
            let start = self.host.tree.bytes(item.tokens()).start;
            let covering = inner.get(inner.partition_point(|new| new.bytes.end <= start));
            match (joined.last_mut(), covering.is_some_and(|new| new.bytes.start < start)) {
                (Some(Capture::One(last)), true) => last.end = item.tokens().end,
                _ => joined.push(self.joined(item, inner)),
            }
        }
        Capture::Many(*at, joined)
    }

    /// Hands each comment outside the captures to one of `kept`, or else leaves it loose.
    fn comments(
        &self,
        kept: &[Range<usize>],
        dropped: &[Range<usize>],
    ) -> (FxHashMap<Range<usize>, Layout>, Vec<Note>) {
        let (tree, tokens) = (&self.host.tree, &self.found.tokens);
        let ends: FxHashMap<usize, usize> = kept
            .iter()
            .chain(dropped)
            .filter(|taken| !taken.is_empty())
            .map(|taken| (taken.start, taken.end))
            .collect();
        let (mut layouts, mut loose) = (FxHashMap::<_, Layout>::default(), Vec::new());
        let after = |at: usize| ends.get(&at).map_or(at + 1, |&end| end);
        let gaps = std::iter::successors(Some(after(tokens.start)), |&at| Some(after(at)));
        for at in gaps.take_while(|&at| at < tokens.end) {
            let count = kept.partition_point(|taken| taken.start < at);
            let (previous, next) = (kept[..count].last(), kept.get(count));
            for note in self.host.notes(at) {
                let ends_line = note.ends_line && !note.starts_line;
                let touches = |previous: &&Range<usize>| match next {
                    None => true,
                    Some(next) if previous.end == at => next.start > at || ends_line,
                    _ => {
                        previous.end + 1 == at
                            && ends_line
                            && tree.dialect.is_separator(tree.tokens[at - 1].kind)
                    }
                };
                match (previous.filter(touches), next) {
                    (Some(previous), _) => {
                        layouts.entry(previous.clone()).or_default().trailing.push(note)
                    }
                    (_, Some(next)) => layouts.entry(next.clone()).or_default().leading.push(note),
                    _ => loose.push(note),
                }
            }
        }
        (layouts, loose)
    }

    fn value_of(
        &self,
        capture: &Capture,
        layouts: &mut FxHashMap<Range<usize>, Layout>,
        (inner, reader): (&[Replacement], Reader<'_>),
        is_item: bool,
    ) -> Value {
        let (host, tree, tokens) = (&*self.host, &self.host.tree, capture.tokens());
        if let Capture::Many(_, items) = capture {
            let Layout { mut leading, trailing, .. } = if items.is_empty() {
                layouts.remove(&tokens).unwrap_or_default()
            } else {
                Layout::default()
            };
            leading.extend(trailing);
            let items =
                items.iter().map(|item| self.value_of(item, layouts, (inner, reader), true));
            return Value(Content::List(items.collect(), leading.into()));
        }
        let bytes = tree.bytes(tokens.clone());
        let text = host.replaced(bytes.clone(), inner, true);
        let same = inner.get(inner.partition_point(|new| new.bytes.start < bytes.start));
        let sort = match same.filter(|new| new.bytes == bytes) {
            Some(new) => new.sort,
            None if tree.is_flat() => expression_sort(reader, text.text()),
            None => tree.sort(tokens.clone()),
        };
        let reading = Reading {
            sort,
            is_firm: !tree.is_flat(),
            is_rough: tree.is_flat() && is_item,
            is_text: tokens.len() == 1 && tree.dialect.is_text(tree.tokens[tokens.start].kind),
            is_markup_value: tree.is_markup_value(tokens.clone())
                && text.text().chars().next() == self.host.token_text(tokens.start).chars().next(),
            is_chained: tree.is_chained(tokens.clone()),
            covers: false,
        };
        let (gap, previous) =
            (tree.gap(tokens.start, 0), tree.tokens.get(tokens.start.wrapping_sub(1)));
        let layout = Layout {
            indent: host.indent(bytes.start).into(),
            is_captured: true,
            is_glued: gap.is_empty()
                && previous.is_some_and(|previous| !tree.dialect.is_separator(previous.kind)),
            breaks: line_breaks(&host.text.text()[gap]),
            list: if is_item { self.list_layout(tokens.clone()) } else { ListLayout::default() },
            is_closed: tree.tokens[tokens.end - 1].closed,
            is_level: tree.dialect.is_expression(sort) && self.is_level(tokens.clone()),
            parted: [(tokens.start, tokens.start.wrapping_sub(1)), (tokens.end, tokens.end)]
                .map(|(line, token)| self.parting(line, token).filter(|_| !is_item)),
            ..layouts.remove(&tokens).unwrap_or_default()
        };
        Code::new(&tree.dialect, text, reading, layout).into()
    }

    /// The line break before the token `line`, if there is one, and `token` is an operator of the match.
    fn parting(&self, line: usize, token: usize) -> Option<Parting> {
        let (host, dialect) = (&*self.host, &self.host.tree.dialect);
        let token =
            host.tree.tokens.get(token).filter(|_| self.found.tokens.contains(&token))?.kind;
        let gap = &host.text.text()[host.tree.gap(line, 0)];
        let is_operator = dialect.vocabulary().bracket(token).is_none()
            && !dialect.is_separator(token)
            && !dialect.vocabulary().is_word(token);
        let indent = |at: usize| host.indent(host.tree.tokens[at].range().start);
        let step = indent(line).strip_prefix(indent(self.found.tokens.start))?;
        (is_operator && line_breaks(gap) > 0 && gap.trim().is_empty())
            .then(|| Parting { token, step: step.into() })
    }

    fn is_level(&self, tokens: Range<usize>) -> bool {
        let (host, tree) = (&*self.host, &self.host.tree);
        let next = |&at: &usize| {
            Some(tree.tokens[at].partner().unwrap_or(at) + 1).filter(|next| *next < tokens.end)
        };
        let indent = |at: usize| host.indent(tree.tokens[at].range().start);
        let mut later = std::iter::successors(Some(tokens.start), next).skip(1);
        later
            .find(|&at| tree.tokens[at].is(Flags::LINE_START))
            .is_some_and(|at| indent(at) == indent(tokens.start))
    }

    fn list_layout(&self, item: Range<usize>) -> ListLayout {
        let (host, tree, text) = (&*self.host, &self.host.tree, self.host.text.text());
        let own = tree.whole(item.clone(), true).map(|(first, _)| first);
        // A hole of a repeated quote may take only the start of an item.
        let longer = tree.starting(item.start).take_while(|&span| Some(span) < own);
        let longer = longer.filter(|_| item.start > self.found.tokens.start).last();
        let listed = own.into_iter().chain(longer).find(|&span| tree.is_listed(span));
        let ends = listed.map(|first| host.list_around(first));
        let [first, last] = ends.map_or([item.clone(), item.clone()], |(first, last)| {
            [first, last].map(|span| tree.spans[span].tokens())
        });
        let end = last.end + usize::from(tree.is_suffix(last.end));
        let closer = tree.after_comma(end);
        let begins_line = |at: usize| line_breaks(&text[tree.gap(at, text.len())]) > 0;
        let indent = |at: usize| host.indent(tree.tokens[at].range().start);
        let opener =
            if ends.is_some() { first.start.checked_sub(1) } else { Some(self.found.tokens.start) };
        let opener = opener.filter(|_| begins_line(item.start));
        let step = opener.and_then(|opener| indent(item.start).strip_prefix(indent(opener)));
        let token = &tree.tokens[item.start];
        let is_in_tag = token.is(Flags::HOOKED) && !tree.gap(first.start, 0).is_empty();
        let is_closed =
            tree.tokens.get(closer).is_some_and(|next| tree.dialect.is_closer(next.kind));
        ListLayout {
            step: step.unwrap_or_default().into(),
            has_trailing_comma: is_closed && closer > end,
            closes_on_own_line: (is_closed || is_in_tag) && begins_line(closer),
            is_in_tag,
        }
    }
}

/// The sort of expressions, if `text` is one.
fn expression_sort(reader: Reader<'_>, text: &str) -> Option<smalti_opp::SortId> {
    let home = reader.dialect.main_homes().first()?;
    let tree = reader.strict_tree(&home.around(text)).ok()?;
    let sort = tree.sort(tree.within(home.before.len()..home.before.len() + text.len()));
    sort.filter(|_| tree.errors.is_empty() && reader.dialect.is_expression(sort))
}
