//! Which language a file is in.

use std::path::{Path, PathBuf};

use clap::Args;
use smalti::{Language, bundled};

use crate::output::Failure;

#[derive(Debug, Clone, Args)]
pub struct LanguageArg {
    /// A bundled language's name, or the path of a definition [default: by each file's extension]
    #[arg(long, short, value_name = "NAME|PATH")]
    pub lang: Option<String>,
}

/// The languages that a command can use.
pub struct Languages {
    /// The one that `--lang` named.
    pub chosen: Option<Language>,
}

impl LanguageArg {
    pub fn load(&self) -> Result<Languages, Failure> {
        Ok(Languages { chosen: self.lang.as_deref().map(named).transpose()? })
    }
}

fn named(name: &str) -> Result<Language, Failure> {
    let by_extension = || bundled::all().iter().find(|known| known.extensions().contains(&name));
    match bundled::find(name).or_else(by_extension) {
        Some(definition) => Ok(definition.language().clone()),
        None if name == "smalti" => Ok(smalti::definition_language().clone()),
        None if PathBuf::from(name).exists() || name.contains(['.', '/']) => {
            Ok(Language::from_file(name)?)
        }
        None => Err(format!(
            "no language is called `{name}`; give a definition's path, or one of {}",
            names()
        )
        .into()),
    }
}

fn names() -> String {
    bundled::all().iter().map(bundled::Definition::name).collect::<Vec<_>>().join(", ")
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

impl Languages {
    /// Whether a walk through a folder should take `path`.
    pub fn wants(&self, path: &Path) -> bool {
        match &self.chosen {
            Some(language) => language.extensions().any(|known| known == extension(path)),
            None => {
                bundled::all().iter().any(|known| known.extensions().contains(&extension(path)))
            }
        }
    }

    /// The language of the file at `path`.
    pub fn of(&self, path: &Path) -> Result<Language, Failure> {
        let by_extension =
            || bundled::all().iter().find(|known| known.extensions().contains(&extension(path)));
        match self.chosen.as_ref().or_else(|| by_extension().map(bundled::Definition::language)) {
            Some(language) => Ok(language.clone()),
            None if extension(path) == "smalti" => Ok(smalti::definition_language().clone()),
            None => {
                let what = if path == Path::new("-") {
                    "standard input".into()
                } else {
                    format!("`{}`", path.display())
                };
                Err(format!("cannot tell the language of {what}; use --lang with a definition's path, or one of {}", names()).into())
            }
        }
    }
}
