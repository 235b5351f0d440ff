//! What stays where code is deleted: its comments, and no blank line.

use std::ops::Range;

use crate::grammar::{Home, Reader};
use crate::host::{Host, Replacement, Site};
use crate::lines::with_line;
use crate::origin::Traced;

pub(crate) struct Deletion<'a> {
    pub(crate) reader: Reader<'a>,
    pub(crate) host: &'a Host,
    pub(crate) home: &'a Home,
    pub(crate) site: &'a Site,
    /// The tokens of the site, and of a separator that goes with it.
    pub(crate) hole: Range<usize>,
}

impl Deletion<'_> {
    /// Gives a place to `new`, which is what the site leaves behind.
    pub(crate) fn finish(&self, new: Replacement) -> Replacement {
        let (tree, text) = (&self.host.tree, self.host.text.text());
        let (bytes, own) = (tree.bytes(self.hole.clone()), tree.bytes(self.site.tokens.clone()));
        let is_before = bytes.start < own.start;
        let at = if is_before { self.site.tokens.start } else { self.site.tokens.end };
        let gap = tree.gap(at, text.len());
        if bytes == own || text[gap.clone()].trim().is_empty() && new.text.len() == 0 {
            return self.tidied(Replacement { bytes, ..new });
        }
        // The comments between the item and its separator stay.
        let mut left = Traced::default();
        if is_before {
            left.copy(&self.host.text, gap);
            left.copy(&new.text, 0..new.text.len());
        } else {
            left.copy(&new.text, 0..new.text.len());
            left.copy(&self.host.text, gap.end - text[gap.clone()].trim_start().len()..gap.end);
        }
        let tree_left = self.reader.tree(self.home.around(left.text()));
        // Some languages let a line end before a closer only after a comma.
        match is_before && tree_left.errors.len() > self.errors_with(&new) {
            true => self.tidied(Replacement { bytes: own, ..new }),
            false => self.tidied(Replacement::plain(bytes, left)),
        }
    }

    fn errors_with(&self, new: &Replacement) -> usize {
        self.reader.tree(self.home.around(new.text.text())).errors.len()
    }

    /// Takes away the whitespace that would be doubled, or be all of a line.
    fn tidied(&self, mut new: Replacement) -> Replacement {
        let (text, kept) = (self.host.text.text(), new.text.text().trim_end_matches(' ').len());
        let rest = text[new.bytes.end..].trim_start_matches([' ', '\t']);
        if new.text.len() == 0 {
            new.bytes = with_line(text, new.bytes);
        } else if new.text.text().ends_with(char::is_whitespace) {
            new.bytes.end = text.len() - rest.len();
        }
        let is_mid_line = !new.text.text()[..kept].ends_with(['\n', '\r']);
        if rest.starts_with(['\n', '\r']) || is_mid_line && rest.starts_with([')', ']']) {
            new.text.truncate(kept);
            for range in [&mut new.bare, &mut new.bracketed] {
                *range = range.start.min(kept)..range.end.min(kept);
            }
        }
        new
    }
}
