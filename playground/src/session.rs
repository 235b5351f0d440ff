//! One editor of the page: its text, its ghosts and its language.

use std::sync::{Arc, OnceLock};

use serde_json::Value;
use smalti_assist::Assistant;
use smalti_ast::Edit;
use smalti_editor::Document;
use smalti_language::{Language, Loader, bundled};
use smalti_lexer::TextRange;

use crate::examples::Example;
use crate::offsets::Offsets;

/// What problems call a definition that is being edited.
const NAME: &str = "the definition";
/// The longest that edits may make a text, in bytes.
const MAX_TEXT: usize = 2 * crate::opening::MAX_FILE;

#[derive(Clone)]
pub struct Session {
    pub document: Document,
    assistant: Arc<OnceLock<Assistant>>,
    /// The example's own definition and its language, which has the hooks that no text can give.
    original: Option<(String, Language)>,
    /// Whether the definition's present text does not load, so that an earlier one is in use.
    pub is_stale: bool,
}

impl Session {
    /// A session in the language of `example`. With none, it edits a definition.
    pub fn new(example: Option<&Example>, open: &Value, loader: &Loader) -> Session {
        let loaded = example.and_then(|example| example.language(loader));
        let language = match example {
            Some(_) => loaded.clone().unwrap_or_else(|| bundled::c_like().clone()),
            None => loader.checker(NAME),
        };
        Session {
            document: Document::new(&language, open["text"].as_str().unwrap_or_default()),
            assistant: Arc::default(),
            is_stale: example.is_some() && loaded.is_none(),
            original: example
                .zip(loaded)
                .map(|(example, language)| (example.definition.to_string(), language)),
        }
    }

    pub fn assistant(&self) -> &Assistant {
        self.assistant.get_or_init(|| Assistant::new(self.document.parse().language()))
    }

    /// Takes the `steps` of a request, and then its `definition`.
    pub fn update(&mut self, params: &Value, loader: &Loader) -> Result<(), &'static str> {
        for step in params["steps"].as_array().into_iter().flatten() {
            let offsets = Offsets::new(self.document.text());
            let start = offsets.read(&step["start"]);
            let Some(text) = step["text"].as_str() else {
                self.document.dismiss(start);
                continue;
            };
            let range = TextRange::new(start, offsets.read(&step["end"]).max(start));
            if self.document.text().len() - usize::from(range.len()) + text.len() > MAX_TEXT {
                return Err("the text is over the playground's limit of 4 MiB");
            }
            self.document
                .edit(&Edit::new(range, text))
                .map_err(|_| "an edit is not in the text")?;
        }
        if let Some(text) = params["definition"].as_str() {
            self.define(text, loader);
        }
        Ok(())
    }

    fn define(&mut self, text: &str, loader: &Loader) {
        let original = self.original.as_ref().filter(|(original, _)| original == text);
        let language =
            original.map(|(_, language)| language.clone()).or_else(|| loader.load(NAME, text).ok());
        self.is_stale = language.is_none();
        if let Some(language) = language {
            self.document = Document::new(&language, self.document.text());
            self.assistant = Arc::default();
        }
    }
}
