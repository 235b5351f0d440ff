//! Writes files, whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use crate::files::File;
use crate::output::{Failure, Output};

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
}

/// Writes all of `bytes` or nothing. An existing file keeps its permissions, and symbolic links to it.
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
