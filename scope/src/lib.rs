//! AST to names.
