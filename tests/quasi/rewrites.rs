//! Rewrites of JavaScript. Each case is a pattern, a replacement, and inputs with their outputs.

use smalti::quasi::Rewrite;
use smalti::{Language, javascript};

/// The new text, or the message that refuses it.
pub fn rewritten(language: &Language, pattern: &str, replacement: &str, input: &str) -> String {
    let done = Rewrite::new(language, pattern, replacement)
        .and_then(|it| it.apply(&language.parse(input)));
    done.map_or_else(
        |error| format!("error: {}", error.diagnostic().message),
        |new| new.text().into(),
    )
}

pub type Case<'a> = (&'a str, &'a str, &'a [(&'a str, &'a str)]);

#[track_caller]
pub fn check_in(language: &Language, cases: &[Case<'_>]) {
    let mut misses = String::new();
    for &(pattern, replacement, texts) in cases {
        for &(input, wanted) in texts {
            let got = rewritten(language, pattern, replacement, input);
            if got != wanted {
                misses += &format!(
                    "\n{pattern:?} => {replacement:?} on {input:?}\n   got {got:?}\n  want {wanted:?}"
                );
            }
        }
    }
    assert!(misses.is_empty(), "{misses}");
}

#[track_caller]
fn check(cases: &[Case<'_>]) {
    check_in(javascript(), cases);
}

#[test]
fn cases_that_are_easy_to_get_wrong() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("rewrites.json")).unwrap();
    for case in cases {
        let [input, pattern, replacement, output] =
            ["input", "pattern", "replacement", "output"].map(|key| case[key].as_str().unwrap());
        assert_eq!(
            rewritten(javascript(), pattern, replacement, input),
            output,
            "{}",
            case["expect"]
        );
    }
}

