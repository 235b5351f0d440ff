//! Keeps the names of each template apart from all others, in both directions.
//!
//! Each name in the expanded text knows which use of which macro wrote it, and is resolved among the names
//! of that use alone. What a template declares is renamed if anyone else has its spelling. What a template
//! leaves free means what it meant where the macro was defined, so a caller's declaration that would hide
//! that is renamed.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_ast::Diagnostic;
use smalti_lexer::{TextRange, TextSize};
use smalti_scope::{Name, Names, Options, Scope, Symbol};

use crate::host::{Host, Replacement, Shorthand};
use crate::origin::{Maker, Source};

/// The name of a text in which a template defines macros.
pub(super) const GENERATED: &str = "<expansion>";

/// The mark of the names that the author wrote. Each use of a macro has a greater one.
const AUTHOR: u32 = 0;

struct Hygiene<'a> {
    host: &'a Host,
    source: &'a Arc<Source>,
    names: &'a Names<'a>,
    mark: &'a dyn Fn(TextRange) -> u32,
}

/// The edits that make each name of `host`, which is the expansion of `source`, mean what its writer meant.
pub(super) fn renamings(
    host: &Host,
    source: &Arc<Source>,
) -> Result<Vec<Replacement>, Box<Diagnostic>> {
    let (language, marks) = (&host.tree.dialect.language, RefCell::new(FxHashMap::default()));
    let mark = |range: TextRange| match host.text.maker(range.start().into()) {
        Maker::Macro(used) => {
            let next = marks.borrow().len() as u32 + 1;
            *marks.borrow_mut().entry(Arc::as_ptr(&used)).or_insert(next)
        }
        _ => AUTHOR,
    };
    let text = host.text.text();
    let parse = language.lower(text.into(), language.parser().parse(text));
    let options = Options { members: true, mark: Some(&mark) };
    let names = Names::new(language.plan(), parse.ast().tree(), options);
    let hygiene = Hygiene { host, source, names: &names, mark: &mark };
    let (hiding, reached) = hygiene.in_the_way()?;
    Ok(hygiene.edits(&hiding, &reached))
}

impl<'a> Hygiene<'a> {
    fn variables(&self) -> impl Iterator<Item = Name<'a>> + use<'a> {
        self.names.all().filter(|name| name.usage().is_scoped())
    }

    /// The use that the symbol of `name` belongs to. A public name is everyone's, as a free one is.
    fn owner(&self, name: Name<'_>) -> u32 {
        name.symbol().filter(|it| !it.is_public()).map_or(AUTHOR, |_| (self.mark)(name.range()))
    }

    /// The indices of the author's symbols that would capture a name which a template leaves free. And
    /// the symbols of other templates that such names mean, as in a macro that a macro has defined.
    fn in_the_way(&self) -> Result<(FxHashSet<usize>, Reached<'a>), Box<Diagnostic>> {
        let is_free =
            |name: &Name<'_>| name.symbol().is_none() && (self.mark)(name.range()) != AUTHOR;
        let free: Vec<Name<'_>> = self.variables().filter(is_free).collect();
        let spellings: FxHashSet<&str> = free.iter().map(|name| name.spelling()).collect();
        let mut declared: FxHashMap<(usize, &str), Vec<Symbol<'_>>> = FxHashMap::default();
        for symbol in self.names.symbols() {
            let key = (symbol.scope().index(), symbol.declaration().spelling());
            if spellings.contains(key.1) {
                declared.entry(key).or_default().push(symbol);
            }
        }
        let (mut hiding, mut reached) = (FxHashSet::default(), Reached::default());
        for name in free {
            let Some(origin) = self.host.text.origin(name.range().into()) else { continue };
            let around = std::iter::successors(Some(name.scope()), |scope| scope.parent());
            let namesakes = around.filter_map(|it| declared.get(&(it.index(), name.spelling())));
            for &symbol in namesakes.flatten().filter(|it| it.declaration().can_meet(name)) {
                let is_authors = self.owner(symbol.declaration()) == AUTHOR;
                let defined =
                    Arc::ptr_eq(&origin.place.source, self.source).then_some(origin.place.range);
                if origin.place.file() == GENERATED {
                    reached.insert(name.range().start(), symbol);
                    break;
                } else if is_authors && self.holds(symbol.scope(), defined) {
                    break;
                } else if is_authors && symbol.is_public() {
                    let message =
                        format!("this `{}` would mean a public name that hides it", name.text());
                    let error = Diagnostic::error("captured-name", name.range(), message);
                    return Err(error
                        .with_label(symbol.declaration().range(), "this hides it")
                        .into());
                } else if is_authors {
                    hiding.insert(symbol.index());
                }
            }
        }
        Ok((hiding, reached))
    }

    /// Whether `scope` held a macro's definition, of which `defined` is a part if it is in the source.
    fn holds(&self, scope: Scope<'_>, defined: Option<TextRange>) -> bool {
        let written = |offset: usize| {
            let origin = self.host.text.origin(offset..offset + 1)?;
            (origin.maker == Maker::Author).then(|| origin.place.range.start())
        };
        let std::ops::Range { start, end } = scope.range().into();
        scope.parent().is_none()
            || defined.is_some_and(|it| {
                written(start).is_some_and(|start| start < it.start())
                    && written(end - 1).is_some_and(|last| it.end() <= last)
            })
    }

    fn edits(&self, hiding: &FxHashSet<usize>, reached: &Reached<'a>) -> Vec<Replacement> {
        let meant =
            |name: Name<'a>| reached.get(&name.range().start()).map_or(name, |it| it.declaration());
        // A spelling stays with the author, or else with the first use that has it.
        let mut keepers: FxHashMap<&str, u32> = FxHashMap::default();
        for name in self.variables().map(meant) {
            let (owner, keeper) = (self.owner(name), keepers.entry(name.spelling()));
            keeper
                .and_modify(|keeper| *keeper = if owner == AUTHOR { owner } else { *keeper })
                .or_insert(owner);
        }
        let host = self.host;
        let words: FxHashSet<&str> =
            (0..host.tree.tokens.len()).map(|at| host.token_text(at)).collect();
        let (mut suffixes, mut counts) =
            (FxHashMap::default(), FxHashMap::<&str, usize>::default());
        let mut edits: Vec<Replacement> = Vec::new();
        for name in self.variables() {
            let (old, owner) = (name.spelling(), self.owner(meant(name)));
            let hides = meant(name).symbol().map(Symbol::index).filter(|it| hiding.contains(it));
            let bytes = std::ops::Range::<usize>::from(name.range());
            if keepers[old] == owner && hides.is_none()
                || edits.last().is_some_and(|last| last.bytes == bytes)
            {
                continue;
            }
            let suffix = suffixes.entry((old, owner, hides)).or_insert_with(|| {
                let count = counts.entry(old).or_default();
                *count += 1;
                while words.contains(&*format!("{old}_{count}")) {
                    *count += 1;
                }
                format!("_{count}")
            });
            let mut text = host.text.slice(bytes.clone());
            text.add(suffix);
            if let Some(shorthand) = Shorthand::of(self.names, name) {
                text = shorthand.around(&text);
            }
            edits.push(Replacement::plain(bytes, text));
        }
        edits
    }
}

/// For the starts of some names, the symbols that they mean although their marks differ.
type Reached<'a> = FxHashMap<TextSize, Symbol<'a>>;
