//! Macros: forms, order, limits, hygiene and origins.

use expect_test::expect;
use smalti::quasi::{Error, Expansion, Macros, Template, Value};
use smalti::{Language, javascript};

const UNLESS: &str =
    r"macro \< unless (${test}) { ${...body} } \> => \< if (!${test}) { ${...body} } \>;";
const SWAP: &str =
    r"macro \< swap(${a}, ${b}); \> => \< { let tmp = ${a}; ${a} = ${b}; ${b} = tmp; } \>;";

/// The text, or else each diagnostic with the source text that it and its labels point to.
fn shown(expansion: &Expansion, source: &str) -> String {
    let show = |found: &smalti::Diagnostic| {
        let labels = found
            .labels
            .iter()
            .map(|label| format!("; {} `{}`", label.message, &source[label.range]));
        let help = found.help.iter().map(|help| format!("; {help}"));
        format!(
            "{} `{}`{}",
            found.message,
            &source[found.range],
            labels.chain(help).collect::<String>()
        )
    };
    let problems: Vec<String> = expansion.diagnostics().iter().map(show).collect();
    if problems.is_empty() { expansion.text().into() } else { problems.join("\n") }
}

#[track_caller]
fn check_in(language: &Language, definitions: &str, text: &str, wanted: &str) {
    let source = format!("{definitions}\n{text}");
    assert_eq!(shown(&Macros::new(language).expand(&source), &source), wanted);
}

#[track_caller]
fn check(definitions: &str, text: &str, wanted: &str) {
    check_in(javascript(), definitions, text, wanted);
}

#[test]
fn expansions_run_under_node() {
    // `.ci/run` installs Node.
    if std::process::Command::new("node").arg("--version").output().is_err() {
        return eprintln!("skipped: Node is not installed");
    }
    let cases: Vec<serde_json::Value> = serde_json::from_str(include_str!("macros.json")).unwrap();
    for case in cases {
        let expansion = Macros::new(javascript()).expand(case["input"].as_str().unwrap());
        let output = std::process::Command::new("node")
            .args(["--eval", expansion.text()])
            .output()
            .expect("node runs");
        assert_eq!(
            String::from_utf8_lossy(&output.stdout),
            case["prints"].as_str().unwrap(),
            "{}",
            expansion.text()
        );
    }
}

#[test]
fn a_new_form_is_a_statement_like_any_other() {
    check(UNLESS, "unless (a)\n{\n  b()\n  c()\n}\n", "if (!a) {\n  b()\n  c()\n}\n");
    check(
        UNLESS,
        "unless (a) { unless (b || c) { d(); } e(); }",
        "if (!a) { if (!(b || c)) { d(); } e(); }",
    );
    check(UNLESS, "if (a) unless (b) {} else c();", "if (a) { if (!b) { } } else c();");
    check(
        UNLESS,
        "a\nunless (b) { let c = 1, d = 2; }\n[e].f()",
        "a\nif (!b) { let c = 1, d = 2; }\n[e].f()",
    );
    check(
        UNLESS,
        "f(() => { unless (a) { if (b) c(); else d(); /* e */ } });",
        "f(() => { if (!a) { if (b) c(); else d(); /* e */ } });",
    );
    let untouched = "class A { unless(x) {} } function unless(x) {} a.unless(b); 'unless (a) {}';";
    check(UNLESS, untouched, untouched);
}

