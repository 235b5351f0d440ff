//! What a user can choose.

/// One level of indentation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Indent {
    /// This many spaces.
    Spaces(u8),
    /// A tab, which is taken to be this wide.
    Tab(u8),
}

impl Indent {
    /// How many columns it takes.
    pub fn width(self) -> usize {
        let (Indent::Spaces(width) | Indent::Tab(width)) = self;
        width.into()
    }

    /// Its text.
    pub fn text(self) -> String {
        match self {
            Indent::Spaces(width) => " ".repeat(width.into()),
            Indent::Tab(_) => "\t".into(),
        }
    }
}

/// How a text is formatted. What is not set is as the definition says.
///
/// ```
/// use smalti_print::{FormatOptions, Indent};
///
/// let options = FormatOptions::default().with_width(100).with_indent(Indent::Tab(4));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormatOptions {
    /// How many columns a line should have at most.
    pub width: Option<usize>,
    /// One level of indentation.
    pub indent: Option<Indent>,
    /// What ends a line. Unless it is set, that is what ends most lines of the text.
    pub line_end: Option<&'static str>,
}

impl FormatOptions {
    /// Sets [`width`](Self::width).
    pub fn with_width(self, width: usize) -> FormatOptions {
        FormatOptions { width: Some(width), ..self }
    }

    /// Sets [`indent`](Self::indent).
    pub fn with_indent(self, indent: Indent) -> FormatOptions {
        FormatOptions { indent: Some(indent), ..self }
    }

    /// Sets [`line_end`](Self::line_end).
    pub fn with_line_end(self, line_end: &'static str) -> FormatOptions {
        FormatOptions { line_end: Some(line_end), ..self }
    }
}
