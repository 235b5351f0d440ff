//! `smalti explain`.

use std::path::PathBuf;

use clap::Args;
use smalti::explain::{Explanation, FormSource, Outcome};

use crate::files;
use crate::languages::LanguageArg;
use crate::location::Location;
use crate::output::{Failure, Format, Status};
use crate::report::{MAX_SHOWN, json_array, json_string, range_json};

const EXAMPLES: &str = "\
Examples:
  smalti explain app.js --at 3:14
  smalti explain --lang my.smalti a.my --at 120";

/// Say which forms competed for a token, which won, and why
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    /// A file, or - for standard input
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// The place of the token, or one in the gap before it
    #[arg(long, value_name = "OFFSET|LINE:COLUMN")]
    at: Location,
    #[command(flatten)]
    language: LanguageArg,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

impl Explain {
    pub fn run(self) -> Result<Status, Failure> {
        if self.path.is_dir() {
            return Err(format!("`{}` is a folder; name one file", self.path.display()).into());
        }
        let (languages, paths) = (self.language.load()?, std::slice::from_ref(&self.path));
        Ok(files::for_each_as(self.format, paths, &languages, |file, text, output| {
            let (offset, parse) = (self.at.offset(&file.name, &text)?, file.language.parse(text));
            let why = parse.explain(offset);
            if self.format == Format::Json {
                let more = [("explanation", &*json(&why))];
                output.json_record(&file.name, parse.diagnostics(), MAX_SHOWN, &more);
            } else {
                let place = Location::of(parse.text(), why.range.start());
                output.line(format_args!("{}:{place}: {}", file.name, why.to_string().trim_end()));
            }
            if !parse.is_valid() {
                output.raise(Status::Errors);
            }
            Ok(())
        }))
    }
}

fn json(why: &Explanation) -> String {
    let node =
        |forms: &Vec<FormSource>| json_array(forms.iter().map(|it| format!("{{{}}}", keys(it))));
    let offer = |(form, outcome): &(FormSource, Outcome)| {
        format!(r#"{{{},"outcome":"{}"}}"#, keys(form), outcome.code())
    };
    let (open, offers) =
        (json_array(why.open.iter().map(node)), json_array(why.offers.iter().map(offer)));
    let (range, kind) = (range_json(why.range), json_string(&why.kind));
    format!(r#"{{{range},"kind":{kind},"open":{open},"offers":{offers}}}"#)
}

fn keys(form: &FormSource) -> String {
    let written = form.written.as_ref().map_or("null".into(), |it| {
        let (file, range) = (json_string(&it.file), range_json(it.range));
        format!(r#"{{"file":{file},{range},"line":{},"column":{}}}"#, it.line, it.column)
    });
    format!(
        r#""form":{},"sort":{},"written":{written}"#,
        json_string(&form.name),
        json_string(&form.sort)
    )
}
