//! Ends a run in which a parse never returns. Steps cannot show that, since they come at its end.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use smalti::fuzz::{Case, Invariant, Outcome, Subject};
use smalti::{Edit, Language};

use crate::output::{Output, Status};
use smalti_project::lock;

/// The seconds that one parse may take, and how many bytes of text earn it one more. They are
/// counted as they pass, so a process that was suspended is not blamed.
const PATIENCE: usize = 120;
const BYTES_PER_SECOND: usize = 10_000;

/// A language, with the case that each thread is parsing and the seconds it has taken so far.
struct Watched<'a> {
    language: &'a Language,
    running: Mutex<HashMap<ThreadId, (Case, usize)>>,
}

/// Gives `work` the language as a subject. If a parse stalls, prints its `command` and exits.
pub fn watch<T>(
    language: &Language,
    command: &(dyn Fn(&Case) -> String + Sync),
    work: impl FnOnce(&dyn Subject) -> T,
) -> T {
    let watched = &Watched { language, running: Mutex::default() };
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            while ended.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                if let Some((case, seconds)) = watched.tick() {
                    let (mut output, broken) = (Output::default(), Invariant::BoundedWork);
                    output.note(format_args!(
                        "\nbroken invariant `{broken}`: a parse has not ended after {seconds} s"
                    ));
                    output.note(format_args!("Replay it with:\n  {}", command(&case)));
                    output.flush();
                    std::process::exit(Status::Errors as i32);
                }
            }
        });
        work(watched)
    })
}

impl Watched<'_> {
    /// Counts a second against each parse, and gives one that has had too many.
    fn tick(&self) -> Option<(Case, usize)> {
        lock(&self.running).values_mut().find_map(|(case, seconds)| {
            *seconds += 1;
            let allowed = PATIENCE + case.text().len() / BYTES_PER_SECOND;
            (*seconds > allowed).then(|| (case.clone(), *seconds))
        })
    }

    fn during<T>(&self, case: Case, parse: impl FnOnce() -> T) -> T {
        /// A parse that panics has ended too.
        struct Ending<'a>(&'a Watched<'a>);
        impl Drop for Ending<'_> {
            fn drop(&mut self) {
                lock(&self.0.running).remove(&thread::current().id());
            }
        }
        lock(&self.running).insert(thread::current().id(), (case, 0));
        let _ending = Ending(self);
        parse()
    }
}

impl Subject for Watched<'_> {
    fn name(&self) -> &str {
        self.language.name()
    }

    fn parse(&self, text: &str) -> Outcome {
        self.during(Case::new(text), || Subject::parse(self.language, text))
    }

    fn reparse(&self, text: &str, edits: &[Edit]) -> Option<Outcome> {
        let case = Case::with_edits(text, edits.to_vec()).ok()?;
        self.during(case, || self.language.reparse(text, edits))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parse_is_reported_only_while_it_runs_past_its_time() {
        let watched = Watched { language: smalti::toy(), running: Mutex::default() };
        let stalled = watched.during(Case::new("f("), || (0..1000).find_map(|_| watched.tick()));
        assert_eq!(stalled, Some((Case::new("f("), PATIENCE + 1)));
        assert_eq!(watched.tick(), None);
    }
}
