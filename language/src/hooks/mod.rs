//! What the bundled definitions cannot say as data.

pub(crate) mod javascript;
