//! What a pair of brackets holds: nothing, statements, a list, or one term.

use smalti_lexer::TokenKind;

use super::parts::{Part, Parts, Piece};
use super::{Frame, Printer, Stance, Step};
use crate::document::Reach;
use crate::marks::Mark;
use crate::rules::{Gap, Trailing};
use crate::{Hugged, List};

/// A pair of brackets in its node.
#[derive(Clone, Copy)]
struct Pair<'a> {
    frame: Frame<'a>,
    whole: Part<'a>,
    inside: Parts,
    /// The parts of the node before and after it.
    before: Option<Part<'a>>,
    after: Option<Part<'a>>,
}

impl<'a> Printer<'a> {
    pub(super) fn brackets(&mut self, frame: Frame<'a>, parts: Parts, at: usize, stance: Stance) {
        let (whole, all) = (self.at(parts, at), self.all(parts));
        let Some(inside) = whole.inside() else { return };
        let pair = Pair {
            frame,
            whole,
            inside,
            before: all.get(at.wrapping_sub(1)).copied(),
            after: all.get(at + 1).copied(),
        };
        let (shape, is_block) =
            (self.style.shape(frame.node.kind_id()), self.mark(whole.first) == Mark::Block);
        let has = |mark| self.all(inside).iter().any(|&part| self.own(part) == Some(mark));
        if inside.len() == 0 {
            let gap =
                if is_block && self.follows_comment(whole.last) { Gap::Hard } else { Gap::Tight };
            let indent = i8::from(!frame.chosen.layout.is_flush);
            let gap =
                if self.keeps_lines() || !self.begins_line(whole.last) { Gap::Tight } else { gap };
            return self.plan.extend([
                Step::Token(whole.first),
                Step::Begin(Reach::Flat),
                Step::Close(gap, indent),
                Step::Token(whole.last),
                Step::End,
            ]);
        } else if self.is_hooked(whole.first) {
            return self.embedded(frame, whole, inside);
        }
        let last = self.at(inside, inside.len() - 1);
        let is_ended =
            self.mark(last.last) == Mark::Semicolon || self.tokens[last.last as usize].closed;
        let is_code = is_block && !shape.has_commas_in_braces && !shape.lists.is_empty();
        if !has(Mark::Comma) && (is_code || is_ended && self.holds_lines(frame, inside)) {
            self.block(pair);
        } else if is_block
            || has(Mark::Comma)
            || has(Mark::Semicolon)
            || self.is_angle(whole.first)
            || self.is_listed(frame, last)
        {
            self.list(pair);
        } else {
            self.term(pair, stance);
        }
    }

    /// The gaps after the opener and before the closer: what the definition states, or else `usual`.
    fn padding(&self, pair: Pair<'_>, usual: Gap) -> [Gap; 2] {
        let own = |token| Part { piece: Piece::Token, first: token, last: token };
        let [first, last] = [0, pair.inside.len() - 1].map(|at| self.at(pair.inside, at));
        let stated = [(own(pair.whole.first), first), (last, own(pair.whole.last))];
        stated.map(|(left, right)| match self.stated(pair.frame, left, right) {
            Some(Gap::Tight) => Gap::Soft,
            Some(Gap::Space) => Gap::Line,
            other => other.unwrap_or(usual),
        })
    }

    fn block(&mut self, pair: Pair<'a>) {
        let Pair { frame, whole, inside, .. } = pair;
        let (layout, last) = (frame.chosen.layout, self.at(inside, inside.len() - 1));
        let stays = self.begins_line(whole.first + 1);
        let is_broken = match layout.list {
            List::Usual if self.keeps_lines() => stays,
            List::Stays => stays,
            List::Fits | List::Flat => false,
            List::Usual | List::Broken => true,
        };
        let indent = i8::from(!layout.is_flush);
        let [first_gap, last_gap] = self.padding(pair, Gap::Line);
        self.plan.extend([
            Step::Token(whole.first),
            Step::Begin(if is_broken { Reach::Broken } else { Reach::Whole }),
            Step::Gap(first_gap, indent - self.outdent(frame, self.at(inside, 0))),
        ]);
        // The terminator of the last member is written only if the members have lines of their own.
        let terminator = self.trailing(pair).filter(|_| !is_broken && !self.is_kept(last));
        let is_written = self.mark(last.last).is_separator() && last.first < last.last;
        if terminator.is_some() && is_written {
            self.dropped.insert(last.last);
        }
        self.lines(frame, inside, Gap::Line, indent);
        if let Some(Trailing::Token(kind)) = terminator {
            self.plan.extend([
                Step::Unclose(last.last),
                Step::Maybe(self.lexer.vocabulary().text(kind), true),
            ]);
        }
        self.plan.extend([Step::Close(last_gap, indent), Step::End, Step::Token(whole.last)]);
    }

