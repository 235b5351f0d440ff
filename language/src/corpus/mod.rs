//! Corpus files: tests of a language that need no Rust.
//!
//! ```
//! use smalti_language::{bundled, corpus::Corpus};
//!
//! let corpus = Corpus::parse("smalti corpus 1
//!
//! === Products bind tighter than sums
//! a + b * c;
//! --- outline
//! (Program (ExpressionStatement (Binary a + (Binary b * c))))
//! ")?;
//! assert!(corpus.cases()[0].run(bundled::toy()).is_none());
//! # Ok::<(), Box<smalti_ast::Diagnostic>>(())
//! ```

mod files;
mod read;
mod view;

use std::ops::Range;

use smalti_ast::Diagnostic;

use crate::Language;
pub use files::{CorpusError, check};
use view::View;

/// The version of the corpus format that this release writes. It reads every earlier one too.
pub const FORMAT_VERSION: u32 = 1;

/// One corpus file.
#[derive(Debug, Clone)]
pub struct Corpus {
    text: String,
    language: Option<String>,
    cases: Vec<Case>,
}

/// A title, an input, and what the input should parse as.
#[derive(Debug, Clone)]
pub struct Case {
    title: String,
    line: usize,
    /// How many `=` its title has, and how many `-` each section.
    fence: usize,
    input: String,
    sections: Vec<(View, String)>,
    /// From the end of the input's last line to the end of the last section's.
    expectation: Range<usize>,
}

/// What a case expects and what it got, each as a corpus file writes it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The sections in the file.
    pub expected: String,
    /// The sections that would pass.
    pub actual: String,
}

impl Corpus {
    /// Reads the text of a corpus file. The error's range is in that text.
    pub fn parse(text: &str) -> Result<Corpus, Box<Diagnostic>> {
        read::corpus(text)
    }

    /// What its `language` line says: a bundled name, or a definition's path from the file's folder.
    pub fn language(&self) -> Option<&str> {
        self.language.as_deref()
    }

    /// Its cases, in order.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// The file's text, in which each failing case that `chosen` accepts expects what it now gets.
    /// Everything else stays byte for byte.
    pub fn updated(&self, language: &Language, chosen: impl Fn(&Case) -> bool) -> String {
        let (_, line_end) = read::first_line(&self.text);
        let (mut text, mut copied) = (String::new(), 0);
        for case in self.cases.iter().filter(|case| chosen(case)) {
            let Some(Mismatch { actual, .. }) = case.run(language) else { continue };
            text += &self.text[copied..case.expectation.start];
            text.extend(actual.lines().flat_map(|line| [line_end, line]));
            copied = case.expectation.end;
        }
        text + &self.text[copied..]
    }
}

impl Case {
    /// Its title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The line of its title, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The text to parse.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// Parses the input. `None` means that the case passes.
    pub fn run(&self, language: &Language) -> Option<Mismatch> {
        let parse = language.parse(self.input.as_str());
        let mut views: Vec<View> = self.sections.iter().map(|(view, _)| *view).collect();
        if views.is_empty() {
            views.push(View::Tree);
        }
        if !parse.diagnostics().is_empty() && !views.contains(&View::Diagnostics) {
            views.push(View::Diagnostics);
        }
        let actual: Vec<_> = views.into_iter().map(|view| (view, view.of(&parse))).collect();
        let agree = |((view, expected), (_, actual)): (&(View, String), &(View, String))| {
            view.agrees(expected, actual)
        };
        let passes =
            actual.len() == self.sections.len() && self.sections.iter().zip(&actual).all(agree);
        (!passes)
            .then(|| Mismatch { expected: self.write(&self.sections), actual: self.write(&actual) })
    }

    fn write(&self, sections: &[(View, String)]) -> String {
        let mut text = String::new();
        for (view, body) in sections {
            text.extend([&"-".repeat(self.fence), " ", view.name(), "\n"]);
            for line in body.trim_end().lines() {
                // Only a view that quotes the input has such lines, and it ignores indentation.
                let indent =
                    if line.starts_with("===") || line.starts_with("---") { " " } else { "" };
                text.extend([indent, line, "\n"]);
            }
        }
        text
    }
}
