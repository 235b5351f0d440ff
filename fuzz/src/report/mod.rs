//! What a run found.

mod html;
mod json;
pub(crate) mod text;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use smalti_ast::Edit;

use crate::damage::Damage;
use crate::{Coverage, Invariant, Mutation, Mutator, Outcome, Sample, Violation};

/// How many of the worst cases are kept for each mutation.
const WORST: usize = 3;
/// How many of the slips that the parser did not notice are kept.
const UNNOTICED: usize = 30;
/// How many characters an excerpt shows on each side of the slip.
const EXCERPT: usize = 48;

/// How far damage spread, and which invariants broke. It prints as a table for a terminal.
#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    subject: String,
    seed: u64,
    is_judged: bool,
    tallies: BTreeMap<Mutation, Tally>,
    worst: Vec<Escape>,
    unnoticed: Vec<Unnoticed>,
    samples: Vec<Heat>,
    /// The subject says only whether a text is valid, so containment cannot be measured.
    is_verdict: bool,
    /// How many programs of each source were tried, and how many of them the subject accepted.
    programs: BTreeMap<Source, (u64, u64)>,
    pub(crate) coverage: Option<Coverage>,
    /// Whether every goal was aimed at, so that those which were missed are worth listing.
    pub(crate) is_whole_tour: bool,
    /// How many cases showed each cause.
    pub(crate) causes: BTreeMap<(Invariant, String), u64>,
    pub(crate) violations: Vec<Violation>,
    /// How often a parser could not be started or was stopped, or the judge crashed or hung.
    pub(crate) unanswered: u64,
    pub(crate) is_stopped: bool,
}

/// Where a program with no slip came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Generated,
    Grafted,
    Nested,
}

impl Source {
    fn name(self) -> &'static str {
        match self {
            Source::Generated => "generated",
            Source::Grafted => "grafted",
            Source::Nested => "nested",
        }
    }
}

/// The counts for some slips.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Tally {
    /// The slips that were tried.
    pub cases: u64,
    /// Those that made a valid sample invalid. The other counts are of these.
    pub invalid: u64,
    /// Those for which the parser gave an error. Without a judge, that is all of them.
    pub noticed: u64,
    /// Those for which it gave exactly one.
    pub one_error: u64,
    /// Those after which every node that reaches outside the damaged line kept its type and extent.
    pub contained: u64,
    /// How many of the others spread over each number of lines.
    spreads: BTreeMap<usize, u64>,
}

/// A slip that was not contained.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Escape {
    /// Its kind.
    pub mutation: Mutation,
    /// The name of its sample.
    pub sample: String,
    /// Its line, from 1.
    pub line: usize,
    /// The slip.
    pub edit: Edit,
    /// How many nodes outside its line were lost.
    pub lost_nodes: usize,
    /// The lines from it to the farthest edge of a lost node.
    pub spread: usize,
    /// The type of a lost node that reaches that far.
    pub farthest: String,
    /// Its line before and after, cut short if long.
    excerpts: [String; 2],
}

/// A slip that the judge rejected and the parser did not. It prints as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unnoticed {
    /// Its kind.
    pub mutation: Mutation,
    /// The name of its sample.
    pub sample: String,
    /// Its line, from 1.
    pub line: usize,
    /// The slip.
    pub edit: Edit,
    /// Its line afterwards, cut short if long.
    excerpt: String,
}

/// A slip that made a valid sample invalid.
pub(crate) struct Trial {
    pub(crate) sample: usize,
    pub(crate) slip: Edit,
    /// How many the parser gave; `None` if it broke an invariant.
    pub(crate) errors: Option<usize>,
    pub(crate) damage: Option<Damage>,
}

/// A sample, with what happened on each line that had such a slip.
#[derive(Debug, Clone, PartialEq)]
struct Heat {
    sample: Sample,
    /// It is `None` if the run ended before it came to this sample.
    is_measured: Option<bool>,
    lines: BTreeMap<usize, LineHeat>,
}

