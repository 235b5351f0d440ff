//! A page on loopback that shows every stage of a text as it is typed.
//!
//! The input is the text and the definition that the user wants to start with, if any. The output is
//! a web server. The page in `page/` only draws, and all parsing happens here. Files are read once,
//! before the first request.
//!
//! This crate serves `smalti play` alone, so its interface may change in any release.

mod examples;
mod expansion;
mod http;
mod menu;
mod names;
mod offsets;
mod opening;
mod routes;
mod session;
mod view;

use std::io;
use std::net::{Ipv4Addr, TcpListener};

pub use opening::Opening;
use routes::Site;

/// A playground that has its port.
pub struct Playground {
    listener: TcpListener,
    site: Site,
}

impl Playground {
    /// Takes `port` on loopback, or any free port if it is 0. The page shows `opening` first, or else
    /// the first example.
    pub fn bind(port: u16, opening: Option<Opening>) -> io::Result<Playground> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let (given, loader) = opening.map(|opening| (opening.example, opening.loader)).unzip();
        let examples = given.into_iter().chain(examples::all()).collect();
        let site = Site::new(examples, loader.unwrap_or_default().without_files());
        Ok(Playground { listener, site })
    }

    /// The address to open in a browser. It ends with the key that every request needs.
    pub fn address(&self) -> io::Result<String> {
        Ok(format!("http://{}/#{}", self.listener.local_addr()?, self.site.key))
    }

    /// Answers requests until the process ends.
    pub fn serve(&self) {
        http::serve(&self.listener, &|request| self.site.respond(request));
    }
}
