//! `smalti fuzz`.

mod flags;
mod page;
mod replay;
mod watch;

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use smalti::Language;
use smalti::fuzz::{Generator, Harness, Report, Sample, TemperTable};

use crate::files::{self, File};
use crate::languages::Languages;
use crate::output::{Failure, Format, Output, Status};
pub use flags::Fuzz;
use watch::watch;

/// How many programs are generated when no file is given.
const GENERATED: usize = 20;

/// The samples of one language.
struct Group {
    language: Language,
    /// A file by which the command line finds that language again.
    witness: Option<PathBuf>,
    samples: Vec<Sample>,
}

impl Fuzz {
    pub fn run(self) -> Result<Status, Failure> {
        let languages = self.language.load()?;
        match &self.replay {
            Some(case) => self.replay(case, &self.only_language(&languages)?),
            None if self.temper => self.temper(&self.only_language(&languages)?),
            None => self.explore(&languages),
        }
    }

    /// The language where no file is read: that of `--lang`, the first path or the nearest definition.
    fn only_language(&self, languages: &Languages) -> Result<Language, Failure> {
        let found = match (&languages.chosen, self.paths.first()) {
            (Some(language), _) => Some(language.clone()),
            (None, Some(path)) => Some(languages.of(path)?),
            (None, None) => languages.nearest(Path::new(""))?,
        };
        let advice = "name files to put slips in, or a language with --lang";
        found.ok_or_else(|| format!("no definition is in or above this folder; {advice}").into())
    }

    fn harness<'a>(&self, language: &'a Language) -> Harness<'a> {
        let mut harness = Harness::new(language).with_seed(self.seed).with_cases(self.cases);
        if !self.mutations.is_empty() {
            harness = harness.with_mutations(&self.mutations);
        }
        match self.max_steps {
            Some(steps) => harness.with_max_steps(steps, 0),
            None => harness,
        }
    }

    fn explore(&self, languages: &Languages) -> Result<Status, Failure> {
        self.html.as_deref().map(page::check_target).transpose()?;
        let mut output = Output::default();
        let groups = match self.paths.is_empty() {
            true => vec![self.generate(self.only_language(languages)?)?],
            false => self.read(languages, &mut output)?,
        };
        if groups.is_empty() && output.status == Status::Clean {
            output.fail(Failure::from("there is no file to put slips in".to_string()));
        }
        let (mut status, mut reports) = (output.flush(), Vec::new());
        for group in &groups {
            let report = self.measure(group);
            status = status.max(self.show(group, &report, reports.is_empty()));
            reports.push(report);
        }
        if let Some(path) = self.html.as_deref().filter(|_| !reports.is_empty()) {
            page::write(path, &reports)?;
        }
        Ok(status)
    }

    fn generate(&self, language: Language) -> Result<Group, Failure> {
        let samples = Generator::new(&language).samples(GENERATED, self.seed);
        if samples.is_empty() {
            let name = language.name();
            return Err(format!(
                "found no valid program in the rules of `{name}`; name some files"
            )
            .into());
        }
        Ok(Group { language, witness: None, samples })
    }

    fn read(&self, languages: &Languages, output: &mut Output) -> Result<Vec<Group>, Failure> {
        let mut groups: Vec<Group> = Vec::new();
        for path in files::find(&self.paths, languages) {
            match path.and_then(|path| File::read(&path, languages)) {
                Ok((File { path, name, language, .. }, text)) => {
                    let sample = Sample::new(name, text);
                    let is_its = |group: &&mut Group| {
                        std::ptr::eq(group.language.parser(), language.parser())
                    };
                    match groups.iter_mut().find(is_its) {
                        Some(group) => group.samples.push(sample),
                        None => groups.push(Group {
                            language,
                            witness: Some(path),
                            samples: vec![sample],
                        }),
                    }
                }
                Err(failure @ Failure::Definition(_)) => return Err(failure),
                Err(failure) => output.fail(failure),
            }
        }
        Ok(groups)
    }

    fn measure(&self, group: &Group) -> Report {
        // It draws on standard error, and only if that is a terminal.
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len}, {eta} left");
        let bar = ProgressBar::new(0)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_prefix(group.language.name().to_owned());
        let progress = |done, total| {
            bar.set_length(total);
            bar.set_position(done);
        };
        let command = |case: &_| self.replay_command(case, group.witness.as_deref());
        let report = watch(&group.language, &command, |subject| {
            self.harness(&group.language)
                .with_subject(subject)
                .with_progress(progress)
                .run(&group.samples)
        });
        bar.finish_and_clear();
        report
    }

    fn show(&self, group: &Group, report: &Report, is_first: bool) -> Status {
        let mut output = Output::default();
        let commands = (report.violations().iter())
            .map(|found| self.replay_command(&found.case, group.witness.as_deref()));
        match self.format {
            Format::Human => {
                let gap = if is_first { "" } else { "\n" };
                output.line(format_args!("{gap}{}", report.to_string().trim_end()));
                for (found, command) in report.violations().iter().zip(commands) {
                    output.line(format_args!("\nReplay `{}` with:\n  {command}", found.invariant));
                }
            }
            Format::Json => {
                let mut record: serde_json::Value =
                    serde_json::from_str(&report.to_json()).unwrap_or_default();
                for (at, command) in commands.enumerate() {
                    record["violations"][at]["replay"] = command.into();
                }
                output.line(record);
            }
        }
        if !report.violations().is_empty() {
            output.raise(Status::Errors);
        }
        if let Some(shortfall) = self.min_contained.and_then(|least| shortfall(report, least)) {
            output.note(format_args!("error: {}: {shortfall}", report.subject()));
            output.raise(Status::Errors);
        }
        output.flush()
    }

    fn temper(&self, language: &Language) -> Result<Status, Failure> {
        let table = TemperTable::measure(language).ok_or_else(|| {
            let (name, program) = (language.name(), TemperTable::PROGRAM.replace('\n', " "));
            format!("`{name}` does not read the benchmark's program as calls: {}", program.trim())
        })?;
        let mut output = Output::default();
        output.line(match self.format {
            Format::Human => table.to_string().trim_end().into(),
            Format::Json => table.to_json(),
        });
        Ok(output.flush())
    }
}

/// How `report` misses `--min-contained`, if it does. A run that measured nothing misses it.
fn shortfall(report: &Report, least: f64) -> Option<String> {
    let (total, wanted) = (report.total(), format!("{:.1}%", least * 100.0));
    match total.contained_share() {
        // The tolerance is for a percentage that no binary fraction equals.
        Some(share) if share + 1e-12 >= least => None,
        Some(_) => Some(format!(
            "{} of {} slips were contained, which is under {wanted}",
            total.contained, total.invalid
        )),
        None => {
            Some(format!("no slip made a valid file invalid, so {wanted} contained is not shown"))
        }
    }
}
