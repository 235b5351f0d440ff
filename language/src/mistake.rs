//! What is wrong with a definition, while it is being loaded.

use smalti_ast::Diagnostic;
use text_size::TextRange;

/// Suggestions take time, so a definition that is all mistakes gets only about this many.
pub(crate) const MAX_MISTAKES: usize = 100;

/// A place in one of the files being loaded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Span {
    pub(crate) file: usize,
    pub(crate) range: TextRange,
}

/// A mistake in one of the files being loaded.
#[derive(Debug, Clone)]
pub(crate) struct Mistake {
    pub(crate) file: usize,
    pub(crate) diagnostic: Box<Diagnostic>,
}

impl Span {
    pub(crate) fn warning(self, code: &str, message: impl Into<String>) -> Mistake {
        let diagnostic = Box::new(Diagnostic::warning(code, self.range, message));
        Mistake { file: self.file, diagnostic }
    }

    pub(crate) fn error(self, code: &str, message: impl Into<String>) -> Mistake {
        Mistake {
            file: self.file,
            diagnostic: Box::new(Diagnostic::error(code, self.range, message)),
        }
    }
}

impl Mistake {
    /// Adds a place that explains it, unless that is in another file.
    pub(crate) fn label(mut self, span: Span, message: &str) -> Mistake {
        if span.file == self.file {
            *self.diagnostic = self.diagnostic.with_label(span.range, message);
        }
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Mistake {
        self.diagnostic.help = Some(help.into());
        self
    }

    /// Makes the likeliest meant of `known` the advice, if any is near `name`.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl Iterator<Item = &'a str>) -> Mistake {
        let distance =
            |known: &str| strsim::osa_distance(&known.to_lowercase(), &name.to_lowercase());
        let nearest = known.map(|known| (distance(known), known)).min();
        match nearest.filter(|(far, _)| *far <= name.len().div_ceil(3)) {
            Some((_, nearest)) => self.help(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }
}
