//! A text that is being edited.

use std::fmt;

use smalti_assist::{Assistant, RepairOptions, Slip};
use smalti_ast::{Diagnostic, Edit, EditError};
use smalti_language::{Language, Parse};
use smalti_lexer::{TextRange, TextSize, TokenKind, is_line_break};
use smalti_quasi::Expansion;

use crate::Hint;
use crate::hint::hints;
use crate::macros::Expanded;
use crate::memory::{Memory, moved};
use crate::spacing::{between, padded, same_gap};

/// A parse, with a memory of deleted delimiters and of dismissed hints.
///
/// It is displayed as its text with the hints in place, each ghost between `⟦` and `⟧`.
#[derive(Debug, Clone)]
pub struct Document {
    parse: Parse,
    expanded: Option<Expanded>,
    memory: Memory,
    /// Each stays hidden for as long as the parser wants it there.
    dismissed: Vec<(TokenKind, TextSize)>,
}

impl Document {
    /// A document that remembers nothing yet.
    pub fn new(language: &Language, text: impl Into<String>) -> Document {
        let (parse, memory) = (language.parse(text), Memory::default());
        Document { expanded: Expanded::of(&parse), parse, memory, dismissed: Vec::new() }
    }

    /// The text. Ghosts are never part of it.
    pub fn text(&self) -> &str {
        self.parse.text()
    }

    /// The parse of the text alone, equal to a fresh one. Completion wants this.
    ///
    /// Here and in the [structure](Document::structure), spaces stand for the definitions of macros.
    pub fn parse(&self) -> &Parse {
        self.expanded.as_ref().map_or(&self.parse, |expanded| &expanded.code)
    }

    /// The text with its macros expanded, if it defines any. Its problems are then the document's.
    pub fn expansion(&self) -> Option<&Expansion> {
        self.expanded.as_ref().map(|expanded| &expanded.expansion)
    }

    /// The trees with each remembered ghost in its place. For problems, ask the
    /// [document](Document::diagnostics): this parse takes those ghosts as written.
    pub fn structure(&self) -> &Parse {
        self.memory.imposed.as_ref().map_or(self.parse(), |imposed| &imposed.parse)
    }

