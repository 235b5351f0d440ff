//! Repair and hole filling for a grammar with no definition behind it.

use std::fmt;
use std::ops::Range;

use smalti_ast::Edit;

use crate::chart::Chart;
use crate::grammar::{Grammar, Piece, Symbol, Terminal};
use crate::holes::expansions;
use crate::matrix::{Change, Input, Matrix, Scripts};
use crate::offsets::text_range;
use crate::{Cancel, Part, Repair, RepairOptions};

/// How many repairs of one cost are ranked together. There can be too many to wait for.
const BATCH: usize = 32;

/// The text has more tokens than the matrix, whose time is cubic, is allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct TooLongError {
    /// How many tokens it has.
    pub tokens: usize,
    /// How many it may have.
    pub limit: usize,
}

impl fmt::Display for TooLongError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let TooLongError { tokens, limit } = self;
        write!(out, "the text has {tokens} tokens, and a BNF grammar repairs at most {limit}")
    }
}

impl std::error::Error for TooLongError {}

const MAX_TOKENS: usize = 400;

/// A text's pieces, and where each stands.
struct Text<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    pieces: Vec<Piece>,
    ranges: Vec<Range<usize>>,
}

impl Grammar {
    fn read<'a>(&'a self, text: &'a str) -> Result<Text<'a>, TooLongError> {
        let (pieces, ranges): (Vec<_>, _) = self.pieces(text).into_iter().unzip();
        match pieces.len() {
            tokens if tokens > MAX_TOKENS => Err(TooLongError { tokens, limit: MAX_TOKENS }),
            _ => Ok(Text { grammar: self, text, pieces, ranges }),
        }
    }

    /// Whether `text` is in the language. Placeholders count as terms, and `_` as a name.
    pub fn accepts(&self, text: &str) -> bool {
        let name = (0..self.terminals.len()).map(Terminal::new).find(|&it| self.is_name(it));
        let read = |(piece, _)| match piece {
            Piece::Hole => Piece::Token(name.unwrap_or_default()),
            _ => piece,
        };
        let mut chart = Chart::new(self, self.root);
        match &self.pieces(text).into_iter().map(read).collect::<Vec<_>>()[..] {
            [] => self.accepts_empty,
            &[only] if self.fits(Symbol::Slot(self.root), only) => true,
            pieces => pieces.iter().all(|&piece| chart.push(piece)) && chart.is_whole(),
        }
    }

    /// Every valid text within the distance of `options`, each once, nearest first.
    ///
    /// Each `_` is filled at no cost with a token or a placeholder such as `<S>`. A valid text with
    /// no holes has no repairs. Work is done as the iterator is advanced.
    pub fn repairs<'a>(
        &'a self,
        text: &'a str,
        options: &RepairOptions,
    ) -> Result<impl Iterator<Item = Repair> + use<'a>, TooLongError> {
        let text = self.read(text)?;
        let (cursor, distance) = (options.cursor.map(usize::from), options.distance);
        let mut scripts =
            Scripts::new(self, Input::whole(text.pieces.clone()), options.cancel.clone());
        let (mut cost, mut batch) = (scripts.deepen(), Vec::<Vec<Change>>::new());
        Ok(std::iter::from_fn(move || {
            while batch.is_empty() {
                let tried = cost?;
                batch.extend(std::iter::from_fn(|| scripts.next()).take(BATCH));
                batch.sort_by_key(|script| text.rank(script, cursor));
                batch.reverse();
                if batch.is_empty() {
                    cost = if tried < distance { scripts.deepen() } else { None };
                }
            }
            let script = batch.pop().filter(|script| !script.is_empty());
            cost = cost.filter(|_| script.is_some());
            Some(Repair::new(cost?, script?.iter().map(|&change| text.edit(change)).collect()))
        }))
    }

    /// The ways to expand the first placeholder of `text` by one rule, each leaving it valid.
    pub fn expansions(&self, text: &str) -> Vec<Repair> {
        let placeholder = self.pieces(text).into_iter().find_map(|(piece, range)| match piece {
            Piece::Sort(sort) => Some((sort, text_range(range))),
            _ => None,
        });
        let Some((sort, range)) = placeholder else { return Vec::new() };
        let repair =
            |pieces: Vec<Piece>| Repair::new(0, vec![Edit::new(range, self.write(&pieces))]);
        let repairs = expansions(self, sort).into_iter().map(repair);
        repairs.filter(|repair| repair.apply(text).is_ok_and(|text| self.accepts(&text))).collect()
    }

    /// The largest parts of `text` that parse, in order of place.
    pub fn parts(&self, text: &str) -> Result<Vec<Part>, TooLongError> {
        let Text { pieces, ranges, .. } = self.read(text)?;
        let mut matrix = Matrix::new(self, Input::whole(pieces));
        matrix.deepen(&Cancel::default());
        let part = |(peak, form): (Range<usize>, _)| Part {
            range: text_range(ranges[peak.start].start..ranges[peak.end - 1].end),
            name: self.form(form).name.to_string(),
        };
        Ok(matrix.peaks().into_iter().map(part).collect())
    }
}

impl Text<'_> {
    /// Keeping what was written comes first, then nearness to the cursor, which is otherwise taken
    /// to be at the end.
    fn rank(&self, script: &[Change], cursor: Option<usize>) -> (usize, usize) {
        let cursor = cursor.unwrap_or(self.text.len());
        script.iter().fold((0, 0), |(lost, far), &change| {
            let (loss, at) = match change {
                Change::Insert(at, _) => (0, at),
                Change::Replace(at, Piece::Sort(_)) => (0, at),
                Change::Delete(at) => (1, at),
                Change::Replace(at, _) => (2, at),
            };
            let offset = self.ranges.get(at).map_or(self.text.len(), |range| range.start);
            (lost + loss, far + offset.abs_diff(cursor))
        })
    }

    /// Written tokens get a space on each side that has none, so that none can fuse.
    fn edit(&self, change: Change) -> Edit {
        let is_open = |at: usize| self.text[at..].starts_with(|next: char| !next.is_whitespace());
        let (range, piece) = match change {
            Change::Insert(0, token) => {
                let start = self.ranges.first().map_or(0, |range| range.start);
                let word = self.grammar.write(&[Piece::Token(token)]);
                return Edit::new(text_range(start..start), word + " ");
            }
            Change::Insert(at, token) => {
                (self.ranges[at - 1].end..self.ranges[at - 1].end, Piece::Token(token))
            }
            Change::Replace(at, piece) => (self.ranges[at].clone(), piece),
            Change::Delete(at) => {
                let end = self.ranges[at].end;
                let start =
                    at.checked_sub(1).map_or(self.ranges[0].start, |at| self.ranges[at].end);
                let gap = if at > 0 && is_open(end) { " " } else { "" };
                return Edit::new(text_range(start..end), gap);
            }
        };
        let touches = self.text[..range.start].ends_with(|last: char| !last.is_whitespace());
        let (before, after) =
            (if touches { " " } else { "" }, if is_open(range.end) { " " } else { "" });
        Edit::new(text_range(range), format!("{before}{}{after}", self.grammar.write(&[piece])))
    }
}
