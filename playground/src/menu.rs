//! What the pop-up lists: the choices of a partial parse, completions and repairs.

use serde_json::{Value, json};
use smalti_assist::{Leaf, Outcome, RepairOptions, Tree};
use smalti_ast::Edit;
use smalti_editor::{describe, suggestions};
use smalti_lexer::{TextRange, TextSize};

use crate::offsets::Offsets;
use crate::session::Session;

/// The most entries of each kind.
const MAX_ENTRIES: usize = 40;
/// How many written tokens before the cursor a choice shows.
const CONTEXT: usize = 3;

struct Menu<'a> {
    session: &'a Session,
    offsets: Offsets,
    cursor: TextSize,
}

/// The entries for the request's `occasion`: `typing`, `completion` or `repair`.
pub fn of(session: &Session, params: &Value) -> Value {
    let offsets = Offsets::new(session.document.text());
    let menu = Menu { session, cursor: offsets.read(&params["cursor"]), offsets };
    match params["occasion"].as_str() {
        Some("repair") => menu.repairs(),
        Some("completion") => menu.completions(false),
        _ => {
            let (completions, mut choices) = (menu.completions(true), menu.choices());
            choices
                .retain(|choice| completions.iter().all(|known| known["label"] != choice["label"]));
            [completions, choices].concat()
        }
    }
    .into()
}

impl Menu<'_> {
    /// `caret` is the part of the last edit's text that the cursor is to follow.
    fn entry(&self, kind: &str, label: &str, edits: &[Edit], caret: Option<&str>) -> Value {
        let edits: Value = edits.iter().map(|edit| self.offsets.edit(edit)).collect();
        json!({ "kind": kind, "label": label, "edits": edits, "caret": caret.map(|text| text.encode_utf16().count()) })
    }

    /// Unasked, only what finishes the word at the cursor is offered.
    fn completions(&self, is_unasked: bool) -> Vec<Value> {
        let all = suggestions(self.session.assistant(), self.session.document.parse(), self.cursor);
        let wanted = all.iter().filter(|found| !is_unasked || !found.replaces.is_empty());
        let entries = wanted.take(MAX_ENTRIES).map(|found| {
            let edit = Edit::new(found.replaces, found.text.as_str());
            self.entry("completion", &found.label, &[edit], found.text.get(..found.cursor.into()))
        });
        entries.collect()
    }

    /// The repairs of the slip nearest to the cursor, after any delimiter that was deleted there.
    fn repairs(&self) -> Vec<Value> {
        let document = &self.session.document;
        let distance = |range: TextRange| u32::from(range.start()).abs_diff(self.cursor.into());
        let options = RepairOptions::default().with_cursor(self.cursor);
        let slips = document.slips(self.session.assistant(), &options);
        let slip = slips.iter().min_by_key(|slip| distance(slip.range));
        let problem = document.diagnostics().iter().min_by_key(|found| distance(found.range));
        let is_remembered = document.hints().iter().any(|hint| hint.is_remembered);
        let mut all: Vec<&[Edit]> =
            slip.iter().flat_map(|slip| &slip.repairs).map(|repair| &repair.edits[..]).collect();
        all.insert(
            if is_remembered { 0 } else { all.len() },
            problem.map_or(&[], |found| &found.fix),
        );
        let mut entries: Vec<Value> = Vec::new();
        for edits in all.into_iter().filter(|edits| !edits.is_empty()) {
            let label = describe(document.text(), edits);
            if entries.iter().all(|known| known["label"] != label) {
                entries.push(self.entry("repair", &label, edits, None));
            }
        }
        entries
    }

    /// The readings of the character before the cursor, if it has several.
    fn choices(&self) -> Vec<Value> {
        let mut before = self.session.document.parse().clone();
        let last = before.text()[..self.cursor.into()].chars().next_back();
        let Some(key) = last.filter(|key| !key.is_whitespace()) else { return Vec::new() };
        let start = self.cursor - TextSize::of(key);
        if before.edit(&Edit::new(TextRange::new(start, self.cursor), "")).is_err() {
            return Vec::new();
        }
        let Outcome::Choices(trees) = self.session.assistant().editor(&before, start).key(key)
        else {
            return Vec::new();
        };
        let mut entries: Vec<Value> =
            trees.iter().take(MAX_ENTRIES).filter_map(|tree| self.choice(tree)).collect();
        entries.dedup();
        if entries.len() > 1 { entries } else { Vec::new() }
    }

    /// A choice finishes the token at the cursor, and writes the tokens that its form still lacks.
    fn choice(&self, tree: &Tree) -> Option<Value> {
        let parse = self.session.document.parse();
        let mut tokens = parse.language().parser().preparse(parse.text()).0;
        tokens.retain(|token| token.start < self.cursor && !token.range().is_empty());
        let last = tokens.last().filter(|token| token.end == self.cursor)?;
        let leaves: Vec<&Leaf> = tree.leaves().filter(|leaf| !leaf.text().is_empty()).collect();
        let written: Vec<usize> = (0..leaves.len()).filter(|&at| leaves[at].is_written()).collect();
        let at = *written.get(tokens.len() - 1)?;
        let end = written.get(tokens.len()).copied().unwrap_or(leaves.len());
        let is_shown = |leaf: &&&Leaf| leaf.is_written() || leaf.text() != ";";
        let words = |leaves: &[&Leaf], hole| {
            let word = |leaf: &&Leaf| if leaf.is_hole() { hole } else { leaf.text() }.to_owned();
            leaves.iter().filter(is_shown).map(word).collect::<Vec<String>>().join(" ")
        };
        let line = parse.text()[..last.start.into()].rsplit('\n').next().unwrap_or_default();
        let on_line = tokens
            .iter()
            .rev()
            .skip(1)
            .take_while(|token| last.start - token.start <= TextSize::of(line));
        let first = written[tokens.len() - 1 - on_line.take(CONTEXT).count()];
        let text = words(&leaves[at..end], "");
        let hole = (at..end).find(|&at| leaves[at].is_hole());
        let caret = hole.map(|hole| words(&leaves[at..=hole], ""));
        let edit = Edit::new(last.range(), text);
        Some(self.entry("choice", &words(&leaves[first..end], "…"), &[edit], caret.as_deref()))
    }
}
