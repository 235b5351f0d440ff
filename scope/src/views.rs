//! Copyable views of one name, one symbol and one scope.

use std::fmt;

use smalti_ast::{Node, NodeId};
use smalti_lexer::TextRange;

use crate::Names;
use crate::plan::{Binding, Meaning, Set, Usage};
use crate::tables::{NameRow, SymbolRow, some};

/// One name in a text.
#[derive(Clone, Copy)]
pub struct Name<'n> {
    pub(crate) names: &'n Names<'n>,
    pub(crate) index: u32,
}

/// What one or more declarations bring into being, and references then mean.
#[derive(Clone, Copy)]
pub struct Symbol<'n> {
    pub(crate) names: &'n Names<'n>,
    pub(crate) index: u32,
}

/// A part of a text in which names can be declared.
#[derive(Clone, Copy)]
pub struct Scope<'n> {
    pub(crate) names: &'n Names<'n>,
    pub(crate) index: u32,
}

/// How to write apart a name that is a key and a variable at once, as `a` is in `{ a }`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shorthand<'n> {
    /// What stands between the two, such as `: ` or ` as `.
    pub joiner: &'n str,
    /// Whether this name comes before the other.
    pub is_first: bool,
}

impl Shorthand<'_> {
    /// The long form, where this name is spelled `own` and the other `other`.
    pub fn long(self, own: &str, other: &str) -> String {
        if self.is_first { [own, self.joiner, other] } else { [other, self.joiner, own] }.concat()
    }
}

impl<'a> Names<'a> {
    fn node(&self, id: NodeId) -> Node<'a> {
        self.ast.node(id).unwrap_or(self.ast.root())
    }
}

fn has(set: Set, all: &[smol_str::SmolStr], name: &str) -> bool {
    all.iter().position(|known| known == name).is_some_and(|at| set >> at & 1 != 0)
}

impl<'n> Name<'n> {
    #[inline]
    pub(crate) fn row(self) -> &'n NameRow {
        &self.names.tables.names[self.index as usize]
    }

    /// Where it is.
    #[inline]
    pub fn range(self) -> TextRange {
        self.row().range
    }

    /// Its text.
    pub fn text(self) -> &'n str {
        &self.names.ast.text()[self.range()]
    }

    /// What it is compared by. That is its text, unless a hook says otherwise.
    pub fn spelling(self) -> &'n str {
        &self.names.tables.spellings[self.row().spelling as usize]
    }

    /// The node that holds its token.
    pub fn node(self) -> Node<'n> {
        self.names.node(self.row().node)
    }

    /// The node that declares it, if it is a declaration or a key.
    pub fn declaring_node(self) -> Option<Node<'n>> {
        matches!(self.usage(), Usage::Declares | Usage::Key)
            .then(|| self.names.node(self.row().whole))
    }

    /// What it does.
    #[inline]
    pub fn usage(self) -> Usage {
        self.row().usage
    }

    /// The symbol that it declares or refers to. A free name has none, nor has a member.
    #[inline]
    pub fn symbol(self) -> Option<Symbol<'n>> {
        some(self.row().symbol).map(|index| Symbol { names: self.names, index })
    }

    /// The scope that it stands in. A declaration may rise to one further out.
    pub fn scope(self) -> Scope<'n> {
        Scope { names: self.names, index: self.row().scope }
    }

    /// The symbols that a name in its place could mean, innermost first.
    pub fn rivals(self) -> impl Iterator<Item = Symbol<'n>> {
        self.names.visible_in(self.scope(), self.range().start(), self.row().namespaces)
    }

    /// What the definition calls the way in which it is declared, if it is a declaration.
    pub fn binding(self) -> Option<&'n str> {
        (self.usage() == Usage::Declares).then(|| self.own_binding().name.as_str())
    }

    pub(crate) fn own_binding(self) -> &'n Binding {
        &self.names.plan.bindings[usize::from(self.row().binding)]
    }

    /// Whether it is looked up, or declared, in the namespace that the definition calls `namespace`.
    pub fn is_in(self, namespace: &str) -> bool {
        self.usage().is_scoped()
            && has(self.row().namespaces, &self.names.plan.namespaces, namespace)
    }

    /// Whether it and `other` have a namespace in common, so that one could hide the other.
    pub fn can_meet(self, other: Name<'_>) -> bool {
        self.row().namespaces & other.row().namespaces != 0
    }

    /// What kind of thing it stands for.
    pub fn meaning(self) -> Meaning {
        // A symbol means what its declaration does, so a declaration must not ask it.
        let row = self.row();
        let declared = self.symbol().filter(|_| row.usage != Usage::Declares).map(Symbol::meaning);
        match (row.usage, declared) {
            (Usage::Declares, _) => row.shown.unwrap_or(self.own_binding().meaning),
            (_, Some(Meaning::Variable)) => {
                row.shown.filter(|&it| it != Meaning::Property).unwrap_or_default()
            }
            (_, Some(declared)) => declared,
            (Usage::Member | Usage::Key, _) => row.shown.unwrap_or(Meaning::Property),
            _ => row.shown.unwrap_or_else(|| self.names.plan.meaning_in(row.namespaces)),
        }
    }

    /// How to write it apart from the other name that its token also is, if there is one.
    pub fn shorthand(self) -> Option<Shorthand<'n>> {
        let (own, start) = (self.node(), self.range().start());
        let around = own.ancestors().take_while(|node| node.range().start() <= start).take(3);
        around.into_iter().find_map(|node| {
            let joiner = self
                .names
                .plan
                .rules_of(node.kind_id())
                .iter()
                .rev()
                .find_map(|it| it.shorthand.as_deref())?;
            let mut sharing = node.children().filter(|child| child.range().start() == start);
            let (first, _) = (sharing.next()?, sharing.next()?);
            Some(Shorthand { joiner, is_first: first.contains(own) })
        })
    }
}

