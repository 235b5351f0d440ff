//! The command line of every benchmark.

use std::process::ExitCode;

use crate::Failure;
use crate::corpus::File;

/// A part of a benchmark that can run alone: its name, what it shows, and its code.
pub type Section = (&'static str, &'static str, fn(&Options) -> Result<(), Failure>);

/// What the command line asked for.
#[derive(Debug, Default)]
pub struct Options {
    runs: Option<usize>,
    only: String,
    /// What draws the samples.
    pub seed: u64,
    /// Whether to list cases as well as figures.
    pub verbose: bool,
}

impl Options {
    /// How many runs, edits or cases to take: `--runs`, or else the section's own number.
    pub fn runs(&self, default: usize) -> usize {
        self.runs.unwrap_or(default)
    }

    /// Those of `files` that `--only` lets through. It is an error if there are none.
    pub fn select<'a>(&self, files: &'a [File]) -> Result<Vec<&'a File>, Failure> {
        let chosen: Vec<_> = files.iter().filter(|file| file.path.contains(&self.only)).collect();
        match chosen.is_empty() {
            true => Err(format!("no file of this section has `{}` in its path", self.only).into()),
            false => Ok(chosen),
        }
    }
}

/// Runs the sections that the command line names, or all of them.
pub fn run(sections: &[Section]) -> ExitCode {
    let Some((options, chosen)) = read(sections) else {
        eprintln!("Arguments: [SECTION...] [--runs N] [--only TEXT] [--seed N] [--verbose]\n");
        sections.iter().for_each(|(name, about, _)| eprintln!("  {name:12}{about}"));
        return ExitCode::from(2);
    };
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its times mean little; add --release");
    }
    let mut status = ExitCode::SUCCESS;
    for (name, about, measure) in if chosen.is_empty() { sections } else { &chosen } {
        println!("## {name}: {about}\n");
        if let Err(failure) = measure(&options) {
            eprintln!("error: {failure}\n");
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn read(sections: &[Section]) -> Option<(Options, Vec<Section>)> {
    let (mut options, mut chosen) = (Options { seed: 1, ..Options::default() }, Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--runs" => options.runs = Some(arguments.next()?.parse().ok().filter(|&n| n > 0)?),
            "--seed" => options.seed = arguments.next()?.parse().ok()?,
            "--verbose" => options.verbose = true,
            "--only" => options.only = arguments.next()?,
            name => chosen.push(*sections.iter().find(|section| section.0 == name)?),
        }
    }
    Some((options, chosen))
}
