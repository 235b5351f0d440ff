//! The names of one text.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smalti_ast::{Ast, Node};
use smalti_lexer::TextSize;

use crate::collect::{Options, collect};
use crate::plan::{Plan, Set, Usage};
use crate::resolve::resolve;
use crate::tables::{Tables, some};
use crate::{Name, Scope, Symbol};

/// The scopes, symbols and names of a text. `Parse::names` finds them.
#[derive(Debug)]
pub struct Names<'a> {
    pub(crate) ast: &'a Ast,
    pub(crate) plan: &'a Plan,
    pub(crate) tables: Tables<'a>,
    /// For each name the next of its symbol, and for each symbol its first.
    chains: OnceLock<(Vec<u32>, Vec<u32>)>,
}

/// One import of a module.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Import<'a> {
    /// The node that imports it. The names that it brings in lie inside.
    pub node: Node<'a>,
    /// The node that holds the module's path.
    pub path: Node<'a>,
    /// Whether the text exports all that the module does.
    pub is_exported: bool,
}

impl<'a> Names<'a> {
    /// The names of `ast`, which is of the language that has `plan`.
    #[doc(hidden)]
    pub fn new(plan: &'a Plan, ast: &'a Ast, options: Options<'_>) -> Names<'a> {
        let mut tables = collect(plan, ast, options);
        resolve(plan, &mut tables);
        Names { ast, plan, tables, chains: OnceLock::new() }
    }

    /// The tree that they are in.
    pub fn ast(&self) -> &'a Ast {
        self.ast
    }

    /// Every name, in the order of the text.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Name<'_>> + DoubleEndedIterator + Clone {
        (0..self.tables.names.len() as u32).map(|index| Name { names: self, index })
    }

    /// Every symbol, in the order in which they are first declared.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> {
        (0..self.tables.symbols.len() as u32).map(|index| Symbol { names: self, index })
    }

    /// Every scope, with each before those inside it. The first is that of the whole text.
    pub fn scopes(&self) -> impl ExactSizeIterator<Item = Scope<'_>> {
        (0..self.tables.scopes.len() as u32).map(|index| Scope { names: self, index })
    }

    /// The name that `offset` lies in or at the end of. Of a key and a variable in one, it is the variable.
    pub fn at(&self, offset: TextSize) -> Option<Name<'_>> {
        let end = self.tables.names.partition_point(|name| name.range.start() <= offset);
        let near = (end.saturating_sub(2)..end)
            .rev()
            .map(|index| Name { names: self, index: index as u32 });
        let near = near.filter(|name| offset <= name.range().end());
        near.min_by_key(|name| (std::cmp::Reverse(name.range().start()), !name.usage().is_scoped()))
    }

    /// The names that lie in `node`.
    pub fn inside(&self, node: Node<'_>) -> impl Iterator<Item = Name<'_>> + use<'_, 'a> {
        let [first, end] = [node.range().start(), node.range().end()].map(|offset| {
            self.tables.names.partition_point(|name| name.range.start() < offset) as u32
        });
        (first..end).map(|index| Name { names: self, index })
    }

    /// The references in `node` to what is not declared in it.
    pub fn free_in(&self, node: Node<'_>) -> impl Iterator<Item = Name<'_>> + use<'_, 'a> {
        let range = node.range();
        self.inside(node).filter(move |name| {
            name.is_reference()
                && name.symbol().is_none_or(|it| !range.contains_range(it.declaration().range()))
        })
    }

    /// The innermost scope whose node holds `offset`.
    pub fn scope_at(&self, offset: TextSize) -> Scope<'_> {
        let last =
            self.tables.scopes.partition_point(|scope| scope.range.start() < offset).max(1) - 1;
        let mut around =
            std::iter::successors(Some(Scope { names: self, index: last as u32 }), |it| {
                some(self.tables.scopes[it.index()].around)
                    .map(|index| Scope { names: self, index })
            });
        // A scope that a slip or the end of the text has left open reaches as far as the cursor.
        let is_open = |scope: &Scope<'_>| {
            let (end, tokens) = (scope.range().end(), self.ast.cover_tree().cover().tokens());
            let next = tokens.partition_point(|token| token.start < end);
            let is_owed = tokens
                .get(next)
                .is_some_and(|it| it.start == end && it.is(smalti_lexer::Flags::OWED));
            offset < end
                || is_owed
                    && self
                        .ast
                        .text()
                        .get(end.into()..offset.into())
                        .is_some_and(|it| it.trim().is_empty())
        };
        around.find(is_open).unwrap_or(Scope { names: self, index: 0 })
    }

    /// The symbols that a name at `offset` could mean, innermost first. Those that are hidden are left out.
    pub fn visible_at(&self, offset: TextSize) -> impl Iterator<Item = Symbol<'_>> {
        self.visible_in(self.scope_at(offset), offset, Set::MAX)
    }

    pub(crate) fn visible_in<'n>(
        &'n self,
        scope: Scope<'n>,
        offset: TextSize,
        namespaces: Set,
    ) -> impl Iterator<Item = Symbol<'n>> {
        let mut seen = FxHashSet::default();
        let all = std::iter::successors(Some(scope), |scope| scope.parent())
            .flat_map(|it| it.symbols_from_last());
        all.filter(move |symbol| {
            let family = self.plan.bindings[usize::from(symbol.declaration().row().binding)].family;
            self.tables.can_see(scope.index, offset, namespaces, symbol.index)
                && seen.insert((symbol.row().spelling, family))
        })
    }

    /// The modules that the text imports.
    pub fn imports(&self) -> impl Iterator<Item = Import<'a>> {
        self.tables.imports.iter().filter_map(|&(node, path, is_exported)| {
            Some(Import { node: self.ast.node(node)?, path: self.ast.node(path)?, is_exported })
        })
    }

    /// The names that the definition says every text has, without declaring them.
    pub fn known(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.plan.known.iter().map(|name| name.as_str())
    }

    /// The declarations and references that are spelled as `is_wanted` wants. It is asked once for each spelling.
    pub fn spelled(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Name<'_>> {
        let wanted: Vec<bool> = self.tables.spellings.iter().map(|text| is_wanted(text)).collect();
        let count = if wanted.contains(&true) { usize::MAX } else { 0 };
        self.all()
            .take(count)
            .filter(move |name| wanted[name.row().spelling as usize] && name.usage().is_scoped())
    }

    /// The names of `symbol`, in the order of the text.
    pub(crate) fn of(&self, symbol: u32) -> impl Iterator<Item = Name<'_>> {
        let (next, firsts) = self.chains.get_or_init(|| {
            let mut firsts = vec![u32::MAX; self.tables.symbols.len()];
            let mut next = vec![u32::MAX; self.tables.names.len()];
            for (at, name) in self.tables.names.iter().enumerate().rev() {
                if let Some(first) = firsts.get_mut(name.symbol as usize) {
                    next[at] = std::mem::replace(first, at as u32);
                }
            }
            (next, firsts)
        });
        let chain =
            std::iter::successors(some(firsts[symbol as usize]), |&at| some(next[at as usize]));
        chain.map(|index| Name { names: self, index })
    }
}

impl Name<'_> {
    /// Whether it reads a symbol or gives it a value.
    pub fn is_reference(self) -> bool {
        self.usage().is_scoped() && self.usage() != Usage::Declares
    }
}
