//! The nodes from the root down to the token at the cursor.

use super::{Child, Engine, Leaf, Tree};
use crate::grammar::{SlotId, Symbol};

pub(super) struct Spine {
    pub(super) levels: Vec<Level>,
    cursor: usize,
}

pub(super) struct Level {
    pub(super) node: Child,
    /// Where its text begins.
    pub(super) start: usize,
    /// How many of its children begin before the cursor. The last of them is the next level.
    before: usize,
}

impl Level {
    fn children(&self) -> &[Child] {
        match &self.node {
            Child::Tree(tree) => tree.children(),
            Child::Leaf(_) => &[],
        }
    }

    pub(super) fn end(&self) -> usize {
        self.start + self.node.length()
    }
}

impl Spine {
    pub(super) fn new(root: &Tree, cursor: usize) -> Spine {
        let (mut levels, mut next) = (Vec::new(), Some((Child::Tree(root.clone()), 0)));
        while let Some((node, start)) = next.take() {
            let (mut level, mut offset, mut last) = (Level { node, start, before: 0 }, start, None);
            for (at, child) in level.children().iter().enumerate().take_while(|_| start < cursor) {
                if offset < cursor && child.length() > 0 {
                    last = Some((at, offset));
                }
                offset += child.length();
            }
            level.before = last.map_or(0, |(at, _)| at + 1);
            next = last.map(|(at, offset)| (level.children()[at].clone(), offset));
            levels.push(level);
        }
        Spine { levels, cursor }
    }

    /// The token that the cursor is in or after, and how much of its text is before the cursor.
    pub(super) fn token(&self) -> Option<(&Leaf, usize)> {
        let level = self.levels.last()?;
        let Child::Leaf(leaf) = &level.node else { return None };
        Some((
            leaf,
            (self.cursor - level.start).saturating_sub(leaf.trivia.len()).min(leaf.text.len()),
        ))
    }

    /// The first token of the text after the one at the cursor.
    pub(super) fn next_written(&self) -> Option<&Leaf> {
        let mut after =
            self.levels.iter().rev().flat_map(|level| &level.children()[level.before..]);
        after
            .find(|child| child.length() > 0)?
            .edge(|children| children.iter().find(|child| child.length() > 0))
    }

    /// The slot that the node at `depth` fills; `None` inside a node that recovery made.
    pub(super) fn slot(&self, engine: Engine<'_>, depth: usize) -> Option<SlotId> {
        let grammar = engine.grammar();
        let Some(parent) = depth.checked_sub(1).map(|above| &self.levels[above]) else {
            return Some(grammar.root);
        };
        let Child::Tree(tree) = &parent.node else { return None };
        let mut edges =
            vec![(Symbol::Slot(grammar.root), grammar.forms.get(tree.form().index())?.start)];
        for piece in tree.children()[..parent.before].iter().map(|child| engine.piece(child)) {
            let mut next = Vec::new();
            for &edge in edges.iter().flat_map(|&(_, state)| &grammar.state(state).edges) {
                if grammar.fits(edge.0, piece) && !next.contains(&edge) {
                    next.push(edge);
                }
            }
            edges = next;
        }
        edges
            .into_iter()
            .find_map(|(symbol, _)| if let Symbol::Slot(slot) = symbol { Some(slot) } else { None })
    }

    /// The children of the node at `depth`, before and after the cursor. The spine is taken apart
    /// down to a node that is complete and ends at the cursor, or to the token, which is left out if
    /// it is to be `retyped`. What is missing right at the cursor is left out too.
    pub(super) fn open(&self, depth: usize, retyped: bool) -> (Vec<Child>, Vec<Child>) {
        let is_whole = |level: &Level| match level.node {
            Child::Tree(_) => !retyped && level.node.is_complete() && level.end() == self.cursor,
            Child::Leaf(_) => true,
        };
        let last = (depth + 1..self.levels.len()).find(|&at| is_whole(&self.levels[at]));
        let (mut before, mut after) = self.around(depth..last.unwrap_or(self.levels.len()));
        before.extend(last.filter(|_| !retyped).map(|at| self.levels[at].node.clone()));
        let missing = after.iter().take_while(|child| child.length() == 0).count();
        after.drain(..missing);
        (before, after)
    }

    /// The children that the nodes at `depths` have on each side of the spine.
    pub(super) fn around(&self, depths: std::ops::Range<usize>) -> (Vec<Child>, Vec<Child>) {
        let levels = self.levels[depths].iter();
        let before =
            levels.clone().flat_map(|level| &level.children()[..level.before.saturating_sub(1)]);
        let after = levels.rev().flat_map(|level| &level.children()[level.before..]);
        (before.cloned().collect(), after.cloned().collect())
    }

    /// The root with `new` for the node at `depth`.
    pub(super) fn replace(&self, engine: Engine<'_>, depth: usize, new: Child) -> Option<Tree> {
        let root = self.levels[..depth].iter().rev().try_fold(new, |new, level| {
            let Child::Tree(tree) = &level.node else { return None };
            let mut children = tree.children().to_vec();
            children[level.before - 1] = new;
            Some(Child::Tree(Tree::new(engine.grammar(), tree.form(), children)))
        });
        if let Child::Tree(root) = root? { Some(root) } else { None }
    }
}
