//! Walks a template, and writes its tokens and the values of its holes.

use rustc_hash::FxHashSet;
use smalti_lexer::{Flags, Role, TokenKind};

use super::Writer;
use super::breaks::Lines;
use crate::code::{Fragment, Note};
use crate::grammar::{Joint, Plays};
use crate::lines::line_indent;
use crate::origin::text_range;
use crate::syntax::{Body, Hole, Part, Quoted};
use crate::value::Content;
use crate::{Error, Value};

/// The values of holes, by name. A later one hides an earlier one.
pub(super) type Scope<'v> = [(&'v str, &'v Value)];

/// What the template says around a hole.
#[derive(Clone, Copy)]
pub(super) struct Around {
    pub(super) joint: Joint,
    /// Whether it is all that a pair of brackets holds, on their line.
    pub(super) is_hugged: bool,
    /// Whether it is on the line of an opener or a separator just before it.
    pub(super) may_break: bool,
    /// Whether some of the template comes before it on its line.
    pub(super) is_mid_line: bool,
    /// Whether the next token is on its line, and is neither a word nor an opener.
    pub(super) is_before_mark: bool,
    pub(super) is_in_braces: bool,
    /// Where in the draft the bracket around it was written.
    pub(super) opened_at: Option<usize>,
    /// Whether a tag or plain text comes just before it.
    pub(super) follows_markup: bool,
    /// Whether the template has no other tokens than semicolons.
    pub(super) is_alone: bool,
    /// The separators that are left out before and after it, if it is empty.
    pub(super) dropped: [Option<TokenKind>; 2],
    /// Whether whitespace follows it.
    pub(super) is_spaced: bool,
    /// Whether it is the template's first line of several.
    pub(super) is_first_line: bool,
    pub(super) is_last: bool,
    pub(super) is_operand: bool,
    pub(super) is_item: bool,
}

/// One item of a list hole.
pub(super) enum Item<'v> {
    Value(&'v Value),
    Quote(&'v Body, Vec<(&'v str, &'v Value)>),
}

impl Item<'_> {
    pub(super) fn code(&self) -> Option<&Fragment> {
        if let Item::Value(value) = self { value.code().map(|code| &*code.0) } else { None }
    }
}

pub(crate) struct Filler<'a, 'w> {
    pub(crate) quoted: &'a Quoted,
    pub(crate) joints: &'a [(usize, Joint)],
    pub(crate) writer: &'a mut Writer<'w>,
    /// The captures whose comments have been written.
    pub(crate) commented: FxHashSet<*const Note>,
}

impl Filler<'_, '_> {
    pub(crate) fn body(&mut self, body: &Body, scope: &Scope<'_>) -> Result<(), Error> {
        let (text, source) = (&*self.quoted.traced, &*self.quoted.source.text);
        let (old, new) = (own_indent(source, body), self.writer.indent());
        let items = |part: &Part| match part {
            Part::Hole(hole) => self.items(hole, scope).map(|items| Some(items.is_empty())),
            _ => Ok(None),
        };
        let is_empty = body.parts.iter().map(items).collect::<Result<Vec<_>, _>>()?;
        let skipped = self.skipped(body, &is_empty);
        let (mut end, mut open) = (body.range.start, Vec::new());
        for (at, part) in body.parts.iter().enumerate() {
            let gap = std::mem::replace(&mut end, part.range().end)..part.range().start;
            let is_operator = |kind| {
                !self.quoted.dialect.vocabulary().is_word(kind)
                    && self.quoted.dialect.vocabulary().bracket(kind).is_none()
            };
            if part.kind().is_some_and(is_operator)
                && !skipped[at]
                && self.writer.operator(text, gap.clone(), part.range())
            {
                continue;
            }
            let is_blank = source[gap.clone()].trim_matches(' ').is_empty();
            let lines =
                open.last().and_then(|(_, _, lines): &(_, _, Option<Lines>)| lines.as_ref());
            match self.kept_break(body, at, scope, lines).filter(|_| is_blank) {
                Some(_) if skipped[at] || self.writer.is_at_line_start() => {}
                Some((indent, has_comma)) => {
                    if has_comma {
                        self.writer.either(",", "");
                    }
                    self.writer.line_break(1, &indent);
                }
                None if self.keeps_gap(body, &skipped, at)
                    || !source[gap.clone()].trim().is_empty() =>
                {
                    self.writer.gap(text, gap, (old, &new));
                }
                None => {}
            }
            match part {
                Part::Hole(hole) => {
                    let dropped = [at.wrapping_sub(1), at + 1]
                        .map(|at| body.parts.get(at)?.kind().filter(|_| skipped[at]));
                    let (opener, opened_at) = open.last().map(|it| (it.0, it.1)).unzip();
                    let mut around = self.around(body, at, opener);
                    if open.last().is_some_and(|it| it.2.is_some()) {
                        // The lines around its items are written here.
                        (
                            around.may_break,
                            around.is_mid_line,
                            around.is_before_mark,
                            around.is_last,
                        ) = (false, false, false, false);
                    }
                    self.hole(hole, scope, Around { dropped, opened_at, ..around })?;
                    // Some languages let a line end before a closer only after a comma.
                    if around.is_last && self.writer.has_waiting_comment() {
                        self.writer.either("", ",");
                    }
                }
                _ if skipped[at] => {}
                Part::Token(token) if self.quoted.dialect.is_separator(token.kind) => {
                    let follows_value = at > 0 && is_empty[at - 1] == Some(false);
                    if !(follows_value && self.writer.text().ends_with(&source[part.range()])) {
                        self.writer.separator(text, part.range());
                    }
                }
                Part::Token(token) if self.quoted.dialect.is_text(token.kind) => {
                    self.writer.plain_text(text, part.range(), (old, &new));
                }
                Part::Token(token)
                    if token.kind == TokenKind::STRING && !token.is(Flags::HOOKED) =>
                {
                    self.writer.string(text, part.range());
                }
                _ => self.writer.token(text, part.range()),
            }
            match part.kind() {
                Some(kind) if self.quoted.dialect.is_opener(kind) => {
                    open.push((kind, self.writer.text().len(), self.lines_of(body, at, scope)))
                }
                Some(kind) if self.quoted.dialect.is_closer(kind) => _ = open.pop(),
                _ => {}
            }
        }
        self.writer.gap(text, end..body.range.end, (old, &new));
        Ok(())
    }

