//! Which language a file is in.
//!
//! `--lang` comes first. Then a file's extension is looked up among the definitions in and above the
//! current folder, the bundled ones, and those in and above the file's own folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use clap::Args;
use smalti::{DefinitionError, Language, Loader, Nearby, bundled};

use crate::lock::lock;
use crate::output::{Failure, Output, Stream};

/// Bundled languages that are another with more syntax, and so take its files in a folder too.
const DIALECTS: [(&str, &str); 3] =
    [("jsx", "javascript"), ("tsx", "typescript"), ("jsonc", "json")];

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
    /// The definitions in and above each folder that has been asked about.
    nearby: Mutex<HashMap<PathBuf, Arc<[Nearby]>>>,
    loaded: Mutex<HashMap<PathBuf, Result<Language, DefinitionError>>>,
}

enum Found {
    Bundled(&'static bundled::Definition),
    File(PathBuf),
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

fn extension(path: &Path) -> &str {
    path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

/// Whether `path` ends in `.smalti`, in any case.
pub fn is_definition(path: &Path) -> bool {
    extension(path).eq_ignore_ascii_case("smalti")
}

fn bundled_for(extension: &str) -> Option<&'static bundled::Definition> {
    bundled::all()
        .iter()
        .find(|known| known.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

/// The extensions of the language that `language` is a dialect of, if it is one.
fn plain_extensions(language: &Language) -> &'static [&'static str] {
    // A definition of the user's may have a bundled one's name.
    let is_it = |known: &'static bundled::Definition| {
        std::ptr::eq(known.language().parser(), language.parser())
    };
    let found = DIALECTS.iter().find(|(dialect, _)| {
        *dialect == language.name() && bundled::find(dialect).is_some_and(is_it)
    });
    found.and_then(|(_, plain)| bundled::find(plain)).map_or(&[], bundled::Definition::extensions)
}

impl Languages {
    /// The language that `name` stands for in `folder`: a nearby one, a bundled one, or a path.
    pub fn named(&self, name: &str, folder: &Path) -> Result<Language, Failure> {
        let (path, is_path) = (folder.join(name), name.contains(['.', '/']));
        if !is_path && let Some(own) = self.nearby(folder).iter().find(|own| own.name == name) {
            return self.load(&own.path);
        }
        match bundled::find(name).or_else(|| bundled_for(name)) {
            Some(definition) => Ok(definition.language().clone()),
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
        match &self.nearby(folder)[..] {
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
                let is_its = |known: &str| known.eq_ignore_ascii_case(extension(path));
                language.extensions().any(is_its)
                    || plain_extensions(language).iter().copied().any(is_its)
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
                Some(Found::Bundled(definition)) => Ok(definition.language().clone()),
                Some(Found::File(definition)) => self.load(&definition),
                None => Err(unknown(&format!("`{}`", path.display()))),
            },
        }
    }

    fn find(&self, path: &Path) -> Option<Found> {
        let extension = Some(extension(path)).filter(|extension| !extension.is_empty())?;
        let near = |folder: &Path| {
            let claims = |found: &&Nearby| {
                found.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
            };
            self.nearby(folder).iter().find(claims).map(|found| Found::File(found.path.clone()))
        };
        near(Path::new(""))
            .or_else(|| bundled_for(extension).map(Found::Bundled))
            .or_else(|| near(path.parent()?))
    }

    fn nearby(&self, folder: &Path) -> Arc<[Nearby]> {
        if let Some(known) = lock(&self.nearby).get(folder) {
            return known.clone();
        }
        let found = match parent_with_same_definitions(folder) {
            Some(parent) => self.nearby(parent),
            None => Nearby::search(folder).into(),
        };
        lock(&self.nearby).entry(folder.into()).or_insert(found).clone()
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

/// The folder above, if a search for definitions would only pass through `folder` to it. This keeps
/// a walk from listing all the folders above each one that it meets.
fn parent_with_same_definitions(folder: &Path) -> Option<&Path> {
    let parent = folder.file_name().and(folder.parent()).filter(|_| !folder.is_symlink())?;
    let mut names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
    (!names.any(|name| name == ".git" || is_definition(name.as_ref()))).then_some(parent)
}
