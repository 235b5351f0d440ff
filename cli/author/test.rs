//! `smalti test`.

use std::path::{Path, PathBuf};

use clap::Args;
use smalti::Language;
use smalti::corpus::{Case, Corpus};

use crate::files;
use crate::languages::{LanguageArg, Languages};
use crate::output::{Failure, Output, Status, Stream, count};
use smalti_project::replace;

const EXAMPLES: &str = "\
Examples:
  smalti test                        run every .corpus file under this folder
  smalti test --filter loop corpus/  run the cases with `loop` in their title
  smalti test --update               make failing cases expect what they get

A corpus file:
  smalti corpus 1

  === Products bind tighter than sums
  a + b * c;
  --- outline
  (Program (ExpressionStatement (Binary a + (Binary b * c))))

Sections are tree, ranges, outline and diagnostics. --update fills in a case that has none.";

/// Run corpus files: inputs with the trees and diagnostics that they should give
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Test {
    /// Corpus files, or folders that hold .corpus files
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// Rewrite failing cases to expect what they get
    #[arg(long, short)]
    update: bool,
    /// Run only the cases whose title holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

impl Test {
    pub fn run(self) -> Result<Status, Failure> {
        let languages = self.language.load()?;
        let (mut tally, mut output) = (Tally::default(), Output::default());
        let is_corpus = |path: &Path| path.extension().is_some_and(|found| found == "corpus");
        for path in self.paths.iter().flat_map(|path| files::walk(path, is_corpus)) {
            match path.and_then(|path| self.run_file(&path, &languages, &mut tally, &mut output)) {
                Ok(()) => {}
                Err(failure @ Failure::Definition(_)) => {
                    output.fail(failure);
                    break;
                }
                Err(failure) => output.fail(failure),
            }
        }
        match (tally.passed, tally.failed, &self.filter) {
            (0, 0, _) if output.status == Status::Failed => {}
            (0, 0, Some(text)) => output.fail(format!("no case has `{text}` in its title").into()),
            (0, 0, None) => output.fail(
                "found no cases; `smalti test --help` shows what a .corpus file holds"
                    .to_owned()
                    .into(),
            ),
            (passed, 0, _) => output.note(format_args!("{} passed", count(passed, "case"))),
            (passed, failed, _) if self.update => {
                output.note(format_args!("{} passed, {failed} updated", count(passed, "case")))
            }
            (passed, failed, _) => {
                output.raise(Status::Errors);
                output.note(format_args!(
                    "{} passed, {failed} failed; if the new results are right, run again with --update",
                    count(passed, "case")
                ));
            }
        }
        Ok(output.flush())
    }

    fn run_file(
        &self,
        path: &Path,
        languages: &Languages,
        tally: &mut Tally,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let name = path.strip_prefix(".").unwrap_or(path).to_string_lossy();
        let source = files::read_source(path)?;
        let corpus = match Corpus::parse(source.text()) {
            Ok(corpus) => corpus,
            Err(problem) => {
                output.diagnostics(Stream::Stderr, (&name, source.text()), &[*problem], 1);
                output.raise(Status::Failed);
                return Ok(());
            }
        };
        let language = language_of(&corpus, path, languages)?;
        let chosen =
            |case: &Case| self.filter.as_ref().is_none_or(|text| case.title().contains(text));
        let mut failed = 0;
        for case in corpus.cases().iter().filter(|case| chosen(case)) {
            let Some(mismatch) = case.run(&language) else {
                tally.passed += 1;
                continue;
            };
            failed += 1;
            let verdict = if self.update { "UPDATE" } else { "FAIL" };
            output.line(format_args!("{verdict} {name}:{}: {}", case.line(), case.title()));
            output.diff(&name, &mismatch.expected, &mismatch.actual);
            output.line("");
        }
        if self.update && failed > 0 {
            let cannot = |cause: &dyn std::fmt::Display| format!("cannot write `{name}`: {cause}");
            let bytes = source.encoding().encode(&corpus.updated(&language, chosen));
            let bytes = bytes.map_err(|cause| cannot(&cause))?;
            replace(path, source.text(), &bytes).map_err(|cause| cannot(&cause))?;
        }
        tally.failed += failed;
        Ok(())
    }
}

/// The language of `--lang`, or else of the file's own line, or else the nearest definition's.
fn language_of(corpus: &Corpus, path: &Path, languages: &Languages) -> Result<Language, Failure> {
    let folder = path.parent().unwrap_or(Path::new(""));
    match (&languages.chosen, corpus.language()) {
        (Some(language), _) => Ok(language.clone()),
        (None, Some(name)) => languages.named(name, folder),
        (None, None) => languages.nearest(folder)?.ok_or_else(|| {
            let path = path.display();
            format!("cannot tell the language of `{path}`; use --lang, or put `language NAME` after its first line").into()
        }),
    }
}
