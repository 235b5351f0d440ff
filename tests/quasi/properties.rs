//! For generated templates and fragments, printing and reparsing gives the tree that was built.
//!
//! The tree is built here as plain data, by putting the fragments' outlines into the template's.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use smalti::quasi::{Code, Macros, Pattern, Rewrite, Template, Value};
use smalti::{Language, Node};

/// The templates of one language. `${a}` and `${b}` take expressions, `${...es}` a list of them,
/// `${s}` and `${t}` statements, and `${...ss}` a list of those.
struct Forms {
    language: &'static Language,
    /// A program, with `@` for its statements.
    program: &'static str,
    atoms: &'static [&'static str],
    expressions: &'static [&'static str],
    statements: &'static [&'static str],
}

#[derive(Debug, Clone)]
struct Term {
    template: &'static str,
    values: Vec<(&'static str, Vec<Term>)>,
}

/// A tree without parentheses, and with each block of one statement as that statement.
fn outline(node: Node<'_>, holes: &[(&str, String)]) -> String {
    let is_hole = |name: &str| match name.starts_with(['s', 't']) {
        true => node.text().trim_end_matches(';') == format!("hole_{name}()"),
        false => node.text() == format!("hole_{name}"),
    };
    if let Some((_, filled)) = holes.iter().find(|(name, _)| is_hole(name)) {
        return filled.clone();
    }
    let part = |(_, value)| match value {
        smalti::Value::Node(child) => outline(child, holes),
        smalti::Value::Token(leaf) => leaf.text.into(),
        other => format!("{other:?}").replace('\n', ""),
    };
    let parts: Vec<String> = node.values().map(part).filter(|part| !part.is_empty()).collect();
    match node.kind() {
        "ParenthesizedExpression" | "ParenExpr" => parts.concat(),
        "BlockStatement" | "BlockStmt" | "Block"
            if parts.len() == 1 && !parts[0].contains('\n') =>
        {
            parts.concat()
        }
        kind => format!("({kind} {})", parts.join(" ").replace('\n', " ")),
    }
}

impl Forms {
    fn parsed(&self, statement: &str, holes: &[(&str, String)], is_expression: bool) -> String {
        let text = if is_expression { format!("keep({statement})") } else { statement.into() };
        let parse = self.language.parse(self.program.replace('@', &text));
        assert!(parse.is_valid(), "{}\n{:?}", parse.text(), parse.diagnostics());
        let start = self.program.find('@').unwrap() + if is_expression { "keep(".len() } else { 0 };
        let is_it = |node: &Node<'_>| usize::from(node.range().start()) == start;
        let node = parse.ast().descendants().skip(1).find(is_it).unwrap();
        assert!(is_expression || node.text() == statement, "{statement}");
        outline(node, holes)
    }

    /// The tree that `term` stands for, from its template parsed with a name in each hole.
    fn tree(&self, term: &Term, is_expression: bool) -> String {
        let (mut text, mut holes) = (term.template.to_owned(), Vec::new());
        for (name, terms) in &term.values {
            let takes_statements = name.starts_with(['s', 't']);
            let stand_in = match *name {
                "ss" => "hole_ss();".into(),
                "s" | "t" => format!("{{ hole_{name}(); }}"),
                _ => format!(" hole_{name} "),
            };
            text = text
                .replace(&format!("${{{name}}}"), &stand_in)
                .replace(&format!("${{...{name}}}"), &stand_in);
            let trees: Vec<String> =
                terms.iter().map(|term| self.tree(term, !takes_statements)).collect();
            holes.push((*name, trees.join("\n")));
        }
        self.parsed(text.trim(), &holes, is_expression)
    }

    fn code(&self, term: &Term, is_expression: bool) -> Code {
        let value = |(name, terms): &(&'static str, Vec<Term>)| {
            let mut codes = terms.iter().map(|term| self.code(term, !name.starts_with(['s', 't'])));
            (*name, if name.len() == 2 { Value::list(codes) } else { codes.next().unwrap().into() })
        };
        let text =
            if is_expression { format!(r"\( {} )", term.template) } else { term.template.into() };
        Template::new(self.language, &text).unwrap().fill(term.values.iter().map(value)).unwrap()
    }

    fn strategy(&self) -> impl Strategy<Value = Term> + use<> {
        let (atoms, expressions, statements) = (self.atoms, self.expressions, self.statements);
        let term = |template: &'static str, values: Vec<(&'static str, Vec<Term>)>| {
            let is_used = |(name, _): &(&str, _)| {
                template.contains(&format!("{{{name}}}"))
                    || template.contains(&format!("...{name}}}"))
            };
            Term { template, values: values.into_iter().filter(is_used).collect() }
        };
        let several = |item: BoxedStrategy<Term>| prop::collection::vec(item, 0..3);
        let atom = prop::sample::select(atoms).prop_map(move |atom| term(atom, Vec::new()));
        let expression = atom.prop_recursive(3, 12, 2, move |inner| {
            (prop::sample::select(expressions), inner.clone(), inner.clone(), several(inner))
                .prop_map(move |(form, a, b, es)| {
                    term(form, vec![("a", vec![a]), ("b", vec![b]), ("es", es)])
                })
        });
        let expression = expression.boxed();
        let simple =
            expression.clone().prop_map(move |a| term(statements[0], vec![("a", vec![a])]));
        simple.prop_recursive(2, 6, 2, move |inner| {
            (
                prop::sample::select(statements),
                expression.clone(),
                inner.clone(),
                inner.clone(),
                several(inner),
            )
                .prop_map(move |(form, a, s, t, ss)| {
                    term(form, vec![("a", vec![a]), ("s", vec![s]), ("t", vec![t]), ("ss", ss)])
                })
        })
    }

