//! Replaces every match of a pattern in one text.

mod bindings;
mod comments;
mod width;

use std::ops::Range;

use rustc_hash::FxHashMap;
use smalti_ast::Diagnostic;
use smalti_language::{Language, Parse};
use smalti_lexer::TextRange;

use crate::code::Note;
use crate::grammar::Reader;
use crate::host::{Host, Replacement, Site};
use crate::origin::{Source, Traced, text_range};
use crate::splicer::Splicer;
use crate::{Error, Match, Pattern, Template};

/// How many bytes longer than the whole text one replacement may be. A template that copies a hole
/// doubles at each level of nested matches.
const MAX_GROWTH: usize = 16 << 20;

const SKIPPED: &str = "this match has a syntax error, and is left as it is";

/// A pattern, and the template that replaces its matches.
#[derive(Debug, Clone)]
pub struct Rewrite {
    pattern: Pattern,
    template: Template,
}

/// What a [`Rewrite`] made of a text.
#[derive(Debug, Clone)]
pub struct Rewritten {
    text: String,
    count: usize,
    diagnostics: Vec<Diagnostic>,
}

impl Rewritten {
    /// The new text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many matches were replaced.
    pub fn count(&self) -> usize {
        self.count
    }

    /// A warning for each match that a syntax error inside it kept from being replaced, and for
    /// each name whose meaning may have changed. Their ranges are in the old text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// A match whose inner matches are being replaced.
struct Open {
    found: Match,
    site: Site,
    /// The tokens that its replacement may take.
    room: Range<usize>,
    inner: Made,
    /// The comments in its site that lie after the match.
    notes: Vec<Note>,
}

/// Replacements in order, and how many matches they stand for.
#[derive(Default)]
struct Made {
    replacements: Vec<Replacement>,
    count: usize,
}

impl Made {
    /// Adds `new`, which has `inner` other matches replaced in it.
    fn push(&mut self, mut new: Replacement, inner: usize) {
        let copied = self.replacements.last().map_or(0, |last| last.bytes.end);
        new.bytes.start = new.bytes.start.max(copied);
        self.replacements.push(new);
        self.count += inner + 1;
    }
}

impl Rewrite {
    /// Reads both quotes, and checks that the pattern gives each hole of the replacement a value.
    pub fn new(language: &Language, pattern: &str, replacement: &str) -> Result<Rewrite, Error> {
        let pattern = Pattern::new(language, pattern)?;
        let template = Template::named(language, "<replacement>", replacement)?;
        template.check_holes(&pattern.steps)?;
        Ok(Rewrite { pattern, template })
    }

    /// What it replaces.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Replaces every match, and those inside its captures. The text outside them stays as it is. A
    /// result that does not fit its place, or that has a new error, is refused as a whole. It also
    /// fails where [`Pattern::find`] does.
    pub fn apply(&self, parse: &Parse) -> Result<Rewritten, Error> {
        self.apply_if(parse, |_| true)
    }

    /// As [`apply`](Rewrite::apply), for only the matches that `is_wanted` takes. It sees each match as
    /// it is in `parse`, outer before inner.
    ///
    /// ```
    /// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
    /// use smalti::quasi::Rewrite;
    /// use smalti::toy;
    ///
    /// let rewrite = Rewrite::new(toy(), "wait(${time})", "sleep(${time})")?;
    /// let new = rewrite.apply_if(&toy().parse("wait(5); wait(long);"), |found| {
    ///     found.code("time").is_some_and(|time| time.is("Number"))
    /// })?;
    /// assert_eq!(new.text(), "sleep(5); wait(long);");
    /// # Ok::<(), smalti_quasi::Error>(())
    /// ```
    pub fn apply_if(
        &self,
        parse: &Parse,
        is_wanted: impl FnMut(&Match) -> bool,
    ) -> Result<Rewritten, Error> {
        if !self.pattern.quoted.is_for(parse.language()) {
            let [pattern, replacement] =
                [&self.pattern.quoted, &self.template.0].map(|quoted| &quoted.source.text);
            return Rewrite::new(parse.language(), pattern, replacement)?
                .apply_if(parse, is_wanted);
        }
        let mut matches = self.pattern.find(parse)?;
        matches.retain(is_wanted);
        let Some(host) = matches.first().map(|first| first.host.clone()) else {
            return Ok(Rewritten { text: parse.text().into(), count: 0, diagnostics: Vec::new() });
        };
        let refuse = |diagnostic| Source::new(Host::SOURCE, parse.text()).report(diagnostic);
        let gone = if self.deletes() { comments::attached(parse, &matches) } else { Vec::new() };
        let (Made { mut replacements, count }, mut diagnostics) =
            self.replacements(&host, matches, &gone).map_err(|found| refuse(*found))?;
        comments::remove(parse.text(), &gone, &mut replacements);
        let text = host.replaced(0..parse.text().len(), &replacements, false);
        let after = parse.language().parse(text.text());
        diagnostics.extend(gained(parse, &after, &text, &replacements));
        diagnostics.extend(bindings::captures(parse, &after, &text, &replacements));
        if self.pattern.is_variable() && text.text() != parse.text() {
            diagnostics.extend(bindings::splits(parse, &replacements));
        }
        match diagnostics.iter().position(Diagnostic::is_error) {
            Some(error) => Err(refuse(diagnostics.swap_remove(error))),
            None => Ok(Rewritten {
                text: width::fitted(&host, &after, &replacements),
                count,
                diagnostics,
            }),
        }
    }

