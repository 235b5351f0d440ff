//! A parser in another process, as a [`Subject`].

mod memory;
mod process;
mod protocol;

use std::fs::File;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fmt, io};

use smalti_ast::Edit;

use crate::subject::Fault;
use crate::{Invariant, Outcome, Stop, Subject, cause, lock};
use process::{Ending, Limits, Process, Streams};
pub use protocol::serve;

/// What a command's words have in place of the case's file.
const PLACEHOLDER: &str = "{}";
/// A hasty parse may take this many times as long as the slowest that ended, and this much more.
/// That leaves room for a busy machine, and makes a hang cost a fraction of a second.
const HASTE: (u32, Duration) = (4, Duration::from_millis(100));

/// A parser that is a program of its own, written in any language.
///
/// It runs in a process group of its own, which is killed when a parse passes the limit on time or
/// memory. A crash, even by a stack overflow, is then a finding like any other.
///
/// ```no_run
/// use smalti_fuzz::{External, Harness, Sample};
///
/// let parser = External::new("./my-parser --check {}")?.with_file_name("case.toy");
/// let harness = Harness::new(smalti_language::bundled::toy()).with_subject(&parser);
/// println!("{}", harness.run(&[Sample::new("call.toy", "f(a, b);\n")]));
/// # Ok::<(), smalti_fuzz::ExternalError>(())
/// ```
#[derive(Debug)]
pub struct External {
    name: String,
    words: Vec<String>,
    file_name: String,
    rejections: Vec<i32>,
    limits: Limits,
    /// If it stays alive, the processes that wait for a request. Each thread takes one or starts one.
    idle: Option<Mutex<Vec<Process>>>,
    /// The time of the slowest parse that ended, if one has.
    slowest: Mutex<Option<Duration>>,
}

/// Why a command is no [`External`] parser.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ExternalError(String);

impl External {
    /// A program that is run once for each text. Exit status 0 accepts the text, 1 rejects it, and
    /// anything else breaks [`Invariant::NoPanic`].
    ///
    /// `command` is split into words as a shell would, but no shell runs it. `{}` stands for a file
    /// that holds the text. Without it, the text goes to standard input.
    pub fn new(command: &str) -> Result<External, ExternalError> {
        let unclosed = || ExternalError(format!("a quote is not closed in `{command}`"));
        let words = shlex::split(command).ok_or_else(unclosed)?;
        if words.is_empty() {
            return Err(ExternalError("the command is empty".into()));
        }
        Ok(External::of_words(command.trim(), words))
    }

    /// A program that stays alive, and answers each line of JSON with another. See [`serve`].
    pub fn live(command: &str) -> Result<External, ExternalError> {
        let external = External::new(command)?;
        if external.takes_file() {
            let cause = "gets its texts on standard input, so `{}` has no meaning";
            return Err(ExternalError(format!("a parser that stays alive {cause}: `{command}`")));
        }
        Ok(External::live_words(&external.name, external.words))
    }

    /// As [`External::live`], for a command that is split already.
    #[doc(hidden)]
    pub fn live_words(name: &str, words: Vec<String>) -> External {
        External { idle: Some(Mutex::default()), ..External::of_words(name, words) }
    }

    fn of_words(name: &str, words: Vec<String>) -> External {
        External {
            name: name.into(),
            words,
            file_name: "case.txt".into(),
            rejections: vec![1],
            limits: Limits {
                time: Duration::from_secs(10),
                memory: 2 << 30,
                stop: Stop::default(),
            },
            idle: None,
            slowest: Mutex::default(),
        }
    }

    /// Names the file that `{}` stands for. It is made in a new temporary folder for each parse.
    pub fn with_file_name(self, name: &str) -> External {
        External { file_name: name.into(), ..self }
    }

    /// Sets the exit statuses that reject a text.
    pub fn with_rejections(self, statuses: &[i32]) -> External {
        External { rejections: statuses.into(), ..self }
    }

    /// Sets how long one parse may take, in place of ten seconds.
    pub fn with_timeout(mut self, time: Duration) -> External {
        self.limits.time = time;
        self
    }

