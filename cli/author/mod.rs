//! The commands for a language's author.

mod new;
mod origin;
mod test;

use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    New(new::New),
    Test(test::Test),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::New(command) => command.run(),
            Command::Test(command) => command.run(),
        }
    }
}
