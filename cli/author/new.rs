//! `smalti new`.

use std::path::{Path, PathBuf};

use clap::Args;
use smalti::bundled;
use smalti_project::package;

use super::origin::Origin;
use crate::output::{Failure, Output, Status};

const EXAMPLES: &str = "\
Examples:
  smalti new tiny
  cd tiny && smalti test && smalti parse sample.tiny && cargo run
  smalti new my_java --from java

Without --git or --path, the crate gets Smalti from where this program came from.";

/// Files by their paths and texts, in which marks such as `@name@` are filled in.
type Files = [(&'static str, &'static str)];

/// The files of every folder.
const COMMON: &Files = &[
    ("Cargo.toml", include_str!("template/Cargo.toml.in")),
    ("build.rs", include_str!("template/build.rs.in")),
    (".gitignore", "/target\n"),
];

/// The files of a language that begins with nothing but `c_like`.
const FRESH: &Files = &[
    ("@name@.smalti", include_str!("template/definition.smalti.in")),
    ("sample.@name@", include_str!("template/sample.in")),
    ("corpus/basics.corpus", include_str!("template/basics.corpus.in")),
    ("src/main.rs", include_str!("template/main.rs.in")),
];

/// The files of a dialect of a bundled language.
const DIALECT: &Files = &[
    ("@name@.smalti", include_str!("template/dialect/definition.smalti.in")),
    ("sample.@name@", "@sample@"),
    ("corpus/basics.corpus", include_str!("template/dialect/basics.corpus.in")),
    ("src/main.rs", include_str!("template/dialect/main.rs.in")),
];

/// Names that Cargo refuses for a program, and the extensions of the folder's other files.
const RESERVED: [&str; 9] =
    ["build", "deps", "examples", "incremental", "corpus", "lock", "rs", "smalti", "toml"];

/// Make a folder with a small working language, its tests, and a Rust crate that embeds it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct New {
    /// The folder to make. Its last part names the language, and is the extension of its files
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// Start a dialect of this bundled language, such as java
    #[arg(long, value_name = "LANGUAGE")]
    from: Option<String>,
    /// Make the crate depend on Smalti from this Git repository
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
    /// Make the crate depend on Smalti from this folder
    #[arg(long, value_name = "FOLDER")]
    path: Option<PathBuf>,
}

impl New {
    pub fn run(self) -> Result<Status, Failure> {
        let shown = self.folder.display();
        let package = package_name(&self.folder)?;
        let name = package.replace('-', "_");
        let origin = match (self.git, &self.path) {
            (Some(url), _) => Origin::Git { url, revision: None },
            (_, Some(path)) => Origin::folder(path)?,
            _ => Origin::of_this_program(),
        };
        let is_empty = self.folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
        if self.folder.symlink_metadata().is_ok() && !is_empty {
            return Err(format!("`{shown}` already exists, and is not an empty folder").into());
        }
        let dialect = self.from.as_deref().map(dialect_marks).transpose()?.flatten();
        let own_files = if dialect.is_some() { DIALECT } else { FRESH };
        let mut marks = vec![("@name@", name.clone()), ("@package@", package)];
        marks.extend(dialect.unwrap_or(vec![("@features@", String::new())]));
        marks.push(("@source@", origin.to_toml()));
        let fill = |text: &str| {
            marks.iter().fold(text.to_owned(), |text, (mark, value)| text.replace(mark, value))
        };
        for (path, text) in own_files.iter().chain(COMMON) {
            let path = self.folder.join(fill(path));
            path.parent()
                .map_or(Ok(()), std::fs::create_dir_all)
                .and_then(|()| std::fs::write(&path, fill(text)))
                .map_err(|cause| format!("cannot write `{}`: {cause}", path.display()))?;
        }
        let mut output = Output::default();
        output.line(format_args!(
            "made `{shown}`. The language is defined in {name}.smalti. Next:
  cd {shown}
  smalti parse sample.{name}
  smalti test
  cargo run"
        ));
        Ok(output.flush())
    }
}

/// The marks of a dialect of `base`, each with its text. `None` for `c_like`, which has no syntax to keep.
fn dialect_marks(base: &str) -> Result<Option<Vec<(&'static str, String)>>, String> {
    let Some(definition) = bundled::find(base) else {
        let names: Vec<_> = bundled::all().iter().map(bundled::Definition::name).collect();
        return Err(format!(
            "no bundled language is called `{base}`; there are {}",
            names.join(", ")
        ));
    };
    Ok(package(base).map(|package| {
        vec![
            ("@base@", base.into()),
            ("@features@", format!(", features = [{:?}]", package.feature())),
            ("@outline@", definition.language().parse(package.sample).ast().outline()),
            ("@sample@", package.sample.into()),
        ]
    }))
}

fn package_name(folder: &Path) -> Result<String, String> {
    let whole = std::path::absolute(folder).unwrap_or_default();
    let name = whole.file_name().unwrap_or_default().to_string_lossy();
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_-".contains(letter));
    let is_bundled = |known: &&bundled::Definition| {
        let clashes =
            known.name() == name.replace('-', "_") || known.extensions().contains(&&*name);
        clashes && !package(known.name()).is_some_and(|known| known.yields)
    };
    let why = match bundled::all().iter().find(is_bundled) {
        Some(known) => format!("it belongs to the bundled language {}", known.name()),
        None if !is_plain => {
            "use ASCII letters, digits, `_` and `-`, and begin with a letter".into()
        }
        None if RESERVED.contains(&&*name) => "Cargo or Smalti has another use for it".into(),
        None => return Ok(name.into()),
    };
    Err(format!("a language cannot be called `{name}`: {why}"))
}