#[test]
fn forms_may_have_joiners_and_words_of_their_own() {
    let repeat =
        r"macro \< repeat ${n} times ${body} \> => \< for (let i = 0; i < ${n}; i++) ${body} \>;";
    check(
        repeat,
        "repeat a | b times { f(i); }",
        "for (let i_1 = 0; i_1 < (a | b); i_1++) { f(i); }",
    );
    let until =
        r"macro \< loop { ${...s} } until (${c}); \> => \< do { ${...s} } while (!${c}); \>;";
    check(until, "loop { a(); }\nuntil (b > 1)\nc();", "do { a(); } while (!(b > 1));\nc();");
    let choose = r"macro \< choose (${c}) { ${a} } or { ${b} } \> => \< ${c} ? ${a} : ${b} \>;";
    check(
        choose,
        "x = 1 + choose (p) { q } or { choose (r) { s } or { t } };",
        "x = 1 + (p ? q : r ? s : t);",
    );
    let names = r"macro \< names ${n: Name} { ${...x} } \> => \< const ${n} = { ${...\< ${x}: Symbol() \>} }; \>;";
    check(names, "names Color { red, green }", "const Color = { red: Symbol(), green: Symbol() };");
    let getter = r"macro \< getter ${n}; \> => \< get ${n}() { return this.all.${n}; } \>;";
    check(getter, "class A { getter size; }", "class A { get size() { return this.all.size; } }");
}

#[test]
fn templates_may_use_other_macros_and_define_them() {
    let only =
        r"macro \< only (${a}, ${b}) { ${...s} } \> => \< unless (!${a} || ${b}) { ${...s} } \>;";
    check(
        &format!("{only}\n{UNLESS}"),
        "only (p && q, r) { s(); }",
        "if (!(!(p && q) || r)) { s(); }",
    );
    let alias = r"macro \< alias(${new}, ${old}); \> => \< macro \< ${${new}}(${...x}) \> => \< ${${old}}(${...x}) \>; \>;";
    check(alias, "alias(say, print);\nsay(1, 2);", "print(1, 2);");
}

#[test]
fn a_definition_is_only_where_code_is() {
    let text = "// macro \\< a \\> => \\< b \\>;\nlet macro = `macro \\< a \\> => \\< b \\>;`; a;";
    assert_eq!(Macros::new(javascript()).expand(text).text(), text);
    check("a\nmacro \\< b \\> => \\< c \\>;", "[b].d; e.b", "a\n;\n[c].d; e.b");
    check(
        "macro \\< f(${x}) \\> // why\r\n  => \\(\r\n    g(\r\n      ${x})\r\n  )\r",
        "  f(1);\r\n",
        "  g(\r\n    1);\r\n",
    );
}

#[test]
fn a_name_that_a_template_binds_captures_no_other() {
    check(SWAP, "swap(a, b);", "{ let tmp = a; a = b; b = tmp; }");
    check(SWAP, "swap(tmp, tmp_1);", "{ let tmp_2 = tmp; tmp = tmp_1; tmp_1 = tmp_2; }");
    let keep = r"macro \< keep(${v}); \> => \< const { tmp, a: [b = c] } = ${v}; f({ tmp, b: b.tmp }); \>;";
    check(
        keep,
        "keep([tmp, a, b, c]);",
        "const { tmp: tmp_1, a: [b_1 = c] } = [tmp, a, b, c]; f({ tmp: tmp_1, b: b_1.tmp });",
    );
    let once = r"macro \< once(${v}); \> => \< const seen = ${v}; \>;";
    check(once, "once(1); once(2);", "const seen = 1; const seen_1 = 2;");
    let or = r"macro \< or(${a}, ${b}) \> => \< (t => t ? t : ${b})(${a}, t) \>;";
    check(or, "or(p, or(q, t))", "(t_1 => t_1 ? t_1 : (t_2 => t_2 ? t_2 : t)(q, t))(p, t)");
    let load = r"macro \< load(); \> => \< import { read } from 'fs'; read(); \>;";
    check(load, "load(); read;", "import { read as read_1 } from 'fs'; read_1(); read;");
    let given = r"macro \< declare(${n}); \> => \< let ${n} = 0; \>;";
    check(given, "declare(a); a;", "let a = 0; a;");
}