    fn check(&self) {
        let check = |term: Term| {
            let code = self.code(&term, false);
            prop_assert_eq!(
                self.parsed(code.text(), &[], false),
                self.tree(&term, false),
                "{}",
                code
            );
            Ok(())
        };
        runner(100).run(&self.strategy(), check).unwrap();
    }
}

/// `PROPTEST_CASES` asks for a longer run.
fn runner(cases: u32) -> TestRunner {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::default()))
}

#[test]
#[rustfmt::skip]
fn javascript_reparses_to_the_tree_that_was_built() {
    Forms {
        language: smalti::javascript(),
        program: "async function* f() { @ }",
        atoms: &["p", "1", "/r/", "`t\n`", "{}", "{ k: 1 }", "function () {}", "class {}", "new C", "[]", "--q", "q++", "async"],
        expressions: &[
            "${a}+${b}", "${a}-${b}", "${a}/${b}", "${a} ** ${b}", "${a}<${b}", "${a} in ${b}", "${a} ?? ${b}", "${a} || ${b}",
            "${a} && ${b}", "(${a}, ${b})", "${a} ? ${b} : ${a}", "v = ${a}", "-${a}", "+${a}", "!${a}", "typeof${a}", "${a}.m",
            "${a}[${b}]", "${a}(${...es})", "new ${a}(${...es})", "new ${a}", "[${a}, ${...es}]", "{ k: ${a} }",
            "`${${a}}`", "${a}`t`", "() => ${a}", "class extends ${a} {}", "${a} /* c */ * // d\n${b}",
        ],
        statements: &[
            "${a};", "return ${a};", "if (${a}) ${s}", "if (${a}) ${s} else ${t}", "while (${a}) ${s}", "do ${s} while (${a});",
            "for (v = ${a};;) ${s}", "for (const v of ${a}) ${s}", "{ ${s}\n${...ss} }", "{ var w = 1\n${a}; }",
        ],
    }.check();
}

#[test]
#[rustfmt::skip]
fn go_reparses_to_the_tree_that_was_built() {
    Forms {
        language: smalti::go(),
        program: "package p\nfunc f() {\n@\n}",
        atoms: &["p", "1", "`t\n`", "T{}", "[]int{1}", "func() {}", "*q", "&q", "<-c"],
        expressions: &[
            "${a}+${b}", "${a}-${b}", "${a}/${b}", "${a}&${b}", "${a}<${b}", "${a} || ${b}", "-${a}", "^${a}", "&${a}", "*${a}",
            "<-${a}", "${a}.m", "${a}[${b}]", "${a}(${...es})", "T{${...es}}",
        ],
        statements: &["v = ${a}", "return ${a}", "if ${a} { ${...ss} }", "for ${a} { ${s} }", "switch ${a} { default: ${...ss} }", "c <- ${a}"],
    }.check();
}

#[test]
#[rustfmt::skip]
fn toy_reparses_to_the_tree_that_was_built() {
    Forms {
        language: smalti::toy(),
        program: "@",
        atoms: &["p", "1", "{}", "function () {}", "[]", "q--"],
        expressions: &["${a}<${b}", "${a}<|>${b}", "${a}%${b}", "${a} not in ${b}", "-${a}", "${a}.m", "${a}(${...es})", "v => ${a}", "new ${a}"],
        statements: &["${a};", "let v = ${a};", "while (${a}) { ${...ss} }", "if (${a}) ${s} else ${t}", "do ${s} while (${a});"],
    }.check();
}

#[test]
fn no_quote_or_text_causes_a_panic() {
    const PIECES: &[&str] = &[
        "${x}", "${...x}", "${y}", "${", "${...", r"\<", r"\>", r"\{", r"\(", "\\", "(", ")", "{",
        "}", "[", "]", "`", "'", "/", "//", "/*", "*/", "\n", "\r", " ", ",", ";", ":", "=>", "+",
        ".", "<a>", "</a>", "f", "é", "1", "if", "macro ", "f(${x})", "f(1)",
    ];
    let text = || {
        prop::collection::vec(prop::sample::select(PIECES), 0..6).prop_map(|pieces| pieces.concat())
    };
    let languages = prop::sample::select(vec![smalti::jsx(), smalti::toy(), smalti::json()]);
    let check = |(language, pattern, template, text): (&Language, String, String, String)| {
        let parse = language.parse(format!("{text} f(1, f({text}))"));
        let found = Pattern::new(language, &pattern)
            .and_then(|pattern| pattern.find(&parse))
            .unwrap_or_default();
        prop_assert!(found.iter().all(|found| &parse.text()[found.range()] == found.text()));
        if let Ok(new) =
            Rewrite::new(language, "f(${...x})", &template).and_then(|it| it.apply(&parse))
        {
            prop_assert!(!parse.is_valid() || language.parse(new.text()).is_valid());
        }
        let source = format!(r"macro \< {pattern} \> => \< {template} \>; {}", parse.text());
        let expansion = Macros::new(language).with_max_depth(4).expand(&source);
        prop_assert!(
            expansion
                .diagnostics()
                .iter()
                .all(|found| source.get(std::ops::Range::from(found.range)).is_some())
        );
        Ok(())
    };
    runner(20).run(&(languages, text(), text(), text()), check).unwrap();
}
