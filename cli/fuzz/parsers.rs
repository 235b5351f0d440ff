//! The parser under test and its judge, each in a process of its own.

use std::path::Path;
use std::time::Duration;

use clap::Args;
use smalti::Language;
use smalti::fuzz::{External, ExternalError, Stop};

use super::Fuzz;
use super::replay::quote;
use crate::output::Failure;

/// The time that one of Smalti's own parses may take. Its work is limited in steps, so this is only
/// for a parse that never ends, and must be ample on a slow machine.
const OWN_TIMEOUT: Duration = Duration::from_secs(120);
const OWN_MEMORY: u64 = 8 << 30;

/// The flags that name outside parsers.
#[derive(Args)]
#[command(next_help_heading = "Outside parsers")]
pub struct Outside {
    /// Test this program in place of Smalti: exit 0 accepts, 1 rejects; {} is the case's file, and
    /// without it the case is standard input
    #[arg(long, value_name = "COMMAND")]
    subject: Option<String>,
    /// Test a program that stays alive and answers lines of JSON with nodes and errors
    #[arg(long, value_name = "COMMAND", conflicts_with = "subject")]
    live_subject: Option<String>,
    /// A strict parser, run as --subject is, that must agree on which texts are valid
    #[arg(long, value_name = "COMMAND")]
    judge: Option<String>,
    /// A judge that stays alive and answers lines of JSON
    #[arg(long, value_name = "COMMAND", conflicts_with = "judge")]
    live_judge: Option<String>,
    /// Exit statuses besides 1 that mean a rejection, and not a crash
    #[arg(long, value_name = "STATUS", value_delimiter = ',', value_parser = clap::value_parser!(i32).range(1..))]
    rejects: Vec<i32>,
    #[command(flatten)]
    limits: Limits,
}

/// The flags that limit one run of a program.
#[derive(Args)]
pub struct Limits {
    /// How long a program may take on one text [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = super::flags::duration)]
    timeout: Option<Duration>,
    /// How much memory a program may hold, on Linux [default: 2048]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
}

impl Limits {
    pub fn apply(&self, mut program: External, stop: &Stop) -> External {
        if let Some(time) = self.timeout {
            program = program.with_timeout(time);
        }
        if let Some(mebibytes) = self.max_memory {
            program = program.with_max_memory(u64::from(mebibytes) << 20);
        }
        program.with_stop(stop)
    }
}

impl Outside {
    pub fn has_subject(&self) -> bool {
        self.subject.is_some() || self.live_subject.is_some()
    }

    pub fn has_any(&self) -> bool {
        self.has_subject() || self.judge.is_some() || self.live_judge.is_some()
    }

    /// These flags again, each after a space.
    pub fn to_arguments(&self) -> String {
        let statuses: Vec<_> = self.rejects.iter().map(i32::to_string).collect();
        let flags = [
            ("subject", self.subject.clone()),
            ("live-subject", self.live_subject.clone()),
            ("judge", self.judge.clone()),
            ("live-judge", self.live_judge.clone()),
            ("rejects", (!statuses.is_empty()).then(|| statuses.join(","))),
            ("timeout", self.limits.timeout.map(|time| time.as_secs_f64().to_string())),
            ("max-memory", self.limits.max_memory.map(|mebibytes| mebibytes.to_string())),
        ];
        let write =
            |(flag, value): (_, Option<String>)| Some(format!(" --{flag} {}", quote(&value?)));
        flags.into_iter().filter_map(write).collect()
    }
}

/// Who is run on the texts of one language.
pub struct Parsers {
    pub subject: External,
    pub judge: Option<External>,
    /// That of the files that they are given.
    pub extension: String,
}

impl Fuzz {
    /// `witness` is a file of `language`, if one is known.
    pub(super) fn parsers(
        &self,
        language: &Language,
        witness: Option<&Path>,
    ) -> Result<Parsers, Failure> {
        let Outside { subject, live_subject, judge, live_judge, rejects, limits } = &self.outside;
        let extension = extension(language, witness);
        let outside = |once: &Option<String>, live: &Option<String>| {
            let program =
                once.as_deref().map(External::new).or(live.as_deref().map(External::live));
            let set_up = |program: External| {
                let program = program.with_file_name(&format!("case.{extension}"));
                limits.apply(program.with_rejections(&[rejects, &[1][..]].concat()), &self.stop)
            };
            program.transpose().map(|program| program.map(set_up))
        };
        let judge = outside(judge, live_judge)?;
        let subject = match outside(subject, live_subject)? {
            Some(subject) => subject,
            None => limits.apply(self.own_parser(language, witness)?, &self.stop),
        };
        Ok(Parsers { subject, judge, extension })
    }

    /// Smalti parses in another process too, so that a stack overflow or a hang is a finding.
    fn own_parser(&self, language: &Language, witness: Option<&Path>) -> Result<External, Failure> {
        let program = std::env::current_exe()
            .map_err(|cause| format!("cannot find the file of this program: {cause}"))?;
        let start = [&*program.to_string_lossy(), "fuzz", "--serve"].map(String::from);
        let words = start.into_iter().chain(self.language_arguments(witness)).collect();
        let parser = External::live_words(language.name(), words);
        Ok(parser.with_timeout(OWN_TIMEOUT).with_max_memory(OWN_MEMORY))
    }
}

/// The witness's own extension, unless the language has some and that is none of them.
fn extension(language: &Language, witness: Option<&Path>) -> String {
    let own = witness.and_then(Path::extension).map(|own| own.to_string_lossy());
    let known = || language.extensions().find(|&known| Some(known) == own.as_deref());
    known().or(language.extensions().next()).or(own.as_deref()).unwrap_or("txt").into()
}

impl From<ExternalError> for Failure {
    fn from(error: ExternalError) -> Failure {
        error.to_string().into()
    }
}
