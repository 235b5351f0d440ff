//! Chains of members and calls, which break before each call's mark or not at all.

use smalti_lexer::Role;

use super::parts::{Part, Parts};
use super::{Frame, Printer, Stance, Step};
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;

/// A head that is no longer than this keeps its first call on its line, as in `z.object(…)`, since the
/// call would begin no further left below it.
const SHORT_HEAD: usize = 2;
/// How many tokens of a call's arguments are read to tell whether they are simple.
const SIMPLE_REACH: u32 = 100;
/// The longest argument that is not worth a line of its own: a quarter of the usual width.
const SHORT_ARGUMENT: usize = 20;

/// One part of a chain, after its head: the node that has it, that node's parts, and its index there.
type Link<'a> = (Frame<'a>, Parts, usize);

impl<'a> Printer<'a> {
    /// Whether `parts` are an operand with a member, an index or arguments after it.
    fn is_link(&self, frame: Frame<'_>, parts: Parts) -> bool {
        let [head, next, ..] = *self.all(parts) else { return false };
        let goes_on = match self.own(next) {
            Some(mark) => {
                mark == Mark::Chain
                    || parts.len() == 2
                        && self.style.marks.assertions.contains(self.kind(next.first))
            }
            None if next.inside().is_some() => self.mark(next.first) != Mark::Block,
            None => self.is_angle(next.first) && parts.len() > 2,
        };
        goes_on
            && self.is_operand(head)
            && !self.is_hooked(next.first)
            && frame.node.sort_id().is_some_and(|it| Some(it) == self.style.expression)
    }

    pub(super) fn is_call(&self, part: Part<'_>) -> bool {
        part.inside().is_some() && self.mark(part.first) == Mark::Call
    }

    pub(super) fn chain(&mut self, frame: Frame<'a>, parts: Parts) -> bool {
        if !self.is_link(frame, parts) {
            return false;
        }
        let (mut links, mut head) = (Vec::<Link<'a>>::new(), (frame, parts));
        loop {
            links.extend((1..head.1.len()).rev().map(|at| (head.0, head.1, at)));
            let inner = self
                .frame_of(self.at(head.1, 0), head.0.node)
                .filter(|it| it.first < it.last && !it.chosen.layout.is_verbatim);
            match inner
                .and_then(|it| Some((it, self.split(it)?)))
                .filter(|&(it, parts)| self.is_link(it, parts))
            {
                Some(inner) => head = inner,
                None => break,
            }
        }
        links.reverse();
        let all: Vec<Part<'a>> = links.iter().map(|&(_, parts, at)| self.at(parts, at)).collect();
        let breaks = self.breaks_of(self.at(head.1, 0), &all);
        let calls = || all.iter().filter(|&&part| self.is_call(part));
        let is_complex = calls().count() > 2 && calls().any(|&call| !self.is_simple(call));
        self.plan.push(Step::Begin(match breaks.last() {
            None => Reach::Flat,
            Some(_) if is_complex && !self.keeps_lines() => Reach::Broken,
            Some(&last) => Reach::ToBreakAfter(all[last].first),
        }));
        self.part(head.0, head.1, 0, Stance::Head);
        let last_call =
            all.iter().rposition(|&part| self.is_call(part)).filter(|_| !self.keeps_lines());
        let (has_breaks, mut breaks) = (!breaks.is_empty(), breaks.into_iter().peekable());
        for (index, (frame, parts, at)) in links.into_iter().enumerate() {
            match breaks.next_if_eq(&index) {
                Some(_) => self.plan.push(Step::Gap(Gap::Soft, 1)),
                // A member of what the last call gives may go on a line of its own.
                None if last_call.is_some_and(|it| it < index)
                    && self.own(all[index]) == Some(Mark::Chain)
                    && !has_breaks =>
                {
                    self.plan.extend([
                        Step::Begin(Reach::Whole),
                        Step::Gap(Gap::Soft, 1),
                        Step::End,
                    ]);
                }
                None => self.plan.push(Step::Gap(self.between(frame, parts, at), 1)),
            }
            self.part(frame, parts, at, Stance::Plain);
        }
        self.plan.push(Step::End);
        true
    }

    /// The indexes among the `links` after `head` at which a line may begin. A short chain has none.
    fn breaks_of(&self, head: Part<'_>, links: &[Part<'_>]) -> Vec<usize> {
        let is_mark = |at: usize| {
            self.own(links[at]) == Some(Mark::Chain)
                && links.get(at + 1).is_some_and(|it| it.inside().is_none())
        };
        let (mut breaks, mut mark, mut has_call) = (Vec::new(), None, false);
        // The first line has all members but the one that is called. Each other line has all up to its call.
        for (at, &link) in links.iter().enumerate() {
            if is_mark(at) && (mark.is_none() || !has_call) {
                mark = Some(at);
            } else if self.is_call(link) {
                breaks.extend(mark.take());
                has_call = true;
            }
        }
        let Some(&first) = breaks.first() else { return breaks };
        let name = if first == 0 { head.last } else { links[first - 1].last };
        let (text, is_word) =
            (self.spelling(name), matches!(self.mark(name), Mark::Operand | Mark::Keyword));
        let is_alone = first == 0 && head.first == head.last;
        let is_receiver =
            is_alone && self.lexer.vocabulary().role(self.kind(name)) == Role::Keyword;
        let is_short = is_alone && text.len() <= SHORT_HEAD && self.begins_statement(head.first);
        // A name with a capital is that of a class or a module, whose call makes what the chain is about.
        let is_factory = is_word
            && (is_alone || first > 0)
            && (text.starts_with(char::is_uppercase) || !text.contains(char::is_alphanumeric));
        let has_comment = breaks.iter().any(|&at| self.follows_comment(links[at].first));
        if (is_receiver || is_short || is_factory) && !self.follows_comment(links[first].first) {
            breaks.remove(0);
        }
        if breaks.len() > 1 || has_comment { breaks } else { Vec::new() }
    }

