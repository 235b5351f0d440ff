//! `smalti asi`.

use std::path::PathBuf;

use clap::Args;
use smalti::lexer::{Flags, TokenKind};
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
            if parse.is_valid() {
                return self.insert(file, &parse, output);
            } else if let Some(lenient) = leniently(&parse) {
                return self.insert(file, &lenient, output);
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

    fn insert(&self, file: &File, parse: &Parse, output: &mut Output) -> Result<(), Failure> {
        let edits = parse.inserted_semicolons();
        if edits.is_empty() && !(self.write && file.is_standard_input()) {
            return Ok(());
        }
        let after = Edit::apply(&edits, parse.text()).map(|text| file.language.parse(text));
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

/// `parse` again, as if its language let a semicolon be left out at a line's end or before `}`.
/// `None` if the language has a policy of its own, or the text has other errors.
fn leniently(parse: &Parse) -> Option<Parse> {
    let (language, text) = (parse.language(), parse.text());
    let parser = language.parser();
    if *parser.preparser().semicolons() != Default::default() {
        return None;
    }
    let mut tokens = parser.preparse(text).0;
    for token in &mut tokens {
        let closes = token.kind == TokenKind::END || &text[token.range()] == "}";
        if closes || token.is(Flags::LINE_START) {
            token.flags |= Flags::AFTER_SEMICOLON;
        }
    }
    Some(language.lower(text.into(), parser.meld(text, tokens))).filter(Parse::is_valid)
}
