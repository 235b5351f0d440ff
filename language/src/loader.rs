//! Reads a definition and those that it extends.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use smalti_ast::{Check, Diagnostic, Node};
use smalti_lexer::Hook;
use smalti_scope::NameHook;
use smol_str::SmolStr;
use text_size::TextRange;

use crate::compile::Lints;
use crate::draft::Draft;
use crate::hooks::Hooks;
use crate::mistake::{MAX_MISTAKES, Mistake, Span};
use crate::source::read_source;
use crate::syntax::{Item, Setting, Word};
use crate::{
    DefinitionError, FORMAT_VERSION, Language, LineIndex, Problem, Source, compile,
    definition_language, messages, privacy, reader,
};

/// The most files that one language may be made of.
const MAX_FILES: usize = 32;
/// The most bytes in one of them.
pub(crate) const MAX_LENGTH: usize = 256 * 1024;

/// Loads definitions. By default, `extends` finds the bundled ones by name and files by path.
///
/// ```
/// use smalti_language::Loader;
///
/// let base = r#"smalti 1; language digits; List = items: Number*;"#;
/// let derived = r#"smalti 1; language commas extends digits; List = items: Number* by ",";"#;
/// let language = Loader::new().with_base("digits", base).load("commas.smalti", derived)?;
/// assert_eq!(language.parse("1, 2").ast().outline(), "(List 1 2)");
/// # Ok::<(), smalti_language::DefinitionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Loader {
    bases: Vec<Base>,
    /// Names that `extends` would find in another build, each with the Cargo feature that gives it.
    left_out: &'static [(&'static str, &'static str)],
    files: Vec<(PathBuf, Arc<str>)>,
    no_files: bool,
    pub(crate) hooks: Hooks,
}

/// A definition that `extends` finds by name.
#[derive(Clone)]
pub(crate) struct Base {
    pub(crate) name: SmolStr,
    pub(crate) text: Cow<'static, str>,
    pub(crate) check: Option<Arc<dyn Check>>,
    /// Whether it comes with the loader. Tests have vetted such a definition, and its user cannot
    /// change it, so it is not searched for mistakes again.
    pub(crate) is_stock: bool,
}

impl fmt::Debug for Base {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Base({})", self.name)
    }
}

impl Loader {
    /// A loader that knows only `bases` and `hooks`.
    pub(crate) fn of(
        bases: Vec<Base>,
        hooks: Hooks,
        left_out: &'static [(&'static str, &'static str)],
    ) -> Loader {
        Loader { bases, left_out, files: Vec::new(), no_files: false, hooks }
    }

    /// Lets `extends name` and `extends "name"` find the definition `text`.
    pub fn with_base(self, name: &str, text: &str) -> Loader {
        self.with_own_base(name, text, None)
    }

    /// As [`with_base`](Self::with_base), and every language that extends the base runs `check`.
    pub fn with_checked_base(self, name: &str, text: &str, check: impl Check + 'static) -> Loader {
        self.with_own_base(name, text, Some(Arc::new(check)))
    }

    fn with_own_base(mut self, name: &str, text: &str, check: Option<Arc<dyn Check>>) -> Loader {
        let text = text.to_owned().into();
        self.bases.push(Base { name: name.into(), text, check, is_stock: false });
        self
    }

    /// Lets the setting `hook name;` hand part of the lexing to `hook`.
    pub fn with_hook(mut self, name: &str, hook: impl Hook + 'static) -> Loader {
        self.hooks.add(name, Arc::new(hook));
        self
    }

    /// Lets the clause `hook name` give `hook` a say in the names of a text.
    pub fn with_name_hook(mut self, name: &str, hook: impl NameHook + 'static) -> Loader {
        self.hooks.add_for_names(name, Arc::new(hook));
        self
    }

    /// Lets the clause `hook name` of a `layout` item give `hook` a say in how nodes are laid out.
    pub fn with_layout_hook(
        mut self,
        name: &str,
        hook: impl smalti_print::LayoutHook + 'static,
    ) -> Loader {
        self.hooks.add_for_layout(name, Arc::new(hook));
        self
    }

    /// Makes `text` the contents of the file at `path`, as `extends` reaches it from the path that
    /// [`load`](Self::load) is given. The file is then not read, and need not exist.
    pub fn with_file(mut self, path: impl AsRef<Path>, text: &str) -> Loader {
        self.files.push((path.as_ref().into(), text.into()));
        self
    }

