//! `smalti expand`.

use std::path::PathBuf;

use clap::Args;
use smalti::quasi::Macros;

use crate::files::File;
use crate::languages::{LanguageArg, Languages};
use crate::output::{Failure, Output, Status, Stream};
use crate::report::MAX_SHOWN;

const EXAMPLES: &str = r"Examples:
  smalti expand app.js > out.js
  smalti expand --macros control.js app.js | node

A macro, in the file itself or in a macro file:
  macro \< unless (${test}) { ${...body} } \> => \< if (!${test}) { ${...body} } \>;";

/// Print a file with its macros expanded and their definitions removed
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Expand {
    /// A file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    language: LanguageArg,
    /// A file of macro definitions, which are tried before the file's own. May be repeated
    #[arg(long, value_name = "FILE")]
    macros: Vec<PathBuf>,
    /// How deep uses of macros may nest
    #[arg(long, value_name = "N", default_value_t = Macros::DEFAULT_MAX_DEPTH)]
    max_depth: usize,
    /// How many bytes longer than the file its expansion may be
    #[arg(long, value_name = "BYTES", default_value_t = Macros::DEFAULT_MAX_GROWTH)]
    max_growth: usize,
}

impl Expand {
    pub fn run(self) -> Result<Status, Failure> {
        let (file, text) = File::read(&self.file, &self.language.load()?)?;
        let mut macros = Macros::new(&file.language)
            .with_max_depth(self.max_depth)
            .with_max_growth(self.max_growth);
        let (mut output, mut same_language) = (Output::default(), Languages::default());
        same_language.chosen = Some(file.language.clone());
        for path in &self.macros {
            let (definitions, text) = File::read(path, &same_language)?;
            if let Err(error) = macros.read(&definitions.name, &text) {
                output.problems(Stream::Stderr, std::slice::from_ref(error.problem()));
                return Ok(output.flush());
            }
        }
        let expansion = macros.expand(&text);
        let diagnostics: Vec<_> =
            file.warning.iter().chain(expansion.diagnostics()).cloned().collect();
        output.diagnostics(Stream::Stderr, (&file.name, &text), &diagnostics, MAX_SHOWN);
        if expansion.is_complete() {
            let cannot = |cause| format!("cannot write the expansion of `{}`: {cause}", file.name);
            output.stdout = file.encoding.encode(expansion.text()).map_err(cannot)?;
        }
        Ok(output.flush())
    }
}
