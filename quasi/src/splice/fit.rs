//! Finds the least brackets and semicolons under which every piece of a draft stays whole.

use std::ops::Range;

use super::judge::{Demand, Fit, Judge};
use super::render::{Enclosure, Rendered, Wrap};
use super::{Draft, Piece};
use crate::grammar::{Home, Reader};
use crate::matching::Replacement;
use crate::tree::Tree;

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
    rendered: Rendered,
    tree: Tree,
    fits: Vec<Fit>,
    new_errors: usize,
}

impl Attempt {
    fn is_sound(&self) -> bool {
        self.new_errors == 0 && !self.fits.contains(&Fit::No)
    }
}

impl Fitter<'_> {
    /// The fitted text, with no place yet.
    pub(crate) fn fit(&self) -> Result<Replacement, Unfit> {
        let mut best = self.attempt(vec![Wrap::default(); self.draft.pieces.len()]);
        if self.demand.follows_break && !best.is_sound() {
            best = self.with(&best, 0, Wrap { semicolon_before: true, ..Wrap::default() });
        }
        let closes = self.draft.marks.iter().filter(|mark| !mark.opens);
        let inner_first: Vec<usize> = closes.map(|mark| mark.piece).collect();
        let suspects = |best: &Attempt, worst: Fit| -> Vec<usize> {
            inner_first.iter().copied().filter(|&piece| best.fits[piece] <= worst).collect()
        };
        loop {
            let (flawed, all) = (suspects(&best, Fit::Loose), suspects(&best, Fit::Exact));
            let is_better = self.mend(&mut best, &flawed, false)
                || best.new_errors > 0 && self.mend(&mut best, &all, true);
            if !is_better {
                break;
            }
        }
        if !best.is_sound() {
            let piece = suspects(&best, Fit::No).first().copied().unwrap_or(0);
            let text = best.rendered.text.text()[best.rendered.extents[piece].bare.clone()].into();
            return Err(Unfit { piece, hole: self.draft.pieces[piece].hole.clone(), text });
        }
        self.pare(&mut best);
        Ok(self.finish(&best))
    }

    /// Tries the remedies of each of `pieces`, and keeps those that help. A piece that is whole is
    /// tried only if `is_blind`, when an error is left that none of them is seen to cause.
    fn mend(&self, best: &mut Attempt, pieces: &[usize], is_blind: bool) -> bool {
        let (mut is_better, mut misses) = (false, 0);
        for &piece in pieces {
            let fit = best.fits[piece];
            if misses == PATIENCE || is_blind && best.new_errors == 0 {
                break;
            } else if fit == Fit::Exact && !is_blind {
                continue;
            }
            let helps = |next: &Attempt| match is_blind {
                true => next.fits[piece] >= fit && next.new_errors < best.new_errors,
                false => {
                    next.fits[piece] > fit && (fit == Fit::No || next.new_errors <= best.new_errors)
                }
            };
            let remedies = self.remedies(piece, best.wraps[piece], fit).into_iter();
            match remedies.map(|wrap| self.with(best, piece, wrap)).find(helps) {
                Some(next) => (*best, is_better, misses) = (next, true, 0),
                None => misses += usize::from(fit != Fit::Loose),
            }
        }
        is_better
    }

    /// The wraps that a piece may go on to, least first. None leads back, so mending ends.
    fn remedies(&self, index: usize, current: Wrap, fit: Fit) -> Vec<Wrap> {
        let (piece, dialect) = (&self.draft.pieces[index], self.reader.dialect);
        let start =
            Wrap { semicolon_before: index == 0 && current.semicolon_before, ..Wrap::default() };
        let with = |enclosure, semicolon_after| Wrap { enclosure, semicolon_after, ..start };
        let mut all = vec![start];
        all.extend(piece.respelling.as_ref().map(|_| Wrap { is_respelled: true, ..start }));
        let can_wrap = !piece.is_unchecked && (index > 0 || self.demand.has_place);
        let groups = dialect.group(piece.reading.sort.or(dialect.expression)).is_some();
        if can_wrap {
            all.extend(groups.then_some(with(Enclosure::Group, false)));
        }
        if can_wrap && (fit == Fit::No || index == 0) {
            all.extend(dialect.semicolon.map(|_| with(Enclosure::None, true)));
            let is_first =
                self.draft.marks.iter().any(|mark| mark.piece == index && mark.offset == 0);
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
        let tree = self.reader.tree(rendered.text.text().into());
        let new_errors = tree.errors.len().saturating_sub(self.demand.errors);
        let judge = |(index, piece): (usize, &Piece)| {
            let errors = if new_errors > 0 { &tree.errors[..] } else { &[] };
            let (extent, text) = (&rendered.extents[index], rendered.text.text());
            let demand = if index == 0 { self.demand } else { Demand::default() };
            Judge { tree: &tree, text, errors, piece, wrap: wraps[index], extent, demand }
                .fit(index == 0)
        };
        let fits = self.draft.pieces.iter().enumerate().map(judge).collect();
        Attempt { wraps, rendered, tree, fits, new_errors }
    }

    fn finish(&self, best: &Attempt) -> Replacement {
        let Rendered { text, extents, .. } =
            self.draft.render(self.reader.dialect, self.home, &best.wraps, true);
        let (start, end) = (self.home.before.len(), text.len() - self.home.after.len());
        let local = |range: &Range<usize>| range.start - start..range.end - start;
        let sort = best.tree.sort(best.tree.within(extents[0].bare.clone()));
        let (mut bare, mut bracketed) = (local(&extents[0].bare), local(&extents[0].bracketed));
        // A semicolon that ends a statement is part of it, wherever it goes.
        if best.wraps[0].semicolon_after
            && !self.reader.dialect.is_expression(self.draft.pieces[0].reading.sort)
        {
            bare.end += 1;
            bracketed.end = bracketed.end.max(bare.end);
        }
        Replacement { bytes: 0..0, text: text.slice(start..end), bracketed, bare, sort }
    }
}
