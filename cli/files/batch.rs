//! Works on many files in parallel, and prints the results in order.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::{Mutex, mpsc};

use super::walk::entries;
use super::{File, is_folder};
use crate::heap;
use crate::languages::Languages;
use crate::output::{Failure, Format, Output, Status};
use smalti_project::lock;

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
    let (sender, found) = mpsc::channel();
    let (sender, found) = (Mutex::new(Some(sender)), Mutex::new(found));
    let next = || lock(&found).recv().ok();
    let printer = Mutex::new(Printer::default());
    let work_through = || {
        // The first thread walks the folders, and the others start on its files at once.
        let sender = lock(&sender).take();
        if let Some(sender) = sender {
            entries(paths, languages).enumerate().for_each(|entry| _ = sender.send(entry));
        }
        while let Some((index, entry)) = next() {
            let (mut output, name) = (Output::default(), entry.path().to_owned());
            let failure = entry.into_file(&mut output).and_then(|path| {
                let file = path.and_then(|path| File::read(&path, languages));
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
    let threads = rayon::ThreadPoolBuilder::new().start_handler(|_| heap::prepare_thread());
    match threads.use_current_thread().build() {
        Ok(pool) => _ = pool.broadcast(|_| work()),
        Err(_) => work(),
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
