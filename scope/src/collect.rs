//! The walk that finds the scopes, the symbols and the names.
//!
//! Each node is visited in a *mode*, which says what a name there does. A field with no clause puts its
//! nodes in the mode of reading. A clause such as `declares` sets another, and `passes` hands on the
//! node's own, which is how a declaration reaches the names inside a pattern.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smalti_ast::{Ast, FieldId, Leaf, Node, NodeId, Value, Visit};
use smalti_lexer::{TextRange, TextSize};

use crate::plan::{Again, Around, Effect, Meaning, Plan, Rule, Set, Usage, Visible};
use crate::tables::{NONE, NameRow, ScopeRow, SymbolRow, Tables, some};

/// How names are collected.
#[derive(Clone, Copy, Default)]
pub struct Options<'o> {
    /// Whether to list the members, keys, and names of imports and exports too.
    pub members: bool,
    /// Gives each name a mark. Names with different marks never mean each other.
    pub mark: Option<&'o dyn Fn(TextRange) -> u32>,
}

#[derive(Clone, Copy)]
struct Mode {
    /// `None` if names here are passed over.
    usage: Option<Usage>,
    binding: u8,
    namespaces: Set,
    shown: Option<Meaning>,
    /// For a declaration, the node that declares, and where that ends for the sake of visibility.
    whole: NodeId,
    end: TextSize,
}

/// What a node hands down to one of its fields.
#[derive(Clone, Copy)]
struct Stand {
    mode: Mode,
    scope: u32,
    /// What is declared in `scope` from here is not seen before this offset.
    floor: TextSize,
    is_exported: bool,
    /// Whether a scope that the node here would open is `scope` itself.
    is_joined: bool,
}

struct Frame<'a> {
    node: Node<'a>,
    rules: &'a [Rule],
    /// A bit for each of them that holds.
    held: u64,
    /// Where the node stands, and the scope of what is inside it.
    place: Stand,
    inner: u32,
    /// The scope of the innermost node that opens one, of this and those around it.
    holder: u32,
}

struct Collector<'a, 'o> {
    plan: &'a Plan,
    options: Options<'o>,
    tables: Tables<'a>,
    /// The spelling of each text with each mark, before and after the hooks have had their say.
    texts: FxHashMap<(&'a str, u32), u32>,
    spellings: FxHashMap<(Cow<'a, str>, u32), u32>,
    /// The last symbol of each scope and spelling.
    declared: FxHashMap<(u32, u32), u32>,
    /// For each scope, where the last field begins that is joined to it.
    floors: Vec<TextSize>,
}

pub(crate) fn collect<'a>(plan: &'a Plan, ast: &'a Ast, options: Options<'_>) -> Tables<'a> {
    let (tables, texts, spellings, declared, floors) = Default::default();
    let mut collector = Collector { plan, options, tables, texts, spellings, declared, floors };
    collector.tables.names.reserve(ast.id_limit() / 3);
    let (root, start) = (ast.root(), TextSize::new(0));
    let mode = Mode {
        usage: Some(Usage::Reads),
        binding: 0,
        namespaces: 1,
        shown: None,
        whole: root.id(),
        end: start,
    };
    let first = Stand { mode, scope: NONE, floor: start, is_exported: false, is_joined: false };
    let mut open: Vec<Frame<'a>> = Vec::new();
    for visit in root.traverse() {
        match visit {
            Visit::Enter(node) => {
                let place = open
                    .last()
                    .map_or(first, |it| collector.place(it, node.field_id(), Some(node)).0);
                let frame = collector.enter(node, place, open.last());
                open.push(frame);
            }
            Visit::Leave(_) => _ = open.pop(),
        }
    }
    collector.tables
}

/// Those of `rules` whose bits are in `held`.
#[inline]
fn holding(rules: &[Rule], held: u64) -> impl Iterator<Item = &Rule> {
    rules.iter().enumerate().filter(move |(at, _)| held >> at & 1 != 0).map(|(_, rule)| rule)
}

