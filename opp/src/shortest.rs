//! The cheapest way to finish a form, and so the shortest text of a term.
//!
//! Recovery, repair, completion, quotes, the fuzzer and the lints all need this. They differ in what a
//! token costs and in which view of the grammar they have, so each lists its own moves between
//! numbered states, and gets the answer from here.

/// The cost of what cannot be finished. A few of these add up without overflow.
pub const NEVER: u32 = u32::MAX / 8;

/// One step from a state to another.
#[derive(Debug, Clone, Copy)]
pub struct Move<T> {
    /// The state that it leaves.
    pub from: usize,
    /// The state that it leads to.
    pub to: usize,
    /// What it costs by itself.
    pub cost: u32,
    /// If it passes over a term, the state in which that begins. Finishing the term adds to the cost.
    pub term: Option<usize>,
    /// What its caller knows it by.
    pub label: T,
}

/// For each state, the cheapest way to one that is whole.
#[derive(Debug, Clone)]
pub struct Shortest<T> {
    costs: Vec<u32>,
    firsts: Vec<Option<Move<T>>>,
}

impl<T> Default for Shortest<T> {
    fn default() -> Shortest<T> {
        Shortest { costs: Vec::new(), firsts: Vec::new() }
    }
}

impl<T: Copy> Shortest<T> {
    /// `whole` says of each state whether a form can end there. Among ways of one cost the first that
    /// is found stays. It is quickest if each move is listed before those that lead to it.
    pub fn new(whole: impl Iterator<Item = bool>, moves: &[Move<T>]) -> Shortest<T> {
        let mut costs: Vec<u32> = whole.map(|whole| if whole { 0 } else { NEVER }).collect();
        let mut firsts = vec![None; costs.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for step in moves {
                let cost = step.cost + step.term.map_or(0, |term| costs[term]) + costs[step.to];
                if cost < costs[step.from] {
                    (costs[step.from], firsts[step.from], changed) = (cost, Some(*step), true);
                }
            }
        }
        Shortest { costs, firsts }
    }

    /// What it costs to finish from `state`, which is [`NEVER`] if nothing does.
    #[inline]
    pub fn cost(&self, state: usize) -> u32 {
        self.costs[state]
    }

    /// The first move of the way from `state`. There is none if it is whole, or cannot be finished.
    #[inline]
    pub fn first(&self, state: usize) -> Option<&Move<T>> {
        self.firsts[state].as_ref()
    }

    /// The moves from `state` to the end of its form.
    pub fn path(&self, state: usize) -> impl Iterator<Item = &Move<T>> {
        std::iter::successors(self.first(state), |step| self.first(step.to))
    }

    /// The labels of the same moves, with each one over a term replaced by those inside that term. A
    /// grammar can be written whose shortest text is astronomical, so take only as many as you need.
    pub fn text(&self, state: usize) -> impl Iterator<Item = T> {
        let mut pending = vec![state];
        std::iter::from_fn(move || {
            loop {
                let Some(step) = self.first(pending.pop()?) else { continue };
                pending.push(step.to);
                match step.term {
                    Some(term) => pending.push(term),
                    None => return Some(step.label),
                }
            }
        })
    }
}
