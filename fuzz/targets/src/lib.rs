//! What the coverage-guided targets share: how bytes become a case, and what is checked on it.

pub mod seed;

use std::path::PathBuf;
use std::sync::LazyLock;

use smalti::fuzz::{Case, Harness};
use smalti::{Edit, Language, TextRange, TextSize, bundled};

/// Divides an input into parts. UTF-8 never holds this byte.
pub const DIVIDER: u8 = 0xff;

/// The languages that the first byte of a `pipeline` input chooses among.
pub static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let examples = example_definitions()
        .into_iter()
        .map(|path| Language::from_file(path).expect("examples load"));
    let bundled = bundled::all().iter().map(|definition| definition.language().clone());
    bundled.chain(examples).chain([smalti::definition_language().clone()]).collect()
});

fn example_definitions() -> Vec<PathBuf> {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/languages"));
    let mut paths: Vec<_> =
        folder.into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "smalti"));
    paths.sort();
    paths
}

/// The first part is the text. Each later one is an edit: two bytes of place, one of length, and text.
pub fn case(bytes: &[u8]) -> Case {
    let mut parts = bytes.split(|&byte| byte == DIVIDER);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let (mut edited, mut edits) = (text.to_string(), Vec::new());
    for part in parts.take(8) {
        let &[high, low, length, ref typed @ ..] = part else { continue };
        let start = usize::from(u16::from_be_bytes([high, low])) % (edited.len() + 1);
        let [start, end] = [start, start + usize::from(length % 32)].map(|at| {
            let at = (0..=at.min(edited.len())).rfind(|&at| edited.is_char_boundary(at));
            TextSize::new(at.unwrap_or(0) as u32)
        });
        let edit = Edit::new(TextRange::new(start, end), String::from_utf8_lossy(typed));
        edited.replace_range(usize::from(start)..usize::from(end), &edit.text);
        edits.push(edit);
    }
    Case::with_edits(text, edits).expect("each edit was fitted to its text")
}

/// Panics unless the harness's invariants hold on `case`, and its text can be shown in every form.
pub fn check(language: &Language, case: &Case) {
    if let Err(violation) = Harness::new(language).check(case) {
        let shrunk = Harness::new(language).shrink(violation);
        panic!("{}: {shrunk}\n{}", language.name(), shrunk.case.to_json());
    }
    let parse = language.parse(case.text());
    let ast = parse.ast();
    std::hint::black_box((ast.to_json(), ast.outline(), parse.completed(), parse.flatten()));
    for diagnostic in parse.diagnostics() {
        assert!(Edit::apply(&diagnostic.fix, parse.text()).is_ok(), "a bad fix: {diagnostic:?}");
    }
    let owed = parse.obligations();
    assert!(owed.is_empty() || !parse.is_valid(), "no error tells of {owed:?}");
}

/// Runs `work` on a stack of the size that Smalti promises never to overflow.
pub fn on_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(2 << 20);
        thread.spawn_scoped(scope, work).expect("a thread starts");
    });
}
