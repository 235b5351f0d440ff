//! Writes files, whole or not at all, and never over what someone else has saved meanwhile.

use std::fs::Metadata;
use std::io::{self, Write};
use std::path::Path;

use smalti_language::Source;

use crate::interrupt::uninterrupted;

/// Writes `bytes` over a file that still has the text that was `read` from it.
pub fn replace(path: &Path, read: &str, bytes: &[u8]) -> io::Result<()> {
    let is_unchanged = || match Source::decode(std::fs::read(path)?) {
        Ok(now) if now.text() == read => Ok(()),
        _ => Err(io::Error::other("it changed after it was read; run the command again")),
    };
    write_if(&path.canonicalize()?, bytes, is_unchanged)
}

/// Writes all of `bytes` or nothing. An existing file keeps its permissions, and the links to it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    match path.canonicalize() {
        Ok(target) => write_if(&target, bytes, || Ok(())),
        Err(_) => uninterrupted(|| std::fs::write(path, bytes)),
    }
}

/// `check` runs as late as it can, after the slow part, which is getting the bytes onto the disk.
fn write_if(target: &Path, bytes: &[u8], check: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let metadata = target.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    } else if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    uninterrupted(|| {
        if has_other_names(&metadata) {
            return check().and_then(|()| overwrite(target, bytes));
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut temporary = tempfile::NamedTempFile::new_in(folder)?;
        temporary.write_all(bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can give a file away; for others the file is then theirs, as with any editor.
            _ = fchown(temporary.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        temporary.as_file().set_permissions(metadata.permissions())?;
        temporary.as_file().sync_all()?;
        check()?;
        temporary.persist(target).map(drop).map_err(|failure| failure.error)
    })
}

#[cfg(unix)]
fn has_other_names(metadata: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(metadata) > 1
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// Writes into the file itself, since a new file would leave its hard links with the old text. If
/// that fails half way, as on a full disk, the old bytes are put back into the room that they had.
fn overwrite(target: &Path, bytes: &[u8]) -> io::Result<()> {
    let write = |bytes: &[u8]| {
        let mut file = std::fs::OpenOptions::new().write(true).open(target)?;
        file.write_all(bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()
    };
    let old = std::fs::read(target)?;
    write(bytes).inspect_err(|_| _ = write(&old))
}

#[cfg(test)]
mod tests {
    use super::replace;

    #[test]
    fn a_file_that_was_saved_meanwhile_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.js");
        std::fs::write(&path, "saved later").unwrap();
        let error = replace(&path, "read earlier", b"mended").unwrap_err();
        assert!(error.to_string().contains("changed after it was read"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "saved later");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn a_hard_link_sees_the_new_text() {
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("a.js"), folder.path().join("b.js"));
        std::fs::write(&path, "a longer text").unwrap();
        std::fs::hard_link(&path, &link).unwrap();
        replace(&path, "a longer text", b"short").unwrap();
        assert_eq!(std::fs::read_to_string(&link).unwrap(), "short");
    }
}
