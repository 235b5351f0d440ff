//! The open files, kept in step with the client and with their definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use lsp_server::ErrorCode;
use serde_json::Value;
use smalti_language::Problem;

use crate::catalog::{Catalog, is_definition};
use crate::client::{Abilities, Client, Refusal};
use crate::features::diagnostics;
use crate::file::File;
use crate::lines::{Lines, Places};
use crate::uri;

pub(crate) struct Workspace {
    client: Arc<Client>,
    pub(crate) abilities: Abilities,
    pub(crate) catalog: Catalog,
    files: BTreeMap<String, Arc<File>>,
    /// The definitions that are not open, and whose errors the client has.
    blamed: BTreeSet<PathBuf>,
    /// The broken definitions that the user has been told of.
    announced: BTreeSet<PathBuf>,
}

/// The file that a message is about.
pub(crate) fn uri_of(params: &Value) -> Result<&str, Refusal> {
    params["textDocument"]["uri"].as_str().ok_or_else(|| Refusal::needs("textDocument.uri"))
}

fn not_open(uri: &str) -> Refusal {
    Refusal::new(ErrorCode::InvalidParams, format!("`{uri}` is not open"))
}

impl Workspace {
    pub(crate) fn new(client: Arc<Client>, catalog: Catalog) -> Workspace {
        let (abilities, files, blamed, announced) = Default::default();
        Workspace { client, abilities, catalog, files, blamed, announced }
    }

    pub(crate) fn file(&self, params: &Value) -> Result<Arc<File>, Refusal> {
        let uri = uri_of(params)?;
        self.files.get(uri).cloned().ok_or_else(|| not_open(uri))
    }

    pub(crate) fn open(&mut self, params: &Value) -> Result<(), Refusal> {
        let (uri, item) = (uri_of(params)?, &params["textDocument"]);
        self.reload_if_stale();
        let served = self.catalog.find(uri, item["languageId"].as_str().unwrap_or_default());
        if served.is_none() && self.catalog.broken().next().is_none() {
            let advice =
                "put a definition with its extension in or above its folder, or use --lang";
            self.client.show(format!("cannot tell the language of `{uri}`; {advice}"));
        }
        let file = File::new(item, served, self.abilities).ok_or_else(|| Refusal::needs("text"))?;
        self.files.insert(uri.into(), file.into());
        self.report_definitions();
        self.update(params, |_| Ok(()))
    }

    /// Changes a file, and publishes its diagnostics.
    pub(crate) fn update(
        &mut self,
        params: &Value,
        change: impl FnOnce(&mut File) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let uri = uri_of(params)?;
        let file = Arc::make_mut(self.files.get_mut(uri).ok_or_else(|| not_open(uri))?);
        let done = change(file);
        diagnostics::publish(&self.client, file);
        done
    }

    pub(crate) fn change(&mut self, params: &Value) -> Result<(), Refusal> {
        let changes = params["contentChanges"].as_array();
        let changes = changes.ok_or_else(|| Refusal::needs("contentChanges"))?;
        self.reload_if_stale();
        self.update(params, |file| {
            file.version = params["textDocument"]["version"].clone();
            changes.iter().map(|change| file.change(change)).fold(Ok(()), Result::and)
        })
    }

    pub(crate) fn save(&mut self, params: &Value) -> Result<(), Refusal> {
        if is_definition(uri_of(params)?) || self.catalog.is_stale() {
            self.reload();
        }
        Ok(())
    }

    pub(crate) fn close(&mut self, params: &Value) -> Result<(), Refusal> {
        let uri = uri_of(params)?;
        self.files.remove(uri).ok_or_else(|| not_open(uri))?;
        diagnostics::clear(&self.client, uri);
        self.report_definitions();
        Ok(())
    }

    /// Not every client says when a definition is saved.
    fn reload_if_stale(&mut self) {
        if self.catalog.is_stale() {
            self.reload();
        }
    }

    /// Reads the definitions again, and parses the files whose language is now another.
    pub(crate) fn reload(&mut self) {
        self.catalog.reload();
        for file in self.files.values_mut() {
            let served = self.catalog.find(&file.uri, &file.language_id);
            if served.as_ref().map(Arc::as_ptr) != file.served.as_ref().map(Arc::as_ptr) {
                Arc::make_mut(file).set_language(served);
                diagnostics::publish(&self.client, file);
            }
        }
        self.report_definitions();
        self.refresh();
    }

    /// Has the client ask again for what changed with no edit of its own.
    pub(crate) fn refresh(&self) {
        if self.abilities.refreshes_hints {
            self.client.request("workspace/inlayHint/refresh", Value::Null);
        }
        if self.abilities.refreshes_tokens {
            self.client.request("workspace/semanticTokens/refresh", Value::Null);
        }
    }

    /// Shows the errors of saved definitions. One that is open shows those of its own text.
    fn report_definitions(&mut self) {
        let open = self.files.keys().filter(|uri| is_definition(uri));
        let open: BTreeSet<PathBuf> = open.filter_map(|uri| uri::to_path(uri)).collect();
        let (mut errors, mut announced) =
            (BTreeMap::<PathBuf, Vec<&Problem>>::new(), BTreeSet::new());
        for broken in self.catalog.broken() {
            for problem in broken.errors {
                let path = Some(uri::canonical(problem.file.as_ref().as_ref()));
                let path = path.filter(|path| path.exists() && !open.contains(path));
                let known = path.map(|path| errors.entry(path).or_default());
                known
                    .filter(|known| !known.contains(&problem))
                    .into_iter()
                    .for_each(|known| known.push(problem));
            }
            if !self.announced.contains(broken.path) {
                let meanwhile = if broken.has_fallback {
                    ", so its last good version stays in use"
                } else {
                    ""
                };
                let (path, first) = (broken.path.display(), &broken.errors[0]);
                self.client.show(format!("`{path}` does not load{meanwhile}: {first}"));
            }
            announced.insert(broken.path.to_owned());
        }
        for mended in
            self.blamed.iter().filter(|path| !errors.contains_key(*path) && !open.contains(*path))
        {
            diagnostics::clear(&self.client, &uri::of_path(mended));
        }
        for (path, problems) in &errors {
            let (text, uri) = (&problems[0].text, uri::of_path(path));
            let lines = Lines::new(text);
            let places = Places::new(text, &lines, self.abilities.unit);
            let found = problems.iter().map(|problem| &problem.diagnostic);
            diagnostics::send(&self.client, (&uri, &Value::Null), &places, found);
        }
        (self.blamed, self.announced) = (errors.into_keys().collect(), announced);
    }
}
