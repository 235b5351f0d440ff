//! Keeps the line breaks of a match where the template has the same tokens, and is written on one line.

use super::Filler;
use super::fill::Scope;
use crate::code::Layout;
use crate::syntax::{Body, Part};

/// Brackets of a template that hold a list which had a line for each item.
pub(super) struct Lines {
    /// The indentation of the opener's line, and that of the items.
    outer: String,
    inner: String,
    has_trailing_comma: bool,
}

impl Filler<'_, '_> {
    /// How the captures lay that fill `part`, if it is a hole.
    fn layouts<'v>(&self, part: Option<&'v Part>, scope: &Scope<'v>) -> Vec<&'v Layout> {
        let Some(Part::Hole(hole)) = part else { return Vec::new() };
        let Some(value) = self.lookup(hole, scope).ok().filter(|_| hole.repeated.is_none()) else {
            return Vec::new();
        };
        let items = value.items().unwrap_or(std::slice::from_ref(value)).iter();
        items.filter_map(|item| Some(&item.code()?.0.layout)).filter(|it| it.is_captured).collect()
    }

    /// The lines for the brackets that open at the part `opener`, if those are on one line and hold both
    /// such a list and items of the template's own.
    pub(super) fn lines_of<'v>(
        &self,
        body: &'v Body,
        opener: usize,
        scope: &Scope<'v>,
    ) -> Option<Lines> {
        let (dialect, mut depth) = (&self.quoted.dialect, 0_usize);
        let (mut layouts, mut has_own, mut closer) = (Vec::new(), false, None);
        for part in &body.parts[opener + 1..] {
            match (part, part.kind()) {
                (Part::Hole(hole), _) if depth == 0 && hole.is_list => {
                    layouts.extend(self.layouts(Some(part), scope))
                }
                (_, Some(kind)) if dialect.is_closer(kind) && depth == 0 => {
                    closer = Some(part);
                    break;
                }
                (_, Some(kind)) if dialect.is_closer(kind) => depth -= 1,
                (_, kind) => {
                    has_own |= kind.is_none() || kind != dialect.comma;
                    depth += usize::from(kind.is_some_and(|kind| dialect.is_opener(kind)));
                }
            }
        }
        let inside =
            &self.quoted.source.text[body.parts[opener].range().end..closer?.range().start];
        let is_list = body.parts[opener + 1..]
            .iter()
            .take_while(|it| it.range() != closer.map_or(0..0, Part::range))
            .any(|it| it.kind().is_some() && it.kind() == dialect.comma);
        let has_lines =
            |it: &&Layout| it.breaks > 0 && it.list.closes_on_own_line && !it.list.step.is_empty();
        let first = layouts.first().filter(|_| {
            has_own && is_list && !inside.contains('\n') && layouts.iter().all(has_lines)
        })?;
        let outer = self.writer.indent();
        Some(Lines {
            inner: outer.clone() + &first.list.step,
            outer,
            has_trailing_comma: first.list.has_trailing_comma,
        })
    }

    /// The indentation of a line that begins before the part `at`, and whether a comma is to end the line
    /// before. `lines` are those of the brackets around it.
    pub(super) fn kept_break<'v>(
        &self,
        body: &'v Body,
        at: usize,
        scope: &Scope<'v>,
        lines: Option<&Lines>,
    ) -> Option<(String, bool)> {
        let (dialect, previous, part) =
            (&self.quoted.dialect, body.parts.get(at.checked_sub(1)?)?, &body.parts[at]);
        if let Some(lines) = lines {
            if part.kind().is_some_and(|kind| dialect.is_closer(kind)) {
                return Some((
                    lines.outer.clone(),
                    lines.has_trailing_comma && !self.writer.text().ends_with(','),
                ));
            } else if previous
                .kind()
                .is_some_and(|kind| dialect.is_opener(kind) || Some(kind) == dialect.comma)
            {
                return Some((lines.inner.clone(), false));
            }
        }
        let parting = |hole: &'v Part, side: usize, token: &Part| {
            let layout = *self.layouts(Some(hole), scope).first()?;
            layout.parted[side].as_ref().filter(|it| Some(it.token) == token.kind())
        };
        let parting = parting(part, 0, previous).or_else(|| parting(previous, 1, part))?;
        Some((self.writer.base().to_owned() + &parting.step, false))
    }
}
