//! Replaces every match of a pattern in one text.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smalti_ast::Diagnostic;
use smalti_language::{Language, Parse};

use crate::grammar::Reader;
use crate::origin::{Source, Traced, text_range};
use crate::scene::{Replacement, Scene, Site};
use crate::splice::Splicer;
use crate::{Error, Match, Pattern, Template};

/// How many bytes longer than the whole text one replacement may be. A template that copies a hole
/// doubles at each level of nested matches.
const MAX_GROWTH: usize = 16 << 20;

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
}

/// A match whose inner matches are being replaced.
struct Open {
    found: Match,
    site: Site,
    /// The tokens that its replacement may take.
    room: Range<usize>,
    inner: Vec<Replacement>,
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
    /// result that does not fit its place, or that has a new error, is refused as a whole.
    pub fn apply(&self, parse: &Parse) -> Result<Rewritten, Error> {
        if !self.pattern.quoted.is_for(parse.language()) {
            let [pattern, replacement] =
                [&self.pattern.quoted, &self.template.0].map(|quoted| &quoted.source.text);
            return Rewrite::new(parse.language(), pattern, replacement)?.apply(parse);
        }
        let matches = self.pattern.find(parse);
        let Some(scene) = matches.first().map(|first| first.scene.clone()) else {
            return Ok(Rewritten { text: parse.text().into(), count: 0 });
        };
        let refuse = |diagnostic| Source::new(Scene::SOURCE, parse.text()).report(diagnostic);
        let (replacements, count) =
            self.replacements(&scene, matches).map_err(|found| refuse(*found))?;
        let text = scene.replaced(0..parse.text().len(), &replacements, false);
        let after = parse.language().parse(text.text());
        match gained(parse, &after, &text, &replacements) {
            Some(diagnostic) => Err(refuse(diagnostic)),
            None => Ok(Rewritten { text: text.text().into(), count }),
        }
    }

    /// The replacements of the outermost matches. Inner ones are made first, each in its old place.
    fn replacements(
        &self,
        scene: &Arc<Scene>,
        matches: Vec<Match>,
    ) -> Result<(Vec<Replacement>, usize), Box<Diagnostic>> {
        let (mut open, mut done, mut count) = (Vec::<Open>::new(), Vec::new(), 0);
        let mut close = |open: &mut Vec<Open>, before: usize| -> Result<(), Box<Diagnostic>> {
            while let Some(last) = open.pop_if(|last| last.site.tokens.end <= before) {
                let siblings = open.last_mut().map_or(&mut done, |outer| &mut outer.inner);
                let Some(mut new) = self.replacement(scene, &last)? else { continue };
                let copied = siblings.last().map_or(0, |last: &Replacement| last.bytes.end);
                new.bytes.start = new.bytes.start.max(copied);
                siblings.push(new);
                count += 1;
            }
            Ok(())
        };
        let (tree, mut joined) = (&scene.tree, 0);
        for found in matches {
            let Some(site) = self.site(scene, &found) else { continue };
            // Deleted neighbours go as one, so that the separators left between the others are right.
            if let Some(last) = open.last_mut().filter(|_| self.template.0.body.parts.is_empty())
                && tree.next_item(last.site.last) == Some(site.first)
            {
                (last.site.tokens.end, last.site.last, joined) =
                    (site.tokens.end, site.last, joined + 1);
                continue;
            }
            close(&mut open, site.tokens.start)?;
            let room = match open.last() {
                Some(outer) => outer.found.room_for(&site.tokens, &|name| self.template.uses(name)),
                None => Some(0..tree.tokens.len()),
            };
            let is_same = open.last().is_some_and(|outer| outer.site.tokens == site.tokens);
            open.extend(room.filter(|_| !is_same).map(|room| Open {
                found,
                site,
                room,
                inner: Vec::new(),
            }));
        }
        close(&mut open, usize::MAX)?;
        Ok((done, count + joined))
    }

    fn site(&self, scene: &Scene, found: &Match) -> Option<Site> {
        let site =
            Site::new(&scene.tree, found.found.tokens.clone(), self.pattern.ends_statement())?;
        let is_deleted = self.template.0.body.parts.is_empty();
        Some(site.statement(&scene.tree).filter(|_| is_deleted).unwrap_or(site))
    }

    /// `None` for a match that has a syntax error of its own and cannot be moved.
    fn replacement(
        &self,
        scene: &Scene,
        open: &Open,
    ) -> Result<Option<Replacement>, Box<Diagnostic>> {
        let (reader, range) = (Reader::new(&scene.tree.dialect), open.found.range());
        let captured = open.found.values(&|name| self.template.uses(name), &open.inner, None);
        let (template, values, loose) = (&self.template, &captured.values[..], &captured.loose[..]);
        let refuse = |code, message: String| Err(Diagnostic::error(code, range, message).into());
        match (Splicer { reader, scene, template, values, loose }).replace(&open.site, &open.room) {
            Ok(Ok(new)) if new.text.len() > scene.text.len() + MAX_GROWTH => refuse(
                "rewrite-limit",
                format!("the replacement grows by more than {MAX_GROWTH} bytes"),
            ),
            Ok(Ok(new)) => Ok(Some(new)),
            Ok(Err(_))
                if scene.tree.errors.iter().any(|error| range.contains_range(error.range)) =>
            {
                Ok(None)
            }
            Ok(Err(unfit)) => refuse("unfit-value", template.misfit_message(&unfit)),
            Err(error) => refuse(&error.diagnostic().code, error.diagnostic().message.clone()),
        }
    }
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
    let origin =
        text.origin(new.range.into()).filter(|origin| origin.place.file() == Scene::SOURCE);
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
