//! A run: its jobs are done on several threads, and gathered into a report.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Instant;

use smalti_ast::Edit;

use crate::findings::Findings;
use crate::graft::Grafter;
use crate::invariant::Effort;
use crate::plan::{Job, Plan};
use crate::random::Random;
use crate::report::{Source, Trial};
use crate::typing::Typist;
use crate::{
    Case, Coverage, Generator, Harness, Mutation, Mutator, Outcome, Report, STACK, Sample,
    Violation, damage, lock, panics,
};

/// A thorough case is also parsed a second time, and edited. That takes six times as long as the case
/// alone and finds faults that most texts show, so a long run is thorough in one case of so many.
const THOROUGH_SHARE: u64 = 32;
/// A short run is thorough more often, so that it has about this many such cases.
const THOROUGH_LEAST: u64 = 64;
/// One program in so many is generated at random, and one in so many nested: among the early programs,
/// and after them. Either takes as long as a hundred grafts, which are also closest to real code.
const GAPS: [(u64, u64); 2] = [(16, 32), (1024, 4096)];
const EARLY_PROGRAMS: u64 = 2048;

/// What the threads of a run share. Nothing that it gathers depends on the order of the jobs.
pub(crate) struct Run<'a> {
    harness: &'a Harness<'a>,
    started: Instant,
    samples: &'a [Sample],
    mutators: Vec<Mutator<'a>>,
    plan: Plan,
    /// There is none if the subject is not incremental.
    typist: Option<Typist<'a>>,
    /// The programs of the tour, each with the goals that it is the first to reach.
    tour: Vec<(String, Vec<usize>)>,
    generator: OnceLock<Generator<'a>>,
    grafter: OnceLock<Grafter<'a>>,
    report: Mutex<Report>,
    findings: Mutex<Findings>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(harness: &'a Harness<'a>, samples: &'a [Sample]) -> Run<'a> {
        let (language, subject) = (harness.checker.language, harness.checker.subject);
        // If the lexer panics on a sample, the sample gets no slips, and its own check tells why.
        let mutator = |text| panics::catch(|| Mutator::new(language, text)).ok();
        let mutators: Vec<_> = (samples.iter())
            .map(|sample| mutator(&sample.text).unwrap_or_else(|| Mutator::new(language, "")))
            .collect();
        let (kinds, seed) = (&harness.mutations, harness.seed);
        let is_judged = harness.judge.is_some() || harness.checker.judge.is_some();
        let is_incremental = panics::catch(|| subject.reparse("", &[]).is_some()).unwrap_or(true);
        let (started, tour) = (Instant::now(), tour(harness));
        let others = harness.programs - (harness.programs / 2).min(tour.len() as u64);
        let mut report = Report::new(subject.name(), seed, is_judged, kinds, samples);
        report.coverage = (!tour.is_empty()).then(|| Coverage::new(language));
        report.is_whole_tour = harness.covers;
        Run {
            harness,
            started,
            samples,
            plan: Plan::new(&mutators, kinds, harness.cases, (others, tour.len()), seed),
            tour,
            mutators,
            typist: is_incremental.then(|| Typist::new(language)),
            generator: OnceLock::new(),
            grafter: OnceLock::new(),
            report: Mutex::new(report),
            findings: Mutex::default(),
        }
    }

    pub(crate) fn finish(self) -> Report {
        self.work_through();
        let findings = self.findings.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut report = self.report.into_inner().unwrap_or_else(PoisonError::into_inner);
        report.is_stopped = self.harness.stop.is_requested();
        report.causes = findings.counts();
        report.violations = findings.shrunk(|found| self.harness.shrink(found));
        report
    }

    fn work_through(&self) {
        let (started, harness, total) = (self.started, self.harness, self.plan.job_count());
        let goes_on = || !harness.stop.is_requested() && started.elapsed() < harness.time;
        let (jobs, done) = (Mutex::new((0..).zip(self.plan.jobs())), Mutex::new(0));
        let work = || {
            // Jobs come in batches from one sample, so one baseline at a time is enough.
            let (mut current, mut baseline) = (None, None);
            for (number, job) in std::iter::from_fn(|| goes_on().then(|| lock(&jobs).next())?) {
                if let Job::Sample(sample) | Job::Slip(sample, ..) = job {
                    let is_first = matches!(job, Job::Sample(_));
                    if current.replace(sample) != Some(sample) || is_first {
                        baseline = self.baseline(sample, is_first.then_some(number));
                    }
                }
                match job {
                    Job::Sample(_) => None,
                    Job::Slip(sample, mutation, slip) => {
                        self.try_slip(number, (sample, mutation, slip), baseline.as_ref())
                    }
                    Job::Program(program) => self.draw_program(number, program),
                    Job::Tour(index) => self.try_tour(number, index),
                };
                let mut done = lock(&done);
                *done += 1;
                (harness.progress)(*done, total);
            }
        };
        thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok();
            if (0..total).take(harness.threads).filter_map(spawn).count() == 0 {
                work();
            }
        });
    }

    /// The outcome of the undamaged sample, if damage can be measured against it. Only the sample's
    /// own `job` reports on it, so that it counts once on any number of threads.
    fn baseline(&self, sample: usize, job: Option<u64>) -> Option<Outcome> {
        let (case, checker) = (Case::new(&self.samples[sample].text), &self.harness.checker);
        let outcome = match job {
            Some(job) => self.check(job, &case, Effort::Twice),
            None => checker.check(&case, self.unless_hasty(Effort::Once)).ok(),
        };
        let outcome = outcome.filter(|outcome| outcome.fault.is_none());
        let verdict = self.verdict(job, &case, outcome.as_ref());
        let baseline = outcome.filter(|outcome| outcome.errors.is_empty() && verdict == Some(true));
        if job.is_some() {
            lock(&self.report).add_sample(sample, baseline.as_ref());
        }
        baseline
    }

    fn try_slip(
        &self,
        job: u64,
        (sample, mutation, number): (usize, Mutation, u64),
        baseline: Option<&Outcome>,
    ) -> Option<()> {
        let mutator = &self.mutators[sample];
        let slip = mutator.nth(mutation, number)?;
        let damaged = Case::new(Edit::apply(std::slice::from_ref(&slip), mutator.text).ok()?);
        let mut random = Random::new(&[self.harness.seed, sample as u64, mutation as u64, number]);
        let effort = self.effort(&mut random);
        let outcome = self.check(job, &damaged, effort);
        if outcome.as_ref().is_some_and(|outcome| outcome.fault.is_some()) {
            return None;
        }
        if let Some(typist) = &self.typist
            && outcome.is_some()
            && effort == Effort::Twice
        {
            self.check(job, &typist.carry_on(mutator.text, slip.clone(), &mut random), effort);
        }
        // A parse that broke an invariant counts as one that lost everything.
        let is_invalid = self.verdict(Some(job), &damaged, outcome.as_ref()) == Some(false);
        let trial = baseline.filter(|_| is_invalid).map(|before| {
            let errors = outcome.as_ref().map(|after| after.errors.len());
            let damage = damage::measure(mutator, &slip, before, &outcome.unwrap_or_default());
            Trial { sample, slip, errors, damage }
        });
        lock(&self.report).add(mutation, trial, mutator);
        Some(())
    }

    fn draw_program(&self, job: u64, number: u64) -> Option<()> {
        let (language, mut random) =
            (self.harness.checker.language, Random::new(&[self.harness.seed, number]));
        let grafter = || self.grafter.get_or_init(|| Grafter::new(language, self.samples));
        let generate = |seed| self.generator.get_or_init(|| Generator::new(language)).program(seed);
        let (generated, nested) = GAPS[usize::from(number >= EARLY_PROGRAMS)];
        let (source, text) = match number {
            _ if number.is_multiple_of(generated) => (Source::Generated, generate(random.next())?),
            _ if number % nested == 8 => (Source::Nested, grafter().nest(&mut random)?),
            _ => (Source::Grafted, grafter().graft(&mut random)?),
        };
        self.try_program(job, source, Case::new(text), &mut random)
    }

    fn try_tour(&self, job: u64, index: usize) -> Option<()> {
        let ((text, goals), mut random) = (&self.tour[index], Random::new(&[job]));
        lock(&self.report).coverage.as_mut()?.add(goals);
        self.try_program(job, Source::Generated, Case::new(text), &mut random)
    }

    fn try_program(&self, job: u64, source: Source, case: Case, random: &mut Random) -> Option<()> {
        let outcome = self.check(job, &case, self.effort(random));
        // Parsers may set different limits on depth, and neither is wrong.
        if source != Source::Nested {
            self.verdict(Some(job), &case, outcome.as_ref());
        }
        let is_accepted = outcome.is_some_and(|it| it.errors.is_empty() && it.fault.is_none());
        lock(&self.report).add_program(source, is_accepted);
        Some(())
    }

    fn effort(&self, random: &mut Random) -> Effort {
        let share = (self.plan.job_count() / THOROUGH_LEAST).clamp(1, THOROUGH_SHARE);
        if random.one_in(share) { Effort::Twice } else { Effort::Once }
    }

    /// Once one hang is known, more of them say nothing new and are not waited for.
    fn unless_hasty(&self, effort: Effort) -> Effort {
        if lock(&self.findings).has_hang() { Effort::Hasty } else { effort }
    }

    /// The subject's outcome, unless it broke an invariant.
    fn check(&self, job: u64, case: &Case, effort: Effort) -> Option<Outcome> {
        let checker = &self.harness.checker;
        let checked = match self.unless_hasty(effort) {
            Effort::Hasty if effort == Effort::Twice => {
                checker.check(case, Effort::Hasty).and_then(|_| checker.check(case, effort))
            }
            effort => checker.check(case, effort),
        };
        let outcome = checked.map_err(|found| self.record(Some(job), found)).ok()?;
        lock(&self.report).unanswered += u64::from(outcome.fault.is_some());
        Some(outcome)
    }

    /// Whether `case` is valid, by a judge or else by the subject's `outcome`. It is `None` if the
    /// judge failed. A disagreement is recorded if there is a `job`.
    fn verdict(&self, job: Option<u64>, case: &Case, outcome: Option<&Outcome>) -> Option<bool> {
        let Some(judge) = self.harness.checker.judge else {
            return Some(match &self.harness.judge {
                Some(is_valid) => is_valid(&case.text),
                None => outcome.is_some_and(|outcome| outcome.errors.is_empty()),
            });
        };
        let ruling = judge.parse(&case.text);
        if ruling.fault.is_some() {
            lock(&self.report).unanswered += u64::from(job.is_some());
            return None;
        }
        if let Some(found) =
            outcome.and_then(|ours| self.harness.checker.against(case, ours, &ruling))
        {
            self.record(job, found);
        }
        Some(ruling.errors.is_empty())
    }

    fn record(&self, job: Option<u64>, found: Violation) {
        if let Some(job) = job {
            lock(&self.findings).add(job, found);
        }
    }
}

/// As much of the generator's tour as `harness` asks for. It is made beforehand, since each program
/// depends on those before it.
fn tour(harness: &Harness<'_>) -> Vec<(String, Vec<usize>)> {
    let most = usize::try_from(harness.programs / 2).unwrap_or(usize::MAX);
    let most = if harness.covers { usize::MAX } else { most };
    if most == 0 {
        return Vec::new();
    }
    let (mut tour, started) =
        (Generator::new(harness.checker.language).tour(harness.seed), Instant::now());
    // Under a limit on time, most of it is left for trying the cases.
    let has_time = || harness.covers || started.elapsed() < harness.time / 4;
    let goes_on = || has_time() && !harness.stop.is_requested();
    std::iter::from_fn(|| goes_on().then(|| tour.advance())?).take(most).collect()
}