    /// The parts that write nothing: empty holes, and one separator beside each.
    fn skipped(&self, body: &Body, is_empty: &[Option<bool>]) -> Vec<bool> {
        let dialect = &self.quoted.dialect;
        let mut skipped: Vec<bool> =
            is_empty.iter().map(|&is_empty| is_empty == Some(true)).collect();
        let kind = |at: Option<usize>| body.parts.get(at?)?.kind();
        for at in (0..skipped.len()).filter(|&at| is_empty[at] == Some(true)) {
            let (before, after) = (kind(at.checked_sub(1)), kind(Some(at + 1)));
            let begins_statement = at == 0
                || before.is_some_and(|kind| {
                    dialect.plays(kind, Plays::Block) || dialect.closes(kind, Plays::Block)
                });
            if before.is_some() && before == dialect.comma && !skipped[at - 1] {
                skipped[at - 1] = true;
            } else if after.is_some()
                && (after == dialect.comma || after == dialect.semicolon && begins_statement)
            {
                skipped[at + 1] = true;
            }
        }
        skipped
    }

    /// Of the gaps around skipped parts, the one beside a bracket stays, or else the last.
    fn keeps_gap(&self, body: &Body, skipped: &[bool], at: usize) -> bool {
        let dialect = &self.quoted.dialect;
        let first = at - skipped[..at].iter().rev().take_while(|&&is| is).count();
        let last = at + skipped[at..].iter().take_while(|&&is| is).count();
        let is = |at: usize, test: &dyn Fn(TokenKind) -> bool| {
            body.parts.get(at).is_none_or(|part| part.kind().is_some_and(test))
        };
        let follows_opener = is(first.wrapping_sub(1), &|kind| dialect.is_opener(kind));
        at == if follows_opener && !is(last, &|kind| dialect.is_closer(kind)) {
            first
        } else {
            last
        }
    }

    fn around(&self, body: &Body, at: usize, opener: Option<TokenKind>) -> Around {
        let (dialect, part) = (&self.quoted.dialect, &body.parts[at]);
        let known = self.joints.iter().find(|(offset, _)| *offset == part.range().start);
        let in_braces = opener.is_none_or(|kind| dialect.plays(kind, Plays::Block));
        let guess = if in_braces { Joint::Nothing } else { Joint::Comma };
        let before = body.parts.get(at.wrapping_sub(1)).and_then(Part::kind);
        let after = body.parts.get(at + 1).and_then(Part::kind);
        let is_last = after.is_some_and(|kind| dialect.is_closer(kind));
        let goes_on = |kind: TokenKind| match dialect.vocabulary().role(kind) {
            Role::Punctuation => {
                !dialect.is_separator(kind) && !is_last && !dialect.plays(kind, Plays::Block)
            }
            role => role == Role::Operator || kind == TokenKind::TEMPLATE_TEXT,
        };
        let rest = &self.quoted.source.text[part.range().end..body.range.end];
        let is_mark = |kind| !dialect.vocabulary().is_word(kind) && !dialect.is_opener(kind);
        let is_bare = |part: &Part| part.kind().is_none() || part.kind() == dialect.semicolon;
        let gap = |before: &Part| &self.quoted.source.text[before.range().end..part.range().start];
        let is_mid_line = body.parts[..at].last().is_some_and(|it| !gap(it).contains(['\n', '\r']));
        let precedes_item = |kind| {
            dialect.is_opener(kind)
                || Some(kind) == dialect.comma
                || Some(kind) == dialect.semicolon && in_braces && opener.is_some()
        };
        Around {
            may_break: is_mid_line && before.is_some_and(precedes_item),
            is_before_mark: after.is_some_and(is_mark)
                && !rest.trim_start_matches([' ', '\t']).starts_with(['\n', '\r']),
            is_mid_line,
            follows_markup: before.is_some_and(|kind| {
                dialect.is_text(kind) || dialect.ends_tag(dialect.vocabulary().text(kind))
            }),
            is_in_braces: in_braces && opener.is_some(),
            is_alone: std::ptr::eq(body, &self.quoted.body) && body.parts.iter().all(is_bare),
            dropped: [None; 2],
            opened_at: None,
            is_spaced: rest.starts_with(char::is_whitespace),
            joint: known.map_or(guess, |(_, joint)| *joint),
            is_hugged: before.is_some_and(|kind| dialect.is_opener(kind))
                && is_last
                && !self.writer.is_at_line_start(),
            is_first_line: at == 0 && rest.starts_with(['\n', '\r']),
            is_last,
            is_operand: after.is_some_and(goes_on),
            is_item: false,
        }
    }

