//! Code that moves into tags, out of them, and between them.

use smalti::tsx;

use crate::rewrites::check_in;

#[test]
#[rustfmt::skip]
fn an_expression_that_replaces_a_child_is_never_text() {
    check_in(tsx(), &[
        ("<T id={${x}} />", "${x} && <b/>", &[("<p>a <T id={p || q} /></p>", "<p>a {(p || q) && <b/>}</p>")]),
        ("<T id={${x}} />", "${x} ? <b k=${x} /> : null", &[("<p><T id={p} /></p>", "<p>{p ? <b k={p} /> : null}</p>")]),
        ("<T id={${x}} />", "t(${x})", &[("<p><T id={p.q} /></p>", "<p>{t(p.q)}</p>")]),
        ("<If c=${c}>${...b}</If>", "${c} && <>${...b}</>", &[
            ("<p><If c={p}>x</If></p>", "<p>{p && <>x</>}</p>"),
            ("!<If c={p}>x</If>", "!(p && <>x</>)"),
        ]),
        ("<T id={${x}} />", "<b/>${x}", &[("<p><T id={p} /></p>", "<p><b/>{p}</p>")]),
        ("a=${x}", "b=${x} c", &[("<T a={p} />", "<T b={p} c />")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn braces_stay_in_markup() {
    check_in(tsx(), &[
        ("<T id=${x} />", "t(${x})", &[
            ("<T id={p} />", "t(p)"),
            ("<T /* c */ id={p} />", "t(p /* c */)"),
            ("<T id={{ p }} />", "t({ p })"),
            ("<T id={p, q} />", "t((p, q))"),
            ("<T id={p // c\n} />", "t(p // c\n)"),
            ("<T id={<T id={p} />} />", "t(t(p))"),
            ("<p><T id=\"a&amp;b\" /></p>", "<p>{t(\"a&b\")}</p>"),
        ]),
        ("<T id=${x} />", "<U a={${x}} b=${x}>${x}</U>", &[("<T id={p} />", "<U a={p} b={p}>{p}</U>")]),
        ("<T>${...c}</T>", "h(T, ${...c})", &[
            ("<T>\n  {p}\n  <b/>\n</T>", "h(T, p, <b/>)"),
            ("<T>\n</T>", "h(T)"),
            ("<T>{/* c */}</T>", "error: `{/* c */}` does not fit the hole `c`"),
        ]),
        ("<T>${...c}</T>", "${...c}", &[("y = <T>\n  <b/>\n</T>", "y = <b/>")]),
    ]);
}

#[test]
#[rustfmt::skip]
fn no_comment_space_or_comma_becomes_a_child() {
    check_in(tsx(), &[
        ("t(${...c})", "<T>${...c}</T>", &[
            ("t(<a/>, <b/>, p)", "<T><a/><b/>{p}</T>"),
            ("t(p /* c */)", "<T>{p}{/* c */}</T>"),
            ("t(p, // c\nq)", "<T>{p}{// c\n}\n{q}</T>"),
        ]),
        ("<A b>${...c}</A>", "<B>${...c}</B>", &[("<A /* c */ b // d\n> x</A>", "<B>{/* c */}{// d\n} x</B>")]),
        ("<T>${...c}</T>", "${...c}<i/>", &[("<p><T>x<b/></T></p>", "<p>x<b/><i/></p>")]),
    ]);
}
