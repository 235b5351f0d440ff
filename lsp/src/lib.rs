//! The Language Server Protocol, for any definition.
//!
//! The input is a client's messages, and the output is the server's. Everything that a [`Server`]
//! says comes from a definition: it knows no language of its own.
//!
//! One thread reads messages, applies edits and publishes diagnostics. Requests are answered from
//! snapshots on two others, one of which does nothing but search for repairs.
//!
//! ```
//! use smalti_lsp::{Ending, Server};
//!
//! // A real server is given `stdin()` and `stdout()`.
//! let messages = [r#"{"id":1,"method":"initialize"}"#, r#"{"id":2,"method":"shutdown"}"#];
//! let input = messages.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).concat();
//! let server = Server::of_language(smalti_language::bundled::toy());
//! assert_eq!(server.serve(input.as_bytes(), std::io::sink())?, Ending::Orderly);
//! # Ok::<(), std::io::Error>(())
//! ```

mod catalog;
mod client;
mod features;
mod file;
mod frames;
mod lines;
mod project;
mod session;
mod uri;
mod workers;
mod workspace;

use std::io::{self, Read, Write};
use std::path::PathBuf;

use smalti_assist::Statistics;
use smalti_language::Language;

use catalog::{Catalog, Choice};
use session::Session;

/// A language server that has not started.
#[derive(Debug, Default)]
pub struct Server {
    choice: Choice,
    statistics: Option<Statistics>,
}

/// How a session ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The client asked for a shutdown first, as the protocol wants.
    Orderly,
    /// It did not.
    Abrupt,
}

impl Server {
    /// A server that tells each file's language by its extension: that of a definition in or above
    /// the workspace, a bundled language, or that of a definition in or above the file's folder.
    pub fn new() -> Server {
        Server::default()
    }

    /// A server that takes every file but definitions to be in `language`.
    pub fn of_language(language: &Language) -> Server {
        Server { choice: Choice::Language(language.clone()), ..Server::default() }
    }

    /// As [`Server::of_language`], with a definition that is loaded again whenever it is saved. It
    /// may be broken to begin with.
    pub fn of_definition(path: impl Into<PathBuf>) -> Server {
        Server { choice: Choice::Definition(path.into()), ..Server::default() }
    }

    /// This server, ranking repairs and completions by `statistics` in every file but definitions.
    pub fn with_statistics(self, statistics: &Statistics) -> Server {
        Server { statistics: Some(statistics.clone()), ..self }
    }

    /// Serves one client until it says `exit` or `input` ends. Only a failure to read `input` or to
    /// start a thread is an error.
    pub fn serve(
        self,
        input: impl Read,
        output: impl Write + Send + 'static,
    ) -> io::Result<Ending> {
        let catalog = Catalog::new(self.choice, self.statistics);
        Session::new(catalog, Box::new(output))?.run(frames::Frames::new(input))
    }
}
