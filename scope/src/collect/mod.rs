//! The walk that finds the scopes, the symbols and the names.
//!
//! Each node is visited in a *mode*, which says what a name there does. A field with no clause puts its
//! nodes in the mode of reading. A clause such as `declares` sets another, and `passes` hands on the
//! node's own, which is how a declaration reaches the names inside a pattern.

mod symbols;

use rustc_hash::FxHashMap;
use smalti_ast::{Ast, FieldId, Node, NodeId, NodeKind};
use smalti_lexer::{TextRange, TextSize};

use crate::plan::{Around, Effect, Meaning, Plan, Rule, Set, Usage};
use crate::spellings::Spellings;
use crate::tables::{NONE, NameRow, ScopeRow, Tables};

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

/// A node that the walk is in.
#[derive(Clone, Copy)]
struct Parent<'a> {
    node: Node<'a>,
    /// The id after those of the nodes inside it.
    end: usize,
    fields: u64,
    /// How many frames there are up to and with the innermost, which may be its own.
    depth: usize,
}

/// What a node that the walk is in says about names.
struct Frame<'a> {
    node: Node<'a>,
    /// A bit for each of its rules that holds, and the [bits](field_bit) of the fields that those speak of.
    held: u64,
    fields: u64,
    /// Where the node stands, and where what is in a field that has no clause does.
    place: Stand,
    plain: Stand,
    /// The scope of the innermost node that opens one, of this and those around it.
    holder: u32,
}

/// What the walk can tell of a node type without reading its rules.
#[derive(Clone, Copy, Default)]
struct Digest {
    /// The rules that have no condition, and their fields. Others are listed in `doubtful`.
    held: u64,
    fields: u64,
    doubtful: u64,
    /// The field of a token that does what the node's place says, if that is all that the sure rules say.
    passed: Option<FieldId>,
    opens: bool,
}

/// Most fields have no clause, and one test of this bit tells so. Two fields may have the same.
#[inline]
fn field_bit(field: FieldId) -> u64 {
    1 << (field.0 % 64)
}

fn fields_of(rule: &Rule) -> u64 {
    rule.effects.iter().fold(0, |bits, (field, _)| bits | field_bit(*field))
}

impl Digest {
    fn of(rules: &[Rule]) -> Digest {
        let mut digest =
            Digest { opens: rules.iter().any(|it| it.scope.is_some()), ..Digest::default() };
        for (at, rule) in rules.iter().enumerate() {
            if rule.conditions.is_empty() {
                (digest.held, digest.fields) =
                    (digest.held | 1 << at, digest.fields | fields_of(rule));
            } else {
                digest.doubtful |= 1 << at;
            }
        }
        let mut effects = holding(rules, digest.held).flat_map(|rule| &rule.effects);
        if let (Some(&(field, Effect::Passes)), None) = (effects.next(), effects.next()) {
            digest.passed = Some(field);
        }
        digest
    }
}

struct Collector<'a, 'o> {
    plan: &'a Plan,
    options: Options<'o>,
    tables: Tables<'a>,
    spellings: Spellings<'a>,
    /// For each spelling its last symbol. And the last of a scope and a spelling, where a symbol of an
    /// inner scope has come after it.
    latest: Vec<u32>,
    displaced: FxHashMap<(u32, u32), u32>,
    /// For each scope, where the last field begins that is joined to it, and how many symbols came before it.
    floors: Vec<(TextSize, u32)>,
}

