//! Tags, and what stands between them.
//!
//! Blanks there have a meaning, unless they hold a line break. So a line may begin only where the text has
//! a line break or no blank at all, or in the place of one space between two words.

use super::parts::{Part, Parts};
use super::{Frame, Printer, Stance, Step};
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;

const BLANKS: [char; 4] = [' ', '\t', '\n', '\r'];

fn has_break(blanks: &str) -> bool {
    blanks.contains(['\n', '\r'])
}

impl<'a> Printer<'a> {
    /// Whether `token` is the first mark of a tag.
    fn opens_tag(&self, token: u32) -> bool {
        self.is_hooked(token)
            && self.style.marks.angles.is_some_and(|[open, _]| self.kind(token) == open)
    }

    /// Plans `parts` if they are a tag or an element.
    pub(super) fn markup(&mut self, frame: Frame<'a>, parts: Parts) -> bool {
        let (first, last) = (self.at(parts, 0), self.at(parts, parts.len() - 1));
        match first.node() {
            _ if !self.opens_tag(first.first) || parts.len() == 1 => return false,
            None => self.tag(frame, parts),
            // An element that is an operand does not end with a tag of its parent.
            Some(_)
                if self.all(parts).iter().any(|it| it.node().is_none())
                    || !self.opens_tag(last.first) =>
            {
                return false;
            }
            Some(_) => self.element(frame, parts),
        }
        true
    }

    fn tag(&mut self, frame: Frame<'a>, parts: Parts) {
        let count = self.all(parts).iter().filter(|&&part| self.is_listed(frame, part)).count();
        let ends = self
            .all(parts)
            .iter()
            .rev()
            .take_while(|part| part.node().is_none())
            .count()
            .min(parts.len() - 1);
        let end = parts.len() - ends;
        // One attribute that is a plain string is not worth a line.
        let is_plain = count == 1 && self.mark(self.at(parts, end - 1).last) == Mark::Operand;
        self.plan.push(Step::Begin(if count == 0 || is_plain {
            Reach::Flat
        } else {
            Reach::Whole
        }));
        for at in 0..parts.len() {
            let part = self.at(parts, at);
            match at {
                0 => {}
                _ if self.is_listed(frame, part) => self.plan.push(Step::Gap(Gap::Line, 1)),
                _ if at == end && end > 1 => {
                    self.plan.push(Step::Close(if ends > 1 { Gap::Line } else { Gap::Soft }, 1))
                }
                _ => self.plan.push(Step::Gap(Gap::Tight, 1)),
            }
            self.part(frame, parts, at, Stance::Plain);
        }
        self.plan.push(Step::End);
    }

    fn element(&mut self, frame: Frame<'a>, parts: Parts) {
        let children = parts.slice(1, parts.len() - 1);
        let is_text = |this: &Self, part: Part<'_>| this.mark(part.first) == Mark::Markup;
        let code = || self.all(children).iter().filter(|&&part| !is_text(self, part));
        let is_broken = code().count() > 1 || code().any(|part| self.opens_tag(part.first));
        self.plan.push(Step::Begin(if is_broken { Reach::Broken } else { Reach::Whole }));
        self.part(frame, parts, 0, Stance::Plain);
        // Whether a line may begin before what comes next, and whether the last thing was code.
        let (mut may_break, mut follows_code, mut is_empty) = (true, false, true);
        for at in 0..children.len() {
            let part = self.at(children, at);
            if !is_text(self, part) {
                let is_string =
                    part.last == part.first + 2 && self.spelling(part.first + 1).len() == 3;
                self.plan.extend(
                    (may_break || follows_code && !is_string).then_some(Step::Line(Gap::Soft, 1)),
                );
                self.part(frame, children, at, Stance::Plain);
                (may_break, follows_code, is_empty) = (false, true, false);
                continue;
            }
            let text = self.spelling(part.first);
            let words = text.trim_matches(BLANKS);
            let (lead, tail) = text.split_at(text.len() - text.trim_start_matches(BLANKS).len());
            let tail = &tail[words.len()..];
            self.plan.push(Step::Skip(part.first));
            if words.is_empty() && has_break(lead) {
                self.plan.extend(
                    (lead.matches('\n').count() > 1 && !is_empty && at + 1 < children.len())
                        .then_some(Step::Blank),
                );
                may_break = true;
                continue;
            }
            match has_break(lead) || lead.is_empty() && may_break {
                true => self.plan.push(Step::Line(Gap::Soft, 1)),
                false => self.plan.push(Step::Text(lead)),
            }
            self.words(words);
            self.plan.extend((!has_break(tail)).then_some(Step::Text(tail)));
            let is_spaced = words.is_empty() || !tail.is_empty() && !has_break(tail);
            (may_break, follows_code, is_empty) =
                (has_break(tail) || !is_spaced && at + 1 == children.len(), false, false);
        }
        self.plan
            .extend((!is_empty && (may_break || follows_code)).then_some(Step::Line(Gap::Soft, 0)));
        self.part(frame, parts, parts.len() - 1, Stance::Plain);
        self.plan.push(Step::End);
    }

    /// Fills lines with the words of `text`, which has no blank at either end.
    fn words(&mut self, mut text: &'a str) {
        while let Some(end) = text.find(BLANKS) {
            let rest = text[end..].trim_start_matches(BLANKS);
            let blanks = &text[end..text.len() - rest.len()];
            self.plan.push(Step::Text(&text[..end]));
            match blanks == " " || has_break(blanks) {
                true => self.plan.extend([
                    Step::Begin(Reach::Whole),
                    Step::Line(Gap::Line, 0),
                    Step::End,
                ]),
                false => self.plan.push(Step::Text(blanks)),
            }
            text = rest;
        }
        self.plan.push(Step::Text(text));
    }

    /// Code between brackets in markup.
    pub(super) fn embedded(&mut self, frame: Frame<'a>, whole: Part<'a>, inside: Parts) {
        let inner = self.at(inside, inside.len() - 1);
        let is_value = matches!(self.mark(whole.first - 1), Mark::Assign);
        let ends_open = matches!(self.mark(inner.last), Mark::Closer | Mark::Template)
            && self.mark(inner.first) != Mark::Call;
        let is_hugged = inside.len() > 1
            || inner.first == inner.last
            || !is_value
            || self.hug_point(inner, frame.node).is_some()
            || ends_open && !self.is_long_operation(inner, frame);
        let gap = if is_hugged { Gap::Tight } else { Gap::Soft };
        self.plan.extend([
            Step::Token(whole.first),
            Step::Begin(if is_hugged { Reach::Flat } else { Reach::Whole }),
            Step::Gap(gap, 1),
        ]);
        for at in 0..inside.len() {
            self.part(frame, inside, at, if is_hugged { Stance::Plain } else { Stance::Fresh });
        }
        self.plan.extend([Step::Close(gap, 1), Step::End, Step::Token(whole.last)]);
    }

    fn is_long_operation(&mut self, part: Part<'a>, parent: Frame<'a>) -> bool {
        let frame = self.frame_of(part, parent.node);
        frame.is_some_and(|it| {
            self.split(it)
                .is_some_and(|parts| self.is_conditional(parts) || self.is_operation(it, parts))
        })
    }
}
