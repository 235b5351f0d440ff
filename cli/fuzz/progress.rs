//! How far a run has come, on standard error: a bar on a terminal, and otherwise a line now and then.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use smalti_project::lock;

use crate::output::Output;

/// The time before the first line. Each later wait is twice the one before, up to the longest, so a
/// short run prints nothing and a night's run does not fill a log.
const FIRST_WAIT: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_secs(60);

pub struct Progress {
    name: String,
    started: Instant,
    /// What `--time` allows.
    time: Option<Duration>,
    bar: Option<ProgressBar>,
    /// When the next line is due.
    due: Mutex<Duration>,
}

impl Progress {
    pub fn new(name: &str, time: Option<Duration>) -> Progress {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = || ProgressBar::new(1000).with_style(style).with_prefix(name.to_owned());
        let bar = std::io::stderr().is_terminal().then(bar);
        Progress { name: name.into(), started: Instant::now(), time, bar, due: FIRST_WAIT.into() }
    }

    pub fn show(&self, done: u64, total: u64) {
        let passed = self.started.elapsed();
        let Some(bar) = &self.bar else {
            if let Some(line) = self.line(done, total, passed) {
                let mut output = Output::default();
                output.note(line);
                output.flush();
            }
            return;
        };
        let (share, message) = self.state(done, total, passed);
        bar.set_position((1000.0 * share) as u64);
        bar.set_message(message);
    }

    /// The line to print after so much time has `passed`, if one is due.
    fn line(&self, done: u64, total: u64, passed: Duration) -> Option<String> {
        let mut due = lock(&self.due);
        (passed >= *due).then(|| {
            *due = passed + (passed + FIRST_WAIT).min(LONGEST_WAIT);
            format!("{}: {}", self.name, self.state(done, total, passed).1)
        })
    }

    /// The share that is done, of the cases or of the time, and the same in words.
    fn state(&self, done: u64, total: u64, passed: Duration) -> (f64, String) {
        let of_time = self.time.map_or(0.0, |time| passed.div_duration_f64(time));
        let share = of_time.max(done as f64 / total as f64).min(1.0);
        let (seconds, percent) = (passed.as_secs(), (100.0 * share) as u8);
        (share, format!("{done} cases in {seconds} s, {percent}% done"))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_ever_more_seldom() {
        let progress = Progress::new("toy", Some(Duration::from_secs(200)));
        let line = |second| progress.line(10 * second, u64::MAX, Duration::from_secs(second));
        let lines: Vec<_> = (0..200).filter_map(line).collect();
        assert_eq!(lines[0], "toy: 50 cases in 5 s, 2% done");
        assert_eq!(lines[1], "toy: 150 cases in 15 s, 7% done");
        assert_eq!(lines.len(), 6);
    }
}
