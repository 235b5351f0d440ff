//! Partial parsing, with the examples of Beckmann and others.

use expect_test::expect;
use smalti::assist::{Child, Editor, Grammar, Input, Outcome, Tree};

use crate::{assistant, at_cursor};

const LISTING_1: &str = "
    expr -> add | mul | id | closure | new_
    id -> <name> | <number>
    new_ -> new expr
    add -> expr + expr
    mul -> expr * expr
    closure -> id => expr";

fn texts(trees: &[Tree]) -> Vec<String> {
    trees.iter().map(Tree::to_string).collect()
}

fn subtrees(tree: &Tree) -> Vec<Tree> {
    let subtree = |child: &Child| if let Child::Tree(it) = child { Some(it.clone()) } else { None };
    tree.children().iter().filter_map(subtree).collect()
}

fn has(tree: &Tree, wanted: &Tree) -> bool {
    tree.is(wanted) || subtrees(tree).iter().any(|child| has(child, wanted))
}

fn editor(language: &'static str, marked: &str) -> Editor<'static> {
    let (parse, cursor) = at_cursor(assistant(language), marked);
    assistant(language).editor(&parse, cursor)
}

fn type_in(editor: &mut Editor<'_>, keys: &str) -> Vec<Tree> {
    match keys.chars().map(|key| editor.key(key)).last() {
        Some(Outcome::Tree(tree)) => vec![tree],
        Some(Outcome::Choices(choices)) => choices,
        _ => Vec::new(),
    }
}

/// Types each of `lines` key by key at the mark of `marked`, and expects the tree of a full parse.
#[track_caller]
pub fn check_typing(language: &'static str, marked: &str, lines: &[&str]) {
    let assistant = assistant(language);
    let outcome = |line: &&str| {
        let (mut editor, whole) = (editor(language, marked), marked.replace('‸', line));
        type_in(&mut editor, line);
        assert_eq!(editor.text(), whole);
        editor.choose(0);
        let parse = assistant.language().parse(whole);
        assert!(parse.is_valid(), "{line}");
        [editor.tree(), &assistant.tree(&parse)].map(|tree| format!("{tree:?}"))
    };
    let wrong = lines.iter().map(outcome).filter(|[typed, parsed]| typed != parsed);
    assert_eq!(Vec::from_iter(wrong), [[""; 2]; 0]);
}

#[test]
fn the_results_are_the_least_partial_trees() {
    let grammar = Grammar::from_bnf(LISTING_1).unwrap();
    let parse = |text| grammar.parse_partial("expr", &[Input::Text(text)]);
    assert_eq!(texts(&parse("n")), ["n", "new _"]);
    assert_eq!(texts(&parse("new")), ["new _"]);
    assert_eq!(format!("{:?}", parse("2+")), "[add(id(2) + _)]");
    assert_eq!(texts(&parse("+")), [""; 0]);
}

#[test]
fn a_definition_gives_them_too() {
    let parse = |text| assistant("javascript").parse_partial("Expr", &[Input::Text(text)]);
    assert_eq!(texts(&parse("n")), ["n", "null", "new _", "new . target"]);
    expect!["2 + _"].assert_eq(&texts(&parse("2+")).join("\n"));
    assert_eq!(texts(&parse("f(a ? [b")), ["f ( a ? [ b ] : _ )"]);
}

#[test]
fn subtrees_are_reused_by_identity() {
    let grammar = Grammar::from_bnf(LISTING_1).unwrap();
    let plain = |input: &[Input<'_>]| grammar.parse_partial("expr", input);
    let defined = |input: &[Input<'_>]| assistant("javascript").parse_partial("Expr", input);
    for parse in [&plain as &dyn Fn(&[Input<'_>]) -> Vec<Tree>, &defined] {
        let (left, right) =
            (parse(&[Input::Text("2*3")]).remove(0), parse(&[Input::Text("4")]).remove(0));
        assert!(matches!(&parse(&[Input::Tree(left.clone())])[..], [only] if only.is(&left)));
        let join = |sign| {
            parse(&[Input::Tree(left.clone()), Input::Text(sign), Input::Tree(right.clone())])
        };
        let (sum, product) = (join("+"), join("*"));
        assert_eq!(
            (texts(&sum), texts(&product)),
            (vec!["2 * 3 + 4".into()], vec!["2 * 3 * 4".into()])
        );
        let [first, second] = &subtrees(&product[0])[..] else { panic!("{product:?}") };
        assert!(first.is(&left) && second.is(&right));
    }
}

#[test]
fn a_plus_after_a_sum_has_both_readings() {
    let grammar = Grammar::from_bnf("E -> E + T | T\nT -> T ++ | <number>").unwrap();
    assert_eq!(texts(&type_in(&mut grammar.editor(), "1+2+3+")), ["1 + 2 + 3 + _", "1 + 2 + 3 ++"]);
    expect![[r#"
        a + b + c + _ ;
        a + b + c ++ ;"#]]
    .assert_eq(&texts(&type_in(&mut editor("javascript", "a+b+c‸;"), "+")).join("\n"));
}

#[test]
fn a_key_extends_wraps_or_stringifies() {
    let after = |marked, keys| format!("{:?}", type_in(&mut editor("arith", marked), keys));
    expect!["[Program(Expr(( Number(123) )))]"].assert_eq(&after("(12‸)", "3"));
    expect!["[Program(Expr(( Binary(Number(12) + _) )))]"].assert_eq(&after("(12‸)", "+"));
    expect!["[Program(Binary(Number(321) + Number(456)))]"].assert_eq(&after("321‸456", "+"));
    expect!["[Program(Binary(Binary(Number(1) + Number(2)) - _))]"].assert_eq(&after("1+2‸", "-"));
}

#[test]
fn a_keystroke_keeps_the_nodes_around_it() {
    let mut editor = editor("javascript", "first(1, 2);\nx = y‸;\nlast(3);\n");
    let before = subtrees(editor.tree());
    let after = type_in(&mut editor, ".z").remove(0);
    assert!(has(&after, &before[0]) && has(&after, &before[2]) && !has(&after, &before[1]));
}

#[test]
fn a_key_that_fits_nowhere_waits() {
    let mut editor = editor("arith", "1+‸");
    assert!(matches!(editor.key(')'), Outcome::Stuck));
    assert_eq!((editor.pending(), editor.text().as_str()), (")", "1+)"));
}

#[test]
fn lines_typed_into_a_hole_give_the_tree_of_a_full_parse() {
    check_typing(
        "javascript",
        "async function f() {\n  before();\n  ‸\n  after.x = 1;\n}\n",
        &[
            "mock.uri.params = mock.uri.params || {}",
            "const { a, b: [c = 1], ...rest } = await load('x', `y${z}`);",
            "if (!a || typeof b !== \"string\") throw new TypeError('b: ' + b);",
            "for (let i = 0; i < n; i++) total += xs[i] ** 2;",
            "return xs.filter((x, i) => x?.ok && /a+b/g.test(x)).length / 2;",
            "x = /* why */ new Map(); // and so",
            "if (det < 0) sx = - sx;",
            "do { n >>>= 1 } while (n);",
            "class A extends B { static #n = 1.5e3; get n() { return A.#n } }",
            "[a, b] = [b, a];",
        ],
    );
}

#[test]
fn a_line_that_took_in_the_next_gives_it_back_in_a_long_block() {
    let rest = "  position.x = te[12];\n".repeat(40);
    check_typing(
        "javascript",
        &format!("function f() {{\n  before();\n  ‸\n\n{rest}}}\n"),
        &["if ( det < 0 ) sx = - sx;", "while (a) b = /* c */ !d;"],
    );
}

#[test]
fn a_comment_that_begins_or_ends_changes_the_code_after_it() {
    check_typing("javascript", "a();‸ b();\nc();\n", &["//"]);
    check_typing("javascript", "a(); // note‸ b();\nc();\n", &["\n"]);
    check_typing("javascript", "a();\n‸\nc();\n", &["b = f(1) // note", "b /* note */ = 1"]);
    check_typing("go", "package p\nfunc f() {\n\t‸\n}\n", &["g(x) // note", "a := b // note"]);
}

#[test]
fn a_deep_tree_is_built_shown_and_dropped_on_a_small_stack() {
    let text = format!("{}1", "1+".repeat(50_000));
    let tree = assistant("arith").tree(&assistant("arith").language().parse(&*text));
    assert_eq!((tree.text(), format!("{tree:?}").matches('+').count()), (text, 50_000));
}
