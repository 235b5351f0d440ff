//! A change, shown as a unified diff.

use similar::{ChangeTag, TextDiff};

use crate::output::{Output, Stream};

impl Output {
    /// Adds a unified diff from `old` to `new`.
    pub fn diff(&mut self, name: &str, old: &str, new: &str) {
        let colour = Stream::Stdout.has_colour();
        let mut line = |code: &str, text: String| match colour && !code.is_empty() {
            true => self.line(format_args!("\x1b[{code}m{text}\x1b[0m")),
            false => self.line(text),
        };
        // The diff of a text in which most lines changed is quadratic. Past this, it is just longer.
        let diff =
            TextDiff::configure().timeout(std::time::Duration::from_secs(2)).diff_lines(old, new);
        for (index, hunk) in diff.unified_diff().iter_hunks().enumerate() {
            if index == 0 {
                line("1", format!("--- {name}\n+++ {name}"));
            }
            line("36", hunk.header().to_string());
            for change in hunk.iter_changes() {
                let code = match change.tag() {
                    ChangeTag::Delete => "31",
                    ChangeTag::Insert => "32",
                    ChangeTag::Equal => "",
                };
                line(code, format!("{}{}", change.tag(), change.value().trim_end_matches('\n')));
                if change.missing_newline() {
                    line("", "\\ No newline at end of file".into());
                }
            }
        }
    }
}
