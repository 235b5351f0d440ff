//! The texts that a run starts from, grouped by language.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use smalti::Language;
use smalti::fuzz::{Generator, Sample};

use super::Fuzz;
use crate::files::{self, File};
use crate::languages::Languages;
use crate::output::{Failure, Output, count};

/// How many programs are generated when no file is given.
const GENERATED: usize = 20;

/// The samples of one language.
pub struct Group {
    pub language: Language,
    /// A file by which the command line finds that language again.
    pub witness: Option<PathBuf>,
    pub samples: Vec<Sample>,
}

/// The language of `path`, or `c_like` if it has none. That gives the tokens and brackets of most.
pub fn language_or_c_like(languages: &Languages, path: &Path) -> Result<Language, Failure> {
    match languages.of(path) {
        Err(Failure::UnknownLanguage(_)) => Ok(smalti::c_like().clone()),
        found => found,
    }
}

/// Languages that take every file for one of `language`.
pub fn only(language: Language) -> Languages {
    let mut languages = Languages::default();
    languages.chosen = Some(language);
    languages
}

impl Fuzz {
    pub(super) fn groups(
        &self,
        languages: &Languages,
        output: &mut Output,
    ) -> Result<Vec<Group>, Failure> {
        if self.paths.is_empty() {
            return Ok(vec![self.generate(self.only_language(languages)?)?]);
        } else if !self.outside.has_any() {
            return read(files::find(&self.paths, languages), languages, output);
        }
        let paths = self.commonest(languages, output);
        match paths.iter().flatten().next().filter(|_| self.outside.has_subject()) {
            Some(first) => {
                let languages = only(language_or_c_like(languages, first)?);
                read(paths, &languages, output)
            }
            None => read(paths, languages, output),
        }
    }

    /// An outside parser reads one language, so of the files in folders it gets the commonest kind.
    fn commonest(
        &self,
        languages: &Languages,
        output: &mut Output,
    ) -> Vec<Result<PathBuf, Failure>> {
        let has_extensions = |language: &Language| language.extensions().next().is_some();
        let is_open =
            self.outside.has_subject() && !languages.chosen.as_ref().is_some_and(has_extensions);
        let wants = |path: &Path| is_open || languages.wants(path);
        let mut paths: Vec<_> = self.paths.iter().flat_map(|it| files::walk(it, wants)).collect();
        // A known language wins a tie with an extension that has none.
        let kind = |path: &Path| match languages.of(path).ok().filter(has_extensions) {
            Some(language) => (true, language.name().to_owned()),
            None => (false, format!(".{}", path.extension().unwrap_or_default().display())),
        };
        let mut counts = BTreeMap::new();
        paths.iter().flatten().for_each(|path| *counts.entry(kind(path)).or_insert(0) += 1);
        let before = paths.len();
        if let Some((chosen, _)) = counts.iter().max_by_key(|&(kind, count)| (count, kind)) {
            paths.retain(|path| path.as_ref().map_or(true, |path| kind(path) == *chosen));
            if paths.len() < before {
                let (name, others) = (&chosen.1, count(before - paths.len(), "other"));
                output.note(format_args!("note: took the `{name}` files, and left out {others}"));
            }
        }
        paths
    }

    fn generate(&self, language: Language) -> Result<Group, Failure> {
        let samples = Generator::new(&language).samples(GENERATED, self.seed);
        if samples.is_empty() {
            let (name, advice) = (language.name(), "name some files");
            return Err(format!("found no valid program in the rules of `{name}`; {advice}").into());
        }
        Ok(Group { language, witness: None, samples })
    }
}

fn read(
    paths: Vec<Result<PathBuf, Failure>>,
    languages: &Languages,
    output: &mut Output,
) -> Result<Vec<Group>, Failure> {
    let mut groups: Vec<Group> = Vec::new();
    for path in paths {
        match path.and_then(|path| File::read(&path, languages)) {
            Ok((File { path, name, language, .. }, text)) => {
                let sample = Sample::new(name, text);
                let is_its =
                    |group: &&mut Group| std::ptr::eq(group.language.parser(), language.parser());
                match groups.iter_mut().find(is_its) {
                    Some(group) => group.samples.push(sample),
                    None => {
                        groups.push(Group { language, witness: Some(path), samples: vec![sample] })
                    }
                }
            }
            Err(failure @ Failure::Definition(_)) => return Err(failure),
            Err(failure) => output.fail(failure),
        }
    }
    Ok(groups)
}
