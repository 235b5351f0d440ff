//! The report for a terminal, and the cells and sentences that the page shares with it.

use std::fmt;

use super::{Escape, Report, Tally, Unnoticed};
use crate::external::sentence;

/// How many of the worst cases and of the unmeasured samples are shown at first.
pub(super) const SHOWN: usize = 5;
/// How many causes are listed.
const CAUSES: usize = 20;

impl Report {
    /// The header, a row for each mutation, and the total.
    pub(super) fn rows(&self) -> Vec<Vec<String>> {
        let header = [
            "mutation",
            "cases",
            "invalid",
            "noticed",
            "one error",
            "contained",
            "median spread",
            "widest",
        ];
        let mut rows = vec![header.map(String::from).to_vec()];
        rows.extend(self.tallies().map(|(mutation, tally)| cells(mutation.name(), tally)));
        rows.push(cells("all", &self.total()));
        if self.is_verdict {
            rows.iter_mut().for_each(|row| row.truncate(4));
        }
        if !self.is_judged {
            rows.iter_mut().for_each(|row| _ = row.remove(3));
        }
        rows
    }

    pub(super) fn headline(&self) -> String {
        let (cases, samples) = (self.total().cases, self.samples.len() as u64);
        let (cases, samples) = (count(cases, "slip"), count(samples, "sample"));
        let stopped = if self.is_stopped { ", stopped early" } else { "" };
        format!("{cases} in {samples}, seed {}{stopped}", self.seed)
    }

    fn write_programs(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |(source, (tried, accepted)): (&super::Source, &(u64, u64))| {
            format!("{accepted} of {tried} {}", source.name())
        };
        let programs: Vec<_> = self.programs.iter().map(describe).collect();
        if !programs.is_empty() {
            writeln!(out, "\nPrograms with no slip that it accepted: {}", programs.join(", "))?;
        }
        if let Some(coverage) = &self.coverage {
            writeln!(out, "The generated ones reached {coverage}.")?;
            let missed: Vec<_> = coverage.missed().filter(|_| self.is_whole_tour).collect();
            if !missed.is_empty() {
                let more = if missed.len() > SHOWN { ", …" } else { "" };
                writeln!(
                    out,
                    "Not reached: {}{more}",
                    missed[..missed.len().min(SHOWN)].join(", ")
                )?;
            }
        }
        if self.unanswered > 0 {
            let texts = count(self.unanswered, "text");
            writeln!(out, "\nNo verdict on {texts}: a parser did not start, or the judge failed.")?;
        }
        Ok(())
    }

    fn write_causes(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.causes.is_empty() {
            return writeln!(out, "\nEvery invariant held.");
        }
        writeln!(out, "\nCases by cause:")?;
        let mut causes: Vec<_> = self.causes.iter().collect();
        causes.sort_by_key(|&(_, cases)| std::cmp::Reverse(cases));
        for ((invariant, cause), cases) in causes.iter().take(CAUSES) {
            writeln!(out, "{cases:>7}  {}", printable(&sentence(invariant.name(), cause)))?;
        }
        match causes.len().checked_sub(CAUSES).filter(|&more| more > 0) {
            Some(more) => writeln!(out, "and {}", count(more as u64, "rarer cause")),
            None => Ok(()),
        }
    }
}

fn cells(name: &str, tally: &Tally) -> Vec<String> {
    let shares = [tally.noticed, tally.one_error, tally.contained];
    let lines = |rank| tally.spread(rank).map_or("-".into(), |lines| count(lines as u64, "line"));
    [name.into(), tally.cases.to_string(), tally.invalid.to_string()]
        .into_iter()
        .chain(shares.map(|part| percent(part, tally.invalid)))
        .chain([50, 100].map(lines))
        .collect()
}

/// Rounded down, so that only all is 100%.
pub(crate) fn percent(part: u64, whole: u64) -> String {
    let tenths = (part * 1000).checked_div(whole);
    tenths.map_or("-".into(), |tenths| format!("{}.{}%", tenths / 10, tenths % 10))
}

pub(super) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Source text with no character that a terminal would obey.
fn printable(text: &str) -> String {
    let show = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(show).collect()
}

/// Writes aligned columns: the first to the left, the others to the right.
pub(crate) fn write_table(out: &mut fmt::Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    for row in rows {
        for (column, cell) in row.iter().enumerate() {
            match column {
                0 => write!(out, "{cell:<0$}", width(column))?,
                _ => write!(out, "  {cell:>0$}", width(column))?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

impl Escape {
    pub(super) fn summary(&self) -> String {
        let (nodes, lines) =
            (count(self.lost_nodes as u64, "node"), count(self.spread as u64, "line"));
        format!("{}: {nodes} lost, up to {lines} away ({})", self.mutation, self.farthest)
    }
}

impl fmt::Display for Escape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [before, after] = self.excerpts.each_ref().map(|excerpt| printable(excerpt));
        writeln!(out, "{}:{}: {}", printable(&self.sample), self.line, self.summary())?;
        write!(out, "  - {before}\n  + {after}")
    }
}

impl fmt::Display for Unnoticed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sample, excerpt) = (printable(&self.sample), printable(&self.excerpt));
        write!(out, "{sample}:{}: {}: {excerpt}", self.line, self.mutation)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}: {}\n", self.subject, self.headline())?;
        write_table(out, &self.rows())?;
        self.write_programs(out)?;
        if !self.worst.is_empty() {
            writeln!(out, "\nWorst cases:")?;
            self.worst.iter().take(SHOWN).try_for_each(|escape| writeln!(out, "{escape}"))?;
        }
        if !self.unnoticed.is_empty() {
            writeln!(out, "\nNot noticed:")?;
            self.unnoticed.iter().take(SHOWN).try_for_each(|slip| writeln!(out, "{slip}"))?;
        }
        let unmeasured: Vec<_> = self.unmeasured().collect();
        if !unmeasured.is_empty() {
            let names = printable(&unmeasured[..unmeasured.len().min(SHOWN)].join(", "));
            let more = if unmeasured.len() > SHOWN { ", …" } else { "" };
            let samples = count(unmeasured.len() as u64, "sample");
            writeln!(out, "\nDamage was not measured in {samples} that had errors: {names}{more}")?;
        }
        self.write_causes(out)?;
        self.violations.iter().try_for_each(|violation| writeln!(out, "\n{violation}"))
    }
}
