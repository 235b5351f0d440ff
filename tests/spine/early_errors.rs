//! JavaScript that parses and is still invalid, each beside its nearest valid neighbour.

use smalti::javascript;

/// Each row is an invalid program, the text that its one diagnostic marks, and a valid program.
#[track_caller]
fn check(code: &str, rows: &[(&str, &str, &str)]) {
    for &(invalid, marked, valid) in rows {
        let parse = javascript().parse(invalid);
        let found = parse.diagnostics().iter().map(|it| (it.code.as_str(), &invalid[it.range]));
        assert_eq!(found.collect::<Vec<_>>(), [(code, marked)], "{invalid}");
        assert_eq!(javascript().parse(valid).diagnostics(), [], "{valid}");
    }
}

#[test]
fn escapes() {
    check(
        "invalid-escape",
        &[
            (r"'\x4'", r"'\x4'", r"'\x41 \\x4'"),
            (r"'\u12é'", r"'\u12é'", r"'\u0012é'"),
            (r"'\u{110000}'", r"'\u{110000}'", r"'\u{00010FFFF}'"),
            (r"'\u{+1}'", r"'\u{+1}'", r"'\é'"),
            (r"`\u${a}`", r"`\u${", r"tag`\u${a}`"),
        ],
    );
    check("invalid-syntax", &[(r"`\1`", r"`\1`", r"`\0`")]);
}

#[test]
fn strict_code() {
    check(
        "strict-mode",
        &[
            ("'use strict'; 017", "017", "017; 'use strict'"),
            (r"'\1'; 'use strict'", r"'\1'", r"'\1'; ('use strict')"),
            ("function f() { 'use strict'; 08 } 09", "08", "function f() { 'use strict' } 09"),
            ("f(() => { \"use strict\"; 01 })", "01", "{ 'use strict'; 01 }"),
            ("class A { a = 01 } 02", "01", "class A { a = 0o1 }"),
            ("export {}; let = 1", "let", "let = 1"),
            (
                "'use strict'; for (let.a = 0;;);",
                "let",
                "'use strict'; for (let { let: a } = b;;) letter",
            ),
            ("import 'a'; with (a) b", "with (a) b", "import('a'); with (a) b"),
            ("export {}; for (var a = 1 in b);", "1", "for (var a = 1 in b);"),
        ],
    );
}

#[test]
fn declarations() {
    check(
        "invalid-syntax",
        &[
            ("const a = 1, b;", "b", "let a = 1, b;"),
            ("var [a];", "[a]", "for (var [a] of b);"),
            ("for (const a;;);", "a", "for (const a in b);"),
            ("let let = 1", "let", "var let = 1"),
            ("const [let] = a", "let", "const { let: a } = b"),
            ("for (let a, b of c);", "b", "for (let a, b;;);"),
            ("for (var a = 1 of b);", "1", "for (var [a = 1] of b);"),
            ("for (let a = 1 in b);", "1", "for (a in b);"),
        ],
    );
}

#[test]
fn typescript_and_jsx_are_excused_where_they_differ() {
    let tsx = smalti::bundled::find("tsx").unwrap().language();
    for text in
        ["export const a;", "declare const a;", r"<a b='C:\users' />", "({ get a(this: A) {} })"]
    {
        assert_eq!(tsx.parse(text).diagnostics(), [], "{text}");
    }
    assert!(!tsx.parse("const a;").is_valid() && !javascript().parse("export const a;").is_valid());
}

#[test]
fn accessors_switches_and_labels() {
    check(
        "invalid-syntax",
        &[
            ("({ get a(b) {} })", "b", "({ get(b) {}, getter: 1 })"),
            ("({ set a() {} })", "a", "({ set a({ b }) {} })"),
            ("class A { static set a(...b) {} }", "a", "class A { static set a(b = 1) {} }"),
            ("switch (a) { default: default: b }", "default: b", "switch (a) { default: case d: }"),
            ("a: function* b() {}", "function* b() {}", "a: function b() {}"),
        ],
    );
}

#[test]
fn regexes() {
    let rows = [
        ("/a/gg", "/a/dgimsuy"),
        ("/a/x", "/a/v"),
        ("/(a/", r"/[(]\(a/"),
        ("/a)/", "/(?:a)(?<b>c)(?i:d)/"),
        ("/a**/", "/a*?b{1,}?/"),
        ("/(?<=a)+/", "/(?=a)+/"),
        ("/(?=a)+/u", "/(a)+/u"),
        ("/{1}/", "/{a}{,1}/"),
        ("/a}/u", "/a}/"),
        (r"/\2(a)/u", r"/\1(a)/u"),
        (r"/\-/u", r"/[\-]\p{L}\u{1F600}+/u"),
        ("/[[a]]/u", r"/[[a]--[\q{b}]]/v"),
    ];
    check("invalid-regex", &rows.map(|(invalid, valid)| (invalid, invalid, valid)));
}

#[test]
fn optional_chains() {
    check(
        "invalid-syntax",
        &[
            ("a?.b = 1", "a?.b", "(a?.b).c = 1"),
            ("a?.b.c().d += 1", "a?.b.c().d", "a[b?.c] += 1"),
            ("(a?.[0])++", "a?.[0]", "a[b ? 0 : 1]++"),
            ("[a?.b] = c", "a?.b", "[a = b?.c] = d"),
            ("[...a?.b] = c", "a?.b", "[...a?.b]"),
            ("({ a: b?.c = 1 } = d)", "b?.c", "({ [a?.b]: c } = d)"),
            ("for (a?.b of c);", "a?.b", "for (a of b?.c);"),
            ("new a?.B()", "a?.B", "new (a?.B)(); new A()?.b"),
            ("a?.b`c`", "a?.b", "(a?.b)`c`"),
            ("for (async of a);", "async", "for await (async of a); for (async.a of b);"),
        ],
    );
}

#[test]
fn regex_modes_and_kinds_of_group() {
    check(
        "invalid-regex",
        &[("/a/uv", "/a/uv", "/a/v"), ("/(?i)a/", "/(?i)a/", "/(?i-m:a)[(?b]/")],
    );
}
