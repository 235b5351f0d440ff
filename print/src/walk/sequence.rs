//! Parts that follow one another on a line, and statements that each have their own.

use smalti_lexer::TokenKind;

use super::parts::{Part, Parts};
use super::{Frame, Printer, Stance, Step};
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;
use crate::{List, Placing, Wrap};

/// A value is not moved below a key that is shorter than this, since that would gain next to nothing.
const SHORT_KEY: usize = 5;

impl<'a> Printer<'a> {
    /// Whether a statement, or the like, ends with `part`.
    fn is_ended(&self, part: Part<'_>) -> bool {
        self.mark(part.last) == Mark::Semicolon || self.tokens[part.last as usize].closed
    }

    /// Whether `parts` are a list that no commas part.
    pub(super) fn holds_lines(&self, frame: Frame<'_>, parts: Parts) -> bool {
        let all = self.all(parts);
        all.iter().any(|&part| self.is_listed(frame, part))
            && all.iter().all(|&part| self.own(part) != Some(Mark::Comma))
    }

    /// Plans each statement of `parts` after the first with a `gap` before it.
    pub(super) fn lines(&mut self, frame: Frame<'a>, parts: Parts, gap: Gap, indent: i8) {
        let mut start = 0;
        for at in 1..=parts.len() {
            let left = self.at(parts, at - 1);
            let begins = |right: Part<'_>| {
                let is_stray =
                    self.mark(right.first) == Mark::Semicolon && right.first == right.last;
                // What is kept as it is may be read in another way on a line of its own.
                let is_held = (self.is_kept(left) || self.is_kept(right))
                    && !self.is_ended(left)
                    && !self.begins_line(right.first);
                !is_held
                    && !(is_stray && (right.node().is_none() || !self.begins_line(right.first)))
                    && (self.is_ended(left)
                        || self.is_listed(frame, left)
                        || self.is_listed(frame, right) && self.begins_line(right.first))
            };
            if self.all(parts).get(at).is_none_or(|&right| begins(right)) {
                if start > 0 {
                    let indent = indent - self.outdent(frame, self.at(parts, start));
                    self.plan.push(Step::Item(gap, indent));
                }
                self.plan.push(Step::Begin(Reach::Flat));
                self.run_of(frame, parts.slice(start, at), Stance::Plain);
                self.plan.push(Step::End);
                start = at;
            }
        }
    }

    pub(super) fn outdent(&self, frame: Frame<'a>, part: Part<'a>) -> i8 {
        self.frame_of(part, frame.node).is_some_and(|it| it.chosen.layout.is_outdented).into()
    }

    pub(super) fn sequence(&mut self, frame: Frame<'a>, parts: Parts) {
        // Where in the plan the head begins that the next body belongs to.
        let (mut head, mut at) = (self.plan.len(), 0);
        while at < parts.len() {
            let part = self.at(parts, at);
            if at > 0 {
                let left = self.at(parts, at - 1);
                let stated = self.stated(frame, left, part);
                if self.own(left) == Some(Mark::Clause)
                    && self.is_listed(frame, part)
                    && self.is_statement(part)
                {
                    return self.clause_body(frame, parts.slice(at, parts.len()));
                } else if stated.is_none() && self.is_body(frame, parts, at) {
                    self.plan.insert(head, Step::Begin(Reach::Whole));
                    self.plan.extend([
                        Step::Gap(Gap::Line, 1),
                        Step::Node(part, frame.node, Stance::Plain),
                        Step::End,
                    ]);
                    at += 1;
                    if at < parts.len() {
                        self.plan.push(Step::Gap(Gap::Hard, 0));
                        head = self.plan.len();
                        self.part(frame, parts, at, Stance::Plain);
                        at += 1;
                    }
                    continue;
                } else if stated.is_none()
                    && frame.chosen.layout.is_tight.is_none()
                    && self.is_value(parts, at)
                {
                    self.value(frame, parts, at);
                    at += 1;
                    continue;
                }
                self.joint(frame, parts, at);
                if self.mark(left.last) == Mark::Closer && self.is_statement(left) {
                    head = self.plan.len();
                }
            }
            at = self.items(frame, parts, at);
        }
        if self.own(self.at(parts, at - 1)) == Some(Mark::Clause) {
            self.clause_ends.insert(frame.last + 1);
        }
    }

    /// Plans the gap before the part `at`.
    pub(super) fn joint(&mut self, frame: Frame<'a>, parts: Parts, at: usize) {
        let (left, right) = (self.at(parts, at - 1), self.at(parts, at));
        // What stands before a declaration, as an attribute does, keeps the line that the author gave it.
        let is_lead = |part: &Part<'_>| self.is_listed(frame, *part);
        let is_above = self.begins_line(right.first)
            && !self.keeps_lines()
            && is_lead(&left)
            && self.own(right) != Some(Mark::Comma)
            && is_lead(&self.at(parts, 0));
        let gap = if is_above && !self.mark(right.first).is_separator() {
            Gap::Hard
        } else {
            self.between(frame, parts, at)
        };
        let is_level = self.mark(right.first) == Mark::Block
            || self.mark(left.last) == Mark::Closer && self.own(right) == Some(Mark::Keyword);
        match gap {
            Gap::Tight if self.mark(right.first).is_separator() => {}
            Gap::Hard if is_lead(&left) && is_lead(&self.at(parts, 0)) => {
                self.plan.extend([Step::Begin(Reach::Flat), Step::Gap(gap, 0), Step::End])
            }
            Gap::Line | Gap::Soft => {
                self.plan.extend([Step::Begin(Reach::Whole), Step::Gap(gap, 1), Step::End])
            }
            _ => self.plan.push(Step::Gap(gap, (!is_level).into())),
        }
    }

    /// Plans the part `at`, and those after it that commas join to it. Gives the index of the next.
    fn items(&mut self, frame: Frame<'a>, parts: Parts, mut at: usize) -> usize {
        let goes_on = |this: &Self, at: usize| match this.all(parts).get(at + 1..at + 3) {
            Some(&[comma, next]) => {
                this.own(comma) == Some(Mark::Comma) && this.stated(frame, comma, next).is_none()
            }
            _ => false,
        };
        let is_prefixed =
            at == 1 && parts.len() == 2 && self.own(self.at(parts, 0)) == Some(Mark::Sign);
        if !goes_on(self, at) {
            self.part(frame, parts, at, if is_prefixed { Stance::Head } else { Stance::Plain });
            return at + 1;
        }
        let is_broken = frame.chosen.layout.list == List::Broken;
        self.plan.extend([Step::Begin(if is_broken { Reach::Broken } else { Reach::Whole })]);
        self.plan.extend(is_broken.then_some(Step::Shift));
        self.part(frame, parts, at, Stance::Plain);
        while goes_on(self, at) {
            self.part(frame, parts, at + 1, Stance::Plain);
            self.plan.push(Step::Gap(Gap::Line, 1));
            at += 2;
            self.part(frame, parts, at, Stance::Plain);
        }
        self.plan.push(Step::End);
        at + 1
    }

    /// The statements after the head of a `case`. A lone block stays on its line.
    fn clause_body(&mut self, frame: Frame<'a>, body: Parts) {
        let first = self.at(body, 0);
        if body.len() == 1 && self.mark(first.first) == Mark::Block && !self.keeps_lines() {
            self.plan.push(Step::Gap(Gap::Space, 1));
            return self.part(frame, body, 0, Stance::Plain);
        }
        self.clause_ends.insert(frame.last + 1);
        self.plan.extend([
            Step::Begin(Reach::Flat),
            Step::Gap(Gap::Hard, 1 - self.outdent(frame, first)),
        ]);
        self.lines(frame, body, Gap::Hard, 1);
        self.plan.push(Step::End);
    }

    /// Whether the part `at` is a statement with no braces that a head governs, as that of an `if` does.
    fn is_body(&self, frame: Frame<'_>, parts: Parts, at: usize) -> bool {
        let (left, part) = (self.at(parts, at - 1), self.at(parts, at));
        let follows_word = || {
            self.own(left) == Some(Mark::Keyword)
                && part.node().is_some_and(|it| it.kind_id() != frame.node.kind_id())
                && self.all(parts).iter().any(|part| part.inside().is_some())
        };
        !matches!(self.mark(part.first), Mark::Block | Mark::Semicolon)
            && (left.inside().is_some() || follows_word())
            && self.is_statement(part)
            && !self.is_listed(frame, part)
    }

    /// Whether the part `at` is all that follows an assignment, an arrow or the mark after a key.
    fn is_value(&self, parts: Parts, at: usize) -> bool {
        let (all, mark) = (self.all(parts), self.own(self.at(parts, at - 1)));
        at > 1
            && matches!(mark, Some(Mark::Assign | Mark::Arrow | Mark::Clause))
            && !self.is_hooked(all[at - 1].first)
            && self.is_operand(all[at])
            && all[at + 1..].iter().all(|&part| self.own(part).is_some_and(Mark::is_separator))
            && (mark != Some(Mark::Clause) || !self.is_statement(all[at]))
    }

    fn value(&mut self, frame: Frame<'a>, parts: Parts, at: usize) {
        let (mark, part) = (self.at(parts, at - 1).first, self.at(parts, at));
        let key = self.tokens[self.at(parts, 0).first as usize].range().start
            ..self.tokens[mark as usize - 1].range().end;
        let is_short_key = self.mark(mark) == Mark::Clause && at == 2 && key.len() < SHORT_KEY;
        let placing = match self.mark(mark) {
            Mark::Arrow if self.is_hugged_body(part, frame.node) => Placing::Beside,
            Mark::Arrow => Placing::Below,
            _ => self.placing(part, frame.node, is_short_key),
        };
        self.plan.push(match placing {
            Placing::Beside => Step::Begin(Reach::Flat),
            Placing::Below if self.mark(mark) == Mark::Arrow => Step::BeginBody(mark),
            Placing::Below => Step::Begin(Reach::Whole),
            _ => Step::Begin(Reach::To(part.first)),
        });
        self.plan
            .push(Step::Gap(if placing == Placing::Beside { Gap::Space } else { Gap::Line }, 1));
        let is_fresh = if self.keeps_lines() {
            self.begins_line(part.first)
        } else {
            placing != Placing::Beside
        };
        self.part(frame, parts, at, if is_fresh { Stance::Fresh } else { Stance::Plain });
        self.plan.push(Step::End);
    }

    /// Where the value `part` goes if it is too long for its line.
    fn placing(
        &mut self,
        part: Part<'a>,
        parent: smalti_ast::Node<'a>,
        is_short_key: bool,
    ) -> Placing {
        let Some(frame) = self.frame_of(part, parent) else { return Placing::Usual };
        let layout = frame.chosen.layout;
        let is_constant = self.kind(part.first) == TokenKind::NUMBER
            || self.lexer.vocabulary().role(self.kind(part.first)) == smalti_lexer::Role::Keyword;
        if layout.placing != Placing::Usual {
            return layout.placing;
        } else if layout.leads && layout.list != List::Flat {
            return Placing::Below;
        } else if layout.wrap == Wrap::IfBroken || self.mark(part.first) == Mark::Template {
            return Placing::Beside;
        } else if part.first == part.last {
            return if is_short_key || is_constant { Placing::Beside } else { Placing::Usual };
        }
        let Some(parts) = self.split(frame) else { return Placing::Beside };
        match () {
            _ if self.is_operation(frame, parts) => Placing::Below,
            _ if is_short_key || self.mark(part.last) == Mark::Template => Placing::Beside,
            _ if self.is_stiff(part) => Placing::Below,
            _ => Placing::Usual,
        }
    }
}