    /// Makes `extends "path"` an error unless this loader was given that file, so that a definition
    /// cannot have any file read.
    pub fn without_files(self) -> Loader {
        Loader { no_files: true, ..self }
    }

    /// Loads the definition `text`. `path` is shown in problems, and `extends "other"` starts from it.
    pub fn load(&self, path: impl AsRef<Path>, text: &str) -> Result<Language, DefinitionError> {
        Ok(Job::of(self, path.as_ref(), text).finish(Lints::Skip)?.0)
    }

    /// Loads the definition in the file at `path`.
    pub fn load_file(&self, path: impl AsRef<Path>) -> Result<Language, DefinitionError> {
        self.load(&path, read_definition(path.as_ref())?.text())
    }

    /// As [`load`](Self::load), and also looks for what is legal but cannot be meant, such as an
    /// alternative that never matches. Gives those warnings with the language.
    pub fn lint(
        &self,
        path: impl AsRef<Path>,
        text: &str,
    ) -> Result<(Language, Vec<Problem>), DefinitionError> {
        Job::of(self, path.as_ref(), text).finish(Lints::Run)
    }

    /// As [`lint`](Self::lint), for the definition in the file at `path`.
    pub fn lint_file(
        &self,
        path: impl AsRef<Path>,
    ) -> Result<(Language, Vec<Problem>), DefinitionError> {
        self.lint(&path, read_definition(path.as_ref())?.text())
    }

    /// The errors and warnings of the definition `text`, all with ranges in `text`: one that lies in
    /// a base is put on the header.
    pub fn diagnose(&self, path: impl AsRef<Path>, text: &str) -> Vec<Diagnostic> {
        let job = Job::of(self, path.as_ref(), text);
        let (own, header) = (job.files[0].text.clone(), job.header);
        let problems = job.finish(Lints::Run).map_or_else(|error| error.problems, |(_, all)| all);
        let place = |problem: Problem| match Arc::ptr_eq(&problem.text, &own) {
            true => problem.diagnostic,
            false => {
                let start = problem.diagnostic.range.start();
                let (line, _) = LineIndex::new(&problem.text).line_and_column(start);
                let mut found = problem.diagnostic;
                found.message = format!("in {}, line {line}: {}", problem.file, found.message);
                (found.range, found.labels, found.fix) = (header, Vec::new(), Vec::new());
                found
            }
        };
        problems.into_iter().map(place).collect()
    }

    /// The [language of definitions](definition_language) for a file at `path`, with what
    /// [`diagnose`](Self::diagnose) finds among the diagnostics of each parse.
    pub fn checker(&self, path: impl AsRef<Path>) -> Language {
        let (loader, path) = (self.clone(), path.as_ref().to_owned());
        definition_language().with_check(move |root: Node<'_>, found: &mut Vec<Diagnostic>| {
            found.extend(loader.diagnose(&path, root.tree().text()));
        })
    }

    /// The path and text of the definition at `path`, then of each file that it extends.
    pub(crate) fn sources(&self, path: &Path) -> Result<Vec<(PathBuf, Arc<str>)>, DefinitionError> {
        let job = Job::of(self, path, read_definition(path)?.text());
        let files = job.files.into_iter().enumerate();
        let own = files.filter(|(index, _)| !job.draft.bundled.contains(index));
        Ok(own.map(|(_, file)| (file.path, file.text)).collect())
    }

    /// The language of `base`, and the names of the bases whose checks it runs.
    pub(crate) fn load_base(
        &self,
        base: &Base,
    ) -> Result<(Language, Vec<SmolStr>), DefinitionError> {
        let mut job = Job::new(self);
        job.add_named(base);
        let checked = job.checks.iter().map(|(name, _)| name.clone()).collect();
        Ok((job.finish(Lints::Skip)?.0, checked))
    }

    fn unknown_base(&self, base: &Word) -> Mistake {
        let error = |message: String| base.span.error("unknown-name", message);
        if let Some((_, feature)) = self.left_out.iter().find(|(name, _)| *name == base.text) {
            return error(format!("this build of Smalti leaves `{}` out", base.text))
                .help(format!("turn on the Cargo feature `{feature}`"));
        }
        let stock = self.bases.iter().filter(|known| known.is_stock);
        let names: Vec<_> = stock.map(|known| known.name.as_str()).collect();
        error(format!("no definition is called `{}`", base.text))
            .help(format!("bundled are {}; put a file's path in quotes", names.join(", ")))
            .suggest(&base.text, names.into_iter())
    }
}

