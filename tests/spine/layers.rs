//! The engine knows no language.

use std::path::{Path, PathBuf};

const ENGINE: [&str; 11] = [
    "image", "lexer", "preparse", "opp", "grammar", "ast", "quasi", "assist", "fuzz", "editor",
    "lsp",
];
const LANGUAGES: [&str; 7] =
    ["javascript", "typescript", "ecmascript", "estree", "jsx", "golang", "hazel"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

#[test]
fn no_engine_crate_names_a_language() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut mentions = Vec::new();
    for path in ENGINE.iter().flat_map(|name| sources(&root.join(name).join("src"))) {
        let text = std::fs::read_to_string(&path).unwrap().to_lowercase();
        let named = LANGUAGES.iter().filter(|name| text.contains(*name));
        mentions.extend(named.map(|name| format!("{} names {name}", path.display())));
    }
    assert_eq!(mentions, [""; 0]);
}
