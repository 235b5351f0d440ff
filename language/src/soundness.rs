//! Which parts of a text a slip may have damaged. Checks and errors of names keep away from those, so
//! that one slip still gives one diagnostic.

use smalti_ast::Diagnostic;
use text_size::{TextRange, TextSize};

use crate::Parse;

/// The lines that slips are on, in order.
pub(crate) struct Damage(Vec<TextRange>);

impl Damage {
    pub(crate) fn of(parse: &Parse) -> Damage {
        let (cover, text) = (parse.cover(), parse.text());
        let mended =
            cover.repairs().iter().flat_map(|repair| repair.added.iter().chain(&repair.skipped));
        let mut places: Vec<TextRange> =
            mended.chain(cover.flawed()).map(|token| token.range()).collect();
        if !places.is_empty() {
            let labels = parse.diagnostics.iter().flat_map(|found| &found.labels);
            places.extend(labels.map(|label| label.range));
        }
        places.sort_by_key(|place| place.start());
        let mut lines: Vec<TextRange> = Vec::new();
        for place in places {
            let known = lines.last().map_or(0, |last| usize::from(last.end()));
            if lines.is_empty() || usize::from(place.end()) > known {
                let (start, end) =
                    (usize::from(place.start()).max(known), usize::from(place.end()));
                let start = text[known..start].rfind('\n').map_or(known, |at| known + at + 1);
                let end = text[end..].find('\n').map_or(text.len(), |length| end + length);
                lines.push(TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32)));
            }
        }
        Damage(lines)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn touches(&self, range: TextRange) -> bool {
        let next = self.0.get(self.0.partition_point(|line| line.end() < range.start()));
        next.is_some_and(|line| line.start() <= range.end())
    }

    /// Whether `found`, which comes from the names of `text`, might be gone once the slips are mended.
    pub(crate) fn may_cause(&self, found: &Diagnostic, text: &str) -> bool {
        let whole =
            found.labels.iter().map(|label| label.range).fold(found.range, TextRange::cover);
        // The declaration or the use that it lacks may be on a damaged line.
        let is_lack = matches!(found.code.as_str(), "undeclared-name" | "unused-name");
        self.touches(whole)
            || is_lack && self.0.iter().any(|&line| text[line].contains(&text[found.range]))
    }
}
