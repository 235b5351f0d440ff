//! What answers for a file: the assistant of its language, or a BNF grammar.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use clap::Args;
use smalti::assist::{Assistant, Grammar, RepairOptions, Statistics};
use smalti::{Diagnostic, Language, Parse, Source};

use crate::files::{self, File};
use crate::languages::LanguageArg;
use crate::output::{Failure, Format, Output, Status};
use smalti_project::lock;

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
#[derive(Default)]
pub struct Assistants {
    statistics: Option<Statistics>,
    made: Mutex<Vec<Arc<Assistant>>>,
}

impl Assistants {
    fn of(&self, language: &Language) -> Arc<Assistant> {
        let mut made = lock(&self.made);
        if let Some(found) = made.iter().find(|it| it.language().is_clone_of(language)) {
            return found.clone();
        }
        let assistant = Arc::new(match &self.statistics {
            Some(statistics) => Assistant::new(language).with_statistics(statistics),
            None => Assistant::new(language),
        });
        made.push(assistant.clone());
        assistant
    }

    /// The diagnostics of `parse`, which is of `file`, with the fixes that `smalti fix` would write.
    pub fn diagnose(&self, file: &File, parse: &Parse) -> Vec<Diagnostic> {
        if parse.is_valid() {
            return file.diagnostics(parse);
        }
        let found = self.of(&file.language).diagnose(parse, &RepairOptions::default());
        file.warning.iter().cloned().chain(found).collect()
    }
}

/// What `parse` makes of the text of a file.
fn read<T, E: Display>(path: &Path, parse: fn(&str) -> Result<T, E>) -> Result<T, Failure> {
    let cannot = |cause: &dyn Display| format!("cannot read `{}`: {cause}", path.display());
    let bytes = std::fs::read(path).map_err(|cause| cannot(&cause))?;
    let source = Source::decode(bytes).map_err(|cause| cannot(&cause))?;
    Ok(parse(source.text()).map_err(|cause| cannot(&cause))?)
}
