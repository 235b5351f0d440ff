//! Clocks. Work on one thread is timed by that thread's CPU time, which other load barely moves.

use std::hint::black_box;
use std::time::{Duration, Instant};

fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is valid for the write, and the call keeps no pointer to it.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// The result of `work`, and the CPU time that this thread spent on it.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    // glibc merges small freed blocks only when a large one is next asked for. Without this, that work
    // of freeing one contender's tree would be counted against the next.
    drop(black_box(Vec::<u8>::with_capacity(100_000)));
    let start = thread_time();
    let result = black_box(work());
    (result, thread_time() - start)
}

/// The CPU time that this thread spends on `work`. Freeing its result is not counted.
pub fn cpu<T>(work: impl FnOnce() -> T) -> Duration {
    timed(work).1
}

/// The result of `work`, and the CPU time of the processes that it waited for, and of theirs.
pub fn children_cpu<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let used = || {
        // SAFETY: all zeroes are a valid `rusage`, and the call keeps no pointer to it.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
            usage
        };
        let time = |it: libc::timeval| Duration::new(it.tv_sec as u64, it.tv_usec as u32 * 1000);
        time(usage.ru_utime) + time(usage.ru_stime)
    };
    let start = used();
    (work(), used() - start)
}

/// The time that passes during `work`, for other processes and several threads.
pub fn wall<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed()
}

/// Runs the contenders in turn, `runs` times over, and gives each one's times.
pub fn interleave<const N: usize>(
    runs: usize,
    mut contenders: [&mut dyn FnMut() -> Duration; N],
) -> [Times; N] {
    let mut times = [const { Times(Vec::new()) }; N];
    for _ in 0..runs {
        times.iter_mut().zip(&mut contenders).for_each(|(times, run)| times.push(run()));
    }
    times
}

/// The times of several runs, shortest first.
#[derive(Debug, Clone, Default)]
pub struct Times(Vec<Duration>);

impl Times {
    /// Adds one run's.
    pub fn push(&mut self, time: Duration) {
        self.0.insert(self.0.partition_point(|&known| known < time), time);
    }

    /// The shortest.
    pub fn best(&self) -> Duration {
        self.percentile(0)
    }

    /// The middle one.
    pub fn median(&self) -> Duration {
        self.percentile(50)
    }

    /// The shortest time that `percent` of the runs do not exceed; zero if there were none.
    pub fn percentile(&self, percent: usize) -> Duration {
        let rank = (self.0.len() * percent).div_ceil(100);
        self.0.get(rank.saturating_sub(1)).copied().unwrap_or_default()
    }
}
