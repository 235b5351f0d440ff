//! What holds after any edits.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use smalti_ast::Edit;
use smalti_editor::{Document, declarations, highlights};
use smalti_language::bundled::javascript;
use smalti_lexer::{TextRange, TextSize};

const TEXT: &str =
    "function f(a, b) {\n  if (a) { return [a, `x${b}y`]; } // é\n  g((a + b) * 2);\n}\n";
const PIECES: [&str; 14] = ["", "", "", "", "(", ")", "}", "{", "if", " ", "\n", "é", "`", "/*"];

fn config() -> Config {
    Config {
        cases: 20,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn memory_never_changes_the_text_or_hides_an_error(
        steps in prop::collection::vec((0..90_u32, 0..3_u32, 0..PIECES.len() + 2), 1..6),
    ) {
        let (mut document, mut text) = (Document::new(javascript(), TEXT), TEXT.to_string());
        for (start, length, choice) in steps {
            let start = TextSize::new(start);
            let edit = match PIECES.get(choice) {
                Some(&piece) => Some(Edit::new(TextRange::at(start, length.into()), piece))
                    .filter(|edit| document.edit(edit).is_ok()),
                None => match document.hints().first() {
                    Some(hint) if choice == PIECES.len() => document.accept(hint.offset),
                    hint => document.dismiss(hint.map_or(start, |hint| hint.offset)).and(None),
                },
            };
            text = Edit::apply(edit.as_slice(), &text).unwrap();
            let fresh = javascript().parse(text.as_str());
            prop_assert_eq!(document.text(), &text);
            prop_assert_eq!(document.structure().syntax().to_string(), text.as_str());
            prop_assert_eq!(document.diagnostics().is_empty(), fresh.diagnostics().is_empty());

            let hints = document.hints();
            prop_assert!(hints.is_sorted_by_key(|hint| hint.offset));
            prop_assert!(hints.iter().all(|hint| text.is_char_boundary(hint.offset.into())));
            prop_assert!(hints.is_empty() || !fresh.is_valid());
            let marks = highlights(document.structure(), fresh.ast().range());
            prop_assert!(marks.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()));
            let entries = declarations(document.structure());
            prop_assert!(entries.iter().all(|entry| entry.range.contains_range(entry.name_range)));
        }
    }
}