impl<'a> Collector<'a, '_> {
    #[inline]
    fn enter(&mut self, node: Node<'a>, place: Stand, outer: Option<&Frame<'a>>) -> Frame<'a> {
        let (parent, holder) = outer.map_or((None, NONE), |it| (Some(it.node), it.holder));
        let rules = self.plan.rules_of(node.kind_id());
        let mut frame = Frame { node, rules, held: 0, place, inner: place.scope, holder };
        if rules.is_empty() && parent.is_some() {
            return frame;
        }
        let scope = self.tables.scopes.get(place.scope as usize).map_or(0, |scope| scope.kinds);
        let binding = Set::from(place.mode.usage == Some(Usage::Declares)) << place.mode.binding;
        let (around, mut opens) = (Around { parent, scope, binding }, None);
        for (at, rule) in rules.iter().enumerate() {
            if rule.conditions.iter().all(|condition| condition.holds(node, around)) {
                frame.held |= 1 << at;
                opens = rule.scope.or(opens);
            }
        }
        if let Some(kinds) =
            opens.filter(|_| !place.is_joined).or(parent.is_none().then_some((0, 0)))
        {
            frame.inner = self.open_scope(node, [place.scope, holder], kinds);
            frame.holder = frame.inner;
        }
        for (field, value) in node.values() {
            if let Value::Token(leaf) = value
                && let (place, true) = self.place(&frame, field, None)
            {
                self.add_name(node, leaf, place);
            }
        }
        frame
    }

    fn open_scope(
        &mut self,
        node: Node<'a>,
        [parent, around]: [u32; 2],
        (kinds, hidden): (Set, Set),
    ) -> u32 {
        let (own, outer) =
            (self.tables.scopes.len() as u32, self.tables.scopes.get(parent as usize));
        let wall = outer.filter(|_| hidden == 0).map_or((own, hidden), |outer| outer.wall);
        let marked = outer.filter(|_| kinds == 0).map_or(own, |outer| outer.marked);
        let (range, node, depth) = (node.range(), node.id(), outer.map_or(0, |it| it.depth + 1));
        self.floors.push(0.into());
        self.tables.scopes.push(ScopeRow {
            node,
            range,
            parent,
            depth,
            around,
            kinds,
            wall,
            marked,
            symbols: NONE,
        });
        own
    }

    /// The place of `child`, or of a token, in `field` of `frame`, and whether a clause gives it a mode.
    #[inline]
    fn place(
        &mut self,
        frame: &Frame<'a>,
        field: FieldId,
        child: Option<Node<'a>>,
    ) -> (Stand, bool) {
        let (outer, node) = (frame.place, frame.node);
        let reading = Mode { usage: Some(Usage::Reads), namespaces: 1, shown: None, ..outer.mode };
        let mut place = Stand { mode: reading, is_joined: false, ..outer };
        if frame.inner != outer.scope {
            place = Stand { scope: frame.inner, floor: 0.into(), is_exported: false, ..place };
        }
        let (mut has_mode, mut shown, mut path) = (false, None, None);
        let effects = holding(frame.rules, frame.held).flat_map(|rule| &rule.effects);
        for &(_, effect) in effects.filter(|(own, _)| *own == field) {
            has_mode |=
                matches!(effect, Effect::Declares { .. } | Effect::Uses { .. } | Effect::Passes);
            match effect {
                Effect::Declares { binding, after } => {
                    let last = node.children().filter(|it| Some(it.field_id()) == after).last();
                    let is_item = || {
                        node.schema()
                            .fields(node.kind_id())
                            .iter()
                            .any(|it| it.id == field && it.list)
                    };
                    let whole = child.filter(|_| is_item()).unwrap_or(node).id();
                    let (usage, end) = (Some(Usage::Declares), last.unwrap_or(node).range().end());
                    place.mode = Mode { usage, binding, whole, end, ..reading };
                }
                Effect::Uses { usage, namespaces } => {
                    // A member of what is called is a method.
                    let is_called =
                        usage == Usage::Member && outer.mode.shown == Some(Meaning::Function);
                    let shown = is_called.then_some(Meaning::Method);
                    place.mode =
                        Mode { usage: Some(usage), namespaces, shown, whole: node.id(), ..reading };
                }
                Effect::Passes => place.mode = outer.mode,
                Effect::Ignores => place.mode.usage = None,
                Effect::Shows(meaning) => shown = Some(meaning),
                Effect::Outside if outer.scope != NONE => {
                    place = Stand { mode: place.mode, is_joined: false, ..outer }
                }
                Effect::Outside => {}
                Effect::Joins => {
                    (place.is_joined, place.floor) = (true, child.unwrap_or(node).range().start());
                    self.floors[place.scope as usize] = place.floor;
                }
                Effect::Exports => place.is_exported = true,
                Effect::Imports => path = child,
            }
        }
        if let Some(path) = path {
            self.tables.imports.push((node.id(), path.id(), place.is_exported));
        }
        place.mode.shown = shown.or(place.mode.shown);
        (place, has_mode)
    }

    fn spelling(&mut self, leaf: Leaf<'a>) -> u32 {
        let mark = self.options.mark.map_or(0, |mark| mark(leaf.range));
        *self.texts.entry((leaf.text, mark)).or_insert_with(|| {
            let mut spellings = self.plan.hooks.iter().map(|hook| hook.spelling(leaf.text));
            let text = spellings.find(|text| text != leaf.text).unwrap_or(leaf.text.into());
            *self.spellings.entry((text.clone(), mark)).or_insert_with(|| {
                self.tables.spellings.push(text);
                self.tables.spellings.len() as u32 - 1
            })
        })
    }

    #[inline]
    fn add_name(&mut self, node: Node<'a>, leaf: Leaf<'a>, place: Stand) {
        let Mode { usage, binding, namespaces, shown, whole, .. } = place.mode;
        let Some(usage) = usage.filter(|usage| usage.is_scoped() || self.options.members) else {
            return;
        };
        let (range, node, scope, spelling) =
            (leaf.range, node.id(), place.scope, self.spelling(leaf));
        let mut name = NameRow {
            range,
            node,
            whole,
            scope,
            spelling,
            symbol: NONE,
            namespaces,
            usage,
            binding,
            shown,
        };
        if usage == Usage::Declares {
            self.declare(&mut name, place);
        }
        self.tables.names.push(name);
    }

    /// The scope that a declaration in `scope` goes to, if it rises to those of `kinds`.
    fn risen(&self, mut scope: u32, kinds: Set) -> u32 {
        while kinds != 0 {
            let marked = self.tables.scopes[scope as usize].marked;
            let row = &self.tables.scopes[marked as usize];
            if row.kinds & kinds != 0 || row.parent == NONE {
                return marked;
            }
            scope = row.parent;
        }
        scope
    }

    /// Gives `name` its symbol, which is a new one unless the scope has one that it joins.
    fn declare(&mut self, name: &mut NameRow, place: Stand) {
        let (bindings, bit) = (&self.plan.bindings, 1 << name.binding);
        let (binding, own) = (&bindings[usize::from(name.binding)], self.tables.names.len() as u32);
        let scope = self.risen(name.scope, binding.hoists);
        let from = match binding.visible {
            // What rises out of a function's body cannot be seen from that function's parameters either.
            Visible::InScope if scope != name.scope => self.floors[scope as usize],
            Visible::InScope => place.floor,
            Visible::FromName => name.range.start(),
            Visible::AfterNode => place.mode.end,
        };
        let is_public = binding.is_public || place.is_exported;
        let (last, symbols) =
            (self.declared.entry((scope, name.spelling)).or_insert(NONE), &mut self.tables.symbols);
        let mut namesakes =
            std::iter::successors(some(*last), |&it| some(symbols[it as usize].namesake));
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
        let (namesake, namespaces) = (std::mem::replace(last, name.symbol), binding.namespaces);
        let spelling = name.spelling;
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
