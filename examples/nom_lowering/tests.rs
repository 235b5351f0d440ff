use smalti::combinators::MAX_DEPTH;
use smalti::{Node, Value};

use super::lower;

const PROGRAM: &str = r#"
let a: T<U, V>[] = `x${y}z${[1, 2,]}`
function f(a: N = 1, b): R { return a ? b : c; return }
if (a) { g(1) } else if (b not in c) { throw new E("s") } else { ; }
out: for (let i = 0; i < n; i++) { continue out }
for (const x of xs) { break }
for (;;) { do { a.b[c] += -1 } while (!(a <|> b)) }
while (true) { try { h({ k: /r/, "s": null }) } catch (e) {} finally { {} } }
k = (a, b) => a; k = a => { a-- }; k = function () { new K }
macro \< twice(${x: Expr}, ${...xs}) \> => \{ [x] \(a + ${b}) };
"#;

/// The outline of what the table makes of `node`, with `?` for each error and each form of the cover.
fn by_table(node: Node<'_>) -> String {
    let value = |(_, value)| match value {
        Value::Node(node) => Some(by_table(node)),
        other => other.token().map(|leaf| leaf.text.into()),
    };
    let parts: Vec<String> = node.values().filter_map(value).collect();
    let is_token = |value: Value<'_>| value.token().is_some_and(|leaf| leaf.range == node.range());
    match &parts[..] {
        _ if node.is_error() || node.kind().starts_with("Cover") => "?".into(),
        [only] if node.values().all(|(_, value)| is_token(value)) => only.clone(),
        _ => format!("({})", [vec![node.kind().into()], parts].concat().join(" ")),
    }
}

#[track_caller]
fn check(text: &str) {
    let (parse, (outline, diagnostics)) = (smalti::toy().parse(text), lower(text));
    assert_eq!(outline, by_table(parse.ast()), "{text}");
    assert!(diagnostics.is_empty() || !parse.is_valid(), "{text}: {diagnostics:?}");
    let slips = parse.ast().tree().cover_tree().diagnostics();
    assert!(slips.iter().all(|slip| diagnostics.contains(slip)), "{text}");
}

#[test]
fn a_program_is_lowered_as_the_table_lowers_it() {
    assert!(smalti::toy().parse(PROGRAM).is_valid());
    check(PROGRAM);
}

#[test]
fn so_is_each_line_with_any_one_token_left_out() {
    for line in PROGRAM.lines() {
        for token in smalti::toy().parse(line).ast().tokens() {
            check(
                &[&line[..token.range.start().into()], " ", &line[token.range.end().into()..]]
                    .concat(),
            );
        }
    }
}

#[test]
fn an_error_of_the_lowering_is_a_diagnostic() {
    let (outline, diagnostics) = lower("f(a) = 1;");
    assert_eq!(outline, "(Program (ExpressionStatement (Assign (Call f a) = 1)))");
    assert_eq!(diagnostics[0].to_string(), "error[misplaced] 0..4: this cannot be assigned to");
}

#[test]
fn chains_need_no_stack_and_deep_nesting_is_a_diagnostic() {
    let codes = |text: String| {
        let work = move || {
            let (program, diagnostics) =
                smalti::toy().parse_cover(text).lower(crate::lower::statements);
            // Dropping these plain types would recurse along a chain.
            std::mem::forget(program);
            diagnostics.into_iter().map(|found| found.code.to_string()).collect::<Vec<_>>()
        };
        std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap()
    };
    assert_eq!(codes("a.f() + ".repeat(20_000) + "z"), [""; 0]);
    assert_eq!(codes("if (a) {} else ".repeat(20_000) + "{}"), [""; 0]);
    for (open, close) in [("[", "]"), ("function () { return ", "}"), ("{ a: ", "}")] {
        let nested = |depth| format!("x = {}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(codes(nested(MAX_DEPTH / 3)), [""; 0]);
        assert_eq!(codes(nested(1000))[0], "too-deep");
    }
}
