//! Reads a command's quotes in the language of each file, before any file is read.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use smalti::Language;
use smalti::quasi::Error;

use crate::files::{self, File};
use crate::languages::Languages;
use crate::output::{Failure, Format, Output, Status, Stream};

/// Runs `work` on each file, with what `prepare` made for its language.
///
/// A folder may hold languages in which the quotes mean nothing. Those files are passed over, unless
/// they were named or there are no others. If `fall_back` makes something of such a language and its
/// error, its files are worked on with that.
pub fn for_each<T: Sync>(
    (paths, languages, format): (&[PathBuf], &Languages, Format),
    prepare: impl Fn(&Language) -> Result<T, Error>,
    fall_back: impl Fn(&Language, Error) -> Option<T>,
    work: impl Fn(&T, &File, String, &mut Output) -> Result<(), Failure> + Sync,
) -> Status {
    let mut prepared: Vec<(Language, Result<T, Error>)> = Vec::new();
    prepared.extend(languages.chosen.iter().map(|chosen| (chosen.clone(), prepare(chosen))));
    let (mut output, mut wanted, mut refusal) = (Output::default(), Vec::new(), None);
    let mut seen = HashSet::new();
    for path in files::find(paths, languages) {
        let Ok(path) = path.map_err(|failure| output.fail(failure)) else { continue };
        // A file of no known language is reported in its turn.
        let Ok(language) = languages.of(&path) else {
            wanted.push((path, None));
            continue;
        };
        // A file that is reached twice, by a link or by two paths, would be rewritten twice.
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        }
        let index = position(&prepared, &language).unwrap_or_else(|| {
            prepared.push((language.clone(), prepare(&language)));
            prepared.len() - 1
        });
        if prepared[index].1.is_err() && is_named(paths, &path) {
            refusal = refusal.or(Some(index));
        }
        wanted.push((path, Some(index)));
    }
    let all_refuse = prepared.iter().all(|(_, made)| made.is_err());
    if let Some((_, Err(error))) =
        refusal.or(all_refuse.then_some(0)).and_then(|at| prepared.get(at))
    {
        output.problems(Stream::Stderr, std::slice::from_ref(error.problem()));
        output.raise(Status::Failed);
        return output.flush();
    }
    let settle = |(language, made): (Language, Result<T, Error>)| {
        let made = made.map_or_else(|error| fall_back(&language, error), Some);
        (language, made)
    };
    let prepared: Vec<(Language, Option<T>)> = prepared.into_iter().map(settle).collect();
    wanted.retain(|(_, index)| index.is_none_or(|index| prepared[index].1.is_some()));
    let wanted: Vec<PathBuf> = wanted.into_iter().map(|(path, _)| path).collect();
    output.flush().max(files::for_each_as(format, &wanted, languages, |file, text, output| {
        match position(&prepared, &file.language).map(|index| &prepared[index].1) {
            Some(Some(made)) => work(made, file, text, output),
            _ => Ok(()),
        }
    }))
}

fn is_named(paths: &[PathBuf], path: &Path) -> bool {
    paths.iter().any(|named| named == path)
}

fn position<T>(prepared: &[(Language, T)], language: &Language) -> Option<usize> {
    prepared.iter().position(|(known, _)| std::ptr::eq(known.schema(), language.schema()))
}
