//! A changed text: shown as a diff, or written back.

use std::io::{self, Write};
use std::path::Path;

use similar::{ChangeTag, TextDiff};

use crate::files::File;
use crate::output::{Failure, Output, Stream};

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

impl File {
    /// Replaces the file's text, in its own encoding. Standard input's goes to standard output.
    pub fn save(&self, text: &str, output: &mut Output) -> Result<(), Failure> {
        let cannot =
            |cause: &dyn std::fmt::Display| format!("cannot write `{}`: {cause}", self.name);
        let bytes = self.encoding.encode(text).map_err(|cause| cannot(&cause))?;
        if self.is_standard_input() {
            output.stdout.extend(bytes);
            return Ok(());
        }
        Ok(write_atomically(&self.path, &bytes).map_err(|cause| cannot(&cause))?)
    }

    pub fn is_standard_input(&self) -> bool {
        self.path == Path::new("-")
    }
}

/// Writes all of `bytes` or nothing. An existing file keeps its permissions and any link to it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let Ok(target) = path.canonicalize() else { return std::fs::write(path, bytes) };
    let metadata = target.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    } else if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut temporary = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
    temporary.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root can give a file away; for others the file is then theirs, as with any editor.
        _ = fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()));
    }
    temporary.as_file().set_permissions(metadata.permissions())?;
    temporary.as_file().sync_all()?;
    temporary.persist(target).map(drop).map_err(|failure| failure.error)
}
