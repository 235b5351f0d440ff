//! Writes what fills one hole: a value, or a list with its separators.

use std::sync::Arc;

use smalti_lexer::TokenKind;

use super::fill::{Around, Item, Scope};
use super::{Filler, Piece, literal};
use crate::code::{Fragment, Note, Reading};
use crate::error::excerpt;
use crate::grammar::Joint;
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
        match (self.lookup(hole, scope).ok().map(|value| &value.0), &items[..]) {
            (Some(Content::List(_, notes)), []) if hole.is_list => self.notes(notes, false),
            (Some(Content::List(..)), _) if hole.is_list => {}
            (_, [Item::Value(only)]) => return self.value(hole, only, around, hole.is_list),
            _ => {}
        }
        let outer = self.writer.indent();
        let is_broken = around.is_hugged && self.needs_lines(&items, around);
        if is_broken {
            let own = items[0].code().and_then(|code| code.layout.indent.strip_prefix(&outer));
            let own = own.filter(|own| (1..=WIDEST_INDENT).contains(&own.len()));
            let unit = own.unwrap_or(if outer.starts_with('\t') { "\t" } else { "  " });
            self.writer.trim_spaces();
            self.writer.line_break(1, &(outer.clone() + unit));
        }
        self.list(hole, &items, around)?;
        if is_broken {
            self.writer.line_break(1, &outer);
            self.writer.skip_spaces();
        }
        Ok(())
    }

    fn list(&mut self, hole: &Hole, items: &[Item<'_>], around: Around) -> Result<(), Error> {
        let any = |test: fn(&Reading) -> bool| {
            items.iter().filter_map(Item::code).any(|code| test(&code.reading))
        };
        let is_rough = around.joint != Joint::Comma && any(|reading| reading.is_rough);
        let is_unchecked = items.len() == 1 && !is_rough || any(|reading| reading.is_text);
        let piece =
            Piece { may_be_many: true, hole: hole.range.clone(), is_unchecked, ..Piece::default() };
        let has_own_lines = self.writer.is_at_line_start() || around.is_first_line;
        let (piece, indent) = (self.writer.open(piece), self.writer.indent());
        for (at, item) in items.iter().enumerate() {
            if at > 0 {
                self.joint(item, around.joint, (has_own_lines, &indent));
            }
            self.item(hole, item, Around { is_item: true, is_operand: false, ..around })?;
        }
        self.writer.close(piece);
        let had_comma =
            items.last().and_then(Item::code).is_some_and(|code| code.layout.has_trailing_comma);
        if had_comma && has_own_lines && around.is_last && around.joint == Joint::Comma {
            self.writer.trailing_comma();
        }
        Ok(())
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
        let layout = next.code().map(|code| &code.layout).filter(|layout| layout.is_captured);
        if joint == Joint::Nothing && layout.is_some_and(|layout| layout.is_glued) {
            return;
        }
        let is_term =
            next.code().is_some_and(|code| self.quoted.dialect.is_expression(code.reading.sort));
        let keeps_line = layout.is_some() && !is_term;
        let ends_itself =
            joint == Joint::Nothing && (keeps_line || self.writer.text().ends_with(['}', '>']));
        let needs_break = separator.is_empty() && !is_ended && !ends_itself;
        let wants_break = has_own_lines && (joint != Joint::Comma || layout.is_none());
        match layout.map_or(0, |layout| layout.breaks).max((needs_break || wants_break).into()) {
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
            self.code(&code.0, piece);
            return Ok(());
        }
        let text = self.spelling(hole, value, &mut piece)?;
        let piece = self.writer.open(piece);
        self.writer.add(&text);
        self.writer.close(piece);
        Ok(())
    }

    /// The one token that a value from Rust is written as.
    fn spelling(&self, hole: &Hole, value: &Value, piece: &mut Piece) -> Result<String, Error> {
        let (dialect, name) = (&self.quoted.dialect, &hole.name);
        let refuse = |what: &str| {
            self.error("unfit-value", hole, format!("{what} does not fit the hole `{name}`"))
        };
        let wants_name =
            hole.kind.as_ref().is_some_and(|kind| kind.tokens.contains(TokenKind::NAME));
        match &value.0 {
            Content::Text(text) if !wants_name => {
                piece.respelling = literal::is_word(dialect, text).then(|| text.clone());
                let literal = literal::string(dialect, text).or_else(|| piece.respelling.clone());
                literal.ok_or_else(|| refuse(&format!("the string {:?}", excerpt(text))))
            }
            Content::Text(word) | Content::Name(word) if literal::is_word(dialect, word) => {
                piece.is_name = true;
                Ok(word.clone())
            }
            Content::Text(text) | Content::Name(text) => {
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
        let piece = self.writer.open(piece);
        self.notes(&code.layout.leading, true);
        if self.writer.leads_comments {
            self.notes(&code.layout.trailing, true);
        }
        self.writer.code(&code.text, &code.layout.indent, code.reading.is_text);
        self.writer.close(piece);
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
