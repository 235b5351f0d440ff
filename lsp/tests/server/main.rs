//! The server, driven through pipes as a client would.

mod client;
mod definitions;
mod features;
mod format;
mod names;
mod protocol;
mod robustness;
mod sync;
