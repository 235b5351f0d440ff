//! What the AST says of a node: its relatives, tokens, values and comments.

use smalti::ast::Placement::{Dangling, Leading, Trailing};
use smalti::{Edit, Language, TextRange, bundled, javascript};

#[test]
fn links_agree_with_the_children_of_each_node_also_after_an_edit() {
    let mut parse = javascript().parse("f(a, [b, , c]); if (d) { e = { g } } else h +;");
    for _ in 0..2 {
        let (tree, syntax) = (parse.ast().tree(), parse.ast().tree().syntax_map());
        for node in parse.ast().descendants() {
            let children: Vec<_> = node.children().collect();
            assert!(children.iter().all(|child| child.parent() == Some(node)));
            let first = children.first().copied();
            assert!(
                std::iter::successors(first, |it| it.next_sibling()).eq(children.iter().copied())
            );
            let last = children.last().copied();
            assert!(
                std::iter::successors(last, |it| it.previous_sibling())
                    .eq(children.iter().rev().copied())
            );
            assert_eq!(tree.node(node.id()), Some(node));
            assert_eq!(
                node.tokens().map(|it| it.text).collect::<String>(),
                node.text().replace(' ', "")
            );
            assert!(syntax.get(node).unwrap().text_range().contains_range(node.range()));
        }
        drop(syntax);
        parse.edit(&Edit::new(TextRange::new(2.into(), 3.into()), "x.y(z)")).unwrap();
    }
}

#[test]
fn a_node_knows_its_field_its_sort_and_its_rowan_node() {
    let parse = javascript().parse("a\n;(b)");
    let (tree, syntax) = (parse.ast().tree(), parse.ast().tree().syntax_map());
    let name = tree.node_at(0.into());
    let facts = [name, name.parent().unwrap()].map(|it| (it.field_name(), it.sort()));
    assert_eq!(facts, [(Some("expression"), Some("Expr")), (Some("body"), Some("Statement"))]);
    assert_eq!(format!("{:?}", syntax.get(name).unwrap()), "Identifier@0..1");
    assert!(format!("{:#?}", parse.syntax()).contains("Name@4..5 \"b\""));
}

#[test]
fn a_comment_belongs_to_the_node_that_it_is_about() {
    let text = "/*1*/ f(/*2*/); //3\n/*4*/\ng(a, //5\n /*6*/ b /*7*/);\n{ //8\n h }\n//9";
    let parse = javascript().parse(text);
    let all: Vec<_> =
        parse.ast().tree().comments().map(|it| (it.owner.text(), it.placement)).collect();
    let (f, g) = ("f(/*2*/);", "g(a, //5\n /*6*/ b /*7*/);");
    let expected = [
        (f, Leading),
        ("f(/*2*/)", Dangling),
        (f, Trailing),
        (g, Leading),
        ("a", Trailing),
        ("b", Leading),
        ("b", Trailing),
        ("h", Leading),
        ("{ //8\n h }", Trailing),
    ];
    assert_eq!(all, expected);
    assert_eq!(parse.ast().descendants().map(|node| node.comments().len()).sum::<usize>(), 9);
    assert_eq!(javascript().parse("// a").ast().comments().next().unwrap().placement, Dangling);
}

#[test]
fn a_string_is_cooked_by_the_escapes_of_its_definition() {
    let own = r##"smalti 1; language t; string "'" raw doubled; string "r\"" raw fence "#"; T = String;"##;
    let own = Language::new(own).unwrap();
    for (language, text, value) in [
        (javascript(), r#"x = "\a\n\x41\u{1F600}\ud83d\ude00\101\0\ud800""#, "a\nA😀😀A\0\u{fffd}"),
        (javascript(), "x = 'a\\\r\nb'", "ab"),
        (javascript(), "x = `a\r\n\\`${b}`", "a\n`"),
        (bundled::jsx(), r#"<a b="\n" />"#, r"\n"),
        (bundled::go(), "package p; var a = \"\\a\\U0001F600\"", "\x07😀"),
        (bundled::go(), "package p; var a = `\\n`", r"\n"),
        (&own, "'it''s'", "it's"),
        (&own, r###"r##"a"#\"##"###, r##"a"#\"##),
    ] {
        assert_eq!(
            language.parse(text).ast().tokens().find_map(|it| it.string()).unwrap(),
            value,
            "{text}"
        );
    }
}

#[test]
fn a_number_has_a_value_and_a_suffix() {
    let own = Language::new("smalti 1; language t; token Time = /[0-9]+ms/; T = Time;").unwrap();
    for (language, text, value) in [
        (javascript(), "1_000n", (Some(1000), 1000.0, "n")),
        (javascript(), "017", (Some(15), 15.0, "")),
        (javascript(), ".5e1", (None, 5.0, "")),
        (bundled::json(), "-2", (Some(-2), -2.0, "")),
        (bundled::go(), "package p; var a = 0x1.8p1", (None, 3.0, "")),
        (&own, "20ms", (Some(20), 20.0, "ms")),
    ] {
        let parse = language.parse(text);
        let number = parse.ast().tokens().find_map(|it| it.number()).unwrap();
        assert_eq!((number.integer, number.float, number.suffix), value, "{text}");
    }
}
