//! The files of a folder, as Git would list them.

use std::path::{Path, PathBuf};

use crate::ignored::Ignored;

/// What `wants` takes of the files under `folder`, less hidden and ignored ones, in order and
/// only as they are asked for. An error has the folder that could not be listed.
pub fn walk(
    folder: &Path,
    wants: impl Fn(&Path) -> bool,
) -> impl Iterator<Item = Result<PathBuf, (PathBuf, std::io::Error)>> {
    // Each path that is yet to be visited, last first, with whether it is a folder and its rules.
    let mut pending = vec![(folder.to_path_buf(), true, Ignored::above(folder))];
    std::iter::from_fn(move || {
        loop {
            let (path, is_folder, outer) = pending.pop()?;
            if !is_folder && wants(&path) {
                return Some(Ok(path));
            } else if !is_folder {
                continue;
            }
            let ignored = outer.within(&path);
            let mut listing = match list(&path) {
                Ok(listing) => listing,
                Err(cause) => return Some(Err((path, cause))),
            };
            listing.retain(|(path, is_folder)| !ignored.holds(path, *is_folder));
            listing.sort_unstable_by(|a, b| b.0.as_os_str().cmp(a.0.as_os_str()));
            pending.extend(listing.into_iter().map(|(path, kind)| (path, kind, ignored.clone())));
        }
    })
}

/// The files and folders in `folder` that are not hidden, each with whether it is a folder. A link
/// counts only if it leads to a file.
fn list(folder: &Path) -> std::io::Result<Vec<(PathBuf, bool)>> {
    let mut listing = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, kind) = (entry.path(), entry.file_type()?);
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && (kind.is_dir() || kind.is_file() || kind.is_symlink() && path.is_file()) {
            listing.push((path, kind.is_dir()));
        }
    }
    Ok(listing)
}
