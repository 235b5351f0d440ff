//! Smalti's quotes, patterns, rewrites and macros.
