//! `smalti play`: a page on loopback that shows every stage of a text as it is typed.
//!
//! The page draws, and all parsing happens here. Files are read once, before the first request.

mod examples;
mod expansion;
mod http;
mod menu;
mod offsets;
mod routes;
mod session;
mod view;

use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};

use clap::Args;
use smalti::{Loader, Source, Value, bundled, definition_language};

use super::definition_path;
use crate::files::File;
use crate::languages::{LanguageArg, is_definition};
use crate::output::{Failure, Output, Status};
use examples::Example;
use routes::Site;

/// The longest file that the page is given, in bytes.
const MAX_FILE: usize = 2 << 20;

const EXAMPLES: &str = "\
Examples:
  smalti play                           start with the examples
  smalti play app.js                    start with a file; the page never writes to it
  smalti play my.smalti                 edit a definition beside a text in its language
  smalti play --lang my.smalti a.my     start with both";

/// Serve a playground to the browser, on this machine only
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Play {
    /// A file or a definition to start with
    file: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// The port to listen on [default: any that is free]
    #[arg(long)]
    port: Option<u16>,
}

impl Play {
    pub fn run(self) -> Result<Status, Failure> {
        let (given, loader) =
            self.given()?.map_or((None, Loader::new()), |(given, loader)| (Some(given), loader));
        let port = self.port.unwrap_or(0);
        let cannot = |cause| format!("cannot listen on port {port}: {cause}");
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(cannot)?;
        let site =
            Site::new(given.into_iter().chain(examples::all()).collect(), loader.without_files());
        let mut output = Output::default();
        output.line(format_args!(
            "http://{}/#{}",
            listener.local_addr().map_err(cannot)?,
            site.key
        ));
        output.note("Open that address in a browser. Press Ctrl+C to stop.");
        output.flush();
        http::serve(&listener, &|request| site.respond(request));
        Ok(Status::Clean)
    }

    /// What the arguments name, and a loader that has the files which its definition extends.
    fn given(&self) -> Result<Option<(Example, Loader)>, Failure> {
        let as_definition = self
            .file
            .as_deref()
            .filter(|path| is_definition(path))
            .filter(|_| self.language.lang.is_none());
        let file = self.file.as_deref().filter(|_| as_definition.is_none());
        let mut definition =
            as_definition.map(Path::to_owned).or_else(|| definition_path(&self.language));
        let (mut example, mut loader) = (Example::default(), Loader::new());
        if let Some(path) = file {
            let languages = match &definition {
                // A broken definition is one that the user may have come to mend.
                Some(_) => LanguageArg { lang: Some(bundled::c_like().name().into()) }.load()?,
                None => self.language.load()?,
            };
            let (file, text) = File::read(path, &languages)?;
            if text.len() > MAX_FILE {
                return Err(
                    format!("`{}` is over the playground's limit of 2 MiB", file.name).into()
                );
            }
            example =
                Example { text: text.into(), title: file.name, ..Example::of(&file.language) };
            let is_its = |found: &smalti::Nearby| found.name == file.language.name();
            let folders = [Path::new(""), path.parent().unwrap_or(path)];
            let mut nearby = folders.into_iter().flat_map(smalti::Nearby::search);
            definition = definition.or_else(|| Some(nearby.find(is_its)?.path));
        } else if definition.is_none() {
            let Some(language) = self.language.load()?.chosen else { return Ok(None) };
            example = Example::of(&language);
        }
        if let Some(path) = definition {
            example.definition = read(&path)?.into();
            example.language = None;
            loader = with_bases(loader, &path, &example.definition);
            if file.is_none() {
                example.title = path.display().to_string();
            }
        }
        example.group = "Yours".into();
        Ok(Some((example, loader)))
    }
}

fn read(path: &Path) -> Result<String, String> {
    let cannot =
        |cause: &dyn std::fmt::Display| format!("cannot read `{}`: {cause}", path.display());
    if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > MAX_FILE as u64) {
        return Err(cannot(&"it is not a file of at most 2 MiB"));
    }
    let bytes = std::fs::read(path).map_err(|cause| cannot(&cause))?;
    Ok(Source::decode(bytes).map_err(|cause| cannot(&cause))?.into_text())
}

/// `loader`, with each file that the definition `text` at `path` extends, at any remove.
fn with_bases(mut loader: Loader, path: &Path, text: &str) -> Loader {
    let (mut pending, mut names) = (vec![(path.to_owned(), text.to_owned())], Vec::<String>::new());
    while let Some((path, text)) = pending.pop() {
        let parse = definition_language().parse(text);
        let headers = parse.ast().children().filter(|item| item.token("name") == Some("language"));
        let words = headers.flat_map(|header| header.get("arguments")).filter_map(Value::text);
        for name in words.filter_map(|word| word.strip_prefix('"')?.strip_suffix('"')) {
            let base = path.with_file_name(name);
            if !names.iter().any(|known| known == name)
                && let Ok(text) = read(&base)
            {
                loader = loader.with_base(name, &text);
                names.push(name.into());
                pending.push((base, text));
            }
        }
    }
    loader
}
