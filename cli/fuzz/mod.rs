//! `smalti fuzz` and `smalti reduce`.

mod baseline;
mod flags;
mod page;
mod parsers;
mod progress;
mod reduce;
mod replay;
mod samples;
mod saved;

use std::path::Path;
use std::time::Duration;

use serde_json::Value;
use smalti::Language;
use smalti::fuzz::{Generator, Harness, Report, Stop, Subject, TemperTable};

use crate::languages::Languages;
use crate::output::{Failure, Format, Output, Status};
use baseline::Baseline;
pub use flags::Fuzz;
use parsers::Parsers;
use progress::Progress;
pub use reduce::Reduce;
use samples::Group;

/// How many slips are tried unless `--cases` or `--time` says otherwise.
const CASES: u64 = 1000;
/// With no files, a parser is of use if it accepts one of so many small generated programs.
const SMALL_SAMPLES: usize = 20;

fn stop_on_signals() -> Result<Stop, Failure> {
    Stop::on_signals().map_err(|cause| format!("cannot watch for Ctrl+C: {cause}").into())
}

impl Fuzz {
    pub fn run(mut self) -> Result<Status, Failure> {
        let languages = self.language.load()?;
        if self.serve {
            let served = smalti::fuzz::serve(&self.only_language(&languages)?);
            return served.map(|()| Status::Clean).map_err(|cause| cause.to_string().into());
        }
        match self.replay.clone() {
            Some(case) => {
                self.stop = stop_on_signals()?;
                self.replay(&case, &self.only_language(&languages)?)
            }
            None if self.temper => self.temper(&self.only_language(&languages)?),
            None => self.explore(&languages),
        }
    }

    /// The language where no file is read: that of `--lang`, the first path or the nearest definition.
    fn only_language(&self, languages: &Languages) -> Result<Language, Failure> {
        let found = match (&languages.chosen, self.paths.first()) {
            (Some(language), _) => Some(language.clone()),
            (None, Some(path)) if self.outside.has_subject() => {
                Some(samples::language_or_c_like(languages, path)?)
            }
            (None, Some(path)) => Some(languages.of(path)?),
            (None, None) => languages.nearest(Path::new(""))?,
        };
        let advice = "name files to put slips in, or a language with --lang";
        found.ok_or_else(|| format!("no definition is in or above this folder; {advice}").into())
    }

    fn harness<'a>(&self, language: &'a Language, parsers: &'a Parsers) -> Harness<'a> {
        let cases = self.cases.unwrap_or(if self.time.is_some() { u64::MAX } else { CASES });
        // Programs never run out, so without a time to end them `--cases all` has the usual number.
        let slips = if cases == u64::MAX && self.time.is_none() { CASES } else { cases };
        let programs = self.programs.unwrap_or(if self.outside.has_any() { slips / 4 } else { 0 });
        let mut harness =
            Harness::new(language).with_subject(&parsers.subject).with_stop(&self.stop);
        harness = harness.with_seed(self.seed).with_cases(cases).with_programs(programs);
        if self.cover {
            harness = harness.with_whole_tour();
        }
        if !self.mutations.is_empty() {
            harness = harness.with_mutations(&self.mutations);
        }
        if let Some(judge) = &parsers.judge {
            harness = harness.with_agreement(judge);
        }
        match self.max_steps {
            Some(steps) => harness.with_max_steps(steps, 0),
            None => harness,
        }
    }

    /// The folder that findings are saved in, if any.
    fn folder(&self) -> Option<&Path> {
        self.findings.as_deref().or(self.outside.has_any().then_some(saved::DEFAULT.as_ref()))
    }

    fn explore(&mut self, languages: &Languages) -> Result<Status, Failure> {
        self.html.as_deref().map(page::check_target).transpose()?;
        self.folder().map(saved::check_target).transpose()?;
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        let mut output = Output::default();
        let groups = self.groups(languages, &mut output)?;
        if groups.is_empty() && output.status == Status::Clean {
            output.fail(Failure::from("there is no file to put slips in".to_string()));
        }
        // Until here there is nothing to report, and Ctrl+C must end a wait for standard input.
        self.stop = stop_on_signals()?;
        let (mut status, mut reports) = (output.flush(), Vec::new());
        let time = self.time.map(|time| time / groups.len().max(1) as u32);
        for group in &groups {
            let parsers = self.parsers(&group.language, group.witness.as_deref())?;
            let report = self.measure(group, &parsers, time)?;
            let mut output = self.show(group, &parsers, &report, reports.is_empty());
            let harness = self.harness(&group.language, &parsers);
            self.assess(&report, &harness, baseline.as_ref(), &mut output);
            status = status.max(output.flush());
            reports.push(report);
            if self.stop.is_requested() {
                break;
            }
        }
        if let Some(path) = self.html.as_deref().filter(|_| !reports.is_empty()) {
            page::write(path, &reports)?;
        }
        Ok(status)
    }

