//! Templates that are filled at run time.

use smalti::quasi::{Code, Quote, Template, Value};
use smalti::{TextRange, javascript};

fn code(text: &str) -> Value {
    Code::parse(javascript(), text).unwrap().into()
}

fn codes(texts: &[&str]) -> Value {
    texts.iter().map(|text| code(text)).collect()
}

/// Fills the hole `x`.
#[track_caller]
fn check(template: &str, x: impl Into<Value>, wanted: &str) {
    let filled = Template::new(javascript(), template).unwrap().fill([("x", x.into())]);
    assert_eq!(
        filled.map_or_else(|error| error.diagnostic().message.clone(), |code| code.to_string()),
        wanted
    );
}

#[test]
fn any_fragment_can_be_quoted() {
    let kinds = |text| {
        let code = Code::parse(javascript(), text).unwrap();
        code.nodes().iter().map(|node| node.kind()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(kinds("a + b"), "BinaryExpression");
    assert_eq!(kinds("a(); if (b) c();"), "ExpressionStatement IfStatement");
    assert_eq!(kinds("static #a = 1; get b() {}"), "PropertyDefinition MethodDefinition");
    assert_eq!(kinds("a: 1, ...b"), "Property SpreadElement");
    assert_eq!(kinds("case 1: default:"), "SwitchCase SwitchCase");
    assert_eq!(kinds("yield a"), "YieldExpression");
    assert_eq!(kinds("return a;"), "ReturnStatement");
    assert_eq!(kinds(r"\( {} )"), "ObjectExpression");
    assert_eq!(kinds(r"\{ }"), "BlockStatement");
    assert_eq!(kinds(r"\< attempt { a(); } otherwise { b(); } \>"), "CoverFlow");
    assert_eq!(kinds(""), "");
    assert!(Code::parse(javascript(), "attempt { a(); } otherwise { b(); }").is_err());
}

#[test]
fn a_form_that_no_rule_knows_takes_values_too() {
    check(r"\< unless (!${x}) { go(); } \>", code("a || b"), "unless (!(a || b)) { go(); }");
    check("while (a) ${x}", code(r"\< retry (3) { b(); } \>"), "while (a) retry (3) { b(); }");
}

#[test]
fn a_cover_tree_reads_as_its_place_has_it_and_an_ast_stays_what_it_is() {
    check("if (a) ${x}", code("{}"), "if (a) {}");
    check("() => ${x}", code("{ a: 1 }"), "() => ({ a: 1 })");
    check("() => ${x}", code(r"\{ a: 1 }"), "() => { a: 1 }");
    check("if (a) ${x}", code(r"\( {} )"), "if (a) ({})");
    check("${x}\nf();", code("function f() {}"), "function f() {}\nf();");
    check("${x}(1);", code("function (a) {}"), "(function (a) {})(1);");
    check("${x}(1);", code("function f(a) {}"), "(function f(a) {})(1);");
    check("f(${x})", code("a, b"), "f((a, b))");
    check("f(${...x})", code("a, b"), "f(a, b)");
    check("let ${x} = y;", code("{ a, b: [c] }"), "let { a, b: [c] } = y;");
    check("() => ${x}", code("a(); return b;"), "() => { a(); return b; }");
}

#[test]
fn lists_take_the_separator_of_their_place() {
    check("[${...x}]", codes(&["a", "b, c"]), "[a, (b, c)]");
    check("{ ${...x} }", codes(&["a: 1", "b() {}"]), "{ a: 1, b() {} }");
    check("{ ${...x} }", codes(&["a();", "b();"]), "{ a(); b(); }");
    check(
        "class A {\n  ${...x}\n}",
        codes(&["a = 1", "[b]() {\n  c();\n}"]),
        "class A {\n  a = 1\n  ;[b]() {\n    c();\n  }\n}",
    );
    check(
        "switch (a) { ${...x} }",
        codes(&["case 1: b();", "default:"]),
        "switch (a) { case 1: b(); default: }",
    );
    check("let ${...x};", codes(&["a = 1", "b"]), "let a = 1, b;");
    check("f(a, ${x})", Value::list([None::<i32>]).items().unwrap()[0].clone(), "f(a)");
    check(r"[${...\< [${...\< -${x} \>}] \>}]", vec![vec![1, -2], vec![]], "[[-1, - -2], []]");
}

#[test]
fn a_string_is_a_literal_or_a_name_and_never_code() {
    check("f(${x})", "\"); evil(\"\\\n\u{2028}\0", r#"f("\"); evil(\"\\\n\u2028\u0000")"#);
    check("`${${x}}`", "`${a}`", "`${\"`${a}`\"}`");
    check("${x}", "name", "\"name\"");
    check("a.${x}", "class", "a.class");
    check("function ${x}() {}", "größe", "function größe() {}");
    check("${x: Identifier} + 1", "a", "a + 1");
    check("a.${x}", "b; evil()", "`\"b; evil()\"` does not fit the hole `x`");
    check("${x: Name}", "a.b", "\"a.b\" is not a name, and does not fit the hole `x`");
    check(
        "${x}",
        Value::name(r"\u0074his"),
        r#""\\u0074his" is not a name, and does not fit the hole `x`"#,
    );
}

#[test]
fn a_keyword_is_a_name_only_as_a_key() {
    for keyword in ["this", "debugger", "null", "new", "class"] {
        let refusal = format!("`{keyword}` is a keyword, and does not fit the hole `x`");
        for template in [
            "${x}",
            "${x};",
            "f(); ${x};",
            "f(${x})",
            "let ${x} = 1;",
            "${x}()",
            "${x} = 1;",
            "${x}.a",
            "{ ${x}; }",
        ] {
            check(template, Value::name(keyword), &refusal);
        }
        check("let ${x} = 1;", keyword, &refusal);
        check("${x: Name}", keyword, &refusal);
        check("a.${x}", Value::name(keyword), &format!("a.{keyword}"));
        check("${x}: 1", Value::name(keyword), &format!("{keyword}: 1"));
    }
}

#[test]
fn a_string_is_a_literal_in_the_form_that_its_language_has() {
    let fill = |settings: &str, operands: &str, template: &str, x: Value| {
        let language = smalti::Language::new(&format!(
            r#"smalti 1; language own extends c_like; {settings}
            Statement = Expr ";";
            Expr = Name | Number | Call | Member {operands};
            Call = callee: Expr "(" argument: Expr ")";
            Member = object: Expr "." name: Name;"#
        ));
        let filled = Template::new(&language.unwrap(), template).unwrap().fill([("x", x)]);
        filled.map_or_else(|error| error.diagnostic().message.clone(), |code| code.to_string())
    };
    let text = "| Text; Text = TemplateOpen parts: TemplateText TemplateClose";
    let dollars = r#"template "\"" "${" "}";"#;
    assert_eq!(fill(dollars, text, "f(${x})", "hello".into()), r#"f("hello")"#);
    assert_eq!(fill(dollars, text, "f(${x})", "$a ${b} \"\\".into()), r#"f("$a \${b} \"\\")"#);
    assert_eq!(fill(dollars, text, "a.${x}", "b".into()), "a.b");
    let slashes = r#"template "\"" "\\(" ")";"#;
    assert_eq!(fill(slashes, text, "f(${x})", r"\(a)".into()), r#"f("\\(a)")"#);
    let doubled = r#"template "\"" "{" "}" raw doubled;"#;
    assert_eq!(fill(doubled, text, "f(${x})", "{\"".into()), r#"f("{{""")"#);
    for settings in ["", "string none;"] {
        assert!(fill(settings, "", "f(${x})", "hello".into()).contains("does not fit"));
        assert_eq!(fill(settings, "", "a.${x}", "b".into()), "a.b");
    }
}

#[test]
fn a_char_is_a_character_where_the_language_has_those() {
    check("f(${x})", 'a', r#"f("a")"#);
    let template = Template::new(smalti::go(), "f(${...x})").unwrap();
    let code = template.fill([("x", vec!['a', '\'', '\0'].into())]).unwrap();
    assert_eq!(code.text(), r"f('a', '\'', '\u0000')");
}

#[test]
fn nothing_fills_only_a_hole_that_can_be_left_out() {
    let nothing = || smalti::quasi::Splice::to_value(&None::<i32>);
    let needed =
        ["${x}(1)", "${x} - 1", "${x}[0];", "let a = ${x}\nf()", "let a = ${x}, b;", "f(${x}(1))"];
    for template in needed {
        check(template, nothing(), "the hole `x` cannot be left empty");
        check(template, code(""), "the hole `x` cannot be left empty");
    }
    check("f(${x}, a)", nothing(), "f(a)");
    check("x = (${x}, a)", nothing(), "x = (a)");
    check("x = function ${x}() {}", nothing(), "x = function() {}");
    check("{ ${x}; f(); }", nothing(), "{ f(); }");
    check("{\n  ${...x}\n  (f)();\n}", codes(&[]), "{\n  (f)();\n}");
}

#[test]
fn numbers_stay_numbers() {
    check("${x} ** 2", -1, "(-1) ** 2");
    check("${x}.toFixed()", 1, "(1).toFixed()");
    let member = Template::new(javascript(), "${o}.${n}").unwrap();
    assert_eq!(member.fill([("o", 1.into()), ("n", "x".into())]).unwrap().text(), "(1).x");
    check("${x}", 1e300, "1e300");
    check("${x}", f64::NAN, "the number NaN does not fit the hole `x`");
}

#[test]
fn a_value_that_does_not_fit_names_its_hole() {
    check("${x} + 1", code("if (a) b();"), "`if (a) b();` does not fit the hole `x`");
    check("${x} + 1;", code("a();"), "`a();` does not fit the hole `x`");
    check("${x} = 1", code("a + b"), "`a + b` does not fit the hole `x`");
    check("f(${x: Literal})", code("a"), "`a` does not fit the hole `x`, which takes Literal");
    check("f(${x})", codes(&["a"]), "a list does not fit the hole `x`");
    check("f(${y})", 1, "the hole `y` has no value");
    check(
        "f(${x})",
        Code::parse(smalti::go(), "a").unwrap(),
        "code of go does not fit the hole `x`",
    );
    let rows = Template::new(javascript(), r"f(${...\< ${a} + ${b} \>})").unwrap();
    let error = rows.fill([("a", vec![1].into()), ("b", vec![1, 2].into())]).unwrap_err();
    assert_eq!(error.diagnostic().message, "the hole `b` has 2 items, but `a` has 1");
}

#[test]
fn code_of_a_base_language_fits_its_extension() {
    let template = Template::new(smalti::typescript(), "${x} as T").unwrap();
    assert_eq!(template.fill([("x", code("a || b"))]).unwrap().text(), "(a || b) as T");
}

#[test]
fn spliced_code_remembers_where_it_was_written() {
    let parse = javascript().parse("let total =\n  price + tax;");
    let sum = parse.ast().descendants().find(|node| node.kind() == "BinaryExpression").unwrap();
    let template = Template::named(javascript(), "double", "${x} * 2").unwrap();
    let built = template.fill([("x", Code::from_node(&parse, sum).unwrap().into())]).unwrap();
    assert_eq!(built.text(), "(price + tax) * 2");
    let place = |start: u32, end: u32| {
        built.origin(TextRange::new(start.into(), end.into())).unwrap().place().to_string()
    };
    assert_eq!([place(9, 12), place(16, 17)], ["<source>:2:11", "double:1:8"]);
}

#[test]
fn a_node_of_another_text_is_refused() {
    let (short, long) = (smalti::toy().parse("a;"), smalti::toy().parse(r"first; \< b \>;"));
    let quote = long.ast().descendants().find(|node| node.kind() == "Quote").unwrap();
    let errors =
        [Code::from_node(&short, quote).unwrap_err(), Quote::new(&short, quote).unwrap_err()];
    for error in errors {
        assert_eq!(error.diagnostic().message, "the node is of another text");
    }
}
