//! The flags of `smalti fuzz`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use smalti::fuzz::{Mutation, Stop};

use super::parsers::Outside;
use crate::languages::LanguageArg;
use crate::output::Format;

const EXAMPLES: &str = "\
Examples:
  smalti fuzz src/                                 put slips in a project's files
  smalti fuzz src/ --html report.html              also draw a heat map over them
  smalti fuzz --lang my.smalti                     use programs generated from a definition
  smalti fuzz src/ --min-contained 85%             fail below this share, for CI
  smalti fuzz a.js -m substring-removed --cases all
  smalti fuzz samples/ --subject './my-parser {}'  find crashes and hangs in another parser
  smalti fuzz src/ --judge 'node --check {}'       find where a strict parser disagrees

Exit status: 0 every invariant held, 1 one broke, --min-contained was missed or something is worse
than --baseline, 2 wrong call, unreadable file, or a parser that cannot start or accepts no sample.";

/// Put typing slips in files, and measure how far the damage spreads
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Fuzz {
    /// Files, folders, or - for standard input; they are only read [default: generated programs]
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) language: LanguageArg,
    /// What draws the slips; the same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// How many slips to try in each language, or `all` [default: 1000, or all with --time]
    #[arg(long, value_name = "N", value_parser = cases)]
    pub(super) cases: Option<u64>,
    /// How many programs with no slip to try as well [default: with an outside parser, one for every
    /// four slips]
    #[arg(long, value_name = "N")]
    pub(super) programs: Option<u64>,
    /// Also try generated programs until every form and pair of forms of the definition is reached
    #[arg(long)]
    pub(super) cover: bool,
    /// Begin no case after this long, as 90, 90s, 10m or 2h; the languages share it
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub(super) time: Option<Duration>,
    /// Try only these kinds of slip
    #[arg(long = "mutation", short, value_name = "KIND", value_delimiter = ',', value_parser = mutation())]
    pub(super) mutations: Vec<Mutation>,
    /// Fail unless this share of the slips is contained, as 85% or 0.85
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub(super) min_contained: Option<f64>,
    /// Fail only on what is worse than in this earlier output of --format json
    #[arg(long, value_name = "REPORT")]
    pub(super) baseline: Option<PathBuf>,
    /// Save the findings in this folder [default: with an outside parser, .smalti-findings]
    #[arg(long, value_name = "FOLDER")]
    pub(super) findings: Option<PathBuf>,
    /// The most steps that one parse may take [default: in proportion to its text]
    #[arg(long, value_name = "N")]
    pub(super) max_steps: Option<u64>,
    /// How to print
    #[arg(long, default_value = "human", value_parser = format())]
    pub(super) format: Format,
    /// Also write the report as a page with a heat map over the source
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    /// Check the invariants again on a case: its JSON, a file that holds it, or a folder of findings
    #[arg(long, value_name = "CASE", conflicts_with_all = EXPLORING, conflicts_with = "temper")]
    pub(super) replay: Option<String>,
    /// Run Temper's benchmark: remove every substring of a statement that stands amid four calls
    #[arg(long, conflicts_with_all = EXPLORING, conflicts_with_all = NOT_FOR_TEMPER)]
    pub(super) temper: bool,
    /// Be a live parser for another run
    #[arg(long, hide = true)]
    pub(super) serve: bool,
    #[command(flatten)]
    pub(super) outside: Outside,
    #[arg(skip)]
    pub(super) stop: Stop,
}

const EXPLORING: [&str; 10] = [
    "cover",
    "seed",
    "cases",
    "programs",
    "time",
    "mutations",
    "min_contained",
    "baseline",
    "findings",
    "html",
];
const NOT_FOR_TEMPER: [&str; 6] =
    ["paths", "max_steps", "subject", "live_subject", "judge", "live_judge"];

fn cases(text: &str) -> Result<u64, &'static str> {
    if text == "all" { Ok(u64::MAX) } else { text.parse().map_err(|_| "give a number, or `all`") }
}

pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [('s', 1.0), ('m', 60.0), ('h', 3600.0)];
    let with_unit = units.iter().find_map(|&(unit, size)| Some((text.strip_suffix(unit)?, size)));
    let (number, size) = with_unit.unwrap_or((text, 1.0));
    let seconds = number.parse::<f64>().ok().map(|number| number * size);
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("give a time above zero, as 0.5, 90s, 10m or 2h")
}

/// The usual formats, though here a line is not a file's.
fn format() -> impl TypedValueParser<Value = Format> {
    let human = PossibleValue::new("human").help("For people");
    let json = PossibleValue::new("json").help("One line of JSON for each language");
    PossibleValuesParser::new([human, json]).try_map(|name| Format::from_str(&name, false))
}

fn mutation() -> impl TypedValueParser<Value = Mutation> {
    PossibleValuesParser::new(Mutation::ALL.iter().map(|mutation| mutation.name()))
        .try_map(|name| Mutation::from_name(&name).ok_or("no mutation has this name"))
}

/// A percentage needs its sign. Otherwise `1` would be all, and `2` one in fifty.
fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.parse::<f64>().ok().map(|number| number / whole);
    let share = share.filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("give a share between 0% and 100%, as 85% or 0.85")
}
