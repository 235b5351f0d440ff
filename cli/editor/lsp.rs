//! `smalti lsp`.

use std::io::{self, IsTerminal};
use std::time::Duration;

use clap::Args;
use smalti::lsp::{Ending, Server};

use super::definition_path;
use crate::assist::StatisticsArg;
use crate::languages::LanguageArg;
use crate::output::{Failure, Output, Status};

const EXAMPLES: &str = "\
Examples:
  smalti lsp                      serve each file by its extension
  smalti lsp --lang my.smalti     serve every file with a definition, and reload it when it is saved

An editor starts this command. See docs/editor.md for Neovim, Helix and Emacs.";

/// How often the client's process is looked for.
const POLL: Duration = Duration::from_millis(500);

/// Run the language server on standard input and output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Lsp {
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    statistics: StatisticsArg,
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
    /// Exit when the process with this id ends
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process_id: Option<u32>,
}

impl Lsp {
    pub fn run(self) -> Result<Status, Failure> {
        let mut server = match definition_path(&self.language) {
            Some(path) => Server::of_definition(path),
            None => {
                self.language.load()?.chosen.as_ref().map(Server::of_language).unwrap_or_default()
            }
        };
        if let Some(statistics) = self.statistics.load()? {
            server = server.with_statistics(&statistics);
        }
        if let Some(id) = self.client_process_id {
            std::thread::spawn(move || exit_after(id));
        }
        if io::stdin().is_terminal() {
            let mut output = Output::default();
            output.note("note: this command is for an editor to start; press Ctrl+C to leave");
            output.flush();
        }
        match server.serve(io::stdin(), io::stdout()) {
            Ok(Ending::Orderly) => Ok(Status::Clean),
            Ok(_) => Ok(Status::Errors),
            Err(cause) => Err(format!("cannot serve on standard input: {cause}").into()),
        }
    }
}

/// An editor that crashes may leave the server's input open, in a child that it started.
fn exit_after(id: u32) {
    while is_running(id) {
        std::thread::sleep(POLL);
    }
    std::process::exit(1);
}

#[cfg(unix)]
fn is_running(id: u32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let id = i32::try_from(id).ok().and_then(Pid::from_raw);
    id.is_none_or(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere the end of the input is the only sign.
#[cfg(not(unix))]
fn is_running(_: u32) -> bool {
    true
}
