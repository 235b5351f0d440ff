//! The editing layer, through its public API.

mod ghosts;
mod names;
mod properties;