    pub(super) fn is_kept(&self, part: Part<'_>) -> bool {
        part.node().is_some_and(|node| self.kept.contains(&node.id()))
    }

    /// What follows the last item if the list is broken, unless that is left to the author.
    fn trailing(&self, Pair { frame, whole, inside, before, .. }: Pair<'_>) -> Option<Trailing> {
        // `(a,)` may not mean what `(a)` does.
        let is_tuple =
            before.is_none() && self.mark(whole.first) == Mark::Call && inside.len() <= 2;
        let derived = self
            .style
            .shape(frame.node.kind_id())
            .trailing
            .filter(|_| !is_tuple)
            .map(Trailing::Token);
        let trailing = frame.chosen.trailing.or(derived);
        trailing
            .filter(|&it| it != Trailing::AsWritten && self.job.may_respell && !self.keeps_lines())
    }

    /// The ranges of the parts between separators. The last is empty if a separator ends the list.
    fn runs(&self, inside: Parts) -> Vec<Parts> {
        let (mut runs, mut start) = (Vec::with_capacity(inside.len() / 2 + 1), 0);
        // An item that ends with a block may need no comma, as an arm of Rust's `match` does.
        let follows_block = |at: usize| {
            let (left, right) = (self.at(inside, at - 1), self.at(inside, at));
            let field = |part: Part<'_>| part.node().map(|it| it.field_id());
            self.mark(left.last) == Mark::Closer
                && field(left).is_some()
                && field(left) == field(right)
        };
        for (at, &part) in self.all(inside).iter().enumerate() {
            if self.own(part).is_some_and(Mark::is_separator) {
                runs.push(inside.slice(std::mem::replace(&mut start, at + 1), at));
            } else if at > start && follows_block(at) {
                runs.push(inside.slice(std::mem::replace(&mut start, at), at));
            }
        }
        runs.push(inside.slice(start, inside.len()));
        runs
    }

