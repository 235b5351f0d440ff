//! Which slips a run tries.
//!
//! The cases are shared evenly among the mutations, and each mutation's among the samples. No slip
//! is tried twice, so a run with cases to spare tries every one.

use crate::random::Random;
use crate::{Mutation, Mutator};

/// One thing to try in one sample. The order is that of a run on one thread.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Job {
    pub(crate) sample: usize,
    /// A slip and its number, or `None` for the sample as it is.
    pub(crate) slip: Option<(Mutation, u64)>,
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
    /// For each sample.
    quotas: Vec<Vec<Quota>>,
}

impl Plan {
    pub(crate) fn new(mutators: &[Mutator<'_>], kinds: &[Mutation], cases: u64, seed: u64) -> Plan {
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
        Plan { seed, quotas }
    }

    pub(crate) fn job_count(&self) -> u64 {
        sum(self.quotas.iter().flatten().map(|quota| quota.taken).chain([self.quotas.len() as u64]))
    }

    /// The jobs, made as they are asked for. A quota takes one slip from each of equal stretches.
    pub(crate) fn jobs(&self) -> impl Iterator<Item = Job> + Send {
        self.quotas.iter().enumerate().flat_map(move |(sample, quotas)| {
            let slips = quotas.iter().flat_map(move |&Quota { mutation, taken, of }| {
                let mut random = Random::new(&[self.seed, sample as u64, mutation as u64]);
                let stop =
                    move |at: u64| (u128::from(at) * u128::from(of) / u128::from(taken)) as u64;
                (0..taken)
                    .map(move |at| (mutation, stop(at) + random.below(stop(at + 1) - stop(at))))
            });
            [None].into_iter().chain(slips.map(Some)).map(move |slip| Job { sample, slip })
        })
    }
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