fn read_definition(path: &Path) -> Result<Source, DefinitionError> {
    read_source(path).map_err(|cause| {
        let diagnostic = Diagnostic::error("unreadable", TextRange::default(), cause);
        DefinitionError { problems: vec![Problem::new(&path.to_string_lossy(), "", diagnostic)] }
    })
}

struct File {
    path: PathBuf,
    text: Arc<str>,
    is_merged: bool,
}

/// The loading of one language.
struct Job<'a> {
    loader: &'a Loader,
    files: Vec<File>,
    draft: Draft,
    /// The checks of the bases, by the name of each base. A base follows those that it extends.
    checks: Vec<(SmolStr, Arc<dyn Check>)>,
    /// What the private rules of each file so far are known by.
    qualifiers: Vec<String>,
    mistakes: Vec<Mistake>,
    /// The `language` setting of the first file.
    header: TextRange,
}

impl Job<'_> {
    fn of<'a>(loader: &'a Loader, path: &Path, text: &str) -> Job<'a> {
        let mut job = Job::new(loader);
        job.add(path.to_owned(), text.into());
        job
    }

    fn new(loader: &Loader) -> Job<'_> {
        Job {
            loader,
            files: Vec::new(),
            draft: Draft::default(),
            checks: Vec::new(),
            qualifiers: Vec::new(),
            mistakes: Vec::new(),
            header: TextRange::default(),
        }
    }

    fn add_named(&mut self, base: &Base) {
        if base.is_stock {
            self.draft.bundled.push(self.files.len());
        }
        self.add(format!("<{}>", base.name).into(), (*base.text).into());
        self.checks.extend(base.check.clone().map(|check| (base.name.clone(), check)));
    }

    /// Merges the definitions that this one extends, and then its own items.
    fn add(&mut self, path: PathBuf, text: Arc<str>) {
        let file = self.files.len();
        if text.len() > MAX_LENGTH {
            self.files.push(File { path, text, is_merged: true });
            let message = format!("a definition can have at most {MAX_LENGTH} bytes");
            return self
                .mistakes
                .push(Span { file, ..Span::default() }.error("too-large", message));
        }
        self.files.push(File { path, text: text.clone(), is_merged: false });
        let parse = definition_language().parse(&*text);
        let found = parse.diagnostics().iter().map(|it| messages::advised(it.clone(), &text));
        self.mistakes.extend(found.map(|it| Mistake { file, diagnostic: it.into() }));
        if parse.is_valid() {
            let merged = reader::items(file, parse.ast()).and_then(|items| self.merge(file, items));
            self.mistakes.extend(merged.err());
        }
        self.files[file].is_merged = true;
    }

    fn merge(&mut self, file: usize, mut items: Vec<Item>) -> Result<(), Mistake> {
        let setting = |at: usize, name: &str| match items.get(at) {
            Some(Item::Setting(setting)) if setting.name.text == name => Ok(setting),
            _ => Err(Span { file, ..Span::default() }
                .error("missing-header", "a definition begins with its format version and its name")
                .help(format!(
                    "put `smalti {FORMAT_VERSION}; language my_language extends c_like;` first"
                ))),
        };
        check_version(setting(0, "smalti")?)?;
        let header = setting(1, "language")?;
        if file == 0 {
            let last = header.arguments.last().unwrap_or(&header.name);
            self.header = header.name.span.range.cover(last.span.range);
        }
        let bases = match &header.arguments[..] {
            [_] => &[][..],
            [_, extends, bases @ ..] if extends.text == "extends" && !bases.is_empty() => bases,
            _ => {
                let mistake = header
                    .name
                    .span
                    .error("bad-setting", "`language` takes a name, then any bases");
                return Err(mistake.help("write `language my_language extends c_like;`"));
            }
        };
        bases.iter().try_for_each(|base| self.add_base(file, base))?;
        let mut qualifier = header.arguments[0].text.to_string();
        while self.qualifiers.contains(&qualifier) {
            qualifier.push('_');
        }
        privacy::qualify(&mut items, &qualifier);
        self.qualifiers.push(qualifier);
        self.draft.apply(items, &mut self.mistakes);
        Ok(())
    }

    fn add_base(&mut self, from: usize, base: &Word) -> Result<(), Mistake> {
        // In quotes, the name of a stock definition is a path.
        let mut named = self.loader.bases.iter().filter(|known| !(known.is_stock && base.quoted));
        let given = named.rfind(|known| known.name == base.text);
        let path: PathBuf = match base.quoted && given.is_none() {
            true => {
                self.files[from].path.parent().unwrap_or(Path::new("")).join(base.text.as_str())
            }
            false => format!("<{}>", base.text).into(),
        };
        let in_memory = self.loader.files.iter().rfind(|(known, _)| *known == path);
        let same_file = |known: &&File| {
            known.path == path
                || matches!((known.path.canonicalize(), path.canonicalize()), (Ok(a), Ok(b)) if a == b)
        };
        let fail = |code, message: String| Err(base.span.error(code, message));
        let known = match base.quoted {
            true => self.files.iter().find(same_file),
            false => self.files.iter().find(|known| known.path == path),
        };
        match (known, given, in_memory) {
            (Some(known), ..) if known.is_merged => {}
            (Some(_), ..) => {
                return fail("extends-cycle", format!("`{}` extends itself", base.text));
            }
            _ if self.files.len() == MAX_FILES => {
                return fail(
                    "too-large",
                    format!("a language can be made of at most {MAX_FILES} files"),
                );
            }
            (_, Some(given), _) => self.add_named(given),
            (_, _, Some((_, text))) => self.add(path, text.clone()),
            _ if base.quoted && self.loader.no_files => {
                return fail("unreadable", "this definition may not extend a file".into());
            }
            _ if base.quoted => match read_source(&path) {
                Ok(source) => self.add(path, source.text().into()),
                Err(cause) => return fail("unreadable", cause),
            },
            _ => return Err(self.loader.unknown_base(base)),
        }
        Ok(())
    }

    fn finish(self, lints: Lints) -> Result<(Language, Vec<Problem>), DefinitionError> {
        let compiled = if self.mistakes.is_empty() {
            let file = |it: &File| (it.path.to_string_lossy().into(), it.text.clone().into());
            let files = self.files.iter().map(file).collect();
            compile::language(&self.draft, files, &self.loader.hooks, lints)
        } else {
            Err(self.mistakes)
        };
        let problem = |mistake: Mistake| {
            let File { path, text, .. } = &self.files[mistake.file];
            Problem {
                file: path.to_string_lossy().into(),
                text: text.clone(),
                diagnostic: *mistake.diagnostic,
            }
        };
        let problems = |mut mistakes: Vec<Mistake>| {
            // A rule that is both parsed and looked ahead for is checked twice.
            mistakes
                .sort_by_key(|mistake| (Reverse(mistake.file), mistake.diagnostic.range.start()));
            mistakes.dedup_by(|a, b| a.file == b.file && a.diagnostic == b.diagnostic);
            mistakes.into_iter().take(MAX_MISTAKES).map(problem).collect()
        };
        match compiled {
            Ok((language, warnings)) => {
                let checks = self.checks.into_iter().map(|(_, check)| check).collect();
                Ok((language.with_checks(checks), problems(warnings)))
            }
            Err(mistakes) => Err(DefinitionError { problems: problems(mistakes) }),
        }
    }
}

fn check_version(setting: &Setting) -> Result<(), Mistake> {
    let span = setting.arguments.first().unwrap_or(&setting.name).span;
    match setting.arguments.first().and_then(|version| version.text.parse::<u32>().ok()) {
        Some(1..=FORMAT_VERSION) if setting.arguments.len() == 1 => Ok(()),
        Some(version) if version > FORMAT_VERSION => Err(span
            .error("format-version", format!("this definition is in format {version}, and this Smalti reads up to {FORMAT_VERSION}"))
            .help("upgrade Smalti")),
        _ => Err(span.error("format-version", "`smalti` takes the format's version").help(format!("write `smalti {FORMAT_VERSION};`"))),
    }
}
