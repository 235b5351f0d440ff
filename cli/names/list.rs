//! `smalti names`.

use std::path::PathBuf;

use clap::Args;
use smalti::LineIndex;
use smalti::names::{Name, Usage};

use crate::files;
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Status, Stream};
use crate::report::{MAX_SHOWN, json_array, json_string, range_json};

const EXAMPLES: &str = "\
Examples:
  smalti names app.js
  smalti names --free src/               only the names that nothing declares";

/// List each declaration and reference, with the declaration that it means
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Names {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    /// List only the names that their file does not declare
    #[arg(long)]
    free: bool,
}

impl Names {
    pub fn run(self) -> Result<Status, Failure> {
        let languages = self.language.load()?;
        Ok(files::for_each_as(self.format, &self.paths, &languages, |file, text, output| {
            let parse = file.language.parse(text);
            let (names, diagnostics) = (parse.names(), file.diagnostics(&parse));
            let listed = names.all().filter(|name| !self.free || name.symbol().is_none());
            if self.format == Format::Json {
                let more = [("names", &*json_array(listed.map(json)))];
                output.json_record(&file.name, &diagnostics, MAX_SHOWN, &more);
                return Ok(());
            }
            let lines = LineIndex::new(parse.text());
            let place = |name: Name<'_>| {
                let (line, column) = lines.line_and_column(name.range().start());
                format!("{line}:{column}")
            };
            for name in listed {
                let meant = match name.symbol().map(|symbol| symbol.declaration()) {
                    Some(first) if first == name => String::new(),
                    Some(first) => format!(" (declared at {})", place(first)),
                    None => " (free)".into(),
                };
                let (at, verb) = (place(name), verb(name));
                output.line(format_args!("{}:{at}: {verb} {}{meant}", file.name, name.text()));
            }
            output.diagnostics(Stream::Stderr, (&file.name, parse.text()), &diagnostics, MAX_SHOWN);
            Ok(())
        }))
    }
}

fn verb(name: Name<'_>) -> &'static str {
    match name.usage() {
        Usage::Declares => "declares",
        Usage::Writes => "writes",
        Usage::Updates => "updates",
        _ => "reads",
    }
}

fn json(name: Name<'_>) -> String {
    let start = name.symbol().map(|symbol| u32::from(symbol.declaration().range().start()));
    let declaration = start.map_or("null".into(), |start| start.to_string());
    let (range, text, verb) = (range_json(name.range()), json_string(name.text()), verb(name));
    format!(r#"{{{range},"name":{text},"usage":"{verb}","declaration":{declaration}}}"#)
}
