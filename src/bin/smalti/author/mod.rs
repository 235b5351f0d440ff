//! The commands for a language's author.

mod test;

use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    Test(test::Test),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Test(command) => command.run(),
        }
    }
}