#[test]
#[rustfmt::skip]
fn a_binding_is_renamed_only_as_far_as_it_reaches() {
    // Each `@` is `t` in the template, and must become `t_1`.
    let check = |language, before: &str, after: &str, template: &str| {
        let definition = format!(r"macro \< m() \> => \< {} \>;", template.replace('@', "t"));
        let [text, wanted] = ["m()", &template.replace('@', "t_1")].map(|it| format!("{before}{it}{after}"));
        check_in(language, &definition, &text, &wanted);
    };
    for template in [
        "{ f(t); { let @ = 1; g(@); } }",
        "{ f(@); { var @ = 1; } }",
        "{ f(@); for (var @ of a) {} }",
        "{ f(t); for (let @ of a) g(@); }",
        "{ f(t); for (let @ = 0; @ < 1;) {} }",
        "{ f(t); try {} catch (@) { g(@); } }",
        "{ f(@); try {} catch (e) { var @; } }",
        "{ f(t); function g(@) { return @; } }",
        "{ f(t); function g() { { var @; } return @; } }",
        "{ f(@); function @() {} }",
        "{ f(@); class @ extends A {} }",
        "{ f(@); const { a: @ } = { a }, { b } = c; }",
        "{ f(t); class A { m(@) { @; } } }",
        "{ f(t); switch (a) { case 1: let @; {} case 2: @; } }",
        "{ f(t); x = () => { { let @; } return t; }; }",
    ] {
        check(javascript(), "let t;\n", "", template);
    }
    for template in [
        "{ f(t); { var @ = 1; g(@) } }",
        "{ f(t); if @ := 1; @ > 0 {} }",
        "{ f(t); for @ := range a { g(@) } }",
        "{ var ( @ = 1 ); f(@) }",
        "{ f(t); @ := t + 1; f(@) }",
        "{ for @, v := range t { g(@, v) } }",
        "{ switch @ := t.(type) { case A: g(@) } }",
        "{ switch { case a: @ := 1; g(@); case b: g(t) } }",
    ] {
        check(smalti::go(), "package p\nvar t int\nfunc f() {\n", "\n}", template);
    }
}

#[test]
fn a_discard_is_not_renamed() {
    check_in(
        smalti::go(),
        r"macro \< m() \> => \< for _, v := range a { g(v) } \>",
        "package p\nfunc f() { m(); _ = 1 }",
        "package p\nfunc f() { for _, v := range a { g(v) }; _ = 1 }",
    );
}

#[test]
fn a_tag_is_a_use_as_a_child_too() {
    let definition = r"macro \< <If c={${c}}>${...b}</If> \> => \< ${c} && <>${...b}</> \>;";
    check_in(smalti::tsx(), definition, "<p><If c={a}>x</If></p>", "<p>{a && <>x</>}</p>");
}

#[test]
fn a_renamed_variable_leaves_keys_and_exports_as_they_were() {
    let check = |language, template: &str, text: &str, wanted: &str| {
        check_in(language, &format!(r"macro \< m(); \> => \< {template} \>;"), text, wanted);
    };
    check(
        javascript(),
        "let tmp; export { tmp, tmp as b }; export { tmp as c } from 'd';",
        "m(); tmp;",
        "let tmp_1; export { tmp_1 as tmp, tmp_1 as b }; export { tmp as c } from 'd'; tmp;",
    );
    check(javascript(), "let tmp;", "m(); export { tmp };", "let tmp_1; export { tmp };");
    check(javascript(), "let { tmp = 1 } = a;", "m(); tmp;", "let { tmp: tmp_1 = 1 } = a; tmp;");
    check(
        smalti::jsx(),
        "let A, b; <A b={b}><b /></A>;",
        "m(); A; b;",
        "let A_1, b_1; <A_1 b={b_1}><b /></A_1>; A; b;",
    );
}

#[test]
fn a_name_is_a_use_only_where_it_is_an_expression() {
    check(
        r"macro \< ONE \> => \< 1 \>;",
        "x = { ONE, ONE: a.ONE }; let { ONE } = x;",
        "x = { ONE: 1, ONE: a.ONE }; let { ONE } = x;",
    );
}

