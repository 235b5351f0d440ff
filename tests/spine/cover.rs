//! How the stock cover and the toy language group the cases of Temper's design.

use smalti::cover::Flat;
use smalti::{Language, c_like, toy};

/// The statements of `text`, with `⟨ ⟩` around each node of more than one child.
#[track_caller]
fn groups(language: &Language, text: &str, expected: &str) {
    let parse = language.parse(text);
    assert_eq!(parse.diagnostics(), [], "{text}");
    let mut open = vec![Vec::<String>::new()];
    for element in parse.flatten() {
        let child = match element {
            Flat::Open(_) => {
                open.push(Vec::new());
                continue;
            }
            Flat::Token(token) if token.range().is_empty() => continue,
            Flat::Token(token) => text[token.range()].into(),
            Flat::Close => match open.pop().unwrap() {
                children if children.len() == 1 || open.len() == 1 => children.join(" "),
                children => format!("⟨{}⟩", children.join(" ")),
            },
        };
        open.last_mut().unwrap().push(child);
    }
    assert_eq!(open[0][0], expected);
}

#[track_caller]
fn covers(text: &str, expected: &str) {
    groups(c_like(), text, expected);
}

/// The AST of the toy statements in `text`.
#[track_caller]
fn lowers(text: &str, expected: &str) {
    let parse = toy().parse(text);
    assert_eq!(parse.diagnostics(), [], "{text}");
    let statements: Vec<_> = parse.ast().children().map(|node| node.outline()).collect();
    assert_eq!(statements.join(" "), expected);
}

#[test]
fn each_kind_of_operator() {
    covers("-a * b + c", "⟨⟨⟨- a⟩ * b⟩ + c⟩");
    covers("a - b - c", "⟨⟨a - b⟩ - c⟩");
    covers("a = b = c", "⟨a = ⟨b = c⟩⟩");
    covers("a++ + ++b", "⟨⟨a ++⟩ + ⟨++ b⟩⟩");
    covers("a ? b : c ? d : e", "⟨a ? b : ⟨c ? d : e⟩⟩");
    covers("a.b(c)[d]", "⟨⟨⟨a . b⟩ ( c )⟩ [ d ]⟩");
    covers("(a + b) * c", "⟨⟨( ⟨a + b⟩ )⟩ * c⟩");
}

#[test]
fn separators_take_any_number_of_operands_and_missing_ones() {
    covers("a, b, c", "⟨a , b , c⟩");
    covers("[a,, b,]", "⟨[ ⟨a , , b ,⟩ ]⟩");
    covers("[,]", "⟨[ , ]⟩");
    covers("for (;;) {}", "⟨for ( ; ; ) ⟨{ }⟩⟩");
}

#[test]
fn a_body_needs_no_braces() {
    covers("if (c) --x;", "⟨if ( c ) ⟨⟨-- x⟩ ;⟩⟩");
    covers("while (c) (f)(x);", "⟨while ( c ) ⟨⟨⟨( f )⟩ ( x )⟩ ;⟩⟩");
}

#[test]
fn else_takes_the_nearest_if() {
    covers("if (a) if (b) x; else y;", "⟨if ( a ) ⟨if ( b ) ⟨x ;⟩ else ⟨y ;⟩⟩⟩");
    covers(
        "if (a) if (b) x; else y; else if (c) z;",
        "⟨if ( a ) ⟨if ( b ) ⟨x ;⟩ else ⟨y ;⟩⟩ else ⟨if ( c ) ⟨z ;⟩⟩⟩",
    );
    assert!(!toy().parse("if (a) {} else {} else if (b) {}").is_valid());
}

#[test]
fn while_joins_only_a_do() {
    covers("do x; while (b); y;", "⟨do ⟨x ;⟩ while ( b ) ;⟩ ⟨y ;⟩");
    covers("do {x} while (a); while (b) {y}", "⟨do ⟨{ x }⟩ while ( a ) ;⟩ ⟨while ( b ) ⟨{ y }⟩⟩");
    covers("if (a) {x} while (b) {y}", "⟨if ( a ) ⟨{ x }⟩⟩ ⟨while ( b ) ⟨{ y }⟩⟩");
}

#[test]
fn infix_braces_do_not_chain() {
    covers("while (b) {x} {y}", "⟨while ( b ) ⟨{ x }⟩⟩ ⟨{ y }⟩");
    covers("until (b) {x} {y}", "⟨until ( b ) { x }⟩ ⟨{ y }⟩");
    covers("p = Point {x};", "⟨⟨p = ⟨Point { x }⟩⟩ ;⟩");
    covers("p = f(a) {x};", "⟨⟨p = ⟨⟨f ( a )⟩ { x }⟩⟩ ;⟩");
}

