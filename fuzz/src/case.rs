//! An input that can be stored and replayed.

use std::fmt;

use serde_json::{Value, json};
use smalti_ast::Edit;
use smalti_lexer::TextRange;

/// The `version` of a stored case. Later releases may add keys without raising it, and read the cases
/// of every earlier version.
const VERSION: u64 = 1;

/// A text, and the edits that are then made to it one after another.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Case {
    pub(crate) text: String,
    pub(crate) edits: Vec<Edit>,
}

/// Why some JSON or some edits make no [`Case`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CaseError(String);

impl Case {
    /// A text with no edits.
    pub fn new(text: impl Into<String>) -> Case {
        Case { text: text.into(), edits: Vec::new() }
    }

    /// A text with edits. Each one's range is in the text that those before it left.
    pub fn with_edits(text: impl Into<String>, edits: Vec<Edit>) -> Result<Case, CaseError> {
        let case = Case { text: text.into(), edits };
        match case.edited() {
            Some(_) => Ok(case),
            None => Err(CaseError("an edit is out of bounds or splits a character".into())),
        }
    }

    /// The text before the edits.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The edits.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The text after the edits.
    pub fn edited_text(&self) -> String {
        self.edited().unwrap_or_default()
    }

    /// There is none if an edit does not fit, which only a shrinker's tries can have.
    pub(crate) fn edited(&self) -> Option<String> {
        let apply = |text: String, edit| Edit::apply(std::slice::from_ref(edit), &text);
        self.edits.iter().try_fold(self.text.clone(), apply).ok()
    }

    /// It as one line: `{"version", "text", "edits": [{"start", "end", "text"}]}`.
    pub fn to_json(&self) -> String {
        self.to_value().to_string()
    }

    pub(crate) fn to_value(&self) -> Value {
        let edits: Vec<_> = self.edits.iter().map(edit_to_value).collect();
        json!({ "version": VERSION, "text": self.text, "edits": edits })
    }

    /// Reads what [`Case::to_json`] wrote. Only `text` must be there.
    pub fn from_json(json: &str) -> Result<Case, CaseError> {
        let wrong = |cause: &str| CaseError(cause.into());
        let value: Value =
            serde_json::from_str(json).map_err(|cause| wrong(&format!("bad JSON: {cause}")))?;
        let version = &value["version"];
        if !version.is_null() && version.as_u64().is_none_or(|known| known > VERSION) {
            return Err(wrong(&format!("version {version} is not one that this release reads")));
        }
        let text = value["text"].as_str().ok_or_else(|| wrong("`text` must be a string"))?;
        let edits = match &value["edits"] {
            Value::Null => Some(Vec::new()),
            edits => edits.as_array().and_then(|all| all.iter().map(edit_from_value).collect()),
        };
        let shape =
            "`edits` must be a list of `start`, `end` and `text`, with no end before its start";
        Case::with_edits(text, edits.ok_or_else(|| wrong(shape))?)
    }
}

pub(crate) fn edit_to_value(edit: &Edit) -> Value {
    let (start, end) = (u32::from(edit.range.start()), u32::from(edit.range.end()));
    json!({ "start": start, "end": end, "text": edit.text })
}

fn edit_from_value(edit: &Value) -> Option<Edit> {
    let offset = |key| u32::try_from(edit[key].as_u64()?).ok();
    let (start, end, text) = (offset("start")?, offset("end")?, edit["text"].as_str()?);
    (start <= end).then(|| Edit::new(TextRange::new(start.into(), end.into()), text))
}

impl fmt::Display for CaseError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for CaseError {}