#[test]
fn an_expansion_gets_the_checks_of_its_own_language() {
    fn refuse(root: smalti::Node<'_>, found: &mut Vec<smalti::Diagnostic>) {
        found.push(smalti::Diagnostic::error("refused", root.range(), "refused"));
    }
    let (plain, strict) = (smalti::toy(), smalti::toy().with_check(refuse));
    let counts =
        [plain, &strict].map(|language| Macros::new(language).expand("a;").diagnostics().len());
    assert_eq!(counts, [0, 1]);
}

#[test]
fn running_out_of_tries_stops_the_expansion() {
    for (pattern, text) in [(crate::ENDLESS, ""), (&format!("{} now", crate::ENDLESS), " now;")] {
        check(
            &format!(r"macro \< {pattern} \> => \< 0 \>;"),
            &(crate::long_call() + text),
            "the macro `f` needs more than 2000000 tries to match from here `f`; put fewer lists in a row",
        );
    }
}

#[test]
fn macros_work_in_other_languages() {
    check_in(
        smalti::toy(),
        SWAP,
        "swap(tmp, a.tmp);",
        "{ let tmp_1 = tmp; tmp = a.tmp; a.tmp = tmp_1; }",
    );
    check_in(
        smalti::toy(),
        UNLESS,
        r"let q = \< unless (a) {} \>;",
        r"let q = \< unless (a) {} \>;",
    );
    check_in(
        smalti::tsx(),
        UNLESS,
        "unless (a as B) { <i>it's</i>; }",
        "if (!(a as B)) { <i>it's</i>; }",
    );
    check_in(
        smalti::go(),
        "macro \\< must ${call} else { ${...s} } \\> => \\< if err := ${call}; err != nil { ${...s} } \\>",
        "package p\nfunc f(err error) {\n\tmust g(err) else {\n\t\th(a.err)\n\t\treturn\n\t}\n}\n",
        "package p\nfunc f(err error) {\n\tif err_1 := g(err); err_1 != nil {\n\t\th(a.err)\n\t\treturn\n\t}\n}\n",
    );
}

#[test]
fn limits_name_the_macro() {
    let forever = r"macro \< spin(${x}) \> => \< spin(${x}) \>;";
    check(
        forever,
        "a; spin(1);",
        "the macro `spin` is still expanding at depth 256 `spin(1)`; the macro is defined here `spin(${x})`",
    );
    let source = r"macro \< split() \> => \< [split(), split()] \>; split();";
    let expansion = Macros::new(javascript()).with_max_depth(40).expand(source);
    assert!(
        shown(&expansion, source).starts_with("the macro `split` is still expanding at depth 40")
    );
    let source = r"macro \< grow(${x}) \> => \< grow([${x}, ${x}]) \>; grow(1);";
    let expansion = Macros::new(javascript()).with_max_growth(1000).expand(source);
    assert!(!expansion.is_complete());
    assert!(
        shown(&expansion, source)
            .starts_with("the macro `grow` grows the text by more than 1000 bytes `grow(1)`")
    );
}

