//! Why a definition does not load.

use std::fmt;
use std::sync::Arc;

use smalti_ast::Diagnostic;
use text_size::TextSize;

/// A diagnostic with the file it is in.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The file's path, or the name of a definition that has none.
    pub file: Arc<str>,
    /// The file's text, which the diagnostic's ranges are in.
    pub text: Arc<str>,
    /// What is wrong.
    pub diagnostic: Diagnostic,
}

impl Problem {
    /// `diagnostic`, whose ranges are in the `text` of `file`. It prints with its line and column.
    pub fn new(file: &str, text: &str, diagnostic: Diagnostic) -> Problem {
        Problem { file: file.into(), text: text.into(), diagnostic }
    }
}

/// Both are counted from 1, and columns in characters.
pub(crate) fn line_and_column(text: &str, offset: TextSize) -> (usize, usize) {
    let before = text.get(..offset.into()).unwrap_or_default();
    let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
    (before.split('\n').count(), column)
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { range, severity, code, message, help, .. } = &self.diagnostic;
        let (line, column) = line_and_column(&self.text, range.start());
        write!(out, "{}:{line}:{column}: {severity}[{code}]: {message}", self.file)?;
        help.iter().try_for_each(|help| write!(out, "; {help}"))
    }
}

/// The problems that keep a definition from loading. There is at least one.
#[derive(Clone, PartialEq, Eq)]
pub struct DefinitionError {
    pub(crate) problems: Vec<Problem>,
}

impl DefinitionError {
    /// The problems, in order of place, those of a base first.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}

impl fmt::Display for DefinitionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.problems.iter().map(Problem::to_string).collect();
        out.write_str(&lines.join("\n"))
    }
}

/// The same as `Display`, so that `unwrap` shows the messages and not the files.
impl fmt::Debug for DefinitionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for DefinitionError {}