#[test]
#[rustfmt::skip]
fn a_capture_gains_parentheses_only_where_it_needs_them() {
    check(&[
        ("f(${a}, ${b})", "${a} - ${b}", &[
            ("f(p - q, r - s)", "p - q - (r - s)"),
            ("f(p * q, r * s)", "p * q - r * s"),
            ("f(p ? q : r, s => t)", "(p ? q : r) - (s => t)"),
            ("f((p), (q + r))", "(p) - (q + r)"),
        ]),
        ("f(${a}, ${b})", "${a} ** ${b}", &[("f(-p, -q)", "(-p) ** -q"), ("f(p ** q, r ** s)", "(p ** q) ** r ** s")]),
        ("f(${a}, ${b})", "${a} ?? ${b}", &[("f(p || q, r && s)", "(p || q) ?? (r && s)"), ("f(p ?? q, r)", "p ?? q ?? r")]),
        ("f(${a})", "new ${a}()", &[("f(g())", "new (g())()"), ("f(g.h)", "new g.h()"), ("f(g().h)", "new (g().h)()")]),
        ("f(${a})", "${a}.z", &[
            ("f(1)", "(1).z"),
            ("f(1.5)", "1.5.z"),
            ("f(new A)", "(new A).z"),
            ("f(new A())", "new A().z"),
            ("f({})", "({}).z"),
            ("y = f({})", "y = {}.z"),
            ("f(function () {});", "(function () {}).z;"),
            ("f(class {});", "(class {}).z;"),
            ("y = () => f({ a })", "y = () => ({ a }).z"),
            ("export default f(function () {})", "export default (function () {}).z"),
            ("async () => f(await p)", "async () => (await p).z"),
            ("function* g() { f(yield p) }", "function* g() { (yield p).z }"),
            ("f(a?.b)", "(a?.b).z"),
        ]),
        ("${a}.old", "${a}.new", &[("p?.q.old.r", "p?.q.new.r")]),
        ("get(${a})", "${a}?.b", &[("get(p).c; get(p)?.c;", "(p?.b).c; p?.b?.c;")]),
        ("f(${a})", "${a}", &[
            ("for (x = f(a in b);;);", "for (x = (a in b);;);"),
            ("class A extends f(a || b) {}", "class A extends (a || b) {}"),
            ("f({ a: 1 });", "({ a: 1 });"),
            ("`${f(a + b)}`", "`${a + b}`"),
        ]),
        ("return ${a};", "done(${a});", &[("function f() { return a, b; }", "function f() { done((a, b)); }")]),
        ("pair(${a})", "${a}, ${a}", &[("g(pair(1)); pair(2);", "g((1, 1)); 2, 2;")]),
        ("set(${a}, ${b})", "${a} = ${b}", &[("set([p, q], r);", "[p, q] = r;"), ("set({ p }, r);", "({ p } = r);")]),
        ("twice(${a})", "${a} * 2", &[("3 * twice(p * q)", "3 * (p * q * 2)"), ("twice(twice(p) + 1)", "(p * 2 + 1) * 2")]),
        ("sum(${a})", "${a} + 1", &[("sum(sum(p))", "p + 1 + 1"), ("-sum(-sum(p))", "-(-(p + 1) + 1)")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn tokens_never_fuse() {
    check(&[
        ("f(${a})", "+${a}", &[("f(+p); f(++p); f(-p); p+f(q)", "+ +p; + ++p; +-p; p+ +q")]),
        ("f(${a}, ${b})", "${a}/${b}", &[("f(p, /q/); f(/p/, q)", "p/ /q/; /p//q")]),
        ("f(${a}, ${b})", "${a}<!${b}", &[("f(p, --q)", "p<! --q")]),
        ("(${a})", "${a}", &[("typeof(p); (/p/)in q", "typeof p; /p/ in q")]),
        ("f(${a})", "typeof${a}", &[("f(p); f([])", "typeof p; typeof[]")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn statements_gain_braces_and_semicolons() {
    check(&[
        ("stop();", "a(); b();", &[
            ("while (c) stop();", "while (c) { a(); b(); }"),
            ("{ stop(); }", "{ a(); b(); }"),
            ("switch (c) { case 1: stop(); }", "switch (c) { case 1: a(); b(); }"),
            ("x\nstop()\ny", "x\na(); b();\ny"),
        ]),
        ("stop();", "if (a) b();", &[("if (c) stop(); else d();", "if (c) { if (a) b(); } else d();"), ("if (c) d(); else stop();", "if (c) d(); else if (a) b();")]),
        ("stop();", "let a = 1;", &[("if (c) stop();", "if (c) { let a = 1; }")]),
        ("stop();", "halt()", &[("stop(); go();", "halt(); go();"), ("stop();\ngo();", "halt();\ngo();"), ("stop()\ngo()", "halt()\ngo()")]),
        ("stop()", "if (a) b();", &[("stop();", "if (a) b();"), ("x = stop();", "error: `if (a) b();` does not fit here")]),
        ("stop()", "{ a(); }", &[("stop(); go();", "{ a(); } go();")]),
        ("while (${c}) ${s}", "if (${c}) ${s} else end();", &[("while (p) if (q) r();", "if (p) { if (q) r(); } else end();"), ("while (p) r()\n", "if (p) r(); else end();\n")]),
        ("if (${c}) { ${...s} }", "if (${c}) ${...s}", &[("if (p) { a(); }", "if (p) a();"), ("if (p) { a(); b(); }", "if (p) { a(); b(); }"), ("if (p) {} q();", "if (p) {} q();")]),
        ("var ${a} = ${b}", "let ${a} = ${b}", &[("var p = 1; for (var i = 0;;);", "let p = 1; for (let i = 0;;);")]),
        ("f(${a})", "${a}.z", &[("p\nf(`t`)", "p\n;`t`.z"), ("p\nf({})", "p\n;({}).z"), ("p\nf(q)", "p\nq.z"), ("p;\nf([])", "p;\n[].z"), ("if (p)\n  f([])", "if (p)\n  [].z")]),
        ("${a}++", "next(${a})", &[("x = p++\n(q)", "x = next(p);\n(q)")]),
        ("f(${a})", "${a}.z", &[("p\nf([]).y(f([]))", "p\n;[].z.y([].z)")]),
        ("a(); b();", "both();", &[("x(); a(); b(); y(); a();", "x(); both(); y(); a();")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn deletion_leaves_no_trace() {
    check(&[
        ("log(${...x})", "", &[
            ("a();\n  log(1);\nlog(2);\nb();\n", "a();\nb();\n"),
            ("if (c) log(); d();", "if (c) {} d();"),
            ("if (c) log(); else d();", "if (c) {} else d();"),
            ("a\nlog();\nlog();\n[1].b()", "a\n;\n[1].b()"),
            ("f(log(), a, log())", "f(a)"),
            ("x = log();", "error: this cannot be left out"),
        ]),
        ("debug: ${v}", "", &[("x = {\n  debug: 1,\n  a: 2,\n};", "x = {\n  a: 2,\n};")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn lists_have_the_right_separators() {
    check(&[
        ("f(${...xs})", "g(0, ${...xs})", &[("f(); f(a); f(a, b,); f(...c)", "g(0); g(0, a); g(0, a, b); g(0, ...c)")]),
        ("f(${...xs})", "g(${...xs}, 0)", &[("f(); f(a,)", "g(0); g(a, 0)")]),
        ("f(${...xs})", "g(${...xs}, ${...xs}, 0, ${...xs},)", &[("f()", "g(0,)")]),
        ("f(${...xs})", "[${...xs}]", &[("x = f(\n    a,\n    b,\n);", "x = [\n    a,\n    b,\n];")]),
        ("f(${...xs})", "(${...xs}) => 0", &[("x = f(\n  a,\n  ...b,\n);", "x = (\n  a,\n  ...b\n) => 0;")]),
        ("f(${...xs})", "${...xs}", &[("g(1, f(a, b), f(), 2)", "g(1, a, b, 2)"), ("x = f(a, b)", "x = (a, b)")]),
        ("f(${x}, ${...xs})", "g(${...xs}, ${x})", &[("f(); f(a); f(a, b, c)", "f(); g(a); g(b, c, a)")]),
        ("f(${...xs}, ${x})", "${x}(${...xs})", &[("f(a); f(a, b, c,)", "a(); c(a, b)")]),
        ("[${...xs}]", "list(${...xs})", &[("x = [a, , b]; y = [a, b,]", "x = [a, , b]; y = list(a, b)")]),
        ("all(${...xs});", "{ ${...xs} }", &[("all(a(), [b].c());", "{ a()\n;[b].c() }")]),
        ("run(() => { ${...s} });", "{ ${...s} }", &[("run(() => { a(); b(); });", "{ a(); b(); }")]),
        ("merge({ ${...a} }, { ${...b} })", "{ ${...a}, ${...b} }", &[("x = merge({ p: 1 }, { q, r() {} }); merge({}, { q });", "x = { p: 1, q, r() {} }; ({ q });")]),
        (r"map({ ${...\< ${k}: ${v} \>} })", r"new Map([${...\< [${k}, ${v}] \>}])", &[("map({ 1: a, 'b': c + d }); map({}); map({ e })", "new Map([[1, a], ['b', c + d]]); new Map([]); map({ e })")]),
        ("each(${f}, ${...xs});", r"${...\< ${f}(${xs}); \>}", &[("each(a || b, 1, 2);", "(a || b)(1); (a || b)(2);")]),
        ("a: 1,", "b: 2,", &[("x = { a: 1, c: 3 }", "x = { b: 2, c: 3 }")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn comments_survive() {
    check(&[
        ("f(${a}, ${b})", "g(${b}, ${a})", &[
            ("f(/* p */ p, q /* q */)", "g(q /* q */, /* p */ p)"),
            ("f(p, // p\n  q);", "g(q, p // p\n);"),
            ("f /* f */ (p + /* + */ 1, q)", "g(q, /* f */ p + /* + */ 1)"),
        ]),
        ("f(${a}, ${b})", "g(${a}, ${b})", &[("f(p, // p\n  q);", "g(p, // p\nq);")]),
        ("f(${a}, ${b})", "g(${b})", &[("f(p /* p */, q)", "g(/* p */ q)")]),
        ("f(${a})", "${a} + ${a}", &[("f(/* once */ p)", "/* once */ p + p")]),
        ("f()", "g()", &[("f(/* none */)", "/* none */ g()")]),
        ("f(${a})", "${a}", &[("() => { return f( // why\n p); }", "() => { return (// why\np); }")]),
        ("f(${a});", "return ${a};", &[("() => { f( // why\n p); }", "() => { return (// why\np); }")]),
        ("f(${a});", "g(${a}); // TODO", &[("f(1);\nf(2); h();", "g(1); // TODO\ng(2); // TODO\n h();")]),
        ("if (${c}) { ${...s} }", "while (${c}) { ${...s} }", &[
            ("if (p) { /* nothing */ }", "while (p) { /* nothing */ }"),
            ("if (p) {\n  // first\n  a(); // a\n\n  b();\n  // last\n}", "while (p) {\n  // first\n  a(); // a\n\n  b();\n  // last\n}"),
        ]),
        ("f(${...xs})", "g(${...xs})", &[("f(\n  a, // a\n  b, // b\n)", "g(\n  a, // a\n  b, // b\n)")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn layout_follows_the_file() {
    check(&[
        ("emit(${x});", "if (on) {\n  emit2(${x});\n}", &[
            ("{\n    emit({\n      a: `1\n      2`,\n\n      b: 'x\\\n      y',\n    });\n}",
             "{\n    if (on) {\n      emit2({\n        a: `1\n      2`,\n\n        b: 'x\\\n      y',\n      });\n    }\n}"),
            ("a();\r\nemit([\r\n  1,\r\n]);\r\n", "a();\r\nif (on) {\r\n  emit2([\r\n    1,\r\n  ]);\r\n}\r\n"),
            ("\u{feff}emit(1);\r\tb();\r", "\u{feff}if (on) {\r\temit2(1);\r}\r\tb();\r"),
        ]),
        ("if (true) { ${...s} }", "${...s}", &[("{\n  if (true) {\n    a(\n      1);\n    /**\n     * b\n     */\n    b();\n  }\n}", "{\n  a(\n    1);\n  /**\n   * b\n   */\n  b();\n}")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn holes_work_inside_template_literals() {
    check(&[
        ("greet(${x})", "`hi ${name}, ${${x}}`", &[("greet(a ? `b` : c)", "`hi ${name}, ${a ? `b` : c}`")]),
        ("`${${x}}`", "String(${x})", &[("`${a + b}`; `${a}!`", "String(a + b); `${a}!`")]),
        ("f(${x})", "g('${x}', /${x}/, ${x} / ${x} / 2) /* ${y} */", &[("f(a)", "g('${x}', /${x}/, a / a / 2) /* ${y} */")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn nested_matches_are_rewritten_in_one_run() {
    check(&[
        ("f(${x})", "f(f(${x}))", &[("f(f(a))", "f(f(f(f(a))))")]),
        ("f(f(${x}))", "g(${x})", &[("f(f(f(f(f(a)))))", "g(g(f(a)))")]),
        ("${a} + ${b}", "add(${a}, ${b})", &[("p + q + (r + s)", "add(add(p, q), (add(r, s)))")]),
        ("a(); if (${c}) { ${...s} }", "if (a(${c})) { ${...s} }", &[("a(); if (p) { a(); if (q) { b(); } }", "if (a(p)) { if (a(q)) { b(); } }")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn errors_elsewhere_do_not_stop_it_and_new_ones_do() {
    check(&[
        ("old(${x})", "${x} + 1", &[
            ("let = = ;\nx = 2 * old(a);\n", "let = = ;\nx = 2 * (a + 1);\n"),
            ("function f() {\n  g(1, ;\n  old(a);\n}\nold(b);", "function f() {\n  g(1, ;\n  a + 1;\n}\nb + 1;"),
            ("function f() {\n  if (p) {\n    old(a);\n}\n", "function f() {\n  if (p) {\n    a + 1;\n}\n"),
            ("s = 'open\nold(a);", "s = 'open\na + 1;"),
            ("old(...a);", "error: `...a` does not fit the hole `x`"),
        ]),
        ("f(${x})", "await ${x}", &[("function g() { f(a); }", "error: the result would have an error: `await` is allowed only in an async function")]),
        ("f();", "break;", &[("f();", "error: the result would have an error: `break` outside a loop or switch")]),
        ("f(${x})", "g(${y})", &[("", "error: the pattern has no hole `y`")]),
        ("f(${...x})", "g(${x})", &[("", "error: the hole `x` holds a list")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_lone_name_is_a_variable_and_keys_stay() {
    check(&[
        ("old", "fresh", &[
            ("x = { old, a: old, old: 1, old() {} }; x.old; x?.old", "x = { old: fresh, a: fresh, old: 1, old() {} }; x.old; x?.old"),
            ("let { old } = x; ({ old = 1 } = x);", "let { old: fresh } = x; ({ old: fresh = 1 } = x);"),
            ("function old({ old = old }) {}", "function fresh({ old: fresh = fresh }) {}"),
            ("import { old, old as a } from 'm'; export { old, old as b };", "import { old as fresh, old as a } from 'm'; export { fresh as old, fresh as b };"),
            ("export { old } from 'm'; class A { a = 1\n old = 2 }", "export { old } from 'm'; class A { a = 1\n old = 2 }"),
            ("f(;\nx = { old, old: 1 };", "f(;\nx = { old: fresh, old: 1 };"),
        ]),
        ("old", "a, b", &[("x = { old }", "x = { old: (a, b) }"), ("export { old }", "error: `a, b` does not fit here")]),
        ("old", "old", &[("x = { old }", "x = { old }")]),
        ("old", "", &[("x = { a, old }", "x = { a }")]),
        (r"\< old \>", "fresh", &[("x = { old }; x.old", "x = { fresh }; x.fresh")]),
    ]);
}

#[test]
fn a_match_that_its_own_slip_keeps_in_place_has_a_warning() {
    let text = "old(a); old(...old(b) +);";
    let rewrite = Rewrite::new(javascript(), "old(${x})", "${x}.fresh").unwrap();
    let new = rewrite.apply(&javascript().parse(text)).unwrap();
    let skipped: Vec<&str> = new.diagnostics().iter().map(|found| &text[found.range]).collect();
    assert_eq!((new.text(), new.count()), ("a.fresh; old(...old(b) +);", 1));
    assert_eq!(skipped, ["old(...old(b) +)"]);
}

#[test]
fn long_chains_and_lists_need_no_stack() {
    let work = || {
        let chain = vec!["a"; 300].join(" + ");
        assert_eq!(
            rewritten(javascript(), "${x} + a", "${x} - a", &chain),
            chain.replace('+', "-")
        );
        let list = format!("f({})", vec!["a"; 20_000].join(", "));
        assert_eq!(
            rewritten(javascript(), "f(${...x})", "g(${...x})", &list),
            list.replace('f', "g")
        );
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
#[rustfmt::skip]
fn the_code_beside_a_deleted_operand_never_takes_its_place() {
    let refused = [
        "x = log(1) * 2", "x = log(1) - 2", "x = log(1)[0]", "x = log(1)(2)", "log(1)`t`", "var q = log(3)\nfoo()",
        "x = a + log(1)\nfoo()", "x = () => log(1)\nfoo()", "class A { a = log(1)\n b = 2 }", "log(1), function () {}\n(a)",
        "f(;\nx = log(1) - 2",
    ];
    check(&[
        ("log(${a})", "", &refused.map(|text| (text, "error: this cannot be left out"))),
        ("log(${a})", "", &[
            ("x = (log(1), a); y = (a, b, log(1))", "x = (a); y = (a, b)"),
            ("function f() { return log(1)\ng() }", "function f() { return\ng() }"),
            ("x = [log(1)]", "x = []"),
        ]),
        ("old", "", &[("old++\nx", "error: this cannot be left out")]),
        ("f(${...a})", "${...a}", &[("x = f() - 2", "error: this cannot be left out"), ("f(); g();", "g();")]),
        ("f(${...a})", "${...a}[0]", &[("x = f()", "error: the hole `a` cannot be left empty")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn continuation_lines_keep_their_indentation() {
    check(&[
        ("f(${...a})", "g(${...a})", &[
            ("\tf('x',\n\t\ta, b)", "\tg('x',\n\t\ta, b)"),
            ("  f(\n    a, b)", "  g(\n    a, b)"),
            ("  f(a,\n    b, // b\n  )", "  g(a,\n    b, // b\n  )"),
            ("  f(a,\n    f(b,\n      c))", "  g(a,\n    g(b,\n      c))"),
        ]),
        ("f(${...a})", "g(0, ${...a})", &[("  f(\n    a, // a\n    b, // b\n  )", "  g(\n    0,\n    a, // a\n    b, // b\n  )")]),
        ("f(${...a})", "g(\n  ${...a}\n)", &[("f(\n  a,\n  b,\n)", "g(\n  a,\n  b,\n)")]),
        ("f(${a}, ${...b})", "g(${a}, ${...b})", &[("foo = f(a,\n        b,\n        c)", "foo = g(a,\n        b,\n        c)")]),
        ("if (${c}) { ${...b} }", "if (!${c}) { ${...b} }", &[
            ("  if (a &&\n      b) {\n    c();\n  }", "  if (!(a &&\n      b)) {\n    c();\n  }"),
            ("  if (a &&\n    b) {\n    c();\n  }", "  if (!(a &&\n    b)) {\n    c();\n  }"),
        ]),
        ("if (a) { ${...b} }", "if (a) { z(); ${...b} }", &[("if (a) {\n  b();\n  c();\n}", "if (a) { z();\n  b();\n  c();\n}")]),
        ("${p}.then(() => { ${...b} })", "${p}.done(() => { ${...b} })", &[
            ("a\n  .b().then(() => {\n    c();\n  })", "a\n  .b().done(() => {\n    c();\n  })"),
        ]),
    ]);
}

#[test]
fn a_filter_chooses_the_matches() {
    let rewrite = Rewrite::new(javascript(), "f(${x})", "g(${x})").unwrap();
    let parse = javascript().parse("f(f(1)); f(a);");
    let new = rewrite.apply_if(&parse, |found| found.code("x").unwrap().is("Literal")).unwrap();
    assert_eq!((new.text(), new.count()), ("f(g(1)); f(a);", 1));
}
