//! `smalti rename`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use smalti::editor::{self, Module};
use smalti::{Edit, Parse};

use crate::files::{self, File};
use crate::languages::{LanguageArg, Languages};
use crate::location::Location;
use crate::output::{Failure, Output, Status, Stream, count};

const EXAMPLES: &str = "\
Examples:
  smalti rename --at 12:7 total app.js                 show a diff
  smalti rename --write --at 3:17 sum src/lib.js src/  change an export, and its imports in src/";

/// Rename a variable, function, type or label, or refuse if that would change the program
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Rename {
    /// The new name
    new: String,
    /// The file that has the name, or - for standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Folders and files in which the imports of an exported name are changed too
    #[arg(value_name = "PATH")]
    project: Vec<PathBuf>,
    /// The place of the name, at its declaration or at any use
    #[arg(long, value_name = "OFFSET|LINE:COLUMN")]
    at: Location,
    #[command(flatten)]
    language: LanguageArg,
    /// Change the files, and show no diff
    #[arg(long)]
    write: bool,
}

/// A file with its parse, and the path by which imports find it.
struct Loaded {
    file: File,
    path: PathBuf,
    parse: Parse,
}

fn load(path: &Path, languages: &Languages) -> Result<Loaded, Failure> {
    let (file, text) = File::read(path, languages)?;
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    Ok(Loaded { parse: file.language.parse(text), file, path })
}

impl Rename {
    pub fn run(self) -> Result<Status, Failure> {
        if self.file.is_dir() {
            let folder = self.file.display();
            return Err(format!(
                "`{folder}` is a folder; name the file first, and the folder after it"
            )
            .into());
        }
        let (languages, mut output) = (self.language.load()?, Output::default());
        let mut all = vec![load(&self.file, &languages)?];
        let offset = self.at.offset(&all[0].file.name, all[0].parse.text())?;
        let is_exported = editor::renamable(&all[0].parse, offset).is_ok_and(|(_, it)| it);
        let mut seen = HashSet::from([all[0].path.clone()]);
        for path in files::find(if is_exported { &self.project } else { &[] }, &languages) {
            let loaded = load(&path?, &languages)?;
            all.extend(seen.insert(loaded.path.clone()).then_some(loaded));
        }
        let modules: Vec<_> = all.iter().map(|it| Module::new(&it.path, &it.parse)).collect();
        let edits = match self.project.is_empty() {
            true => editor::rename(&all[0].parse, offset, &self.new).map(|edits| vec![edits]),
            false => editor::rename_across(&modules, offset, &self.new),
        };
        let done = match edits {
            Ok(edits) => self.apply(&all, &edits, &mut output),
            Err(error) => {
                let (Loaded { file, parse, .. }, first) = (&all[error.module], &all[0]);
                output.diagnostics(
                    Stream::Stderr,
                    (&file.name, parse.text()),
                    &[*error.diagnostic],
                    1,
                );
                output.note("nothing was renamed");
                self.apply(std::slice::from_ref(first), &[Vec::new()], &mut output)
            }
        };
        done.unwrap_or_else(|failure| output.fail(failure));
        Ok(output.flush())
    }

    /// Changes every file or none: if one cannot be written, those before it are put back.
    fn apply(
        &self,
        all: &[Loaded],
        edits: &[Vec<Edit>],
        output: &mut Output,
    ) -> Result<(), Failure> {
        let mut written: Vec<(&Loaded, String, usize)> = Vec::new();
        for (loaded @ Loaded { file, parse, .. }, edits) in all.iter().zip(edits) {
            let new = Edit::apply(edits, parse.text())?;
            // In a pipe, text that does not change must still come out.
            if edits.is_empty() && !file.is_standard_input() {
                continue;
            } else if !self.write {
                output.diff(&file.name, parse.text(), &new);
            } else if let Err(failure) = file.save(parse.text(), &new, output) {
                for (Loaded { file, parse, .. }, new, _) in written {
                    file.save(&new, parse.text(), output).unwrap_or_else(|it| output.fail(it));
                }
                return Err(failure);
            } else {
                written.push((loaded, new, edits.len()));
            }
        }
        for (loaded, _, places) in written.into_iter().filter(|(.., places)| *places > 0) {
            output.note(format_args!(
                "{}: renamed in {}",
                loaded.file.name,
                count(places, "place")
            ));
        }
        Ok(())
    }
}
