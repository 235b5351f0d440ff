//! The files that paths stand for, in order, and found only as they are asked for.

use std::path::{Path, PathBuf};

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

fn inside(folder: &Path, wants: impl Fn(&Path) -> bool) -> impl Iterator<Item = Entry> {
    smalti_project::walk(folder, wants).map(|found| match found {
        Ok(path) => Entry::File(path),
        Err((path, cause)) => Entry::Unreadable(path.clone(), unreadable(&path, cause.kind())),
    })
}