    pub(super) fn error(&self, code: &str, hole: &Hole, message: String) -> Error {
        self.quoted.source.error(code, text_range(hole.range.clone()), message)
    }

    pub(super) fn lookup<'v>(&self, hole: &Hole, scope: &Scope<'v>) -> Result<&'v Value, Error> {
        let found = scope.iter().rfind(|(name, _)| **name == *hole.name).map(|(_, value)| *value);
        found.ok_or_else(|| {
            self.error("unbound-hole", hole, format!("the hole `{}` has no value", hole.name))
        })
    }

    pub(super) fn items<'v>(
        &self,
        hole: &'v Hole,
        scope: &Scope<'v>,
    ) -> Result<Vec<Item<'v>>, Error> {
        if let Some(body) = &hole.repeated {
            return self.repetitions(hole, body, scope);
        }
        let value = self.lookup(hole, scope)?;
        let is_something = |value: &&Value| !matches!(value.0, Content::Nothing);
        let items = value.items().filter(|_| hole.is_list).unwrap_or(std::slice::from_ref(value));
        let items = items.iter().filter(is_something);
        // The line breaks between the children of a tag are no items of a list in code. With no
        // brackets around them, several children would become a sequence, and all but one be lost.
        let code = items.clone().filter(|value| !is_line_break(value));
        let is_code = match self.quoted.body.parts.len() {
            1 => !self.writer.is_in_markup() && code.clone().count() == 1,
            _ => self.joints.contains(&(hole.range.start, Joint::Comma)),
        };
        Ok(if is_code { code.map(Item::Value).collect() } else { items.map(Item::Value).collect() })
    }

    /// A repeated quote is written once for each item of the lists that its holes are too deep for.
    fn repetitions<'v>(
        &self,
        hole: &Hole,
        body: &'v Body,
        scope: &Scope<'v>,
    ) -> Result<Vec<Item<'v>>, Error> {
        let (mut lists, mut has_empty) = (Vec::new(), false);
        for (inner, repeats) in body.holes() {
            let (value, wanted) =
                (self.lookup(inner, scope)?, repeats + usize::from(inner.is_list));
            has_empty |= value.items().is_some_and(<[Value]>::is_empty);
            lists.extend(
                value
                    .items()
                    .filter(|_| value.depth(wanted + 1) > wanted)
                    .map(|items| (inner, items)),
            );
        }
        let Some(&(first, items)) = lists.first() else {
            let message = "no hole of this repeated quote holds a list".into();
            return if has_empty {
                Ok(Vec::new())
            } else {
                Err(self.error("unfit-value", hole, message))
            };
        };
        if let Some((other, more)) = lists.iter().find(|(_, more)| more.len() != items.len()) {
            let message = format!(
                "the hole `{}` has {} items, but `{}` has {}",
                other.name,
                more.len(),
                first.name,
                items.len()
            );
            return Err(self.error("unfit-value", other, message));
        }
        let scope_of = |at: usize| {
            let current = lists.iter().map(move |(inner, items)| (&*inner.name, &items[at]));
            Item::Quote(body, scope.iter().copied().chain(current).collect())
        };
        Ok((0..items.len()).map(scope_of).collect())
    }
}

/// Whether `value` is plain text that only ends a line and indents the next.
fn is_line_break(value: &Value) -> bool {
    value.code().is_some_and(|code| {
        code.0.reading.is_text
            && code.text().trim().is_empty()
            && code.text().contains(['\n', '\r'])
    })
}

/// The indentation that all lines of `body` have in `source`. If it begins in the middle of a line,
/// a closing bracket on its last line tells.
fn own_indent<'s>(source: &'s str, body: &Body) -> &'s str {
    let (before, text) = (&source[..body.range.start], &source[body.range.clone()]);
    let begins_line = before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let last_line = text.rsplit(['\n', '\r']).next().unwrap_or_default();
    let closes = !begins_line && last_line.trim_start().starts_with([')', ']', '}']);
    line_indent(source, if closes { body.range.end } else { body.range.start }).0
}
