//! The commands that repair and complete code, and the one that trains their ranking.

mod complete;
mod engine;
mod fix;
mod record;
mod train;

use crate::output::{Failure, Status};
pub use engine::{Assistants, StatisticsArg};

#[derive(clap::Subcommand)]
pub enum Command {
    Fix(fix::Fix),
    Complete(complete::Complete),
    Train(train::Train),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Fix(command) => command.run(),
            Command::Complete(command) => command.run(),
            Command::Train(command) => command.run(),
        }
    }
}
