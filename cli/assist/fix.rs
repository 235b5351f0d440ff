//! `smalti fix`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use smalti::assist::{Assistant, Grammar, Part, Repair, RepairOptions, Slip, TooLongError};
use smalti::{Diagnostic, Edit, TextRange, TextSize};

use super::engine::{Engine, EngineArgs};
use super::record;
use crate::files::File;
use crate::location::{Location, excerpt, lines_around};
use crate::output::{Failure, Format, Output, Status, Stream, count};
use crate::report::{MAX_SHOWN, edits_json, json_array, json_string, range_json};

const EXAMPLES: &str = "\
Examples:
  smalti fix app.js                      show the best repair as a diff
  smalti fix --top 5 app.js              list the next best too
  smalti fix --write src/                apply the repairs that are sure, and show the rest
  smalti fix --write --guess app.js      apply the best repair even if it is not sure
  echo 'if (a _ b) _;' | smalti fix --holes --lang javascript -
  echo '( true and' | smalti fix --lang logic.bnf -

Exit status: 0 if each file is valid, or was mended by --write; 1 otherwise.";

/// How many fillings are listed unless `--top` says otherwise.
const FILLINGS: usize = 10;
/// How many choices `--write` shows for a slip that it leaves alone.
const CHOICES: usize = 3;

