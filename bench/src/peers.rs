//! The parsers that are compared, for each language.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use oxc_allocator::Allocator;
use oxc_span::SourceType;
use smalti::Language;

use crate::{Failure, corpus, timing};

/// A language that both Smalti and tree-sitter know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// JavaScript.
    JavaScript,
    /// TypeScript, with no JSX.
    TypeScript,
    /// Go.
    Go,
    /// Java.
    Java,
    /// Rust.
    Rust,
    /// C.
    C,
}

impl Dialect {
    /// The extension of its files.
    pub fn extension(self) -> &'static str {
        match self {
            Dialect::JavaScript => "js",
            Dialect::TypeScript => "ts",
            Dialect::Go => "go",
            Dialect::Java => "java",
            Dialect::Rust => "rs",
            Dialect::C => "c",
        }
    }

    /// The bundled language that takes its files.
    pub fn smalti(self) -> Result<&'static Language, Failure> {
        let mut definitions = smalti::bundled::all().iter();
        let found = definitions.find(|known| known.extensions().contains(&self.extension()));
        Ok(found.ok_or(format!("{self:?} is not bundled"))?.language())
    }

    /// tree-sitter, with the language's own grammar.
    pub fn tree_sitter(self) -> tree_sitter::Parser {
        let grammar = match self {
            Dialect::JavaScript => tree_sitter_javascript::LANGUAGE,
            Dialect::TypeScript => tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
            Dialect::Go => tree_sitter_go::LANGUAGE,
            Dialect::Java => tree_sitter_java::LANGUAGE,
            Dialect::Rust => tree_sitter_rust::LANGUAGE,
            Dialect::C => tree_sitter_c::LANGUAGE,
        };
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&grammar.into()).expect("the pinned grammars suit the pinned library");
        parser
    }

    /// Whether oxc's parser accepts `text`, and how long it takes; `None` if it lacks the language.
    pub fn oxc(self, text: &str) -> Option<(bool, Duration)> {
        let source_type = match self {
            Dialect::JavaScript => SourceType::unambiguous(),
            Dialect::TypeScript => SourceType::ts(),
            _ => return None,
        };
        let allocator = Allocator::default();
        let (parsed, time) =
            timing::timed(|| oxc_parser::Parser::new(&allocator, text, source_type).parse());
        Some((!parsed.panicked && parsed.diagnostics.is_empty(), time))
    }

    /// The name of a parser that was written by hand for the language.
    pub fn specialist(self) -> &'static str {
        if self == Dialect::Rust { "syn" } else { "oxc" }
    }

    /// Whether that parser accepts `text`, and how long it takes; `None` if there is none.
    pub fn by_specialist(self, text: &str) -> Option<(bool, Duration)> {
        if self != Dialect::Rust {
            return self.oxc(text);
        }
        let (parsed, time) = timing::timed(|| syn::parse_file(text));
        Some((parsed.is_ok(), time))
    }

    /// Whether `text` passes oxc's parser and then its semantic pass, which resolves names and finds early errors.
    pub fn oxc_with_names(self, text: &str) -> (bool, Duration) {
        let is_typed = self == Dialect::TypeScript;
        let source_type = if is_typed { SourceType::ts() } else { SourceType::unambiguous() };
        let allocator = Allocator::default();
        timing::timed(|| {
            let parsed = oxc_parser::Parser::new(&allocator, text, source_type).parse();
            let builder = oxc_semantic::SemanticBuilder::new().with_check_syntax_error(true);
            let built = builder.build(&parsed.program);
            let is_valid = parsed.diagnostics.is_empty() && built.diagnostics.is_empty();
            std::mem::forget(built);
            is_valid
        })
    }
}

/// The `smalti` binary: `$SMALTI`, or else this checkout's, built for release.
pub fn smalti_binary() -> Result<PathBuf, Failure> {
    if let Some(path) = std::env::var_os("SMALTI") {
        return Ok(std::path::absolute(path)?);
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    eprintln!("building smalti for release");
    let arguments = ["build", "--release", "--bin", "smalti", "--target-dir", "target"];
    corpus::output(Command::new(env!("CARGO")).args(arguments), &root)?;
    Ok(root.join("target/release/smalti"))
}
