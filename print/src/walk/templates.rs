//! Templates. Their text stays as it is, and a hole gets line breaks only if the author gave it one.

use smalti_lexer::Flags;

use super::parts::{Part, Parts};
use super::{Frame, Printer, Stance, Step};
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;

impl<'a> Printer<'a> {
    fn is_text(&self, part: Part<'_>) -> bool {
        part.first == part.last && self.mark(part.first) == Mark::Template
    }

    /// Whether `parts` are runs of a template's text, with code between them.
    pub(super) fn is_template(&self, parts: Parts) -> bool {
        let all = self.all(parts);
        self.is_text(all[0])
            && self.tokens[all[0].first as usize].partner()
                == Some(all[all.len() - 1].last as usize)
    }

    pub(super) fn template(&mut self, frame: Frame<'a>, parts: Parts) {
        self.part(frame, parts, 0, Stance::Plain);
        let mut start = 1;
        for end in 1..parts.len() {
            let text = self.at(parts, end);
            if !self.is_text(text) || !self.tokens[text.first as usize].is(Flags::CLOSES_HOLE) {
                continue;
            }
            let from = self.tokens[self.at(parts, start - 1).last as usize].range().end;
            let has_lines =
                self.text[from..self.tokens[text.first as usize].range().start].contains('\n');
            let gap = if has_lines && self.mark(text.first - 1) != Mark::Closer {
                Gap::Soft
            } else {
                Gap::Tight
            };
            self.plan.extend((!has_lines).then_some(Step::Press(true)));
            self.plan.extend([Step::Begin(Reach::Whole), Step::Gap(gap, 1)]);
            if start < end {
                self.run_of(
                    frame,
                    parts.slice(start, end),
                    if gap == Gap::Soft { Stance::Fresh } else { Stance::Plain },
                );
            }
            self.plan.extend([Step::Close(gap, 1), Step::End]);
            self.plan.extend((!has_lines).then_some(Step::Press(false)));
            self.part(frame, parts, end, Stance::Plain);
            start = end + 1;
        }
    }
}
