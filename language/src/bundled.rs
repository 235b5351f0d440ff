//! The definitions that come with Smalti.
//!
//! Each but `c_like` has a cargo feature of its name. The feature `json` also gives `jsonc`.

// This is the one module that joins the loader to the folders under `languages/`.

use std::sync::{Arc, LazyLock, OnceLock};

use smalti_languages::{FEATURES, PACKAGES};
use smol_str::SmolStr;

use crate::hooks::Hooks;
use crate::loader::Base;
use crate::{Check, Language, Loader};

/// One bundled definition.
#[derive(Debug)]
pub struct Definition {
    name: &'static str,
    extensions: &'static [&'static str],
    text: &'static str,
    check: Option<fn() -> Arc<dyn Check>>,
    language: OnceLock<Language>,
    #[cfg(feature = "image")]
    pub(crate) image: OnceLock<&'static [u8]>,
}

static ALL: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let definition = |name, extensions, text, check| Definition {
        name,
        extensions,
        text,
        check,
        language: OnceLock::new(),
        #[cfg(feature = "image")]
        image: OnceLock::new(),
    };
    let stock = definition("c_like", &[], include_str!("../definitions/c_like.smalti"), None);
    let others =
        PACKAGES.iter().map(|it| definition(it.name, it.extensions, it.definition, it.check));
    std::iter::once(stock).chain(others).collect()
});

impl Loader {
    /// A loader that knows the bundled definitions and their hooks.
    pub fn new() -> Loader {
        let mut hooks = Hooks::default();
        for (name, make) in PACKAGES.iter().flat_map(|package| package.hooks) {
            hooks.add(name, make());
        }
        for (name, make) in PACKAGES.iter().flat_map(|package| package.name_hooks) {
            hooks.add_for_names(name, make());
        }
        for (name, make) in PACKAGES.iter().flat_map(|package| package.layout_hooks) {
            hooks.add_for_layout(name, make());
        }
        Loader::of(all().iter().map(Definition::base).collect(), hooks, FEATURES)
    }
}

impl Default for Loader {
    fn default() -> Loader {
        Loader::new()
    }
}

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
    pub fn language(&'static self) -> &'static Language {
        self.language.get_or_init(|| {
            #[cfg(feature = "image")]
            if let Some(image) = self.image.get() {
                return crate::image::unpack(image).expect("this build wrote the image");
            }
            self.compile().0
        })
    }

    /// The language, and the names of the bundled definitions whose checks it runs.
    pub(crate) fn compile(&self) -> (Language, Vec<SmolStr>) {
        Loader::new().load_base(&self.base()).expect("bundled definitions are tested")
    }

    fn base(&self) -> Base {
        Base { name: self.name.into(), text: self.text.into(), check: self.check(), is_stock: true }
    }

    pub(crate) fn check(&self) -> Option<Arc<dyn Check>> {
        self.check.map(|make| make())
    }
}

/// Every bundled definition. A file belongs to the first that has its extension.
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

/// C23 with the common GNU forms, read before the preprocessor.
#[cfg(feature = "c")]
pub fn c() -> &'static Language {
    language("c")
}

/// Go, with the node and field names of `go/ast`.
#[cfg(feature = "go")]
pub fn go() -> &'static Language {
    language("go")
}

/// Java 25.
#[cfg(feature = "java")]
pub fn java() -> &'static Language {
    language("java")
}

/// Current ECMAScript, scripts and modules, with ESTree's names and extents. For JSX, see `jsx`.
#[cfg(feature = "javascript")]
pub fn javascript() -> &'static Language {
    language("javascript")
}

/// Strict JSON.
#[cfg(feature = "json")]
pub fn json() -> &'static Language {
    language("json")
}

/// JSON with comments and trailing commas.
#[cfg(feature = "json")]
pub fn jsonc() -> &'static Language {
    language("jsonc")
}

/// JavaScript with JSX.
#[cfg(feature = "jsx")]
pub fn jsx() -> &'static Language {
    language("jsx")
}

/// Rust 2024. What a macro is given is a tree of tokens.
#[cfg(feature = "rust")]
pub fn rust() -> &'static Language {
    language("rust")
}

/// A small TypeScript-like language.
#[cfg(feature = "toy")]
pub fn toy() -> &'static Language {
    language("toy")
}

/// TypeScript with JSX.
#[cfg(feature = "tsx")]
pub fn tsx() -> &'static Language {
    language("tsx")
}

/// TypeScript and its declaration files, with typescript-estree's names and extents.
#[cfg(feature = "typescript")]
pub fn typescript() -> &'static Language {
    language("typescript")
}
