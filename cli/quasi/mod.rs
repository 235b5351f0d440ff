//! `smalti search`, `smalti rewrite` and `smalti expand`.

mod advice;
mod expand;
mod job;
mod rewrite;
mod search;

use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    Search(search::Search),
    Rewrite(rewrite::Rewrite),
    Expand(expand::Expand),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Search(command) => command.run(),
            Command::Rewrite(command) => command.run(),
            Command::Expand(command) => command.run(),
        }
    }
}
