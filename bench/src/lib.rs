//! What the benchmarks share: real files, the peers, clocks, tables and a command line.
//!
//! Each binary under `src/bin/` is a list of [`Section`]s. Every figure is a ratio to a peer that
//! ran in the same process, turn by turn, so that load on the machine falls on both alike.

pub mod corpus;
mod options;
pub mod peers;
mod table;
pub mod timing;

pub use options::{Options, Section, run};
pub use table::{Table, megabytes, milliseconds, percent, ratio};

/// Why a section could not be measured.
pub type Failure = Box<dyn std::error::Error>;
