//! First inputs, made from the project's own definitions. A target calls its function as it starts,
//! before libFuzzer reads the corpus.

use std::fs;
use std::path::{Path, PathBuf};

use smalti::fuzz::Generator;

use crate::{DIVIDER, LANGUAGES, example_definitions};

/// Seeds `corpus/pipeline` with generated programs, each with one edit.
pub fn pipeline() {
    let Some(folder) = empty_corpus("pipeline") else { return };
    for (choice, language) in (0..).zip(&*LANGUAGES) {
        for sample in Generator::new(language).samples(8, 1) {
            let input = [&[choice], sample.text.as_bytes(), &[DIVIDER, 0, 40, 1]];
            save(&folder, &format!("{}-{}", language.name(), sample.name), &input);
        }
    }
}

/// Seeds `corpus/definition` with the bundled and example definitions, and an heir of each bundled one.
pub fn definition() {
    let Some(folder) = empty_corpus("definition") else { return };
    let text = b"let f = (a + 1) * [b, 2]; if (f) { g(\"c\") }";
    for definition in smalti::bundled::all() {
        let name = definition.name();
        let heir = format!("smalti 1; language heir extends {name};\n");
        save(&folder, name, &[definition.text().as_bytes(), &[DIVIDER], text]);
        save(&folder, &format!("{name}-heir"), &[heir.as_bytes(), &[DIVIDER], text]);
    }
    for (number, path) in example_definitions().iter().enumerate() {
        let definition = fs::read(path).expect("an example can be read");
        save(&folder, &format!("example-{number}"), &[&definition]);
        save(&folder, &format!("example-{number}-text"), &[&definition, &[DIVIDER], text]);
    }
}

fn empty_corpus(target: &str) -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&folder).ok()?;
    fs::read_dir(&folder).ok()?.next().is_none().then_some(folder)
}

fn save(folder: &Path, name: &str, parts: &[&[u8]]) {
    fs::write(folder.join(name), parts.concat()).expect("the corpus can be written");
}