#[derive(Debug, Clone, PartialEq, Default)]
struct LineHeat {
    invalid: u64,
    escaped: u64,
    worst: Option<Escape>,
}

impl Report {
    pub(crate) fn new(
        subject: &str,
        seed: u64,
        is_judged: bool,
        mutations: &[Mutation],
        samples: &[Sample],
    ) -> Report {
        let heat = |sample| Heat { sample, is_measured: None, lines: BTreeMap::new() };
        Report {
            subject: subject.into(),
            seed,
            is_judged,
            tallies: mutations.iter().map(|&mutation| (mutation, Tally::default())).collect(),
            worst: Vec::new(),
            unnoticed: Vec::new(),
            samples: samples.iter().cloned().map(heat).collect(),
            is_verdict: false,
            programs: BTreeMap::new(),
            coverage: None,
            is_whole_tour: false,
            causes: BTreeMap::new(),
            violations: Vec::new(),
            unanswered: 0,
            is_stopped: false,
        }
    }

    /// The name of the parser.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// The counts for each mutation.
    pub fn tallies(&self) -> impl Iterator<Item = (Mutation, &Tally)> {
        self.tallies.iter().map(|(&mutation, tally)| (mutation, tally))
    }

    /// The counts for all mutations together.
    pub fn total(&self) -> Tally {
        self.tallies.values().fold(Tally::default(), Tally::plus)
    }

    /// The three slips of each mutation that lost the most nodes, worst first.
    pub fn worst(&self) -> &[Escape] {
        &self.worst
    }

    /// The first 30 slips that the judge rejected and the parser did not, by sample and place.
    pub fn unnoticed(&self) -> &[Unnoticed] {
        &self.unnoticed
    }

    /// One shrunk input for each [cause](Violation::cause), up to twelve for one invariant.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The names of the samples that had errors before any slip. The invariants were checked on
    /// their slips, but damage was not measured.
    pub fn unmeasured(&self) -> impl Iterator<Item = &str> {
        self.samples
            .iter()
            .filter(|heat| heat.is_measured == Some(false))
            .map(|heat| &*heat.sample.name)
    }

    /// What the programs of the generator's tour reached, if any were tried.
    pub fn coverage(&self) -> Option<&Coverage> {
        self.coverage.as_ref()
    }

    /// Whether the subject gives trees. If not, containment and the count of errors mean nothing.
    pub fn has_trees(&self) -> bool {
        !self.is_verdict
    }

    /// Notes that a sample was tried, with its outcome if it is valid.
    pub(crate) fn add_sample(&mut self, sample: usize, baseline: Option<&Outcome>) {
        self.samples[sample].is_measured = Some(baseline.is_some());
        self.is_verdict |= baseline.is_some_and(|outcome| outcome.is_verdict);
    }

    pub(crate) fn add_program(&mut self, source: Source, is_accepted: bool) {
        let (tried, accepted) = self.programs.entry(source).or_default();
        *tried += 1;
        *accepted += u64::from(is_accepted);
    }

