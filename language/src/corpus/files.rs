//! Runs the corpus files of a folder from a Rust test.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Corpus, Mismatch};
use crate::source::read_source;
use crate::{Language, Problem};

/// Why [`check`] did not pass: each failing case, or what kept the files from being read.
#[derive(Clone, PartialEq, Eq)]
pub struct CorpusError(String);

impl fmt::Display for CorpusError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// The same as `Display`, so that `unwrap` shows the cases as they are written.
impl fmt::Debug for CorpusError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "\n{self}")
    }
}

impl std::error::Error for CorpusError {}

/// Runs the corpus file at `path`, or every `.corpus` file under that folder, with `language`, and
/// gives the number of cases. Finding none is an error.
///
/// With `SMALTI_UPDATE=1` in the environment, failing cases are rewritten to expect what they get.
/// That serves a language with checks in Rust, which `smalti test --update` cannot load.
pub fn check(language: &Language, path: impl AsRef<Path>) -> Result<usize, CorpusError> {
    let path = path.as_ref();
    let (mut files, mut failures) = (Vec::new(), Vec::new());
    find(path, &mut files)
        .map_err(|cause| CorpusError(format!("cannot read `{}`: {cause}", path.display())))?;
    files.sort();
    let mut cases = 0;
    for file in &files {
        cases += run(language, file, &mut failures).map_err(CorpusError)?;
    }
    match (cases, failures.len()) {
        (0, _) => Err(CorpusError(format!("`{}` has no corpus cases", path.display()))),
        (_, 0) => Ok(cases),
        (_, failed) => Err(CorpusError(format!(
            "{}\n{failed} of {cases} cases failed; if the new results are right, run again with SMALTI_UPDATE=1",
            failures.join("\n")
        ))),
    }
}

fn find(path: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if !path.metadata()?.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    for entry in path.read_dir()? {
        let (entry_path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
        if kind.is_dir() {
            find(&entry_path, files)?;
        } else if entry_path.extension().is_some_and(|extension| extension == "corpus") {
            files.push(entry_path);
        }
    }
    Ok(())
}

fn run(language: &Language, path: &Path, failures: &mut Vec<String>) -> Result<usize, String> {
    let (source, file) = (read_source(path)?, path.to_string_lossy());
    let corpus = Corpus::parse(source.text())
        .map_err(|diagnostic| Problem::new(&file, source.text(), *diagnostic).to_string())?;
    if std::env::var_os("SMALTI_UPDATE").is_some_and(|value| value == "1") {
        let text = corpus.updated(language, |_| true);
        if text != source.text() {
            let cannot = |cause: &dyn fmt::Display| format!("cannot write `{file}`: {cause}");
            let bytes = source.encoding().encode(&text).map_err(|cause| cannot(&cause))?;
            std::fs::write(path, bytes).map_err(|cause| cannot(&cause))?;
        }
        return Ok(corpus.cases.len());
    }
    failures.extend(corpus.cases.iter().filter_map(|case| {
        let (Mismatch { expected, actual }, line, title) =
            (case.run(language)?, case.line, &case.title);
        Some(format!("{file}:{line}: {title}\nexpected:\n{expected}got:\n{actual}"))
    }));
    Ok(corpus.cases.len())
}
