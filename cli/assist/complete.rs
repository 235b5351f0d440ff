//! `smalti complete`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use smalti::assist::{Candidate, Completion, CompletionOptions, Depth, Next};
use smalti::{Diagnostic, TextSize};

use super::engine::{Engine, EngineArgs};
use super::record;
use crate::files::File;
use crate::location::Location;
use crate::output::{Failure, Format, Output, Status};
use crate::report::{json_array, json_string, range_json};

const EXAMPLES: &str = "\
Examples:
  smalti complete --at 12:8 app.js
  printf '(2+3' | smalti complete --lang examples/languages/arith.smalti -
  printf 'let val add = fn x =>' | smalti complete --nested --lang examples/languages/sml.smalti -";

/// List what can be written at a place
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Complete {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    /// Where the cursor is [default: the end]
    #[arg(long, value_name = "OFFSET|LINE:COLUMN")]
    at: Option<Location>,
    /// Also finish the forms around the innermost one
    #[arg(long)]
    nested: bool,
    /// The most candidates, and the most next tokens, to list [default: all]
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

impl Complete {
    pub fn run(self) -> Result<Status, Failure> {
        let depth = if self.nested { Depth::Nested } else { Depth::Simple };
        let options = CompletionOptions::default().with_depth(depth).with_names();
        self.engine.for_each(self.format, &self.paths, |engine, file, text, output| {
            let at = self.at.map_or(Ok(TextSize::of(&text)), |at| at.offset(&file.name, &text))?;
            let (mut completion, diagnostics) = match engine {
                Engine::Defined(assistant) => {
                    let parse = file.language.parse(text);
                    (assistant.complete(&parse, at, &options), parse.diagnostics().into())
                }
                Engine::Plain(grammar) => (
                    grammar.complete(&text, at, &options),
                    record::plain_diagnostics(grammar, &text, self.format),
                ),
            };
            let top = self.top.map_or(usize::MAX, usize::from);
            completion.next.truncate(top);
            completion.candidates.truncate(top);
            completion.names.truncate(top);
            match self.format {
                Format::Json => add_json(file, &diagnostics, &completion, output),
                Format::Human => self.show(&file.name, &completion, output),
            }
            Ok(())
        })
    }

    fn show(&self, name: &str, completion: &Completion, output: &mut Output) {
        if self.paths.len() > 1 || self.paths.iter().any(|path| path.is_dir()) {
            output.line(format_args!("{name}:"));
        }
        completion.candidates.iter().for_each(|candidate| output.line(candidate));
        let next: Vec<String> = completion.next.iter().map(|next| next.token.to_string()).collect();
        match next.is_empty() {
            true => output.note(format_args!("{name}: no token can come here")),
            false => output.note(format_args!("next: {}", next.join(" "))),
        }
        let names: Vec<String> = completion.names.iter().map(|it| it.token.to_string()).collect();
        if !names.is_empty() {
            output.note(format_args!("names: {}", names.join(" ")));
        }
    }
}

fn add_json(file: &File, diagnostics: &[Diagnostic], completion: &Completion, output: &mut Output) {
    let tokens = |wanted: fn(&&Next) -> bool| {
        let tokens = completion.next.iter().filter(wanted);
        json_array(tokens.map(|next| json_string(&next.token.to_string())))
    };
    let candidate = |candidate: &Candidate| {
        format!(
            r#"{{"label":{},"snippet":{},{}}}"#,
            json_string(&candidate.to_string()),
            json_string(&candidate.snippet()),
            range_json(candidate.replaces),
        )
    };
    let (next, present) = (tokens(|_| true), tokens(|next| next.is_present));
    let candidates = json_array(completion.candidates.iter().map(candidate));
    let names = json_array(completion.names.iter().map(|it| json_string(&it.token.to_string())));
    let more =
        [("next", &*next), ("present", &present), ("candidates", &candidates), ("names", &names)];
    record::add(output, file, diagnostics, &more);
}
