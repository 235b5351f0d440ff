//! The editor commands.

mod lsp;

use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    Lsp(lsp::Lsp),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Lsp(command) => command.run(),
        }
    }
}
