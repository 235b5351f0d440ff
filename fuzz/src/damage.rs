//! How far one slip spreads.
//!
//! A slip's zone is its line with the trivia around it. A node that reaches outside the zone
//! survives if the damaged text has a node of the same type with the same edges, where any two
//! places in the zone count as the same. A slip is contained if all such nodes survive.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smalti_ast::Edit;
use smalti_lexer::TextSize;
use smol_str::SmolStr;

use crate::{Mutator, Outcome};

/// The nodes that a slip destroyed outside its zone.
#[derive(Debug)]
pub(crate) struct Damage {
    pub(crate) lost: usize,
    /// The lines from the slip's to the farthest edge of a lost node.
    pub(crate) spread: usize,
    /// The type of a lost node that reaches that far.
    pub(crate) farthest: SmolStr,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Edge {
    Before(usize),
    Inside,
    After(usize),
}

#[derive(Clone, Copy)]
struct Zone {
    start: usize,
    end: usize,
}

impl Zone {
    fn around(mutator: &Mutator<'_>, slip: &Edit) -> Zone {
        let (lines, tokens) = (&mutator.lines, &mutator.tokens);
        let first = lines.around(slip.range.start()).start();
        let last = lines.around(slip.range.end()).end().max(slip.range.end());
        let before = tokens[..tokens.partition_point(|token| token.end <= first)].last();
        let after = tokens.get(tokens.partition_point(|token| token.start < last));
        let start = before.map_or(0, |token| token.end.into());
        Zone { start, end: after.map_or(mutator.text.len(), |token| token.start.into()) }
    }

    /// A node's edges, if one is outside.
    fn edges(self, range: &Range<usize>) -> Option<[Edge; 2]> {
        let edges = [range.start, range.end].map(|at| match at {
            _ if at < self.start => Edge::Before(at),
            _ if at > self.end => Edge::After(at - self.end),
            _ => Edge::Inside,
        });
        (edges != [Edge::Inside; 2]).then_some(edges)
    }
}

/// What `slip` did to the mutator's text, or `None` if it is contained.
pub(crate) fn measure(
    mutator: &Mutator<'_>,
    slip: &Edit,
    before: &Outcome,
    after: &Outcome,
) -> Option<Damage> {
    let old = Zone::around(mutator, slip);
    let new = Zone { end: old.end + slip.text.len() - usize::from(slip.range.len()), ..old };
    let survivors: FxHashSet<_> =
        after.nodes.iter().filter_map(|(kind, range)| Some((kind, new.edges(range)?))).collect();
    let lost = before.nodes.iter().filter(|(kind, range)| {
        old.edges(range).is_some_and(|edges| !survivors.contains(&(kind, edges)))
    });
    let line = |at: usize| mutator.lines.index(TextSize::new(at as u32));
    let (first, last) = (line(slip.range.start().into()), line(slip.range.end().into()));
    let spread = |range: &Range<usize>| {
        let end = line(range.end.saturating_sub(1).max(range.start));
        first.saturating_sub(line(range.start)).max(end.saturating_sub(last))
    };
    let (farthest, range) = lost.clone().max_by_key(|(_, range)| spread(range))?;
    Some(Damage { lost: lost.count(), spread: spread(range), farthest: farthest.clone() })
}
