//! The files that a command names: found, read, and worked on in parallel.

mod batch;
mod walk;

use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};

use smalti::lexer::MAX_TEXT;
use smalti::{Diagnostic, Encoding, Language, Parse, Source};

use crate::languages::Languages;
use crate::output::{Failure, Output};
pub use batch::{for_each, for_each_as};
pub use walk::{find, walk};

/// A file that has been read.
pub struct File {
    /// As it was given. `-` is standard input.
    pub path: PathBuf,
    /// The path, for messages.
    pub name: String,
    pub language: Language,
    pub encoding: Encoding,
    /// That the encoding was a guess, if it was.
    pub warning: Option<Diagnostic>,
}

impl File {
    /// Reads a file, or standard input, and gives its text.
    pub fn read(path: &Path, languages: &Languages) -> Result<(File, String), Failure> {
        // The language is found first, so that no wrong call waits for its input.
        let language = languages.of(path).map_err(|failure| match path.metadata() {
            Err(cause) if !is_standard_input(path) => unreadable(path, cause),
            _ => failure,
        })?;
        let (name, source) = (path.to_string_lossy().into_owned(), read_input(path)?);
        let (encoding, warning) = (source.encoding(), source.warning());
        Ok((File { path: path.into(), name, language, encoding, warning }, source.into_text()))
    }

    /// Replaces the text that was `read` with `text`, in the file's own encoding. Standard input's
    /// goes to standard output.
    pub fn save(&self, read: &str, text: &str, output: &mut Output) -> Result<(), Failure> {
        let cannot =
            |cause: &dyn std::fmt::Display| format!("cannot write `{}`: {cause}", self.name);
        let bytes = self.encoding.encode(text).map_err(|cause| cannot(&cause))?;
        if self.is_standard_input() {
            output.stdout.extend(bytes);
            return Ok(());
        }
        Ok(smalti_project::replace(&self.path, read, &bytes).map_err(|cause| cannot(&cause))?)
    }

    pub fn is_standard_input(&self) -> bool {
        is_standard_input(&self.path)
    }

    /// The diagnostics of this file's `parse`, after any on its encoding.
    pub fn diagnostics(&self, parse: &Parse) -> Vec<Diagnostic> {
        self.warning.iter().chain(parse.diagnostics()).cloned().collect()
    }
}

/// Reads a file that needs no language, such as a corpus. Here `-` is a name like any other.
pub fn read_source(path: &Path) -> Result<Source, Failure> {
    let file = std::fs::File::open(path).map_err(|cause| unreadable(path, cause))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    decode(path, file, size)
}

fn read_input(path: &Path) -> Result<Source, Failure> {
    if is_standard_input(path) { decode(path, std::io::stdin(), 0) } else { read_source(path) }
}

fn decode(path: &Path, reader: impl Read, size: u64) -> Result<Source, Failure> {
    let limit = MAX_TEXT as u64;
    let too_long =
        || Failure::TooLong(format!("cannot read `{}`: it has over {limit} bytes", path.display()));
    if size > limit {
        return Err(too_long());
    }
    // A pipe has no size, so one byte more is read to tell whether it passes the limit.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    reader.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| unreadable(path, cause))?;
    if bytes.len() > MAX_TEXT {
        return Err(too_long());
    }
    Source::decode(bytes).map_err(|cause| unreadable(path, cause))
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn is_folder(path: &Path) -> bool {
    !is_standard_input(path) && path.is_dir()
}

fn unreadable(path: &Path, cause: impl Display) -> Failure {
    Failure::Unreadable(format!("cannot read `{}`: {cause}", path.display()))
}
