//! Which language a file is in, and the user's definitions as they come and break.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use smalti_assist::{Assistant, Statistics};
use smalti_language::{Language, Loader, Problem, definition_language};
use smalti_project::{Finder, Found};

use crate::uri;

/// What the server was told of its files' language.
#[derive(Debug, Clone, Default)]
pub(crate) enum Choice {
    #[default]
    ByExtension,
    Language(Language),
    Definition(PathBuf),
}

/// A language with its services.
#[derive(Debug)]
pub(crate) struct Served {
    pub(crate) language: Language,
    statistics: Option<Arc<Statistics>>,
    assistant: OnceLock<Assistant>,
}

impl Served {
    pub(crate) fn new(language: &Language, statistics: Option<&Arc<Statistics>>) -> Arc<Served> {
        Arc::new(Served {
            language: language.clone(),
            statistics: statistics.cloned(),
            assistant: OnceLock::new(),
        })
    }

    pub(crate) fn assistant(&self) -> &Assistant {
        self.assistant.get_or_init(|| match &self.statistics {
            Some(statistics) => Assistant::new(&self.language).with_statistics(statistics),
            None => Assistant::new(&self.language),
        })
    }
}

/// A definition on disk.
#[derive(Default)]
struct Definition {
    last_good: Option<Arc<Served>>,
    /// Why the saved text does not load.
    errors: Vec<Problem>,
    stamp: Option<(SystemTime, u64)>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Definition {
    fn load(&mut self, path: &Path, statistics: Option<&Arc<Statistics>>) {
        self.stamp = stamp(path);
        match Loader::new().load_file(path) {
            Ok(language) => {
                (self.last_good, self.errors) =
                    (Some(Served::new(&language, statistics)), Vec::new())
            }
            Err(error) => self.errors = error.problems().to_vec(),
        }
    }
}

/// A definition that does not load.
pub(crate) struct Broken<'a> {
    pub(crate) path: &'a Path,
    pub(crate) errors: &'a [Problem],
    pub(crate) has_fallback: bool,
}

#[derive(Default)]
pub(crate) struct Catalog {
    choice: Choice,
    /// What ranks in every language but that of definitions, in the place of the shipped ones.
    statistics: Option<Arc<Statistics>>,
    /// The workspace's folders.
    pub(crate) roots: Vec<PathBuf>,
    /// The languages that never change, by name.
    fixed: HashMap<String, Arc<Served>>,
    definitions: BTreeMap<PathBuf, Definition>,
}

pub(crate) fn is_definition(uri: &str) -> bool {
    smalti_project::is_definition(uri::name(uri).as_ref())
}

impl Catalog {
    pub(crate) fn new(choice: Choice, statistics: Option<Statistics>) -> Catalog {
        Catalog { choice, statistics: statistics.map(Arc::new), ..Catalog::default() }
    }

    /// The language of the file at `uri`, which the client calls `language_id`.
    pub(crate) fn find(&mut self, uri: &str, language_id: &str) -> Option<Arc<Served>> {
        let path = uri::to_path(uri);
        let is_unnamed =
            !uri::name(uri).contains('.') && language_id == definition_language().name();
        if is_definition(uri) || is_unnamed {
            return Some(checked_definition(path.unwrap_or_default()));
        }
        match self.choice.clone() {
            Choice::Language(language) => return Some(self.fixed(&language)),
            Choice::Definition(path) => return self.definition(uri::canonical(&path)),
            Choice::ByExtension => {}
        }
        let holds = |root: &&PathBuf| path.as_ref().is_some_and(|path| path.starts_with(root));
        let nearest = self.roots.iter().filter(holds).max_by_key(|root| root.as_os_str().len());
        let root = nearest.or(self.roots.first()).map(PathBuf::as_path);
        let path = path.unwrap_or_else(|| uri::name(uri).into());
        let found = Finder::default().of_document(&path, language_id, root);
        match self.broken_for(&path, root).or(found)? {
            Found::Bundled(stock) => Some(self.fixed(stock.language())),
            Found::File(path) => self.definition(uri::canonical(&path)),
        }
    }

    /// A broken definition keeps the extensions that it had.
    fn broken_for(&self, file: &Path, root: Option<&Path>) -> Option<Found> {
        let extension = file.extension()?;
        let claims = |(path, known): &(&PathBuf, &Definition)| {
            let is_above = |it: &Path| path.parent().is_some_and(|folder| it.starts_with(folder));
            let mut extensions = known.last_good.iter().flat_map(|it| it.language.extensions());
            !known.errors.is_empty()
                && (is_above(file) || root.is_some_and(is_above))
                && extensions.any(|known| extension.eq_ignore_ascii_case(known))
        };
        self.definitions.iter().find(claims).map(|(path, _)| Found::File(path.clone()))
    }

    fn fixed(&mut self, language: &Language) -> Arc<Served> {
        let serve = || Served::new(language, self.statistics.as_ref());
        self.fixed.entry(language.name().into()).or_insert_with(serve).clone()
    }

    fn definition(&mut self, path: PathBuf) -> Option<Arc<Served>> {
        let known = self.definitions.entry(path).or_insert_with_key(|path| {
            let mut definition = Definition::default();
            definition.load(path, self.statistics.as_ref());
            definition
        });
        known.last_good.clone()
    }

    /// Whether a definition was changed on disk since it was read.
    pub(crate) fn is_stale(&self) -> bool {
        self.definitions.iter().any(|(path, known)| known.stamp != stamp(path))
    }

    /// Reads every definition again, since any of them may extend the one that was saved.
    pub(crate) fn reload(&mut self) {
        let is_chosen = matches!(self.choice, Choice::Definition(_));
        self.definitions.retain(|path, _| is_chosen || path.exists());
        self.definitions
            .iter_mut()
            .for_each(|(path, known)| known.load(path, self.statistics.as_ref()));
    }

    pub(crate) fn broken(&self) -> impl Iterator<Item = Broken<'_>> {
        self.definitions.iter().filter(|(_, known)| !known.errors.is_empty()).map(
            |(path, known)| Broken {
                path,
                errors: &known.errors,
                has_fallback: known.last_good.is_some(),
            },
        )
    }
}

/// The language of the definition at `path`, in which whatever keeps it from loading is a diagnostic.
fn checked_definition(path: PathBuf) -> Arc<Served> {
    Served::new(&Loader::new().checker(path), None)
}
