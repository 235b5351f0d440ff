//! Elements of markup that are not closed, or that stand side by side where only one may.
//!
//! An unclosed element makes the lexer read the code after it as text, so the parser stops far from
//! the cause. The tags are paired here by their names and their indentation instead.

use smalti_ast::Edit;
use smalti_lexer::{Flags, TextRange, TextSize, TokenKind};
use smalti_opp::slips::Tags;

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::offsets::{line_around, text_range};
use crate::statistics::indentation;

/// Tags that do not pair are stronger evidence than the statistics of what was misread after them.
const UNCLOSED: f32 = -40.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Opening,
    Closing,
    Whole,
}

#[derive(Debug, Clone, Copy)]
struct Tag<'a> {
    kind: Kind,
    name: &'a str,
    range: TextRange,
}

/// One edit that closes the element that `tag` opens.
struct Mend<'a> {
    tag: Tag<'a>,
    edit: Edit,
    nature: Nature,
}

impl<'a> Scene<'a> {
    pub(super) fn mended_tags(&mut self) -> Option<Guess> {
        let marks = self.assistant.parser().slips().tags.as_ref()?;
        let tags = self.tags(marks);
        let mends = self.closings(&tags, marks);
        let Some(first) = mends.first().map(|mend| mend.tag) else {
            return self.grouped(&tags, marks);
        };
        let nature = mends.iter().map(|mend| mend.nature).max()?;
        let mut edits: Vec<Edit> = mends.into_iter().map(|mend| mend.edit).collect();
        edits.sort_by_key(|edit| edit.range.start());
        let message = format!("`{}{}{}` is never closed", marks.open, first.name, marks.end);
        Some(self.relexed(edits, UNCLOSED)?.being(nature).telling(first.range, message))
    }

