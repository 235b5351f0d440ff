//! Items and bodies that begin on the line of what leads to them, and break inside themselves.

use smalti_ast::Node;

use super::parts::{Part, Parts};
use super::{Frame, Printer, Stance, Step};
use crate::Wrap;
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;

/// How far into a node that `hugs` its opening bracket may lie, as in `name?: {`.
const HUG_REACH: u32 = 4;

impl<'a> Printer<'a> {
    /// The token after which `part` can break, if it can be hugged: an opening bracket, or an arrow.
    pub(super) fn hug_point(&mut self, mut part: Part<'a>, mut parent: Node<'a>) -> Option<u32> {
        let mut arrow = None;
        loop {
            let frame = self
                .frame_of(part, parent)
                .filter(|_| part.first < part.last || arrow.is_some())?;
            if frame.chosen.layout.wrap != Wrap::AsWritten && arrow.is_some() {
                return arrow;
            } else if frame.chosen.layout.hugs {
                let is_literal = |&at: &u32| {
                    self.mark(at) == Mark::Block
                        && (at == part.first || self.mark(at - 1) == Mark::Clause)
                        || at == part.first && self.mark(at) == Mark::Opener
                };
                return (part.first..part.last.min(part.first + HUG_REACH))
                    .find(is_literal)
                    .or(arrow);
            }
            let parts = self.split(frame)?;
            let last = self.at(parts, parts.len() - 1);
            let before = parts.len().checked_sub(2).and_then(|at| self.own(self.at(parts, at)));
            let is_filled = last.last > last.first + 1 || self.follows_comment(last.last);
            (part, parent) = match (parts.len(), self.mark(last.first), last.inside()) {
                (1, Mark::Call, Some(inside)) if inside.len() == 1 => {
                    (self.at(inside, 0), frame.node)
                }
                (1, _, Some(_)) => {
                    return Some(last.first).filter(|_| is_filled || arrow.is_some());
                }
                _ if before == Some(Mark::Arrow) => {
                    arrow = Some(last.first - 1);
                    (last, frame.node)
                }
                // A function or a closure with its body, or a name with the fields of a literal.
                (count, Mark::Block, inside)
                    if matches!(self.own(self.at(parts, 0)), Some(Mark::Keyword | Mark::Sign))
                        || count == 2 && inside.is_some() =>
                {
                    return Some(last.first).filter(|_| arrow.is_none());
                }
                _ => {
                    return arrow.filter(|_| {
                        self.is_call(last) && self.is_operand(self.at(parts, 0))
                            || self.is_conditional(parts)
                    });
                }
            };
        }
    }

    /// Whether the body `part` of an arrow always begins on the arrow's line.
    pub(super) fn is_hugged_body(&mut self, part: Part<'a>, parent: Node<'a>) -> bool {
        let Some(frame) = self.frame_of(part, parent) else { return self.is_enclosed(part) };
        let opens = |at: u32| matches!(self.mark(at), Mark::Block | Mark::Opener);
        let is_grouped = self.is_enclosed(part)
            && opens(part.first + 1)
            && self.openers[part.last as usize - 1] == part.first + 1;
        let is_template =
            self.mark(part.last) == Mark::Template && self.text[frame.node.range()].contains('\n');
        if frame.chosen.layout.wrap == Wrap::IfBroken
            || is_template
            || is_grouped
            || self.is_enclosed(part) && opens(part.first)
        {
            return !(self.follows_comment(part.first) && self.begins_line(part.first));
        }
        let parts = self.split(frame).filter(|parts| parts.len() > 2);
        parts.is_some_and(|parts| self.own(self.at(parts, parts.len() - 2)) == Some(Mark::Arrow))
    }

    /// Plans a node whose parentheses come and go with its lines.
    pub(super) fn wrapped(&mut self, frame: Frame<'a>, parts: Parts, stance: Stance) {
        let vocabulary = self.lexer.vocabulary();
        let open = self.style.marks.first(Mark::Call);
        let (Some(open), Some(smalti_lexer::Bracket::Opens(close))) =
            (open, open.and_then(|it| vocabulary.bracket(it)))
        else {
            return self.form(frame, parts, stance);
        };
        let (open, close) = (vocabulary.text(open), vocabulary.text(close));
        let whole = self.at(parts, 0);
        let written = whole
            .inside()
            .filter(|inside| parts.len() == 1 && inside.len() == 1 && self.is_call(whole));
        let (before, after, stance): (&[Step<'a>], &[Step<'a>], _) = match frame.chosen.layout.wrap
        {
            Wrap::IfBroken => {
                let begin =
                    Step::Begin(if stance == Stance::Inside { Reach::Outer } else { Reach::Whole });
                let [first, last] = match written {
                    Some(_) => [Step::Gap(Gap::Soft, 1), Step::Close(Gap::Soft, 1)],
                    None => [Step::Line(Gap::Soft, 1), Step::Line(Gap::Soft, 0)],
                };
                (
                    &[begin, Step::Maybe(open, true), first],
                    &[last, Step::Maybe(close, true), Step::End],
                    Stance::Fresh,
                )
            }
            Wrap::IfFlat if !self.follows_comment(whole.first + 1) => {
                (&[Step::Maybe(open, false)], &[Step::Maybe(close, false)], stance)
            }
            Wrap::Always if self.mark(frame.last + 1) == Mark::Arrow && written.is_none() => {
                (&[Step::Text(open)], &[Step::Text(close)], stance)
            }
            _ => return self.form(frame, parts, stance),
        };
        self.plan.extend(written.map(|_| Step::Skip(whole.first)));
        self.plan.extend_from_slice(before);
        match written {
            Some(inside) => self.part(frame, inside, 0, stance),
            None => self.form(frame, parts, stance),
        }
        self.plan.extend_from_slice(after);
        self.plan.extend(written.map(|_| Step::Skip(whole.last)));
    }
}
