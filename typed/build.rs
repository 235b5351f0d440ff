//! Writes one module for each bundled definition.

use std::path::PathBuf;

use smalti_language::bundled;

fn module(definition: &'static bundled::Definition) -> String {
    let name = definition.name();
    format!(
        "/// The typed AST of `{name}`.
pub mod {name} {{
/// The language.
pub fn language() -> &'static ::smalti::Language {{
    ::smalti::bundled::find({name:?}).expect(\"the build script found it\").language()
}}

{}}}
",
        definition.language().schema().to_non_exhaustive_rust()
    )
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    std::fs::write(folder.join("bundled.rs"), bundled::all().iter().map(module).collect::<String>())
}
