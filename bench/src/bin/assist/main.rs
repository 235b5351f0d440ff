//! Repair, completion and partial parsing: how fast, and how often right.

mod accuracy;
mod dyck;
mod latency;

use std::process::ExitCode;

fn main() -> ExitCode {
    smalti_bench::run(&[
        ("known", "ten fillings of holes in Dyck words of length 50", dyck::known),
        ("unknown", "the first repair of such words with tokens deleted", dyck::unknown),
        ("repair", "the first repair of a 1,000-line file, given its parse", latency::repair),
        ("complete", "a completion in such a file", latency::complete),
        ("typing", "its lines typed key by key into a hole", latency::typing),
        ("accuracy", "how often a repair is the author's program", accuracy::repair),
        ("next", "how often the author's next token is offered", accuracy::next),
    ])
}

/// A seeded source of numbers below a bound: SplitMix64.
struct Draw(u64);

impl Draw {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound.max(1) as u64) as usize
    }
}
