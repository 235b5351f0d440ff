//! `smalti rewrite`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use smalti::quasi::{self, Error, Pattern, Rewritten};
use smalti::{Diagnostic, Parse};

use super::{advice, job};
use crate::files::File;
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Output, Status, Stream, count};
use crate::report::MAX_SHOWN;

const EXAMPLES: &str = "\
Examples:
  smalti rewrite '${f} && ${f}()' '${f}?.()' src/        show a diff
  smalti rewrite --write 'negate(${x})' '!${x}' src/     change the files
  smalti rewrite --write 'debugger;' '' src/             delete each match
  smalti rewrite --check 'debugger;' '' src/             exit with 1 if any file would change";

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
    #[arg(long, conflicts_with = "check")]
    write: bool,
    /// Name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

/// What is done with the files of one language.
enum Plan {
    Replace(quasi::Rewrite),
    /// The language has the pattern but not the replacement, so each file with a match is reported.
    Refuse(Pattern, Error),
}

impl Rewrite {
    pub fn run(self) -> Result<Status, Failure> {
        let files = (&self.paths[..], &self.language.load()?, Format::Human);
        let prepare = |language: &_| {
            quasi::Rewrite::new(language, &self.pattern, &self.replacement).map(Plan::Replace)
        };
        let fall_back = |language: &_, error| {
            Some(Plan::Refuse(Pattern::new(language, &self.pattern).ok()?, error))
        };
        let has_matched = AtomicBool::new(false);
        let status = job::for_each(files, prepare, fall_back, |plan, file, text, output| {
            let pattern = match plan {
                Plan::Replace(rewrite) => rewrite.pattern(),
                Plan::Refuse(pattern, _) => pattern,
            };
            if !pattern.may_match(&text) {
                return self.pass_on(file, &text, output);
            }
            let parse = file.language.parse(text);
            let rewritten = match plan {
                Plan::Replace(rewrite) => {
                    rewrite.apply(&parse).map_err(|error| error.diagnostic().clone().into())
                }
                Plan::Refuse(pattern, error) => match refusal(pattern, error, &parse) {
                    Some(diagnostic) => Err(diagnostic.into()),
                    None => return Ok(()),
                },
            };
            let is_match = !rewritten.as_ref().is_ok_and(|new| new.count() == 0);
            has_matched.fetch_or(is_match, Ordering::Relaxed);
            self.report(file, &parse, rewritten, output)
        });
        if !has_matched.into_inner() {
            advice::hint_at_holes(&self.pattern);
        }
        Ok(status)
    }

    fn report(
        &self,
        file: &File,
        parse: &Parse,
        rewritten: Result<Rewritten, Box<Diagnostic>>,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let (name, text) = (&file.name, parse.text());
        let new = match rewritten {
            Ok(new) => new,
            Err(diagnostic) => {
                output.diagnostics(Stream::Stderr, (name, text), &[*diagnostic], 1);
                output.note(format_args!("{name}: left as it is"));
                return self.pass_on(file, text, output);
            }
        };
        let mut warnings = Vec::from_iter(advice::incomplete_search(parse));
        warnings.extend_from_slice(new.diagnostics());
        output.diagnostics(Stream::Stderr, (name, text), &warnings, MAX_SHOWN);
        let replacements = count(new.count(), "replacement");
        if new.text() == text {
            self.pass_on(file, text, output)?;
        } else if self.check {
            output.line(format_args!("{name}: {replacements} to make"));
            output.raise(Status::Errors);
        } else if self.write {
            file.save(text, new.text(), output)?;
            output.note(format_args!("{name}: made {replacements}"));
        } else {
            output.diff(name, text, new.text());
        }
        Ok(())
    }

    /// In a pipe, text that does not change must still come out.
    fn pass_on(&self, file: &File, text: &str, output: &mut Output) -> Result<(), Failure> {
        if self.write && file.is_standard_input() { file.save(text, text, output) } else { Ok(()) }
    }
}

/// The error for the first match in `parse`, whose language gives `error` for the replacement.
fn refusal(pattern: &Pattern, error: &Error, parse: &Parse) -> Option<Diagnostic> {
    let range = match pattern.find(parse) {
        Ok(matches) => matches.first()?.range(),
        Err(undecided) => return Some(undecided.diagnostic().clone()),
    };
    let (language, cause) = (parse.language().name(), error.diagnostic());
    let message = format!("this matches, but the replacement is not {language}: {}", cause.message);
    Some(Diagnostic::error(&cause.code, range, message))
}
