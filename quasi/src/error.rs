//! Why a quote cannot be read, filled or applied.

use std::fmt;

use smalti_ast::Diagnostic;
use smalti_language::Problem;
use smalti_lexer::TextRange;

use crate::origin::Source;

/// A diagnostic, with the text that it is about.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Problem>);

impl Error {
    /// An error of your own, for a macro's closure to give. It is reported at the macro's use.
    pub fn new(message: impl Into<String>) -> Error {
        let diagnostic = Diagnostic::error("macro-failed", TextRange::default(), message);
        Error(Problem::new("", "", diagnostic).into())
    }

    /// What is wrong. Its ranges are in the [`problem`](Error::problem)'s text.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0.diagnostic
    }

    /// The diagnostic, with the name and text of the quote or file that it is in.
    pub fn problem(&self) -> &Problem {
        &self.0
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Error {
        self.0.diagnostic.help = Some(help.into());
        self
    }
}

impl Source {
    pub(crate) fn error(&self, code: &str, range: TextRange, message: impl Into<String>) -> Error {
        self.report(Diagnostic::error(code, range, message))
    }

    pub(crate) fn report(&self, diagnostic: Diagnostic) -> Error {
        let mut problem = Problem::new(&self.name, "", diagnostic);
        problem.text = self.text.clone();
        Error(problem.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.file.is_empty() {
            true => out.write_str(&self.0.diagnostic.message),
            false => self.0.fmt(out),
        }
    }
}

/// The same as `Display`, so that `unwrap` shows the message and not the file.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}

/// The start of `code`, short enough for a message.
pub(crate) fn excerpt(code: &str) -> String {
    let line = code.lines().next().unwrap_or_default();
    let shown: String = line.chars().take(40).collect();
    if shown.len() < code.len() { shown + "…" } else { shown }
}

pub(crate) fn keyword_message(keyword: &str, hole: &str) -> String {
    format!("`{keyword}` is a keyword, and does not fit the hole `{hole}`")
}
