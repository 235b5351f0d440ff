//! Ending a run early.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use signal_hook::consts::{SIGINT, SIGTERM};

/// Ends a run from another thread, or on a signal. Its clones share one state.
///
/// After one request no more cases begin, and what was found is still shrunk. After a second,
/// shrinking ends too, and an [`External`](crate::External) parser that is running is killed.
#[derive(Debug, Clone, Default)]
pub struct Stop {
    requests: Arc<AtomicUsize>,
    /// A signal handler may only set a flag, so each Ctrl+C is counted when the flag is next read.
    interrupted: Arc<AtomicBool>,
}

impl Stop {
    /// One that takes Ctrl+C for a request, and a signal to terminate for two. The process then no
    /// longer dies of these signals.
    pub fn on_signals() -> std::io::Result<Stop> {
        let stop = Stop::default();
        signal_hook::flag::register(SIGINT, stop.interrupted.clone())?;
        signal_hook::flag::register_usize(SIGTERM, stop.requests.clone(), 2)?;
        #[cfg(unix)]
        signal_hook::flag::register_usize(signal_hook::consts::SIGHUP, stop.requests.clone(), 2)?;
        Ok(stop)
    }

    /// Asks for the run to end.
    pub fn request(&self) {
        self.requests.fetch_add(1, Relaxed);
    }

    /// Whether it has been asked at all.
    pub fn is_requested(&self) -> bool {
        self.count() > 0
    }

    pub(crate) fn is_urgent(&self) -> bool {
        self.count() > 1
    }

    fn count(&self) -> usize {
        if self.interrupted.swap(false, Relaxed) {
            self.request();
        }
        self.requests.load(Relaxed)
    }
}
