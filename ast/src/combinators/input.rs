//! A place in a flattened cover tree.

use std::rc::Rc;

use nom::Needed;
use rustc_hash::FxHashMap;
use smalti_lexer::{Flags, TextRange, TokenKind};
use smalti_opp::{Flat, FormId};

use super::{Form, Mismatch};
use crate::{CoverTree, Diagnostic};

/// How deep [`form`](super::form) goes into nodes. A parser that names itself recurses once for each
/// level, and this many levels of a large one fit a stack of 2 MiB in a debug build.
pub const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// A node begins. It has `length` parts, with this one and its end.
    Open {
        form: Form,
        length: usize,
    },
    Token(TokenKind),
    Close,
}

/// What the root of a cover tree holds.
#[derive(Debug, Clone)]
pub(crate) struct Sequence {
    /// Both ends of a node have the range of the node.
    parts: Vec<(Part, TextRange)>,
    /// For each part and the end, how many tokens before it are there only because of a slip.
    slips: Vec<u32>,
}

impl Sequence {
    pub(super) fn new(tree: &CoverTree) -> Sequence {
        let (flat, mut firsts) = (tree.flatten(), FxHashMap::default());
        let forms = tree.parser().table().grammar().forms.iter().enumerate();
        let forms: Vec<Form> = forms
            .map(|(at, it)| *firsts.entry(&it.name).or_insert(Form(FormId::new(at))))
            .collect();
        let (mut parts, mut slips) = (Vec::<(Part, TextRange)>::new(), vec![0]);
        // The nodes that are open, and how many of the innermost have no token yet.
        let (mut open, mut fresh) = (Vec::new(), 0);
        for element in flat.get(1..flat.len().saturating_sub(2)).unwrap_or_default() {
            let (mut is_slip, end) =
                (false, parts.last().map(|(_, it)| it.end()).unwrap_or_default());
            match *element {
                Flat::Open(form) => {
                    open.push(parts.len());
                    fresh += 1;
                    parts.push((
                        Part::Open { form: forms[form.index()], length: 0 },
                        TextRange::empty(end),
                    ));
                }
                Flat::Token(token) => {
                    for &at in &open[open.len() - std::mem::take(&mut fresh)..] {
                        parts[at].1 = token.range();
                    }
                    is_slip = token.is(Flags::OWED | Flags::COVERED) || token.flaw().is_some();
                    parts.push((Part::Token(token.kind), token.range()));
                }
                Flat::Close => {
                    let (start, count) = (open.pop().unwrap_or_default(), parts.len());
                    let range = parts[start].1.cover_offset(end);
                    if let (Part::Open { length, .. }, own) = &mut parts[start] {
                        (*length, *own) = (count + 1 - start, range);
                    }
                    parts.push((Part::Close, range));
                }
            }
            slips.push(slips[slips.len() - 1] + u32::from(is_slip));
        }
        Sequence { parts, slips }
    }
}

/// The diagnostics of one way through the tree, last first. A parser that backs up drops those that
/// it reported since, because it goes on from an input that has the shorter list.
#[derive(Debug)]
struct Reported {
    last: Diagnostic,
    earlier: Option<Rc<Reported>>,
}

impl Drop for Reported {
    /// A long list must not be dropped by recursion.
    fn drop(&mut self) {
        while let Some(mut earlier) = self.earlier.take().and_then(Rc::into_inner) {
            self.earlier = earlier.earlier.take();
        }
    }
}

/// What is left of a flattened cover tree. It is cheap to clone.
#[derive(Clone)]
pub struct Input<'a> {
    tree: &'a CoverTree,
    sequence: &'a Sequence,
    pub(super) at: u32,
    end: u32,
    /// How many more levels of nodes may be entered.
    depth_left: u32,
    reported: Option<Rc<Reported>>,
}

