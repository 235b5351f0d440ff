//! Fills `corpus/` with first inputs for both targets, made from the project's own definitions.

use std::fs;
use std::path::Path;

use smalti::fuzz::Generator;
use smalti_fuzz_targets::{DIVIDER, LANGUAGES};

fn main() -> std::io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let save = |target: &str, name: &str, parts: &[&[u8]]| {
        let folder = root.join("corpus").join(target);
        fs::create_dir_all(&folder).and_then(|()| fs::write(folder.join(name), parts.concat()))
    };
    for (choice, language) in (0..).zip(&*LANGUAGES) {
        for sample in Generator::new(language).samples(12, 1) {
            let (name, edit) =
                (format!("{}-{}", language.name(), sample.name), [DIVIDER, 0, 40, 1]);
            save("pipeline", &name, &[&[choice], sample.text.as_bytes(), &edit])?;
        }
    }
    for definition in smalti::bundled::all() {
        let heir = format!("smalti 1; language heir extends {};\n", definition.name());
        save("definition", definition.name(), &[definition.text().as_bytes()])?;
        save("definition", &format!("{}-heir", definition.name()), &[heir.as_bytes()])?;
    }
    for entry in fs::read_dir(root.join("../../examples/languages"))? {
        let (entry, text) = (entry?, b"let f = (a + 1) * [b, 2]; if (f) { g(\"c\") }");
        if let Ok(definition) = fs::read(entry.path()) {
            let name = entry.file_name().to_string_lossy().into_owned();
            save("definition", &name, &[&definition])?;
            save("definition", &(name + "-text"), &[&definition, &[DIVIDER], text])?;
        }
    }
    Ok(())
}
