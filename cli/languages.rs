//! The language that `--lang` names, or else that of each file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use clap::Args;
use smalti::{DefinitionError, Language, Loader, bundled};
pub use smalti_project::is_definition;
use smalti_project::{Finder, Found, takes_as_dialect};

use crate::output::{Failure, Output, Stream};
use smalti_project::lock;

#[derive(Debug, Clone, Args)]
pub struct LanguageArg {
    /// A language's name or extension, or the path of a definition [default: by each file's extension,
    /// from a .smalti file in or above this folder, or a bundled language]
    #[arg(long, short, value_name = "NAME|PATH")]
    pub lang: Option<String>,
}

/// The languages that a command can use.
#[derive(Default)]
pub struct Languages {
    /// The one that `--lang` named.
    pub chosen: Option<Language>,
    finder: Finder,
    loaded: Mutex<HashMap<PathBuf, Result<Language, DefinitionError>>>,
}

impl LanguageArg {
    pub fn load(&self) -> Result<Languages, Failure> {
        let mut languages = Languages::default();
        if let Some(name) = &self.lang {
            languages.chosen = Some(languages.named(name, Path::new(""))?);
        }
        Ok(languages)
    }
}

fn names() -> String {
    bundled::all().iter().map(bundled::Definition::name).collect::<Vec<_>>().join(", ")
}

impl Languages {
    /// The language that `name` stands for in `folder`: a nearby one, a bundled one, or a path.
    pub fn named(&self, name: &str, folder: &Path) -> Result<Language, Failure> {
        let (path, is_path) = (folder.join(name), name.contains(['.', '/']));
        let by_extension = || self.finder.of_file(&Path::new("file").with_extension(name), None);
        let found = (!is_path).then(|| self.finder.named(name, Some(folder)).or_else(by_extension));
        match found.flatten() {
            Some(found) => self.open(&found),
            None if name == "smalti" => Ok(smalti::definition_language().clone()),
            None if is_path || path.is_file() => self.load(&path),
            None => {
                let advice = "give a definition's path, or one of";
                Err(format!("no language is called `{name}`; {advice} {}", names()).into())
            }
        }
    }

    /// The language of the nearest definition in or above `folder`, if there is one.
    pub fn nearest(&self, folder: &Path) -> Result<Option<Language>, Failure> {
        match &self.finder.nearby(folder)[..] {
            [] => Ok(None),
            [first, second, ..]
                if !second.is_base && first.path.parent() == second.path.parent() =>
            {
                let (first, second) = (first.path.display(), second.path.display());
                Err(format!("both `{first}` and `{second}` could be meant; choose with --lang")
                    .into())
            }
            [first, ..] => self.load(&first.path).map(Some),
        }
    }

    /// Whether a walk through a folder should take `path`.
    pub fn wants(&self, path: &Path) -> bool {
        match &self.chosen {
            Some(language) => {
                let own = path.extension().unwrap_or_default();
                language.extensions().any(|known| own.eq_ignore_ascii_case(known))
                    || takes_as_dialect(language, path)
            }
            None => self.find(path).is_some(),
        }
    }

    /// The language of the file at `path`. Standard input's is the nearest definition's.
    pub fn of(&self, path: &Path) -> Result<Language, Failure> {
        let unknown = |what: &str| {
            let advice = "use --lang with a definition's path, or one of";
            Failure::UnknownLanguage(format!(
                "cannot tell the language of {what}; {advice} {}",
                names()
            ))
        };
        match &self.chosen {
            Some(language) if language.name() == "smalti" => Ok(Loader::new().checker(path)),
            Some(language) => Ok(language.clone()),
            None if is_definition(path) => Ok(Loader::new().checker(path)),
            None if path == Path::new("-") => {
                self.nearest(Path::new(""))?.ok_or_else(|| unknown("standard input"))
            }
            None => match self.find(path) {
                Some(found) => self.open(&found),
                None => Err(unknown(&format!("`{}`", path.display()))),
            },
        }
    }

    fn find(&self, path: &Path) -> Option<Found> {
        self.finder.of_file(path, Some(Path::new("")))
    }

    fn open(&self, found: &Found) -> Result<Language, Failure> {
        match found {
            Found::Bundled(definition) => Ok(definition.language().clone()),
            Found::File(path) => self.load(path),
        }
    }

    /// Loads a definition once, and shows its warnings only then.
    fn load(&self, path: &Path) -> Result<Language, Failure> {
        let here = std::env::current_dir().unwrap_or_default();
        let path = path.strip_prefix(here).unwrap_or(path);
        let load = || {
            let (language, warnings) = Loader::new().lint_file(path)?;
            let mut output = Output::default();
            output.problems(Stream::Stderr, &warnings);
            output.flush();
            Ok(language)
        };
        Ok(lock(&self.loaded).entry(path.into()).or_insert_with(load).clone()?)
    }
}
