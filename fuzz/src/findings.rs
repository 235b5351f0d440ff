//! The violations of a run: grouped by cause, and then shrunk.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::invariant::{Checker, Effort};
use crate::shrink::Shrinker;
use crate::{Case, Invariant, Stop, Violation};

/// How many causes of one invariant are shrunk and shown. A person mends these before the rest, and
/// each takes hundreds of parses. The others are only counted.
const SHOWN: usize = 12;
/// Shrinking gives up after so many tries in a row have failed. It is more than any one pass makes
/// over a text of a line or two, and is reached where a fault needs a long text.
const PATIENCE: usize = 400;
/// How long one attempt to shrink a hang may go on. Each try that still hangs must be waited for, and a
/// case that is only slow could otherwise take hundreds of them.
const HANG_TIME: Duration = Duration::from_secs(30);
/// A case that is still longer than this is taken to be held back by a message that quotes it.
const LONG: usize = 80;

/// For each cause, how many cases showed it, and the first with the number of its job.
#[derive(Default)]
pub(crate) struct Findings(BTreeMap<(Invariant, String), (u64, u64, Violation)>);

impl Findings {
    pub(crate) fn add(&mut self, job: u64, found: Violation) {
        let key = (found.invariant, found.cause());
        let (count, first, known) = self.0.entry(key).or_insert_with(|| (0, job, found.clone()));
        *count += 1;
        if job < *first {
            (*first, *known) = (job, found);
        }
    }

    /// Whether a parse has run out of time.
    pub(crate) fn has_hang(&self) -> bool {
        self.0.values().any(|(_, _, found)| found.is_hang())
    }

    /// How many cases showed each cause.
    pub(crate) fn counts(&self) -> BTreeMap<(Invariant, String), u64> {
        self.0.iter().map(|(key, (count, ..))| (key.clone(), *count)).collect()
    }

    /// The first case of each cause, after `shrink`. Those that end up the same are given once.
    pub(crate) fn shrunk(self, shrink: impl Fn(Violation) -> Violation) -> Vec<Violation> {
        let mut firsts: Vec<_> = self.0.into_values().collect();
        // A hang is slow to shrink, so it waits for the others.
        firsts.sort_by_key(|(_, job, found)| (found.is_hang(), *job));
        let (mut shown, mut counts) = (Vec::<Violation>::new(), BTreeMap::new());
        for (_, _, found) in firsts {
            let count = counts.entry(found.invariant).or_insert(0);
            *count += 1;
            let is_new = |found: &Violation| !shown.iter().any(|known| known.is_like(found));
            shown.extend((*count <= SHOWN).then(|| shrink(found)).filter(is_new));
        }
        shown
    }
}

/// Cuts the input of `found` down for as long as it shows the same fault.
pub(crate) fn shrink(checker: Checker<'_>, stop: &Stop, found: Violation) -> Violation {
    // A language that crashes or hangs on the case cannot give its tree.
    let (language, is_own) = (checker.language, checker.is_own());
    let is_fatal = matches!(found.invariant, Invariant::NoPanic | Invariant::BoundedWork);
    let cut = |mut best: Violation, effort, is_like: fn(&Violation, &Violation) -> bool| {
        let (case, started) = (best.case.clone(), Instant::now());
        let mut test = |case: &Case| {
            if best.is_hang() && started.elapsed() > HANG_TIME {
                return false;
            }
            let found = checker.check_again(case, effort, best.invariant);
            found.filter(|found| is_like(found, &best)).map(|found| best = found).is_some()
        };
        let shrinker = Shrinker::new(language, case, stop, &mut test);
        shrinker.with_patience(PATIENCE).run(!(is_own && is_fatal));
        best
    };
    let effort = match found.invariant {
        Invariant::Deterministic | Invariant::Incremental | Invariant::Formatting => Effort::Twice,
        _ => Effort::Once,
    };
    if found.is_hang() {
        // Each try that hangs takes the whole time limit, so only the last is given all of it.
        let hasty = cut(found.clone(), Effort::Hasty, Violation::is_like);
        let again = || checker.check_again(&hasty.case, effort, found.invariant);
        if stop.is_urgent() || again().is_some_and(|again| again.is_hang()) {
            return hasty;
        }
    }
    let found = cut(found, effort, Violation::is_like);
    match found.case.text.len() > LONG && !found.gist.is_empty() {
        true => cut(found, effort, |a, b| (a.invariant, &a.place) == (b.invariant, &b.place)),
        false => found,
    }
}