    /// Sets the resident memory that its processes may have in all, in place of 2 GiB. It is
    /// measured on Linux only.
    pub fn with_max_memory(mut self, bytes: u64) -> External {
        self.limits.memory = bytes;
        self
    }

    /// Kills it in the middle of a parse when `stop` is requested a second time.
    pub fn with_stop(mut self, stop: &Stop) -> External {
        self.limits.stop = stop.clone();
        self
    }

    /// Fails unless it starts. It may then say or do anything.
    pub fn check_start(&self) -> Result<(), ExternalError> {
        match self.parse("").fault {
            Some(Fault::Unanswered(cause)) => Err(self.error(&cause)),
            _ => Ok(()),
        }
    }

    /// Fails unless it is of use as a subject on `texts`. It must accept one, or else crash or hang
    /// on one though not on the empty text.
    pub fn try_out<'a>(
        &self,
        texts: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), ExternalError> {
        self.try_on(texts, true)
    }

    /// Fails unless it accepts one of `texts`.
    pub fn try_as_judge<'a>(
        &self,
        texts: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), ExternalError> {
        self.try_on(texts, false)
    }

    fn try_on<'a>(
        &self,
        texts: impl IntoIterator<Item = &'a str>,
        is_subject: bool,
    ) -> Result<(), ExternalError> {
        let mut first = None;
        for text in texts {
            let cause = match self.parse(text).answered() {
                Ok(outcome) if outcome.errors.is_empty() => return Ok(()),
                Ok(outcome) => sentence("rejects every sample", &outcome.reason),
                Err(Fault::Unanswered(cause)) => return Err(self.error(&cause)),
                Err(Fault::Broken { message, .. }) if self.parse("").fault.is_some() => {
                    return Err(self.error(&format!("fails even on an empty text: {message}")));
                }
                Err(Fault::Broken { .. }) if is_subject => return Ok(()),
                Err(Fault::Broken { message, .. }) => format!("accepts no sample: {message}"),
            };
            first.get_or_insert(cause);
        }
        first.map_or(Ok(()), |cause| Err(self.error(&cause)))
    }

    fn error(&self, cause: &str) -> ExternalError {
        ExternalError(format!("`{}` {cause}", self.name))
    }

    /// How it ends on `text`, if it is run once for each.
    pub(crate) fn ending(&self, text: &str, is_hasty: bool) -> (Option<i32>, Outcome) {
        let (started, limits) = (Instant::now(), self.limits(is_hasty));
        let run = || {
            let folder = tempfile::Builder::new().prefix("smalti-").tempdir()?;
            let path = folder.path().join(&self.file_name);
            std::fs::write(&path, text)?;
            let mut process = self.start_on(path)?;
            let ending = process.wait(&limits);
            let place = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
            io::Result::Ok((ending, process.finish().replace(&place, "")))
        };
        let (ending, said) = match run() {
            Ok(ended) => ended,
            Err(cause) => return (None, unstarted(&cause)),
        };
        let status = match ending {
            Ending::Exited(status) => status.code(),
            _ => None,
        };
        let outcome = match status {
            Some(0) => Outcome::verdict(None),
            Some(status) if self.rejections.contains(&status) => {
                Outcome::verdict(Some(cause::headline(&said, text)))
            }
            _ => self.failure(&ending, &said, text),
        };
        if matches!(ending, Ending::Exited(_)) {
            self.note_time(started);
        }
        (status, outcome)
    }

    fn start_on(&self, path: PathBuf) -> io::Result<Process> {
        let name = path.to_string_lossy();
        let words: Vec<_> =
            self.words.iter().map(|word| word.replace(PLACEHOLDER, &name)).collect();
        let input = if self.takes_file() { None } else { Some(File::open(&path)?) };
        Process::start(&words, Streams::Input(input))
    }

    fn takes_file(&self) -> bool {
        self.words.iter().any(|word| word.contains(PLACEHOLDER))
    }

    fn limits(&self, is_hasty: bool) -> Limits {
        let hasty = lock(&self.slowest).filter(|_| is_hasty).map(|time| time * HASTE.0 + HASTE.1);
        Limits { time: hasty.unwrap_or(Duration::MAX).min(self.limits.time), ..self.limits.clone() }
    }

    fn note_time(&self, started: Instant) {
        let mut slowest = lock(&self.slowest);
        *slowest = slowest.max(Some(started.elapsed()));
    }

    fn ask(&self, text: &str, edits: Option<&[Edit]>, is_hasty: bool) -> Outcome {
        let Some(idle) = &self.idle else { return self.ending(text, is_hasty).1 };
        let (started, waiting) = (Instant::now(), lock(idle).pop());
        let mut process =
            match waiting.map_or_else(|| Process::start(&self.words, Streams::Lines), Ok) {
                Ok(process) => process,
                Err(cause) => return unstarted(&cause),
            };
        process.send(protocol::request(text, edits));
        let ending = process.wait(&self.limits(is_hasty));
        let Ending::Replied(line) = &ending else {
            return self.failure(&ending, &process.finish(), text);
        };
        self.note_time(started);
        match protocol::read_reply(line) {
            Ok(outcome) => {
                lock(idle).push(process);
                outcome
            }
            Err(cause) => {
                let message = format!("its line of output is no reply: {cause}");
                Outcome::broken(Invariant::NoPanic, "no reply", "", message)
            }
        }
    }

    /// The outcome for a process that gave no verdict on `text`, and printed `said`.
    fn failure(&self, ending: &Ending, said: &str, text: &str) -> Outcome {
        let unbounded =
            |place, message| Outcome::broken(Invariant::BoundedWork, place, "", message);
        match ending {
            Ending::Exited(status) if cause::is_overflow(said, text) => {
                let message =
                    format!("ended with {}: the stack overflowed", process::describe(*status));
                Outcome::broken(Invariant::NoPanic, "stack overflow", "", message)
            }
            Ending::Exited(status) => {
                let (how, headline) = (process::describe(*status), cause::headline(said, text));
                let at = cause::location(said, &self.file_name).map(|place| format!(" at {place}"));
                let place = how + &at.unwrap_or_default();
                let message = sentence(&format!("ended with {place}"), &headline);
                Outcome::broken(Invariant::NoPanic, &place, &cause::gist(&headline), message)
            }
            Ending::TimedOut => {
                let seconds = self.limits.time.as_secs_f64();
                unbounded(Fault::TIMEOUT, format!("the parse had not ended after {seconds} s"))
            }
            Ending::OutOfMemory => {
                let limit = self.limits.memory >> 20;
                unbounded("memory", format!("the parse took over {limit} MiB of memory"))
            }
            Ending::Flooded => {
                let limit = process::MAX_REPLY >> 20;
                unbounded("output", format!("the reply had not ended after {limit} MiB"))
            }
            Ending::Stopped | Ending::Replied(_) => Outcome::unanswered("was stopped".into()),
        }
    }
}

fn unstarted(cause: &io::Error) -> Outcome {
    Outcome::unanswered(match cause.kind() {
        io::ErrorKind::NotFound => "cannot start: its program was not found".into(),
        _ => format!("cannot start: {cause}"),
    })
}

/// `start`, and then `detail` if there is any.
pub(crate) fn sentence(start: &str, detail: &str) -> String {
    if detail.is_empty() { start.into() } else { format!("{start}: {detail}") }
}

impl Subject for External {
    fn name(&self) -> &str {
        &self.name
    }

    fn parse(&self, text: &str) -> Outcome {
        self.ask(text, None, false)
    }

    fn parse_hastily(&self, text: &str) -> Outcome {
        self.ask(text, None, true)
    }

    fn reparse(&self, text: &str, edits: &[Edit]) -> Option<Outcome> {
        self.idle.as_ref()?;
        let outcome = self.ask(text, Some(edits), false);
        (outcome.is_edited || outcome.fault.is_some() && !edits.is_empty()).then_some(outcome)
    }
}

impl fmt::Display for ExternalError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for ExternalError {}