pub(crate) fn collect<'a>(plan: &'a Plan, ast: &'a Ast, options: Options<'_>) -> Tables<'a> {
    let (tables, latest, displaced, floors) = Default::default();
    let spellings = Spellings::new(ast.text());
    let mut collector = Collector { plan, options, tables, spellings, latest, displaced, floors };
    collector.tables.names.reserve(ast.id_limit() / 3);
    let digests: Vec<Digest> = plan.rules.iter().map(|rules| Digest::of(rules)).collect();
    let digest = |node: Node<'_>| digests.get(node.kind_id().index()).copied().unwrap_or_default();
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
    let mut frames = vec![collector.enter(root, digest(root), first, None, NONE)];
    // Most nodes say nothing about names, and get no frame: what is in them stands as it would beside them.
    let (mut parent, mut outer) = (
        Parent { node: root, end: root.id_after(), fields: frames[0].fields, depth: 1 },
        Vec::new(),
    );
    for node in root.entries().skip(1) {
        while node.id().index() >= parent.end
            && let Some(next) = outer.pop()
        {
            parent = next;
        }
        let (kind, is_leaf) = (node.kind_id(), node.id_after() == node.id().index() + 1);
        let (frame, is_spoken_of) =
            (&frames[parent.depth - 1], parent.fields & field_bit(node.field_id()) != 0);
        if kind == NodeKind::TOKEN || kind == NodeKind::CONSTANT {
            if is_spoken_of && kind == NodeKind::TOKEN {
                collector.token(frame, node.field_id(), node.range());
            }
            continue;
        }
        let (digest, sole) = (digest(node), node.sole_token());
        let mut own = Parent { node, end: node.id_after(), fields: 0, depth: parent.depth };
        if sole.is_some() && sole == digest.passed && digest.doubtful == 0 && !digest.opens {
            match is_spoken_of {
                true => {
                    let place = collector.place(frame, node.field_id(), Some(node)).0;
                    collector.add_name(node, node.range(), &place);
                }
                false => collector.add_name(node, node.range(), &frame.plain),
            }
        } else if is_spoken_of || digest.held | digest.doubtful != 0 {
            let place = if is_spoken_of {
                collector.place(frame, node.field_id(), Some(node)).0
            } else {
                frame.plain
            };
            let inner = collector.enter(node, digest, place, Some(parent.node), frame.holder);
            if !is_leaf {
                (own.fields, own.depth) = (inner.fields, parent.depth + 1);
                frames.truncate(parent.depth);
                frames.push(inner);
            }
        }
        if !is_leaf {
            outer.push(std::mem::replace(&mut parent, own));
        }
    }
    Tables { spellings: collector.spellings.all, ..collector.tables }
}

/// Those of `rules` whose bits are in `held`.
#[inline]
fn holding(rules: &[Rule], mut held: u64) -> impl Iterator<Item = &Rule> {
    std::iter::from_fn(move || {
        let rule = rules.get(held.trailing_zeros() as usize)?;
        held &= held.wrapping_sub(1);
        Some(rule)
    })
}

