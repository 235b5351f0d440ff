//! An interpreter for part of `toy`, in which code is a value: a quote gives it, and `run` runs it.
//!
//! `cargo run --example toy_interpreter [FILE]`

use std::collections::HashMap;
use std::error::Error;
use std::fmt;

use smalti::quasi::{self, Code, Quote};
use smalti::{Node, Parse};

const PROGRAM: &str = r#"
// Builds x * x * … at run time. The sum gains its parentheses by itself.
function power(base, count) {
  if (count == 1) { return base; }
  return \< ${power(base, count - 1)} * ${base} \>;
}
let cube = power(\( x + 1 ), 3);
print(cube);

let program = \{
  let x = ${2};
  ${...\< print(${["first", "second"]}, ${[cube, \< x \>]}); \>}
};
print(program);
run(program);
"#;

#[derive(Clone)]
enum Value {
    Null,
    Truth(bool),
    Number(i64),
    Text(String),
    List(Vec<Value>),
    Code(Code),
    /// A function, as the code of its declaration.
    Function(Code),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Null => out.write_str("null"),
            Value::Truth(truth) => truth.fmt(out),
            Value::Number(number) => number.fmt(out),
            Value::Text(text) => text.fmt(out),
            Value::List(items) => write!(out, "[{}]", joined(items, ", ")),
            Value::Code(code) | Value::Function(code) => code.fmt(out),
        }
    }
}

fn joined(values: &[Value], separator: &str) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(separator)
}

/// What each value is when it fills a hole.
impl quasi::Splice for Value {
    fn to_value(&self) -> quasi::Value {
        match self {
            Value::Null => None::<bool>.to_value(),
            Value::Truth(truth) => truth.to_value(),
            Value::Number(number) => number.to_value(),
            Value::Text(text) => text.to_value(),
            Value::List(items) => items.to_value(),
            Value::Code(code) | Value::Function(code) => code.to_value(),
        }
    }
}

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Interpreter {
    /// Innermost last. A function sees the variables of its caller.
    scopes: Vec<HashMap<String, Value>>,
    printed: String,
}

fn field<'a>(node: Node<'a>, name: &str) -> Outcome<Node<'a>> {
    node.field(name).ok_or_else(|| format!("`{}` has no {name}", node.text()).into())
}

impl Interpreter {
    fn run(&mut self, text: &str) -> Outcome<Value> {
        let parse = smalti::toy().parse(text);
        match parse.diagnostics().first() {
            Some(problem) => Err(problem.clone().into()),
            None => Ok(self.block(&parse, parse.ast(), HashMap::new())?.unwrap_or(Value::Null)),
        }
    }

    /// Gives what a `return` in it returned.
    fn block(
        &mut self,
        parse: &Parse,
        block: Node<'_>,
        scope: HashMap<String, Value>,
    ) -> Outcome<Option<Value>> {
        self.scopes.push(scope);
        let returned = block.list("body").find_map(|node| self.statement(parse, node).transpose());
        self.scopes.pop();
        returned.transpose()
    }

    fn statement(&mut self, parse: &Parse, node: Node<'_>) -> Outcome<Option<Value>> {
        let value = match node.kind() {
            "Block" => return self.block(parse, node, HashMap::new()),
            "Return" => return self.evaluate(parse, field(node, "value")?).map(Some),
            "ExpressionStatement" => {
                return self.evaluate(parse, field(node, "value")?).map(|_| None);
            }
            "If" => {
                let holds =
                    matches!(self.evaluate(parse, field(node, "test")?)?, Value::Truth(true));
                let branch = node.field(if holds { "then" } else { "otherwise" });
                return branch.map_or(Ok(None), |branch| self.statement(parse, branch));
            }
            "Let" => self.evaluate(parse, field(node, "value")?)?,
            "Function" => Value::Function(Code::from_node(parse, node)?),
            other => return Err(format!("this interpreter has no {other}").into()),
        };
        let name = field(node, "name")?.text().into();
        self.scopes.last_mut().map(|scope| scope.insert(name, value));
        Ok(None)
    }

