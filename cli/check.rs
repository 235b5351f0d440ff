//! `smalti check`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::Args;

use crate::assist::Assistants;
use crate::files;
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Output, Status, Stream, count};
use crate::report::MAX_SHOWN;

const EXAMPLES: &str = "\
Examples:
  smalti check src/ tests/
  smalti check --format json app.js
  git show HEAD:app.js | smalti check --lang js -";

/// Report the errors of syntax and of names in files and folders
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// The most diagnostics to show for one file
    #[arg(long, value_name = "N", default_value_t = MAX_SHOWN)]
    max_diagnostics: usize,
}

impl Check {
    pub fn run(self) -> Result<Status, Failure> {
        let [files, errors, warnings] = [const { AtomicUsize::new(0) }; 3];
        let (languages, assistants) = (self.language.load()?, Assistants::default());
        let status =
            files::for_each_as(self.format, &self.paths, &languages, |file, text, output| {
                let parse = file.language.parse(text);
                let mut diagnostics = assistants.diagnose(file, &parse);
                diagnostics.extend(parse.name_diagnostics());
                diagnostics.sort_by_key(|found| found.range.start());
                let error_count = diagnostics.iter().filter(|found| found.is_error()).count();
                files.fetch_add(1, Ordering::Relaxed);
                errors.fetch_add(error_count, Ordering::Relaxed);
                warnings.fetch_add(diagnostics.len() - error_count, Ordering::Relaxed);
                match self.format {
                    Format::Human => output.diagnostics(
                        Stream::Stdout,
                        (&file.name, parse.text()),
                        &diagnostics,
                        self.max_diagnostics,
                    ),
                    Format::Json => {
                        output.json_record(&file.name, &diagnostics, self.max_diagnostics, &[])
                    }
                }
                Ok(())
            });
        let mut summary = Output { status, ..Output::default() };
        let [files, errors, warnings] = [files, errors, warnings].map(AtomicUsize::into_inner);
        if self.format == Format::Human && files > 0 {
            let found = match (errors, warnings) {
                (0, 0) => "no errors".into(),
                (_, 0) => count(errors, "error"),
                _ => format!("{}, {}", count(errors, "error"), count(warnings, "warning")),
            };
            let others = if status == Status::Failed { "; others could not be read" } else { "" };
            summary.note(format_args!("checked {}: {found}{others}", count(files, "file")));
        }
        Ok(summary.flush())
    }
}
