//! `smalti format`.

use std::path::PathBuf;

use clap::Args;
use smalti::Parse;
use smalti::print::FormatOptions;
use smalti::quasi::Macros;

use crate::files::{self, File};
use crate::languages::LanguageArg;
use crate::output::{Failure, Output, Status, Stream};
use crate::report::MAX_SHOWN;

const EXAMPLES: &str = "\
Examples:
  smalti format app.js                   print it
  smalti format --write src/             change the files
  smalti format --check src/             exit with 1 if any file would change
  smalti format --lang go - < main.go";

/// Lay code out anew, or leave it alone if that would change the program
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Format {
    /// Files, folders, or - for standard input
    #[arg(value_name = "PATH", default_value = "-")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// Change the files, and print nothing of them
    #[arg(long, conflicts_with = "check")]
    write: bool,
    /// Name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// How many columns a line should have at most [default: as .editorconfig or the definition says]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    width: Option<u16>,
}

impl Format {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(files::for_each(&self.paths, &self.language.load()?, |file, text, output| {
            let parse = file.language.parse(text);
            let (name, old) = (&file.name, parse.text());
            let new = self.formatted(file, &parse, output)?;
            let new = new.as_deref().unwrap_or(old);
            if self.check && new != old {
                output.line(format_args!("{name}: not formatted"));
                output.raise(Status::Errors);
            } else if self.write && (new != old || file.is_standard_input()) {
                file.save(old, new, output)?;
            } else if !self.write && !self.check {
                output.stdout.extend(file.encoding.encode(new).map_err(|cause| cause.to_string())?);
            }
            Ok(())
        }))
    }

    /// The new text, unless the file must stay as it is. Its problems go to `output`.
    fn formatted(
        &self,
        file: &File,
        parse: &Parse,
        output: &mut Output,
    ) -> Result<Option<String>, Failure> {
        let (name, text) = (&file.name, parse.text());
        // Standard input has the settings of a file in this folder.
        let extension = file.language.extensions().next().filter(|_| file.is_standard_input());
        let path =
            extension.map_or(file.path.clone(), |extension| format!("input.{extension}").into());
        let own = file.language.style().rules.indent;
        let mut options = smalti_project::format_options(&path, FormatOptions::default(), own)?;
        options.width = self.width.map(usize::from).or(options.width);
        if !parse.is_valid() && !Macros::new(&file.language).definitions(text).is_empty() {
            output.note(format_args!("{name}: left as it is, since it defines macros"));
            return Ok(None);
        }
        let mut problems = file.diagnostics(parse);
        problems.retain(|found| found.is_error());
        let formatted = parse.format(&options).map_err(|refusal| problems.push(*refusal)).ok();
        output.diagnostics(Stream::Stderr, (name, text), &problems, MAX_SHOWN);
        if formatted.is_none() {
            output.note(format_args!("{name}: left as it is"));
        }
        Ok(formatted)
    }
}
