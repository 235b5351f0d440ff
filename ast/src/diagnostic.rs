//! What is wrong with a text, in its author's words.

use std::fmt;

use smol_str::SmolStr;
use text_size::TextRange;

use crate::{Edit, Severity};

/// One problem.
///
/// ```
/// # use smalti_ast::Diagnostic;
/// # let (name, earlier) = Default::default();
/// let problem = Diagnostic::error("redeclared", name, "`x` is declared twice")
///     .with_label(earlier, "first declared here");
/// assert_eq!(problem.to_string(), "error[redeclared] 0..0: `x` is declared twice");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Where it is. It is empty where something is missing.
    pub range: TextRange,
    /// How bad it is.
    pub severity: Severity,
    /// A stable name for its kind, such as `missing-token`.
    pub code: SmolStr,
    /// What is wrong.
    pub message: String,
    /// Other places that explain it, such as the opener of an unclosed bracket.
    pub labels: Vec<Label>,
    /// Advice.
    pub help: Option<String>,
    /// Edits that mend it, in order of place; none if no fix is known.
    pub fix: Vec<Edit>,
}

/// A place that explains a diagnostic.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub range: TextRange,
    /// What it has to do with the problem.
    pub message: String,
}

impl Diagnostic {
    /// An error.
    pub fn error(code: &str, range: TextRange, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            range,
            severity: Severity::Error,
            code: code.into(),
            message: message.into(),
            labels: Vec::new(),
            help: None,
            fix: Vec::new(),
        }
    }

    /// A warning.
    pub fn warning(code: &str, range: TextRange, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, range, message) }
    }

    /// Adds a place that explains it.
    pub fn with_label(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { range, message: message.into() });
        self
    }

    /// Sets the advice.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// Sets the edits that mend it.
    pub fn with_fix(self, fix: Vec<Edit>) -> Diagnostic {
        Diagnostic { fix, ..self }
    }

    /// Whether it makes the text invalid.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}[{}] {:?}: {}", self.severity, self.code, self.range, self.message)
    }
}

impl std::error::Error for Diagnostic {}
