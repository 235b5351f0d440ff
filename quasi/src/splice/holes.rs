//! Writes what fills one hole: a value, or a list with its separators.

use std::sync::Arc;

use smalti_lexer::TokenKind;

use super::fill::{Around, Item, Scope};
use super::{Filler, Omission, Piece, Trailing, literal};
use crate::code::{Fragment, Layout, Note, Reading};
use crate::error::{excerpt, keyword_message};
use crate::grammar::{Joint, Plays};
use crate::origin::Traced;
use crate::syntax::Hole;
use crate::value::Content;
use crate::{Error, Value};

/// An item that is indented further than this under its bracket is aligned with something.
const WIDEST_INDENT: usize = 4;

impl Filler<'_, '_> {
    pub(super) fn hole(
        &mut self,
        hole: &Hole,
        scope: &Scope<'_>,
        around: Around,
    ) -> Result<(), Error> {
        let items = self.items(hole, scope)?;
        // A quote that is written no times still leaves the comments of its empty lists.
        for (inner, _) in
            hole.repeated.iter().filter(|_| items.is_empty()).flat_map(|body| body.holes())
        {
            if let Content::List(_, notes) = &self.lookup(inner, scope)?.0 {
                self.only_notes(notes, around);
            }
        }
        match (self.lookup(hole, scope).ok().map(|value| &value.0), &items[..]) {
            (Some(Content::List(_, notes)), []) if hole.is_list => self.only_notes(notes, around),
            (Some(Content::List(..)), _) if hole.is_list => {}
            (_, [Item::Value(only)]) => return self.value(hole, only, around, hole.is_list),
            _ => {}
        }
        self.lay_out(hole, &items, around)
    }

    /// Writes the comments of an empty list. Between brackets, they keep the lines that they had.
    fn only_notes(&mut self, notes: &[Note], around: Around) {
        let has_lines = around.is_hugged && around.is_before_mark;
        match notes.first().filter(|first| has_lines && first.starts_line) {
            Some(first) if !self.commented.contains(&notes.as_ptr()) => {
                let outer = self.writer.indent();
                let own = first.indent.strip_prefix(&outer).filter(is_unit);
                self.writer.indent_line(&outer, own.unwrap_or(usual_unit(&first.indent)));
                self.notes(notes, true);
                self.writer.indent_line(&outer, "");
                self.writer.skip_spaces();
            }
            _ => self.notes(notes, false),
        }
    }

