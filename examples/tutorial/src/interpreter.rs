//! Runs a program. Every value is a number, and zero is false.

use std::collections::HashMap;

use smalti::names::{Names, Symbol};
use smalti::{Diagnostic, Node};

use crate::ast::{self, Expr, IfOtherwise, Statement};

/// How deep blocks, expressions and calls may nest together.
const MAX_DEPTH: usize = 400;

/// Why running stops early.
pub enum Stop {
    Return(f64),
    Error(Box<Diagnostic>),
}

fn fail<T>(node: Node<'_>, message: String) -> Result<T, Stop> {
    Err(Stop::Error(Diagnostic::error("run", node.range(), message).into()))
}

/// A part is `None` only in a program with syntax errors, and those are not run.
fn sure<T>(part: Option<T>) -> T {
    part.expect("the program is valid")
}

pub struct Interpreter<'a> {
    names: &'a Names<'a>,
    /// For each call that is running, the values of its symbols. The first has those of the program.
    frames: Vec<HashMap<usize, f64>>,
    depth: usize,
}

impl<'a> Interpreter<'a> {
    pub fn new(names: &'a Names<'a>) -> Interpreter<'a> {
        Interpreter { names, frames: vec![HashMap::new()], depth: 0 }
    }

    pub fn run(&mut self, mut body: impl Iterator<Item = Statement<'a>>) -> Result<(), Stop> {
        body.try_for_each(|statement| self.nested(*statement, |this| this.execute(statement)))
    }

    /// What `name` means, by the scopes in the definition.
    fn symbol(&self, name: Node<'_>) -> Option<Symbol<'a>> {
        self.names.at(name.range().start()).filter(|it| it.range() == name.range())?.symbol()
    }

    /// Where the value of the variable `name` is kept.
    fn place(&mut self, name: Node<'_>) -> Result<&mut f64, Stop> {
        let index = self.symbol(name).map(Symbol::index);
        match self.frames.iter_mut().rev().find_map(|frame| frame.get_mut(&index?)) {
            Some(place) => Ok(place),
            None => fail(name, format!("`{}` has no value", name.text())),
        }
    }

    fn execute(&mut self, statement: Statement<'a>) -> Result<(), Stop> {
        match statement {
            Statement::Let(it) => {
                let (symbol, value) =
                    (sure(self.symbol(*sure(it.name()))), self.value(it.value())?);
                sure(self.frames.last_mut()).insert(symbol.index(), value);
            }
            Statement::Function(_) => {}
            Statement::If(it) => match (self.value(it.test())? != 0.0, it.otherwise()) {
                (true, _) => self.run(sure(it.then()).body())?,
                (_, Some(IfOtherwise::Block(block))) => self.run(block.body())?,
                (_, Some(IfOtherwise::If(next))) => self.run([Statement::If(next)].into_iter())?,
                (_, None) => {}
            },
            Statement::While(it) => {
                while self.value(it.test())? != 0.0 {
                    self.run(sure(it.body()).body())?;
                }
            }
            Statement::Return(it) if it.value().is_none() => return Err(Stop::Return(0.0)),
            Statement::Return(it) => return Err(Stop::Return(self.value(it.value())?)),
            Statement::Block(it) => self.run(it.body())?,
            Statement::ExprStatement(it) => _ = self.value(it.value())?,
        }
        Ok(())
    }

    fn value(&mut self, expr: Option<Expr<'a>>) -> Result<f64, Stop> {
        self.nested(*sure(expr), |this| this.evaluate(sure(expr)))
    }

    fn evaluate(&mut self, expr: Expr<'a>) -> Result<f64, Stop> {
        let text = Node::text(*expr);
        match expr {
            Expr::Number(_) => text.parse().or_else(|_| fail(*expr, "write it in decimal".into())),
            Expr::String(_) => fail(*expr, "only `print` takes a string".into()),
            Expr::Variable(_) => self.place(*expr).copied(),
            Expr::Assign(it) => {
                let value = self.value(it.value())?;
                *self.place(*sure(it.target()))? = value;
                Ok(value)
            }
            Expr::Unary(it) if sure(it.operator()).text == "-" => Ok(-self.value(it.operand())?),
            Expr::Unary(it) => Ok((self.value(it.operand())? == 0.0).into()),
            Expr::Binary(it) => self.binary(it),
            Expr::Call(it) => self.call(sure(it.callee()), it.arguments().collect()),
            Expr::Pipe(it) => self.call(sure(it.function()), vec![sure(it.value())]),
        }
    }

    fn binary(&mut self, it: ast::Binary<'a>) -> Result<f64, Stop> {
        let (left, operator) = (self.value(it.left())?, sure(it.operator()).text);
        if matches!((operator, left != 0.0), ("||", true) | ("&&", false)) {
            return Ok(left);
        }
        let right = self.value(it.right())?;
        Ok(match operator {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            "%" => left % right,
            "==" => (left == right).into(),
            "!=" => (left != right).into(),
            "<" => (left < right).into(),
            ">" => (left > right).into(),
            "<=" => (left <= right).into(),
            ">=" => (left >= right).into(),
            _ => right,
        })
    }

    fn call(&mut self, callee: Expr<'a>, arguments: Vec<Expr<'a>>) -> Result<f64, Stop> {
        match (callee.text(), &arguments[..]) {
            ("print", [Expr::String(it)]) => println!("{}", sure(it.text()).text.trim_matches('"')),
            ("print", [value]) => println!("{}", self.value(Some(*value))?),
            (name, _) => {
                let fits = |it: &ast::Function<'_>| it.parameters().count() == arguments.len();
                let declared =
                    self.symbol(*callee).and_then(|it| it.declaration().declaring_node());
                let Some(function) = declared.and_then(ast::Function::cast).filter(fits) else {
                    return fail(*callee, format!("no function `{name}` takes these arguments"));
                };
                let mut frame = HashMap::new();
                for (parameter, argument) in function.parameters().zip(arguments) {
                    frame
                        .insert(sure(self.symbol(*parameter)).index(), self.value(Some(argument))?);
                }
                self.frames.push(frame);
                let outcome = self.run(sure(function.body()).body());
                self.frames.pop();
                match outcome {
                    Err(Stop::Return(value)) => return Ok(value),
                    other => other?,
                }
            }
        }
        Ok(0.0)
    }

    /// Smalti's own walks never recurse. This one does, so it needs a limit.
    fn nested<T>(
        &mut self,
        node: Node<'_>,
        step: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.depth == MAX_DEPTH {
            return fail(node, "this nests too deep".into());
        }
        self.depth += 1;
        let outcome = step(self);
        self.depth -= 1;
        outcome
    }
}
