//! Works on many files in parallel, and prints the results in order.
//!
//! Loading a language takes one thread as long as parsing dozens of files. So it begins at the first
//! file that the walk finds, and meanwhile the other threads finish the walk and read ahead.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use smalti::Source;

use super::walk::{Entry, entries};
use super::{File, is_folder, read_input};
use crate::languages::Languages;
use crate::lock::lock;
use crate::output::{Failure, Format, Output, Status};

/// Reading ahead stops at this many bytes of text.
const READ_AHEAD: usize = 8 << 20;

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
    let jobs = Jobs::new(entries(paths, languages), languages);
    let printer = Mutex::new(Printer::default());
    let work_through = || {
        while let Some(Job { index, entry, source }) = jobs.next() {
            let (mut output, name) = (Output::default(), entry.path().to_owned());
            let failure = entry.into_file(&mut output).and_then(|path| {
                let read = || source.unwrap_or_else(|| read_input(&name));
                let file = path.and_then(|path| File::new(&path, languages, read));
                file.and_then(|(file, text)| work(&file, text, &mut output)).err()
            });
            if let Some(failure) = &failure
                && format == Format::Json
                && output.stdout.is_empty()
            {
                output.json_failure(&name.to_string_lossy(), failure);
            }
            lock(&printer).add(index, output, failure);
        }
    };
    if paths.len() > 1 || paths.iter().any(|path| is_folder(path)) {
        on_each_core(&work_through);
    } else {
        work_through();
    }
    lock(&printer).status
}

/// This thread is one of them. It is the only one if no other can be started.
fn on_each_core(work: &(dyn Fn() + Sync)) {
    match rayon::ThreadPoolBuilder::new().use_current_thread().build() {
        Ok(pool) => _ = pool.broadcast(|_| work()),
        Err(_) => work(),
    }
}

struct Job {
    /// Its place in the output.
    index: usize,
    entry: Entry,
    /// Its text, if that was read ahead.
    source: Option<Result<Source, Failure>>,
}

impl Job {
    fn bytes(&self) -> usize {
        self.source.iter().flatten().map(|source| source.text().len()).sum()
    }
}

/// Hands out jobs to any number of threads.
struct Jobs<'a, I> {
    walk: Mutex<Walk<I>>,
    languages: &'a Languages,
    /// For each extension that has been met, whether its language has been loaded yet.
    loaded: Mutex<HashMap<OsString, bool>>,
    backlog: Mutex<Backlog>,
}

/// The entries that no job has yet, each with its index.
struct Walk<I> {
    found: VecDeque<(usize, Entry)>,
    rest: std::iter::Enumerate<I>,
}

impl<I: Iterator<Item = Entry>> Walk<I> {
    fn next(&mut self) -> Option<(usize, Entry)> {
        self.found.pop_front().or_else(|| self.rest.next())
    }

    /// Finds one more entry for later, and tells whether there was one.
    fn advance(&mut self) -> bool {
        self.rest.next().map(|entry| self.found.push_back(entry)).is_some()
    }
}

/// The jobs that were read while their language was loading.
#[derive(Default)]
struct Backlog {
    jobs: VecDeque<Job>,
    bytes: usize,
}

impl Backlog {
    fn push(&mut self, job: Job) {
        self.bytes += job.bytes();
        self.jobs.push_back(job);
    }

    fn pop(&mut self) -> Option<Job> {
        self.jobs.pop_front().inspect(|job| self.bytes -= job.bytes())
    }
}

impl<'a, I: Iterator<Item = Entry>> Jobs<'a, I> {
    fn new(entries: I, languages: &'a Languages) -> Self {
        let walk = Mutex::new(Walk { rest: entries.enumerate(), found: VecDeque::new() });
        Jobs { walk, languages, loaded: Mutex::default(), backlog: Mutex::default() }
    }

    /// A job whose language is loaded. When there is no more to read ahead, one that will wait.
    fn next(&self) -> Option<Job> {
        loop {
            if let Some(job) = self.resume() {
                return Some(job);
            }
            let Some((index, entry)) = lock(&self.walk).next() else {
                return lock(&self.backlog).pop();
            };
            let source = match &entry {
                Entry::File(path) if !self.load_language(path) => {
                    // The walk comes first, since only one thread at a time can do it.
                    while !self.load_language(path) && lock(&self.walk).advance() {}
                    Some(read_input(path))
                }
                _ => return Some(Job { index, entry, source: None }),
            };
            lock(&self.backlog).push(Job { index, entry, source });
        }
    }

    fn resume(&self) -> Option<Job> {
        let mut backlog = lock(&self.backlog);
        let is_due = self.load_language(backlog.jobs.front()?.entry.path());
        if is_due || backlog.bytes >= READ_AHEAD { backlog.pop() } else { None }
    }

    /// Loads the language of the first file with each extension. For the others, tells at once
    /// whether that is done.
    fn load_language(&self, path: &Path) -> bool {
        let (extension, mut loaded) = (path.extension().unwrap_or_default(), lock(&self.loaded));
        if let Some(&is_loaded) = loaded.get(extension) {
            return is_loaded;
        }
        loaded.insert(extension.into(), false);
        drop(loaded);
        // The job asks again, and then reports any failure.
        _ = self.languages.of(path);
        lock(&self.loaded).insert(extension.into(), true);
        true
    }
}

/// Holds each output until those before it are printed.
#[derive(Default)]
struct Printer {
    next: usize,
    waiting: BTreeMap<usize, (Output, Option<Failure>)>,
    /// A definition's mistakes are shown once, however many files need it.
    shown: HashSet<String>,
    status: Status,
}

impl Printer {
    fn add(&mut self, index: usize, output: Output, failure: Option<Failure>) {
        self.waiting.insert(index, (output, failure));
        while let Some((mut output, failure)) = self.waiting.remove(&self.next) {
            match failure {
                Some(Failure::Definition(error)) if !self.shown.insert(error.to_string()) => {}
                Some(failure) => output.fail(failure),
                None => {}
            }
            self.status = self.status.max(output.flush());
            self.next += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_read_ahead_while_their_language_loads_and_others_go_first() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["a.toy", "b.toy", "c.json", "d.toy"].map(|name| folder.path().join(name));
        paths.iter().for_each(|path| std::fs::write(path, "12").unwrap());
        let languages = Languages::default();
        let jobs = Jobs::new(entries(&paths, &languages), &languages);
        let next = || jobs.next().map(|job| (job.index, job.bytes()));

        lock(&jobs.loaded).insert("toy".into(), false);
        assert_eq!(next(), Some((2, 0)));
        lock(&jobs.loaded).insert("toy".into(), true);
        assert_eq!([(); 4].map(|()| next()), [Some((0, 2)), Some((1, 2)), Some((3, 0)), None]);
    }
}
