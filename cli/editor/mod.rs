//! The editor commands.

mod lsp;
mod play;

use std::path::{Path, PathBuf};

use smalti::{Nearby, bundled};

use crate::languages::LanguageArg;
use crate::output::{Failure, Status};

#[derive(clap::Subcommand)]
pub enum Command {
    Lsp(lsp::Lsp),
    Play(play::Play),
}

impl Command {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Command::Lsp(command) => command.run(),
            Command::Play(command) => command.run(),
        }
    }
}

/// The file of the definition that `--lang` names, unless that is bundled.
fn definition_path(language: &LanguageArg) -> Option<PathBuf> {
    let name = language.lang.as_deref()?;
    let nearby = Nearby::search("").into_iter().find(|found| found.name == name);
    let is_file = || bundled::find(name).is_none() && Path::new(name).is_file();
    nearby.map(|found| found.path).or_else(|| is_file().then(|| name.into()))
}
