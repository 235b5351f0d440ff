//! The open files, kept in step with the client and with their definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::ErrorCode;
use serde_json::Value;
use smalti_language::Problem;

use crate::catalog::{Catalog, is_definition};
use crate::client::{Abilities, Client, Refusal};
use crate::features::diagnostics;
use crate::file::File;
use crate::lines::{Lines, Places};
use crate::project::Project;
use crate::uri;

pub(crate) struct Workspace {
    client: Arc<Client>,
    pub(crate) abilities: Abilities,
    pub(crate) catalog: Catalog,
    files: BTreeMap<String, Arc<File>>,
    /// The files that were edited after their diagnostics were last sent.
    changed: BTreeSet<String>,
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
        let (abilities, files, changed, blamed, announced) = Default::default();
        Workspace { client, abilities, catalog, files, changed, blamed, announced }
    }

    pub(crate) fn file(&self, params: &Value) -> Result<Arc<File>, Refusal> {
        let uri = uri_of(params)?;
        self.files.get(uri).cloned().ok_or_else(|| not_open(uri))
    }

    pub(crate) fn project(&self) -> Project {
        let (roots, open) = (self.catalog.roots.clone(), self.files.values().cloned().collect());
        Project { roots, open, abilities: self.abilities }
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
        let uri = uri_of(params)?;
        let file = Arc::make_mut(self.files.get_mut(uri).ok_or_else(|| not_open(uri))?);
        self.changed.insert(uri.into());
        file.version = params["textDocument"]["version"].clone();
        changes.iter().map(|change| file.change(change)).fold(Ok(()), Result::and)
    }

    /// Publishes the diagnostics of the files that were edited.
    pub(crate) fn publish_changed(&mut self) {
        for file in std::mem::take(&mut self.changed).iter().filter_map(|uri| self.files.get(uri)) {
            _ = Refusal::on_panic(|| {
                diagnostics::publish(&self.client, file);
                Ok(())
            });
        }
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

    fn report_definitions(&mut self) {
        self.announce_broken();
        self.publish_broken();
    }

    /// Tells the user once of each definition that stops loading.
    fn announce_broken(&mut self) {
        for broken in self.catalog.broken().filter(|broken| !self.announced.contains(broken.path)) {
            let name = broken.path.file_name().unwrap_or_default().display();
            let meanwhile =
                if broken.has_fallback { ", so its last good version stays in use" } else { "" };
            let first = broken.errors.first().map_or("", |first| &first.diagnostic.message);
            self.client.show(format!("`{name}` does not load{meanwhile}: {first}"));
        }
        self.announced = self.catalog.broken().map(|broken| broken.path.into()).collect();
    }

    /// Publishes the errors of saved definitions. One that is open has those of its own text.
    fn publish_broken(&mut self) {
        let open = self.files.keys().filter(|uri| is_definition(uri));
        let open: BTreeSet<PathBuf> = open.filter_map(|uri| uri::to_path(uri)).collect();
        let mut errors = BTreeMap::<PathBuf, Vec<&Problem>>::new();
        for problem in self.catalog.broken().flat_map(|broken| broken.errors) {
            let path = uri::canonical(Path::new(&*problem.file));
            if path.exists() && !open.contains(&path) {
                // Two definitions may have one broken base.
                let known = errors.entry(path).or_default();
                known.extend((!known.contains(&problem)).then_some(problem));
            }
        }
        for mended in self.blamed.difference(&open).filter(|path| !errors.contains_key(*path)) {
            diagnostics::clear(&self.client, &uri::of_path(mended));
        }
        for (path, problems) in &errors {
            let (text, uri) = (&problems[0].text, uri::of_path(path));
            let lines = Lines::new(text);
            let places = Places::new(text, &lines, self.abilities.unit);
            let found = problems.iter().map(|problem| &problem.diagnostic);
            diagnostics::send(&self.client, (&uri, &Value::Null), &places, found);
        }
        self.blamed = errors.into_keys().collect();
    }
}
