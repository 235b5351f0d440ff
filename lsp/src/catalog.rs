//! Which language a file is in, and the user's definitions as they come and break.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use smalti_assist::{Assistant, Statistics};
use smalti_language::{Language, Loader, Nearby, Problem, bundled, definition_language};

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
    fn new(language: &Language, statistics: Option<&Arc<Statistics>>) -> Arc<Served> {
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
    /// The workspace's folder.
    pub(crate) root: Option<PathBuf>,
    /// The languages that never change, by name.
    fixed: HashMap<String, Arc<Served>>,
    definitions: BTreeMap<PathBuf, Definition>,
}

/// Case does not count, as on the command line.
fn is_among(extension: &str, known: impl IntoIterator<Item: AsRef<str>>) -> bool {
    known.into_iter().any(|known| known.as_ref().eq_ignore_ascii_case(extension))
}

pub(crate) fn is_definition(uri: &str) -> bool {
    definition_language().extensions().any(|known| known == uri::extension(uri))
}

impl Catalog {
    pub(crate) fn new(choice: Choice, statistics: Option<Statistics>) -> Catalog {
        Catalog { choice, statistics: statistics.map(Arc::new), ..Catalog::default() }
    }

    /// The language of the file at `uri`, which the client calls `language_id`.
    pub(crate) fn find(&mut self, uri: &str, language_id: &str) -> Option<Arc<Served>> {
        let (path, extension) = (uri::to_path(uri), uri::extension(uri));
        let is_unnamed = extension.is_empty() && language_id == definition_language().name();
        if is_definition(uri) || is_unnamed {
            return Some(checked_definition(path.unwrap_or_default()));
        }
        match self.choice.clone() {
            Choice::Language(language) => return Some(self.fixed(&language)),
            Choice::Definition(path) => return self.definition(uri::canonical(&path)),
            Choice::ByExtension => {}
        }
        let (root, folder) = (self.root.as_deref(), path.as_deref().and_then(Path::parent));
        let near = |folder: Option<&Path>| {
            Nearby::search(folder?).into_iter().find(|found| self.claims(found, extension))
        };
        let stock = bundled::all().iter().find(|known| is_among(extension, known.extensions()));
        let own = near(root).or_else(|| near(folder.filter(|_| stock.is_none())));
        let named =
            || Nearby::search(folder.or(root)?).into_iter().find(|found| found.name == language_id);
        match (own, stock.or_else(|| bundled::find(language_id))) {
            (Some(found), _) => self.definition(uri::canonical(&found.path)),
            (_, Some(stock)) => Some(self.fixed(stock.language())),
            _ => self.definition(uri::canonical(&named()?.path)),
        }
    }

    /// A broken definition keeps the extensions that it had.
    fn claims(&self, found: &Nearby, extension: &str) -> bool {
        let known = self.definitions.get(&uri::canonical(&found.path));
        match known
            .filter(|known| !known.errors.is_empty())
            .and_then(|known| known.last_good.as_ref())
        {
            Some(served) => is_among(extension, served.language.extensions()),
            None => is_among(extension, &found.extensions),
        }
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
