//! Where a new crate gets Smalti from.

use std::path::{Path, PathBuf};

use crate::report::json_string;

#[derive(Debug, PartialEq)]
pub enum Origin {
    Git { url: String, revision: Option<String> },
    Folder(PathBuf),
    Registry,
}

impl Origin {
    pub fn folder(path: &Path) -> Result<Origin, String> {
        let folder = path.canonicalize().ok().filter(|folder| folder.join("Cargo.toml").is_file());
        folder.map(Origin::Folder).ok_or_else(|| {
            format!("`{}` has no Cargo.toml; give the root of Smalti's source", path.display())
        })
    }

    /// What `cargo install` noted of this program, or else the folder that it was built in.
    pub fn of_this_program() -> Origin {
        let program = std::env::current_exe().unwrap_or_default();
        let notes = program.ancestors().nth(2).map(|root| root.join(".crates.toml"));
        let notes = notes.and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default();
        Origin::installed(&notes)
            .or_else(|| Origin::folder(Path::new(env!("CARGO_MANIFEST_DIR"))).ok())
            .unwrap_or(Origin::Registry)
    }

    /// Reads a line such as `"smalti 0.1.0 (git+URL?branch=main#REVISION)" = ["smalti"]`.
    fn installed(notes: &str) -> Option<Origin> {
        let line = notes.lines().find(|line| line.starts_with("\"smalti "))?;
        match line.split_once('(')?.1.rsplit_once(")\"")?.0.split_once('+')? {
            ("git", source) => {
                let (url, revision) = source.rsplit_once('#')?;
                let url = url.split('?').next()?.into();
                Some(Origin::Git { url, revision: Some(revision.into()) })
            }
            ("registry" | "sparse", _) => Some(Origin::Registry),
            _ => None,
        }
    }

    /// The keys of a dependency in Cargo.toml. A JSON string is also one of TOML.
    pub fn to_toml(&self) -> String {
        match self {
            Origin::Git { url, revision: None } => format!("git = {}", json_string(url)),
            Origin::Git { url, revision: Some(revision) } => {
                format!("git = {}, rev = {}", json_string(url), json_string(revision))
            }
            Origin::Folder(path) => format!("path = {}", json_string(&path.to_string_lossy())),
            Origin::Registry => format!("version = \"{}\"", env!("CARGO_PKG_VERSION")),
        }
    }
}

#[test]
fn an_installed_program_knows_where_it_came_from() {
    let source = |source: &str| {
        let notes = format!(
            "[v1]\n\"other 1.0.0 (path+file:///o)\" = [\"o\"]\n\"smalti 0.1.0 ({source})\" = [\"smalti\"]\n"
        );
        Origin::installed(&notes).map(|origin| origin.to_toml())
    };
    assert_eq!(
        source("git+https://example.org/smalti?branch=main#abc").as_deref(),
        Some(r#"git = "https://example.org/smalti", rev = "abc""#)
    );
    assert_eq!(source("registry+https://example.org/index"), Some(Origin::Registry.to_toml()));
    assert_eq!(source("path+file:///src/smalti"), None);
}
