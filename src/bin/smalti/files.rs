//! Finds the files that a command names, and works on them in parallel.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rayon::iter::{ParallelBridge, ParallelIterator};
use smalti::lexer::MAX_TEXT;
use smalti::{Diagnostic, Encoding, Language, Parse, Source};

use crate::languages::Languages;
use crate::output::{Failure, Format, Output, Status};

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
        let name = path.to_string_lossy().into_owned();
        let cannot = |cause: &dyn std::fmt::Display| format!("cannot read `{name}`: {cause}");
        let (reader, size): (Box<dyn Read>, u64) = if path == Path::new("-") {
            (Box::new(std::io::stdin()), 0)
        } else {
            let file = std::fs::File::open(path).map_err(|cause| cannot(&cause))?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            (Box::new(file), size)
        };
        let language = languages.of(path)?;
        let limit = MAX_TEXT as u64;
        let too_long = || Failure::TooLong(cannot(&format_args!("it has over {limit} bytes")));
        if size > limit {
            return Err(too_long());
        }
        // A pipe has no size, so one byte more is read to tell whether it passes the limit.
        let mut bytes = Vec::with_capacity(size as usize + 1);
        if reader.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| cannot(&cause))?
            > MAX_TEXT
        {
            return Err(too_long());
        }
        let source = Source::decode(bytes).map_err(|cause| cannot(&cause))?;
        let (encoding, warning) = (source.encoding(), source.warning());
        Ok((File { path: path.into(), name, language, encoding, warning }, source.into_text()))
    }

    /// The diagnostics of this file's `parse`, after any on its encoding.
    pub fn diagnostics(&self, parse: &Parse) -> Vec<Diagnostic> {
        self.warning.iter().chain(parse.diagnostics()).cloned().collect()
    }
}

/// The files that `paths` stand for, in order. A folder gives its files of a known language, less
/// hidden ones and those that `.gitignore` names.
pub fn find(paths: &[PathBuf], languages: &Languages) -> Vec<Result<PathBuf, Failure>> {
    let mut found = Vec::new();
    for path in paths {
        if path == Path::new("-") || !path.is_dir() {
            found.push(Ok(path.clone()));
            continue;
        }
        let inside = walk(path, languages);
        if inside.is_empty() {
            let mut output = Output::default();
            output.note(format_args!(
                "warning: `{}` has no files of a known language",
                path.display()
            ));
            output.flush();
        }
        found.extend(inside);
    }
    found
}

fn walk(folder: &Path, languages: &Languages) -> Vec<Result<PathBuf, Failure>> {
    let (sender, receiver) = std::sync::mpsc::channel();
    ignore::WalkBuilder::new(folder).require_git(false).build_parallel().run(|| {
        Box::new(|entry| {
            match entry {
                Ok(entry) if languages.wants(entry.path()) && entry.path().is_file() => {
                    _ = sender.send(Ok(entry.into_path()));
                }
                Ok(_) => {}
                Err(cause) => _ = sender.send(Err(format!("cannot read {cause}"))),
            }
            ignore::WalkState::Continue
        })
    });
    let mut found: Vec<_> = receiver.try_iter().collect();
    found.sort();
    found.into_iter().map(|entry| entry.map_err(Failure::from)).collect()
}

/// Runs `work` on each file and its text, in parallel, and prints the outputs in order. A file that
/// fails gets one line, and the others still go on.
pub fn for_each(
    paths: &[PathBuf],
    languages: &Languages,
    work: impl Fn(&File, String, &mut Output) -> Result<(), Failure> + Sync,
) -> Status {
    for_each_as(Format::Human, paths, languages, work)
}

/// As [`for_each`]. In the JSON `format`, a file that fails has its line of JSON too.
pub fn for_each_as(
    format: Format,
    paths: &[PathBuf],
    languages: &Languages,
    work: impl Fn(&File, String, &mut Output) -> Result<(), Failure> + Sync,
) -> Status {
    let run = |path: Result<PathBuf, Failure>| {
        let mut output = Output::default();
        let done = path.and_then(|path| {
            let (file, text) = File::read(&path, languages).inspect_err(|failure| {
                if format == Format::Json {
                    output.json_failure(&path.to_string_lossy(), failure);
                }
            })?;
            work(&file, text, &mut output)
        });
        done.unwrap_or_else(|failure| output.fail(failure));
        output
    };
    let files = find(paths, languages);
    if files.len() <= 1 {
        return files.into_iter().map(|path| run(path).flush()).max().unwrap_or_default();
    }
    let queue = Mutex::new(Queue::default());
    files.into_iter().enumerate().par_bridge().for_each(|(index, path)| {
        let output = run(path);
        queue.lock().unwrap_or_else(PoisonError::into_inner).add(index, output);
    });
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).status
}

/// Outputs that wait for those before them.
#[derive(Default)]
struct Queue {
    next: usize,
    waiting: BTreeMap<usize, Output>,
    status: Status,
}

impl Queue {
    fn add(&mut self, index: usize, output: Output) {
        self.waiting.insert(index, output);
        while let Some(output) = self.waiting.remove(&self.next) {
            self.status = self.status.max(output.flush());
            self.next += 1;
        }
    }
}
