//! Why a definition does not load.

use std::fmt;
use std::sync::Arc;

use smalti_ast::Diagnostic;

/// A diagnostic in a definition, with the file it is in.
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

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { range, severity, code, message, help, .. } = &self.diagnostic;
        let before = self.text.get(..range.start().into()).unwrap_or_default();
        let line = before.split('\n').count();
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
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
    /// The problems, in the order in which they were found.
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