/// Repair syntax errors with the fewest edits, or fill holes
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Fix {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    engine: EngineArgs,
    /// How many answers to list [default: 1 repair, or 10 fillings]
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    /// Apply the repairs that are sure. Standard input goes to standard output
    #[arg(long)]
    write: bool,
    /// With --write, apply the best repair even where it is not sure
    #[arg(long)]
    guess: bool,
    /// Fill each `_` (`__` where `_` is a token), or expand the first placeholder such as <Expr>
    #[arg(long)]
    holes: bool,
    /// Where the cursor is. Repairs near it rank higher
    #[arg(long, value_name = "OFFSET|LINE:COLUMN")]
    at: Option<Location>,
    /// The most edits to search for one mistake [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=16))]
    distance: Option<u8>,
    /// How to print
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

/// What was found for one text.
#[derive(Default)]
struct Answer {
    /// Whether the text is valid, and has no holes that were to be filled.
    is_done: bool,
    /// Whether the repairs fill holes.
    fills: bool,
    repairs: Vec<Repair>,
    /// What `--write` applies, and the slips that it leaves alone.
    written: Vec<Edit>,
    unsure: Vec<Slip>,
    /// Whether the text is done with once that is applied.
    is_mended: bool,
    /// Whether that puts a hole where a term is missing, which the author must then fill.
    leaves_hole: bool,
    /// Those of the text as it was read.
    diagnostics: Vec<Diagnostic>,
    /// Where there is no repair, why none was searched for, or else what parses.
    obstacle: Option<Diagnostic>,
    parts: Vec<Part>,
}

impl Fix {
    pub fn run(self) -> Result<Status, Failure> {
        if self.write && self.format == Format::Json && self.paths.contains(&"-".into()) {
            let clash = "--write prints standard input's text, so it cannot go with --format json";
            return Err(String::from(clash).into());
        }
        self.engine.for_each(self.format, &self.paths, |engine, file, text, output| {
            let mut options = RepairOptions::default();
            if let Some(distance) = self.distance {
                options = options.with_distance(distance.into());
            }
            if let Some(at) = self.at {
                options = options.with_cursor(at.offset(&file.name, &text)?);
            }
            let answer = match engine {
                Engine::Defined(assistant) => self.ask_assistant(assistant, &text, &options),
                Engine::Plain(grammar) => self
                    .ask_grammar(grammar, &text, &options)
                    .map_err(|cause| format!("cannot repair `{}`: {cause}", file.name))?,
            };
            self.deliver(file, &text, &answer, output)
        })
    }

    fn wanted(&self, fills: bool) -> usize {
        self.top.map_or(if fills { FILLINGS } else { 1 }, usize::from)
    }

    fn ask_assistant(&self, assistant: &Assistant, text: &str, options: &RepairOptions) -> Answer {
        let (parse, wanted) = (assistant.language().parse(text), self.wanted(self.holes));
        let repairs: Vec<Repair> = match self.holes {
            true => assistant.fillings(text, options).take(wanted).collect(),
            false => assistant.repairs(&parse, options).take(wanted).collect(),
        };
        let is_done = repairs.is_empty() && parse.is_valid();
        let (fills, diagnostics) = (self.holes, parse.diagnostics().into());
        let mut answer = Answer { is_done, fills, repairs, diagnostics, ..Answer::default() };
        let takes_best = |best: &Repair| best.sure || self.guess || fills;
        if self.write && !is_done && !answer.take_best(takes_best) && !fills {
            answer.take_sure(assistant.slips(&parse, options));
        }
        answer.leaves_hole = !fills
            && !self.guess
            && answer.written.iter().any(|edit| edit.text.trim() == assistant.hole());
        if self.format == Format::Json && !is_done && !fills {
            answer.diagnostics = assistant.diagnose(&parse, options);
        }
        if !is_done && answer.repairs.is_empty() && answer.written.is_empty() {
            answer.obstacle = assistant.obstacle(&parse).filter(|_| !fills);
            if answer.obstacle.is_none() {
                answer.parts = assistant.parts(&parse);
            }
        }
        answer
    }

    fn ask_grammar(
        &self,
        grammar: &Grammar,
        text: &str,
        options: &RepairOptions,
    ) -> Result<Answer, TooLongError> {
        let mut repairs = grammar.repairs(text, options)?.peekable();
        let fills = repairs.peek().map_or(self.holes, |best| best.cost == 0);
        let repairs = repairs.take(self.wanted(fills)).take_while(|it| !fills || it.cost == 0);
        let mut repairs: Vec<Repair> = repairs.collect();
        if self.holes && repairs.is_empty() {
            repairs.extend(grammar.expansions(text).into_iter().take(self.wanted(true)));
        }
        let diagnostics = record::plain_diagnostics(grammar, text, self.format);
        let is_done = repairs.is_empty() && grammar.accepts(text);
        let parts =
            if is_done || !repairs.is_empty() { Vec::new() } else { grammar.parts(text)? };
        let mut answer =
            Answer { is_done, fills, repairs, diagnostics, parts, ..Answer::default() };
        // A grammar in BNF has no statistics by which to doubt a repair.
        answer.take_best(|_| self.write);
        Ok(answer)
    }

    fn deliver(
        &self,
        file: &File,
        text: &str,
        answer: &Answer,
        output: &mut Output,
    ) -> Result<(), Failure> {
        // A filter must pass on what it does not change.
        if !answer.written.is_empty() || self.write && file.is_standard_input() {
            file.save(text, &Edit::apply(&answer.written, text)?, output)?;
        }
        if !answer.is_done && !answer.is_mended || answer.leaves_hole {
            output.raise(Status::Errors);
        }
        match self.format {
            Format::Json => answer.add_json(file, output),
            _ if answer.is_done => {}
            _ if answer.repairs.is_empty() && answer.written.is_empty() => {
                answer.show_failure(&file.name, text, output);
            }
            _ if self.write => answer.show_written(&file.name, text, output),
            _ => answer.show(&file.name, text, output)?,
        }
        Ok(())
    }
}

impl Answer {
    /// Has the first repair written if it is `wanted`, and says whether it is.
    fn take_best(&mut self, wanted: impl Fn(&Repair) -> bool) -> bool {
        if let Some(best) = self.repairs.first().filter(|best| wanted(best)) {
            (self.written, self.is_mended) = (best.edits.clone(), true);
        }
        self.is_mended
    }

    fn take_sure(&mut self, slips: Vec<Slip>) {
        let (sure, unsure): (Vec<_>, _) = slips.into_iter().partition(|slip| slip.repairs[0].sure);
        self.written = sure.iter().flat_map(|slip| slip.repairs[0].edits.clone()).collect();
        self.written.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        self.unsure = unsure;
    }

    fn show_written(&self, name: &str, text: &str, output: &mut Output) {
        for edit in &self.written {
            output.note(format_args!("{name}:{}", describe(text, edit)));
        }
        for slip in self.unsure.iter().take(MAX_SHOWN) {
            let place = Location::of(text, slip.range.start());
            output.note(format_args!("{name}:{place}: left as it is, since no repair is sure:"));
            for (number, repair) in (1..).zip(slip.repairs.iter().take(CHOICES)) {
                let edits: Vec<_> = repair.edits.iter().map(|edit| describe(text, edit)).collect();
                output.note(format_args!("  {number}. {}", edits.join(", ")));
            }
        }
        if self.leaves_hole {
            output
                .note(format_args!("{name}: a term is missing; write it in the place of the hole"));
        }
        if !self.is_mended && !self.repairs.is_empty() {
            output.note(format_args!("{name}: errors are left; `--guess` takes the best repair"));
        } else if !self.is_mended {
            output.note(format_args!("{name}: errors are left that no repair is in reach of"));
        }
    }

    fn add_json(&self, file: &File, output: &mut Output) {
        let repair = |repair: &Repair| {
            let (Repair { cost, sure, .. }, edits) = (repair, edits_json(&repair.edits));
            format!(r#"{{"cost":{cost},"edits":{edits},"sure":{sure}}}"#)
        };
        let part = |part: &Part| {
            format!(r#"{{{},"name":{}}}"#, range_json(part.range), json_string(&part.name))
        };
        let repairs = json_array(self.repairs.iter().map(repair));
        let parts = json_array(self.parts.iter().map(part));
        let diagnostics: Vec<_> = self.obstacle.iter().chain(&self.diagnostics).cloned().collect();
        record::add(output, file, &diagnostics, &[("repairs", &repairs), ("parts", &parts)]);
    }

    fn show(&self, name: &str, text: &str, output: &mut Output) -> Result<(), Failure> {
        for (number, repair) in (1..).zip(&self.repairs) {
            if self.fills {
                output.line(changed_lines(text, repair)?);
            } else if number == 1 {
                output.diff(name, text, &repair.apply(text)?);
            } else {
                let edits: Vec<_> = repair.edits.iter().map(|edit| describe(text, edit)).collect();
                output.line(format_args!("{number}. {name}:{}", edits.join(", ")));
                output.line(format_args!("     {}", changed_lines(text, repair)?));
            }
        }
        Ok(())
    }

    fn show_failure(&self, name: &str, text: &str, output: &mut Output) {
        if self.obstacle.is_some() {
            output.diagnostics(Stream::Stderr, (name, text), self.obstacle.as_slice(), 1);
            return output.note(format_args!("{name}: left as it is"));
        }
        output.diagnostics(Stream::Stderr, (name, text), &self.diagnostics, MAX_SHOWN);
        let missed = if self.fills { "nothing fills the holes" } else { "no repair is in reach" };
        output.note(format_args!(
            "{name}: {missed}; {} found",
            count(self.parts.len(), "sound part")
        ));
        for part in self.parts.iter().take(MAX_SHOWN) {
            let (place, shown) =
                (Location::of(text, part.range.start()), excerpt(&text[part.range]));
            output.note(format_args!("  {place} {}: {shown}", part.name));
        }
    }
}

/// "3:14: insert `)`".
fn describe(text: &str, edit: &Edit) -> String {
    let what = match (excerpt(&text[edit.range]), excerpt(&edit.text)) {
        (old, new) if old.is_empty() && new.is_empty() => "insert a space".into(),
        (old, new) if old.is_empty() => format!("insert `{new}`"),
        (old, new) if new.is_empty() => format!("remove `{old}`"),
        (old, new) => format!("replace `{old}` with `{new}`"),
    };
    format!("{}: {what}", Location::of(text, edit.range.start()))
}

/// The lines that `repair` changes, as they are afterwards.
fn changed_lines(text: &str, repair: &Repair) -> Result<String, Failure> {
    let (new, ranges) = (repair.apply(text)?, repair.edits.iter().map(|edit| edit.range));
    let old = ranges.reduce(TextRange::cover).unwrap_or_default();
    let end = old.end() + TextSize::of(&new) - TextSize::of(text);
    Ok(lines_around(&new, TextRange::new(old.start(), end)))
}