impl<'a> Input<'a> {
    pub(super) fn new(tree: &'a CoverTree, sequence: &'a Sequence) -> Input<'a> {
        let (end, depth_left) = (sequence.parts.len() as u32, MAX_DEPTH as u32);
        Input { tree, sequence, at: 0, end, depth_left, reported: None }
    }

    /// The tree that it is of.
    pub fn tree(&self) -> &'a CoverTree {
        self.tree
    }

    /// The form of the node that is next, if a node is. Matching on it is quicker than a long `alt`.
    pub fn next_form(&self) -> Option<Form> {
        match self.first()? {
            (Part::Open { form, .. }, _) => Some(form),
            _ => None,
        }
    }

    /// This input, with one more diagnostic for the result. It is dropped if the parser backs up.
    pub fn report(self, diagnostic: Diagnostic) -> Input<'a> {
        let reported = Reported { last: diagnostic, earlier: self.reported };
        Input { reported: Some(Rc::new(reported)), ..self }
    }

    /// This input, in which nodes may nest `depth` deep and not only [`MAX_DEPTH`]. Use it at the start
    /// of a parser that runs on a larger stack.
    pub fn with_max_depth(self, depth: u32) -> Input<'a> {
        Input { depth_left: depth, ..self }
    }

    pub(super) fn len(&self) -> usize {
        (self.end - self.at) as usize
    }

    pub(super) fn is_empty(&self) -> bool {
        self.at == self.end
    }

    fn rest(&self) -> &'a [(Part, TextRange)] {
        &self.sequence.parts[self.at as usize..self.end as usize]
    }

    pub(super) fn first(&self) -> Option<(Part, TextRange)> {
        self.rest().first().copied()
    }

    /// The part at the index `at` of the whole tree.
    pub(super) fn part(&self, at: u32) -> Option<(Part, TextRange)> {
        self.sequence.parts.get(at as usize).copied()
    }

    pub(super) fn advance(&self, count: usize) -> Input<'a> {
        Input { at: self.at + count as u32, ..self.clone() }
    }

    /// Passes the start of a node.
    pub(super) fn descend(&self) -> Result<Input<'a>, nom::Err<Mismatch>> {
        let depth_left = self.depth_left.checked_sub(1);
        let depth_left = depth_left.ok_or_else(|| nom::Err::Failure(Mismatch::too_deep(self)))?;
        Ok(Input { depth_left, ..self.advance(1) })
    }

    /// Passes the end of a node.
    pub(super) fn close(self) -> Result<Input<'a>, nom::Err<Mismatch>> {
        match self.first() {
            Some((Part::Close, _)) => Ok(Input { at: self.at + 1, ..self }),
            _ => Err(nom::Err::Error(Mismatch::new(&self))),
        }
    }

    pub(super) fn at_depth_of(self, other: &Input<'a>) -> Input<'a> {
        Input { depth_left: other.depth_left, ..self }
    }

    /// The text between this place and the later one `rest`.
    pub(super) fn range_to(&self, rest: &Input<'a>) -> TextRange {
        let before = |at: u32| self.part(at.checked_sub(1)?).map(|(_, range)| range);
        match self.first().zip(before(rest.at)).filter(|_| self.at < rest.at) {
            Some(((_, first), last)) => first.cover(last),
            None => TextRange::empty(match self.part(self.at.wrapping_sub(1)) {
                Some((Part::Open { .. }, range)) => range.start(),
                other => other.map(|(_, range)| range.end()).unwrap_or_default(),
            }),
        }
    }

    /// Passes the `count` parts on which a parser gave `error`, and reports it unless they have a slip.
    pub(super) fn after_failing(
        self,
        count: usize,
        error: nom::Err<Mismatch>,
        what: Option<&str>,
    ) -> Input<'a> {
        let (rest, slips) = (self.advance(count), &self.sequence.slips);
        let mismatch = match error {
            nom::Err::Error(mismatch) | nom::Err::Failure(mismatch) => mismatch,
            nom::Err::Incomplete(_) => Mismatch::new(&rest),
        };
        match slips[self.at as usize] == slips[rest.at as usize] {
            true => rest.report(mismatch.diagnostic(&self, what)),
            false => rest,
        }
    }

    pub(super) fn reported(&self) -> Vec<Diagnostic> {
        let all = std::iter::successors(self.reported.as_deref(), |it| it.earlier.as_deref());
        let mut all: Vec<_> = all.map(|it| it.last.clone()).collect();
        all.reverse();
        all
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Input({:?})", self.first())
    }
}

/// An item is the range of a token, or of the node that begins or ends there.
impl<'a> nom::Input for Input<'a> {
    type Item = TextRange;
    type Iter = std::iter::Map<std::ops::Range<u32>, Box<dyn Fn(u32) -> TextRange + 'a>>;
    type IterIndices = std::iter::Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.len()
    }

    fn take(&self, index: usize) -> Self {
        Input { end: self.at + index as u32, ..self.clone() }
    }

    fn take_from(&self, index: usize) -> Self {
        self.advance(index)
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(TextRange) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        let parts = &self.sequence.parts;
        (self.at..self.end).map(Box::new(|at| parts[at as usize].1))
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.len() { Ok(count) } else { Err(Needed::new(count - self.len())) }
    }
}

impl nom::Offset for Input<'_> {
    fn offset(&self, second: &Self) -> usize {
        (second.at - self.at) as usize
    }
}
