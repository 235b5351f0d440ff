//! `smalti search`.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use smalti::TextRange;
use smalti::quasi::{Extent, Match, Pattern};

use super::{advice, job};
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Output, Status, Stream};
use crate::report::{json_array, json_string, range_json};

const EXAMPLES: &str = "\
Examples:
  smalti search 'console.log(${...args})' src/
  smalti search '${x} === ${x}' src/                 a repeated hole matches equal trees
  smalti search 'setTimeout(${f: Literal}, ${_})' .  a hole can name a kind
  smalti search '\\< size \\>' src/                    a word, as a key or member too
  smalti search -- '-${x}' app.js                    a pattern that begins with a dash";

/// The most characters that are shown on each side of a match's start.
const SHOWN: usize = 160;

/// Find the code that matches a pattern
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Search {
    /// Code with holes: ${x}, ${x: Kind} and ${...xs}
    pattern: String,
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

impl Search {
    pub fn run(self) -> Result<Status, Failure> {
        let files = (&self.paths[..], &self.language.load()?, self.format);
        let prepare = |language: &_| Pattern::new(language, &self.pattern);
        let has_matched = AtomicBool::new(false);
        let status = job::for_each(
            files,
            prepare,
            |_, _| None,
            |pattern, file, text, output| {
                let parse = pattern.may_match(&text).then(|| file.language.parse(text));
                let found = parse.as_ref().map_or(Ok(Vec::new()), |parse| pattern.find(parse));
                let (matches, problems) = match found {
                    Ok(matches) => (
                        matches,
                        Vec::from_iter(parse.as_ref().and_then(advice::incomplete_search)),
                    ),
                    Err(error) => (Vec::new(), vec![error.diagnostic().clone()]),
                };
                has_matched.fetch_or(!matches.is_empty(), Ordering::Relaxed);
                let (name, text) = (&*file.name, parse.as_ref().map_or("", |parse| parse.text()));
                match self.format {
                    Format::Human => {
                        output.diagnostics(Stream::Stderr, (name, text), &problems, 1);
                        show(name, text, &matches, output);
                    }
                    Format::Json => {
                        let matches =
                            json_array(matches.iter().map(|found| json(pattern, text, found)));
                        output.json_record(name, &problems, 1, &[("matches", &matches)]);
                    }
                }
                Ok(())
            },
        );
        if !has_matched.into_inner() {
            advice::hint_at_holes(&self.pattern);
        }
        Ok(status)
    }
}

fn json(pattern: &Pattern, text: &str, found: &Match) -> String {
    let capture =
        |name| Some(format!("{}:{}", json_string(name), capture_json(text, &found.extent(name)?)));
    let captures: Vec<String> = pattern.holes().filter_map(capture).collect();
    format!(r#"{{{},"captures":{{{}}}}}"#, place_json(text, found.range()), captures.join(","))
}

fn capture_json(text: &str, extent: &Extent) -> String {
    let items = extent.items().map(|items| {
        format!(r#""items":{}"#, json_array(items.iter().map(|item| capture_json(text, item))))
    });
    let place = extent.range().map(|range| place_json(text, range));
    format!("{{{}}}", Vec::from_iter(place.into_iter().chain(items)).join(","))
}

fn place_json(text: &str, range: TextRange) -> String {
    format!(r#"{},"text":{}"#, range_json(range), json_string(&text[range]))
}

/// Prints `path:line:column: text` for each match, with the line that it begins on.
fn show(path: &str, text: &str, matches: &[Match], output: &mut Output) {
    let (on, off) = if Stream::Stdout.has_colour() { ("\x1b[1;31m", "\x1b[0m") } else { ("", "") };
    let (mut line, mut column, mut counted) = (1, 1, 0);
    for found in matches {
        let Range { start, end } = Range::<usize>::from(found.range());
        let passed = &text[std::mem::replace(&mut counted, start)..start];
        if let Some(last) = passed.rfind(['\n', '\r']) {
            line += passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
            column = 1 + passed[last + 1..].chars().count();
        } else {
            column += passed.trim_start_matches('\u{feff}').chars().count();
        }
        let in_line = |letter: &char| !matches!(letter, '\n' | '\r' | '\u{feff}');
        let length = |letters: &mut dyn Iterator<Item = char>| -> usize {
            letters.take_while(in_line).take(SHOWN).map(char::len_utf8).sum()
        };
        let from = start - length(&mut text[..start].chars().rev());
        let to = start + length(&mut text[start..].chars());
        let [before, inside, after] = [from..start, start..end.min(to), end.min(to)..to]
            .map(|range| text[range].replace(|letter: char| letter.is_control(), " "));
        let (before, after) = (before.trim_start(), after.trim_end());
        output.line(format_args!("{path}:{line}:{column}: {before}{on}{inside}{off}{after}"));
    }
}
