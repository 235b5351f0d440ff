//! `smalti train`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use clap::Args;
use smalti::assist::{Statistics, StatisticsError};

use crate::files;
use crate::languages::LanguageArg;
use crate::output::{Failure, Output, Status, count};
use smalti_project::write_atomically;

const EXAMPLES: &str = "\
Examples:
  smalti train --lang my.smalti --output my.stats src/
  smalti fix --lang my.smalti --statistics my.stats broken.my";

/// Count which tokens follow which in your files, to rank repairs and completions by
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Train {
    /// Files, folders, or - for standard input. Those with errors are left out
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// The file to write [default: LANGUAGE.stats]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The most contexts to keep. Each takes about 50 bytes
    #[arg(long, value_name = "N", default_value_t = 1200)]
    contexts: usize,
}

/// What the files of one language gave.
struct Tally {
    statistics: Statistics,
    counted: usize,
}

impl Train {
    pub fn run(self) -> Result<Status, Failure> {
        let tallies = Mutex::new(BTreeMap::<String, Tally>::new());
        let status = files::for_each(&self.paths, &self.language.load()?, |file, text, output| {
            let parse = file.language.parse(text);
            let mut tallies = tallies.lock().unwrap_or_else(PoisonError::into_inner);
            let empty = || Tally { statistics: Statistics::new(&file.language), counted: 0 };
            let tally = tallies.entry(file.language.name().into()).or_insert_with(empty);
            match tally.statistics.count(&parse) {
                true => tally.counted += 1,
                false => output.note(format_args!("warning: `{}` has errors: left out", file.name)),
            }
            Ok(())
        });
        if status == Status::Failed {
            return Err(String::from("nothing was written").into());
        }
        let tallies = tallies.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut tallies: Vec<_> = tallies.into_iter().filter(|(_, one)| one.counted > 0).collect();
        tallies.sort_by_key(|(_, tally)| tally.statistics.token_count());
        let (language, tally) = tallies.pop().ok_or(String::from("no valid file to count"))?;
        let mut output = Output::default();
        for (other, Tally { counted, .. }) in tallies {
            let files = count(counted, "file");
            output.note(format_args!("warning: {files} of {other} left out; --lang chooses"));
        }
        self.store(&language, tally, &mut output)?;
        Ok(output.flush())
    }

    fn store(&self, language: &str, tally: Tally, output: &mut Output) -> Result<(), Failure> {
        let Tally { mut statistics, counted } = tally;
        let path = self.output.clone().unwrap_or_else(|| format!("{language}.stats").into());
        let cannot = |cause: &dyn std::fmt::Display| {
            Failure::from(format!("cannot write `{}`: {cause}", path.display()))
        };
        if holds_something_else(&path) {
            return Err(cannot(&"it exists, and is not a statistics file"));
        }
        statistics.prune(self.contexts);
        write_atomically(&path, statistics.to_string().as_bytes())
            .map_err(|cause| cannot(&cause))?;
        let (tokens, files) = (count(statistics.token_count(), "token"), count(counted, "file"));
        output.note(format_args!("counted {tokens} in {files} into `{}`", path.display()));
        Ok(())
    }
}

/// `--output *.js` must not cost the user a source file.
fn holds_something_else(path: &Path) -> bool {
    let bytes = if path.is_file() { std::fs::read(path).unwrap_or_default() } else { Vec::new() };
    let read = String::from_utf8_lossy(&bytes).parse::<Statistics>();
    !bytes.is_empty() && read == Err(StatisticsError::NotStatistics)
}
