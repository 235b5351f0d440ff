//! The fuzz commands.

use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {}
    }
}
