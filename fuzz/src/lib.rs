//! Smalti's resilience harness.