    fn measure(
        &self,
        group: &Group,
        parsers: &Parsers,
        time: Option<Duration>,
    ) -> Result<Report, Failure> {
        // Generated samples use much of a language at once, so a sound parser may reject them all.
        let small: Vec<_> = match group.witness.is_none() && self.outside.has_any() {
            true => Generator::new(&group.language).tour(self.seed).take(SMALL_SAMPLES).collect(),
            false => Vec::new(),
        };
        let texts = || group.samples.iter().map(|it| &it.text).chain(&small).map(String::as_str);
        let blame = |role: &str, cause| Failure::from(format!("the {role} {cause}"));
        let tried = match self.outside.has_subject() {
            true => parsers.subject.try_out(texts()),
            false => parsers.subject.check_start(),
        };
        tried.map_err(|cause| blame("subject", cause))?;
        if let Some(judge) = &parsers.judge {
            judge.try_as_judge(texts()).map_err(|cause| blame("judge", cause))?;
        }
        let progress = Progress::new(parsers.subject.name(), time);
        let harness =
            self.harness(&group.language, parsers).with_time(time.unwrap_or(Duration::MAX));
        Ok(harness.with_progress(|done, total| progress.show(done, total)).run(&group.samples))
    }

    /// Saves the findings, and gives the report to print.
    fn show(&self, group: &Group, parsers: &Parsers, report: &Report, is_first: bool) -> Output {
        let (mut output, witness) = (Output::default(), group.witness.as_deref());
        let (mut commands, mut folder) = (Vec::new(), self.folder());
        for found in report.violations() {
            let saved = folder.map(|folder| saved::save(folder, found, &parsers.extension));
            let case = match saved.transpose() {
                Ok(Some(path)) => path.display().to_string(),
                Ok(None) => replay::inline(&found.case),
                Err(failure) => {
                    output.fail(failure);
                    folder = None;
                    replay::inline(&found.case)
                }
            };
            commands.push(self.replay_command(&case, witness));
        }
        if self.format == Format::Json {
            let mut record = record(report);
            for (at, command) in commands.into_iter().enumerate() {
                record["violations"][at]["replay"] = command.into();
            }
            output.line(record);
            return output;
        }
        let gap = if is_first { "" } else { "\n" };
        output.line(format_args!("{gap}{}", report.to_string().trim_end()));
        if let Some(folder) = folder.filter(|_| !commands.is_empty()).map(Path::to_string_lossy) {
            let command = self.replay_command(&folder, witness);
            output.line(format_args!("\nSaved in `{folder}`. Replay them all with:\n  {command}"));
            return output;
        }
        for (found, command) in report.violations().iter().zip(commands) {
            output.line(format_args!("\nReplay `{}` with:\n  {command}", found.invariant));
        }
        output
    }

    /// Sets the exit status for `report`, and says why where the report does not.
    fn assess(
        &self,
        report: &Report,
        harness: &Harness<'_>,
        baseline: Option<&Baseline>,
        output: &mut Output,
    ) {
        let mut errors = match baseline {
            Some(baseline) => {
                baseline.regressions(&record(report), harness, self.outside.has_subject())
            }
            None => Vec::new(),
        };
        errors.extend(self.min_contained.and_then(|least| shortfall(report, least)));
        if !errors.is_empty() || baseline.is_none() && !report.violations().is_empty() {
            output.raise(Status::Errors);
        } else if baseline.is_some() {
            output
                .note(format_args!("{}: nothing is worse than in the baseline", report.subject()));
        }
        errors
            .iter()
            .for_each(|error| output.note(format_args!("error: {}: {error}", report.subject())));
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

fn record(report: &Report) -> Value {
    serde_json::from_str(&report.to_json()).unwrap_or_default()
}

/// How `report` misses `--min-contained`, if it does. A run that measured nothing misses it.
fn shortfall(report: &Report, least: f64) -> Option<String> {
    let (total, wanted) = (report.total(), format!("{:.1}%", least * 100.0));
    match total.contained_share() {
        _ if !report.has_trees() => Some(format!(
            "it gives no trees, so {wanted} contained is not shown; see --live-subject"
        )),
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