    /// The problems, in order of place. A deleted delimiter is reported where it was.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match (self.expansion(), &self.memory.imposed) {
            (Some(expansion), _) => expansion.diagnostics(),
            (_, Some(imposed)) => &imposed.diagnostics,
            _ => self.parse.diagnostics(),
        }
    }

    /// The problems that need the names of the whole text, such as one that is declared twice. Each
    /// call finds them anew.
    pub fn name_diagnostics(&self) -> Vec<Diagnostic> {
        match self.expansion() {
            Some(expansion) if expansion.is_complete() => {
                let found = self.parse.language().parse(expansion.text()).name_diagnostics();
                found.iter().map(|found| expansion.located(found)).collect()
            }
            Some(_) => Vec::new(),
            None => self.parse.name_diagnostics(),
        }
    }

    /// The ghosts and grout to draw, in order of place.
    pub fn hints(&self) -> Vec<Hint> {
        let mut hints = hints(self.structure(), self.memory.shown().collect());
        hints.retain(|hint| !self.is_excused(hint.obligation.range.start()));
        for &(kind, offset) in &self.dismissed {
            let is_it = |hint: &Hint| {
                let is_there = same_gap(self.text(), hint.offset, offset);
                hint.obligation.token == kind && !hint.is_remembered && is_there
            };
            if let Some(index) = hints.iter().position(is_it) {
                hints.remove(index);
            }
        }
        hints
    }

    /// Changes the text. Gives the part of the new text that was parsed again. After an error nothing
    /// has changed.
    ///
    /// What a replacement leaves as it was does not count as deleted, so an editor that sends whole
    /// lines or whole texts gets ghosts too.
    pub fn edit(&mut self, edit: &Edit) -> Result<TextRange, EditError> {
        edit.check(self.text())?;
        let edit = trimmed(edit, self.text());
        let before = self.memory.before(self.parse(), &edit);
        let reparsed = self.parse.edit(&edit)?;
        self.expanded = Expanded::of(&self.parse);
        self.with_memory(|memory, parse| memory.update(parse, &edit, before));
        let mut dismissed = std::mem::take(&mut self.dismissed);
        dismissed.retain_mut(|(kind, offset)| {
            *offset = moved(*offset, &edit);
            let mut added = self.structure().cover().repairs().iter().flat_map(|slip| &slip.added);
            added.any(|token| token.kind == *kind && same_gap(self.text(), token.start, *offset))
        });
        self.dismissed = dismissed;
        Ok(reparsed)
    }

    /// The edit that [`Document::accept`] would make.
    pub fn acceptance(&self, cursor: TextSize) -> Option<Edit> {
        let ghost = self.hints_at(cursor).find(|hint| hint.edit.is_some())?;
        let at = ghost.offset.max(cursor);
        let text = padded(self.parse(), at, &ghost.label, !ghost.is_remembered);
        Some(Edit::new(TextRange::empty(at), text))
    }

    /// Makes the first ghost at `cursor` real, as Tab does, and gives the edit. A ghost is at the
    /// cursor if only spaces lie between them.
    pub fn accept(&mut self, cursor: TextSize) -> Option<Edit> {
        self.acceptance(cursor).filter(|edit| self.edit(edit).is_ok())
    }

    /// Hides the first ghost at `cursor`, or else the first grout, and gives it. A remembered place
    /// is forgotten, so the parser may propose another. The diagnostic stays.
    pub fn dismiss(&mut self, cursor: TextSize) -> Option<Hint> {
        let hint = self.hints_at(cursor).min_by_key(|hint| hint.edit.is_none())?;
        if hint.is_remembered {
            self.with_memory(|memory, parse| {
                memory.forget(parse, hint.obligation.token, hint.offset)
            });
        }
        self.dismissed.push((hint.obligation.token, hint.offset));
        Some(hint)
    }

    /// The mistakes that `assistant` finds in the text, each with its best repairs. The use of a
    /// macro is none.
    pub fn slips(&self, assistant: &Assistant, options: &RepairOptions) -> Vec<Slip> {
        let mut slips = assistant.slips(self.parse(), options);
        slips.retain(|slip| !self.is_excused(slip.range.start()));
        slips
    }

    fn is_excused(&self, offset: TextSize) -> bool {
        self.expanded.as_ref().is_some_and(|expanded| expanded.excuses(offset))
    }

    fn with_memory(&mut self, change: impl FnOnce(&mut Memory, &Parse)) {
        let mut memory = std::mem::take(&mut self.memory);
        change(&mut memory, self.parse());
        self.memory = memory;
    }

    fn hints_at(&self, cursor: TextSize) -> impl Iterator<Item = Hint> {
        self.hints().into_iter().filter(move |hint| {
            let is_space = |next: char| next.is_whitespace() && !is_line_break(next);
            between(self.text(), hint.offset, cursor).is_some_and(|gap| gap.chars().all(is_space))
        })
    }
}

impl fmt::Display for Document {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut copied = 0;
        for Hint { offset, label, edit, .. } in self.hints() {
            let (open, close) = if edit.is_some() { ("⟦", "⟧") } else { ("", "") };
            let before = &self.text()[std::mem::replace(&mut copied, offset.into())..offset.into()];
            write!(out, "{before}{open}{label}{close}")?;
        }
        out.write_str(&self.text()[copied..])
    }
}

/// `edit` less what it leaves as it is at both ends; `None` if it does not fit `text`.
fn trimmed(edit: &Edit, text: &str) -> Edit {
    fn shared(old: impl Iterator<Item = char>, new: impl Iterator<Item = char>) -> usize {
        old.zip(new).take_while(|(old, new)| old == new).map(|(same, _)| same.len_utf8()).sum()
    }
    let old = &text[edit.range];
    let head = shared(old.chars(), edit.text.chars());
    let (old, new) = (&old[head..], &edit.text[head..]);
    let tail = shared(old.chars().rev(), new.chars().rev());
    let start = edit.range.start() + TextSize::new(head as u32);
    let range = TextRange::at(start, TextSize::of(&old[..old.len() - tail]));
    Edit::new(range, &new[..new.len() - tail])
}
