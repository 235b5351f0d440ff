//! What holds of every bundled definition.

use std::path::Path;

use smalti::{Diagnostic, Loader, Node, bundled, corpus};

#[test]
fn each_corpus_file_passes() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    corpus::check(bundled::c_like(), root.join("language/definitions/c_like.corpus")).unwrap();
    for definition in bundled::all().iter().filter(|it| it.name() != "c_like") {
        let folder = root.join("languages").join(definition.name()).join("corpus");
        for entry in folder.read_dir().unwrap() {
            corpus::check(definition.language(), entry.unwrap().path()).unwrap();
        }
    }
}

#[test]
fn a_base_of_the_users_brings_its_check_as_a_bundled_one_does() {
    let no_zero = |root: Node<'_>, found: &mut Vec<Diagnostic>| {
        if root.text().contains('0') {
            found.push(Diagnostic::error("zero", root.range(), "zero is not allowed"));
        }
    };
    let base = "smalti 1; language digits; List = items: Number*;";
    let loader = Loader::new().with_checked_base("digits", base, no_zero);
    let derived = loader.load("more.smalti", "smalti 1; language more extends digits;").unwrap();
    assert!(derived.parse("1 2").is_valid());
    assert_eq!(derived.parse("1 0").diagnostics()[0].code, "zero");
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
    let nested = "A<".repeat(500) + "B" + &">".repeat(500);
    for arguments in [union, nested] {
        let parse = smalti::typescript().parse(format!("f<{arguments}>(x);"));
        assert!(parse.is_valid());
        assert!(parse.ast().descendants().any(|node| node.kind() == "CallExpression"));
    }
}
