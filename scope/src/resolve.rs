//! Gives each reference its symbol, in one sweep over the names.
//!
//! For each spelling there is a stack of the symbols that are in force, innermost on top. A scope puts
//! its symbols there when the sweep enters it, or when it passes the place from which they can be seen,
//! and takes them off when the sweep leaves. So a lookup does not depend on how deep scopes nest.

use smalti_lexer::TextSize;

use crate::plan::{Plan, Usage};
use crate::tables::{NONE, Tables, some};

struct Sweep {
    /// The top of each spelling's stack, and the symbol under each that is on a stack.
    tops: Vec<u32>,
    under: Vec<u32>,
    /// The symbols, by scope and then by where they can first be seen, and where each scope's begin.
    order: Vec<u32>,
    firsts: Vec<u32>,
    /// The scopes that the sweep is in, each with the end of its part of `order` that is in force.
    path: Vec<(u32, u32)>,
    entered: Vec<u32>,
}

pub(crate) fn resolve(plan: &Plan, tables: &mut Tables<'_>) {
    // The fields of a node need not be in the order of the text.
    if !tables.names.is_sorted_by_key(|name| name.range.start()) {
        sort_names(tables);
    }
    let mut sweep = Sweep::new(tables);
    for at in 0..tables.names.len() {
        let name = tables.names[at];
        if name.usage == Usage::Declares {
            let binding = &plan.bindings[usize::from(name.binding)];
            let has_risen = tables.symbols[name.symbol as usize].scope != name.scope;
            // What rises may not pass its own name on the way, unless it repeats that.
            let meets = |&other: &u32| {
                let row = &tables.symbols[other as usize];
                let repeats = plan.bindings.iter().enumerate().any(|(at, it)| {
                    row.bindings >> at & 1 != 0
                        && (it.repeats >> name.binding | binding.repeats >> at) & 1 != 0
                });
                binding.is_unshadowed
                    || row.scope > tables.symbols[name.symbol as usize].scope && !repeats
            };
            if has_risen || binding.is_unshadowed {
                let other =
                    sweep.visible(tables, at).find(|&other| other != name.symbol).filter(meets);
                tables.clashes.extend(other.map(|other| (at as u32, other)));
            }
        } else if name.symbol == NONE && name.usage.is_scoped() {
            let symbol = sweep.visible(tables, at).next();
            tables.names[at].symbol = symbol.unwrap_or(NONE);
        }
    }
}

fn sort_names(tables: &mut Tables<'_>) {
    let mut order: Vec<u32> = (0..tables.names.len() as u32).collect();
    order.sort_by_key(|&at| tables.names[at as usize].range.start());
    let mut moved = vec![0; order.len()];
    (0..).zip(&order).for_each(|(new, &old)| moved[old as usize] = new);
    tables.names = order.iter().map(|&old| tables.names[old as usize]).collect();
    tables.symbols.iter_mut().for_each(|it| it.declaration = moved[it.declaration as usize]);
    tables.clashes.iter_mut().for_each(|(name, _)| *name = moved[*name as usize]);
}

impl Sweep {
    fn new(tables: &Tables<'_>) -> Sweep {
        let (mut order, mut firsts) = (Vec::with_capacity(tables.symbols.len()), Vec::new());
        for scope in &tables.scopes {
            let first = order.len();
            firsts.push(first as u32);
            order.extend(std::iter::successors(some(scope.symbols), |&it| {
                some(tables.symbols[it as usize].previous)
            }));
            order[first..].reverse();
            order[first..].sort_by_key(|&symbol| tables.symbols[symbol as usize].from);
        }
        firsts.push(order.len() as u32);
        let (tops, under) = (vec![NONE; tables.spellings.len()], vec![NONE; order.len()]);
        Sweep { tops, under, order, firsts, path: vec![(0, 0)], entered: Vec::new() }
    }

    /// The symbols that the name at the index `at` can mean, nearest first.
    #[inline]
    fn visible<'s>(
        &'s mut self,
        tables: &'s Tables<'_>,
        at: usize,
    ) -> impl Iterator<Item = u32> + 's {
        let name = &tables.names[at];
        self.move_to(tables, name.scope, name.range.start());
        let stack = std::iter::successors(some(self.tops[name.spelling as usize]), |&it| {
            some(self.under[it as usize])
        });
        stack.filter(|&symbol| {
            tables.can_see(name.scope, name.range.start(), name.namespaces, symbol)
        })
    }

    #[inline]
    fn move_to(&mut self, tables: &Tables<'_>, scope: u32, offset: TextSize) {
        let (mut common, depth) =
            (scope, |scope: u32| tables.scopes[scope as usize].depth as usize);
        while self.path.get(depth(common)).is_none_or(|(open, _)| *open != common) {
            self.entered.push(common);
            common = tables.scopes[common as usize].parent;
        }
        while let Some((left, end)) = self.path.pop_if(|(open, _)| *open != common) {
            for &symbol in
                self.order[self.firsts[left as usize] as usize..end as usize].iter().rev()
            {
                self.tops[tables.symbols[symbol as usize].spelling as usize] =
                    self.under[symbol as usize];
            }
        }
        self.bring_in(tables, offset);
        while let Some(scope) = self.entered.pop() {
            self.path.push((scope, self.firsts[scope as usize]));
            self.bring_in(tables, offset);
        }
    }

    /// Puts in force the symbols of the innermost scope that can be seen at `offset`.
    #[inline]
    fn bring_in(&mut self, tables: &Tables<'_>, offset: TextSize) {
        let Some((scope, end)) = self.path.last_mut() else { return };
        for &symbol in &self.order[*end as usize..self.firsts[*scope as usize + 1] as usize] {
            let row = &tables.symbols[symbol as usize];
            if row.from > offset {
                break;
            }
            self.under[symbol as usize] =
                std::mem::replace(&mut self.tops[row.spelling as usize], symbol);
            *end += 1;
        }
    }
}