    /// The replacements of the outermost matches, and a warning for each match that stays. Inner
    /// ones are made first, each in its old place.
    fn replacements(
        &self,
        host: &Host,
        matches: Vec<Match>,
        gone: &[TextRange],
    ) -> Result<(Made, Vec<Diagnostic>), Box<Diagnostic>> {
        let (mut open, mut done, mut skipped) = (Vec::<Open>::new(), Made::default(), Vec::new());
        let mut close = |open: &mut Vec<Open>, before: usize| -> Result<(), Box<Diagnostic>> {
            while let Some(last) = open.pop_if(|last| last.site.tokens.end <= before) {
                let siblings = open.last_mut().map_or(&mut done, |outer| &mut outer.inner);
                match self.replacement(host, &last)? {
                    Some(new) => siblings.push(new, last.inner.count),
                    None => skipped.push(last.found.range()),
                }
            }
            Ok(())
        };
        for found in matches {
            let Some(site) = self.site(host, &found) else { continue };
            // Deleted neighbours go as one, so that the separators left between the others are right.
            if let Some(last) = open.last_mut().filter(|_| self.deletes())
                && host.tree.next_item(last.site.last) == Some(site.first)
            {
                let between = last.site.tokens.end..=site.tokens.start;
                let notes = between.flat_map(|at| found.host.notes(at));
                last.notes.extend(notes.filter(|note| !comments::is_among(note, gone)));
                last.notes.extend(found.values(&|_| false, &[], None).loose);
                last.notes.extend(notes_after(&found, &site));
                (last.site.tokens.end, last.site.last) = (site.tokens.end, site.last);
                last.inner.count += 1;
                continue;
            }
            close(&mut open, site.tokens.start)?;
            let room = match open.last() {
                Some(outer) if outer.site.tokens == site.tokens => None,
                Some(outer) => outer.found.room_for(&site.tokens, &|name| self.template.uses(name)),
                None => Some(0..host.tree.tokens.len()),
            };
            let notes = notes_after(&found, &site).collect();
            open.extend(room.map(|room| Open { found, site, room, inner: Made::default(), notes }));
        }
        close(&mut open, usize::MAX)?;
        skipped.sort_by_key(|range| range.start());
        let warn = |range| Diagnostic::warning("skipped-match", range, SKIPPED);
        Ok((done, skipped.into_iter().map(warn).collect()))
    }

    fn deletes(&self) -> bool {
        self.template.0.body.parts.is_empty()
    }

    fn site(&self, host: &Host, found: &Match) -> Option<Site> {
        let tree = &host.tree;
        let mut site = Site::new(tree, found.found.tokens.clone(), self.pattern.ends_statement())?;
        if self.deletes() {
            return Some(site.statement(tree).unwrap_or(site));
        } else if self.pattern.is_variable() {
            site.shorthand = host.shorthand(site.tokens.start);
        }
        Some(site)
    }

    /// `None` for a match that has a syntax error of its own and cannot be moved.
    fn replacement(
        &self,
        host: &Host,
        open: &Open,
    ) -> Result<Option<Replacement>, Box<Diagnostic>> {
        let (reader, range) = (Reader::new(&host.tree.dialect), open.found.range());
        let captured =
            open.found.values(&|name| self.template.uses(name), &open.inner.replacements, None);
        let loose = &[&captured.loose[..], &open.notes[..]].concat();
        let (template, values) = (&self.template, &captured.values[..]);
        let refuse = |code, message: String| Err(Diagnostic::error(code, range, message).into());
        match (Splicer { reader, host, template, values, loose }).replace(&open.site, &open.room) {
            Ok(Ok(new)) if new.text.len() > host.text.len() + MAX_GROWTH => refuse(
                "rewrite-limit",
                format!("the replacement grows by more than {MAX_GROWTH} bytes"),
            ),
            Ok(Ok(new)) => Ok(Some(new)),
            Ok(Err(_))
                if host.tree.errors.iter().any(|error| range.contains_range(error.range)) =>
            {
                Ok(None)
            }
            Ok(Err(unfit)) => refuse("unfit-value", template.misfit_message(&unfit, values)),
            Err(error) => refuse(&error.diagnostic().code, error.diagnostic().message.clone()),
        }
    }
}

/// The comments between `found` and the semicolon that its site has too.
fn notes_after(found: &Match, site: &Site) -> impl Iterator<Item = Note> {
    (found.found.tokens.end..site.tokens.end).flat_map(|at| found.host.notes(at))
}

/// An error that `after` has and `before` had not, at the place in `before` that it comes from.
fn gained(
    before: &Parse,
    after: &Parse,
    text: &Traced,
    replacements: &[Replacement],
) -> Option<Diagnostic> {
    let errors =
        |parse: &Parse| parse.diagnostics().iter().filter(|found| found.is_error()).count();
    if errors(after) <= errors(before) {
        return None;
    }
    let mut known: FxHashMap<&str, usize> = FxHashMap::default();
    before.diagnostics().iter().for_each(|found| *known.entry(&found.message).or_default() += 1);
    let new = after.diagnostics().iter().filter(|found| found.is_error()).find(|found| {
        let left = known.entry(&found.message).or_default();
        std::mem::replace(left, left.saturating_sub(1)) == 0
    })?;
    let origin = text.origin(new.range.into()).filter(|origin| origin.place.file() == Host::SOURCE);
    let mut shift = 0_isize;
    let around = replacements.iter().find(|replacement| {
        shift += replacement.text.len() as isize - replacement.bytes.len() as isize;
        replacement.bytes.end.saturating_add_signed(shift) >= usize::from(new.range.start())
    });
    let site =
        around.or(replacements.last()).map(|replacement| text_range(replacement.bytes.clone()));
    let range = origin.map(|origin| origin.place.range).or(site).unwrap_or_default();
    Some(Diagnostic::error(
        "gained-error",
        range,
        format!("the result would have an error: {}", new.message),
    ))
}
