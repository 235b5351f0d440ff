//! Names that mean something else in Rust still give types that compile.

use expect_test::expect_file;

const AWKWARD: &str = r#"smalti 1; language awkward;
Option = self: Self* cast: Name fn: Number? HTTPCode: "!"? http_code=true;
Self = String | Target | "(" Self ")" | "<" Self Self ">";
String = "$" mixed: ("+" | Target);
Target as Visitor = "@";
"#;

mod ast {
    include!("awkward.generated");
}

#[test]
fn awkward_names_are_escaped() {
    let language = smalti::Language::new(AWKWARD).unwrap();
    expect_file!["awkward.generated"].assert_eq(&language.schema().to_rust());

    let parse = language.parse("$+ <@ (@)> x 1 !");
    let root = ast::Option::cast(parse.ast()).unwrap();
    let [ast::AnySelf::String(string), ast::AnySelf::Self_(pair)] =
        root.self_().collect::<Vec<_>>()[..]
    else {
        panic!("{}", *root)
    };
    assert_eq!(string.mixed().and_then(smalti::Value::text), Some("+"));
    assert!(pair.children().all(|child| matches!(child, ast::AnySelf::Visitor_(_))));
    let tokens = [root.cast_(), root.r#fn(), root.http_code()].map(|leaf| leaf.unwrap().text);
    assert_eq!((tokens, root.http_code_()), (["x", "1", "!"], true));
}