    fn list(&mut self, pair: Pair<'a>) {
        let Pair { frame, whole, inside, .. } = pair;
        let mut runs = self.runs(inside);
        let is_ended = runs.len() > 1 && runs[runs.len() - 1].len() == 0;
        let has_gap = is_ended && runs[runs.len() - 2].len() == 0;
        let is_header = is_ended
            && self.mark(whole.last - 1) == Mark::Semicolon
            && self.mark(whole.first) != Mark::Block;
        runs.truncate(runs.len() - usize::from(is_ended));
        let last = self.all(runs[runs.len() - 1]).last().copied();
        let is_listed = last.is_some_and(|it| self.is_listed(frame, it))
            || self.mark(whole.first) == Mark::Block;
        let trailing = self.trailing(pair).filter(|_| is_listed && !has_gap && !is_header);
        let (reach, arrow) = self.reach_of(pair, &runs);
        // Where the end of a line would end the statement, the closer needs a separator before it.
        let may_close = matches!(trailing, Some(Trailing::Token(_)))
            || !self.style.enders.contains(self.kind(whole.last - 1));
        let is_flat = matches!(reach, Reach::Flat);
        let fills = runs.len() > 1
            && self.mark(whole.first) == Mark::Opener
            && runs.iter().all(|&run| self.is_number(run));
        let [first_gap, last_gap] = self.padding(
            pair,
            if self.mark(whole.first) == Mark::Block { Gap::Line } else { Gap::Soft },
        );
        self.plan.extend([Step::Token(whole.first), Step::Begin(reach), Step::Gap(first_gap, 1)]);
        let mut at = 0;
        for (index, &run) in runs.iter().enumerate() {
            if index > 0 {
                let separator = self.at(inside, at);
                if self.own(separator).is_some_and(Mark::is_separator) {
                    self.plan.push(Step::Token(separator.first));
                    at += 1;
                }
                let is_filled = fills
                    && !self.follows_blank(self.at(run, 0).first)
                    && !self.follows_comment(self.at(run, 0).first);
                match run.len() {
                    0 if self.mark(separator.first) == Mark::Semicolon => {}
                    _ if is_filled && !self.keeps_lines() => self.plan.extend([
                        Step::Begin(Reach::Whole),
                        Step::Gap(Gap::Line, 0),
                        Step::End,
                    ]),
                    _ => self.plan.push(Step::Item(Gap::Line, 1)),
                }
            }
            if run.len() > 0 {
                self.plan.extend(self.keeps_lines().then_some(Step::Begin(Reach::Flat)));
                self.run_of(
                    frame,
                    run,
                    if self.is_angle(whole.first) && !is_flat {
                        Stance::Item
                    } else {
                        Stance::Plain
                    },
                );
                self.plan.extend(self.keeps_lines().then_some(Step::End));
            }
            at += run.len();
        }
        self.plan.extend(arrow.map(Step::Adopt));
        let is_last = last
            .and_then(|it| self.frame_of(it, frame.node))
            .is_some_and(|it| it.chosen.layout.is_last);
        self.plan.push(Step::Comments);
        if let Some(Trailing::Token(kind)) = trailing.filter(|_| !is_last) {
            self.plan.push(Step::Maybe(self.lexer.vocabulary().text(kind), true));
        }
        let written = if trailing.is_some() { Step::Skip } else { Step::Token };
        self.plan.extend(is_ended.then_some(written(whole.last - 1)));
        let last_gap = match last_gap {
            Gap::Soft if !may_close => Gap::Tight,
            Gap::Line if !may_close => Gap::Space,
            gap => gap,
        };
        self.plan.extend([Step::Close(last_gap, 1), Step::End, Step::Token(whole.last)]);
    }

