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
            let lenient = if parse.is_valid() { None } else { leniently(&parse) };
            let parse = lenient.unwrap_or(parse);
            match with_semicolons(&parse) {
                Ok((_, 0)) => {}
                Ok((text, inserted)) => return self.deliver(file, &parse, &text, inserted, output),
                Err(why) => {
                    let source = (&*file.name, parse.text());
                    output.diagnostics(Stream::Stderr, source, parse.diagnostics(), MAX_SHOWN);
                    output.note(format_args!("{}: left as it is, because {why}", file.name));
                    output.raise(Status::Errors);
                }
            }
            // A filter must pass on what it does not change.
            match self.write && file.is_standard_input() {
                true => file.save(parse.text(), parse.text(), output),
                false => Ok(()),
            }
        }))
    }

    fn deliver(
        &self,
        file: &File,
        parse: &Parse,
        text: &str,
        inserted: usize,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let (name, semicolons) = (&file.name, count(inserted, "semicolon"));
        if self.check {
            output.line(format_args!("{name}: {semicolons} missing"));
            output.raise(Status::Errors);
        } else if self.write {
            file.save(parse.text(), text, output)?;
            output.note(format_args!("{name}: inserted {semicolons}"));
        } else {
            output.diff(name, parse.text(), text);
        }
        Ok(())
    }
}

/// The text with its semicolons written out and how many they are, or else why it must stay.
fn with_semicolons(parse: &Parse) -> Result<(String, usize), &'static str> {
    if !parse.is_valid() {
        return Err("it has errors");
    }
    let edits = parse.inserted_semicolons();
    let is_same = |text: &String| {
        let after = parse.language().parse(text.as_str());
        after.is_valid() && after.ast().same_shape(parse.ast())
    };
    let text =
        Edit::apply(&edits, parse.text()).ok().filter(|text| edits.is_empty() || is_same(text));
    Ok((text.ok_or("semicolons would change its AST")?, edits.len()))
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
