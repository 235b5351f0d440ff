//! Finds the least brackets and semicolons under which every piece of a draft stays whole.

use std::cmp::Ordering;
use std::ops::Range;

use smalti_opp::SortId;

use super::judge::{Demand, Fit, Judge};
use super::omission::Version;
use super::render::{Enclosure, Rendered, Wrap};
use super::{Draft, Mark, Piece};
use crate::grammar::{Home, Reader};
use crate::host::Replacement;
use crate::parsed::Parsed;

/// After this many pieces in a row that nothing helps, the rest are not tried.
const PATIENCE: usize = 12;

/// Why a draft fits in no way.
#[derive(Debug)]
pub(crate) struct Unfit {
    /// The innermost piece that is not whole, which is the first if none is to blame.
    pub(crate) piece: usize,
    /// Its hole in the template's source.
    pub(crate) hole: Range<usize>,
    pub(crate) text: String,
    /// The keyword that was given for it, in place of a name.
    pub(crate) keyword: Option<String>,
}

pub(crate) struct Fitter<'a> {
    pub(crate) reader: Reader<'a>,
    pub(crate) home: &'a Home,
    pub(crate) draft: &'a Draft,
    pub(crate) demand: Demand,
}

/// One choice of wraps, parsed.
struct Attempt {
    wraps: Vec<Wrap>,
    /// Where in the draft the parser stopped. It is not let recover, since its repairs would hide
    /// which piece is at fault. There are then no fits.
    stop: Option<usize>,
    fits: Vec<Fit>,
    new_errors: usize,
    sort: Option<SortId>,
}

impl Attempt {
    fn is_sound(&self) -> bool {
        self.stop.is_none() && self.new_errors == 0 && !self.fits.contains(&Fit::No)
    }

    /// Whether it gains on `old` by the change to `piece`.
    fn improves(&self, old: &Attempt, piece: usize) -> bool {
        match (old.stop, self.stop) {
            (Some(old), Some(new)) => new > old,
            (Some(_), None) => self.fits[piece] != Fit::No,
            (None, Some(_)) => false,
            (None, None) => match self.fits[piece].cmp(&old.fits[piece]) {
                Ordering::Greater => {
                    old.fits[piece] == Fit::No || self.new_errors <= old.new_errors
                }
                Ordering::Equal => self.fits[piece] != Fit::No && self.new_errors < old.new_errors,
                Ordering::Less => false,
            },
        }
    }
}

