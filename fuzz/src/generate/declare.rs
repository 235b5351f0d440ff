//! Makes each name that a program uses one that it declares, so that it gets past a resolver.
//!
//! A free name becomes one that can be seen from its place. Where none can, a declaration is put in
//! front. What a declaration looks like is learnt from small programs that are derived for the purpose.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};
use smalti_ast::{Edit, FieldId, Node, NodeKind};
use smalti_language::{Language, Parse};
use smalti_lexer::TextRange;
use smalti_scope::plan::{Effect, Rule};
use smalti_scope::{Meaning, Name, Names};

use super::forms::Forms;
use super::{Draft, Generator};
use crate::panics;
use crate::random::Random;

/// How often names are changed and the program is checked. Most programs need two rounds.
const ROUNDS: usize = 10;
/// How many programs are derived from each form that declares. Only some are of use, since a
/// declaration that is put in must have no free name itself.
const LESSONS: usize = 48;
/// The tokens and rules that those programs spend, in turn.
const BUDGETS: [u32; 3] = [0, 25, 40];
/// A name that no derivation uses.
const FRESH: &str = "fresh";

/// The shortest declaration of each sort that was found.
#[derive(Debug, Default)]
pub(super) struct Declarations(Vec<Declaration>);

/// An item of a list that declares one name for the items after it.
#[derive(Debug)]
struct Declaration {
    purpose: Purpose,
    text: String,
    name: Range<usize>,
}

#[derive(Debug, PartialEq)]
struct Purpose {
    /// The node type and the field of the list.
    list: (NodeKind, FieldId),
    /// For each of the language's namespaces, whether the name is in it.
    namespaces: Vec<bool>,
    meaning: Meaning,
}

impl Declaration {
    /// The edit that declares `name` in front of `item`.
    fn before(&self, item: Node<'_>, name: &str) -> Edit {
        let (head, tail) = (&self.text[..self.name.start], &self.text[self.name.end..]);
        Edit::new(TextRange::empty(item.range().start()), format!("{head}{name}{tail}\n"))
    }
}

impl Declarations {
    pub(super) fn new(language: &Language) -> Declarations {
        let (generator, forms) = (Generator::new(language), language.derived(Forms::new));
        let (mut found, mut random) = (Declarations::default(), Random::new(&[]));
        let declares =
            |kind: NodeKind| language.plan().rules.get(kind.index()).is_some_and(|it| declares(it));
        for (index, goal) in forms.goals().enumerate() {
            for lesson in (0..LESSONS).filter(|_| goal.within.is_none() && declares(goal.kind)) {
                let effort = (lesson, BUDGETS[lesson % BUDGETS.len()]);
                let text = generator.aim(&forms, index, effort, &mut random);
                if let Some(parse) = text.and_then(|text| generator.parse(&text)) {
                    let names = parse.names();
                    names
                        .symbols()
                        .for_each(|it| _ = found.learn(&parse, &names, it.declaration()));
                }
            }
        }
        found
    }

    /// Keeps the item that declares `name`, if it can stand anywhere in its list and is the shortest.
    fn learn(&mut self, parse: &Parse, names: &Names<'_>, name: Name<'_>) -> Option<()> {
        let (language, scope) = (parse.language(), name.symbol()?.scope().node());
        let (list, item) = items(scope, name.range()).next()?;
        let imports = names.imports().any(|import| item.contains(import.node));
        let declared = names.inside(item).filter(|other| other.symbol().is_some()).count();
        (!imports && declared == 1 && names.free_in(item).next().is_none()).then_some(())?;
        let purpose =
            Purpose { list, namespaces: namespaces(language, name), meaning: name.meaning() };
        let name = name.range().checked_sub(item.range().start())?.into();
        let new = Declaration { purpose, text: item.text().into(), name };
        let is_better = |known: &Declaration| known.text.len() <= new.text.len();
        (!self.0.iter().any(|it| it.purpose == new.purpose && is_better(it))).then_some(())?;
        let fresh = new.text[new.name.clone()].replace(char::is_alphanumeric, "") + FRESH;
        let twice = Edit::apply(&[new.before(item, &fresh)], parse.text()).ok()?;
        language.parse(twice).diagnostics().is_empty().then_some(())?;
        self.0.retain(|known| known.purpose != new.purpose);
        self.0.push(new);
        Some(())
    }

    /// The edit that declares the free `name` as far out as can be, as something that `suits` it.
    fn declare(
        &self,
        parse: &Parse,
        name: Name<'_>,
        suits: fn(Meaning, Meaning) -> bool,
    ) -> Option<Edit> {
        let wanted = namespaces(parse.language(), name);
        items(parse.ast(), name.range()).find_map(|(list, item)| {
            let fits = |Purpose { list: own, namespaces, meaning }: &Purpose| {
                let meets = namespaces.iter().zip(&wanted).any(|(has, wants)| *has && *wants);
                *own == list && meets && suits(*meaning, name.meaning())
            };
            let fitting = self.0.iter().filter(|it| fits(&it.purpose));
            let best =
                fitting.min_by_key(|it| (it.purpose.meaning != name.meaning(), it.text.len()));
            Some(best?.before(item, name.text()))
        })
    }
}

