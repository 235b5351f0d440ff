//! A run: slips are planned, tried on several threads, and gathered into a report.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use smalti_ast::Edit;
use smalti_language::Language;

use crate::invariant::{Checker, StepLimit};
use crate::plan::{Job, Plan};
use crate::random::Random;
use crate::report::Trial;
use crate::shrink::shrink;
use crate::typing::Typist;
use crate::{Case, Mutation, Mutator, Outcome, Report, Subject, Violation, damage, panics};

/// The stack of each worker. Smalti promises that no input overflows one of this size.
const STACK: usize = 2 << 20;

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
    language: &'a Language,
    checker: Checker<'a>,
    seed: u64,
    cases: u64,
    mutations: Vec<Mutation>,
    threads: usize,
    judge: Option<Judge<'a>>,
    progress: Arc<dyn Fn(u64, u64) + Send + Sync + 'a>,
}

impl<'a> Harness<'a> {
    /// A harness that tries 1,000 slips, of all kinds, on `language`, with seed 1, on all cores.
    pub fn new(language: &'a Language) -> Harness<'a> {
        Harness {
            language,
            checker: Checker { subject: language, limit: STEP_LIMIT },
            seed: 1,
            cases: 1000,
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

    /// Calls `progress` with the texts done and their total, as each is done.
    pub fn with_progress(self, progress: impl Fn(u64, u64) + Send + Sync + 'a) -> Harness<'a> {
        Harness { progress: Arc::new(progress), ..self }
    }

    /// Checks the invariants on one case, with no mutation and no shrinking.
    pub fn check(&self, case: &Case) -> Result<(), Violation> {
        self.checker.check(case).map(drop)
    }

    /// Cuts a violation's input down for as long as it breaks the same invariant.
    pub fn shrink(&self, violation: Violation) -> Violation {
        shrink(self.checker, violation)
    }

    /// Tries slips in `samples`. The report's violations are shrunk.
    pub fn run(&self, samples: &[Sample]) -> Report {
        // If the lexer panics on a sample, the sample gets no slips, and its own check tells why.
        let mutator = |text| panics::catch(|| Mutator::new(self.language, text)).ok();
        let mutators: Vec<_> = (samples.iter())
            .map(|sample| mutator(&sample.text).unwrap_or_else(|| Mutator::new(self.language, "")))
            .collect();
        let plan = Plan::new(&mutators, &self.mutations, self.cases, self.seed);
        let subject = self.checker.subject;
        let report =
            Report::new(subject.name(), self.seed, self.judge.is_some(), &self.mutations, samples);
        let run = Run {
            harness: self,
            samples,
            mutators: &mutators,
            typist: (panics::catch(|| subject.reparse("", &[]).is_some()).unwrap_or(true))
                .then(|| Typist::new(self.language)),
            report: Mutex::new(report),
            violations: Mutex::default(),
        };
        run.work_through(&plan);
        let mut violations = run.violations.into_inner().unwrap_or_else(PoisonError::into_inner);
        violations.sort_by_key(|(job, found)| (*job, found.invariant, found.place.clone()));
        let mut report = run.report.into_inner().unwrap_or_else(PoisonError::into_inner);
        report.violations = violations.into_iter().map(|(_, found)| self.shrink(found)).collect();
        report
    }
}

impl std::fmt::Debug for Harness<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Harness({}, seed {})", self.checker.subject.name(), self.seed)
    }
}

/// What the threads of a run share. Nothing that it gathers depends on the order of the jobs.
struct Run<'a> {
    harness: &'a Harness<'a>,
    samples: &'a [Sample],
    mutators: &'a [Mutator<'a>],
    /// There is none if the subject is not incremental.
    typist: Option<Typist<'a>>,
    report: Mutex<Report>,
    /// The first of each kind.
    violations: Mutex<Vec<(Job, Violation)>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run<'_> {
    fn work_through(&self, plan: &Plan) {
        let (jobs, done, total) = (Mutex::new(plan.jobs()), Mutex::new(0), plan.job_count());
        let work = || {
            // Jobs come sample by sample, so one baseline at a time is enough.
            let (mut sample, mut baseline) = (None, None);
            for job in std::iter::from_fn(|| lock(&jobs).next()) {
                if sample.replace(job.sample) != Some(job.sample) {
                    baseline = self.baseline(job.sample);
                }
                self.try_slip(job, baseline.as_ref());
                let mut done = lock(&done);
                *done += 1;
                (self.harness.progress)(*done, total);
            }
        };
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok();
            if (0..total).take(self.harness.threads).filter_map(spawn).count() == 0 {
                work();
            }
        });
    }

    /// The outcome of the undamaged sample, if damage can be measured against it.
    fn baseline(&self, sample: usize) -> Option<Outcome> {
        let text = &self.samples[sample].text;
        let outcome = self.check(Job { sample, slip: None }, &Case::new(text));
        let is_valid = |outcome: &Outcome| {
            outcome.errors.is_empty()
                && self.harness.judge.as_ref().is_none_or(|is_valid| is_valid(text))
        };
        let baseline = outcome.filter(is_valid);
        lock(&self.report).samples[sample].is_measured = baseline.is_some();
        baseline
    }

    fn try_slip(&self, job: Job, baseline: Option<&Outcome>) -> Option<()> {
        let ((mutation, number), mutator) = (job.slip?, &self.mutators[job.sample]);
        let slip = mutator.nth(mutation, number)?;
        let damaged = Case::new(Edit::apply(std::slice::from_ref(&slip), mutator.text).ok()?);
        let outcome = self.check(job, &damaged);
        if let Some(typist) = self.typist.as_ref().filter(|_| outcome.is_some()) {
            let mut random = Random::new(&[self.harness.seed, mutation as u64, number]);
            self.check(job, &typist.carry_on(mutator.text, slip.clone(), &mut random));
        }
        // A parse that broke an invariant counts as one that lost everything.
        let is_invalid = |_: &&Outcome| match &self.harness.judge {
            Some(is_valid) => !is_valid(&damaged.text),
            None => outcome.as_ref().is_none_or(|after| !after.errors.is_empty()),
        };
        let trial = baseline.filter(is_invalid).map(|before| {
            let errors = outcome.as_ref().map(|after| after.errors.len());
            let damage = damage::measure(mutator, &slip, before, &outcome.unwrap_or_default());
            Trial { sample: job.sample, slip, errors, damage }
        });
        lock(&self.report).add(mutation, trial, mutator);
        Some(())
    }

    fn check(&self, job: Job, case: &Case) -> Option<Outcome> {
        let found = match self.harness.checker.check(case) {
            Ok(outcome) => return Some(outcome),
            Err(found) => found,
        };
        let mut violations = lock(&self.violations);
        match violations.iter_mut().find(|(_, known)| known.is_like(&found)) {
            Some(known) if job < known.0 => *known = (job, found),
            Some(_) => {}
            None => violations.push((job, found)),
        }
        None
    }
}
