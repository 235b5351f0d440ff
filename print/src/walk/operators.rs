//! Chains of operators that bind alike, and conditionals.

use smalti_opp::Level;

use super::parts::{Part, Parts};
use super::{Frame, Printer, Stance, Step};
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::Gap;
use crate::{List, Wrap};

impl<'a> Printer<'a> {
    /// How tightly the operators bind, if `parts` are operands with one between each two. The first
    /// operand has one before it too, if the node `leads`.
    fn level(&self, frame: Frame<'_>, parts: Parts) -> Option<Level> {
        let all = self.all(parts);
        let all = &all[usize::from(frame.chosen.layout.leads && !self.is_operand(all[0]))..];
        let level = |part: Part<'_>| {
            let is_operator = matches!(self.own(part), Some(Mark::Sign | Mark::Keyword))
                && !self.is_hooked(part.first);
            is_operator.then(|| self.style.marks.level(self.kind(part.first))).flatten()
        };
        let first = level(*all.get(1)?)
            .filter(|_| all.len() % 2 == 1 && frame.chosen.layout.list != List::Flat)?;
        let fits = |(at, &part): (usize, &Part<'_>)| {
            if at % 2 == 0 {
                self.is_operand(part) && self.mark(part.first) != Mark::Clause
            } else {
                level(part) == Some(first)
            }
        };
        all.iter().enumerate().all(fits).then_some(first)
    }

    /// Whether `parts` end as a conditional does: with a sign, an operand, the mark of a clause, and an operand.
    pub(super) fn is_conditional(&self, parts: Parts) -> bool {
        matches!(*self.all(parts), [.., test, sign, then, mark, otherwise]
            if self.own(sign) == Some(Mark::Sign)
                && self.own(mark) == Some(Mark::Clause)
                && [test, then, otherwise].iter().all(|&part| self.is_operand(part)))
    }

    /// Whether `parts` are a chain of operators that can break, or a conditional that tests one.
    pub(super) fn is_operation(&mut self, frame: Frame<'a>, parts: Parts) -> bool {
        let test = self
            .frame_of(self.at(parts, 0), frame.node)
            .filter(|_| parts.len() == 5 && self.is_conditional(parts));
        let (frame, parts) =
            test.and_then(|it| Some((it, self.split(it)?))).unwrap_or((frame, parts));
        self.level(frame, parts).is_some()
            && !self.is_inlined(frame, self.at(parts, parts.len() - 1))
    }

    /// Whether the last operand `part` stays on the line of its operator, as an object after `||` does.
    fn is_inlined(&self, frame: Frame<'a>, part: Part<'a>) -> bool {
        let is_literal = self.is_enclosed(part)
            && self.mark(part.first) != Mark::Call
            && part.last > part.first + 1;
        !frame.chosen.layout.leads && (is_literal || self.is_wrapped(part, frame))
    }

    /// The node of `part`, or the one in it if it is a pair of parentheses.
    fn ungrouped(&self, part: Part<'a>) -> Option<smalti_ast::Node<'a>> {
        let is_group = self.is_enclosed(part) && self.mark(part.first) == Mark::Call;
        if is_group { part.node()?.children().next() } else { part.node() }
    }

    fn is_wrapped(&self, part: Part<'a>, parent: Frame<'a>) -> bool {
        self.frame_of(part, parent.node).is_some_and(|it| it.chosen.layout.wrap == Wrap::IfBroken)
    }

    pub(super) fn operators(&mut self, frame: Frame<'a>, parts: Parts, stance: Stance) -> bool {
        let Some(level) = self.level(frame, parts) else { return false };
        if frame.chosen.layout.leads {
            self.alternatives(frame, parts, stance);
            return true;
        }
        // `a + b - c` is one chain, although its first operand is a node of its own.
        let mut links = vec![(frame, parts)];
        while let Some(&(outer, parts)) = links.last()
            && let Some(inner) = self
                .frame_of(self.at(parts, 0), outer.node)
                .filter(|it| it.node.kind_id() == frame.node.kind_id())
            && let Some(parts) =
                self.split(inner).filter(|&it| self.level(inner, it) == Some(level))
        {
            links.push((inner, parts));
        }
        let is_kin = |node: Option<smalti_ast::Node<'_>>| {
            node.is_some_and(|it| it.kind_id() == frame.node.kind_id())
        };
        // With one operator, a first operand that breaks need not push the second to a line of its own.
        let is_lone = links.len() == 1
            && parts.len() == 3
            && !is_kin(frame.parent)
            && !self.all(parts).iter().any(|&it| is_kin(self.ungrouped(it)));
        let is_lone =
            is_lone && (stance != Stance::Inside || frame.chosen.layout.list == List::Fits);
        let indent = i8::from(
            !matches!(stance, Stance::Fresh | Stance::Inside)
                || self.keeps_lines() && !self.begins_line(frame.first),
        );
        let reach = if stance == Stance::Inside && !is_lone { Reach::Outer } else { Reach::Whole };
        let (first, innermost) = links[links.len() - 1];
        self.plan.extend((!is_lone).then_some(Step::Begin(reach)));
        self.part(first, innermost, 0, Stance::Plain);
        self.plan.extend(is_lone.then_some(Step::Begin(reach)));
        let [before, after] = if frame.chosen.layout.is_tight == Some(true) {
            [Gap::Tight; 2]
        } else {
            [Gap::Space, Gap::Line]
        };
        for (link, parts) in links.into_iter().rev() {
            for at in (1..parts.len()).step_by(2) {
                let [left, operator, right] = [at - 1, at, at + 1].map(|at| self.at(parts, at));
                let after = if after == Gap::Line && self.is_inlined(link, right) {
                    Gap::Space
                } else {
                    after
                };
                self.plan.extend([
                    Step::Gap(self.stated(link, left, operator).unwrap_or(before), indent),
                    Step::Token(operator.first),
                    Step::Gap(self.stated(link, operator, right).unwrap_or(after), indent),
                ]);
                self.part(link, parts, at + 1, Stance::Plain);
            }
        }
        self.plan.push(Step::End);
        true
    }

    /// Operands that each begin a line with their operator if they do not fit on one.
    fn alternatives(&mut self, frame: Frame<'a>, parts: Parts, stance: Stance) {
        let start = usize::from(!self.is_operand(self.at(parts, 0)));
        let sign = self.lexer.vocabulary().text(self.kind(self.at(parts, start + 1).first));
        let indent = i8::from(stance == Stance::Plain || stance == Stance::Head);
        self.plan.push(Step::Begin(Reach::Whole));
        self.plan.extend((indent > 0).then_some(Step::Line(Gap::Soft, indent)));
        match (start, self.job.may_respell) {
            (0, false) => {}
            (_, false) => {
                self.plan.extend([Step::Token(frame.first), Step::Gap(Gap::Space, indent)])
            }
            (_, true) => {
                self.plan.extend((start > 0).then_some(Step::Skip(frame.first)));
                self.plan.extend([Step::Maybe(sign, true), Step::Maybe(" ", true)]);
            }
        }
        for at in (start..parts.len()).step_by(2) {
            if at > start {
                let sign = Step::Token(self.at(parts, at - 1).first);
                self.plan.extend([
                    Step::Gap(Gap::Line, indent),
                    sign,
                    Step::Gap(Gap::Space, indent + 1),
                ]);
            }
            self.plan.push(Step::Shift);
            self.part(frame, parts, at, Stance::Plain);
        }
        self.plan.push(Step::End);
    }

    pub(super) fn conditional(&mut self, frame: Frame<'a>, parts: Parts, stance: Stance) -> bool {
        if !self.is_conditional(parts) {
            return false;
        }
        let (count, is_kin) = (parts.len(), |node: Option<smalti_ast::Node<'_>>| {
            node.is_some_and(|it| it.kind_id() == frame.node.kind_id())
        });
        let has_wrapped =
            [count - 3, count - 1].iter().any(|&at| self.is_wrapped(self.at(parts, at), frame));
        self.plan.push(Step::Begin(match frame.chosen.layout.list {
            List::Broken => Reach::Broken,
            _ if stance == Stance::Branch => Reach::Outer,
            _ => Reach::Whole,
        }));
        match count {
            5 => self.part(
                frame,
                parts,
                0,
                if matches!(stance, Stance::Plain | Stance::Branch) {
                    Stance::Plain
                } else {
                    Stance::Fresh
                },
            ),
            _ => self.sequence(frame, parts.slice(0, count - 4)),
        }
        // A branch is one level deeper than its sign already.
        let indent = i8::from(stance != Stance::Branch);
        for at in [count - 4, count - 2] {
            let (sign, branch) = (Step::Token(self.at(parts, at).first), self.at(parts, at + 1));
            self.plan.extend([
                Step::Gap(if has_wrapped { Gap::Space } else { Gap::Line }, indent),
                sign,
            ]);
            self.plan.extend((!has_wrapped).then_some(Step::Shift));
            self.plan.push(Step::Gap(Gap::Space, indent + 1));
            self.part(
                frame,
                parts,
                at + 1,
                match (has_wrapped, is_kin(self.ungrouped(branch))) {
                    (true, _) => Stance::Inside,
                    (_, true) => Stance::Branch,
                    _ => Stance::Fresh,
                },
            );
        }
        self.plan.push(Step::End);
        true
    }
}
