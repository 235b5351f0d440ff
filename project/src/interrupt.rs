//! Holds back Ctrl+C while a file is half written.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::lock;

struct Signals {
    /// How many threads are doing something that must not be cut short.
    busy: Mutex<usize>,
    /// Whether none is, so that a signal ends the process at once.
    is_idle: Arc<AtomicBool>,
    /// The signal that came meanwhile, or 0.
    pending: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let (is_idle, pending) = (Arc::new(AtomicBool::new(true)), Arc::new(AtomicUsize::new(0)));
    for signal in [SIGINT, SIGTERM] {
        // The second handler alone would swallow the signal, so it needs the first.
        _ = flag::register_conditional_default(signal, is_idle.clone())
            .and_then(|_| flag::register_usize(signal, pending.clone(), signal as usize));
    }
    Signals { busy: Mutex::new(0), is_idle, pending }
});

/// Does all of `work`. If the user interrupts it, the process ends once no such work is left.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let signals = &*SIGNALS;
    // No new work begins after a signal, or busy threads could put off the end for ever.
    while signals.pending.load(Ordering::SeqCst) != 0 {
        std::thread::park();
    }
    signals.count(1);
    let result = work();
    signals.count(-1);
    result
}

impl Signals {
    fn count(&self, change: isize) {
        let mut busy = lock(&self.busy);
        *busy = busy.saturating_add_signed(change);
        self.is_idle.store(*busy == 0, Ordering::SeqCst);
        let signal = self.pending.load(Ordering::SeqCst);
        if *busy == 0 && signal != 0 {
            _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}
