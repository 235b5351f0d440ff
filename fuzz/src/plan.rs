//! Which slips a run tries.
//!
//! The cases are shared evenly among the mutations, and each mutation's among the samples. No slip
//! is tried twice, so a run with cases to spare tries every one. The slips come in passes over all
//! the samples, so a run that ends early has still tried some of each kind in each.

use crate::random::Random;
use crate::{Mutation, Mutator};

/// How many slips of each kind one pass takes from a sample. Each pass parses the undamaged sample
/// again, which is then a small part of its work.
const BATCH: u64 = 8;
/// While both last, one program is tried after so many other jobs.
const SLIPS_PER_PROGRAM: u64 = 4;

/// One thing to try.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Job {
    /// The sample with this index, as it is.
    Sample(usize),
    /// In the sample with this index, the slip of this kind and number.
    Slip(usize, Mutation, u64),
    /// The program with this number.
    Program(u64),
    /// The program with this index in the [`Tour`](crate::Tour).
    Tour(usize),
}

/// How many of one sample's slips of one kind are tried.
#[derive(Debug, Clone, Copy)]
struct Quota {
    mutation: Mutation,
    taken: u64,
    of: u64,
}

pub(crate) struct Plan {
    seed: u64,
    programs: u64,
    /// How many programs of the tour are tried.
    stops: usize,
    job_count: u64,
    /// For each sample.
    quotas: Vec<Vec<Quota>>,
}

impl Plan {
    pub(crate) fn new(
        mutators: &[Mutator<'_>],
        kinds: &[Mutation],
        cases: u64,
        (programs, stops): (u64, usize),
        seed: u64,
    ) -> Plan {
        let mut random = Random::new(&[seed]);
        let count = |&kind| mutators.iter().map(|mutator| mutator.count(kind)).collect();
        let counts: Vec<Vec<u64>> = kinds.iter().map(count).collect();
        let totals: Vec<u64> = counts.iter().map(|counts| sum(counts.iter().copied())).collect();
        let mut quotas = vec![Vec::new(); mutators.len()];
        for (index, cases) in share(cases, &totals, &mut random).into_iter().enumerate() {
            for (sample, taken) in share(cases, &counts[index], &mut random).into_iter().enumerate()
            {
                quotas[sample].push(Quota {
                    mutation: kinds[index],
                    taken,
                    of: counts[index][sample],
                });
            }
        }
        let slips = quotas.iter().flatten().map(|quota| quota.taken);
        let job_count = sum(slips.chain([quotas.len() as u64, programs, stops as u64]));
        Plan { seed, programs, stops, job_count, quotas }
    }

    pub(crate) fn job_count(&self) -> u64 {
        self.job_count
    }

    /// The jobs, made as they are asked for.
    pub(crate) fn jobs(&self) -> impl Iterator<Item = Job> + Send {
        let most = self.quotas.iter().flatten().map(|quota| quota.taken).max().unwrap_or(0);
        let passes = 0..most.div_ceil(BATCH).max(1);
        let slips = passes.flat_map(move |pass| {
            (0..self.quotas.len()).flat_map(move |sample| self.batch(sample, pass))
        });
        let tour = (0..self.stops).map(Job::Tour);
        let programs = mingle(tour, (0..self.programs).map(Job::Program), 1);
        mingle(slips, programs, SLIPS_PER_PROGRAM)
    }

    fn batch(&self, sample: usize, pass: u64) -> impl Iterator<Item = Job> + Send {
        let slips = self.quotas[sample].iter().flat_map(move |quota| {
            let random = Random::new(&[self.seed, sample as u64, quota.mutation as u64]);
            let turns = pass * BATCH..quota.taken.min((pass + 1) * BATCH);
            turns.map(move |turn| Job::Slip(sample, quota.mutation, quota.slip(turn, &random)))
        });
        (pass == 0).then_some(Job::Sample(sample)).into_iter().chain(slips)
    }
}

impl Quota {
    /// The number of the slip for this `turn`. One is taken from each of `taken` equal stretches.
    fn slip(&self, turn: u64, random: &Random) -> u64 {
        // A stride that is prime to the count visits each stretch once, and jumps about the text.
        const PRIME: u128 = 11_400_714_819_323_198_549;
        let (taken, mut random) = (u128::from(self.taken), random.clone());
        let first = u128::from(random.clone().below(self.taken));
        let at = (first + u128::from(turn) * PRIME) % taken;
        let stop = |at: u128| (at * u128::from(self.of) / taken) as u64;
        random.skip(at as u64);
        stop(at) + random.below(stop(at + 1) - stop(at))
    }
}

/// Both lists in one. While both last, one of `rare` follows each `gap` of `usual`.
fn mingle(
    mut usual: impl Iterator<Item = Job> + Send,
    mut rare: impl Iterator<Item = Job> + Send,
    gap: u64,
) -> impl Iterator<Item = Job> + Send {
    (1..).map_while(move |turn| match turn % (gap + 1) {
        0 => rare.next().or_else(|| usual.next()),
        _ => usual.next().or_else(|| rare.next()),
    })
}

fn sum(numbers: impl Iterator<Item = u64>) -> u64 {
    numbers.fold(0, u64::saturating_add)
}

/// Splits `total` as evenly as `caps` allow. What does not divide goes by lot.
fn share(total: u64, caps: &[u64], random: &mut Random) -> Vec<u64> {
    let filled = |level: u64| caps.iter().map(move |&cap| cap.min(level));
    let level = (0..u64::BITS).rev().fold(0, |level, bit| {
        if sum(filled(level | 1 << bit)) <= total { level | 1 << bit } else { level }
    });
    let mut shares: Vec<u64> = filled(level).collect();
    let mut open: Vec<usize> = (0..caps.len()).filter(|&at| caps[at] > level).collect();
    for _ in 0..(total - sum(filled(level))).min(open.len() as u64) {
        shares[open.swap_remove(random.index(open.len()))] += 1;
    }
    shares
}
