//! The folder of findings. Each is a case as JSON, and its text as a source file.

use std::path::{Path, PathBuf};

use smalti::fuzz::Violation;
use smalti_project::write_atomically;

use crate::output::Failure;

/// Where an outside parser's findings go. It is hidden, so no later run takes them for samples.
pub const DEFAULT: &str = ".smalti-findings";
const SUFFIX: &str = ".case.json";

fn cannot(folder: &Path, cause: impl std::fmt::Display) -> Failure {
    format!("cannot save findings in `{}`: {cause}", folder.display()).into()
}

/// Fails before a long run if `folder` can be none.
pub fn check_target(folder: &Path) -> Result<(), Failure> {
    match folder.ancestors().find(|path| path.exists()) {
        Some(path) if !path.is_dir() => {
            Err(cannot(folder, format!("`{}` is a file", path.display())))
        }
        _ => Ok(()),
    }
}

/// Saves `found`, and gives the path of its case. The name comes from the case, so a finding is never
/// saved twice and never replaces another.
pub fn save(folder: &Path, found: &Violation, extension: &str) -> Result<PathBuf, Failure> {
    let json = found.case.to_json();
    let name = format!("{}-{:08x}", found.invariant, fnv(json.as_bytes()));
    let path = folder.join(format!("{name}{SUFFIX}"));
    std::fs::create_dir_all(folder).map_err(|cause| cannot(folder, cause))?;
    let source = folder.join(format!("{name}.{extension}"));
    for (path, text) in [(&source, found.case.text()), (&path, &(json + "\n"))] {
        write_atomically(path, text.as_bytes()).map_err(|cause| cannot(folder, cause))?;
    }
    Ok(path)
}

/// The cases that are saved in `folder`, in order.
pub fn cases(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let cannot =
        |cause: &dyn std::fmt::Display| format!("cannot replay `{}`: {cause}", folder.display());
    let entries = folder.read_dir().map_err(|cause| cannot(&cause))?;
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(SUFFIX));
    paths.sort();
    match paths.is_empty() {
        true => Err(cannot(&format_args!("it has no file that ends with `{SUFFIX}`")).into()),
        false => Ok(paths),
    }
}

/// The FNV-1a hash, which is the same in every release.
fn fnv(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
