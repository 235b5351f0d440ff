//! The resilience harness.

mod lines;
mod mutation;
mod mutator;
mod random;

pub use mutation::Mutation;
pub use mutator::Mutator;