    pub(crate) fn add(&mut self, mutation: Mutation, trial: Option<Trial>, mutator: &Mutator<'_>) {
        let tally = self.tallies.entry(mutation).or_default();
        tally.add(trial.as_ref());
        let Some(Trial { sample, slip, errors, damage }) = trial else { return };
        let (heat, index) = (&mut self.samples[sample], mutator.lines.index(slip.range.start()));
        let (sample, line) = (heat.sample.name.clone(), index + 1);
        let line_heat = heat.lines.entry(index).or_default();
        line_heat.invalid += 1;
        if errors == Some(0) {
            let [_, excerpt] = excerpts(mutator, &slip);
            let (sample, edit) = (sample.clone(), slip.clone());
            let found = Unnoticed { mutation, sample, line, edit, excerpt };
            let place = self.unnoticed.partition_point(|known| known.rank() < found.rank());
            self.unnoticed.insert(place, found);
            self.unnoticed.truncate(UNNOTICED);
        }
        let Some(damage) = damage else { return };
        let escape = Escape {
            mutation,
            sample,
            line,
            excerpts: excerpts(mutator, &slip),
            edit: slip,
            lost_nodes: damage.lost,
            spread: damage.spread,
            farthest: damage.farthest.into(),
        };
        line_heat.escaped += 1;
        if line_heat.worst.as_ref().is_none_or(|known| escape.rank() < known.rank()) {
            line_heat.worst = Some(escape.clone());
        }
        self.worst.insert(self.worst.partition_point(|known| known.rank() < escape.rank()), escape);
        let mut places = 0..;
        self.worst.retain(|known| known.mutation != mutation || places.next() < Some(WORST));
    }
}

impl Tally {
    /// The share of the invalid texts that were contained, from 0 to 1; `None` if there were none.
    pub fn contained_share(&self) -> Option<f64> {
        (self.invalid > 0).then(|| self.contained as f64 / self.invalid as f64)
    }

    /// The lines within which `percent` of the uncontained slips stayed; `None` if there were none.
    pub fn spread(&self, percent: u8) -> Option<usize> {
        let escaped: u64 = self.spreads.values().sum();
        let rank = (escaped * u64::from(percent.min(100))).div_ceil(100);
        let mut seen = 0;
        let reaches = |(_, count): &(_, &u64)| {
            seen += **count;
            seen >= rank
        };
        self.spreads.iter().find(reaches).map(|(&lines, _)| lines)
    }

    /// Counts a slip, which has a trial if it made a valid sample invalid.
    fn add(&mut self, trial: Option<&Trial>) {
        self.cases += 1;
        let Some(Trial { errors, damage, .. }) = trial else { return };
        self.invalid += 1;
        self.noticed += u64::from(*errors > Some(0));
        self.one_error += u64::from(*errors == Some(1));
        match damage {
            Some(damage) => *self.spreads.entry(damage.spread).or_default() += 1,
            None => self.contained += 1,
        }
    }

    fn plus(mut self, other: &Tally) -> Tally {
        self.cases += other.cases;
        self.invalid += other.invalid;
        self.noticed += other.noticed;
        self.one_error += other.one_error;
        self.contained += other.contained;
        for (&lines, count) in &other.spreads {
            *self.spreads.entry(lines).or_default() += count;
        }
        self
    }
}

impl Escape {
    /// Worst first, and no ties between different slips.
    fn rank(&self) -> impl Ord {
        let place = (&self.sample, self.edit.range.start(), self.edit.range.end());
        (Reverse((self.lost_nodes, self.spread)), place, self.mutation, &self.edit.text)
    }
}

impl Unnoticed {
    /// By place, and no ties between different slips.
    fn rank(&self) -> impl Ord {
        let place = (&self.sample, self.edit.range.start(), self.edit.range.end());
        (place, self.mutation, &self.edit.text, &self.excerpt)
    }
}

fn excerpts(mutator: &Mutator<'_>, slip: &Edit) -> [String; 2] {
    let (text, line) = (mutator.text, mutator.lines.around(slip.range.start()));
    let (start, line_end) = (usize::from(slip.range.start()), usize::from(line.end()));
    let start = start.min(line_end);
    let before = text[line.start().into()..start].trim_start();
    let before = match before.char_indices().nth_back(EXCERPT) {
        Some((at, _)) => format!("…{}", &before[at..]),
        None => before.into(),
    };
    let rest = &text[usize::from(slip.range.end()).min(line_end)..line_end];
    [text[start..line_end].to_owned(), [&slip.text, rest].concat()].map(|after| {
        match after.char_indices().nth(EXCERPT) {
            Some((at, _)) => format!("{before}{}…", &after[..at]),
            None => format!("{before}{after}"),
        }
    })
}
