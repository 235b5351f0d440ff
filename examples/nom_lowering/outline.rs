//! Writes the types of [`crate::syntax`] as `Node::outline` writes an AST, with `?` for an error.

use crate::syntax::{Binding, Block, Expr, Function, Statement, Type};

pub trait Outline {
    /// The words of it, which are none if it is absent.
    fn outline(&self) -> String;
}

macro_rules! node {
    ($kind:expr $(, $part:expr)*) => { format!("({})", joined([$kind.into() $(, $part.outline())*])) };
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

pub fn block(kind: &str, body: &Block) -> String {
    node!(kind, body)
}

fn variable(name: &Option<String>) -> String {
    name.clone().unwrap_or("?".into())
}

fn parameters(all: &[Binding]) -> String {
    joined(all.iter().map(|it| node!("Parameter", it)))
}

impl Outline for String {
    fn outline(&self) -> String {
        self.clone()
    }
}

impl<T: Outline> Outline for Option<T> {
    fn outline(&self) -> String {
        self.as_ref().map(T::outline).unwrap_or_default()
    }
}

impl<T: Outline> Outline for Box<T> {
    fn outline(&self) -> String {
        T::outline(self)
    }
}

impl<T: Outline> Outline for Vec<T> {
    fn outline(&self) -> String {
        joined(self.iter().map(T::outline))
    }
}

impl Outline for Binding {
    fn outline(&self) -> String {
        joined([variable(&self.0), self.1.outline(), self.2.outline()])
    }
}

impl Outline for Function {
    fn outline(&self) -> String {
        joined([parameters(&self.0), self.1.outline(), block("Block", &self.2)])
    }
}

impl Outline for Type {
    fn outline(&self) -> String {
        match self {
            Type::Named(Some(name), arguments) if arguments.is_empty() => name.clone(),
            Type::Named(name, arguments) => node!("NamedType", name, arguments),
            Type::Array(element) => node!("ArrayType", element),
            Type::Error => "?".into(),
        }
    }
}

impl Outline for Statement {
    fn outline(&self) -> String {
        let body = |it: &Block| block("Block", it);
        match self {
            Statement::Block(it) => body(it),
            Statement::Let(kind, it) => node!("Let", kind, it),
            Statement::Function(name, it) => node!("Function", variable(name), it),
            Statement::If(arms, otherwise) => {
                let last = otherwise.as_ref().map(body).unwrap_or_default();
                arms.iter().rfold(last, |rest, (test, then)| node!("If", test, body(then), rest))
            }
            Statement::While(test, it) => node!("While", test, body(it)),
            Statement::DoWhile(it, test) => node!("DoWhile", body(it), test),
            Statement::For(start, test, step, it) => node!("For", start, test, step, body(it)),
            Statement::ForOf(name, items, it) => node!("ForOf", variable(name), items, body(it)),
            Statement::Try(it, handler, cleanup) => {
                let handler =
                    handler.as_ref().map(|(name, it)| node!("Catch", variable(name), body(it)));
                node!("Try", body(it), handler, cleanup.as_ref().map(body))
            }
            Statement::Return(it) => node!("Return", it),
            Statement::Throw(it) => node!("Throw", it),
            Statement::Break(label) => node!("Break", label),
            Statement::Continue(label) => node!("Continue", label),
            Statement::Labeled(label, it) => node!("Labeled", label, it),
            Statement::Empty => node!("Empty"),
            Statement::Macro(from, to) => node!("Macro", from, to),
            Statement::Expr(it) => node!("ExpressionStatement", it),
            Statement::Start(it) => it.outline(),
            Statement::Error => "?".into(),
        }
    }
}

impl Outline for Expr {
    fn outline(&self) -> String {
        match self {
            Expr::Atom(text) => text.clone(),
            Expr::Template(first, rest) => {
                let holes = rest.iter().flat_map(|(hole, text)| [hole.outline(), variable(text)]);
                node!("Template", variable(first), joined(holes))
            }
            Expr::Array(items) => node!("Array", items),
            Expr::Object(all) => {
                node!("Object", joined(all.iter().map(|(key, it)| node!("Entry", key, it))))
            }
            Expr::Lambda(it) => node!("Lambda", it),
            Expr::Arrow(all, body) => node!("Arrow", parameters(all), body),
            Expr::New(class, all) => node!("New", class, all),
            Expr::Member(object, name) => node!("Member", object, name),
            Expr::Index(object, at) => node!("Index", object, at),
            Expr::Call(callee, all) => node!("Call", callee, all),
            Expr::Prefix(operator, it) => node!("Prefix", operator, it),
            Expr::Postfix(it, operator) => node!("Postfix", it, operator),
            Expr::Binary(left, operator, right) => node!("Binary", left, operator, right),
            Expr::Assign(left, operator, right) => node!("Assign", left, operator, right),
            Expr::Conditional(parts) => node!("Conditional", parts[0], parts[1], parts[2]),
            Expr::Quoted(kind, parts) => node!(*kind, parts),
            Expr::Error => "?".into(),
        }
    }
}
