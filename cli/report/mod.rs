//! Diagnostics for people and as JSON. Either way, an error among them counts in the status.

mod human;
mod json;

use smalti::Diagnostic;

use crate::output::{Output, Status};
pub use json::{edits_json, json_array, json_string, range_json};

/// The most diagnostics of one file that are shown unless `--max-diagnostics` says otherwise.
pub const MAX_SHOWN: usize = 100;

impl Output {
    fn judge(&mut self, diagnostics: &[Diagnostic]) {
        if diagnostics.iter().any(Diagnostic::is_error) {
            self.raise(Status::Errors);
        }
    }
}