#[test]
fn problems_point_to_the_source_and_to_the_macro() {
    let leave = r"macro \< leave(); \> => \< break; \>;";
    let problems = [
        (leave, "leave();"),
        (UNLESS, "unless (a) { continue; }"),
        (UNLESS, "unless (a) { b(); }\nlet c = ;"),
        (SWAP, "swap(1, a);"),
        (r"macro \< f(${x}) \> => \< g(${y}) \>;", ""),
        (r"macro \< f(${x}) \> => \< g(${x} +) \>;", ""),
        (r"macro \< f(${x}) \>;", ""),
        (r"macro \< f(${x}) \> => \< g(", ""),
        (r"macro \< ${a} is nothing \> => \< !${a} \>;", ""),
    ];
    let problems = problems.map(|(definitions, text)| {
        let source = format!("{definitions}\n{text}");
        shown(&Macros::new(javascript()).expand(&source), &source) + "\n"
    });
    expect![[r#"
        `break` outside a loop or switch `leave();`; the macro `leave` writes this here `break`
        `continue` outside a loop `continue`; in this use of the macro `unless` `unless (a) { continue; }`
        missing expression ``
        the macro `swap` failed: `1` does not fit the hole `a` `swap(1, a);`; the macro is defined here `swap(${a}, ${b});`
        the pattern has no hole `y` `${y}`; it has `x`
        `)` does not fit here `)`
        this macro has no template `macro \< f(${x}) \>`; write `macro \< pattern \> => \< template \>;`
        this quote has no `\>` `\<`
        this is not a form of the language `${a} is nothing`; a new form must begin with a word or a symbol, not with a hole
    "#]].assert_eq(&problems.concat());
}

#[test]
fn a_macro_file_holds_only_definitions() {
    let mut macros = Macros::new(javascript());
    macros.read("control.js", "// Control.\nmacro \\< leave(); \\> => \\< break; \\>;").unwrap();
    expect!["`break` outside a loop or switch `leave();`; the macro `leave` writes this at control.js:2:28"].assert_eq(&shown(&macros.expand("leave();"), "leave();"));
    let error = macros.read("bad.js", "\nf();").unwrap_err();
    assert!(
        error.to_string().starts_with("bad.js:2:1: error[bad-macro]: a macro file holds only"),
        "{error}"
    );
}

#[test]
fn a_closure_computes_its_expansion() {
    let mut macros = Macros::new(javascript());
    let template =
        Template::new(javascript(), "{ const ok = ${test}; if (!ok) fail(${text}); }").unwrap();
    let assertion = move |found: &smalti::quasi::Match| {
        let test = found.code("test").ok_or_else(|| Error::new("no test"))?;
        template.fill([("text", Value::from(test.text())), ("test", test.into())])
    };
    macros.define("assert ${test};", assertion).unwrap();
    macros.define("todo()", |_| Err(Error::new("not written yet"))).unwrap();
    let expanded = |text| shown(&macros.expand(text), text);
    assert_eq!(
        expanded("assert ok > 1;"),
        r#"{ const ok_1 = ok > 1; if (!ok_1) fail("ok > 1"); }"#
    );
    assert_eq!(expanded("a + todo()"), "the macro `todo` failed: not written yet `todo()`");
}

#[test]
fn each_use_knows_its_expansion_and_each_token_its_origin() {
    let source = format!("{UNLESS}\n{SWAP}\nunless (tmp) {{ swap(a, b); }} c();");
    let expansion = Macros::new(javascript()).expand(&source);
    let uses = expansion
        .uses()
        .iter()
        .map(|used| (used.name(), &source[used.range()], &expansion.text()[used.output_range()]));
    let swapped = "{ let tmp_1 = a; a = b; b = tmp_1; }";
    assert_eq!(
        uses.collect::<Vec<_>>(),
        [
            ("unless", "unless (tmp) { swap(a, b); }", &*format!("if (!tmp) {{ {swapped} }}")),
            ("swap", "swap(a, b);", swapped)
        ]
    );
    let at = smalti::TextSize::new(expansion.text().find("let").unwrap() as u32);
    let origin = expansion.origin(smalti::TextRange::at(at, 3.into())).unwrap();
    assert_eq!(
        (origin.place().text(), origin.place().to_string().as_str()),
        ("let", "<source>:2:39")
    );
    assert_eq!(
        origin.uses().map(|(name, place)| (name, place.text())).collect::<Vec<_>>(),
        [("swap", "swap(a, b);")]
    );
}

#[test]
fn a_node_of_one_token_can_bind_it() {
    let definition = r#"smalti 1; language ids extends c_like;
        Program = body: Statement*;
        Statement = Let | Effect;
        Let = "let" id: Id "=" value: Expr ";";
        Id = binds name: Name;
        Effect = value: Expr ";";
        Expr = Name | Call;
        Call = callee: Expr "(" argument: Expr ")";"#;
    let keep = r"macro \< keep(${a}); \> => \< let tmp = ${a}; g(tmp); \>;";
    check_in(&Language::new(definition).unwrap(), keep, "keep(tmp);", "let tmp_1 = tmp; g(tmp_1);");
}
