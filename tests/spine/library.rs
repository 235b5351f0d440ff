//! What an embedder relies on.

use smalti::{Diagnostic, Language, Node, Parse, javascript, toy};

/// A language of calls whose `semicolons` setting is `policy`.
fn with_semicolons(policy: &str) -> Language {
    let rules = r#"
        Program = body: Statement*;
        Statement = Expr ";";
        Expr = Name | Call;
        Call = callee: Expr "(" argument: Expr? ")";"#;
    Language::new(&format!("smalti 1; language calls extends c_like; semicolons {policy}; {rules}"))
        .unwrap()
}

#[test]
fn threads_share_a_language_and_hand_back_parses() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    let language: &Language = shareable(javascript());
    let parses: [Parse; 2] = std::thread::scope(|scope| {
        let threads = ["a + b", "a +"].map(|text| scope.spawn(move || language.parse(text)));
        threads.map(|thread| shareable(thread.join().unwrap()))
    });
    assert_eq!(parses.map(|parse| parse.is_valid()), [true, false]);
}

#[test]
fn each_semicolon_policy_reads_a_line_break_its_own_way() {
    let inserted = |policy| {
        let parse = with_semicolons(policy).parse("a\n(b)\nc;");
        let offsets = parse.inserted_semicolons().into_iter().map(|edit| edit.range.start().into());
        offsets.collect::<Vec<u32>>()
    };
    assert_eq!(inserted("none"), [0; 0]);
    assert_eq!(inserted("syntactic"), [5]);
    assert_eq!(inserted(r#"lexical after Name ")""#), [1, 5]);
    assert!(!with_semicolons("none").parse("a\nb;").is_valid());
}

#[test]
fn a_function_is_a_check_on_the_whole_tree() {
    let strict = toy().with_check(|root: Node<'_>, found: &mut Vec<Diagnostic>| {
        let extra = root.children().skip(1);
        found.extend(extra.map(|node| Diagnostic::error("extra", node.range(), "one is enough")));
    });
    assert_eq!(
        strict.parse("a; b;").diagnostics()[0].to_string(),
        "error[extra] 3..5: one is enough"
    );
    assert!(toy().parse("a; b;").is_valid());
}

#[test]
fn an_extension_inherits_the_checks_of_its_base() {
    let derived = Language::new("smalti 1; language derived extends javascript;").unwrap();
    assert_eq!(derived.parse(r"'\x'").diagnostics()[0].code, "invalid-escape");
}

#[test]
fn what_is_not_in_the_text_is_an_empty_token_of_the_rowan_tree() {
    let syntax = javascript().parse("f(`a`, b +").syntax();
    let tokens: Vec<_> =
        std::iter::successors(syntax.first_token(), |it| it.next_token()).collect();
    assert_eq!(tokens.iter().map(|token| token.text()).collect::<String>(), "f(`a`, b +");
    let name = |token: &smalti::SyntaxToken| javascript().parser().kind_name(token.kind());
    let empty: Vec<_> = tokens.iter().filter(|token| token.text().is_empty()).map(name).collect();
    assert_eq!(empty, ["TemplateOpen", "TemplateClose", "<Expr>", ")", ";"]);
}

#[test]
fn a_later_format_version_is_refused_by_name() {
    let error = Language::new("smalti 99; language later;").unwrap_err();
    assert_eq!(error.problems()[0].diagnostic.code, "format-version");
}

#[test]
fn a_node_contains_no_node_of_another_tree() {
    let [one, other] = ["f(a);", "g(b);"].map(|text| smalti::toy().parse(text));
    assert!(one.ast().descendants().all(|node| one.ast().contains(node)));
    assert!(!other.ast().descendants().any(|node| one.ast().contains(node)));
}

#[test]
fn a_fragment_keeps_its_sort_through_an_edit() {
    let language = smalti::javascript();
    assert!(language.sorts().any(|sort| sort == "Expr"));
    assert!(language.sorts().all(|sort| language.parse_as(sort, "").is_some()));
    let mut parse = language.parse_as("Expr", "{a: 1}").unwrap();
    let at = |start: u32, end: u32| smalti::TextRange::new(start.into(), end.into());
    parse.edit(&smalti::Edit::new(at(4, 5), "2")).unwrap();
    assert!(parse.edit(&smalti::Edit::new(at(9, 9), "")).is_err());
    assert_eq!(parse.ast().outline(), "(Fragment (ObjectExpression (Property a 2 init)))");
}

#[test]
fn problems_share_their_text_and_show_labels_on_request() {
    let parse = smalti::javascript().parse("a;\rf(b;\rc +;");
    let problems = smalti::Problem::all("a.js", parse.text(), parse.diagnostics().to_vec());
    assert!(std::sync::Arc::ptr_eq(&problems[0].text, &problems[1].text));
    let line = "a.js:2:4: error[missing-token]: missing `)`";
    assert_eq!(problems[0].to_string(), line);
    assert_eq!(format!("{:#}", problems[0]), format!("{line}\na.js:2:2: note: opened here"));
}
