//! What `search` and `rewrite` say when they may have found less than the user expects.

use smalti::{Diagnostic, Parse};

use crate::output::Output;

/// A warning at the first slip of `parse`, since the code near one may not have the tree it should.
pub fn incomplete_search(parse: &Parse) -> Option<Diagnostic> {
    let is_slip = |found: &&Diagnostic| found.is_error() && !CHECKS.contains(&found.code.as_str());
    let slip = parse.diagnostics().iter().find(is_slip)?;
    let message = format!("matches may be missed near a syntax error: {}", slip.message);
    Some(Diagnostic::warning("incomplete-search", slip.range, message))
}

/// The codes of errors that leave the tree as it is.
const CHECKS: [&str; 4] = ["invalid-syntax", "invalid-escape", "invalid-regex", "strict-mode"];

/// For a `pattern` that matched nothing, says how holes are written if it has `$A` or `$$$`.
pub fn hint_at_holes(pattern: &str) {
    let is_hole = |(at, _): (usize, &str)| {
        !pattern[..at].ends_with(char::is_alphanumeric)
            && (pattern[at + 1..].starts_with("$$")
                || pattern[at + 1..]
                    .starts_with(|next: char| next.is_ascii_uppercase() || next == '_'))
    };
    if pattern.match_indices('$').any(is_hole) {
        let mut output = Output::default();
        output.note("hint: `$A` and `$$$` are not holes; write `${a}` for one node, and `${...a}` for a list");
        output.flush();
    }
}
