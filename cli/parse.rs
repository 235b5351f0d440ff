//! `smalti parse`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::files::{self, File};
use crate::languages::LanguageArg;
use crate::output::{self, Failure, Output, Status, Stream};
use crate::report::MAX_SHOWN;
use crate::stages::Stage;

const EXAMPLES: &str = "\
Examples:
  smalti parse app.js
  smalti parse --format json app.js
  echo 'if (a) --b' | smalti parse --lang javascript --stage cover -
  echo 'f(1 + ' | smalti parse --lang javascript --stage completed -";

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// An indented tree or list
    Human,
    /// One line of JSON for each file
    Json,
    /// The file's own bytes, printed from the lossless tree
    Text,
}

/// Show the AST of files, or an earlier stage
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Parse {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// What to show
    #[arg(long, value_enum, default_value = "ast")]
    stage: Stage,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// The most diagnostics to show for one file
    #[arg(long, value_name = "N", default_value_t = MAX_SHOWN)]
    max_diagnostics: usize,
}

impl Parse {
    pub fn run(self) -> Result<Status, Failure> {
        let several = self.paths.len() > 1 || self.paths.iter().any(|path| path.is_dir());
        let format = match self.format {
            Format::Json => output::Format::Json,
            Format::Human | Format::Text => output::Format::Human,
        };
        Ok(files::for_each_as(format, &self.paths, &self.language.load()?, |file, text, output| {
            if several && self.format == Format::Human {
                output.line(format_args!("==> {} <==", file.name));
            }
            self.show(file, &file.language.parse(text), output)
        }))
    }

    fn show(&self, file: &File, parse: &smalti::Parse, output: &mut Output) -> Result<(), Failure> {
        let diagnostics = file.diagnostics(parse);
        match self.format {
            Format::Json => {
                let more = self.stage.json(parse);
                let more: Vec<_> = more.iter().map(|(key, json)| (*key, json.as_str())).collect();
                output.json_record(&file.name, &diagnostics, self.max_diagnostics, &more);
                return Ok(());
            }
            Format::Human => output.stdout.extend(self.stage.readable(parse).as_bytes()),
            Format::Text if self.stage == Stage::Completed => {
                output.stdout.extend(parse.completed().as_bytes());
            }
            Format::Text => {
                let bytes = file.encoding.encode(&parse.syntax().to_string());
                output.stdout.extend(
                    bytes.map_err(|cause| format!("cannot print `{}`: {cause}", file.name))?,
                );
            }
        }
        output.diagnostics(
            Stream::Stderr,
            (&file.name, parse.text()),
            &diagnostics,
            self.max_diagnostics,
        );
        Ok(())
    }
}
