//! The typed AST of each bundled language, generated from its definition when this crate is built.
//!
//! A module has a struct for each node type with an accessor for each field, an enum for each choice
//! of types, and a `Visitor`. Each type is a view of a [`Node`], and derefs to it. The languages
//! grow, so the enums are `#[non_exhaustive]`.
//!
//! ```
//! use smalti_typed::toy::{self, Expr, Program, Statement};
//!
//! let parse = toy::language().parse("let total = price * count;");
//! let program = Program::cast(parse.ast()).unwrap();
//! let Some(Statement::Let(declaration)) = program.body().next() else { panic!() };
//! let Some(Expr::Binary(product)) = declaration.value() else { panic!() };
//! assert_eq!(product.right().unwrap().text(), "count");
//! ```

// Generated code names what it needs as `::smalti::…`, as it would in a user's crate.
extern crate self as smalti;

use smalti_ast::{Leaf, Node, Value};
use smalti_language::{Language, bundled};

include!(concat!(env!("OUT_DIR"), "/bundled.rs"));
