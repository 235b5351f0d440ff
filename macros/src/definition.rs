//! The language that a `quasi!` names: loaded now, and described for run time.

use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use smalti_language::{Language, Loader, Source, bundled};

use crate::arguments::{Mistake, Spelled};

/// The language, and the expression of its `Definition`. Paths start from `folder`.
pub(crate) fn load(given: &Spelled, folder: &Path) -> Result<(Language, TokenStream), Mistake> {
    let loaded = if given.is_string { own(&given.text, folder) } else { built_in(&given.text) };
    loaded.map_err(|message| Mistake::new(given.span, message))
}

fn built_in(name: &str) -> Result<(Language, TokenStream), String> {
    // Files ending in `.js` may hold JSX, but a template of `js` is plain.
    let name = if name == "js" { "javascript" } else { name };
    let by_extension = || bundled::all().iter().find(|known| known.extensions().contains(&name));
    let Some(found) = bundled::find(name).or_else(by_extension) else {
        let names: Vec<&str> = bundled::all().iter().map(bundled::Definition::name).collect();
        let advice = "give a definition's path in quotes, or one of";
        return Err(format!(
            "no bundled language is called `{name}`; {advice} {}",
            names.join(", ")
        ));
    };
    let name = found.name();
    Ok((found.language().clone(), quote!(Bundled(#name))))
}

/// The loader may read no file itself. Each one that it misses is read here, and so is embedded.
fn own(path: &str, folder: &Path) -> Result<(Language, TokenStream), String> {
    let mut files = vec![(PathBuf::from(path), read(folder, path.as_ref())?)];
    let language = loop {
        let loader =
            files.iter().fold(Loader::new(), |loader, (path, text)| loader.with_file(path, text));
        let error = match loader.without_files().load(&files[0].0, &files[0].1) {
            Ok(language) => break language,
            Err(error) => error,
        };
        let missed =
            error.problems().iter().find(|problem| problem.diagnostic.code == "unreadable");
        let base = missed.map(|problem| {
            let name = problem.text[problem.diagnostic.range].trim_matches(['"', '\'']);
            Path::new(&*problem.file).with_file_name(name)
        });
        let is_new = |base: &PathBuf| files.iter().all(|(known, _)| known != base);
        let base = base.filter(is_new).ok_or_else(|| error.to_string())?;
        files.push((base.clone(), read(folder, &base)?));
    };
    let file = |(path, text): &(PathBuf, String)| {
        let (name, full) = (path.to_string_lossy(), folder.join(path));
        let full = full.to_string_lossy();
        // Including the bytes makes Cargo compile the caller again when the file changes.
        quote!((#name, { const _: &[u8] = ::core::include_bytes!(#full); #text }))
    };
    let files = files.iter().map(file);
    Ok((language, quote!(Own(&[#(#files),*]))))
}

fn read(folder: &Path, path: &Path) -> Result<String, String> {
    let cannot =
        |cause: &dyn std::fmt::Display| format!("cannot read `{}`: {cause}", path.display());
    let bytes = std::fs::read(folder.join(path)).map_err(|cause| cannot(&cause.kind()))?;
    Ok(Source::decode(bytes).map_err(|cause| cannot(&cause))?.into_text())
}
