//! What answers for a file: the assistant of its language, or a BNF grammar.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use clap::Args;
use smalti::assist::{Assistant, Grammar, Statistics};
use smalti::{Language, Source};

use crate::files::{self, File};
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Output, Status};

#[derive(Args)]
pub struct EngineArgs {
    #[command(flatten)]
    language: LanguageArg,
    #[command(flatten)]
    statistics: StatisticsArg,
}

#[derive(Args)]
pub struct StatisticsArg {
    /// Rank by a file that `smalti train` wrote [default: those of the nearest bundled language]
    #[arg(long, value_name = "FILE")]
    statistics: Option<PathBuf>,
}

impl StatisticsArg {
    pub fn load(&self) -> Result<Option<Statistics>, Failure> {
        self.statistics.as_deref().map(|path| read(path, str::parse)).transpose()
    }
}

#[derive(Clone, Copy)]
pub enum Engine<'a> {
    Defined(&'a Assistant),
    Plain(&'a Grammar),
}

impl EngineArgs {
    /// As [`files::for_each_as`], with each file's engine.
    pub fn for_each(
        &self,
        format: Format,
        paths: &[PathBuf],
        work: impl Fn(Engine<'_>, &File, String, &mut Output) -> Result<(), Failure> + Sync,
    ) -> Result<Status, Failure> {
        if let Some(path) = self.language.lang.as_ref().filter(|lang| lang.ends_with(".bnf")) {
            let grammar = read(Path::new(path), Grammar::from_bnf)?;
            if self.statistics.statistics.is_some() {
                return Err(String::from("a BNF grammar takes no --statistics").into());
            }
            // A file is read as being of some language, which a grammar then has no use for.
            let mut any = self.language.clone();
            any.lang = Some("c_like".into());
            return Ok(files::for_each_as(format, paths, &any.load()?, |file, text, output| {
                work(Engine::Plain(&grammar), file, text, output)
            }));
        }
        let assistants = Assistants { statistics: self.statistics.load()?, made: Mutex::default() };
        Ok(files::for_each_as(format, paths, &self.language.load()?, |file, text, output| {
            work(Engine::Defined(&assistants.of(&file.language)), file, text, output)
        }))
    }
}

/// One assistant for each language that a run meets.
struct Assistants {
    statistics: Option<Statistics>,
    /// By the address of the parser, since two definitions can have one name.
    made: Mutex<HashMap<usize, Arc<Assistant>>>,
}

impl Assistants {
    fn of(&self, language: &Language) -> Arc<Assistant> {
        let make = || match &self.statistics {
            Some(statistics) => Assistant::new(language).with_statistics(statistics).into(),
            None => Assistant::new(language).into(),
        };
        let mut made = self.made.lock().unwrap_or_else(PoisonError::into_inner);
        made.entry(std::ptr::from_ref(language.parser()).addr()).or_insert_with(make).clone()
    }
}

/// What `parse` makes of the text of a file.
fn read<T, E: Display>(path: &Path, parse: fn(&str) -> Result<T, E>) -> Result<T, Failure> {
    let cannot = |cause: &dyn Display| format!("cannot read `{}`: {cause}", path.display());
    let bytes = std::fs::read(path).map_err(|cause| cannot(&cause))?;
    let source = Source::decode(bytes).map_err(|cause| cannot(&cause))?;
    Ok(parse(source.text()).map_err(|cause| cannot(&cause))?)
}
