//! The lines of a text, whichever line ends it has.

use std::ops::Range;

/// The whitespace that begins the line of `offset`, and whether a line comes before it.
pub(crate) fn line_indent(text: &str, offset: usize) -> (&str, bool) {
    let start = memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map(|at| at + 1);
    let line = text[start.unwrap_or(0)..offset].trim_start_matches('\u{feff}');
    (&line[..line.len() - line.trim_start_matches([' ', '\t']).len()], start.is_some())
}

/// 2 if `gap` has a blank line, 1 if it has any line break, and otherwise 0.
pub(crate) fn line_breaks(gap: &str) -> usize {
    let gap = gap.replace("\r\n", "\n");
    let lines: Vec<&str> = gap.split(['\n', '\r']).collect();
    match &lines[..] {
        [_, between @ .., _] => 1 + usize::from(between.iter().any(|line| line.trim().is_empty())),
        _ => 0,
    }
}

/// `bytes` with the line that would be left blank, or else with the spaces on one side.
pub(crate) fn with_line(text: &str, bytes: Range<usize>) -> Range<usize> {
    let before = text[..bytes.start].trim_end_matches([' ', '\t']);
    let after = text[bytes.end..].trim_start_matches([' ', '\t']);
    let starts_line =
        before.trim_start_matches('\u{feff}').is_empty() || before.ends_with(['\n', '\r']);
    let line_end = ["\r\n", "\n", "\r"].into_iter().find(|end| after.starts_with(end));
    let end = text.len() - after.len();
    match line_end.or(after.is_empty().then_some("")) {
        Some(line_end) if starts_line => before.len()..end + line_end.len(),
        Some(_) => before.len()..bytes.end,
        None if before.len() < bytes.start || starts_line || before.ends_with(['(', '[', '{']) => {
            bytes.start..end
        }
        None => bytes,
    }
}
