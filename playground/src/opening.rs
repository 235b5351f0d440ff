//! The user's own text and definition, which the page shows first.

use std::path::Path;

use smalti_ast::Value;
use smalti_language::{Language, Loader, Source, definition_language};

use crate::examples::Example;

/// The longest file that the page is given, in bytes.
pub(crate) const MAX_FILE: usize = 2 << 20;

/// What the page starts with. Each error is a whole message.
pub struct Opening {
    pub(crate) example: Example,
    /// It holds the files that the definition extends, since the page may not have any file read.
    pub(crate) loader: Loader,
}

impl Opening {
    /// An empty text in a language that comes with Smalti.
    pub fn of_language(language: &Language) -> Opening {
        Opening::new(Example::of(language), Loader::new())
    }

    /// An empty text in the language of the definition at `path`, which may have mistakes.
    pub fn of_definition(path: &Path) -> Result<Opening, String> {
        let (title, text) = (path.display().to_string(), read(path)?);
        let loader = with_bases(Loader::new(), path, &text);
        Ok(Opening::new(Example { title, definition: text.into(), ..Example::default() }, loader))
    }

    /// This opening, with the `text` of the file called `name`.
    pub fn with_text(mut self, name: &str, text: String) -> Result<Opening, String> {
        if text.len() > MAX_FILE {
            return Err(format!("`{name}` is over the playground's limit of 2 MiB"));
        }
        (self.example.title, self.example.text) = (name.into(), text.into());
        Ok(self)
    }

    fn new(example: Example, loader: Loader) -> Opening {
        Opening { example: Example { group: "Yours".into(), ..example }, loader }
    }
}

fn read(path: &Path) -> Result<String, String> {
    let cannot =
        |cause: &dyn std::fmt::Display| format!("cannot read `{}`: {cause}", path.display());
    if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > MAX_FILE as u64) {
        return Err(cannot(&"it is not a file of at most 2 MiB"));
    }
    let bytes = std::fs::read(path).map_err(|cause| cannot(&cause))?;
    Ok(Source::decode(bytes).map_err(|cause| cannot(&cause))?.into_text())
}

/// `loader`, with each file that the definition `text` at `path` extends, at any remove.
fn with_bases(mut loader: Loader, path: &Path, text: &str) -> Loader {
    let (mut pending, mut names) = (vec![(path.to_owned(), text.to_owned())], Vec::<String>::new());
    while let Some((path, text)) = pending.pop() {
        let parse = definition_language().parse(text);
        let headers = parse.ast().children().filter(|item| item.token("name") == Some("language"));
        let words = headers.flat_map(|header| header.get("arguments")).filter_map(Value::text);
        for name in words.filter_map(|word| word.strip_prefix('"')?.strip_suffix('"')) {
            let base = path.with_file_name(name);
            if !names.iter().any(|known| known == name)
                && let Ok(text) = read(&base)
            {
                loader = loader.with_base(name, &text);
                names.push(name.into());
                pending.push((base, text));
            }
        }
    }
    loader
}
