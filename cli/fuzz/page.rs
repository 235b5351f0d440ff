//! The file that `--html` names.

use std::io::Read;
use std::path::Path;

use smalti::fuzz::Report;

use crate::output::Failure;
use smalti_project::write_atomically;

pub fn cannot(path: &Path, cause: impl std::fmt::Display) -> Failure {
    format!("cannot write `{}`: {cause}", path.display()).into()
}

/// Fails before a long run if no file can be written at `path`.
pub fn check_place(path: &Path) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if folder.is_some_and(|folder| !folder.is_dir()) {
        return Err(cannot(path, "its folder does not exist"));
    } else if path.exists() && !path.is_file() {
        return Err(cannot(path, "it is not a regular file"));
    }
    Ok(())
}

/// Also fails if the page would take the place of a file that is no page, as in
/// `smalti fuzz --html a.js b.js`.
pub fn check_target(path: &Path) -> Result<(), Failure> {
    check_place(path)?;
    if !path.exists() {
        return Ok(());
    }
    let (doctype, mut start) = (b"<!doctype html", Vec::new());
    std::fs::File::open(path)
        .and_then(|file| file.take(doctype.len() as u64).read_to_end(&mut start))
        .map_err(|cause| cannot(path, cause))?;
    let is_named_so = path.extension().is_some_and(|found| found == "html" || found == "htm");
    match is_named_so || start.is_empty() || start.eq_ignore_ascii_case(doctype) {
        true => Ok(()),
        false => Err(cannot(path, "it exists and is not an HTML page")),
    }
}

pub fn write(path: &Path, reports: &[Report]) -> Result<(), Failure> {
    write_atomically(path, Report::to_html(reports).as_bytes()).map_err(|cause| cannot(path, cause))
}
