//! The gap between two neighbouring parts, where no larger shape decides it.

use super::parts::{Part, Parts, Piece};
use super::{Frame, Printer};
use crate::marks::Mark;
use crate::rules::{Gap, Spacing, Target};

impl<'a> Printer<'a> {
    /// The gap that the definition states between the `left` and `right` parts of `frame`.
    #[inline]
    pub(super) fn stated(&self, frame: Frame<'_>, left: Part<'_>, right: Part<'_>) -> Option<Gap> {
        let target = |part: Part<'_>, token| {
            part.node().map_or(Target::Token(self.kind(token)), |it| Target::Field(it.field_id()))
        };
        let is_here = |it: &&Spacing| {
            it.target
                == if it.is_after { target(left, left.last) } else { target(right, right.first) }
        };
        let own = frame.chosen.rules().flat_map(|rule| &rule.spacings);
        let gap = self
            .style
            .rules
            .spacings
            .iter()
            .chain(own)
            .rfind(is_here)
            .filter(|_| self.job.obeys_spacings)?
            .gap;
        let is_aligned = || !frame.chosen.layout.is_unaligned && self.begins_line(frame.first);
        Some(if gap == Gap::Column && !is_aligned() { Gap::Space } else { gap })
    }

    /// The gap before the part `at` of `parts`.
    #[inline]
    pub(super) fn between(&self, frame: Frame<'_>, parts: Parts, at: usize) -> Gap {
        let (left, right) = (self.at(parts, at - 1), self.at(parts, at));
        if let Some(gap) = self.stated(frame, left, right) {
            return gap;
        }
        let glued = self.style.shape(frame.node.kind_id()).glued;
        if glued.contains(self.kind(right.first)) && !self.follows_gap(right.first) {
            return Gap::Tight;
        }
        let is_operator = |part| matches!(self.own(part), Some(Mark::Sign | Mark::Clause));
        let is_spaced = match frame.chosen.layout.is_tight {
            Some(true) => false,
            Some(false) if is_operator(left) || is_operator(right) => true,
            _ => self.is_spaced(frame, self.all(parts), at),
        };
        if is_spaced { Gap::Space } else { Gap::Tight }
    }

    fn is_spaced(&self, frame: Frame<'_>, parts: &[Part<'_>], at: usize) -> bool {
        let (left, right) = (parts[at - 1], parts[at]);
        let is_operand = |at: usize| parts.get(at).is_some_and(|&part| self.is_operand(part));
        let is_own = matches!(right.piece, Piece::Brackets(_));
        let is_in_tag = |part: Part<'_>| self.own(part).is_some() && self.is_hooked(part.first);
        match (self.own(left), self.own(right), self.mark(right.first)) {
            (Some(Mark::Semicolon), Some(Mark::Semicolon), _) => true,
            (_, _, Mark::Comma | Mark::Semicolon) => false,
            (Some(Mark::Comma | Mark::Semicolon), ..) => true,
            _ if is_in_tag(left) || is_in_tag(right) => false,
            (Some(Mark::Chain), ..) => false,
            (None | Some(Mark::Operand), Some(Mark::Chain), _) => false,
            // After a keyword the mark may begin a path, as in `use ::a`.
            (Some(Mark::Keyword), Some(Mark::Chain), _) => self.follows_gap(right.first),
            (_, _, Mark::Clause) => false,
            (Some(Mark::Clause | Mark::Assign | Mark::Arrow), ..)
            | (_, _, Mark::Assign | Mark::Arrow) => true,
            // A sign with no operand before it is a prefix, and one with none after it is a suffix.
            (Some(Mark::Sign), ..) => {
                let follows_operand = is_operand(at.wrapping_sub(2));
                let is_suffix = follows_operand && self.is_suffix(parts, at - 1);
                if is_suffix {
                    self.mark(right.first) != Mark::Call && !self.is_angle(right.first)
                } else {
                    follows_operand || !is_operand(at)
                }
            }
            (None | Some(Mark::Operand), Some(Mark::Sign), _) => !self.is_suffix(parts, at),
            (Some(Mark::Keyword), ..) => !(is_own && self.is_angle(right.first)),
            (_, Some(_), _) | (_, _, Mark::Block) => true,
            _ if self.is_listed(frame, left) && self.is_listed(frame, right) => true,
            (_, _, Mark::Call | Mark::Opener) if is_own => false,
            // What follows the brackets of a cast is not called.
            (_, _, Mark::Call) => at == 1 && left.inside().is_some() && !self.is_angle(left.first),
            (_, _, Mark::Template) => false,
            _ => !self.is_angle(right.first),
        }
    }

    /// Whether the author wrote anything between `token` and the one before it.
    fn follows_gap(&self, token: u32) -> bool {
        self.tokens[token as usize - 1].range().end < self.tokens[token as usize].range().start
    }

    /// Whether the sign at `at`, which follows an operand, belongs to that alone, as in `a?: T` and `f?()`.
    fn is_suffix(&self, parts: &[Part<'_>], at: usize) -> bool {
        parts.get(at + 1).is_none_or(|&next| {
            !self.is_operand(next) && !matches!(self.own(next), Some(Mark::Sign | Mark::Keyword))
                || self.mark(next.first) == Mark::Clause
        })
    }
}
