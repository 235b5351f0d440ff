//! Reads the events of a cover tree as the tokens and nodes that they stand for.
//!
//! Outside this crate only the lowering reads events itself, since it must be as quick as the melder.

use std::ops::Range;

use crate::{EdgeId, Event, FormId, Table};

/// One part of a cover tree. Children come before their parent, and the root comes last.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Decoded {
    /// One of the tree's tokens.
    Token {
        /// Its index among them.
        index: usize,
        /// The index of the first token of the node that holds it.
        parent: usize,
    },
    /// A semicolon that the molder inserted, which is not among the tokens.
    Semicolon,
    /// A node.
    Node {
        /// Its form.
        form: FormId,
        /// The indexes of its tokens.
        tokens: Range<usize>,
        /// How many of the parts before it are its children.
        children: usize,
    },
}

/// Says whether the slot that an edge leads to has a reading for a form.
pub type Admits<'a> = &'a dyn Fn(EdgeId, FormId) -> bool;

impl Table {
    /// The parts of the tree of `events`. Where several forms have the same tokens, a node gets the
    /// first that its slot `admits`, which takes a further pass. With `None` it gets the first of all.
    pub fn decode<'a>(
        &'a self,
        events: &'a [Event],
        admits: Option<Admits<'_>>,
    ) -> impl Iterator<Item = Decoded> + use<'a> {
        let mut read = Vec::new();
        if let Some(admits) = admits {
            read.resize(events.len(), None);
            self.retrace_all(events, admits).for_each(|found| read[found.index] = found.form);
        }
        // For each open node, its first token and how many children it has so far.
        let (mut open, mut count) = (Vec::<(usize, usize)>::new(), 0);
        (0..=events.len()).filter_map(move |at| {
            let event = events.get(at);
            let (start, mut part) = match event.filter(|event| !event.is_close()) {
                Some(event) if event.is_token() => {
                    count += 1;
                    (count - 1, Decoded::Token { index: count - 1, parent: count - 1 })
                }
                Some(_) => (count, Decoded::Semicolon),
                None => {
                    let (start, children) = open.pop()?;
                    let best = || Some(self.endings(events[at - 1].mold()).first()?.0);
                    let form = read.get(at).copied().flatten().or_else(best).unwrap_or_default();
                    (start, Decoded::Node { form, tokens: start..count, children })
                }
            };
            match open.last_mut().filter(|_| event.is_some_and(|it| !self.is_first(it.mold()))) {
                Some((first, children)) => {
                    *children += 1;
                    if let Decoded::Token { parent, .. } = &mut part {
                        *parent = *first;
                    }
                }
                None => open.push((start, 1)),
            }
            Some(part)
        })
    }
}
