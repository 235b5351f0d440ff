//! The definitions that come with Smalti.

use std::sync::{Arc, OnceLock};

use crate::{Check, Language, Loader, hooks};

/// One bundled definition.
#[derive(Debug)]
pub struct Definition {
    name: &'static str,
    /// As the text has them, so that finding a file's language loads no other.
    extensions: &'static [&'static str],
    text: &'static str,
    check: Option<fn() -> Arc<dyn Check>>,
    language: OnceLock<Language>,
}

macro_rules! definition {
    ($name:literal, $extensions:expr, $check:expr) => {
        Definition {
            name: $name,
            extensions: &$extensions,
            text: include_str!(concat!("../definitions/", $name, ".smalti")),
            check: $check,
            language: OnceLock::new(),
        }
    };
}

static ALL: [Definition; 3] = [
    definition!("c_like", [], None),
    definition!("javascript", ["js", "mjs", "cjs"], Some(|| Arc::new(hooks::javascript::check))),
    definition!("toy", ["toy"], None),
];

impl Definition {
    /// The name that `extends` and `--lang` know it by.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The extensions of its files, with no dot.
    pub fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    /// The text of its `.smalti` file.
    pub fn text(&self) -> &'static str {
        self.text
    }

    /// The language. It is compiled on first use.
    pub fn language(&self) -> &Language {
        self.language.get_or_init(|| {
            Loader::new().load_bundled(self).expect("bundled definitions are tested")
        })
    }

    pub(crate) fn check(&self) -> Option<Arc<dyn Check>> {
        self.check.map(|make| make())
    }
}

/// Every bundled definition.
pub fn all() -> &'static [Definition] {
    &ALL
}

/// The bundled definition called `name`.
pub fn find(name: &str) -> Option<&'static Definition> {
    ALL.iter().find(|definition| definition.name == name)
}

fn language(name: &str) -> &'static Language {
    find(name).expect("the name is in the list").language()
}

/// The stock cover, which groups any C-like text.
pub fn c_like() -> &'static Language {
    language("c_like")
}

/// Current ECMAScript, scripts and modules, with ESTree's names and extents.
pub fn javascript() -> &'static Language {
    language("javascript")
}

/// A small TypeScript-like language.
pub fn toy() -> &'static Language {
    language("toy")
}
