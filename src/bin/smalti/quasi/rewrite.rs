//! `smalti rewrite`.

use std::path::PathBuf;

use clap::Args;
use smalti::quasi;

use super::job;
use crate::files::File;
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Output, Status, Stream, count};
use crate::report::MAX_SHOWN;

const EXAMPLES: &str = "\
Examples:
  smalti rewrite '${f} && ${f}()' '${f}?.()' src/        show a diff
  smalti rewrite --write 'negate(${x})' '!${x}' src/     change the files
  smalti rewrite --write 'debugger;' '' src/             delete each match";

/// Replace the code that matches a pattern, keeping its meaning and its comments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Rewrite {
    /// Code with holes: ${x}, ${x: Kind} and ${...xs}
    pattern: String,
    /// What takes its place, with the same holes
    replacement: String,
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// Change the files, and show no diff
    #[arg(long)]
    write: bool,
}

impl Rewrite {
    pub fn run(self) -> Result<Status, Failure> {
        let files = (&self.paths[..], &self.language.load()?, Format::Human);
        let prepare =
            |language: &_| quasi::Rewrite::new(language, &self.pattern, &self.replacement);
        Ok(job::for_each(files, prepare, |rewrite, file, text, output| {
            if !rewrite.pattern().may_match(&text) {
                return self.pass_on(file, &text, output);
            }
            let parse = file.language.parse(text);
            let (name, text) = (&file.name, parse.text());
            let rewritten = rewrite.apply(&parse);
            if let Ok(new) = &rewritten {
                output.diagnostics(Stream::Stderr, (name, text), new.diagnostics(), MAX_SHOWN);
            }
            match rewritten {
                Ok(new) if new.text() == text => return self.pass_on(file, text, output),
                Ok(new) if self.write => {
                    file.save(new.text(), output)?;
                    output.note(format_args!("{name}: made {}", count(new.count(), "replacement")));
                }
                Ok(new) => output.diff(name, text, new.text()),
                Err(error) => {
                    let diagnostics = std::slice::from_ref(error.diagnostic());
                    output.diagnostics(Stream::Stderr, (name, text), diagnostics, 1);
                    output.note(format_args!("{name}: left as it is"));
                    return self.pass_on(file, text, output);
                }
            }
            Ok(())
        }))
    }

    /// In a pipe, text that does not change must still come out.
    fn pass_on(&self, file: &File, text: &str, output: &mut Output) -> Result<(), Failure> {
        if self.write && file.is_standard_input() { file.save(text, output) } else { Ok(()) }
    }
}
