//! The same rewrites in other languages, none of which has code of its own for them.

use smalti::Language;

use crate::rewrites::check_in;

#[test]
#[rustfmt::skip]
fn typescript() {
    check_in(smalti::typescript(), &[
        ("Array<${t}>", "${t}[]", &[
            ("let a: Array<string>, b: Array<A | B>, c: Array<() => void>;", "let a: string[], b: (A | B)[], c: (() => void)[];"),
            ("let a: Set<Array<Array<keyof T>>>;", "let a: Set<(keyof T)[][]>;"),
        ]),
        ("${t: Type}[]", "Array<${t}>", &[("let a: Set<T[][]> = x;", "let a: Set<Array<Array<T>>> = x;")]),
        ("Maybe<${t}>", "${t} | null", &[("type A = Maybe<B>[]; type C = Maybe<() => D>;", "type A = (B | null)[]; type C = (() => D) | null;")]),
        ("cast<${t}>(${x})", "${x} as ${t}", &[("cast<A>(p || q).r;", "((p || q) as A).r;")]),
        ("interface ${n} { ${...m} }", "type ${n} = { ${...m} };", &[("interface A {\n  b: C;\n  d(): E;\n}", "type A = {\n  b: C;\n  d(): E;\n};")]),
        ("interface ${n} { ${...m} }", "interface ${n} extends B { ${...m} }", &[
            ("interface A {\n  b: C\n  d(): E // d\n  [k: string]: F\n}", "interface A extends B {\n  b: C\n  d(): E // d\n  [k: string]: F\n}"),
            ("interface A { b: C, d: E; f: G }", "interface A extends B { b: C, d: E; f: G }"),
        ]),
        ("type ${n} = { ${...m} }", "interface ${n} { ${...m} }", &[("type A = {\n  b: C\n  d?: E\n}", "interface A {\n  b: C\n  d?: E\n}")]),
        ("interface ${n} { ${...m} }", "const ${n} = { ${...m} };", &[("interface A {\n  b: C\n  d: E\n}", "const A = {\n  b: C,\n  d: E\n};")]),
        (r"enum ${n} { ${...\< ${k} = ${v} \>} }", r"interface ${n} { ${...\< ${k}: ${v} \>} }", &[("enum A { b = 1, c = 2 }", "interface A { b: 1, c: 2 }")]),
        ("${k: Literal}", "", &[("type A = B[0]", "error: this cannot be left out")]),
        ("private ${n}: ${t};", "readonly ${n}: ${t};", &[("class A { private b: C; }", "class A { readonly b: C; }")]),
        ("any", "unknown", &[("let a: any = { any: b.any };", "let a: unknown = { any: b.any };")]),
        ("Old", "New", &[("interface Old { Old: Old[] }", "interface New { Old: New[] }")]),
        (": any", ": unknown", &[("function f(a: any): any {}", "function f(a: unknown): unknown {}")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn jsx() {
    check_in(smalti::jsx(), &[
        ("<Old ${...a}>${...c}</Old>", "<New ${...a} x>${...c}</New>", &[
            ("<Old p=\"1\" {...q}>it's <b>{r}</b>, s</Old>", "<New p=\"1\" {...q} x>it's <b>{r}</b>, s</New>"),
            ("<Old>\n  <Old></Old>\n  <i />\n</Old>", "<New x>\n  <New x></New>\n  <i />\n</New>"),
        ]),
        ("<T k=${k} />", "t(${k})", &[("x = <T k=\"a\" />; <p>b <T k=\"c\" /></p>", "x = t(\"a\"); <p>b {t(\"c\")}</p>")]),
        ("t(${k})", "<T k=${k}>${k}</T>", &[("t(a + b); t('c'); t('\\n')", "<T k={a + b}>{a + b}</T>; <T k='c'>{'c'}</T>; <T k={'\\n'}>{'\\n'}</T>")]),
        ("<b>${...c}</b>", "${...c}", &[("<p>a<b>b <i /></b>c</p>", "<p>ab <i />c</p>")]),
        ("<a>${c}</a>", "<b>${c}</b>", &[("<a>\n  <i />\n</a>; <a>text</a>", "<b><i /></b>; <b>text</b>")]),
        ("<${t} old />", "<${t}></${t}>", &[("<a.b old />", "<a.b></a.b>")]),
        ("Old", "New", &[("<Old Old={Old}></Old>", "<New Old={New}></New>")]),
        ("b", "c", &[("<b b={b}><b.i /></b>", "<b b={c}><c.i /></b>")]),
        ("t=${v}", "t={tr(${v})}", &[
            (r#"<A t="C:\new &amp; old" />"#, r#"<A t={tr("C:\\new & old")} />"#),
            ("<A t='R&D; &#x41;&#66;' />", "error: `'R&D; &#x41;&#66;'` does not fit the hole `v`"),
            ("<A t='&#x41;&#66;&quot;' />", r#"<A t={tr("AB\"")} />"#),
            ("<A t='a & b' />", "<A t={tr('a & b')} />"),
            ("<A t='&copy;' />", "error: `'&copy;'` does not fit the hole `v`"),
        ]),
        ("t=${v}", "u=${v}", &[(r"<A t='\n &copy;' />", r"<A u='\n &copy;' />")]),
        ("<A t=${v} />", "<p>${v}</p>", &[(r"<A t='\n' />", r#"<p>{"\\n"}</p>"#)]),
        ("<A t=${v} />", "${v}", &[(r"x = <A t='\n' />", r#"x = "\\n""#)]),
        ("<A ${...p} />", "<B ${...p} />", &[
            ("  x = <A\n    a='1'\n    {...b}\n  />", "  x = <B\n    a='1'\n    {...b}\n  />"),
            ("  x = <A a='1'\n         b />", "  x = <B a='1'\n         b />"),
        ]),
        ("<A ${...p}>${...c}</A>", "<B ${...p}>${...c}</B>", &[("<A\n  a\n>\n  <i />\n</A>", "<B\n  a\n>\n  <i />\n</B>")]),
        ("<i />", "", &[("<p>a<i />b<i /></p>", "<p>ab</p>"), ("<p>\n  <i />\n  <b />\n</p>", "<p>\n  <b />\n</p>")]),
        ("class=${v}", "className=${v}", &[("<a class=\"b\" id={c} />", "<a className=\"b\" id={c} />")]),
    ]);
}

#[test]
fn go() {
    let check = |pattern, replacement, input: &str, output: &str| {
        let [input, output] =
            [input, output].map(|body| format!("package p\n\nfunc f() {{\n\t{body}\n}}\n"));
        check_in(smalti::go(), &[(pattern, replacement, &[(&input, &output)])]);
    };
    check("not(${x})", "!${x}", "y = not(a && b)", "y = !(a && b)");
    check(
        "zero()",
        "T{}",
        "if x == zero() {\n\t\ty = zero()\n\t}",
        "if x == (T{}) {\n\t\ty = T{}\n\t}",
    );
    check("stop()", "a()\nb()", "stop()\n\tc()", "a()\n\tb()\n\tc()");
    check("stop()", "", "stop(); c()\n\tstop()\n\td()", "c()\n\td()");
    check("f(${...x})", "g(0, ${...x})", "f()\n\tf(a, b)", "g(0)\n\tg(0, a, b)");
    check("f(${...x})", "g(${...x})", "f(\n\t\ta,\n\t\tb,\n\t)", "g(\n\t\ta,\n\t\tb,\n\t)");
    check("f(${a}, ${b})", "g(${b}, ${a})", "f(a, // a\n\t\tb)", "g(b, a, // a\n\t)");
    check(
        "f(${a}, ${...b})",
        "g(${a}, ${...b})",
        "f(\n\t\ta, // a\n\t\tb, // b\n\t)",
        "g(\n\t\ta, // a\n\t\tb, // b\n\t)",
    );
    check("f(${...a})", "return ${...a}", "f(\n\t\ta,\n\t\tb,\n\t)", "return a,\n\t\tb");
    check("f(${...x})", "g(${...x})", "f(\n\t\tb)", "g(\n\t\tb)");
    check("f(${...x})", "g(${...x})", "f(a,\n\t\tb, c)", "g(a,\n\t\tb, c)");
    check(
        "f(${...x})",
        "g(0, ${...x})",
        "f(\n\t\ta, // a\n\t\tb, // b\n\t)",
        "g(\n\t\t0,\n\t\ta, // a\n\t\tb, // b\n\t)",
    );
    check(
        "f(${...x})",
        "g(0, ${...x})",
        "f(a, xs...); f(f(xs...)...)",
        "g(0, a, xs...); g(0, g(0, xs...)...)",
    );
    check("f(${...x})", "g(${...x})", "f(\n\t\txs...,\n\t)", "g(\n\t\txs...,\n\t)");
    check("f(${...x}...)", "g(${...x})", "f(a, xs...); f(a)", "g(a, xs); f(a)");
    check("interface{}", "any", "var a map[string]interface{}", "var a map[string]any");
    check(
        "${e} := ${call}\nif ${e} != nil { ${...body} }",
        "if ${e} := ${call}; ${e} != nil {\n\t${...body}\n}",
        "err := run()\n\tif err != nil {\n\t\tlog(err)\n\t\treturn\n\t}",
        "if err := run(); err != nil {\n\t\tlog(err)\n\t\treturn\n\t}",
    );
    check(
        "for { ${...s} }",
        "go func() { ${...s} }()",
        "for { if a {}; b() }",
        "go func() {\n\t\tif a {}\n\t\tb()\n\t}()",
    );
}

#[test]
#[rustfmt::skip]
fn go_refuses_what_would_change_the_meaning() {
    check_in(smalti::go(), &[
        ("log(${a})", "", &[("package p\nfunc f() {\n\tx := log(1)\n\tg()\n}", "error: this cannot be left out")]),
        ("f(${...a})", "g(${...a}, 0)", &[("package p\nvar a = f(xs...)", "error: `g(xs..., 0)` does not fit here")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn json() {
    check_in(smalti::json(), &[
        (r#""old": ${v}"#, r#""new": [${v}], "was": true"#, &[(r#"{"a": {"old": {"old": 1}}}"#, r#"{"a": {"new": [{"new": [1], "was": true}], "was": true}}"#)]),
        (r#""old": ${v}"#, "", &[("{\n  \"a\": 1,\n  \"old\": 2\n}", "{\n  \"a\": 1\n}")]),
        ("[${x}, ${...rest}]", "[${...rest}]", &[("[[1], [2, 3]]", "[[3]]")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn toy_whose_parentheses_leave_no_node() {
    check_in(smalti::toy(), &[
        ("f(${...x})", "g(${...x})", &[("f((a), ((b + c)), d);", "g((a), ((b + c)), d);")]),
        ("${a} * ${a}", "square(${a})", &[("(p + q) * ((p + q));", "square((p + q));")]),
        ("no(${x})", "!${x}", &[("no(a <|> b); no(a is  not b);", "!(a <|> b); !(a is  not b);")]),
        ("${a} is not ${b}", "${a} !== ${b}", &[("a is  not b;", "a !== b;")]),
        ("f(${a}, ${b})", "${a}<${b}", &[("f(a, b | c);", "a<(b | c);")]),
        ("${o}.${m}()", "call(${o}, { ${m}: 1 })", &[("a.b.if();", "call(a.b, { if: 1 });")]),
        ("size: ${v}", "width: ${v}, height: ${v}", &[("x = { size: 1 };", "x = { width: 1, height: 1 };")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_definition_of_ones_own() {
    let language = Language::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/quasi/pipes.smalti")).unwrap();
    check_in(&language, &[
        ("apply(${f}, ${x})", "${x} |> ${f}", &[("let a = 2 * apply(g, b);", "let a = 2 * (b |> g);")]),
        ("skip();", "a(); b()", &[("when c skip();", "when c { a(); b(); }"), ("skip();", "a(); b();")]),
        ("all(${...x});", "${...x}", &[("all(a(), b);", "a();\nb;")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn declarations_that_begin_with_a_type() {
    let language = Language::new(r#"smalti 1; language typed extends c_like;
        Program = body: Statement*;
        Statement = Declaration | For | Block | Effect;
        Declaration = &(Name Name) class: Name binds name: Name "=" value: Expr ";";
        For = "for" "(" init: (Declaration | Effect) test: Expr ";" step: Expr ")" body: Block;
        Block = "{" body: Statement* "}";
        Effect = value: Expr ";";
        Expr = Name | Number | Assign | Call;
        Assign = left: Expr "=" right: Expr;
        Call = callee: Expr "(" argument: Expr? ")";"#).unwrap();
    check_in(&language, &[
        ("${t} ${x} = ${v};", "${t} ${x} = f(${v});", &[("int a = 1; g(); b = 2; {} c = 3;", "int a = f(1); g(); b = 2; {} c = 3;")]),
        ("for (${i}; ${c}; ${s}) ${b}", "for (${i}; f(${c}); ${s}) ${b}", &[("for (int i = 0; c; s) {}", "for (int i = 0; f(c); s) {}")]),
        ("for (${i}; ${c}; ${s}) ${b}", "${i}; ${b}", &[("for (int i = 0; c; s) {}", "int i = 0; {}")]),
        ("for (${i}; ${c}; ${s}) ${b}", "f(${i});", &[("for (i = 0; c; s) {}", "f(i = 0);")]),
    ]);
}

#[test]
fn an_assertion_does_not_end_an_optional_chain() {
    let cases = [("a?.b!.c; (a?.b)!.c", "a?.b.c; (a?.b).c")];
    check_in(smalti::typescript(), &[("${x}!", "${x}", &cases)]);
}