    /// The tags of the text, in the order in which they end.
    fn tags(&self, marks: &Tags) -> Vec<Tag<'a>> {
        let (mut begun, mut tags) = (Vec::new(), Vec::new());
        for (at, token) in self.tokens.iter().enumerate() {
            let is_mark = self.assistant.vocabulary().is_literal(token.kind);
            if !token.is(Flags::HOOKED) || !is_mark {
                continue;
            } else if self.spelling(at) == marks.open {
                begun.push(at);
            } else if self.spelling(at) == marks.end
                && let Some(first) = begun.pop()
            {
                let range = self.tokens[first].range().cover(token.range());
                let text = &self.text[range];
                let (kind, mark) = match () {
                    () if text.starts_with(&*marks.close) => (Kind::Closing, &marks.close),
                    () if text.ends_with(&*marks.empty) => (Kind::Whole, &marks.open),
                    () => (Kind::Opening, &marks.open),
                };
                let ends_name = |letter: char| {
                    letter.is_whitespace()
                        || marks.empty.contains(letter)
                        || marks.open.contains(letter)
                };
                let name = text[mark.len()..].trim_start().split(ends_name).next().unwrap_or("");
                tags.push(Tag { kind, name, range });
            }
        }
        tags
    }

    /// What closes the unclosed elements of the first tree of elements that has any.
    fn closings(&self, tags: &[Tag<'a>], marks: &Tags) -> Vec<Mend<'a>> {
        let (mut open, mut mends) = (Vec::<Tag<'a>>::new(), Vec::new());
        for (at, &tag) in tags.iter().enumerate() {
            let next = tags.get(at + 1).filter(|next| next.kind == Kind::Closing);
            let is_closed = next.is_some_and(|next| next.name == tag.name);
            match tag.kind {
                Kind::Opening if !is_closed && marks.void.iter().any(|it| it == tag.name) => {
                    mends.push(self.emptied(tag, marks));
                }
                Kind::Opening => open.push(tag),
                Kind::Closing => {
                    let depth = self.opener_of(tag, &open).unwrap_or(open.len().saturating_sub(1));
                    let unclosed = open.split_off(open.len().min(depth + 1));
                    mends.extend(self.all_closed(unclosed, tag.range.start(), marks));
                    open.pop();
                }
                Kind::Whole => {}
            }
            if open.is_empty() && !mends.is_empty() {
                break;
            }
        }
        // An element that reaches the end of the text was cut off, and is no slip.
        let last = self.all_closed(open, TextSize::of(self.text), marks);
        let is_followed =
            |mend: &Mend<'_>| !self.text[mend.edit.range.end().into()..].trim().is_empty();
        if last.iter().all(is_followed) {
            mends.extend(last);
        }
        mends
    }

    /// Whether an element is left open before the end of the text.
    pub(super) fn has_unclosed_element(&self) -> bool {
        let marks = self.assistant.parser().slips().tags.as_ref();
        marks.is_some_and(|marks| !self.closings(&self.tags(marks), marks).is_empty())
    }

    fn all_closed(&self, mut open: Vec<Tag<'a>>, limit: TextSize, marks: &Tags) -> Vec<Mend<'a>> {
        let mut mends = Vec::new();
        while let Some(inner) = open.pop() {
            mends.push(match open.pop_if(|outer| self.lacks_slash(*outer, inner)) {
                Some(outer) => self.turned(outer, inner, marks),
                None => self.closed(inner, limit, marks),
            });
        }
        mends
    }

    fn depth(&self, tag: Tag<'_>) -> u16 {
        indentation(self.text, tag.range.start().into())
    }

    fn starts_line(&self, tag: Tag<'_>) -> bool {
        let start = usize::from(tag.range.start());
        self.text[line_around(self.text, start).start..start].trim().is_empty()
    }

    /// Which of `open` the tag `closing` belongs to. Between those of its name, indentation decides,
    /// but only for an element that is open where the parser stops.
    fn opener_of(&self, closing: Tag<'_>, open: &[Tag<'_>]) -> Option<usize> {
        let named = || (0..open.len()).rev().filter(|&at| open[at].name == closing.name);
        let is_suspect = open.first().is_some_and(|root| self.is_never_closed(*root));
        let aligned = named().find(|&at| self.depth(open[at]) == self.depth(closing));
        aligned.filter(|_| is_suspect && self.starts_line(closing)).or_else(|| named().next())
    }

    /// Whether an error lies in the outermost node that begins with `root`, or at its end.
    fn is_never_closed(&self, root: Tag<'_>) -> bool {
        let mut path = self.parse.ast().path_to(root.range);
        let element = path.find(|node| node.range().start() == root.range.start());
        element.is_none_or(|element| {
            element.range().end() >= self.tokens[self.stuck.saturating_sub(1)].start
        })
    }

    /// Whether the opening tag `second` was meant to close `first`.
    fn lacks_slash(&self, first: Tag<'_>, second: Tag<'_>) -> bool {
        let is_bare = self.text[second.range].split_whitespace().count() == 1;
        let rest = &self.text[second.range.end().into()..self.line_of(second.range.end()).end];
        let is_under = self.depth(first) == self.depth(second) && rest.trim().is_empty();
        first.name == second.name && is_bare && (is_under || !self.starts_line(second))
    }

    fn turned(&self, tag: Tag<'a>, second: Tag<'_>, marks: &Tags) -> Mend<'a> {
        let mark = TextRange::at(second.range.start(), TextSize::of(&*marks.open));
        Mend { tag, edit: Edit::new(mark, &*marks.close), nature: Nature::Respelling }
    }

    fn emptied(&self, tag: Tag<'a>, marks: &Tags) -> Mend<'a> {
        let mark = TextRange::new(tag.range.end() - TextSize::of(&*marks.end), tag.range.end());
        let is_spaced = self.text[..mark.start().into()].ends_with(char::is_whitespace);
        let text = format!("{}{}", if is_spaced { "" } else { " " }, marks.empty);
        Mend { tag, edit: Edit::new(mark, text), nature: Nature::Respelling }
    }

    /// Closes the element of `tag` after the lines that are deeper than its own, and before `limit`.
    fn closed(&self, tag: Tag<'a>, limit: TextSize, marks: &Tags) -> Mend<'a> {
        let (from, to) = (usize::from(tag.range.end()), usize::from(limit));
        let mut lines = self.text[from..to].split_inclusive('\n');
        let first = lines.next().unwrap_or("");
        let mut end = from + first.len();
        for line in lines {
            if !line.trim().is_empty()
                && indentation(self.text, end + line.trim_end().len()) <= self.depth(tag)
            {
                break;
            }
            end += line.len();
        }
        let inside = self.text[from..end].trim_end();
        if inside.is_empty() && !tag.name.is_empty() {
            return self.emptied(tag, marks);
        }
        let (own, is_block) = (self.line_of(tag.range.start()), first.trim().is_empty());
        let lead = if is_block { self.new_line_under(own.start) } else { String::new() };
        let text = format!("{lead}{}{}{}", marks.close, tag.name, marks.end);
        // Within a line, nothing shows how much of what follows the element was meant to hold.
        let is_plain = is_block || self.starts_line(tag) || !inside.contains([' ', '\n']);
        let nature = if is_plain { Nature::Respelling } else { Nature::Doubtful };
        let at = from + inside.len();
        Mend { tag, edit: Edit::new(text_range(at..at), text), nature }
    }

    /// Puts a nameless pair of tags around the elements that stand side by side at the slip.
    fn grouped(&mut self, tags: &[Tag<'_>], marks: &Tags) -> Option<Guess> {
        let stop = self.tokens[self.stuck];
        let (mut starts, mut run) = (Vec::new(), None::<TextRange>);
        // The elements that have ended at each depth, in a row with only blanks between them.
        let mut rows: Vec<Option<TextRange>> = vec![None];
        for tag in tags {
            let opening = match tag.kind {
                Kind::Opening => {
                    starts.push(tag.range);
                    rows.push(None);
                    continue;
                }
                Kind::Closing => rows.pop().and(starts.pop())?,
                Kind::Whole => tag.range,
            };
            let start = opening.start();
            let is_next = |row: &TextRange| {
                row.end() <= start && self.text[TextRange::new(row.end(), start)].trim().is_empty()
            };
            let row = rows.last_mut()?;
            let whole =
                TextRange::new(row.filter(is_next).map_or(start, |it| it.start()), tag.range.end());
            *row = Some(whole);
            if opening.contains_inclusive(stop.start) && whole.start() < start
                || run.is_some_and(|it| it.start() == whole.start())
            {
                run = Some(whole);
            }
        }
        let run = run.filter(|_| marks.has_fragments && stop.kind != TokenKind::END)?;
        let edits = vec![
            Edit::new(TextRange::empty(run.start()), format!("{}{}", marks.open, marks.end)),
            Edit::new(TextRange::empty(run.end()), format!("{}{}", marks.close, marks.end)),
        ];
        let guess = self.relexed(edits, UNCLOSED)?;
        // Where they stand in a list, they may as well lack a separator.
        let around =
            self.parse.ast().path_to(run).filter(|node| node.range().start() < run.start());
        let fields = around.last().map(|owner| owner.schema().fields(owner.kind_id()));
        let in_list = fields.is_some_and(|fields| fields.iter().any(|field| field.list));
        let guess = guess.being(if in_list { Nature::Doubtful } else { Nature::Respelling });
        Some(guess.telling(run, "elements that stand side by side need one around them"))
    }
}
