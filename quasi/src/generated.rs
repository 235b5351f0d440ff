//! What the code that `quasi!` writes calls. It is not for other use, and may change in any release.

use std::sync::{Mutex, OnceLock, PoisonError};

use smalti_language::{Language, Loader, bundled};

use crate::{Code, Error, Splice, Template, Value};

/// The language of one `quasi!`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Definition {
    /// A bundled one, by name.
    Bundled(&'static str),
    /// The path and text of a definition, and then of each file that it extends.
    Own(&'static [(&'static str, &'static str)]),
}

impl Definition {
    fn load(self) -> Result<Language, Error> {
        static LOADED: Mutex<Vec<(Definition, Language)>> = Mutex::new(Vec::new());
        let files = match self {
            Definition::Own(files) => files,
            Definition::Bundled(name) => {
                let missing = || Error::new(format!("the language `{name}` is not compiled in"));
                return bundled::find(name)
                    .map(|found| found.language().clone())
                    .ok_or_else(missing);
            }
        };
        let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, language)) = loaded.iter().find(|(known, _)| *known == self) {
            return Ok(language.clone());
        }
        let loader =
            files.iter().fold(Loader::new(), |loader, (path, text)| loader.with_file(path, text));
        let (path, text) = files.first().copied().unwrap_or_default();
        let language = loader
            .without_files()
            .load(path, text)
            .map_err(|error| Error::new(error.to_string()))?;
        loaded.push((self, language.clone()));
        Ok(language)
    }
}

/// One `quasi!`, which is read on first use.
pub struct Lazy(OnceLock<Result<Template, Error>>);

impl Lazy {
    /// One that has not been read.
    #[allow(clippy::new_without_default, reason = "it is only ever a static")]
    pub const fn new() -> Lazy {
        Lazy(OnceLock::new())
    }

    /// Fills the template `text`, which stands at `place` in the Rust source.
    pub fn fill<const N: usize>(
        &self,
        (definition, place, text): (Definition, &str, &str),
        values: [(&str, Value); N],
    ) -> Result<Code, Error> {
        let template = self.0.get_or_init(|| Template::named(&definition.load()?, place, text));
        template.as_ref().map_err(Error::clone)?.fill(values)
    }
}

/// Method lookup takes this before [`Borrowed`], so an iterator is used up and all else is borrowed.
pub trait Iterated: Sized {
    /// What fills the hole.
    fn smalti_hole_value(self) -> Value;
}

impl<I: Iterator<Item: Splice>> Iterated for I {
    fn smalti_hole_value(self) -> Value {
        Value::list(self)
    }
}

/// See [`Iterated`].
pub trait Borrowed {
    /// What fills the hole.
    fn smalti_hole_value(&self) -> Value;
}

impl<T: Splice + ?Sized> Borrowed for T {
    fn smalti_hole_value(&self) -> Value {
        self.to_value()
    }
}

/// The names of the holes of `template`, each with whether it may be given an iterator.
pub fn holes(template: &Template) -> Vec<(&str, bool)> {
    let holes = template.0.body.holes();
    let may_be_list = |name: &str| {
        holes.iter().any(|(hole, repeats)| &*hole.name == name && (hole.is_list || *repeats > 0))
    };
    template.holes().map(|name| (name, may_be_list(name))).collect()
}
