//! Embeds each `statistics/NAME.stats`, so that shipping a language's statistics needs no code.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=statistics");
    let folder = |variable| PathBuf::from(env::var_os(variable).unwrap_or_default());
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder("CARGO_MANIFEST_DIR").join("statistics"))? {
        let path = entry?.path();
        if let Some(name) = language_of(&path) {
            entries.push(format!("({name:?}, include_str!({path:?})),"));
        }
    }
    entries.sort();
    fs::write(folder("OUT_DIR").join("shipped.rs"), format!("&[{}]", entries.concat()))
}

fn language_of(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()?.strip_suffix(".stats")
}
