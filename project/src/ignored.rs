//! The files that Git would ignore, and those that an `.ignore` file names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// The files of patterns in a folder, weakest first.
const SOURCES: [&str; 3] = [".git/info/exclude", ".gitignore", ".ignore"];

/// The patterns that hold in one folder of a walk.
#[derive(Clone)]
pub(crate) struct Ignored {
    /// Where the walk began, as it was given and from the root of the file system.
    start: Arc<(PathBuf, PathBuf)>,
    /// The patterns of each file, with its index in [`SOURCES`], weakest first.
    patterns: Arc<Vec<(usize, Arc<Gitignore>)>>,
}

impl Ignored {
    /// The patterns of the folders above `folder`.
    pub(crate) fn above(folder: &Path) -> Ignored {
        let whole = folder.canonicalize().unwrap_or_default();
        let start = Arc::new((folder.into(), whole.clone()));
        let above: Vec<&Path> = whole.ancestors().skip(1).collect();
        above.into_iter().rfold(Ignored { start, patterns: Arc::default() }, Ignored::with)
    }

    /// These patterns and those of `folder`, which the walk has come to.
    pub(crate) fn within(self, folder: &Path) -> Ignored {
        let whole = self.whole(folder);
        self.with(&whole)
    }

    /// Whether `path`, which the walk has come to, is ignored.
    pub(crate) fn holds(&self, path: &Path, is_folder: bool) -> bool {
        let path = self.whole(path);
        let mut verdicts = self.patterns.iter().rev().map(|it| it.1.matched(&path, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }

    fn whole(&self, path: &Path) -> PathBuf {
        let (given, whole) = &*self.start;
        whole.join(path.strip_prefix(given).unwrap_or(path)).components().collect()
    }

    fn with(mut self, folder: &Path) -> Ignored {
        // As for Git, what lies above the root of a repository has no say in it.
        if folder.join(".git").exists() {
            Arc::make_mut(&mut self.patterns).retain(|&(source, _)| SOURCES[source] == ".ignore");
        }
        for (source, name) in SOURCES.into_iter().enumerate() {
            if let Some(found) = read(folder, name) {
                let patterns = Arc::make_mut(&mut self.patterns);
                patterns.insert(patterns.partition_point(|it| it.0 <= source), (source, found));
            }
        }
        self
    }
}

fn read(folder: &Path, name: &str) -> Option<Arc<Gitignore>> {
    let path = Some(folder.join(name)).filter(|path| path.is_file())?;
    let (bytes, mut builder) = (std::fs::read(path).ok()?, GitignoreBuilder::new(folder));
    for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').lines() {
        // Git passes over a bad pattern too.
        _ = builder.add_line(None, &with_plain_braces(line));
    }
    builder.build().ok().map(Arc::new)
}

/// Git takes a brace as it is, where the matcher would take `{a,b}` for a choice.
fn with_plain_braces(line: &str) -> String {
    let (mut plain, mut is_escaped, mut in_class) = (String::new(), false, false);
    for letter in line.chars() {
        match letter {
            _ if is_escaped => {}
            '[' | ']' => in_class = letter == '[',
            '{' | '}' if !in_class => plain.push('\\'),
            _ => {}
        }
        is_escaped = letter == '\\' && !is_escaped;
        plain.push(letter);
    }
    plain
}
