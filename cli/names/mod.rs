//! `smalti names` and `smalti rename`.

mod list;
mod rename;

use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    Names(list::Names),
    Rename(rename::Rename),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Names(command) => command.run(),
            Command::Rename(command) => command.run(),
        }
    }
}
