//! The definitions and programs in the docs do what the docs say.

use smalti::corpus::Corpus;
use smalti::{Language, Loader};

const REFERENCE: &str = include_str!("../../docs/definitions.md");

/// The code blocks of `page` that are marked `language`.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// Loads a fragment, and checks each of its comments of the form `// input ⇒ outline`. In an input,
/// `⏎` is a line break.
fn check_fragment(loader: &Loader, text: &str) -> Language {
    let (language, warnings) = loader.lint("fragment.smalti", text).unwrap();
    assert!(warnings.is_empty(), "{}", warnings[0]);
    let examples: Vec<_> =
        text.lines().filter_map(|line| line.strip_prefix("//")?.split_once('⇒')).collect();
    assert!(!examples.is_empty(), "{text}");
    for (input, expected) in examples {
        let (parse, expected) = (language.parse(input.trim().replace('⏎', "\n")), expected.trim());
        let outline = parse.ast().outline();
        assert_eq!(parse.is_valid(), expected != "an error", "{input} {:?}", parse.diagnostics());
        assert!(!parse.is_valid() || outline.contains(expected), "{input} gives {outline}");
    }
    language
}

#[test]
fn the_reference_is_true() {
    let definitions = blocks(REFERENCE, "smalti");
    let calc = check_fragment(&Loader::new(), definitions[0]);
    let loader = Loader::new().with_base("calc", definitions[0]);
    for fragment in &definitions[1..] {
        check_fragment(&loader, &format!("smalti 1; language fragment extends calc;\n{fragment}"));
    }
    let corpus = Corpus::parse(blocks(REFERENCE, "corpus")[0]).unwrap();
    let outcomes: Vec<_> = corpus.cases().iter().map(|case| case.run(&calc)).collect();
    assert_eq!(outcomes, [None, None]);
}

#[test]
fn the_cookbook_is_true() {
    let loader = Loader::new().with_base("calc", blocks(REFERENCE, "smalti")[0]);
    for recipe in blocks(include_str!("../../docs/cookbook.md"), "smalti") {
        check_fragment(&loader, &format!("smalti 1; language recipe extends calc;\n{recipe}"));
    }
}
