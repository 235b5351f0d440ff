//! A definition as a Rust module: its typed AST, and a function that gives its language.
//!
//! In `build.rs`, with `smalti` among the build dependencies:
//!
//! ```no_run
//! # mod smalti { pub use smalti_language::*; }
//! fn main() -> Result<(), smalti::DefinitionError> {
//!     smalti::codegen::build("tiny.smalti")
//! }
//! ```
//!
//! The crate then has the module with `pub mod ast { include!(concat!(env!("OUT_DIR"), "/tiny.rs")); }`.

use std::path::{Path, PathBuf};

use smalti_ast::Diagnostic;
use text_size::TextRange;

use crate::{DefinitionError, Loader, Problem};

/// For a build script: writes the module for the definition `NAME.smalti` to `NAME.rs` in `OUT_DIR`.
///
/// The module has what [`Schema::to_rust`](smalti_ast::Schema::to_rust) gives, and `language()`, in
/// which the definition and the files that it extends are embedded. Cargo is told to run the script
/// again when one of them changes, and shows their warnings.
pub fn build(definition: impl AsRef<Path>) -> Result<(), DefinitionError> {
    let path = definition.as_ref();
    let failure = |message: String| {
        let diagnostic = Diagnostic::error("unwritable", TextRange::default(), message);
        DefinitionError { problems: vec![Problem::new(&path.to_string_lossy(), "", diagnostic)] }
    };
    let folder = std::env::var_os("OUT_DIR")
        .ok_or_else(|| failure("`OUT_DIR` is not set; call this from a build script".into()))?;
    let sources = Loader::new().sources(path)?;
    let mut files = String::new();
    for (path, text) in &sources {
        println!("cargo::rerun-if-changed={}", path.display());
        files += &format!("        ({:?}, {text:?}),\n", path.to_string_lossy());
    }
    let (language, warnings) = Loader::new().lint_file(path)?;
    for warning in warnings {
        println!("cargo::warning={}", warning.to_string().replace(['\n', '\r'], " "));
    }
    let module = format!(
        "/// The language. It is compiled on first use.
#[allow(dead_code)]
pub fn language() -> &'static ::smalti::Language {{
    static LANGUAGE: ::std::sync::OnceLock<::smalti::Language> = ::std::sync::OnceLock::new();
    let files = [
{files}    ];
    LANGUAGE.get_or_init(|| {{
        let loader = ::smalti::Loader::new().without_files();
        let loader = files.iter().fold(loader, |loader, (path, text)| loader.with_file(path, text));
        loader.load(files[0].0, files[0].1).expect(\"the build script loaded this definition\")
    }})
}}

{}",
        language.schema().to_rust()
    );
    let target =
        PathBuf::from(folder).join(path.file_name().unwrap_or_default()).with_extension("rs");
    std::fs::write(&target, module)
        .map_err(|cause| failure(format!("cannot write `{}`: {cause}", target.display())))
}
