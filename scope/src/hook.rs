//! What a definition cannot say about names.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use smalti_ast::Diagnostic;

use crate::{Names, Symbol};

/// Rust code that takes part in finding a language's names. A definition asks for it with the clause
/// `hook NAME`, and `Loader::with_name_hook` gives it under that name.
pub trait NameHook: Send + Sync {
    /// What the name `text` is compared by. A language that ignores case gives it in lower case.
    fn spelling<'a>(&self, text: &'a str) -> Cow<'a, str> {
        text.into()
    }

    /// Adds to `found` the errors that need the `names` of a whole text. It may also drop some of those
    /// that are there.
    fn check(&self, names: &Names<'_>, found: &mut Vec<Diagnostic>) {
        let _ = (names, found);
    }

    /// Why `symbol` must keep its name, if the language can reach it in a way that scopes do not show.
    fn pins(&self, names: &Names<'_>, symbol: Symbol<'_>) -> Option<Diagnostic> {
        let _ = (names, symbol);
        None
    }

    /// The file, less its extension, that is meant when an import names the folder `path`.
    fn entry_of(&self, path: &Path) -> Option<PathBuf> {
        let _ = path;
        None
    }
}

impl std::fmt::Debug for dyn NameHook {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("NameHook")
    }
}