#[test]
fn words_join_flow_control_that_no_rule_names() {
    covers("try {a} catch (e) {b}\nfinally {c}", "⟨try { a } catch ( e ) { b } finally { c }⟩");
    covers(
        "unless (a) {x} otherwise when (b) {y}",
        "⟨unless ( a ) { x } otherwise when ( b ) { y }⟩",
    );
    covers("loop {a}\nrepeat {b}", "⟨loop { a }⟩ ⟨repeat { b }⟩");
}

#[test]
fn the_flavours_of_colon() {
    covers("a ? b : c", "⟨a ? b : c⟩");
    covers("case a ? b : c: x;", "⟨case ⟨a ? b : c⟩ :⟩ ⟨x ;⟩");
    covers("outer: while (a) {x}", "⟨outer : ⟨while ( a ) ⟨{ x }⟩⟩⟩");
    covers("f(a: A, b: B)", "⟨f ( ⟨⟨a : A⟩ , ⟨b : B⟩⟩ )⟩");
    covers("x = {k: v, j: a ? b : c}", "⟨x = ⟨{ ⟨⟨k : v⟩ , ⟨j : ⟨a ? b : c⟩⟩⟩ }⟩⟩");
}

#[test]
fn return_is_a_prefix() {
    covers("return -1;", "⟨return ⟨⟨- 1⟩ ;⟩⟩");
    covers("return (a) + b;", "⟨return ⟨⟨⟨( a )⟩ + b⟩ ;⟩⟩");
    covers("x -1;", "⟨⟨x - 1⟩ ;⟩");
}

#[test]
fn angle_brackets_group_only_in_types() {
    lowers("f(a < b, c > d)", "(ExpressionStatement (Call f (Binary a < b) (Binary c > d)))");
    lowers("let x: Map<K, V> = y", "(Let let x (NamedType Map K V) y)");
}

#[test]
fn a_custom_operator_binds_like_its_first_character() {
    let open = Language::new(r#"smalti 1; language open extends toy; custom operators "<>=";"#);
    groups(&open.unwrap(), "a + b <=> c && d", "⟨⟨⟨a + b⟩ <=> c⟩ && d⟩");
    groups(toy(), "a + b %% c |> d == e", "⟨⟨a + ⟨b %% c⟩⟩ |> ⟨d == e⟩⟩");
}

#[test]
fn two_words_can_be_one_operator() {
    groups(toy(), "a not in b && c is not d", "⟨⟨a not in b⟩ && ⟨c is not d⟩⟩");
}

#[test]
fn a_template_is_one_operand_and_its_holes_are_not_calls() {
    groups(toy(), "`a${b}c${`d${e}`}` + f", "⟨⟨`a${ b }c${ ⟨`d${ e }`⟩ }`⟩ + f⟩");
}

#[test]
fn the_toy_language_has_named_fields() {
    let parse = toy().parse("function f(a: A[] = 1): B { for (let x of a) { g(x) } }");
    let function = parse.ast().field("body").unwrap();
    assert_eq!(function.field("name").unwrap().text(), "f");
    assert_eq!(
        function.field("parameters").unwrap().field("annotation").unwrap().kind(),
        "ArrayType"
    );
    assert_eq!(function.field("body").unwrap().field("body").unwrap().kind(), "ForOf");
}

#[test]
fn each_well_formedness_check_has_a_code_and_leaves_a_tree() {
    for (text, code) in [
        ("x = 1x;", "malformed-token"),
        ("x = \"open\ny;", "unclosed-token"),
        ("x = 1; /* open", "unclosed-token"),
        ("x = 1 § ;", "unknown-character"),
        ("f(x;", "missing-token"),
        ("x; } y;", "unexpected-token"),
        ("x = ;", "missing-operand"),
        ("x = a ? b;", "missing-token"),
        ("unless (a) { b }", "unknown-form"),
    ] {
        let parse = toy().parse(text);
        let codes: Vec<_> = parse.diagnostics().iter().map(|found| found.code.as_str()).collect();
        assert_eq!(codes, [code], "{text}");
        assert_eq!(parse.syntax().to_string(), text);
    }
}

#[test]
fn damage_stays_in_its_statement_or_list_element() {
    let parse = toy().parse("a();\n{ b(); f(1, *, 3); c(); }\nd();");
    let calls = parse.ast().descendants().filter(|node| node.kind() == "Call");
    let calls: Vec<_> = calls.map(|call| call.text()).collect();
    assert_eq!(calls, ["a()", "b()", "f(1, *, 3)", "c()", "d()"]);
    let numbers = parse.ast().descendants().filter(|node| node.kind() == "Number");
    assert_eq!(numbers.map(|number| number.text()).collect::<Vec<_>>(), ["1", "3"]);
}
