//! The pipeline from bytes to AST, and the commands `check`, `parse` and `asi`.

mod cover;
mod early_errors;
mod javascript;
mod library;
mod limits;
mod properties;
mod tree;

#[cfg(feature = "cli")]
mod asi;
#[cfg(feature = "cli")]
mod check;
#[cfg(all(feature = "cli", unix))]
mod docs;
#[cfg(feature = "cli")]
mod inputs;
#[cfg(feature = "cli")]
mod project;
#[cfg(feature = "cli")]
mod stages;
