//! Smalti's language server.
