//! Lowers the whole toy language by hand, with `nom`, into plain Rust types. No AST is made.
//!
//! ```sh
//! cargo run --example nom_lowering -- 'let total = price * (1 + ;'
//! ```

mod handles;
mod lower;
mod outline;
mod syntax;
#[cfg(test)]
mod tests;

use smalti::Diagnostic;

/// The outline of the program `text`, and its errors.
fn lower(text: &str) -> (String, Vec<Diagnostic>) {
    let (program, diagnostics) = smalti::toy().parse_cover(text).lower(lower::statements);
    (outline::block("Program", &program.unwrap_or_default()), diagnostics)
}

fn main() {
    let text = std::env::args().nth(1).unwrap_or("let total = price * (1 + tax);".into());
    let (outline, diagnostics) = lower(&text);
    println!("{outline}");
    diagnostics.iter().for_each(|found| eprintln!("{found}"));
}
