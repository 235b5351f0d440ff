//! Follows a renamed export to the files that use it.

use std::path::{Component, Path, PathBuf};

use smalti_ast::Node;
use smalti_lexer::TextSize;
use smalti_scope::plan::Effect;
use smalti_scope::{Import, Name, Symbol, Usage};

use super::{Draft, Module, RenameError, refusal};

pub(super) struct Project<'p, 'n> {
    pub(super) modules: &'p [Module<'n>],
    pub(super) drafts: Vec<Draft<'n>>,
}

/// The old and the new name of an export.
#[derive(Clone, Copy)]
struct Change<'n> {
    old: &'n str,
    new: &'n str,
}

impl<'n> Project<'_, 'n> {
    pub(super) fn rename(&mut self, offset: TextSize, new: &'n str) -> Result<(), RenameError> {
        let draft = &mut self.drafts[0];
        let name = draft.target(offset)?;
        let exports: Vec<_> = name.symbol().map_or(vec![name], |it| draft.exports_of(it).collect());
        exports.iter().for_each(|&export| draft.change(export, new));
        if let Some(symbol) = name.symbol() {
            draft.rename_symbol(symbol, new)?;
        }
        let change = Change { old: name.text(), new };
        let is_exported = !exports.is_empty() || name.symbol().is_some_and(Symbol::is_public);
        let rules = draft.parse.language().plan().rules.iter().flatten();
        let has_imports = rules.flat_map(|rule| &rule.effects).any(|it| it.1 == Effect::Imports);
        match (is_exported && change.old != new, has_imports) {
            (false, _) => Ok(()),
            (true, true) => self.follow_imports(change),
            (true, false) => self.follow_package(name, change),
        }
    }

    fn follow_imports(&mut self, change: Change<'n>) -> Result<(), RenameError> {
        // The first module, and those that pass on all that one of these exports.
        let (mut exporters, mut done) = (vec![0], 0);
        while let Some(&exporter) = exporters.get(done) {
            done += 1;
            let draft = &self.drafts[exporter];
            if let Some(taken) = exports(draft).find(|name| name.text() == change.new) {
                let message = format!("`{}` would be exported twice", change.new);
                let mut reason = refusal(taken.range(), message);
                if let Some(old) = exports(draft).find(|name| name.text() == change.old) {
                    reason = reason.with_label(old.range(), "and here");
                }
                return Err(draft.error(reason));
            }
            for importer in 0..self.modules.len() {
                self.check_other_strings(importer, exporter, change)?;
                for import in self.drafts[importer].names.imports() {
                    if self.meant(importer, import.path) != Some(exporter) {
                        continue;
                    }
                    let draft = &mut self.drafts[importer];
                    follow_import(draft, import, change)?;
                    let passes_on =
                        import.is_exported && exports(draft).all(|it| it.text() != change.old);
                    exporters
                        .extend((passes_on && !exporters.contains(&importer)).then_some(importer));
                }
            }
        }
        Ok(())
    }

    /// The module that the relative path in `node` of the module `from` leads to.
    fn meant(&self, from: usize, node: Node<'_>) -> Option<usize> {
        let (written, from) = (node.string().filter(|it| it.starts_with('.'))?, self.modules[from]);
        let path = normal(&from.path.parent()?.join(&*written));
        let find = |wanted: &Path, bare: bool| {
            self.modules.iter().position(|module| {
                let own = normal(module.path);
                wanted == if bare { own.with_extension("") } else { own }
            })
        };
        let mut entries =
            from.parse.language().plan().hooks.iter().filter_map(|it| it.entry_of(&path));
        // A path may have the extension that the file will have once it is compiled.
        let compiled = || path.extension().and_then(|_| find(&path.with_extension(""), true));
        find(&path, false)
            .or_else(|| find(&path, true))
            .or_else(|| entries.find_map(|entry| find(&entry, true)))
            .or_else(compiled)
    }

    /// Refuses if `importer` has the old name and may reach `exporter` by a path that cannot be followed:
    /// one that is not relative, or one that is an argument of a call.
    fn check_other_strings(
        &self,
        importer: usize,
        exporter: usize,
        change: Change<'_>,
    ) -> Result<(), RenameError> {
        let (draft, path) = (&self.drafts[importer], self.modules[exporter].path);
        let is_old = |name: &Name<'_>| name.text() == change.old;
        if importer == exporter || !draft.parse.text().contains(change.old) {
            return Ok(());
        }
        let hooks = &draft.parse.language().plan().hooks;
        let is_like = |written: &str| {
            let tail = Path::new(Path::new(written).file_name().unwrap_or_default());
            let mut entries = hooks.iter().filter_map(|hook| hook.entry_of(tail));
            !written.starts_with('.')
                && written.contains('/')
                && (tail.file_stem() == path.file_stem()
                    || entries.any(|entry| path.with_extension("").ends_with(entry)))
        };
        let imports: Vec<Import<'_>> = draft.names.imports().collect();
        let has_member = draft.names.all().any(|it| is_old(&it) && it.usage() == Usage::Member);
        let is_doubtful =
            |node: &Node<'_>| match imports.iter().find(|it| it.path.id() == node.id()) {
                Some(import) => {
                    let mut asked = draft.names.inside(import.node).filter(is_old);
                    asked.any(|it| it.usage() == Usage::Imported)
                        && node.string().is_some_and(|it| is_like(&it))
                }
                None => has_member && self.meant(importer, *node) == Some(exporter),
            };
        match draft.parse.ast().descendants().find(is_doubtful) {
            Some(node) => {
                let message = format!(
                    "`{}` may be used through this path, which cannot be followed",
                    change.old
                );
                Err(draft.error(refusal(node.range(), message)))
            }
            None => Ok(()),
        }
    }

    /// In a language with no imports of names, the files of one folder share what they export.
    fn follow_package(&mut self, renamed: Name<'n>, change: Change<'n>) -> Result<(), RenameError> {
        let (home, language) = (normal(self.modules[0].path), self.modules[0].parse.language());
        for (module, draft) in self.modules.iter().zip(&mut self.drafts).skip(1) {
            let names = draft.names;
            let is_near = normal(module.path).parent() == home.parent();
            if module.parse.language().name() != language.name() {
                continue;
            }
            let mut previous: Option<Name<'_>> = None;
            for name in names.all() {
                let is_shared = is_near
                    && name.usage().is_scoped()
                    && name.symbol().is_none_or(Symbol::is_public);
                let is_of_module = previous.replace(name).is_some_and(|object| {
                    object.usage().is_scoped()
                        && object.symbol().is_none_or(Symbol::is_module)
                        && member_of(draft, object) == Some(name)
                });
                let why = if name.text() == change.new && is_shared && name.can_meet(renamed) {
                    "would meet the renamed name"
                } else if name.text() != change.old {
                    continue;
                } else if is_of_module && !is_near {
                    "may be the renamed name, in a package that cannot be followed"
                } else if is_shared && (name.symbol().is_some() || !name.can_meet(renamed)) {
                    if name.can_meet(renamed) { "is declared here too" } else { continue }
                } else {
                    if is_shared {
                        draft.check_sound(draft.parse.ast().range())?;
                        draft.change(name, change.new);
                    }
                    continue;
                };
                return Err(
                    draft.error(refusal(name.range(), format!("this `{}` {why}", name.text())))
                );
            }
        }
        Ok(())
    }
}

