//! File URIs to paths, and back.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

/// The local path that `uri` names, if it names one.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//").map_or(rest, |rest| rest.trim_start_matches("localhost"));
    let path = percent_decode_str(path).decode_utf8_lossy();
    let rooted = path.strip_prefix('/')?;
    Some(canonical(Path::new(if cfg!(windows) { rooted } else { &path })))
}

pub(crate) fn of_path(path: &Path) -> String {
    let path = path.to_string_lossy();
    let path = if cfg!(windows) {
        path.trim_start_matches(r"\\?\").replace('\\', "/")
    } else {
        path.into()
    };
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
}

/// One name for a file, whichever links lead to it. The file need not exist.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

/// The name of the file that any URI names.
pub(crate) fn name(uri: &str) -> String {
    let name = uri.split(['?', '#']).next().and_then(|path| path.rsplit(['/', ':']).next());
    percent_decode_str(name.unwrap_or_default()).decode_utf8_lossy().into()
}