    fn begins_statement(&self, token: u32) -> bool {
        token.checked_sub(1).is_none_or(|before| {
            matches!(self.mark(before), Mark::Semicolon | Mark::Block | Mark::Closer)
                || self.tokens[before as usize].closed
        })
    }

    /// Whether the arguments in `call` have no function and no operator between two operands.
    fn is_simple(&self, call: Part<'_>) -> bool {
        (call.first + 1..call.last.min(call.first + SIMPLE_REACH)).all(|at| {
            match (self.mark(at - 1), self.mark(at)) {
                (_, Mark::Arrow | Mark::Assign) | (Mark::Closer, Mark::Block) => false,
                (Mark::Operand | Mark::Closer, Mark::Sign) => {
                    self.style.marks.level(self.kind(at)).is_none() || self.is_angle(at)
                }
                _ => true,
            }
        })
    }

    /// Whether `part` is a name with members and at most one call, whose arguments are too short to break.
    pub(super) fn is_stiff(&self, part: Part<'_>) -> bool {
        let opener = self.openers[part.last as usize];
        let is_name = |at: u32| matches!(self.mark(at), Mark::Operand | Mark::Keyword);
        // Signs and words before it, such as `!` and `await`, do not count.
        let first =
            (part.first..opener).find(|&at| is_name(at) && !is_name(at + 1)).unwrap_or(opener);
        self.mark(part.last) == Mark::Closer
            && self.mark(opener) == Mark::Call
            && opener > first
            && opener + 2 >= part.last
            && self.spelling(opener + 1).len() <= SHORT_ARGUMENT
            && (first..opener).all(|at| {
                if (at - first) % 2 == 0 { is_name(at) } else { self.mark(at) == Mark::Chain }
            })
    }
}
