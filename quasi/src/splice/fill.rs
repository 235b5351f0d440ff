//! Walks a template, and writes its tokens and the values of its holes.

use std::sync::Arc;

use smalti_lexer::{Role, TokenKind};

use super::{Piece, Writer, literal};
use crate::code::{Fragment, Layout, Note, Reading};
use crate::error::excerpt;
use crate::grammar::Joint;
use crate::matching::line_indent;
use crate::origin::{Traced, text_range};
use crate::scan::{Body, Hole, Part};
use crate::template::Quoted;
use crate::value::Content;
use crate::{Error, Value};

/// The values of holes, by name. A later one hides an earlier one.
type Scope<'v> = [(&'v str, &'v Value)];

/// What the template says around a hole.
#[derive(Clone, Copy)]
struct Around {
    joint: Joint,
    /// Whether it is all that a pair of brackets holds, on their line.
    is_hugged: bool,
    is_last: bool,
    is_operand: bool,
    is_item: bool,
}

/// One item of a list hole.
enum Item<'v> {
    Value(&'v Value),
    Quote(&'v Body, Vec<(&'v str, &'v Value)>),
}

pub(crate) struct Filler<'a, 'w> {
    pub(crate) quoted: &'a Quoted,
    pub(crate) joints: &'a [(usize, Joint)],
    pub(crate) writer: &'a mut Writer<'w>,
    /// The captures whose comments have been written.
    pub(crate) commented: rustc_hash::FxHashSet<*const ()>,
}

impl Filler<'_, '_> {
    pub(crate) fn body(&mut self, body: &Body, scope: &Scope<'_>) -> Result<(), Error> {
        let (text, source) = (&*self.quoted.traced, &*self.quoted.source.text);
        let (old, new) = (self.own_indent(body), self.writer.indent());
        let items = |part: &Part| match part {
            Part::Hole(hole) => self.items(hole, scope).map(|items| Some(items.is_empty())),
            _ => Ok(None),
        };
        let is_empty = body.parts.iter().map(items).collect::<Result<Vec<_>, _>>()?;
        let skipped = self.skipped(body, &is_empty);
        let (mut end, mut open) = (body.range.start, Vec::new());
        for (at, part) in body.parts.iter().enumerate() {
            let gap = std::mem::replace(&mut end, part.range().end)..part.range().start;
            if self.keeps_gap(body, &skipped, at) || !source[gap.clone()].trim().is_empty() {
                self.writer.gap(text, gap, (old, &new));
            }
            match part {
                Part::Hole(hole) => {
                    self.hole(hole, scope, self.around(body, at, open.last().copied()))?
                }
                _ if skipped[at] => {}
                Part::Token(token) if self.quoted.dialect.is_separator(token.kind) => {
                    let follows_value = at > 0 && is_empty[at - 1] == Some(false);
                    if !(follows_value && self.writer.text().ends_with(&source[part.range()])) {
                        self.writer.separator(text, part.range());
                    }
                }
                _ => self.writer.token(text, part.range()),
            }
            match part.kind() {
                Some(kind) if self.quoted.dialect.is_opener(kind) => open.push(kind),
                Some(kind) if self.quoted.dialect.is_closer(kind) => _ = open.pop(),
                _ => {}
            }
        }
        self.writer.gap(text, end..body.range.end, (old, &new));
        Ok(())
    }

    /// The indentation that all lines of `body` have in its source.
    fn own_indent<'s>(&self, body: &Body) -> &'s str
    where
        Self: 's,
    {
        let quoted: &'s Quoted = self.quoted;
        let source = &*quoted.source.text;
        let last = body.parts.last().map_or(body.range.start, |part| part.range().start);
        let (indent, _) = line_indent(source, last);
        let last_line = source[..last].rsplit(['\n', '\r']).next().unwrap_or_default();
        let closes = last_line
            .trim_start()
            .chars()
            .chain(source[last..].chars())
            .next()
            .is_some_and(|first| ")]}".contains(first));
        let begins_line =
            source[..body.range.start].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        if closes && !begins_line { indent } else { line_indent(source, body.range.start).0 }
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
                    dialect.is_spelled(kind, "{") || dialect.is_spelled(kind, "}")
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
        let in_braces = opener.is_none_or(|kind| dialect.is_spelled(kind, "{"));
        let guess = if in_braces { Joint::Nothing } else { Joint::Comma };
        let before = body.parts.get(at.wrapping_sub(1)).and_then(Part::kind);
        let after = body.parts.get(at + 1).and_then(Part::kind);
        let is_last = after.is_some_and(|kind| dialect.is_closer(kind));
        let goes_on = |kind: TokenKind| match dialect.vocabulary().role(kind) {
            Role::Punctuation => {
                !dialect.is_separator(kind) && !is_last && !dialect.is_spelled(kind, "{")
            }
            role => role == Role::Operator || kind == TokenKind::TEMPLATE_TEXT,
        };
        Around {
            joint: known.map_or(guess, |(_, joint)| *joint),
            is_hugged: before.is_some_and(|kind| dialect.is_opener(kind))
                && is_last
                && !self.writer.is_at_line_start(),
            is_last,
            is_operand: after.is_some_and(goes_on),
            is_item: false,
        }
    }

    fn error(&self, code: &str, hole: &Hole, message: String) -> Error {
        self.quoted.source.error(code, text_range(hole.range.clone()), message)
    }

    fn lookup<'v>(&self, hole: &Hole, scope: &Scope<'v>) -> Result<&'v Value, Error> {
        let found = scope.iter().rfind(|(name, _)| **name == *hole.name).map(|(_, value)| *value);
        found.ok_or_else(|| {
            self.error("unbound-hole", hole, format!("the hole `{}` has no value", hole.name))
        })
    }

    fn items<'v>(&self, hole: &'v Hole, scope: &Scope<'v>) -> Result<Vec<Item<'v>>, Error> {
        if let Some(body) = &hole.repeated {
            return self.repetitions(hole, body, scope);
        }
        let value = self.lookup(hole, scope)?;
        let is_something = |value: &&Value| !matches!(value.0, Content::Nothing);
        let items = value.items().filter(|_| hole.is_list).unwrap_or(std::slice::from_ref(value));
        Ok(items.iter().filter(is_something).map(Item::Value).collect())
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

    fn hole(&mut self, hole: &Hole, scope: &Scope<'_>, around: Around) -> Result<(), Error> {
        let items = self.items(hole, scope)?;
        let value = self.lookup(hole, scope).ok();
        if let (false, [Item::Value(only)]) =
            (hole.is_list && value.is_some_and(|value| value.items().is_some()), &items[..])
        {
            return self.value(hole, only, around, hole.is_list);
        }
        let piece = Piece {
            may_be_many: true,
            hole: hole.range.clone(),
            is_unchecked: items.len() == 1 && !self.is_rough(&items, around),
            ..Piece::default()
        };
        if let (Some(Content::List(_, notes)), true) =
            (value.map(|value| &value.0), items.is_empty())
        {
            self.notes(Arc::as_ptr(notes).cast(), notes, false);
        }
        let outer = self.writer.indent();
        let is_broken = around.is_hugged && self.needs_lines(&items, around);
        if is_broken {
            let own = layout(&items[0]).and_then(|layout| layout.indent.strip_prefix(&outer));
            let unit = if outer.starts_with('\t') { "\t" } else { "  " };
            let unit = own.filter(|own| !own.is_empty() && own.len() <= 4).unwrap_or(unit);
            self.writer.trim_spaces();
            self.writer.line_break(1, &(outer.clone() + unit));
        }
        let has_own_lines = self.writer.is_at_line_start();
        let (piece, indent) = (self.writer.open(piece), self.writer.indent());
        for (at, item) in items.iter().enumerate() {
            if at > 0 {
                self.joint(item, around.joint, (has_own_lines, &indent));
            }
            self.item(hole, item, Around { is_item: true, is_operand: false, ..around })?;
        }
        self.writer.close(piece);
        let had_comma =
            items.last().and_then(layout).is_some_and(|layout| layout.has_trailing_comma);
        if had_comma && has_own_lines && around.is_last && around.joint == Joint::Comma {
            self.writer.trailing_comma();
        }
        if is_broken {
            self.writer.line_break(1, &outer);
            self.writer.skip_spaces();
        }
        Ok(())
    }

    fn is_rough(&self, items: &[Item<'_>], around: Around) -> bool {
        let is_rough = |item: &Item<'_>| matches!(item, Item::Value(value) if value.code().is_some_and(|code| code.0.reading.is_rough));
        around.joint != Joint::Comma && items.iter().any(is_rough)
    }

    /// Whether a list between brackets had, or needs, lines of its own.
    fn needs_lines(&self, items: &[Item<'_>], around: Around) -> bool {
        let is_long = |item: &Item<'_>| match item {
            Item::Value(value) => value
                .code()
                .is_some_and(|code| code.text().contains('\n') || code.0.layout.breaks > 0),
            Item::Quote(body, _) => self.quoted.source.text[body.range.clone()].contains('\n'),
        };
        items.first().and_then(layout).is_some_and(|layout| layout.breaks > 0)
            || around.joint != Joint::Comma && items.iter().any(is_long)
    }

    fn joint(&mut self, next: &Item<'_>, joint: Joint, (has_own_lines, indent): (bool, &str)) {
        let is_ended = self.writer.text().ends_with([';', ',']);
        let separator = match joint {
            Joint::Comma => ",",
            Joint::Semicolon if !self.quoted.dialect.ends_statements_at_lines() => ";",
            _ => "",
        };
        if !is_ended {
            self.writer.separator(&Traced::plain(separator), 0..separator.len());
        }
        let reading = if let Item::Value(value) = next {
            value.code().map(|code| code.0.reading)
        } else {
            None
        };
        let is_capture = reading.is_some_and(|reading| reading.is_firm || reading.is_rough);
        let needs_break =
            separator.is_empty() && !is_ended && !self.writer.text().ends_with(['}', '>']);
        let wants_break = has_own_lines && (joint != Joint::Comma || !is_capture);
        match layout(next)
            .map_or(0, |layout| layout.breaks)
            .max((needs_break || wants_break).into())
        {
            0 => self.writer.space(),
            count => self.writer.line_break(count, indent),
        }
    }

    fn item(&mut self, hole: &Hole, item: &Item<'_>, around: Around) -> Result<(), Error> {
        match item {
            Item::Value(value) => self.value(hole, value, around, false),
            Item::Quote(body, scope) => {
                let piece = Piece {
                    hole: hole.range.clone(),
                    may_be_many: true,
                    may_follow_break: true,
                    ..Piece::default()
                };
                let piece = self.writer.open(piece);
                self.body(body, scope)?;
                self.writer.close(piece);
                Ok(())
            }
        }
    }

    /// Writes one value. If it `spreads`, code that reads as a list stays one.
    fn value(
        &mut self,
        hole: &Hole,
        value: &Value,
        around: Around,
        spreads: bool,
    ) -> Result<(), Error> {
        let dialect = &self.quoted.dialect;
        let refuse = |what: String| {
            self.error("unfit-value", hole, format!("{what} does not fit the hole `{}`", hole.name))
        };
        let mut piece = Piece {
            hole: hole.range.clone(),
            kind: hole.kind.clone(),
            may_follow_break: around.is_item,
            is_operand: around.is_operand && !spreads,
            reading: Reading { sort: dialect.expression, ..Reading::default() },
            ..Piece::default()
        };
        let wants_name =
            hole.kind.as_ref().is_some_and(|kind| kind.tokens.contains(TokenKind::NAME));
        let text = match &value.0 {
            Content::Code(code) if self.quoted.is_for(code.language()) => {
                self.code(&code.0, piece, (around, spreads));
                return Ok(());
            }
            Content::Code(code) => {
                return Err(refuse(format!("code of {}", code.language().name())));
            }
            Content::Text(text) if !wants_name => {
                piece.respelling = literal::is_word(dialect, text).then(|| text.clone());
                let literal = literal::string(dialect, text).or_else(|| piece.respelling.clone());
                literal.ok_or_else(|| refuse(format!("the string {:?}", excerpt(text))))?
            }
            Content::Text(name) | Content::Name(name) if literal::is_word(dialect, name) => {
                piece.is_name = true;
                name.clone()
            }
            Content::Text(name) | Content::Name(name) => {
                return Err(refuse(format!("{:?} is not a name, and", excerpt(name))));
            }
            Content::Literal(text) => text.clone(),
            Content::Unfit(what) => return Err(refuse(what.clone())),
            Content::List(..) | Content::Nothing => {
                let help =
                    format!("write `${{...{}}}`, or put the hole in a repeated quote", hole.name);
                return Err(refuse("a list".into()).with_help(help));
            }
        };
        let piece = self.writer.open(piece);
        self.writer.add(&text);
        self.writer.close(piece);
        Ok(())
    }

    fn code(&mut self, code: &Arc<Fragment>, mut piece: Piece, (around, spreads): (Around, bool)) {
        piece.reading = Reading { sort: code.reading.sort.filter(|_| !spreads), ..code.reading };
        piece.may_be_many = !self.quoted.dialect.is_expression(piece.reading.sort);
        piece.is_unchecked =
            code.reading.is_rough && around.is_item && around.joint != Joint::Comma;
        let piece = self.writer.open(piece);
        self.notes(code.layout.leading.as_ptr().cast(), &code.layout.leading, true);
        self.writer.code(&code.text, &code.layout.indent);
        self.writer.close(piece);
        self.notes(code.layout.trailing.as_ptr().cast(), &code.layout.trailing, false);
    }

    /// Writes the comments of a capture, unless an earlier copy of it has them.
    fn notes(&mut self, identity: *const (), notes: &[Note], lead: bool) {
        match !notes.is_empty() && self.commented.insert(identity) {
            true if lead => self.writer.leading(notes),
            true => self.writer.trailing(notes),
            false => {}
        }
    }
}

fn layout<'v>(item: &Item<'v>) -> Option<&'v Layout> {
    if let Item::Value(value) = item { value.code().map(|code| &code.0.layout) } else { None }
}
