//! Trees that may have holes, and whose subtrees keep their identity.

use std::fmt;
use std::sync::Arc;

use smalti_lexer::Flags;
use smol_str::SmolStr;

use crate::grammar::{FormId, Grammar, Piece, SortId, Symbol, Terminal};

/// One node with everything under it. A clone is the [same](Tree::is) node.
///
/// It is displayed as its tokens between spaces, with `_` for each hole. The debug form shows each
/// node too, as in `Add(Number(2) + _)`.
#[derive(Clone)]
pub struct Tree(Arc<Node>);

struct Node {
    form: FormId,
    name: SmolStr,
    children: Vec<Child>,
    /// The length of its text, with the trivia before each token.
    length: usize,
    leaves: usize,
    is_complete: bool,
}

/// A part of a [`Tree`]. There will be no other variant: whatever has no children is a [`Leaf`].
#[derive(Debug, Clone)]
pub enum Child {
    /// A token or a hole.
    Leaf(Leaf),
    /// A subtree.
    Tree(Tree),
}

/// A token that was written, a token that the grammar supplies, or a hole.
#[derive(Debug, Clone)]
pub struct Leaf {
    pub(super) piece: Piece,
    pub(super) origin: Origin,
    /// The spaces and comments before it.
    pub(super) trivia: SmolStr,
    pub(super) text: SmolStr,
    /// What the parser noted of it, beyond what its trivia says.
    pub(super) flags: Flags,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Written,
    /// A semicolon that the text is valid without.
    Unwritten,
    Ghost,
    Hole,
}

impl Leaf {
    pub(super) fn written(terminal: Terminal, trivia: &str, text: &str) -> Leaf {
        let (piece, origin) = (Piece::Token(terminal), Origin::Written);
        Leaf { piece, origin, trivia: trivia.into(), text: text.into(), flags: Flags::NONE }
    }

    /// This leaf, with those of a token's `flags` that guards ask about.
    pub(super) fn noting(self, flags: Flags) -> Leaf {
        Leaf { flags: flags & (Flags::COVERED | Flags::HOOKED), ..self }
    }

    /// A token that the text does not have. One with no fixed spelling is a hole.
    pub(super) fn missing(grammar: &Grammar, terminal: Terminal) -> Leaf {
        let spelling = grammar.spelling(terminal);
        match spelling.literal {
            true => Leaf { origin: Origin::Ghost, ..Leaf::written(terminal, "", &spelling.label) },
            false => Leaf { origin: Origin::Hole, ..Leaf::written(terminal, "", &grammar.hole) },
        }
    }

    pub(super) fn hole(grammar: &Grammar, sort: SortId) -> Leaf {
        Leaf {
            piece: Piece::Sort(sort),
            origin: Origin::Hole,
            ..Leaf::written(Terminal::default(), "", &grammar.hole)
        }
    }

    pub(super) fn for_symbol(grammar: &Grammar, symbol: Symbol) -> Leaf {
        match symbol {
            Symbol::Tile(tile) => Leaf::missing(grammar, grammar.tile(tile).offered[0]),
            Symbol::Slot(slot) => Leaf::hole(grammar, grammar.slot(slot).sort),
        }
    }

    /// Its spelling. That of a hole is `_`, or `__` where `_` is a token of its own.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the text has it.
    pub fn is_written(&self) -> bool {
        self.origin == Origin::Written
    }

    /// Whether it stands for a term, a name or a literal that is still to be typed.
    pub fn is_hole(&self) -> bool {
        self.origin == Origin::Hole
    }
}

impl Child {
    /// The length of its text.
    pub(super) fn length(&self) -> usize {
        match self {
            Child::Leaf(leaf) if leaf.is_written() => leaf.trivia.len() + leaf.text.len(),
            Child::Leaf(_) => 0,
            Child::Tree(tree) => tree.0.length,
        }
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Child::Leaf(_) => 1,
            Child::Tree(tree) => tree.0.leaves,
        }
    }

    pub(super) fn is_complete(&self) -> bool {
        match self {
            Child::Leaf(leaf) => matches!(leaf.origin, Origin::Written | Origin::Unwritten),
            Child::Tree(tree) => tree.is_complete(),
        }
    }

    /// The leaf that `pick` leads to from node to node.
    pub(super) fn edge(&self, pick: fn(&[Child]) -> Option<&Child>) -> Option<&Leaf> {
        let mut child = self;
        loop {
            match child {
                Child::Leaf(leaf) => return Some(leaf),
                Child::Tree(tree) => child = pick(tree.children())?,
            }
        }
    }
}

/// What a walk meets.
enum Visit<'a> {
    Open(&'a Tree),
    Leaf(&'a Leaf),
    Close,
}

impl Tree {
    pub(super) fn new(grammar: &Grammar, form: FormId, children: Vec<Child>) -> Tree {
        Tree(Arc::new(Node {
            form,
            name: grammar.forms.get(form.index()).map(|form| form.name.clone()).unwrap_or_default(),
            length: children.iter().map(Child::length).sum(),
            leaves: children.iter().map(Child::size).sum(),
            is_complete: children.iter().all(Child::is_complete),
            children,
        }))
    }

    pub(super) fn form(&self) -> FormId {
        self.0.form
    }

    /// The name of its rule.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its tokens, holes and subtrees, in order.
    pub fn children(&self) -> &[Child] {
        &self.0.children
    }

    /// Whether the two are one node, and not merely alike.
    pub fn is(&self, other: &Tree) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether it has no hole, and no token that is still to be typed.
    pub fn is_complete(&self) -> bool {
        self.0.is_complete
    }

    /// Every leaf under it, in order.
    pub fn leaves(&self) -> impl Iterator<Item = &Leaf> {
        self.walk()
            .filter_map(|visit| if let Visit::Leaf(leaf) = visit { Some(leaf) } else { None })
    }

    /// What was written, with the spaces and comments before each token.
    pub fn text(&self) -> String {
        let written = self.leaves().filter(|leaf| leaf.is_written());
        written.flat_map(|leaf| [leaf.trivia.as_str(), leaf.text.as_str()]).collect()
    }

    fn walk(&self) -> impl Iterator<Item = Visit<'_>> {
        let mut open = vec![self.children().iter()];
        std::iter::once(Visit::Open(self)).chain(std::iter::from_fn(move || {
            Some(match open.last_mut()?.next() {
                Some(Child::Leaf(leaf)) => Visit::Leaf(leaf),
                Some(Child::Tree(tree)) => {
                    open.push(tree.children().iter());
                    Visit::Open(tree)
                }
                None => {
                    open.pop();
                    Visit::Close
                }
            })
        }))
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = self.leaves().map(Leaf::text).filter(|text| !text.is_empty());
        out.write_str(&words.collect::<Vec<_>>().join(" "))
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        self.walk().try_for_each(|visit| match visit {
            Visit::Open(tree) => write!(out, "{}{}(", std::mem::take(&mut gap), tree.name()),
            Visit::Leaf(leaf) if leaf.text.is_empty() => Ok(()),
            Visit::Leaf(leaf) => write!(out, "{}{}", std::mem::replace(&mut gap, " "), leaf.text),
            Visit::Close => {
                gap = " ";
                out.write_str(")")
            }
        })
    }
}

impl Drop for Node {
    /// A long chain of operators is a deep tree, which must not be dropped by recursion.
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        while let Some(child) = pending.pop() {
            if let Child::Tree(Tree(node)) = child
                && let Some(mut node) = Arc::into_inner(node)
            {
                pending.append(&mut node.children);
            }
        }
    }
}