    fn is_number(&self, run: Parts) -> bool {
        let is_signed = |part: Part<'_>| {
            part.last == part.first + u32::from(self.mark(part.first) == Mark::Sign)
        };
        matches!(*self.all(run), [part] if self.kind(part.last) == TokenKind::NUMBER && is_signed(part))
    }

    /// What must fit for a list to stay flat, and the arrow of its last item if that is hugged by one.
    fn reach_of(&mut self, pair: Pair<'a>, runs: &[Parts]) -> (Reach, Option<u32>) {
        let Pair { frame, whole, after, .. } = pair;
        let (layout, opener) = (frame.chosen.layout, self.mark(whole.first));
        let item = |this: &Self, at: usize| {
            runs.get(at).filter(|run| run.len() == 1).map(|&run| this.at(run, 0))
        };
        let (first, last) = (item(self, 0), item(self, runs.len() - 1));
        let has_blank = opener != Mark::Opener
            && runs[1..]
                .iter()
                .any(|&run| run.len() > 0 && self.follows_blank(self.at(run, 0).first));
        let stays =
            layout.list == List::Stays || layout.list == List::Usual && opener == Mark::Block;
        let is_name = |part: Part<'_>| {
            (part.first..=part.last)
                .take(8)
                .all(|at| matches!(self.mark(at), Mark::Operand | Mark::Keyword | Mark::Chain))
                && (part.first == part.last || self.mark(part.first + 1) == Mark::Chain)
        };
        let is_plain_argument = self.is_angle(whole.first)
            && runs.len() == 1
            && first.is_some_and(|it| {
                is_name(it) || self.is_enclosed(it) && self.mark(it.first) == Mark::Block
            });
        let is_template = runs.len() == 1
            && first.is_some_and(|it| {
                self.mark(it.last) == Mark::Template
                    && !self.begins_line(it.first)
                    && it.node().is_some_and(|it| it.text().contains('\n'))
            });
        let is_commented = self.follows_comment(whole.first + 1)
            && self.begins_line(whole.first + 1)
            || self.follows_comment(whole.last) && self.begins_line(whole.last);
        match layout.list {
            _ if self.keeps_lines() => return (Reach::Flat, None),
            _ if is_commented => return (Reach::Broken, None),
            List::Flat => return (Reach::Flat, None),
            List::Broken => return (Reach::Broken, None),
            _ if has_blank || stays && self.begins_line(whole.first + 1) => {
                return (Reach::Broken, None);
            }
            List::Usual if opener == Mark::Opener && self.is_table(runs) => {
                return (Reach::Broken, None);
            }
            List::Usual if is_plain_argument || is_template && opener == Mark::Call => {
                return (Reach::Flat, None);
            }
            _ => {}
        }
        let is_twin = runs.len() > 1
            && item(self, runs.len() - 2).and_then(Part::node).map(|it| it.kind_id())
                == last.and_then(Part::node).map(|it| it.kind_id());
        let hugged = match layout.hugged {
            _ if opener != Mark::Call => None,
            Hugged::First => first,
            Hugged::Last if !is_twin => last,
            Hugged::Only if runs.len() == 1 => last,
            _ => None,
        };
        let hugged = hugged.filter(|it| !self.follows_comment(it.first));
        if let Some(point) = hugged.and_then(|part| self.hug_point(part, frame.node)) {
            let reach = if layout.hugged == Hugged::Only { Reach::Flat } else { Reach::To(point) };
            return (reach, (self.mark(point) == Mark::Arrow).then_some(point));
        }
        // Parameters break sooner than the type of the result after them.
        let result = after.filter(|it| {
            it.node().is_some() && matches!(self.mark(it.first), Mark::Clause | Mark::Arrow)
        });
        let result = result.filter(|it| {
            runs.len() > 1 || opener != Mark::Call || self.mark(it.first + 1) != Mark::Block
        });
        (result.map_or(Reach::Whole, |it| Reach::To(it.last)), None)
    }

    /// Whether `runs` are several lists in the same brackets, each of several items.
    fn is_table(&self, runs: &[Parts]) -> bool {
        let row = |run: &Parts| match *self.all(*run) {
            [part] if self.is_enclosed(part) && self.mark(part.first) != Mark::Call => {
                part.node().filter(|it| it.children().nth(1).is_some()).map(|it| it.kind_id())
            }
            _ => None,
        };
        runs.len() > 1
            && row(&runs[0]).is_some()
            && runs.iter().all(|run| row(run) == row(&runs[0]))
    }

    /// One term in brackets: a test, an index, or a group.
    fn term(&mut self, pair: Pair<'a>, stance: Stance) {
        let Pair { frame, whole, inside, before, .. } = pair;
        let is_call = self.mark(whole.first) == Mark::Call;
        let is_led = before.is_some_and(|it| {
            self.is_operand(it) || is_call && self.own(it) == Some(Mark::Keyword)
        });
        let inner = self
            .frame_of(self.at(inside, 0), frame.node)
            .filter(|_| stance == Stance::Head && inside.len() == 1);
        let is_head = inner.is_some_and(|it| {
            self.split(it).is_some_and(|parts| {
                parts.len() == 3
                    && self.is_operand(self.at(parts, 0))
                    && !matches!(
                        self.own(self.at(parts, 1)),
                        None | Some(Mark::Chain | Mark::Arrow | Mark::Assign)
                    )
            })
        });
        let is_commented =
            self.follows_comment(whole.first + 1) && self.begins_line(whole.first + 1);
        let is_long = whole.last > whole.first + 2 && frame.chosen.layout.list != List::Flat;
        let breaks = is_commented || is_long && (is_led || is_head);
        let [first_gap, last_gap] = self.padding(pair, if breaks { Gap::Soft } else { Gap::Tight });
        let last_gap = if self.style.enders.contains(self.kind(whole.last - 1)) {
            Gap::Tight
        } else {
            last_gap
        };
        self.plan.extend([
            Step::Token(whole.first),
            Step::Begin(if breaks { Reach::Whole } else { Reach::Flat }),
            Step::Gap(first_gap, 1),
        ]);
        let stance = match () {
            _ if self.keeps_lines() => Stance::Plain,
            _ if breaks && is_call => Stance::Inside,
            _ if breaks => Stance::Fresh,
            _ => Stance::Plain,
        };
        self.run_of(frame, inside, stance);
        self.plan.extend([Step::Close(last_gap, 1), Step::End, Step::Token(whole.last)]);
    }
}
