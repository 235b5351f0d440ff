//! Breaks the lines that a rewrite has made too long, where the printer would break them.

use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::TextRange;
use smalti_print::FormatOptions;

use crate::host::{Host, Replacement};
use crate::origin::text_range;

/// The text of `after`, which is that of `host` with `replacements`, with line breaks inside each that
/// lies on a line longer than any that the author wrote.
pub(super) fn fitted(host: &Host, after: &Parse, replacements: &[Replacement]) -> String {
    let (text, style) = (after.text(), after.language().style());
    let longest = |text: &str| text.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    let width = longest(host.text.text()).max(style.rules.width as usize);
    if style.rules.keeps_lines || longest(text) <= width {
        return text.into();
    }
    let (mut shift, mut long) = (0_isize, Vec::<TextRange>::new());
    for new in replacements {
        let (start, length) =
            (new.bytes.start.saturating_add_signed(shift), host.written_length(new));
        shift += length as isize - new.bytes.len() as isize;
        let from = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let to = text[start + length..].find('\n').map_or(text.len(), |at| start + length + at);
        // Lines are measured once, however many replacements share them.
        if long.last().is_some_and(|last| usize::from(last.end()) >= from)
            || longest(&text[from..to]) > width
        {
            long.push(text_range(start..start + length));
        }
    }
    let mut options = FormatOptions::default().with_width(width);
    options.indent = host.habits().indent;
    Edit::apply(&after.line_breaks_in(&long, &options), text).unwrap_or_else(|_| text.into())
}
