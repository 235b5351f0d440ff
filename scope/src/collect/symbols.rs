//! Gives each declaration its symbol.

use super::{Collector, Stand};
use crate::plan::{Again, Set, Usage, Visible};
use crate::tables::{NONE, NameRow, SymbolRow, some};

impl Collector<'_, '_> {
    /// The scope that a declaration in `scope` goes to, if it rises to those of `kinds`.
    fn risen(&self, mut scope: u32, kinds: Set) -> u32 {
        if kinds == 0 {
            return scope;
        }
        loop {
            let marked = self.tables.scopes[scope as usize].marked;
            let row = &self.tables.scopes[marked as usize];
            if row.kinds & kinds != 0 || row.parent == NONE {
                return marked;
            }
            scope = row.parent;
        }
    }

    /// The last symbol of `scope` that has `spelling`.
    fn last_in(&mut self, scope: u32, spelling: u32) -> u32 {
        self.latest.resize(self.spellings.all.len(), NONE);
        let latest = self.latest[spelling as usize];
        match self.tables.symbols.get(latest as usize) {
            Some(symbol) if symbol.scope == scope => latest,
            Some(_) if latest >= self.floors[scope as usize].1 => {
                self.displaced.get(&(scope, spelling)).copied().unwrap_or(NONE)
            }
            _ => NONE,
        }
    }

    /// Gives `name` its symbol, which is a new one unless the scope has one that it joins.
    pub(super) fn declare(&mut self, name: &mut NameRow, place: Stand) {
        let (bindings, bit) = (&self.plan.bindings, 1 << name.binding);
        let (binding, own) = (&bindings[usize::from(name.binding)], self.tables.names.len() as u32);
        let scope = self.risen(name.scope, binding.hoists);
        let from = match binding.visible {
            // What rises out of a function's body cannot be seen from that function's parameters either.
            Visible::InScope if scope != name.scope => self.floors[scope as usize].0,
            Visible::InScope => place.floor,
            Visible::FromName => name.range.start(),
            Visible::AfterNode => place.mode.end,
        };
        let is_public = binding.is_public || place.is_exported;
        let (last, symbols) = (self.last_in(scope, name.spelling), &mut self.tables.symbols);
        let mut namesakes =
            std::iter::successors(some(last), |&it| some(symbols[it as usize].namesake));
        let known = namesakes.find(|&it| symbols[it as usize].namespaces & binding.family != 0);
        let earlier = |symbol: u32| {
            let all = symbols[symbol as usize].bindings;
            bindings.iter().enumerate().filter(move |(at, _)| all >> at & 1 != 0)
        };
        let shadows = |&it: &u32| {
            binding.again == Again::Shadows || earlier(it).all(|(_, it)| it.again == Again::Shadows)
        };
        name.namespaces = binding.namespaces;
        if let Some(symbol) = known.filter(|known| !shadows(known)) {
            let meets = |(at, it): (usize, &crate::plan::Binding)| {
                it.namespaces & binding.namespaces != 0
                    && it.repeats & bit == 0
                    && binding.repeats >> at & 1 == 0
            };
            name.symbol = symbol;
            if binding.again == Again::Reuses {
                name.usage = Usage::Writes;
                return;
            } else if earlier(symbol).any(meets) {
                self.tables.clashes.push((own, symbol));
            }
            let row = &mut symbols[symbol as usize];
            (row.namespaces, row.bindings) =
                (row.namespaces | binding.namespaces, row.bindings | bit);
            (row.from, row.is_public) = (row.from.min(from), row.is_public || is_public);
            return;
        }
        name.symbol = symbols.len() as u32;
        let previous =
            std::mem::replace(&mut self.tables.scopes[scope as usize].symbols, name.symbol);
        let (namesake, namespaces, spelling) = (last, binding.namespaces, name.spelling);
        let latest = std::mem::replace(&mut self.latest[spelling as usize], name.symbol);
        let is_open = |other: &u32| {
            *other != scope && self.tables.scopes[*other as usize].range.end() > name.range.start()
        };
        if let Some(other) = symbols.get(latest as usize).map(|it| it.scope).filter(is_open) {
            self.displaced.insert((other, spelling), latest);
        }
        symbols.push(SymbolRow {
            declaration: own,
            scope,
            spelling,
            namespaces,
            bindings: bit,
            from,
            previous,
            namesake,
            is_public,
        });
    }
}
