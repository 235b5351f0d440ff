//! The resilience harness.
//!
//! The input is source files, or programs that a [`Generator`] makes from a definition. A
//! [`Harness`] gives each one slips, checks that the parser keeps every [`Invariant`], and compares
//! each tree with that of the undamaged file. The output is a [`Report`] of how far damage spreads,
//! with a shrunk [`Case`] for each broken invariant. Any parser can be measured: see [`Subject`],
//! and [`External`] for one in another process.
//!
//! ```
//! use smalti_fuzz::{Harness, Sample};
//!
//! let samples = [Sample::new("loop.toy", "while (more()) {\n  step(1, 'a');\n}\ndone();\n")];
//! let report = Harness::new(smalti_language::bundled::toy()).with_cases(100).run(&samples);
//! assert!(report.violations().is_empty(), "{report}");
//! assert_eq!(report.total().cases, 100);
//! ```

mod case;
mod cause;
mod damage;
mod external;
mod findings;
mod formatting;
mod generate;
mod graft;
mod harness;
mod invariant;
mod language;
mod lines;
mod mutation;
mod mutator;
mod panics;
mod plan;
mod random;
mod reduce;
mod report;
mod run;
mod shrink;
mod stop;
mod subject;
mod temper;
mod typing;

pub use case::{Case, CaseError};
pub use external::{External, ExternalError, serve};
pub use generate::{Coverage, Generator, Tour};
pub use harness::{Harness, Sample};
pub use invariant::{Invariant, Violation};
pub use mutation::Mutation;
pub use mutator::Mutator;
pub use reduce::reduce;
pub use report::{Escape, Report, Tally, Unnoticed};
pub use stop::Stop;
pub use subject::{Outcome, Subject};
// It runs one fixed experiment, for `smalti fuzz --temper` and the benchmarks.
#[doc(hidden)]
pub use temper::TemperTable;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// The stack of each thread that parses. Smalti promises that no input overflows one of this size.
const STACK: usize = 2 << 20;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
