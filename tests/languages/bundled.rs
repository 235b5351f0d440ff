//! What holds of every bundled definition.

use smalti::{Loader, bundled, corpus};

#[test]
fn each_corpus_file_passes() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/languages/corpus");
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().split('-').next().unwrap();
        corpus::check(bundled::find(name).unwrap().language(), &path).unwrap();
    }
}

#[test]
fn the_list_agrees_with_the_definitions() {
    for definition in bundled::all() {
        let language = definition.language();
        assert_eq!(language.name(), definition.name());
        assert_eq!(language.extensions().collect::<Vec<_>>(), definition.extensions());
    }
}

/// A bundled definition is spared the checks when it is loaded, so it gets them here. `c_like` has
/// rules that only its extensions use.
#[test]
fn no_definition_has_a_warning() {
    for definition in bundled::all().iter().filter(|it| it.name() != "c_like") {
        let (_, warnings) = Loader::new().lint("copy.smalti", definition.text()).unwrap();
        assert!(warnings.is_empty(), "{}: {}", definition.name(), warnings[0]);
    }
}

#[test]
fn a_js_file_may_hold_jsx() {
    let of = |extension| bundled::all().iter().find(|it| it.extensions().contains(&extension));
    let names = ["js", "jsx", "mjs", "ts", "mts", "tsx"].map(|it| of(it).unwrap().name());
    assert_eq!(names, ["jsx", "jsx", "javascript", "typescript", "typescript", "tsx"]);
}

#[test]
fn an_extension_of_javascript_can_take_jsx() {
    let pipes = r#"smalti 1; language pipes extends javascript;
        operator left "|>" below "||";
        Expr |= Pipe;
        Pipe = left: Expr "|>" right: Expr;"#;
    let both = Loader::new()
        .with_base("pipes", pipes)
        .load("both.smalti", "smalti 1; language both extends pipes, jsx;")
        .unwrap();
    let parse = both.parse("<a>{b |> c}</a> |> render");
    assert!(parse.is_valid());
    assert_eq!(parse.ast().descendants().filter(|node| node.kind() == "Pipe").count(), 2);
}

#[test]
fn long_and_deep_types_are_still_types() {
    let union = vec!["'a'"; 1000].join(" | ");
    let nested = "A<".repeat(20) + "B" + &">".repeat(20);
    for arguments in [union, nested] {
        let parse = smalti::typescript().parse(format!("f<{arguments}>(x);"));
        assert!(parse.is_valid());
        assert!(parse.ast().descendants().any(|node| node.kind() == "CallExpression"));
    }
}
