//! Finds the definitions that lie beside or above a folder.

use std::path::{Path, PathBuf};

use smalti_ast::Value;

use crate::loader::MAX_LENGTH;
use crate::source::read_source;
use crate::{bundled, definition_language};

/// A definition file, of which only the header has been read. It need not be free of mistakes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nearby {
    /// Where it is.
    pub path: PathBuf,
    /// What it calls its language.
    pub name: String,
    /// The extensions of its language's files, with no dot.
    pub extensions: Vec<String>,
    /// The names of the files that it takes whatever their extension. `*` stands for any text.
    pub files: Vec<String>,
    /// What else editors call its language.
    pub aliases: Vec<String>,
    /// Whether another definition in its folder extends it.
    pub is_base: bool,
}

impl Nearby {
    /// The `.smalti` files in `folder` and the folders above it, up to the root of its Git repository.
    /// The nearest come first, and within a folder bases come last. A copy of a bundled
    /// definition is left out, since the bundled one also has its checks.
    pub fn search(folder: impl AsRef<Path>) -> Vec<Nearby> {
        let folder = Path::new(".").join(folder);
        let mut all = Vec::new();
        for folder in folder.canonicalize().iter().flat_map(|folder| folder.ancestors()) {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            let names = entries.map(|entry| PathBuf::from(entry.file_name()));
            let names = names.filter(|name| {
                name.extension().is_some_and(|found| found.eq_ignore_ascii_case("smalti"))
            });
            let mut bases = Vec::new();
            let mut here: Vec<_> =
                names.filter_map(|name| read(folder.join(name), &mut bases)).collect();
            for found in &mut here {
                found.is_base = bases.iter().any(|base| folder.join(base) == found.path);
            }
            here.sort_by(|a, b| (a.is_base, &a.path).cmp(&(b.is_base, &b.path)));
            all.extend(here);
            if folder.join(".git").exists() {
                break;
            }
        }
        all
    }
}

/// Reads a header, and adds what it extends to `bases`.
fn read(path: PathBuf, bases: &mut Vec<String>) -> Option<Nearby> {
    path.metadata().ok().filter(|found| found.len() <= MAX_LENGTH as u64)?;
    let parse = definition_language().parse(read_source(&path).ok()?.into_text());
    let setting = |name: &str| {
        let mut settings = parse.ast().descendants().filter(|item| item.kind() == "Setting");
        let words = settings.rfind(|item| item.token("name") == Some(name))?.get("arguments");
        let words = words.filter_map(Value::text).filter(|word| *word != ",");
        Some(words.map(|word| word.trim_matches('"').to_owned()).collect::<Vec<_>>())
    };
    let header = setting("language").unwrap_or_default();
    let name = header.first().cloned().or_else(|| Some(path.file_stem()?.to_str()?.into()))?;
    bases.extend(header.into_iter().skip(2));
    let extensions = setting("extensions").unwrap_or_else(|| vec![name.clone()]);
    let extensions = extensions.iter().map(|found| found.trim_start_matches('.').into()).collect();
    let is_copy = bundled::find(&name).is_some_and(|known| known.text() == parse.text());
    let [files, aliases] = ["files", "aliases"].map(|name| setting(name).unwrap_or_default());
    (!is_copy).then_some(Nearby { path, name, extensions, files, aliases, is_base: false })
}