/// The items of lists that hold `range`, outermost first, each with its list.
fn items(
    root: Node<'_>,
    range: TextRange,
) -> impl Iterator<Item = ((NodeKind, FieldId), Node<'_>)> {
    let steps = root.path_to(range).zip(root.path_to(range).skip(1));
    steps.filter_map(|(parent, item)| {
        let mut fields = parent.schema().fields(parent.kind_id()).iter();
        let is_list = fields.any(|field| field.id == item.field_id() && field.list);
        is_list.then_some(((parent.kind_id(), item.field_id()), item))
    })
}

fn namespaces(language: &Language, name: Name<'_>) -> Vec<bool> {
    language.plan().namespaces.iter().map(|namespace| name.is_in(namespace)).collect()
}

/// Whether the node type that has `rules` may declare a name.
fn declares(rules: &[Rule]) -> bool {
    rules.iter().flat_map(|rule| &rule.effects).any(|it| matches!(it.1, Effect::Declares { .. }))
}

/// The references that lack a declaration. In a language that has no declarations, none does.
fn free<'n>(language: &Language, names: &'n Names<'_>) -> Vec<Name<'n>> {
    if !language.plan().rules.iter().any(|rules| declares(rules)) {
        return Vec::new();
    }
    let is_known = |name: &Name<'_>| names.known().any(|known| known == name.spelling());
    let unbound = names.all().filter(|name| name.is_reference() && name.symbol().is_none());
    unbound.filter(|name| !is_known(name)).collect()
}

impl Generator<'_> {
    /// `text`, which is valid, with as many of its free names declared as can be.
    pub(super) fn resolve(&self, text: &str, random: &mut Random) -> Draft {
        let resolve = || {
            let mut parse = self.language.parse(text);
            let (mut problems, mut share) = (parse.name_diagnostics().len(), 1);
            for _ in 0..ROUNDS {
                let mut edits = self.resolutions(&parse, random);
                if edits.is_empty() {
                    break;
                }
                // Where some edit did harm, ever fewer are made at once.
                edits.retain(|_| random.one_in(share));
                let next = self.language.parse(Edit::apply(&edits, parse.text()).ok()?);
                match next.name_diagnostics().len() {
                    now if now <= problems && next.diagnostics().is_empty() => {
                        (parse, problems, share) = (next, now, 1);
                    }
                    _ => share *= 2,
                }
            }
            let is_resolved = problems == 0 && free(self.language, &parse.names()).is_empty();
            Some(Draft { text: parse.text().into(), is_resolved })
        };
        let resolved = panics::catch(resolve).ok().flatten();
        resolved.unwrap_or_else(|| Draft { text: text.into(), is_resolved: false })
    }

    /// Edits, in order of place, each of which should bind a free name.
    fn resolutions(&self, parse: &Parse, random: &mut Random) -> Vec<Edit> {
        let (names, seed) = (parse.names(), random.next());
        let (mut edits, mut is_declared) = (Vec::new(), FxHashSet::default());
        for name in free(self.language, &names) {
            // One spelling draws alike everywhere, so the two tags of an element stay the same.
            let mut random = Random::new(&[seed, FxBuildHasher.hash_one(name.text())]);
            let mut bind = |suits: fn(Meaning, Meaning) -> bool| {
                let visible = names.visible_at(name.range().start());
                let fitting = visible.filter(|symbol| {
                    symbol.declaration().can_meet(name) && suits(symbol.meaning(), name.meaning())
                });
                match random.pick(&fitting.collect::<Vec<_>>()) {
                    Some(symbol) => Some(Edit::new(name.range(), symbol.text())),
                    None => self.language.derived(Declarations::new).declare(parse, name, suits),
                }
            };
            // Where types and values share a namespace, a type is still no value.
            let edit = bind(|a, b| (a == Meaning::Type) == (b == Meaning::Type));
            let edit = edit.or_else(|| bind(|_, _| true));
            edits.extend(edit.filter(|it| !it.range.is_empty() || is_declared.insert(name.text())));
        }
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        edits.dedup_by(|a, b| a.range == b.range && !a.range.is_empty());
        edits
    }

    /// Where `text` has a name that breaks a rule, or that is free and cannot be bound.
    pub(super) fn hopeless_names(&self, parse: &Parse) -> Vec<usize> {
        let names = parse.names();
        let can_bind = |name: Name<'_>| {
            let mut visible = names.visible_at(name.range().start());
            visible.any(|symbol| symbol.declaration().can_meet(name))
                || self
                    .language
                    .derived(Declarations::new)
                    .declare(parse, name, |_, _| true)
                    .is_some()
        };
        let free = free(self.language, &names);
        let is_free = |range: &TextRange| free.iter().any(|name| name.range() == *range);
        let broken = parse.name_diagnostics().into_iter().map(|found| found.range);
        let unbound = free.iter().filter(|&&name| !can_bind(name)).map(|name| name.range());
        let all = broken.filter(|range| !is_free(range)).chain(unbound);
        let mut starts: Vec<usize> = all.map(|range| range.start().into()).collect();
        starts.sort_unstable();
        starts
    }
}
