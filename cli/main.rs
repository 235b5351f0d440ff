//! The `smalti` command.

mod asi;
mod assist;
mod author;
mod check;
mod completions;
mod diff;
mod editor;
mod explain;
mod files;
#[cfg(test)]
mod flags;
mod format;
mod fuzz;
mod heap;
mod images;
mod languages;
mod location;
mod names;
mod output;
mod parse;
mod quasi;
mod report;
mod stages;

use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser, Subcommand};

use output::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  smalti check src/                      report the syntax errors of a project
  smalti parse app.js                    show a file's AST
  smalti parse --lang my.smalti a.my     use a definition of your own

Exit status: 0 clean, 1 the input has errors, 2 wrong call or unreadable file.";

/// Parses, checks, mends and rewrites code in any language that has a Smalti definition.
#[derive(Parser)]
#[command(name = "smalti", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Check),
    Parse(parse::Parse),
    Explain(explain::Explain),
    Asi(asi::Asi),
    Format(format::Format),
    #[command(flatten)]
    Assist(assist::Command),
    #[command(flatten)]
    Names(names::Command),
    #[command(flatten)]
    Quasi(quasi::Command),
    #[command(flatten)]
    Author(author::Command),
    Fuzz(Box<fuzz::Fuzz>),
    Reduce(fuzz::Reduce),
    #[command(flatten)]
    Editor(editor::Command),
    /// Print a script that makes a shell complete smalti's commands and flags
    #[command(after_help = "Example:\n  source <(smalti completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Check(command) => command.run(),
            Command::Parse(command) => command.run(),
            Command::Explain(command) => command.run(),
            Command::Asi(command) => command.run(),
            Command::Format(command) => command.run(),
            Command::Assist(command) => command.run(),
            Command::Names(command) => command.run(),
            Command::Quasi(command) => command.run(),
            Command::Author(command) => command.run(),
            Command::Fuzz(command) => command.run(),
            Command::Reduce(command) => command.run(),
            Command::Editor(command) => command.run(),
            Command::Completions { shell } => {
                let stdout = completions::script(shell, Cli::command()).into_bytes();
                Ok(output::Output { stdout, ..Default::default() }.flush())
            }
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    if !matches!(cli.command, Command::Editor(_)) {
        heap::prepare();
    }
    images::install();
    output::choose_colour(cli.color);
    let status = cli.command.run().unwrap_or_else(|failure| {
        let mut output = output::Output::default();
        output.fail(failure);
        output.flush()
    });
    ExitCode::from(status as u8)
}
