//! Smalti and the file system: which language a file is in, which files a folder has, and how one
//! is written. The command line and the language server share it.

#[cfg(feature = "files")]
mod editorconfig;
mod finder;
#[cfg(feature = "files")]
mod ignored;
#[cfg(feature = "files")]
mod interrupt;
#[cfg(feature = "files")]
mod save;
#[cfg(feature = "files")]
mod walk;

use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(feature = "files")]
pub use editorconfig::format_options;
pub use finder::{Finder, Found, is_definition, package, takes_as_dialect};
#[cfg(feature = "files")]
pub use save::{replace, write_atomically};
#[cfg(feature = "files")]
pub use walk::walk;

/// Locks `mutex` even if a thread panicked with it, since that panic is reported by itself.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
