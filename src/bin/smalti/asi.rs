//! `smalti asi`.

use std::path::PathBuf;

use clap::Args;
use smalti::lexer::Flags;
use smalti::{Edit, Parse};

use crate::files::{self, File};
use crate::languages::LanguageArg;
use crate::output::{Failure, Output, Status, Stream, count};
use crate::report::MAX_SHOWN;

const EXAMPLES: &str = "\
Examples:
  smalti asi app.js           show where semicolons belong
  smalti asi --write src/     put them in
  smalti asi --check src/     exit with 1 if any is missing";

/// Write out the semicolons that a file leaves out
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Asi {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// Change the files, and show no diff
    #[arg(long, conflicts_with = "check")]
    write: bool,
    /// Name the files that lack a semicolon, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Asi {
    pub fn run(self) -> Result<Status, Failure> {
        Ok(files::for_each(&self.paths, &self.language.load()?, |file, text, output| {
            let parse = file.language.parse(text);
            if let Some(edits) = semicolons(&parse) {
                return self.insert(file, &parse, &edits, output);
            }
            output.diagnostics(
                Stream::Stderr,
                (&file.name, parse.text()),
                parse.diagnostics(),
                MAX_SHOWN,
            );
            output.note(format_args!("{}: left as it is, because it has errors", file.name));
            Ok(())
        }))
    }

    fn insert(
        &self,
        file: &File,
        parse: &Parse,
        edits: &[Edit],
        output: &mut Output,
    ) -> Result<(), Failure> {
        if edits.is_empty() && !(self.write && file.is_standard_input()) {
            return Ok(());
        }
        let after = Edit::apply(edits, parse.text()).map(|text| file.language.parse(text));
        let Some(after) =
            after.filter(|after| after.is_valid() && after.ast().same_shape(parse.ast()))
        else {
            return Err(format!(
                "`{}` is left as it is: semicolons would change its AST",
                file.name
            )
            .into());
        };
        if self.check {
            output.line(format_args!("{}: {} missing", file.name, count(edits.len(), "semicolon")));
            output.raise(Status::Errors);
        } else if self.write {
            file.save(after.text(), output)?;
            output.note(format_args!(
                "{}: inserted {}",
                file.name,
                count(edits.len(), "semicolon")
            ));
        } else {
            output.diff(&file.name, parse.text(), after.text());
        }
        Ok(())
    }
}

/// The semicolons that the language inserts, and those that it requires and a line's end lacks.
/// `None` if the text has any other error.
fn semicolons(parse: &Parse) -> Option<Vec<Edit>> {
    let tokens = parse.cover().tokens();
    let ends_line = |edit: &Edit| {
        let later = &tokens[tokens.partition_point(|token| token.start < edit.range.end())..];
        later
            .iter()
            .find(|token| !token.range().is_empty())
            .is_none_or(|next| next.is(Flags::LINE_START) || &parse.text()[next.range()] == "}")
    };
    let mut edits = parse.inserted_semicolons();
    for error in parse.diagnostics().iter().filter(|found| found.is_error()) {
        match &error.fix[..] {
            [edit] if edit.text == ";" && edit.range.is_empty() && ends_line(edit) => {
                edits.push(edit.clone());
            }
            _ => return None,
        }
    }
    edits.sort_by_key(|edit| edit.range.start());
    Some(edits)
}
