//! All the files of a workspace, open or not, for the requests that reach beyond one.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;
use smalti_assist::Cancel;
use smalti_language::{Loader, Source};
use smalti_project::{Finder, Found};

use crate::catalog::Served;
use crate::client::Abilities;
use crate::file::File;
use crate::uri;

/// The workspace as it was when a request came.
#[derive(Default)]
pub(crate) struct Project {
    pub(crate) roots: Vec<PathBuf>,
    pub(crate) open: Vec<Arc<File>>,
    pub(crate) abilities: Abilities,
}

impl Project {
    /// The files of a known language whose text `is_wanted`: first the open ones, and then those on disk.
    pub(crate) fn files<'p>(
        &'p self,
        cancel: &'p Cancel,
        is_wanted: impl Fn(&str) -> bool + Copy + 'p,
    ) -> impl Iterator<Item = Arc<File>> + 'p {
        let mut seen: HashSet<_> =
            self.open.iter().filter_map(|it| uri::to_path(&it.uri)).collect();
        let (finder, mut loaded) = (Finder::default(), HashMap::new());
        let on_disk = self.roots.iter().flat_map(|root| {
            smalti_project::walk(root, |_| true).flatten().map(move |path| (root, path))
        });
        let closed =
            on_disk.take_while(|_| !cancel.is_cancelled()).filter_map(move |(root, path)| {
                let served = self.served(&path, finder.of_file(&path, Some(root)), &mut loaded)?;
                let path = Some(uri::canonical(&path)).filter(|path| seen.insert(path.clone()))?;
                let source = Source::decode(std::fs::read(&path).ok()?).ok()?;
                // A client leaves the byte order mark out of the text that its positions count in.
                let text = Some(source.text().trim_start_matches('\u{feff}'))
                    .filter(|it| is_wanted(it))?;
                let item = json!({ "uri": uri::of_path(&path), "text": text });
                File::new(&item, Some(served), self.abilities).map(Arc::new)
            });
        let open =
            self.open.iter().filter(move |file| file.served.is_some() && is_wanted(file.text()));
        open.cloned().chain(closed)
    }

    /// The language of the closed file at `path`. Failing what was `found` for it, that is the language
    /// of an open file that has its extension.
    fn served(
        &self,
        path: &Path,
        found: Option<Found>,
        loaded: &mut HashMap<PathBuf, Option<Arc<Served>>>,
    ) -> Option<Arc<Served>> {
        match found {
            Some(Found::Bundled(stock)) => Some(Served::new(stock.language(), None)),
            Some(Found::File(definition)) => {
                let load =
                    |path: &PathBuf| Some(Served::new(&Loader::new().load_file(path).ok()?, None));
                loaded.entry(definition).or_insert_with_key(load).clone()
            }
            None => {
                let (extension, all) = (path.extension()?, self.open.iter());
                let mut all = all.filter_map(|file| file.served.clone());
                all.find(|it| {
                    it.language
                        .extensions()
                        .into_iter()
                        .any(|own| extension.eq_ignore_ascii_case(own))
                })
            }
        }
    }
}
