//! The files that paths stand for, in order, and found only as they are asked for.

use std::path::{Path, PathBuf};

use super::ignored::Ignored;
use super::{is_folder, unreadable};
use crate::languages::Languages;
use crate::output::{Failure, Output};

/// One thing that a command's paths lead to.
pub(super) enum Entry {
    File(PathBuf),
    /// A folder that could not be listed.
    Unreadable(PathBuf, Failure),
    /// A folder that was named, and has no file of a known language.
    Empty(PathBuf),
}

impl Entry {
    /// Its file. An empty folder has none, and adds a warning to `output`.
    pub(super) fn into_file(self, output: &mut Output) -> Option<Result<PathBuf, Failure>> {
        match self {
            Entry::File(path) => Some(Ok(path)),
            Entry::Unreadable(_, failure) => Some(Err(failure)),
            Entry::Empty(folder) => {
                let folder = folder.display();
                output.note(format_args!("warning: `{folder}` has no files of a known language"));
                None
            }
        }
    }

    pub(super) fn path(&self) -> &Path {
        let (Entry::File(path) | Entry::Unreadable(path, _) | Entry::Empty(path)) = self;
        path
    }
}

/// The files that `paths` stand for. A folder gives those of a known language.
pub fn find(paths: &[PathBuf], languages: &Languages) -> Vec<Result<PathBuf, Failure>> {
    let mut output = Output::default();
    let found =
        entries(paths, languages).filter_map(|entry| entry.into_file(&mut output)).collect();
    output.flush();
    found
}

/// The file `path`, or else the files in that folder that `wants` takes.
pub fn walk(path: &Path, wants: impl Fn(&Path) -> bool) -> Vec<Result<PathBuf, Failure>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    inside(path, wants).filter_map(|entry| entry.into_file(&mut Output::default())).collect()
}

pub(super) fn entries<'a>(
    paths: &'a [PathBuf],
    languages: &'a Languages,
) -> impl Iterator<Item = Entry> + Send + 'a {
    paths.iter().flat_map(|path| {
        let mut found = is_folder(path).then(|| inside(path, |path| languages.wants(path)));
        let first = match &mut found {
            Some(found) => found.next().unwrap_or_else(|| Entry::Empty(path.clone())),
            None => Entry::File(path.clone()),
        };
        [first].into_iter().chain(found.into_iter().flatten())
    })
}

/// What `wants` takes of the files under `folder`, less hidden and ignored ones.
fn inside(folder: &Path, wants: impl Fn(&Path) -> bool) -> impl Iterator<Item = Entry> {
    // Each path that is yet to be visited, last first, with whether it is a folder and its rules.
    let mut pending = vec![(folder.to_path_buf(), true, Ignored::above(folder))];
    std::iter::from_fn(move || {
        loop {
            let (path, is_folder, outer) = pending.pop()?;
            if !is_folder && wants(&path) {
                return Some(Entry::File(path));
            } else if !is_folder {
                continue;
            }
            let ignored = outer.within(&path);
            let mut listing = match list(&path) {
                Ok(listing) => listing,
                Err(cause) => {
                    let failure = unreadable(&path, cause.kind());
                    return Some(Entry::Unreadable(path, failure));
                }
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
