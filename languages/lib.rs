//! The languages that come with Smalti, one to a folder.
//!
//! A folder holds a definition, its corpus files, the statistics that rank its repairs, and the Rust
//! code for what a definition cannot say: lexer [`Hook`]s and a [`Check`] on the AST. This crate only
//! lists them, and compiles no definition. It sees nothing but the public interfaces of the lexer and
//! the AST, so a bundled language can do only what a user's can. Programs reach these languages
//! through `smalti::bundled`.

#[cfg(feature = "go")]
#[path = "go/layout.rs"]
mod go;
#[cfg(feature = "javascript")]
mod javascript;
#[cfg(feature = "jsx")]
mod jsx;

use std::sync::Arc;

use smalti_ast::Check;
use smalti_lexer::Hook;
use smalti_scope::NameHook;

/// What a loader needs of one language's folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Package {
    /// The name of the language and of its folder.
    pub name: &'static str,
    /// The extensions that the definition states. They are repeated here so that finding a file's
    /// language reads no definition.
    pub extensions: &'static [&'static str],
    /// The names of the files that it takes whatever their extension, repeated likewise.
    pub files: &'static [&'static str],
    /// What editors call it, repeated likewise.
    pub aliases: &'static [&'static str],
    /// The language that it adds syntax to, and whose files it can therefore read.
    pub dialect_of: Option<&'static str>,
    /// Whether it came after the first release, when users may have had a language of their own with
    /// its name or its extensions. Theirs then comes first, wherever it is found.
    pub yields: bool,
    /// The text of its `.smalti` file.
    pub definition: &'static str,
    /// A short valid text, which a new dialect starts with.
    pub sample: &'static str,
    /// Its lexer hooks, under the names that a `hook` setting uses.
    pub hooks: &'static [(&'static str, MakeHook)],
    /// Its hooks on names, under the names that a `hook` clause uses.
    pub name_hooks: &'static [(&'static str, MakeNameHook)],
    /// Its hooks on layout, under the names that a `hook` clause uses.
    pub layout_hooks: &'static [(&'static str, MakeLayoutHook)],
    /// The check that runs on it and on every language that extends it.
    pub check: Option<fn() -> Arc<dyn Check>>,
}

impl Package {
    /// The Cargo feature that gives it.
    pub fn feature(&self) -> &'static str {
        FEATURES.iter().find(|(name, _)| *name == self.name).map_or(self.name, |(_, it)| it)
    }
}

/// Makes a lexer hook.
pub type MakeHook = fn() -> Arc<dyn Hook>;
/// Makes a hook on layout.
pub type MakeLayoutHook = fn() -> Arc<dyn smalti_print::LayoutHook>;
/// Makes a hook on names.
pub type MakeNameHook = fn() -> Arc<dyn NameHook>;

/// The package in the folder `$name`, with no hooks and no check.
#[allow(unused_macros, reason = "a build may have no language")]
macro_rules! package {
    ($name:literal, $extensions:expr) => {
        Package {
            name: $name,
            extensions: &$extensions,
            definition: include_str!(concat!($name, "/", $name, ".smalti")),
            sample: include_str!(concat!($name, "/sample.txt")),
            yields: false,
            files: &[],
            aliases: &[],
            dialect_of: None,
            hooks: &[],
            name_hooks: &[],
            layout_hooks: &[],
            check: None,
        }
    };
}

/// The languages whose features are on. Where two claim an extension the first has it, so a `.js`
/// file may hold JSX.
pub const PACKAGES: &[Package] = &[
    #[cfg(feature = "c")]
    Package { yields: true, ..package!("c", ["c", "h"]) },
    #[cfg(feature = "go")]
    Package { layout_hooks: &[("go", || Arc::new(go::Hook))], ..package!("go", ["go"]) },
    #[cfg(feature = "java")]
    Package { yields: true, ..package!("java", ["java"]) },
    #[cfg(feature = "jsx")]
    Package {
        aliases: &["javascriptreact"],
        dialect_of: Some("javascript"),
        hooks: jsx::HOOKS,
        check: Some(jsx::check),
        ..package!("jsx", ["jsx", "js"])
    },
    #[cfg(feature = "javascript")]
    Package {
        check: Some(javascript::check),
        name_hooks: javascript::NAME_HOOKS,
        layout_hooks: &[("javascript", || Arc::new(javascript::layout::Hook))],
        ..package!("javascript", ["js", "mjs", "cjs"])
    },
    #[cfg(feature = "json")]
    package!("json", ["json"]),
    #[cfg(feature = "json")]
    Package {
        files: &[
            "tsconfig*.json",
            "jsconfig*.json",
            "*.code-workspace",
            ".eslintrc.json",
            ".babelrc",
            "devcontainer.json",
            ".devcontainer.json",
            "deno.json",
            "api-extractor.json",
            "typedoc.json",
            "tslint.json",
            "language-configuration.json",
            ".vscode/*.json",
        ],
        dialect_of: Some("json"),
        ..package!("jsonc", ["jsonc"])
    },
    #[cfg(feature = "rust")]
    Package { yields: true, ..package!("rust", ["rs"]) },
    #[cfg(feature = "toy")]
    package!("toy", ["toy"]),
    #[cfg(feature = "tsx")]
    Package {
        aliases: &["typescriptreact"],
        dialect_of: Some("typescript"),
        ..package!("tsx", ["tsx"])
    },
    #[cfg(feature = "typescript")]
    package!("typescript", ["ts", "mts", "cts"]),
];

/// The name of each language with the Cargo feature that gives it, whether or not that is on.
pub const FEATURES: &[(&str, &str)] = &[
    ("c", "c"),
    ("go", "go"),
    ("java", "java"),
    ("javascript", "javascript"),
    ("json", "json"),
    ("jsonc", "json"),
    ("jsx", "jsx"),
    ("rust", "rust"),
    ("toy", "toy"),
    ("tsx", "tsx"),
    ("typescript", "typescript"),
];

/// The name of each language that has statistics, with their stored text. No feature hides them,
/// because a language that has none borrows those of its closest relative.
pub const STATISTICS: &[(&str, &str)] = &[
    ("c", include_str!("c/c.stats")),
    ("go", include_str!("go/go.stats")),
    ("java", include_str!("java/java.stats")),
    ("javascript", include_str!("javascript/javascript.stats")),
    ("json", include_str!("json/json.stats")),
    ("jsx", include_str!("jsx/jsx.stats")),
    ("rust", include_str!("rust/rust.stats")),
    ("tsx", include_str!("tsx/tsx.stats")),
    ("typescript", include_str!("typescript/typescript.stats")),
];

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn the_lists_agree_with_the_folders_and_the_manifest() {
        let entries = Path::new(env!("CARGO_MANIFEST_DIR")).read_dir().unwrap();
        for folder in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
            let name = folder.file_name().unwrap().to_str().unwrap();
            let (_, feature) = FEATURES.iter().find(|(known, _)| *known == name).expect(name);
            assert!(include_str!("Cargo.toml").contains(&format!("\n{feature} = [")), "{name}");
            let has_statistics = folder.join(name).with_extension("stats").exists();
            assert_eq!(
                STATISTICS.iter().any(|(known, _)| *known == name),
                has_statistics,
                "{name}"
            );
        }
    }
}
