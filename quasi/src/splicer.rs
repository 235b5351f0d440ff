//! Puts a filled template in the place of a match.

use std::ops::Range;

use smalti_lexer::Flags;

use crate::code::{Note, Reading};
use crate::grammar::{Home, Reader};
use crate::host::{Host, Replacement, Site, surroundings};
use crate::splice::{Deletion, Demand, Draft, Fitter, Omission, Trailing, Unfit, Writer};
use crate::{Error, Template, Value};

/// A template with its values, ready for one place.
pub(crate) struct Splicer<'a> {
    pub(crate) reader: Reader<'a>,
    pub(crate) host: &'a Host,
    pub(crate) template: &'a Template,
    pub(crate) values: &'a [(&'a str, Value)],
    /// Comments of the match that no value carries.
    pub(crate) loose: &'a [Note],
}

impl Splicer<'_> {
    /// Replaces `site`. Statements may take the place of an expression statement that lies in `room`.
    pub(crate) fn replace(
        &self,
        site: &Site,
        room: &Range<usize>,
    ) -> Result<Result<Replacement, Unfit>, Error> {
        let statement =
            site.statement(&self.host.tree).filter(|wider| wider.tokens.end <= room.end);
        let Some(statement) = statement else { return self.replace_at(site, false) };
        if self.template.may_be_expression()
            && let Ok(replacement) = self.replace_at(site, true)?
        {
            return Ok(Ok(replacement));
        }
        let before_end = (site.tokens.end..statement.tokens.end).flat_map(|at| self.host.notes(at));
        let loose: Vec<Note> = self.loose.iter().cloned().chain(before_end).collect();
        Splicer { loose: &loose, ..*self }.replace_at(&statement, false)
    }

    fn replace_at(&self, site: &Site, is_exact: bool) -> Result<Result<Replacement, Unfit>, Error> {
        let (host, tree) = (self.host, &self.host.tree);
        let deletes = self.template.writes_nothing(self.values);
        let hole = if deletes { self.with_separator(site) } else { site.tokens.clone() };
        let bytes = tree.bytes(hole.clone());
        let span = &tree.spans[site.first];
        let follows_break = hole.start > 0 && tree.tokens[hole.start - 1].closed;
        let is_statement = !site.is_expression(tree) && !tree.tokens[site.tokens.end - 1].closed;
        let field = Some(span.field).filter(|_| !deletes);
        let demand = Demand {
            field,
            follows_break,
            is_terminated: is_statement,
            is_exact,
            has_place: true,
            errors: 0,
        };
        let mut home = surroundings(host, site, hole.clone());
        let mut own_errors = None;
        if !tree.errors.is_empty() {
            own_errors = Some(self.check_home(&mut home, site, &bytes));
        }
        let mut fitted =
            self.fit_with_key(site, &home, Demand { errors: own_errors.unwrap_or(0), ..demand })?;
        if fitted.is_err() && own_errors.is_none() {
            let pruned = home.clone();
            let errors = self.check_home(&mut home, site, &bytes);
            if home != pruned {
                fitted = self.fit_with_key(site, &home, Demand { errors, ..demand })?;
            }
        }
        let deletion = Deletion { reader: self.reader, host, home: &home, site, hole };
        Ok(fitted.map(|new| match deletes {
            true => deletion.finish(new),
            false => Replacement { bytes, ..new },
        }))
    }

    /// Makes `home` the whole text if cutting it down has changed how the site parses. Gives the
    /// number of errors that it has.
    fn check_home(&self, home: &mut Home, site: &Site, bytes: &Range<usize>) -> usize {
        let (text, own) = (self.host.text.text(), &self.host.tree);
        let tree = self.reader.tree(home.around(&text[bytes.clone()]));
        let old = own.bytes(site.tokens.clone());
        let start = home.before.len() + old.start - bytes.start;
        if tree.errors.len() <= own.errors.len()
            && tree.is_whole(tree.within(start..start + old.len()), true)
        {
            return tree.errors.len();
        }
        *home = Home { before: text[..bytes.start].into(), after: text[bytes.end..].into() };
        own.errors.len()
    }

    /// In a shorthand, the template is fitted in the variable's place in the long form.
    fn fit_with_key(
        &self,
        site: &Site,
        home: &Home,
        demand: Demand,
    ) -> Result<Result<Replacement, Unfit>, Error> {
        let shorthand =
            site.shorthand.as_ref().filter(|_| !self.template.writes_nothing(self.values));
        let Some(shorthand) = shorthand else { return self.fit(site, home, demand) };
        let fitted = self.fit(site, &shorthand.home_in(home), Demand { field: None, ..demand })?;
        Ok(fitted.map(|new| match new.text.text() == self.host.token_text(site.tokens.start) {
            true => new,
            false => Replacement::plain(new.bytes, shorthand.around(&new.text)),
        }))
    }

    fn fit(
        &self,
        site: &Site,
        home: &Home,
        demand: Demand,
    ) -> Result<Result<Replacement, Unfit>, Error> {
        let (host, tree) = (self.host, &self.host.tree);
        let is_spread = self.template.is_spread() && tree.is_listed(site.first);
        let sort = tree.spans[site.first].sort.filter(|_| site.is_expression(tree) && !is_spread);
        let sort = site.shorthand.as_ref().map_or(sort, |_| tree.dialect.expression);
        let indent = host.indent(tree.bytes(site.tokens.clone()).start);
        let is_in_markup =
            tree.tokens[site.tokens.start].is(Flags::HOOKED) && !site.is_expression(tree);
        // Between tags, the operators of an expression would pass for plain text beside its operands.
        let is_operation = is_in_markup && self.template.is_operation();
        let is_chained = tree.is_optional(site.tokens.clone());
        let reading = Reading { sort, is_firm: true, is_chained, ..Reading::default() };
        let mut joints = self.template.joints_in(self.reader, home);
        if is_in_markup && !is_operation {
            // A comma between the children of a tag would pass for plain text.
            let outer: Vec<usize> = self.template.outer_lists().collect();
            joints.to_mut().retain(|(offset, _)| !outer.contains(offset));
        }
        let draft = |trailing| {
            let mut writer = Writer::new(&tree.dialect, host.habits(), indent);
            writer.trailing = trailing;
            writer.begin(reading, is_in_markup);
            if is_operation {
                writer.keep_whole();
            }
            writer.leading(self.loose);
            let draft = self.template.draft(writer, self.values, &joints)?;
            Ok::<_, Error>(match self.template.writes_nothing(self.values) {
                true => draft.omitting(self.omission(site)),
                false => draft,
            })
        };
        let fit = |draft: &Draft| Fitter { reader: self.reader, home, draft, demand }.fit();
        let usual = draft(Trailing::AfterCapture)?;
        let unfit = match fit(&usual) {
            Err(unfit) => unfit,
            fitted => return Ok(fitted),
        };
        for trailing in [Trailing::AfterOperator, Trailing::BeforeCapture] {
            let other =
                Some(draft(trailing)?).filter(|other| other.text.text() != usual.text.text());
            if let Some(Ok(fitted)) = other.map(|other| fit(&other)) {
                return Ok(Ok(fitted));
            }
        }
        Ok(Err(unfit))
    }

    /// What deleting `site` leaves out. A statement leaves no gap for other code to fall into.
    fn omission(&self, site: &Site) -> Option<Omission> {
        let tree = &self.host.tree;
        let (all, own) = (tree.bytes(self.with_separator(site)), tree.bytes(site.tokens.clone()));
        (!tree.dialect.is_statement(tree.spans[site.first].sort)).then(|| Omission {
            own: own.start - all.start..own.end - all.start,
            stand_in: self.host.text.text()[all].into(),
            is_apart: false,
        })
    }

    /// The tokens that go when `site` is deleted: its own, and a separator beside it.
    fn with_separator(&self, site: &Site) -> Range<usize> {
        let (tree, Range { start, end }) = (&self.host.tree, site.tokens.clone());
        let is_between = |at: usize| {
            let is_separator =
                tree.tokens.get(at).is_some_and(|token| tree.dialect.is_separator(token.kind));
            is_separator && tree.is_listed(site.first) && tree.exactly(at..at + 1).is_empty()
        };
        let is_own = tree.spans[site.last].tokens().end < end;
        let follows_comma = tree.is_kind(start.wrapping_sub(1), tree.dialect.comma);
        match (!is_own && is_between(end), !is_own && follows_comma && is_between(start - 1)) {
            (true, _) => start..end + 1,
            (_, true) => start - 1..end,
            _ => start..end,
        }
    }
}
