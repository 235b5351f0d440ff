//! `smalti play`.

use std::path::{Path, PathBuf};

use clap::Args;
use smalti::bundled;
use smalti_playground::{Opening, Playground};

use super::definition_path;
use crate::files::File;
use crate::languages::{LanguageArg, is_definition};
use crate::output::{Failure, Output, Status};

const EXAMPLES: &str = "\
Examples:
  smalti play                           start with the examples
  smalti play app.js                    start with a file; the page never writes to it
  smalti play my.smalti                 edit a definition beside a text in its language
  smalti play --lang my.smalti a.my     start with both";

/// Serve a playground to the browser, on this machine only
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Play {
    /// A file or a definition to start with
    file: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// The port to listen on [default: any that is free]
    #[arg(long)]
    port: Option<u16>,
}

impl Play {
    pub fn run(self) -> Result<Status, Failure> {
        let port = self.port.unwrap_or(0);
        let cannot = |cause| format!("cannot listen on port {port}: {cause}");
        let playground = Playground::bind(port, self.opening()?).map_err(cannot)?;
        let mut output = Output::default();
        output.line(playground.address().map_err(cannot)?);
        output.note("Open that address in a browser. Press Ctrl+C to stop.");
        output.flush();
        playground.serve();
        Ok(Status::Clean)
    }

    /// What the arguments name.
    fn opening(&self) -> Result<Option<Opening>, Failure> {
        let definition = definition_path(&self.language);
        let Some(path) = &self.file else {
            return Ok(match definition {
                Some(path) => Some(Opening::of_definition(&path)?),
                None => self.language.load()?.chosen.as_ref().map(Opening::of_language),
            });
        };
        if is_definition(path) && self.language.lang.is_none() {
            return Ok(Some(Opening::of_definition(path)?));
        }
        let languages = match &definition {
            // A broken definition is one that the user may have come to mend.
            Some(_) => LanguageArg { lang: Some(bundled::c_like().name().into()) }.load()?,
            None => self.language.load()?,
        };
        let (file, text) = File::read(path, &languages)?;
        let is_its = |found: &smalti::Nearby| found.name == file.language.name();
        let folders = [Path::new(""), path.parent().unwrap_or(path)];
        let mut nearby = folders.into_iter().flat_map(smalti::Nearby::search);
        let opening = match definition.or_else(|| Some(nearby.find(is_its)?.path)) {
            Some(definition) => Opening::of_definition(&definition)?,
            None => Opening::of_language(&file.language),
        };
        Ok(Some(opening.with_text(&file.name, text)?))
    }
}
