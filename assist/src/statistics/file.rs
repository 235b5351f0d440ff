//! The stored form of statistics: lines of text, in a fixed order.
//!
//! ```text
//! smalti-statistics 1
//! token Name            one for each kind, which the other lines know by its index
//! k 2 14|5 13 40 2 7    in the context 2 14: a weight of 5 for all else, kind 13 40 times, 2 7 times
//! l 13|0 1 47           in the context 13: a weight of 0 for all else, layout 1 47 times
//! end
//! ```
//!
//! The version covers what the features of a context mean, too. Any change to them needs a new
//! version, and a reader for the old.

use std::fmt;
use std::str::FromStr;

use smalti_lexer::TokenKind;

use super::context::{LAYOUTS, ORDER};
use super::{Key, Row, Statistics, Table};

const MAGIC: &str = "smalti-statistics";
const VERSION: u32 = 1;

/// Why a text holds no statistics.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StatisticsError {
    /// It is some other kind of file.
    NotStatistics,
    /// It has this version, which a later release wrote.
    Version(u32),
    /// This line, counted from 1, cannot be read.
    Damaged(usize),
    /// Its last line is missing.
    CutShort,
}

impl fmt::Display for StatisticsError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotStatistics => {
                write!(out, "not a statistics file: it must start with `{MAGIC}`")
            }
            Self::Version(found) => {
                write!(out, "statistics of version {found}, and this release reads up to {VERSION}")
            }
            Self::Damaged(line) => write!(out, "line {line} of the statistics is damaged"),
            Self::CutShort => write!(out, "the statistics are cut short"),
        }
    }
}

impl std::error::Error for StatisticsError {}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{MAGIC} {VERSION}")?;
        self.tokens.iter().try_for_each(|token| writeln!(out, "token {token}"))?;
        for (tag, table) in [("k", &self.kinds), ("l", &self.layouts)] {
            let mut rows: Vec<_> = table.iter().collect();
            rows.sort_by_key(|&(key, _)| key);
            for (key, row) in rows {
                out.write_str(tag)?;
                key.features().try_for_each(|feature| write!(out, " {feature}"))?;
                write!(out, "|{}", row.spare)?;
                for (outcome, count) in &row.counts {
                    write!(out, " {outcome} {count}")?;
                }
                writeln!(out)?;
            }
        }
        writeln!(out, "end")
    }
}

impl FromStr for Statistics {
    type Err = StatisticsError;

    fn from_str(text: &str) -> Result<Statistics, StatisticsError> {
        let mut lines = text.trim_start_matches('\u{feff}').lines().map(str::trim_end);
        match lines.next().and_then(|line| line.strip_prefix(MAGIC)?.trim().parse().ok()) {
            Some(VERSION) => {}
            Some(other) => return Err(StatisticsError::Version(other)),
            None => return Err(StatisticsError::NotStatistics),
        }
        let mut read =
            Statistics { tokens: Vec::new(), kinds: Table::default(), layouts: Table::default() };
        let mut lines = (2..).zip(lines);
        while let Some((number, line)) = lines.next() {
            if line == "end" {
                // Two files that were joined must not pass for the first.
                let more = lines.find(|(_, line)| !line.is_empty());
                return more.map_or(Ok(read), |(number, _)| Err(StatisticsError::Damaged(number)));
            }
            read.read_line(line).ok_or(StatisticsError::Damaged(number))?;
        }
        Err(StatisticsError::CutShort)
    }
}

impl Statistics {
    fn read_line(&mut self, line: &str) -> Option<()> {
        let kinds = self.tokens.len();
        if let Some(token) = line.strip_prefix("token ") {
            self.tokens.push(token.to_string());
            let is_in_order = self.kinds.is_empty() && self.layouts.is_empty();
            return (is_in_order && kinds < TokenKind::LIMIT).then_some(());
        }
        let (table, outcomes, rest) = match line.split_at_checked(1)? {
            ("k", rest) => (&mut self.kinds, kinds, rest),
            ("l", rest) => (&mut self.layouts, LAYOUTS, rest),
            _ => return None,
        };
        let below = |limit: usize, word: &str| {
            word.parse().ok().filter(|&at: &u16| usize::from(at) < limit)
        };
        let (features, counts) = rest.split_once('|')?;
        let (mut key, mut row) = (Key::EMPTY, Row::default());
        for (place, word) in features.split_ascii_whitespace().enumerate() {
            key = key.with(
                Some(place).filter(|&place| place < ORDER)?,
                below(kinds.max(LAYOUTS), word)?,
            );
        }
        let mut words = counts.split_ascii_whitespace();
        row.spare = words.next()?.parse().ok()?;
        while let Some(outcome) = words.next() {
            row.add(
                below(outcomes, outcome)?,
                words.next()?.parse().ok().filter(|&count| count > 0)?,
            );
        }
        (row.total > 0 && table.insert(key, row).is_none()).then_some(())
    }
}