impl<'a> Collector<'a, '_> {
    #[inline(always)]
    fn enter(
        &mut self,
        node: Node<'a>,
        digest: Digest,
        place: Stand,
        parent: Option<Node<'a>>,
        holder: u32,
    ) -> Frame<'a> {
        let Digest { held, fields, mut doubtful, .. } = digest;
        let mode = Mode { usage: Some(Usage::Reads), namespaces: 1, shown: None, ..place.mode };
        let plain = Stand { mode, is_joined: false, ..place };
        let mut frame = Frame { node, held, fields, place, plain, holder };
        while doubtful != 0 {
            let at = doubtful.trailing_zeros();
            let rule = &self.plan.rules_of(node.kind_id())[at as usize];
            let scope = self.tables.scopes.get(place.scope as usize).map_or(0, |scope| scope.kinds);
            let binding =
                Set::from(place.mode.usage == Some(Usage::Declares)) << place.mode.binding;
            if rule.conditions.iter().all(|it| it.holds(node, Around { parent, scope, binding })) {
                (frame.held, frame.fields) = (frame.held | 1 << at, frame.fields | fields_of(rule));
            }
            doubtful &= doubtful - 1;
        }
        if digest.opens && !place.is_joined || parent.is_none() {
            let opens = holding(self.plan.rules_of(node.kind_id()), frame.held)
                .filter_map(|it| it.scope)
                .last();
            if let Some(kinds) = opens.or(parent.is_none().then_some((0, 0))) {
                frame.holder = self.open_scope(node, [place.scope, holder], kinds);
                frame.plain =
                    Stand { scope: frame.holder, floor: 0.into(), is_exported: false, ..plain };
            }
        }
        match node.sole_token() {
            Some(field) if Some(field) == digest.passed && frame.held == held && !digest.opens => {
                self.add_name(node, node.range(), &place)
            }
            Some(field) => self.token(&frame, field, node.range()),
            None => {}
        }
        frame
    }

    #[inline]
    fn token(&mut self, frame: &Frame<'a>, field: FieldId, range: TextRange) {
        if frame.fields & field_bit(field) != 0
            && let (place, true) = self.place(frame, field, None)
        {
            self.add_name(frame.node, range, &place);
        }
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
        self.floors.push((0.into(), self.tables.symbols.len() as u32));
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
    #[inline(always)]
    fn place(
        &mut self,
        frame: &Frame<'a>,
        field: FieldId,
        child: Option<Node<'a>>,
    ) -> (Stand, bool) {
        let (outer, node) = (frame.place, frame.node);
        let mut place = frame.plain;
        let reading = place.mode;
        let (mut has_mode, mut shown, mut path) = (false, None, None);
        let rules = holding(self.plan.rules_of(node.kind_id()), frame.held);
        for rule in rules {
            for &(_, effect) in rule.effects.iter().filter(|(own, _)| *own == field) {
                has_mode |= matches!(
                    effect,
                    Effect::Declares { .. } | Effect::Uses { .. } | Effect::Passes
                );
                match effect {
                    Effect::Declares { binding, after } => {
                        let last = after.and_then(|after| {
                            node.children().filter(|it| it.field_id() == after).last()
                        });
                        let is_item = || {
                            node.schema()
                                .fields(node.kind_id())
                                .iter()
                                .any(|it| it.id == field && it.list)
                        };
                        let whole = child.filter(|_| is_item()).unwrap_or(node).id();
                        let (usage, end) =
                            (Some(Usage::Declares), last.unwrap_or(node).range().end());
                        place.mode = Mode { usage, binding, whole, end, ..reading };
                    }
                    Effect::Uses { usage, namespaces } => {
                        // A member of what is called is a method.
                        let is_called =
                            usage == Usage::Member && outer.mode.shown == Some(Meaning::Function);
                        let shown = is_called.then_some(Meaning::Method);
                        place.mode = Mode {
                            usage: Some(usage),
                            namespaces,
                            shown,
                            whole: node.id(),
                            ..reading
                        };
                    }
                    Effect::Passes => place.mode = outer.mode,
                    Effect::Ignores => place.mode.usage = None,
                    Effect::Shows(meaning) => shown = Some(meaning),
                    Effect::Outside if outer.scope != NONE => {
                        place = Stand { mode: place.mode, is_joined: false, ..outer }
                    }
                    Effect::Outside => {}
                    Effect::Joins => {
                        (place.is_joined, place.floor) =
                            (true, child.unwrap_or(node).range().start());
                        self.floors[place.scope as usize].0 = place.floor;
                    }
                    Effect::Exports => place.is_exported = true,
                    Effect::Imports => path = child,
                }
            }
        }
        if let Some(path) = path {
            self.tables.imports.push((node.id(), path.id(), place.is_exported));
        }
        place.mode.shown = shown.or(place.mode.shown);
        (place, has_mode)
    }

    #[inline(always)]
    fn add_name(&mut self, node: Node<'a>, range: TextRange, place: &Stand) {
        let Mode { usage, binding, namespaces, shown, whole, .. } = place.mode;
        let Some(usage) = usage.filter(|usage| usage.is_scoped() || self.options.members) else {
            return;
        };
        let mark = self.options.mark.map_or(0, |mark| mark(range));
        let (node, scope, spelling) =
            (node.id(), place.scope, self.spellings.of(range, mark, &self.plan.hooks));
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
            self.declare(&mut name, *place);
        }
        self.tables.names.push(name);
    }
}
