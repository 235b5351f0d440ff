//! What a command prints, and how it ends.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::OnceLock;

use clap::{ColorChoice, ValueEnum};
use smalti::{DefinitionError, EditError};

/// The exit status. A run has the worst of its files'.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Status {
    #[default]
    Clean = 0,
    /// The input has errors.
    Errors = 1,
    /// The call was wrong, or a file could not be read or written.
    Failed = 2,
}

/// Why a command, or its work on one file, could not be done.
#[derive(Debug)]
pub enum Failure {
    /// One line that names the cause.
    Message(String),
    /// The line for a file that cannot be opened, or is not text.
    Unreadable(String),
    /// The line for a file whose language cannot be told.
    UnknownLanguage(String),
    /// The line for a file past the size limit. That is an error in the input, not in the call.
    TooLong(String),
    Definition(DefinitionError),
}

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure::Message(message)
    }
}

impl From<EditError> for Failure {
    fn from(error: EditError) -> Failure {
        error.to_string().into()
    }
}

impl From<DefinitionError> for Failure {
    fn from(error: DefinitionError) -> Failure {
        Failure::Definition(error)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Human,
    /// One line of JSON for each file
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Stdout,
    Stderr,
}

static COLOUR: OnceLock<ColorChoice> = OnceLock::new();

pub fn choose_colour(choice: ColorChoice) {
    COLOUR.get_or_init(|| choice);
}

impl Stream {
    pub fn has_colour(self) -> bool {
        let is_terminal = match self {
            Stream::Stdout => io::stdout().is_terminal(),
            Stream::Stderr => io::stderr().is_terminal(),
        };
        let refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|value| value == "dumb")
        };
        match COLOUR.get() {
            Some(ColorChoice::Always) => true,
            Some(ColorChoice::Never) => false,
            _ => is_terminal && !refused(),
        }
    }
}

/// Text that waits to be printed, so that the output of files done in parallel does not mix.
#[derive(Debug, Default)]
pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub status: Status,
}

impl Output {
    pub fn stream(&mut self, stream: Stream) -> &mut Vec<u8> {
        match stream {
            Stream::Stdout => &mut self.stdout,
            Stream::Stderr => &mut self.stderr,
        }
    }

    /// Adds a line to standard output.
    pub fn line(&mut self, line: impl Display) {
        _ = writeln!(self.stdout, "{line}");
    }

    /// Adds a line to standard error.
    pub fn note(&mut self, line: impl Display) {
        _ = writeln!(self.stderr, "{line}");
    }

    /// Makes the status at least as bad as `status`.
    pub fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    pub fn fail(&mut self, failure: Failure) {
        let is_input = matches!(failure, Failure::TooLong(_));
        self.raise(if is_input { Status::Errors } else { Status::Failed });
        match failure {
            Failure::Message(message)
            | Failure::Unreadable(message)
            | Failure::UnknownLanguage(message)
            | Failure::TooLong(message) => self.note(format_args!("error: {message}")),
            Failure::Definition(error) => self.problems(Stream::Stderr, error.problems()),
        }
    }

    /// Prints it. If the reader has gone, the rest is dropped and the work goes on, so that files
    /// are still written and the status still tells the truth.
    pub fn flush(self) -> Status {
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.stdout).and_then(|()| stdout.flush());
        _ = io::stderr().write_all(&self.stderr);
        match written {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                _ = writeln!(io::stderr(), "error: cannot write the output: {cause}");
                Status::Failed
            }
            _ => self.status,
        }
    }
}

/// "1 file", "2 files".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
