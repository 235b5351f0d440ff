//! Lowers a cover tree into types of your own with plain `nom`, and contains errors to a statement.
//!
//!     cargo run --example nom_lowering -- 'let side = 3 + 4; print side * side;'
//!
//! The definition only groups tokens, and has no fields. `smalti parse --stage flat` shows the
//! sequence that the combinators see: each form between two markers, with precedence already settled.

use std::collections::HashMap;

use nom::branch::alt;
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use smalti::flat::{self, Input, form, token};
use smalti::{DefinitionError, Language};

const DEFINITION: &str = r#"
    smalti 1;
    language sums extends c_like;

    Program = Statement*;
    Statement = Let | Print;
    Let = "let" Name "=" Expr ";";
    Print = "print" Expr ";";

    Expr = Name | Number | Group | Binary;
    Group = "(" Expr ")";
    Binary = Expr ("+" | "-" | "*") Expr;
"#;

/// Functions that call themselves need a limit of their own on how deep a text may nest.
const MAX_DEPTH: usize = 64;

#[derive(Debug, PartialEq)]
enum Statement<'a> {
    Let(&'a str, Expr<'a>),
    Print(Expr<'a>),
    /// A statement that has a slip in it, or nests too deep.
    Broken,
}

#[derive(Debug, PartialEq)]
enum Expr<'a> {
    Number(f64),
    Name(&'a str),
    Binary(Box<Expr<'a>>, &'a str, Box<Expr<'a>>),
}

fn expression(input: Input<'_>, depth: usize) -> IResult<Input<'_>, Expr<'_>> {
    if depth == MAX_DEPTH {
        return nom::combinator::fail().parse(input);
    }
    let inner = |input| expression(input, depth + 1);
    let operator = alt((token("+"), token("-"), token("*")));
    alt((
        form("Number", token("Number")).map_res(|digits| digits.text.parse().map(Expr::Number)),
        form("Name", token("Name")).map(|name| Expr::Name(name.text)),
        form("Group", delimited(token("("), inner, token(")"))),
        form("Binary", (inner, operator, inner))
            .map(|(left, operator, right)| Expr::Binary(left.into(), operator.text, right.into())),
    ))
    .parse(input)
}

fn statement(input: Input<'_>) -> IResult<Input<'_>, Statement<'_>> {
    let value = |before| delimited(token(before), |input| expression(input, 0), token(";"));
    alt((
        form("Let", (preceded(token("let"), token("Name")), value("=")))
            .map(|(name, value)| Statement::Let(name.text, value)),
        form("Print", value("print")).map(Statement::Print),
        // The tree is always balanced, so what no rule matches can be skipped whole.
        flat::subtree.map(|_| Statement::Broken),
    ))
    .parse(input)
}

fn evaluate(expression: &Expr<'_>, names: &HashMap<&str, f64>) -> f64 {
    match expression {
        Expr::Number(number) => *number,
        Expr::Name(name) => names.get(name).copied().unwrap_or(f64::NAN),
        Expr::Binary(left, "+", right) => evaluate(left, names) + evaluate(right, names),
        Expr::Binary(left, "-", right) => evaluate(left, names) - evaluate(right, names),
        Expr::Binary(left, _, right) => evaluate(left, names) * evaluate(right, names),
    }
}

/// The lines that `text` prints, after its diagnostics.
fn run(text: &str) -> Result<Vec<String>, DefinitionError> {
    let parse = Language::new(DEFINITION)?.parse(text);
    let elements = parse.flatten();
    let program = preceded(flat::open("Program"), many0(statement)).parse(parse.input(&elements));
    let mut lines: Vec<String> =
        parse.diagnostics().iter().map(|found| found.message.clone()).collect();
    let mut names = HashMap::new();
    for statement in program.map_or(Vec::new(), |(_, statements)| statements) {
        match statement {
            Statement::Let(name, value) => _ = names.insert(name, evaluate(&value, &names)),
            Statement::Print(value) => lines.push(evaluate(&value, &names).to_string()),
            Statement::Broken => lines.push("(skipped)".into()),
        }
    }
    Ok(lines)
}

fn main() -> Result<(), DefinitionError> {
    let text = std::env::args().nth(1).unwrap_or("let side = 3 + 4; print side * side;".into());
    run(&text)?.iter().for_each(|line| println!("{line}"));
    Ok(())
}

#[test]
fn precedence_comes_from_the_cover() {
    assert_eq!(run("let a = 1 + 2 * 3; print a; print (a - 1) * 2 - 2;").unwrap(), ["7", "10"]);
}

#[test]
fn a_slip_costs_one_statement() {
    let lines = run("print 1;\nprint 2 * ;\nprint 3;").unwrap();
    assert_eq!(lines, ["missing expression", "1", "(skipped)", "3"]);
    assert_eq!(run(&format!("print 1{};", "+ 1".repeat(10_000))).unwrap(), ["(skipped)"]);
}
