//! Renames that keep a program's meaning, or are refused.
//!
//! The edits are worked out from the names. Then each new text is parsed and resolved again, and every
//! name in it must stand for what it did before.

mod draft;
mod modules;

use std::fmt;
use std::path::Path;

use smalti_ast::{Diagnostic, Edit};
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};
use smalti_scope::Usage;

use draft::Draft;
use modules::Project;

/// One file that a rename may change.
#[derive(Debug, Clone, Copy)]
pub struct Module<'a> {
    path: &'a Path,
    parse: &'a Parse,
}

impl<'a> Module<'a> {
    /// The file at `path`. Relative imports are followed from there, so give all paths from one root.
    pub fn new(path: &'a Path, parse: &'a Parse) -> Module<'a> {
        Module { path, parse }
    }
}

/// Why a rename was not made.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RenameError {
    /// The index of the module that the diagnostic is in.
    pub module: usize,
    /// The reason. Where two names would meet, it is at one and has a label at the other.
    pub diagnostic: Box<Diagnostic>,
}

impl fmt::Display for RenameError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.diagnostic.message)
    }
}

impl std::error::Error for RenameError {}

fn refusal(range: TextRange, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("unsafe-rename", range, message)
}

/// The range of the name at `offset`, if it is of a kind that can be renamed, and whether other files
/// can see it.
pub fn renamable(parse: &Parse, offset: TextSize) -> Result<(TextRange, bool), RenameError> {
    let names = parse.names_and_members();
    let draft = Draft::new(0, parse, &names);
    let name = draft.target(offset)?;
    let is_exported = name.usage() == Usage::Exported
        || name.symbol().is_some_and(|symbol| draft.is_exported(symbol));
    Ok((name.range(), is_exported))
}

/// The edits, in order, that call the name at `offset` `new` and keep the meaning of this one text.
/// A shorthand is written out, so that other files see the names that they saw before.
///
/// ```
/// use smalti_ast::Edit;
///
/// let parse = smalti_language::bundled::javascript().parse("let a = 1, b = { a };");
/// let edits = smalti_editor::rename(&parse, 4.into(), "one").unwrap();
/// assert_eq!(Edit::apply(&edits, parse.text()).unwrap(), "let one = 1, b = { a: one };");
/// assert!(smalti_editor::rename(&parse, 4.into(), "b").is_err());
/// ```
pub fn rename(parse: &Parse, offset: TextSize, new: &str) -> Result<Vec<Edit>, RenameError> {
    let names = parse.names_and_members();
    let mut draft = Draft::new(0, parse, &names);
    let name = draft.target(offset)?;
    let Some(symbol) = name.symbol().filter(|symbol| !symbol.is_public()) else {
        let message = format!("other files may use `{}`", name.text());
        let help = "name the folder that holds them, and they are changed too";
        return Err(draft.error(refusal(name.range(), message).with_help(help)));
    };
    draft.rename_symbol(symbol, new)?;
    draft.finish()
}

/// The edits for each of `modules` that call the name at `offset` of the first `new`. If that name is
/// exported, the export is renamed, and so is each import of it.
pub fn rename_across(
    modules: &[Module<'_>],
    offset: TextSize,
    new: &str,
) -> Result<Vec<Vec<Edit>>, RenameError> {
    let names: Vec<_> = modules.iter().map(|it| it.parse.names_and_members()).collect();
    let drafts = modules.iter().zip(&names).enumerate();
    let drafts = drafts.map(|(at, (module, names))| Draft::new(at, module.parse, names)).collect();
    let mut project = Project { modules, drafts };
    if !modules.is_empty() {
        project.rename(offset, new)?;
    }
    project.drafts.iter().map(Draft::finish).collect()
}
