//! Repair, completion and partial parsing.
