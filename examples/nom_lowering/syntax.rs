//! The toy language as plain Rust types. `None` stands for a token that the text lacks.

pub type Word = Option<String>;
pub type Block = Vec<Statement>;

#[derive(Debug)]
pub enum Statement {
    Block(Block),
    Let(Word, Binding),
    Function(Word, Function),
    /// Each test with its block, and then the last `else`.
    If(Vec<(Expr, Block)>, Option<Block>),
    While(Expr, Block),
    DoWhile(Block, Expr),
    For(Option<Box<Statement>>, Option<Expr>, Option<Expr>, Block),
    ForOf(Word, Expr, Block),
    Try(Block, Option<(Word, Block)>, Option<Block>),
    Return(Option<Expr>),
    Throw(Expr),
    Break(Word),
    Continue(Word),
    Labeled(Word, Box<Statement>),
    Empty,
    Macro(Expr, Expr),
    Expr(Expr),
    /// The first part of a `for`, if it is an expression.
    Start(Expr),
    Error,
}

#[derive(Debug)]
pub struct Binding(pub Word, pub Option<Type>, pub Option<Expr>);

#[derive(Debug)]
pub struct Function(pub Vec<Binding>, pub Option<Type>, pub Block);

#[derive(Debug)]
pub enum Type {
    Named(Word, Vec<Type>),
    Array(Box<Type>),
    Error,
}

#[derive(Debug)]
pub enum Expr {
    /// A variable, a literal, or one token of a quote.
    Atom(String),
    /// The first text, and each hole with the text after it.
    Template(Word, Vec<(Expr, Word)>),
    Array(Vec<Expr>),
    Object(Vec<(Word, Expr)>),
    Lambda(Box<Function>),
    Arrow(Vec<Binding>, Box<Statement>),
    New(Box<Expr>, Vec<Expr>),
    Member(Box<Expr>, Word),
    Index(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Prefix(Word, Box<Expr>),
    Postfix(Box<Expr>, Word),
    Binary(Box<Expr>, Word, Box<Expr>),
    Assign(Box<Expr>, Word, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    /// A quote, a group in one or a hole: the name of its form, and what it holds.
    Quoted(&'static str, Vec<Expr>),
    Error,
}