impl<'n> Symbol<'n> {
    pub(crate) fn row(self) -> &'n SymbolRow {
        &self.names.tables.symbols[self.index as usize]
    }

    /// Its place in [`Names::symbols`], for a table of your own.
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// Its name.
    pub fn text(self) -> &'n str {
        self.declaration().text()
    }

    /// The name that first declares it.
    pub fn declaration(self) -> Name<'n> {
        Name { names: self.names, index: self.row().declaration }
    }

    /// Its declarations and the references to it, in the order of the text.
    pub fn names(self) -> impl Iterator<Item = Name<'n>> {
        self.names.of(self.index)
    }

    /// The names that read it or give it a value.
    pub fn references(self) -> impl Iterator<Item = Name<'n>> {
        self.names().filter(|name| name.is_reference())
    }

    /// The scope that it belongs to.
    pub fn scope(self) -> Scope<'n> {
        Scope { names: self.names, index: self.row().scope }
    }

    /// What kind of thing it is.
    pub fn meaning(self) -> Meaning {
        self.declaration().meaning()
    }

    /// Whether its name can be seen outside its scope, as that of an exported declaration can.
    pub fn is_public(self) -> bool {
        self.row().is_public
    }

    /// Whether its name is also that of a member, as a parameter that is a property too has.
    pub fn is_member(self) -> bool {
        self.declaration().own_binding().is_public
    }

    /// Whether it stands for a whole module, whose exports are its members.
    pub fn is_module(self) -> bool {
        self.declaration().own_binding().is_module
    }
}

impl<'n> Scope<'n> {
    /// Its place in [`Names::scopes`].
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The node that opens it.
    pub fn node(self) -> Node<'n> {
        self.names.node(self.names.tables.scopes[self.index()].node)
    }

    /// The range of that node.
    pub fn range(self) -> TextRange {
        self.names.tables.scopes[self.index()].range
    }

    /// The scope around it.
    pub fn parent(self) -> Option<Scope<'n>> {
        some(self.names.tables.scopes[self.index()].parent).map(|index| Scope { index, ..self })
    }

    /// Whether the definition gives it the `kind`, such as `function`.
    pub fn is(self, kind: &str) -> bool {
        has(self.names.tables.scopes[self.index()].kinds, &self.names.plan.scopes, kind)
    }

    /// Its symbols, in the order in which they are first declared.
    pub fn symbols(self) -> impl Iterator<Item = Symbol<'n>> {
        self.symbols_from_last().collect::<Vec<_>>().into_iter().rev()
    }

    pub(crate) fn symbols_from_last(self) -> impl Iterator<Item = Symbol<'n>> {
        let (names, last) = (self.names, self.names.tables.scopes[self.index()].symbols);
        let symbol = move |index| some(index).map(|index| Symbol { names, index });
        std::iter::successors(symbol(last), move |known| symbol(known.row().previous))
    }
}

macro_rules! views {
    ($($view:ident $shown:expr),*) => {$(
        impl PartialEq for $view<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::addr_eq(self.names, other.names) && self.index == other.index
            }
        }

        impl Eq for $view<'_> {}

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                let (text, range): (&str, TextRange) = $shown(*self);
                write!(out, "{text}@{range:?}")
            }
        }
    )*};
}

fn of_name(name: Name<'_>) -> (&str, TextRange) {
    (name.text(), name.range())
}

fn of_symbol(symbol: Symbol<'_>) -> (&str, TextRange) {
    of_name(symbol.declaration())
}

fn of_scope(scope: Scope<'_>) -> (&str, TextRange) {
    (scope.node().kind(), scope.range())
}

views!(Name of_name, Symbol of_symbol, Scope of_scope);