impl Fitter<'_> {
    /// The fitted text, with no place yet.
    pub(crate) fn fit(&self) -> Result<Replacement, Unfit> {
        let mut best = self.attempt(vec![Wrap::default(); self.draft.pieces.len()]);
        if self.demand.follows_break && !best.is_sound() {
            best = self.with(&best, 0, Wrap { semicolon_before: true, ..Wrap::default() });
        }
        best = self.search(best);
        if !best.is_sound() {
            best = self.in_braces().ok_or_else(|| self.unfit(self.culprit(&best)))?;
        }
        self.pare(&mut best);
        if let Some(draft) = &self.with_comments_in_braces(&best) {
            return Fitter { draft, ..*self }.fit();
        }
        match self.missed(&best) {
            Some(piece) => Err(self.unfit(piece)),
            None => Ok(self.finish(&best)),
        }
    }

    /// Applies remedies until none helps.
    fn search(&self, mut best: Attempt) -> Attempt {
        let mut spent = vec![false; self.draft.pieces.len()];
        while let Some(next) = self.mended(&best, &mut spent) {
            best = next;
        }
        best
    }

    /// Searches from braces around the whole. Between tags, code reads as plain text until it has
    /// them, and the pieces in it take remedies that are then wrong.
    fn in_braces(&self) -> Option<Attempt> {
        let whole = &self.draft.pieces[0];
        if !whole.is_in_markup || whole.is_unchecked {
            return None;
        }
        let mut wraps = vec![Wrap::default(); self.draft.pieces.len()];
        wraps[0].enclosure = Enclosure::Block;
        Some(self.search(self.attempt(wraps))).filter(Attempt::is_sound)
    }

    fn with_comments_in_braces(&self, best: &Attempt) -> Option<Draft> {
        if self.draft.comments.is_empty() || !self.reader.dialect.has_text() {
            return None;
        }
        let rendered = self.draft.render(self.reader.dialect, self.home, &best.wraps, false);
        self.draft.with_comments_in_braces(&rendered, &self.parse(rendered.text.text()).ok()?)
    }

    fn unfit(&self, piece: usize) -> Unfit {
        let Piece { hole, keyword, omission, .. } = self.draft.pieces[piece].clone();
        let range = if omission.is_some() { 0..0 } else { self.draft.range_of(piece) };
        Unfit { piece, hole, text: self.draft.text.text()[range].into(), keyword }
    }

    /// An empty piece without which the code around it reads otherwise. Each hole is tried once.
    fn missed(&self, best: &Attempt) -> Option<usize> {
        let (mut tried, pieces) = (Vec::new(), self.draft.pieces.iter().enumerate());
        let mut omitted =
            pieces.filter_map(|(at, piece)| Some((at, piece.omission.as_ref()?))).peekable();
        omitted.peek()?;
        let rendered = self.draft.render(self.reader.dialect, self.home, &best.wraps, false);
        let (text, tree) = (rendered.text.text(), self.parse(rendered.text.text()).ok()?);
        let missed = omitted.find(|&(piece, omission)| {
            let (hole, gap) = (&self.draft.pieces[piece].hole, &rendered.extents[piece].bracketed);
            if tried.contains(&hole) {
                return false;
            }
            tried.push(hole);
            let filled = [&text[..gap.start], &omission.stand_in, &text[gap.end..]].concat();
            self.parse(&filled).is_ok_and(|full| {
                let end = gap.start + omission.stand_in.len();
                !omission.is_harmless(
                    &Version { tree: &full, length: filled.len(), gap: gap.start..end },
                    &Version { tree: &tree, length: text.len(), gap: gap.clone() },
                )
            })
        });
        missed.map(|(piece, _)| piece)
    }

    /// The tree of `text`, or the offset at which the parser stops.
    fn parse(&self, text: &str) -> Result<Parsed, usize> {
        match self.demand.errors {
            0 => self.reader.strict_tree(text),
            _ => Ok(self.reader.tree(text.into())),
        }
    }

    /// The first remedy that helps. A whole piece of another sort is `spent` once none has.
    fn mended(&self, best: &Attempt, spent: &mut [bool]) -> Option<Attempt> {
        let (mut misses, mut parses) = (0, None);
        for piece in self.suspects(best) {
            let is_loose = best.fits.get(piece) == Some(&Fit::Loose) && best.new_errors == 0;
            if misses == PATIENCE {
                break;
            } else if is_loose && std::mem::replace(&mut spent[piece], true) {
                continue;
            }
            let remedies = self.remedies(piece, best.wraps[piece], is_loose).into_iter();
            for next in remedies.map(|wrap| self.with(best, piece, wrap)) {
                if next.improves(best, piece) {
                    return Some(next);
                } else if best.stop.is_some() && next.stop.is_none() && next.new_errors == 0 {
                    // The piece is not whole yet, but that may be the fault of the one around it.
                    parses.get_or_insert(next);
                }
            }
            misses += usize::from(!is_loose);
        }
        self.mended_in_pair(best).or(parses)
    }

    /// A string that the parser stops at may be a name only once the piece before it has brackets, as
    /// in `(1).x`. Neither change helps alone.
    fn mended_in_pair(&self, best: &Attempt) -> Option<Attempt> {
        let suspects = best.stop.map(|_| self.suspects(best))?;
        let may_respell = |&piece: &usize| {
            self.draft.pieces[piece].respelling.is_some() && best.wraps[piece] == Wrap::default()
        };
        let string = suspects.first().copied().filter(may_respell)?;
        let before = string.checked_sub(1).filter(|&piece| piece > 0)?;
        let grouped = self.remedies(before, best.wraps[before], true).into_iter();
        let mut wraps = best.wraps.clone();
        wraps[before] = grouped.rev().find(|wrap| wrap.enclosure == Enclosure::Group)?;
        wraps[string].is_respelled = true;
        Some(self.attempt(wraps)).filter(|next| next.improves(best, string))
    }

    /// The pieces that may be at fault, likeliest first, and inner before outer.
    fn suspects(&self, attempt: &Attempt) -> Vec<usize> {
        let (text, mut starts) = (self.draft.text.text(), vec![0; self.draft.pieces.len()]);
        let mut ranked = Vec::new();
        for &Mark { offset, piece, opens } in &self.draft.marks {
            let rank = match attempt.stop {
                _ if opens => {
                    starts[piece] = offset;
                    None
                }
                Some(stop) if starts[piece] > stop => None,
                Some(stop) => Some(
                    text.get(offset..stop.min(text.len())).map_or(0, |gap| gap.trim_start().len()),
                ),
                None if attempt.fits[piece] == Fit::Exact => (attempt.new_errors > 0).then_some(1),
                None => Some(0),
            };
            ranked.extend(rank.map(|rank| (rank, piece)));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, piece)| piece).collect()
    }

    /// The innermost piece that is not whole, or that the parser stops in or just after.
    fn culprit(&self, attempt: &Attempt) -> usize {
        let is_guilty = |&piece: &usize| attempt.stop.is_some() || attempt.fits[piece] == Fit::No;
        let guilty: Vec<usize> = self.suspects(attempt).into_iter().filter(is_guilty).collect();
        // A keyword in a name's place may begin a form, which takes the parser some way further.
        let is_keyword = |&&piece: &&usize| {
            self.draft.pieces[piece].is_name && self.draft.pieces[piece].keyword.is_some()
        };
        let first = guilty.first().filter(|&&piece| piece > 0);
        first.or_else(|| guilty.iter().find(is_keyword)).copied().unwrap_or(0)
    }

    /// The wraps that a piece may go on to, least first. None leads back, so mending ends.
    fn remedies(&self, index: usize, current: Wrap, is_loose: bool) -> Vec<Wrap> {
        let (piece, dialect) = (&self.draft.pieces[index], self.reader.dialect);
        let start =
            Wrap { semicolon_before: index == 0 && current.semicolon_before, ..Wrap::default() };
        // In any brackets, a value from markup is code.
        let is_respelled = piece.reading.is_markup_value && piece.respelling.is_some();
        let with =
            |enclosure, semicolon_after| Wrap { enclosure, semicolon_after, is_respelled, ..start };
        let mut all = vec![start];
        all.extend(piece.respelling.as_ref().map(|_| Wrap { is_respelled: true, ..start }));
        let can_wrap = !piece.is_unchecked
            && (index > 0 || self.demand.has_place)
            && !(piece.is_name && piece.keyword.is_some());
        let groups = dialect.group(piece.reading.sort.or(dialect.expression)).is_some();
        if can_wrap {
            all.extend(groups.then_some(with(Enclosure::Group, false)));
        }
        if can_wrap && (!is_loose || index == 0) {
            all.extend(dialect.semicolon.map(|_| with(Enclosure::None, true)));
            let is_first = self.draft.range_of(index).start == 0;
            if piece.may_follow_break && !is_first && dialect.semicolon.is_some() {
                all.extend(
                    all.clone().into_iter().map(|wrap| Wrap { semicolon_before: true, ..wrap }),
                );
            }
            all.extend([with(Enclosure::Block, false), with(Enclosure::Block, true)]);
        }
        all.into_iter().skip_while(|wrap| *wrap != current).skip(1).collect()
    }

    /// Takes back each addition that a later one has made needless.
    fn pare(&self, best: &mut Attempt) {
        let additions = |wrap: &Wrap| {
            usize::from(wrap.enclosure != Enclosure::None)
                + usize::from(wrap.semicolon_before)
                + usize::from(wrap.semicolon_after)
                + usize::from(wrap.is_respelled)
        };
        if best.wraps.iter().map(additions).sum::<usize>() < 2 {
            return;
        }
        let removals: [fn(&mut Wrap); 4] = [
            |wrap| wrap.enclosure = Enclosure::None,
            |wrap| wrap.semicolon_before = false,
            |wrap| wrap.semicolon_after = false,
            |wrap| wrap.is_respelled = false,
        ];
        for (piece, remove) in
            (0..best.wraps.len()).flat_map(|piece| removals.map(|remove| (piece, remove)))
        {
            let mut wrap = best.wraps[piece];
            remove(&mut wrap);
            if wrap != best.wraps[piece] {
                let next = self.with(best, piece, wrap);
                if next.is_sound() && next.fits.iter().zip(&best.fits).all(|(new, old)| new >= old)
                {
                    *best = next;
                }
            }
        }
    }

    fn with(&self, base: &Attempt, piece: usize, wrap: Wrap) -> Attempt {
        let mut wraps = base.wraps.clone();
        wraps[piece] = wrap;
        self.attempt(wraps)
    }

    fn attempt(&self, wraps: Vec<Wrap>) -> Attempt {
        let rendered = self.draft.render(self.reader.dialect, self.home, &wraps, false);
        let text = rendered.text.text();
        let tree = match self.parse(text) {
            Ok(tree) => tree,
            Err(offset) => {
                let stop = Some(rendered.in_draft(offset));
                return Attempt { wraps, stop, fits: Vec::new(), new_errors: 0, sort: None };
            }
        };
        let new_errors = tree.errors.len().saturating_sub(self.demand.errors);
        let judge = |(index, piece): (usize, &Piece)| {
            let errors = if new_errors > 0 { &tree.errors[..] } else { &[] };
            let (extent, wrap) = (&rendered.extents[index], wraps[index]);
            let demand = if index == 0 { self.demand } else { Demand::default() };
            Judge { tree: &tree, text, errors, piece, wrap, extent, demand }.fit(index == 0)
        };
        let fits = self.draft.pieces.iter().enumerate().map(judge).collect();
        let sort = tree.sort(tree.within(rendered.extents[0].bare.clone()));
        Attempt { wraps, stop: None, fits, new_errors, sort }
    }

    fn finish(&self, best: &Attempt) -> Replacement {
        let Rendered { text, extents, .. } =
            self.draft.render(self.reader.dialect, self.home, &best.wraps, true);
        let (start, end) = (self.home.before.len(), text.len() - self.home.after.len());
        let local = |range: &Range<usize>| range.start - start..range.end - start;
        let (mut bare, mut bracketed) = (local(&extents[0].bare), local(&extents[0].bracketed));
        // A semicolon that ends a statement is part of it, wherever it goes.
        if best.wraps[0].semicolon_after
            && !self.reader.dialect.is_expression(self.draft.pieces[0].reading.sort)
        {
            bare.end += 1;
            bracketed.end = bracketed.end.max(bare.end);
        }
        Replacement { bytes: 0..0, text: text.slice(start..end), bracketed, bare, sort: best.sort }
    }
}
