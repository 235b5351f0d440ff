//! The definitions that come with Smalti.
//!
//! Each but `c_like` has a cargo feature of its name. The feature `json` also gives `jsonc`.

use std::sync::{Arc, OnceLock};

use crate::{Check, Language, Loader};

/// One bundled definition.
#[derive(Debug)]
pub struct Definition {
    name: &'static str,
    /// As the text has them, so that finding a file's language loads no other.
    extensions: &'static [&'static str],
    text: &'static str,
    check: Option<fn() -> Arc<dyn Check>>,
    language: OnceLock<Language>,
    #[cfg(feature = "image")]
    pub(crate) image: OnceLock<&'static [u8]>,
}

macro_rules! definition {
    ($name:literal, $extensions:expr, $check:expr) => {
        Definition {
            name: $name,
            extensions: &$extensions,
            text: include_str!(concat!("../definitions/", $name, ".smalti")),
            check: $check,
            language: OnceLock::new(),
            #[cfg(feature = "image")]
            image: OnceLock::new(),
        }
    };
}

const COUNT: usize = 1
    + cfg!(feature = "go") as usize
    + cfg!(feature = "jsx") as usize
    + cfg!(feature = "javascript") as usize
    + 2 * cfg!(feature = "json") as usize
    + cfg!(feature = "toy") as usize
    + cfg!(feature = "tsx") as usize
    + cfg!(feature = "typescript") as usize;

/// Where two claim an extension the first has it, so a `.js` file may hold JSX.
static ALL: [Definition; COUNT] = [
    definition!("c_like", [], None),
    #[cfg(feature = "go")]
    definition!("go", ["go"], None),
    #[cfg(feature = "jsx")]
    definition!("jsx", ["jsx", "js"], Some(|| Arc::new(crate::hooks::jsx::MatchingTags))),
    #[cfg(feature = "javascript")]
    definition!(
        "javascript",
        ["js", "mjs", "cjs"],
        Some(|| Arc::new(crate::hooks::javascript::EarlyErrors))
    ),
    #[cfg(feature = "json")]
    definition!("json", ["json"], None),
    #[cfg(feature = "json")]
    definition!("jsonc", ["jsonc"], None),
    #[cfg(feature = "toy")]
    definition!("toy", ["toy"], None),
    #[cfg(feature = "tsx")]
    definition!("tsx", ["tsx"], None),
    #[cfg(feature = "typescript")]
    definition!("typescript", ["ts", "mts", "cts"], None),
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
    pub fn language(&'static self) -> &'static Language {
        self.language.get_or_init(|| {
            #[cfg(feature = "image")]
            if let Some(image) = self.image.get() {
                return crate::image::unpack(image).expect("this build wrote the image");
            }
            self.compile().0
        })
    }

    /// The language, and the bundled definitions that it is made of.
    pub(crate) fn compile(&'static self) -> (Language, Vec<&'static Definition>) {
        Loader::new().load_bundled(self).expect("bundled definitions are tested")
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

/// The Cargo feature that gives the bundled definition `name`, whether or not it is on.
pub(crate) fn feature(name: &str) -> Option<&str> {
    match name {
        "jsonc" => Some("json"),
        "go" | "javascript" | "json" | "jsx" | "toy" | "tsx" | "typescript" => Some(name),
        _ => None,
    }
}

fn language(name: &str) -> &'static Language {
    find(name).expect("the name is in the list").language()
}

/// The stock cover, which groups any C-like text.
pub fn c_like() -> &'static Language {
    language("c_like")
}

/// Go, with the node and field names of `go/ast`.
#[cfg(feature = "go")]
pub fn go() -> &'static Language {
    language("go")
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_optional_definition_names_a_feature_of_the_manifest() {
        for definition in &all()[1..] {
            let line = format!("\n{} = [", feature(definition.name()).unwrap());
            assert!(include_str!("../Cargo.toml").contains(&line), "{}", definition.name());
        }
    }
}
