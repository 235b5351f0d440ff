//! The names of a regex's groups.

use std::collections::{HashMap, HashSet};

type Checked<T> = Result<T, &'static str>;

/// Two groups may have one name only if they are in different alternatives, so that at most one matches.
pub(super) struct GroupNames<'a> {
    /// Whether `\k` refers to a group. Otherwise it is a plain letter.
    has_references: bool,
    /// How many named groups have been seen, and for each name the number of its last.
    count: usize,
    declared: HashMap<&'a str, usize>,
    /// For each open group, the numbers of the named groups in its earlier alternatives.
    excluded: Vec<std::ops::Range<usize>>,
    referred: HashSet<&'a str>,
}

/// The name that `text` begins with, and what follows the `>` after it.
fn name(text: &str) -> Checked<(&str, &str)> {
    let is_part = |it: char| {
        it.is_ascii_alphanumeric() || "$_\\{}".contains(it) || !it.is_ascii() && !it.is_whitespace()
    };
    let is_name = |(name, _): &(&str, &str)| {
        name.starts_with(|first: char| !first.is_ascii_digit()) && name.chars().all(is_part)
    };
    text.split_once('>').filter(is_name).ok_or("malformed name of a group in the regex")
}

fn after_opening(inside: &str) -> Option<&str> {
    inside.strip_prefix("?<").filter(|rest| !rest.starts_with(['=', '!']))
}

impl<'a> GroupNames<'a> {
    pub(super) fn new(body: &str, unicode: bool) -> GroupNames<'a> {
        let opens = |(at, _): (usize, &str)| {
            !body[..at].ends_with(['\\', '[']) && after_opening(&body[at + 1..]).is_some()
        };
        let has_references = unicode || body.match_indices('(').any(opens);
        let (declared, referred) = Default::default();
        GroupNames {
            has_references,
            count: 0,
            declared,
            excluded: vec![Default::default()],
            referred,
        }
    }

    /// Takes a group, whose `inside` follows its `(`. Gives what follows its name.
    pub(super) fn open(&mut self, mut inside: &'a str) -> Checked<&'a str> {
        if let Some(named) = after_opening(inside) {
            let own;
            (own, inside) = name(named)?;
            let is_apart = |earlier: &usize| {
                let around = self.excluded.partition_point(|range| range.start <= *earlier);
                self.excluded[..around].last().is_some_and(|range| range.contains(earlier))
            };
            if self.declared.get(own).is_some_and(|earlier| !is_apart(earlier)) {
                return Err("two groups of the regex have the same name");
            }
            self.declared.insert(own, self.count);
            self.count += 1;
        }
        self.excluded.push(self.count..self.count);
        Ok(inside)
    }

    pub(super) fn alternative(&mut self) {
        self.excluded.last_mut().into_iter().for_each(|range| range.end = self.count);
    }

    pub(super) fn close(&mut self) {
        self.excluded.pop();
    }

    /// Takes what follows a backslash.
    pub(super) fn escape(&mut self, escape: &'a str) -> Checked<()> {
        if let Some(rest) = escape.strip_prefix('k').filter(|_| self.has_references) {
            self.referred.insert(name(rest.strip_prefix('<').unwrap_or_default())?.0);
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Checked<()> {
        // A name with an escape is not compared, since it can be spelled in many ways.
        let is_plain = self.declared.keys().chain(&self.referred).all(|name| !name.contains('\\'));
        match is_plain && self.referred.iter().any(|name| !self.declared.contains_key(name)) {
            true => Err("the regex refers to a group that it does not have"),
            false => Ok(()),
        }
    }
}
