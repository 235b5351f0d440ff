//! The bundled languages, and the lexer's settings as a definition gives them.

mod bundled;
mod edges;
mod names;
mod services;
mod settings;
mod slips;
mod standards;
