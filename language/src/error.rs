//! Why a definition does not load.

use std::fmt;
use std::sync::Arc;

use smalti_ast::Diagnostic;
use text_size::TextRange;

use crate::LineIndex;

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

    /// As [`Problem::new`] for each of `diagnostics`, with one copy of the text between them.
    pub fn all(
        file: &str,
        text: &str,
        diagnostics: impl IntoIterator<Item = Diagnostic>,
    ) -> Vec<Problem> {
        let (file, text): (Arc<str>, Arc<str>) = (file.into(), text.into());
        let problem = |diagnostic| Problem { file: file.clone(), text: text.clone(), diagnostic };
        diagnostics.into_iter().map(problem).collect()
    }
}

/// One line, such as ``a.js:3:7: error[missing-token]: missing `)` ``. `{:#}` adds a line for each label.
impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { range, severity, code, message, help, labels, .. } = &self.diagnostic;
        let index = LineIndex::new(&self.text);
        let place = |range: &TextRange| {
            let (line, column) = index.line_and_column(range.start());
            format!("{}:{line}:{column}", self.file)
        };
        write!(out, "{}: {severity}[{code}]: {message}", place(range))?;
        help.iter().try_for_each(|help| write!(out, "; {help}"))?;
        let shown = if out.alternate() { &labels[..] } else { &[] };
        shown.iter().try_for_each(|it| write!(out, "\n{}: note: {}", place(&it.range), it.message))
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
