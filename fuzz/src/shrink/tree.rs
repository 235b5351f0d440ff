//! Cuts along the parse tree: children are dropped, and a child takes its parent's place.
//!
//! Both only delete text, so one pass parses once and keeps a list of the cuts that it has made.

use std::collections::BinaryHeap;

use smalti_ast::Node;
use smalti_lexer::TextRange;

use super::Shrinker;
use super::cuts::without;
use crate::{Case, panics};

/// How many of the parts that are left in a node are each tried in its place, largest first.
const HOISTED: usize = 2;
/// Forms that nest deeper than this are first cut down by halves, and not one by one.
const DEEP: usize = 24;

struct Pass<'a, 'b> {
    shrinker: &'a mut Shrinker<'b>,
    /// The case that the tree and the cuts belong to.
    parsed: Case,
    cuts: Vec<TextRange>,
    /// A deep nest was met that could not be made shallower.
    needs_depth: bool,
}

impl Shrinker<'_> {
    pub(super) fn cut_along_tree(&mut self) {
        let parsed = self.best.clone();
        let Ok(parse) = panics::catch(|| self.language.parse(&*parsed.text)) else { return };
        let mut pass = Pass { shrinker: self, parsed, cuts: Vec::new(), needs_depth: false };
        // Each node waits with the text that it could replace: its own, and that of the ancestors
        // which hold nothing else. The largest goes first.
        let mut waiting = vec![(parse.ast(), parse.ast().range())];
        let mut queue = BinaryHeap::from([(parse.ast().range().len(), 0)]);
        while let Some((_, index)) = queue.pop().filter(|_| !pass.shrinker.is_over()) {
            for (node, place) in pass.reduce(waiting[index].0, waiting[index].1) {
                queue.push((node.range().len(), waiting.len()));
                waiting.push((node, place));
            }
        }
    }
}

impl Pass<'_, '_> {
    /// Cuts what it can of `node`, which fills `place`. Gives the children that are left.
    fn reduce<'t>(&mut self, node: Node<'t>, place: TextRange) -> Vec<(Node<'t>, TextRange)> {
        if let Some(inner) = self.leap(node) {
            return vec![(inner, inner.range())];
        }
        let mut children: Vec<_> = node.children().filter(|it| !it.range().is_empty()).collect();
        children.sort_by_key(|child| child.range().start());
        let mut left = Vec::new();
        // The items of a list are of one field, and any of them may go.
        for items in children.chunk_by(|a, b| a.field_id() == b.field_id()) {
            self.drop_items(items, 0..items.len(), &mut left);
        }
        left.sort_by_key(|child| std::cmp::Reverse(child.range().len()));
        for &child in left.iter().take(HOISTED) {
            if self.hoist(child.range(), place) || self.hoist(child.range(), node.range()) {
                return vec![(child, child.range())];
            }
        }
        // What the largest child cannot replace, one of its own parts may.
        let place_of = |(rank, child): (usize, Node<'t>)| match rank {
            0 => (child, place),
            _ => (child, child.range()),
        };
        left.into_iter().enumerate().map(place_of).collect()
    }

    /// If `node` heads a deep nest of its like, puts one from far inside in its place, and gives that one.
    fn leap<'t>(&mut self, node: Node<'t>) -> Option<Node<'t>> {
        let largest = |outer: &Node<'t>| outer.children().max_by_key(|child| child.range().len());
        let nest = std::iter::successors((!self.needs_depth).then_some(node), largest);
        let alike: Vec<_> = nest.filter(|inner| inner.kind_id() == node.kind_id()).collect();
        (alike.len() > DEEP).then_some(())?;
        let depths = std::iter::successors(Some(alike.len() / 2), |depth| Some(depth / 2));
        let mut inners = depths.take_while(|&depth| depth > 0).map(|depth| alike[depth]);
        let found = inners.find(|inner| self.hoist(inner.range(), node.range()));
        self.needs_depth = found.is_none();
        found
    }

    /// Drops the `items` in `run` at once, or else each half in the same way.
    fn drop_items<'t>(
        &mut self,
        items: &[Node<'t>],
        run: std::ops::Range<usize>,
        left: &mut Vec<Node<'t>>,
    ) {
        let own = items[run.start].range().cover(items[run.end - 1].range());
        // The separator after the run goes with it, or else the one after the last item that stays.
        let before = left.last().filter(|last| last.field_id() == items[0].field_id());
        let edge = items.get(run.end).map(|next| next.range().start());
        let edge = edge.or(before.map(|last| last.range().end()));
        if self.cut(&[edge.map_or(own, |edge| own.cover_offset(edge))]) {
            return;
        }
        if run.len() == 1 {
            return left.push(items[run.start]);
        }
        let middle = run.start + run.len() / 2;
        self.drop_items(items, run.start..middle, left);
        self.drop_items(items, middle..run.end, left);
    }

    fn hoist(&mut self, part: TextRange, place: TextRange) -> bool {
        place.contains_range(part)
            && self.cut(&[
                TextRange::new(place.start(), part.start()),
                TextRange::new(part.end(), place.end()),
            ])
    }

    fn cut(&mut self, more: &[TextRange]) -> bool {
        if self.shrinker.is_over() {
            return false;
        }
        let cuts = [&self.cuts, more].concat();
        let passes = self.shrinker.attempt(without(&self.parsed, &cuts));
        if passes {
            self.cuts = cuts;
        }
        passes
    }
}
