//! What must hold of the printer on every input.

use smalti_language::Language;
use smalti_print::FormatOptions;

use crate::Invariant;
use crate::subject::Fault;

/// At this width nearly every group breaks, as few do at a language's own.
const NARROW: usize = 20;

/// Formats `text` twice at each width. The formatter compares the trees itself, and refuses if they differ.
/// It may refuse a text that has a slip, since recovery reads the layout.
pub(crate) fn check(language: &Language, text: &str) -> Result<(), Fault> {
    let parse = language.parse(text);
    let is_valid = !parse.diagnostics().iter().any(|found| found.is_error());
    for options in [FormatOptions::default(), FormatOptions::default().with_width(NARROW)] {
        let twice = (parse.format(&options))
            .and_then(|once| Ok(language.parse(&*once).format(&options)? == once));
        let cause = match twice {
            Ok(false) => "a second run of the formatter changes the text again",
            Err(_) if is_valid => "formatting would change the program",
            _ => continue,
        };
        let width = options.width.map_or(String::new(), |width| format!(", at width {width}"));
        return Err(Fault::Broken {
            invariant: Invariant::Formatting,
            message: format!("{cause}{width}"),
            place: cause.into(),
            gist: String::new(),
        });
    }
    Ok(())
}