    /// Writes a list, with the line breaks before and after it that it had or needs.
    fn lay_out(&mut self, hole: &Hole, items: &[Item<'_>], around: Around) -> Result<(), Error> {
        let (first, last) = (captured(items.first()), captured(items.last()));
        let is_in_tag = first.is_some_and(|first| first.list.is_in_tag);
        let may_break = around.may_break || is_in_tag && around.is_mid_line;
        let is_broken = around.is_hugged && self.needs_lines(items, around)
            || may_break && first.is_some_and(|first| first.breaks > 0);
        // Items that were no deeper than the line of their opener were not indented from that line.
        let is_stepped = first.is_some_and(|first| !first.list.step.is_empty());
        let outer = match around.opened_at.filter(|_| around.may_break) {
            Some(opener) if is_stepped => self.writer.indent_at(opener),
            _ if is_stepped => self.writer.indent(),
            _ => self.writer.own_indent(),
        };
        if is_broken {
            self.writer.indent_line(&outer, indent_unit(first, &outer, around));
        }
        let has_own_lines = self.writer.is_at_line_start() || around.is_first_line;
        self.list(hole, items, around, has_own_lines)?;
        let kept =
            last.filter(|_| around.joint == Joint::Comma || is_in_tag).map(|last| &last.list);
        let is_at_end = around.is_before_mark && (around.is_last || is_in_tag);
        let ends_line = is_at_end && kept.map_or(is_broken, |list| list.closes_on_own_line);
        let is_closer_below =
            ends_line || has_own_lines && around.is_last && !around.is_before_mark;
        if is_closer_below && kept.is_some_and(|list| list.has_trailing_comma) {
            self.writer.either(",", "");
        }
        if ends_line {
            self.writer.line_break(1, &outer);
            self.writer.skip_spaces();
        }
        Ok(())
    }

    fn list(
        &mut self,
        hole: &Hole,
        items: &[Item<'_>],
        around: Around,
        has_own_lines: bool,
    ) -> Result<(), Error> {
        let any = |test: fn(&Reading) -> bool| {
            items.iter().filter_map(Item::code).any(|code| test(&code.reading))
        };
        let is_rough = around.joint != Joint::Comma && any(|reading| reading.is_rough);
        let is_unchecked = items.len() == 1 && !is_rough || any(|reading| reading.is_text);
        let omission = items.is_empty().then(|| self.omission(hole, around)).flatten();
        let piece = Piece {
            may_be_many: true,
            hole: hole.range.clone(),
            is_unchecked,
            omission,
            ..Piece::default()
        };
        let (piece, indent) = (self.writer.open(piece), self.writer.indent());
        // Items that go on from the first one's line stay as much deeper than it as they were.
        let first = captured(items.first()).filter(|first| {
            !has_own_lines && (around.joint == Joint::Comma || first.list.is_in_tag)
        });
        let indent =
            indent + first.filter(|_| around.is_mid_line).map_or("", |first| &first.list.step);
        for (at, item) in items.iter().enumerate() {
            if at > 0 {
                let deeper = first.zip(captured(Some(item)));
                let deeper = deeper.and_then(|(first, own)| own.indent.strip_prefix(&first.indent));
                let less = outdent(captured(items.first()), captured(Some(item)));
                let indent = less.and_then(|less| indent.strip_suffix(less)).unwrap_or(&indent);
                let indent = indent.to_owned() + deeper.unwrap_or_default();
                self.joint([&items[at - 1], item], around, (has_own_lines, &indent));
            }
            self.item(hole, item, Around { is_item: true, is_operand: false, ..around })?;
        }
        self.writer.close(piece);
        Ok(())
    }

    /// What could stand in a hole that writes nothing. No code can take the place of a last list.
    fn omission(&self, hole: &Hole, around: Around) -> Option<Omission> {
        let dialect = &self.quoted.dialect;
        let [before, after] =
            around.dropped.map(|kind| kind.map_or("", |kind| dialect.vocabulary().text(kind)));
        let (after, name) = (if before.is_empty() { after } else { "" }, dialect.sample_name());
        (!hole.is_list || !around.is_last).then(|| Omission {
            stand_in: format!("{before} {name} {after}"),
            own: before.len() + 1..before.len() + 1 + name.len(),
            is_apart: hole.is_list && around.joint != Joint::Comma && around.is_spaced,
        })
    }

    /// Whether a list between brackets had, or needs, lines of its own.
    fn needs_lines(&self, items: &[Item<'_>], around: Around) -> bool {
        let began_line = |code: &Fragment| code.layout.breaks > 0;
        let is_long = |item: &Item<'_>| match item {
            Item::Quote(body, _) => self.quoted.source.text[body.range.clone()].contains('\n'),
            _ => {
                item.code().is_some_and(|code| began_line(code) || code.text.text().contains('\n'))
            }
        };
        items.first().and_then(Item::code).is_some_and(began_line)
            || around.joint != Joint::Comma && items.iter().any(is_long)
            || around.joint == Joint::Semicolon && items.len() > 1
    }

    /// Writes what comes before the item `next`. A capture keeps the line breaks that it had.
    fn joint(
        &mut self,
        [previous, next]: [&Item<'_>; 2],
        around: Around,
        (has_own_lines, indent): (bool, &str),
    ) {
        let (dialect, joint, layout) = (&self.quoted.dialect, around.joint, captured(Some(next)));
        // Members that the end of a line kept apart get a comma only if their new place needs one.
        let is_apart = joint == Joint::Comma
            && around.is_in_braces
            && layout.is_some_and(|layout| layout.breaks > 0)
            && previous.code().is_some_and(|code| {
                let sort = code.reading.sort;
                code.layout.is_closed && !dialect.is_statement(sort) && !dialect.is_expression(sort)
            });
        let is_ended = self.writer.text().ends_with([';', ',']);
        let separator = match joint {
            Joint::Comma => ",",
            Joint::Semicolon if !self.quoted.dialect.ends_statements_at_lines() => ";",
            _ => "",
        };
        if !is_ended && is_apart {
            self.writer.either("", ",");
        } else if !is_ended {
            self.writer.separator(&Traced::plain(separator), 0..separator.len());
        }
        if joint == Joint::Nothing && layout.is_some_and(|layout| layout.is_glued) {
            return;
        }
        let is_term =
            next.code().is_some_and(|code| self.quoted.dialect.is_expression(code.reading.sort));
        let keeps_line = layout.is_some() && !is_term;
        let ends_itself = joint == Joint::Nothing && (keeps_line || self.ends_bracket_or_tag());
        let needs_break = separator.is_empty() && !is_ended && !ends_itself;
        let wants_break = has_own_lines && (joint != Joint::Comma || layout.is_none());
        // Between the children of a tag, a space would be one more child.
        let is_child = joint == Joint::Nothing
            && dialect.has_text()
            && (around.follows_markup || is_term && dialect.ends_tag(self.writer.text()));
        let needs_break = needs_break && !is_child;
        match layout.map_or(0, |layout| layout.breaks).max((needs_break || wants_break).into()) {
            0 if is_child => {}
            0 => self.writer.space(),
            count => self.writer.line_break(count, indent),
        }
    }

    fn item(&mut self, hole: &Hole, item: &Item<'_>, around: Around) -> Result<(), Error> {
        match item {
            Item::Value(value) => self.value(hole, value, around, false),
            Item::Quote(body, scope) => {
                let (hole, may_be_many) = (hole.range.clone(), true);
                let piece = self.writer.open(Piece {
                    hole,
                    may_be_many,
                    may_follow_break: true,
                    ..Piece::default()
                });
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
        let mut piece = Piece {
            hole: hole.range.clone(),
            kind: hole.kind.clone(),
            may_follow_break: around.is_item,
            is_operand: around.is_operand && !spreads,
            reading: Reading { sort: dialect.expression, ..Reading::default() },
            ..Piece::default()
        };
        if let Some(code) = value.code().filter(|code| dialect.is_kin(&code.0.dialect)) {
            let (own, reading) = (&code.0.dialect, code.0.reading);
            let sort =
                reading.sort.filter(|_| !spreads).and_then(|sort| dialect.sort_like(own, sort));
            piece.reading = Reading { sort, ..reading };
            piece.may_be_many = sort.is_none();
            piece.is_unchecked = reading.is_rough && around.is_item && around.joint != Joint::Comma;
            piece.omission = code
                .text()
                .is_empty()
                .then(|| self.omission(hole, around))
                .flatten()
                .filter(|_| !around.is_item);
            if reading.is_markup_value {
                piece.is_in_markup = around.follows_markup;
                self.respell_markup(&code.0, &mut piece);
            }
            self.code(&code.0, piece);
            return Ok(());
        }
        let text = self.spelling(hole, value, &mut piece)?;
        // With nothing around it, no place says that a keyword is a key.
        if around.is_alone && piece.keyword.is_some() {
            piece.respelling = None;
            if piece.is_name {
                return Err(self.error("unfit-value", hole, keyword_message(&text, &hole.name)));
            }
        }
        let piece = self.writer.open(piece);
        self.writer.add(&text);
        self.writer.close(piece);
        Ok(())
    }

    /// Whether what is written so far ends with a block or a tag.
    fn ends_bracket_or_tag(&self) -> bool {
        let (dialect, text) = (&self.quoted.dialect, self.writer.text());
        dialect.ends_tag(text)
            || dialect.brackets(Plays::Block).is_some_and(|it| text.ends_with(it.1))
    }

    /// Gives a value from markup the spelling that it has in code, if that is another.
    fn respell_markup(&self, string: &Fragment, piece: &mut Piece) {
        let embed = self.quoted.dialect.brackets(Plays::Embed);
        if embed.is_some_and(|(open, _)| string.text.text().starts_with(open)) {
            piece.respelling = literal::unbraced(&self.quoted.dialect, string.text.text());
            (piece.reading.sort, piece.may_be_many) = (None, false);
            return;
        }
        let (text, value) =
            (string.text.text(), literal::markup_value(&self.quoted.dialect, string.text.text()));
        let is_same = |value: &String| value.len() + 2 == text.len() && !value.contains('\\');
        piece.reading.is_markup_value = !value.as_ref().is_some_and(is_same);
        let value = value.filter(|value| !is_same(value));
        piece.respelling = value.and_then(|value| literal::string(&self.quoted.dialect, &value));
    }

    /// The one token that a value from Rust is written as.
    fn spelling(&self, hole: &Hole, value: &Value, piece: &mut Piece) -> Result<String, Error> {
        let (dialect, name) = (&self.quoted.dialect, &hole.name);
        let refuse = |what: &str| {
            self.error("unfit-value", hole, format!("{what} does not fit the hole `{name}`"))
        };
        let wants_name =
            hole.kind.as_ref().is_some_and(|kind| kind.tokens.contains(TokenKind::NAME));
        if let Content::Text(word) | Content::Name(word) = &value.0 {
            piece.keyword = literal::is_keyword(dialect, word).then(|| word.clone());
        }
        match &value.0 {
            Content::Text(text) | Content::Letter(text) if !wants_name => {
                let kinds = [TokenKind::STRING, TokenKind::TEMPLATE_TEXT];
                piece.is_no_operand = !kinds.into_iter().any(|kind| dialect.is_operand(kind));
                piece.respelling = literal::is_word(dialect, text).then(|| text.clone());
                let is_letter = matches!(value.0, Content::Letter(_));
                let letter = is_letter.then(|| literal::character(dialect, text)).flatten();
                let literal = letter.or_else(|| literal::string(dialect, text));
                piece.is_name = literal.is_none();
                let spelling = literal.or_else(|| piece.respelling.take());
                spelling.ok_or_else(|| refuse(&format!("the string {:?}", excerpt(text))))
            }
            Content::Text(word) | Content::Letter(word) | Content::Name(word)
                if literal::is_word(dialect, word) =>
            {
                piece.is_name = true;
                Ok(word.clone())
            }
            Content::Text(text) | Content::Letter(text) | Content::Name(text) => {
                Err(refuse(&format!("{:?} is not a name, and", excerpt(text))))
            }
            Content::Literal(text) => Ok(text.clone()),
            Content::Code(code) => Err(refuse(&format!("code of {}", code.language().name()))),
            Content::Unfit(what) => Err(refuse(what)),
            Content::List(..) | Content::Nothing => Err(refuse("a list")
                .with_help(format!("write `${{...{name}}}`, or put the hole in a repeated quote"))),
        }
    }

    fn code(&mut self, code: &Arc<Fragment>, piece: Piece) {
        // A respelling takes the place of the whole piece, so the comments must come after it.
        let may_lead = piece.respelling.is_none();
        let piece = self.writer.open(piece);
        if may_lead {
            self.notes(&code.layout.leading, true);
        }
        if may_lead && self.writer.trailing == Trailing::BeforeCapture {
            self.notes(&code.layout.trailing, true);
        }
        // Operands that stood under the first one now go on from the middle of a line.
        let is_joined =
            code.layout.breaks > 0 && !self.writer.is_at_line_start() && code.layout.is_level;
        let deeper =
            if is_joined { self.writer.unit().unwrap_or("  ".into()) } else { String::new() };
        self.writer.code(&code.text, &code.layout.indent, &deeper, code.reading.is_text);
        self.writer.close(piece);
        self.notes(&code.layout.leading, false);
        self.notes(&code.layout.trailing, false);
    }

    /// Writes the comments of a capture, unless an earlier copy of it has them.
    fn notes(&mut self, notes: &[Note], lead: bool) {
        match !notes.is_empty() && self.commented.insert(notes.as_ptr()) {
            true if lead => self.writer.leading(notes),
            true => self.writer.trailing(notes),
            false => {}
        }
    }
}

/// How `item` lay in its text, if it is a capture. A repeated quote lies as the capture in it did
/// that began an indented line of a list.
fn captured<'a>(item: Option<&'a Item<'_>>) -> Option<&'a Layout> {
    let Item::Quote(body, scope) = item? else {
        return item?.code().map(|code| &code.layout).filter(|layout| layout.is_captured);
    };
    body.holes().into_iter().find_map(|(hole, _)| {
        let (_, value) = scope.iter().rfind(|(name, _)| **name == *hole.name)?;
        Some(&value.code()?.0.layout).filter(|layout| !layout.list.step.is_empty())
    })
}

/// How much deeper than `outer` the lines of a list go, whose first item lay as `first`.
fn indent_unit<'a>(first: Option<&'a Layout>, outer: &str, around: Around) -> &'a str {
    let step = first.map(|first| &*first.list.step).filter(|step| !step.is_empty());
    let step = step.filter(|step| !around.is_hugged || is_unit(step));
    let own = first.and_then(|first| first.indent.strip_prefix(outer)).filter(is_unit);
    step.or(own).unwrap_or(usual_unit(outer))
}

fn is_unit(unit: &&str) -> bool {
    (1..=WIDEST_INDENT).contains(&unit.len())
}

/// One level of indentation, in the style of `indent`.
fn usual_unit(indent: &str) -> &'static str {
    if indent.starts_with('\t') { "\t" } else { "  " }
}

/// How much less `item` was indented than the `first` of its list, as a label may be.
fn outdent<'a>(first: Option<&'a Layout>, item: Option<&Layout>) -> Option<&'a str> {
    let (first, item) =
        first.zip(item).filter(|(first, item)| first.breaks.min(item.breaks) > 0)?;
    first.indent.strip_prefix(&item.indent)
}