    fn evaluate(&mut self, parse: &Parse, node: Node<'_>) -> Outcome<Value> {
        let text = node.text();
        Ok(match node.kind() {
            "Number" => Value::Number(text.parse()?),
            "String" => Value::Text(text[1..text.len() - 1].into()),
            "Variable" => {
                let found = self.scopes.iter().rev().find_map(|scope| scope.get(text));
                found.ok_or_else(|| format!("`{text}` is not defined"))?.clone()
            }
            "Array" => Value::List(self.each(parse, node.list("items"))?),
            "Binary" => self.binary(parse, node)?,
            "Call" => self.call(parse, node)?,
            // All there is to quoting: evaluate the holes, and fill them.
            "Quote" | "BlockQuote" | "TreeQuote" => {
                let quote = Quote::new(parse, node)?;
                let values = self.each(parse, quote.expressions().iter().copied())?;
                Value::Code(quote.fill(values.iter().map(quasi::Splice::to_value))?)
            }
            other => return Err(format!("this interpreter has no {other}").into()),
        })
    }

    fn each<'a>(
        &mut self,
        parse: &Parse,
        nodes: impl Iterator<Item = Node<'a>>,
    ) -> Outcome<Vec<Value>> {
        nodes.map(|node| self.evaluate(parse, node)).collect()
    }

    fn binary(&mut self, parse: &Parse, node: Node<'_>) -> Outcome<Value> {
        let [Value::Number(left), Value::Number(right)] = self.each(parse, node.children())?[..]
        else {
            return Err(format!("`{}` needs two numbers", node.text()).into());
        };
        let number = match node.token("operator").unwrap_or_default() {
            "==" => return Ok(Value::Truth(left == right)),
            "<" => return Ok(Value::Truth(left < right)),
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            other => return Err(format!("this interpreter has no `{other}`").into()),
        };
        Ok(Value::Number(number.ok_or_else(|| format!("`{}` overflows", node.text()))?))
    }

    fn call(&mut self, parse: &Parse, node: Node<'_>) -> Outcome<Value> {
        let (callee, arguments) =
            (field(node, "callee")?, self.each(parse, node.list("arguments"))?);
        match (callee.text(), &arguments[..]) {
            ("print", _) => {
                self.printed += &(joined(&arguments, " ") + "\n");
                Ok(Value::Null)
            }
            ("run", [Value::Code(code)]) => self.run(code.text()),
            _ => {
                let Value::Function(code) = self.evaluate(parse, callee)? else {
                    return Err(format!("`{}` is not a function", callee.text()).into());
                };
                let parse = smalti::toy().parse(code.text());
                let function = field(parse.ast(), "body")?;
                let names = function.list("parameters").map(|parameter| parameter.text().into());
                let returned =
                    self.block(&parse, field(function, "body")?, names.zip(arguments).collect())?;
                Ok(returned.unwrap_or(Value::Null))
            }
        }
    }
}

fn main() -> Outcome<()> {
    let text = std::env::args().nth(1).map_or(Ok(PROGRAM.into()), std::fs::read_to_string)?;
    let mut interpreter = Interpreter::default();
    let outcome = interpreter.run(&text);
    print!("{}", interpreter.printed);
    outcome.map(drop)
}

#[cfg(test)]
fn printed(text: &str) -> String {
    let mut interpreter = Interpreter::default();
    interpreter.run(text).map_or_else(|error| error.to_string(), |_| interpreter.printed)
}

#[test]
fn builds_and_runs_a_quoted_program() {
    expect_test::expect![[r#"
        (x + 1) * (x + 1) * (x + 1)
        {
          let x = 2;
          print("first", (x + 1) * (x + 1) * (x + 1));
          print("second", x);
        }
        first 27
        second 2
    "#]]
    .assert_eq(&printed(PROGRAM));
}

#[test]
fn a_hole_belongs_to_the_innermost_quote() {
    let text = r"let a = 1; let outer = \< print(\< ${a} + ${${a}} \>); \>; print(outer); let a = 2; run(outer);";
    assert_eq!(printed(text), "print(\\< ${a} + ${1} \\>);\n2 + 1\n");
}

#[test]
fn a_value_that_does_not_fit_names_its_hole() {
    let message = printed(r"\< let ${1 + 1} = 3; \>;");
    assert!(message.ends_with("`2` does not fit the hole `1 + 1`"), "{message}");
}
