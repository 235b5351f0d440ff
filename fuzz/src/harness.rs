//! The settings of a run.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use smalti_language::Language;

use crate::invariant::{Checker, Effort, StepLimit};
use crate::run::Run;
use crate::{Case, Mutation, Report, Stop, Subject, Violation, findings};

/// Recovery stops searching at about half the base, and has a fifth of this for each token.
const STEP_LIMIT: StepLimit = StepLimit { base: 8_000_000, per_byte: 100 };

/// A text to put slips in.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sample {
    /// What reports call it.
    pub name: String,
    /// The text.
    pub text: String,
}

impl Sample {
    /// A sample.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Sample {
        Sample { name: name.into(), text: text.into() }
    }
}

type Judge<'a> = Arc<dyn Fn(&str) -> bool + Send + Sync + 'a>;

/// The settings of a run. The same settings and samples give the same report on any machine.
#[derive(Clone)]
pub struct Harness<'a> {
    pub(crate) checker: Checker<'a>,
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    pub(crate) programs: u64,
    pub(crate) covers: bool,
    pub(crate) mutations: Vec<Mutation>,
    pub(crate) threads: usize,
    pub(crate) time: Duration,
    pub(crate) stop: Stop,
    pub(crate) judge: Option<Judge<'a>>,
    pub(crate) progress: Arc<dyn Fn(u64, u64) + Send + Sync + 'a>,
}

impl<'a> Harness<'a> {
    /// A harness that tries 1,000 slips, of all kinds, on `language`, with seed 1, on all cores.
    pub fn new(language: &'a Language) -> Harness<'a> {
        Harness {
            checker: Checker { language, subject: language, judge: None, limit: STEP_LIMIT },
            seed: 1,
            cases: 1000,
            programs: 0,
            covers: false,
            time: Duration::MAX,
            stop: Stop::default(),
            mutations: Mutation::ALL.to_vec(),
            threads: thread::available_parallelism().map_or(1, usize::from),
            judge: None,
            progress: Arc::new(|_, _| {}),
        }
    }

    /// Measures another parser. The language still supplies the tokens, so the slips are the same.
    pub fn with_subject(mut self, subject: &'a dyn Subject) -> Harness<'a> {
        self.checker.subject = subject;
        self
    }

    /// Draws other slips.
    pub fn with_seed(self, seed: u64) -> Harness<'a> {
        Harness { seed, ..self }
    }

    /// Sets how many slips are tried in all. None is tried twice, so `u64::MAX` tries every one.
    pub fn with_cases(self, cases: u64) -> Harness<'a> {
        Harness { cases, ..self }
    }

    /// Also tries this many programs that have no slip. Up to half come from the generator's
    /// [tour](crate::Generator::tour). Most others are samples with subtrees moved in from others, some
    /// are generated at random, and a few nest one form thousands deep.
    pub fn with_programs(self, programs: u64) -> Harness<'a> {
        Harness { programs, ..self }
    }

    /// Also tries the whole of the generator's [tour](crate::Generator::tour), however long it is.
    pub fn with_whole_tour(self) -> Harness<'a> {
        Harness { covers: true, ..self }
    }

    /// Begins no case after this much time. The cases until then are spread over all samples and
    /// kinds of slip. Shrinking comes afterwards.
    pub fn with_time(self, time: Duration) -> Harness<'a> {
        Harness { time, ..self }
    }

    /// Ends the run when `stop` is requested. The report tells of the cases until then.
    pub fn with_stop(self, stop: &Stop) -> Harness<'a> {
        Harness { stop: stop.clone(), ..self }
    }

    /// Tries only these kinds of slip.
    pub fn with_mutations(self, mutations: &[Mutation]) -> Harness<'a> {
        let mutations = Mutation::ALL.iter().copied().filter(|kind| mutations.contains(kind));
        Harness { mutations: mutations.collect(), ..self }
    }

    /// Sets the number of threads. The report does not depend on it.
    pub fn with_threads(self, threads: usize) -> Harness<'a> {
        Harness { threads, ..self }
    }

    /// Lets a parse take `base` steps, and `per_byte` more for each byte of the text.
    pub fn with_max_steps(mut self, base: u64, per_byte: u64) -> Harness<'a> {
        self.checker.limit = StepLimit { base, per_byte };
        self
    }

    /// Lets a strict parser say which texts are valid. Many slips leave valid text, and only the
    /// others are measured. Without a judge the subject's word is taken, so a slip that it fails to
    /// notice cannot be seen.
    pub fn with_judge(self, is_valid: impl Fn(&str) -> bool + Send + Sync + 'a) -> Harness<'a> {
        Harness { judge: Some(Arc::new(is_valid)), ..self }
    }

    /// As [`with_judge`](Self::with_judge), and the subject must also agree with `judge` on which texts
    /// are valid. Otherwise it breaks [`Agreement`](crate::Invariant::Agreement).
    pub fn with_agreement(mut self, judge: &'a dyn Subject) -> Harness<'a> {
        self.checker.judge = Some(judge);
        self
    }

    /// Calls `progress` with the texts done and their total, as each is done.
    pub fn with_progress(self, progress: impl Fn(u64, u64) + Send + Sync + 'a) -> Harness<'a> {
        Harness { progress: Arc::new(progress), ..self }
    }

    /// Checks the invariants on one case, with no mutation and no shrinking.
    pub fn check(&self, case: &Case) -> Result<(), Violation> {
        let outcome = self.checker.check(case, Effort::Twice)?;
        self.checker.disagreement(case, &outcome).map_or(Ok(()), Err)
    }

    /// Cuts a violation's input down for as long as it breaks the same invariant.
    pub fn shrink(&self, violation: Violation) -> Violation {
        findings::shrink(self.checker, &self.stop, violation)
    }

    /// Tries slips in `samples`. The report's violations are shrunk.
    pub fn run(&self, samples: &[Sample]) -> Report {
        Run::new(self, samples).finish()
    }
}

impl std::fmt::Debug for Harness<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Harness({}, seed {})", self.checker.subject.name(), self.seed)
    }
}
