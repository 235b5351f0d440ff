//! Which language a file is in.
//!
//! A file is looked up among the definitions in and above the project's folder, then the bundled
//! ones, then those in and above its own folder. Among each, a claim to its name beats one to its
//! extension. A language that was bundled after the first release comes last of all.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use smalti_language::{Language, Nearby, bundled};
use smalti_languages::{PACKAGES, Package};

use crate::lock;

/// Finds definitions, and reads each folder only once.
#[derive(Debug, Default)]
pub struct Finder {
    nearby: Mutex<HashMap<PathBuf, Arc<[Nearby]>>>,
}

/// A definition that has not been loaded.
#[derive(Debug, Clone)]
pub enum Found {
    /// One that comes with Smalti.
    Bundled(&'static bundled::Definition),
    /// One of the user's.
    File(PathBuf),
}

/// Whether `path` ends in `.smalti`, in any case.
pub fn is_definition(path: &Path) -> bool {
    has_extension(path, ["smalti"])
}

/// Whether `language` is a bundled dialect of the language whose extension `path` has.
pub fn takes_as_dialect(language: &Language, path: &Path) -> bool {
    // A definition of the user's may have a bundled one's name.
    let own = package(language.name()).filter(|own| {
        own.dialect_of.is_some()
            && bundled::find(own.name).is_some_and(|it| it.language().is_clone_of(language))
    });
    let plain = own.and_then(|own| package(own.dialect_of?));
    plain.is_some_and(|plain| has_extension(path, plain.extensions))
}

/// What is known of the bundled language `name` beside its definition.
pub fn package(name: &str) -> Option<&'static Package> {
    PACKAGES.iter().find(|package| package.name == name)
}

fn has_extension(path: &Path, known: impl IntoIterator<Item: AsRef<str>>) -> bool {
    let own = path.extension().unwrap_or_default();
    !own.is_empty() && known.into_iter().any(|known| own.eq_ignore_ascii_case(known.as_ref()))
}

/// Whether `path` ends as one of `patterns` does. Each part of a pattern may hold one `*`.
fn has_name(path: &Path, patterns: &[impl AsRef<str>]) -> bool {
    patterns.iter().any(|pattern| {
        let mut names = path.iter().rev().map(|name| name.to_str().unwrap_or_default());
        pattern.as_ref().rsplit('/').all(|part| {
            names.next().is_some_and(|name| match part.split_once('*') {
                Some((start, end)) => name.strip_prefix(start).is_some_and(|it| it.ends_with(end)),
                None => name == part,
            })
        })
    })
}

impl Finder {
    /// The definition for the file at `path`, in the project at `root`.
    pub fn of_file(&self, path: &Path, root: Option<&Path>) -> Option<Found> {
        let near = |folder: Option<&Path>| {
            let all = self.nearby(folder?);
            let named = all.iter().find(|it| has_name(path, &it.files));
            let found = named.or_else(|| all.iter().find(|it| has_extension(path, &it.extensions)));
            found.map(|found| Found::File(found.path.clone()))
        };
        let stock = |yields: bool| {
            let all = || PACKAGES.iter().filter(|it| it.yields == yields);
            let named = all().find(|it| has_name(path, it.files));
            let found = named.or_else(|| all().find(|it| has_extension(path, it.extensions)));
            bundled::find(found?.name).map(Found::Bundled)
        };
        near(root).or_else(|| stock(false)).or_else(|| near(path.parent())).or_else(|| stock(true))
    }

    /// The definition that is called `name`, or has that alias, as seen from `folder`.
    pub fn named(&self, name: &str, folder: Option<&Path>) -> Option<Found> {
        let all = folder.map(|folder| self.nearby(folder)).unwrap_or_default();
        let own = all.iter().find(|it| it.name == name || it.aliases.iter().any(|it| it == name));
        let stock =
            PACKAGES.iter().find(|it| it.aliases.contains(&name)).map_or(name, |it| it.name);
        own.map(|own| Found::File(own.path.clone())).or(bundled::find(stock).map(Found::Bundled))
    }

    /// The definition for a file that an editor calls `name`. The editor's word counts, unless the
    /// file is one of the user's language, or of a dialect of the one named.
    pub fn of_document(&self, path: &Path, name: &str, root: Option<&Path>) -> Option<Found> {
        let folder = path.parent().filter(|_| path.is_absolute()).or(root);
        let named = self.named(name, folder).or_else(|| self.named(name, root));
        match (self.of_file(path, root), named) {
            (Some(Found::Bundled(own)), Some(Found::Bundled(named)))
                if package(own.name()).is_some_and(|it| it.dialect_of == Some(named.name())) =>
            {
                Some(Found::Bundled(own))
            }
            (Some(Found::File(own)), Some(Found::Bundled(_))) => Some(Found::File(own)),
            (own, named) => named.or(own),
        }
    }

    /// The definitions in and above `folder`, nearest first.
    pub fn nearby(&self, folder: &Path) -> Arc<[Nearby]> {
        if let Some(known) = lock(&self.nearby).get(folder) {
            return known.clone();
        }
        let found = match parent_with_same_definitions(folder) {
            Some(parent) => self.nearby(parent),
            None => Nearby::search(folder).into(),
        };
        lock(&self.nearby).entry(folder.into()).or_insert(found).clone()
    }
}

/// The folder above, if a search for definitions would only pass through `folder` to it. This keeps
/// a walk from listing all the folders above each one that it meets.
fn parent_with_same_definitions(folder: &Path) -> Option<&Path> {
    let parent = folder.file_name().and(folder.parent()).filter(|_| !folder.is_symlink())?;
    let mut names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
    (!names.any(|name| name == ".git" || is_definition(name.as_ref()))).then_some(parent)
}