/// The names that a text exports.
fn exports<'n>(draft: &Draft<'n>) -> impl Iterator<Item = Name<'n>> + use<'n> {
    draft.names.all().filter(|name| match name.usage() {
        Usage::Declares => {
            name.symbol().is_some_and(|it| it.is_public() && it.scope().parent().is_none())
        }
        usage => usage == Usage::Exported,
    })
}

/// The member that is taken of `object`, as `b` is of `a` in `a.b`.
fn member_of<'n>(draft: &Draft<'n>, object: Name<'n>) -> Option<Name<'n>> {
    let access = object.node().parent()?;
    let mut names = draft.names.inside(access);
    let (first, member) = (names.next()?, names.next()?);
    (first == object && member.usage() == Usage::Member).then_some(member)
}

fn follow_import<'n>(
    draft: &mut Draft<'n>,
    import: Import<'n>,
    change: Change<'n>,
) -> Result<(), RenameError> {
    let whole = |draft: &Draft<'_>, name: Name<'_>| {
        let message =
            format!("this takes the whole module, so a use of `{}` may be missed", change.old);
        Err(draft.error(refusal(name.range(), message)))
    };
    if draft.parse.text().contains(change.old) {
        draft.check_sound(draft.parse.ast().range())?;
    }
    for name in draft.names.inside(import.node) {
        match (name.usage(), name.symbol()) {
            (Usage::Imported, _) if name.text() == change.old => {
                draft.change(name, change.new);
                // The importer's own name follows, unless that would change what its text means.
                let mut bolder = draft.clone();
                if let Some(local) = draft.twin(name).and_then(Name::symbol)
                    && bolder
                        .rename_symbol(local, change.new)
                        .and_then(|()| bolder.finish())
                        .is_ok()
                {
                    *draft = bolder;
                }
            }
            (Usage::Exported, _) if import.is_exported => return whole(draft, name),
            (Usage::Declares, Some(symbol)) if symbol.is_module() => {
                for used in symbol.references() {
                    match member_of(draft, used) {
                        Some(member) if member.text() == change.old => {
                            draft.change(member, change.new)
                        }
                        Some(_) => {}
                        None => return whole(draft, used),
                    }
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// `path` with no `.` and as few `..` as can be.
fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        match part {
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}
