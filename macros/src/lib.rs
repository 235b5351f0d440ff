//! The `quasi!` macro, which the `smalti` crate exports.
//!
//! The input is a language and a template. The template is read with the real parser while Rust
//! compiles. The output is a call that fills it at run time with the variables that its holes name.

mod arguments;
mod definition;
mod expand;
#[cfg(test)]
mod tests;

/// Builds code from a template whose holes name Rust variables. Bad syntax is a compile error.
///
/// - `quasi!(js, "…")` takes a bundled language by its name or an extension of its files.
/// - `quasi!("grammar/tiny.smalti", "…")` takes a definition by its path from the crate's manifest.
///   The definition and the files that it extends are embedded.
/// - `quasi!(js, "f(${x})", x = 1 + 2)` gives a hole the value of an expression.
///
/// Variables are borrowed, but an iterator in a list hole is used up. The result is a
/// `Result<Code, Error>`, since a value may not fit its hole.
#[proc_macro]
pub fn quasi(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    expand::expand(input.into(), folder.as_ref()).unwrap_or_else(|mistake| mistake.report()).into()
}
