//! A file's line of JSON, which has the diagnostics of its text as that of `check` has.

use smalti::assist::Grammar;
use smalti::{Diagnostic, TextRange, TextSize};

use crate::files::File;
use crate::output::{Format, Output};
use crate::report::MAX_SHOWN;

/// Adds the line for `file`, with `more` as further keys and their JSON. The status stays as it is,
/// since a text that was mended or completed had errors as a matter of course.
pub fn add(output: &mut Output, file: &File, diagnostics: &[Diagnostic], more: &[(&str, &str)]) {
    let all: Vec<Diagnostic> = file.warning.iter().chain(diagnostics).cloned().collect();
    let status = output.status;
    output.json_record(&file.name, &all, MAX_SHOWN, more);
    output.status = status;
}

/// A BNF grammar does not tell where a text is wrong, so its one error spans the whole. That says
/// nothing to people, so only JSON has it.
pub fn plain_diagnostics(grammar: &Grammar, text: &str, format: Format) -> Vec<Diagnostic> {
    let whole = TextRange::up_to(TextSize::of(text));
    let error = || Diagnostic::error("invalid-syntax", whole, "the grammar has no such text");
    (format == Format::Json && !grammar.accepts(text)).then(error).into_iter().collect()
}
