//! One open file.

use std::sync::Arc;

use serde_json::{Value, json};
use smalti_ast::Edit;
use smalti_editor::Document;
use smalti_language::Language;
use smalti_lexer::{TextRange, TextSize};

use crate::catalog::Served;
use crate::client::{Abilities, Refusal};
use crate::lines::{Lines, Places};

/// One version of a file. Requests hold it while they work, and an edit then makes a copy.
#[derive(Debug, Clone)]
pub(crate) struct File {
    pub(crate) uri: String,
    pub(crate) language_id: String,
    pub(crate) version: Value,
    pub(crate) abilities: Abilities,
    /// With none, the text is only kept, in case a definition for it turns up.
    pub(crate) served: Option<Arc<Served>>,
    pub(crate) document: Document,
    lines: Lines,
}

fn language_of(served: Option<&Served>) -> &Language {
    served.map_or(smalti_language::bundled::c_like(), |served| &served.language)
}

impl File {
    /// The file that a `didOpen` describes as `item`.
    pub(crate) fn new(
        item: &Value,
        served: Option<Arc<Served>>,
        abilities: Abilities,
    ) -> Option<File> {
        let text = item["text"].as_str()?;
        Some(File {
            uri: item["uri"].as_str()?.into(),
            language_id: item["languageId"].as_str().unwrap_or_default().into(),
            version: item["version"].clone(),
            abilities,
            document: Document::new(language_of(served.as_deref()), text),
            served,
            lines: Lines::new(text),
        })
    }

    pub(crate) fn set_language(&mut self, served: Option<Arc<Served>>) {
        self.document = Document::new(language_of(served.as_deref()), self.text());
        self.served = served;
    }

    pub(crate) fn text(&self) -> &str {
        self.document.text()
    }

    pub(crate) fn whole(&self) -> TextRange {
        TextRange::up_to(TextSize::of(self.text()))
    }

    pub(crate) fn places(&self) -> Places<'_> {
        Places::new(self.text(), &self.lines, self.abilities.unit)
    }

    /// The offset of a request's `position`.
    pub(crate) fn cursor(&self, params: &Value) -> Result<TextSize, Refusal> {
        self.places().offset(&params["position"]).ok_or_else(|| Refusal::needs("position"))
    }

    /// The offsets of a message's `range`. Without one, it means the whole text.
    pub(crate) fn range(&self, params: &Value) -> Result<TextRange, Refusal> {
        match &params["range"] {
            Value::Null => Ok(self.whole()),
            range => self.places().span(range).ok_or_else(|| Refusal::needs("range")),
        }
    }

    /// Applies one of a `didChange`'s changes.
    pub(crate) fn change(&mut self, change: &Value) -> Result<(), Refusal> {
        let text = change["text"].as_str().ok_or_else(|| Refusal::needs("text"))?;
        let edit = Edit::new(self.range(change)?, text);
        let (length, old) = (self.text().len(), self.text()[edit.range].to_owned());
        let edited = Refusal::on_panic(|| Ok(self.document.edit(&edit)));
        if edited.is_err() {
            // The text must stay in step, even if that takes doing without its language.
            let mut whole = self.text().to_owned();
            let range = std::ops::Range::from(edit.range);
            if whole.len() == length && whole.get(range.clone()) == Some(&old) {
                whole.replace_range(range, text);
            }
            (self.document, self.served) = (Document::new(language_of(None), whole), None);
        }
        self.lines.edit(self.document.text(), &edit);
        edited.map(drop)
    }

    /// `edits` of this version, for the client to apply.
    pub(crate) fn workspace_edit(&self, edits: &[Edit]) -> Value {
        let places = self.places();
        let edits: Vec<Value> = edits.iter().map(|edit| places.edit(edit)).collect();
        let file = json!({ "uri": self.uri, "version": self.version });
        match self.abilities.versioned_edits {
            true => json!({ "documentChanges": [{ "textDocument": file, "edits": edits }] }),
            false => json!({ "changes": { &self.uri: edits } }),
        }
    }
}
