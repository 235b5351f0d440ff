//! `smalti reduce`.

use std::path::PathBuf;

use clap::Args;
use smalti::fuzz::External;
use smalti_project::write_atomically;

use super::page::{cannot, check_place};
use super::parsers::Limits;
use super::samples::{language_or_c_like, only};
use crate::files::File;
use crate::languages::LanguageArg;
use crate::output::{Failure, Output, Status, count};

const EXAMPLES: &str = "\
Examples:
  smalti reduce big.c --test './still-fails.sh {}'     keep what makes the script exit 0
  smalti reduce big.js --test 'my-parser {}'           keep what makes the parser crash or hang
  smalti reduce big.go --test 'gofmt {}' --status 2    keep what makes it exit 2

Exit status: 0 done, 2 wrong call, unreadable file, or a test that the file does not pass.";

/// Shrink a file for as long as a test still passes on it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Reduce {
    /// The file, or - for standard input; it is only read, and may be in any language
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// The program to run on each try; {} is the file, and without it the text is standard input
    #[arg(long, value_name = "COMMAND")]
    test: String,
    /// The exit status to keep; a crash or a hang on the whole file is kept instead
    #[arg(long, value_name = "N", default_value_t = 0)]
    status: i32,
    /// Write the result here [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    limits: Limits,
}

impl Reduce {
    pub fn run(self) -> Result<Status, Failure> {
        let test = External::new(&self.test)?;
        let language = language_or_c_like(&self.language.load()?, &self.path)?;
        let (file, text) = File::read(&self.path, &only(language))?;
        self.output.as_deref().map(check_place).transpose()?;
        let name = match self.path.file_name().filter(|_| !file.is_standard_input()) {
            Some(name) => name.to_string_lossy().into_owned(),
            None => format!("case.{}", file.language.extensions().next().unwrap_or("txt")),
        };
        let stop = super::stop_on_signals()?;
        let test = self.limits.apply(test.with_file_name(&name), &stop);
        let done = (test.reduce(&file.language, &text, self.status, &stop))
            .map_err(|cause| format!("cannot reduce `{}`: {cause}", file.name))?;
        let mut output = Output::default();
        match &self.output {
            Some(path) => {
                write_atomically(path, done.text.as_bytes()).map_err(|it| cannot(path, it))?
            }
            None => output.stdout.extend(done.text.as_bytes()),
        }
        let status = output.flush();
        let (mut output, runs) = (Output::default(), count(done.runs, "run"));
        let (before, after) = (count(text.len(), "byte"), done.text.len());
        // On a terminal, this would otherwise run on from a result with no line end.
        let gap = if self.output.is_none() && !done.text.ends_with('\n') { "\n" } else { "" };
        let stopped = if stop.is_requested() { ", stopped early" } else { "" };
        output
            .note(format_args!("{gap}{before} to {after} in {runs}{stopped}; kept: {}", done.kept));
        if done.text.is_empty() && !text.is_empty() {
            output.note("warning: the test passes on an empty file too; does it read the file?");
        }
        Ok(status.max(output.flush()))
    }
}
