//! A flat document: texts, possible line breaks, and the groups that those belong to.
//!
//! It departs from Wadler's algebra in two ways. A group may be judged by less or more than its own text,
//! which is how a last argument stays on the line of its call. And indentation is part of a line break, so a
//! group that is not broken indents nothing inside it. Widths are summed as the document grows, so judging
//! a group takes constant time. The crates for this job recurse, and have neither feature.

mod align;
mod render;

use unicode_width::UnicodeWidthStr;

pub use render::Printed;

use crate::rules::Gap;

pub(crate) type GroupId = u32;

/// What must fit on the line for a group to stay flat.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Reach {
    /// All of it.
    Whole,
    /// The text from its start to this token.
    To(u32),
    /// All of it, or the text up to its first forced line break if that comes after this token.
    ToBreakAfter(u32),
    /// Nothing: it is broken just when the group around it is.
    Outer,
    /// Nothing: it is broken.
    Broken,
    /// Nothing: it is flat, and only says how deep a forced line break goes.
    Flat,
}

#[derive(Debug, Clone, Copy)]
enum Item<'a> {
    Text(&'a str),
    Space,
    /// A line that has just begun loses its indentation.
    Margin,
    /// A space, or as many as align what follows. A comment's column is apart from all others.
    Cell {
        is_comment: bool,
    },
    /// It goes `indent` levels deeper than the line on which its group began.
    Line {
        gap: Gap,
        is_blank: bool,
        indent: i8,
        group: GroupId,
    },
    /// The text before it has a line break of its own.
    Broke,
    Begin(GroupId),
    End(GroupId),
    /// It is written only if its group `is_broken`, or only if not.
    Maybe {
        text: &'a str,
        is_broken: bool,
        group: GroupId,
    },
    /// If its group is broken, what begins from here on is one level deeper.
    Shift(GroupId),
    /// From here on its group is broken if `inner` was.
    Adopt {
        group: GroupId,
        inner: GroupId,
    },
}

#[derive(Debug, Clone, Copy)]
struct Group {
    reach: Reach,
    outer: GroupId,
    end: u32,
}

#[derive(Debug)]
pub(crate) struct Document<'a> {
    items: Vec<Item<'a>>,
    /// For each item and the end, the width of all before it, with every group flat.
    widths: Vec<u32>,
    /// The items that always break a line, in order.
    breaks: Vec<u32>,
    groups: Vec<Group>,
    open: GroupId,
    /// For each token, the number of items up to and with it.
    token_ends: Vec<u32>,
}

#[inline]
fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

#[inline]
fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

impl<'a> Document<'a> {
    pub(crate) fn new(tokens: usize) -> Document<'a> {
        // A token has about this many items.
        let room = tokens * 3;
        let (items, mut widths) = (Vec::with_capacity(room), Vec::with_capacity(room));
        widths.push(0);
        let groups = vec![Group { reach: Reach::Broken, outer: 0, end: 0 }];
        Document {
            items,
            widths,
            breaks: Vec::new(),
            groups,
            open: 0,
            token_ends: Vec::with_capacity(tokens),
        }
    }

    #[inline]
    fn push(&mut self, item: Item<'a>, width: usize) {
        self.widths.push(self.widths[self.items.len()].wrapping_add(width as u32));
        self.items.push(item);
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &'a str) {
        match text.bytes().position(is_line_end) {
            None => self.push(Item::Text(text), width(text)),
            Some(end) => {
                self.push(Item::Text(text), width(&text[..end]));
                self.breaks.push(self.items.len() as u32);
                self.push(Item::Broke, 0);
            }
        }
    }

    /// A comment that ends a line of code. It is not counted against the width.
    pub(crate) fn suffix(&mut self, text: &'a str, is_aligned: bool) {
        self.push(if is_aligned { Item::Cell { is_comment: true } } else { Item::Space }, 0);
        self.push(Item::Text(text), 0);
    }

    /// Notes that the tokens up to and with `token` have been written.
    #[inline]
    pub(crate) fn reached(&mut self, token: u32) {
        self.token_ends.resize(token as usize + 1, self.items.len() as u32);
    }

    #[inline]
    pub(crate) fn gap(&mut self, gap: Gap, indent: i8, is_blank: bool) {
        match gap {
            Gap::Tight => {}
            Gap::Space => self.push(Item::Space, 1),
            Gap::Column => self.push(Item::Cell { is_comment: false }, 1),
            _ => {
                self.breaks.extend((gap == Gap::Hard).then_some(self.items.len() as u32));
                self.push(
                    Item::Line { gap, is_blank, indent, group: self.open },
                    (gap == Gap::Line).into(),
                );
            }
        }
    }

    /// Breaks the innermost group, however short it is.
    pub(crate) fn force(&mut self) {
        let reach = &mut self.groups[self.open as usize].reach;
        if !matches!(reach, Reach::Flat) {
            *reach = Reach::Broken;
        }
    }

    pub(crate) fn is_forced(&self) -> bool {
        matches!(self.groups[self.open as usize].reach, Reach::Broken)
    }

    #[inline]
    pub(crate) fn begin(&mut self, reach: Reach) -> GroupId {
        self.groups.push(Group { reach, outer: self.open, end: 0 });
        self.open = self.groups.len() as GroupId - 1;
        self.push(Item::Begin(self.open), 0);
        self.open
    }

    #[inline]
    pub(crate) fn end(&mut self) {
        self.push(Item::End(self.open), 0);
        let group = &mut self.groups[self.open as usize];
        (group.end, self.open) = (self.items.len() as u32, group.outer);
    }

    pub(crate) fn maybe(&mut self, text: &'a str, is_broken: bool) {
        self.push(
            Item::Maybe { text, is_broken, group: self.open },
            if is_broken { 0 } else { width(text) },
        );
    }

    pub(crate) fn margin(&mut self) {
        self.push(Item::Margin, 0);
    }

    pub(crate) fn shift(&mut self) {
        self.push(Item::Shift(self.open), 0);
    }

    pub(crate) fn adopt(&mut self, inner: GroupId) {
        self.push(Item::Adopt { group: self.open, inner }, 0);
    }
}
