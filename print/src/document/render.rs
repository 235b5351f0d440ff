//! Decides for each group whether it fits, and writes the text.

use smalti_ast::Edit;
use smalti_lexer::{TextRange, TextSize};

use super::align::{Cell, align};
use super::{Document, GroupId, Item, Reach, is_line_end, width};
use crate::Indent;
use crate::rules::Gap;

/// How many items after a group are read to find where its line can end. They are nearly all texts, so the
/// width ends the search long before, except in a deep nest of groups that have no closers.
const MAX_FOLLOWING: usize = 400;
/// Deeper lines are indented no further, so that the output stays linear in the input.
const MAX_DEPTH: i32 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Undecided,
    Flat,
    Broken,
}

/// A text that has been laid out.
#[derive(Debug)]
pub struct Printed {
    /// The new text.
    pub text: String,
    /// Each run that was copied: where it was, and where it begins now.
    pub(super) copies: Vec<(TextRange, u32)>,
}

impl Printed {
    /// The edits that make it of the `source` that it was printed from. None touches a token that stayed.
    pub fn edits(&self, source: &str) -> Vec<Edit> {
        let end = (TextRange::empty(TextSize::of(source)), self.text.len() as u32);
        let (mut edits, mut old, mut new) = (Vec::new(), TextSize::new(0), 0);
        for &(range, start) in self.copies.iter().chain([&end]) {
            // A separator that has moved before a comment is written anew.
            if range.start() < old {
                continue;
            }
            let (gap, text) = (TextRange::new(old, range.start()), &self.text[new..start as usize]);
            edits.extend((&source[gap] != text).then(|| Edit::new(gap, text)));
            (old, new) = (range.end(), start as usize + usize::from(range.len()));
        }
        edits
    }
}

impl Document<'_> {
    /// Whether the group `id`, which begins at the item `at`, can be flat in the `room` that is left.
    fn fits(&self, id: GroupId, at: usize, room: i64, states: &[State], next_break: usize) -> bool {
        let group = self.groups[id as usize];
        let end = match group.reach {
            Reach::Broken => return false,
            Reach::Flat => return true,
            Reach::Outer => return states[group.outer as usize] == State::Flat,
            Reach::To(token) => self.token_ends[token as usize] as usize,
            Reach::Whole | Reach::ToBreakAfter(_) => group.end as usize,
        };
        let between =
            |from: usize, to: usize| i64::from(self.widths[to].wrapping_sub(self.widths[from]));
        if next_break < end {
            let is_late = |token: u32| next_break >= self.token_ends[token as usize] as usize;
            return matches!(group.reach, Reach::ToBreakAfter(token) if is_late(token))
                && between(at, next_break) <= room;
        }
        let mut room = room - between(at, end);
        let mut adopter = None;
        for (next, item) in self.items.iter().enumerate().skip(end).take(MAX_FOLLOWING) {
            if let Item::Adopt { group, inner } = *item
                && states[inner as usize] == State::Broken
            {
                adopter = Some(group);
            }
            let is_flat = |group: GroupId| match states[group as usize] {
                State::Undecided => {
                    group == id || matches!(self.groups[group as usize].reach, Reach::Flat)
                }
                state => state == State::Flat && adopter != Some(group),
            };
            room -= match *item {
                _ if room < 0 => break,
                Item::Broke | Item::Line { gap: Gap::Hard, .. } => break,
                Item::Line { group, .. } if !is_flat(group) => {
                    // A space before a line break is not written.
                    let spaces = self.items[end..next]
                        .iter()
                        .rev()
                        .skip_while(|it| matches!(it, Item::Begin(_)));
                    return room
                        + spaces.take(1).filter(|it| matches!(it, Item::Space)).count() as i64
                        >= 0;
                }
                Item::Maybe { text, is_broken, group } if is_broken != is_flat(group) => {
                    width(text) as i64
                }
                Item::Maybe { .. } => 0,
                _ => between(next, next + 1),
            };
        }
        room >= 0
    }

    pub(crate) fn render(
        &self,
        source: &str,
        limit: usize,
        indent: Indent,
        line_end: &str,
        has_copies: bool,
    ) -> Printed {
        let mut printed = Printed {
            text: String::with_capacity(source.len() + source.len() / 8),
            copies: Vec::new(),
        };
        let (mut states, mut bases) =
            (vec![State::Undecided; self.groups.len()], vec![0; self.groups.len()]);
        states[0] = State::Broken;
        let (unit, mut breaks, mut cells) =
            (indent.text(), self.breaks.iter().peekable(), Vec::new());
        // Spaces wait for a text, so that no line ends with one.
        let (mut depth, mut column, mut spaces, mut written) = (0_i32, 0, 0, 0);
        for (at, &item) in self.items.iter().enumerate() {
            let is_broken = |group: GroupId| states[group as usize] == State::Broken;
            let text = match item {
                Item::Text(text) => text,
                Item::Maybe { text, is_broken: wanted, group } if wanted == is_broken(group) => {
                    text
                }
                Item::Line { gap, is_blank, indent: step, group }
                    if gap == Gap::Hard || is_broken(group) =>
                {
                    depth = (bases[group as usize] + i32::from(step)).max(0);
                    let (out, levels) = (&mut printed.text, depth.min(MAX_DEPTH) as usize);
                    // Two line breaks in a row are one.
                    out.truncate(written);
                    (0..=usize::from(is_blank)).for_each(|_| *out += line_end);
                    (0..levels).for_each(|_| *out += &unit);
                    (column, spaces) = (levels * indent.width(), 0);
                    continue;
                }
                _ => {
                    match item {
                        Item::Space | Item::Line { gap: Gap::Line, .. } => spaces = 1,
                        Item::Cell { is_comment } => {
                            cells.push(Cell { offset: printed.text.len(), is_comment });
                            spaces = 1;
                        }
                        Item::Begin(id) => {
                            while breaks.next_if(|&&next| (next as usize) < at).is_some() {}
                            let next_break =
                                breaks.peek().map_or(usize::MAX, |&&next| next as usize);
                            let fits = self.fits(
                                id,
                                at,
                                limit as i64 - (column + spaces) as i64,
                                &states,
                                next_break,
                            );
                            (states[id as usize], bases[id as usize]) =
                                (if fits { State::Flat } else { State::Broken }, depth);
                        }
                        Item::Margin if written < printed.text.len() => {
                            printed.text.truncate(printed.text.trim_end_matches([' ', '\t']).len());
                        }
                        Item::End(id) => depth = bases[id as usize],
                        Item::Shift(group) if is_broken(group) => depth += 1,
                        Item::Adopt { group, inner } if is_broken(inner) => {
                            states[group as usize] = State::Broken
                        }
                        _ => {}
                    }
                    continue;
                }
            };
            if std::mem::take(&mut spaces) > 0 && written == printed.text.len() {
                printed.text.push(' ');
                column += 1;
            }
            if let Some(start) = (text.as_ptr() as usize)
                .checked_sub(source.as_ptr() as usize)
                .filter(|&it| has_copies && it < source.len())
            {
                printed.copies.push((
                    TextRange::at(TextSize::new(start as u32), TextSize::of(text)),
                    printed.text.len() as u32,
                ));
            }
            printed.text += text;
            written = printed.text.len();
            column = match text.bytes().rposition(is_line_end) {
                Some(last) => width(&text[last + 1..]),
                None => column + width(text),
            };
        }
        align(printed, &cells)
    }
}
