//! Diagnostics as JSON, and the pieces that every command's JSON is made of.

use std::fmt::Write;

use smalti::ast::write_json_string;
use smalti::{Diagnostic, Edit};

use crate::output::{Failure, Output};

impl Output {
    /// Adds the line `{"path", "diagnostics", …}`, with `more` as further keys and their JSON.
    pub fn json_record(
        &mut self,
        path: &str,
        diagnostics: &[Diagnostic],
        limit: usize,
        more: &[(&str, &str)],
    ) {
        self.judge(diagnostics);
        let shown: Vec<String> = diagnostics.iter().take(limit).map(diagnostic_json).collect();
        let mut line =
            format!(r#"{{"path":{},"diagnostics":[{}]"#, json_string(path), shown.join(","));
        if let Some(omitted @ 1..) = diagnostics.len().checked_sub(limit) {
            _ = write!(line, r#","omitted":{omitted}"#);
        }
        self.stdout.extend(line.bytes());
        for (key, json) in more {
            [",\"", key, "\":", json].iter().for_each(|piece| self.stdout.extend(piece.as_bytes()));
        }
        self.stdout.extend(b"}\n");
    }

    /// Adds the line of a file that could not be done: one diagnostic, with the cause.
    pub fn json_failure(&mut self, path: &str, failure: &Failure) {
        let (code, message) = match failure {
            Failure::Message(message) => ("failed", message.clone()),
            Failure::Unreadable(message) => ("unreadable", message.clone()),
            Failure::UnknownLanguage(message) => ("unknown-language", message.clone()),
            Failure::TooLong(message) => ("too-long", message.clone()),
            Failure::Definition(error) => ("bad-definition", error.to_string()),
        };
        self.json_record(path, &[Diagnostic::error(code, Default::default(), message)], 1, &[]);
    }
}

pub fn json_string(text: &str) -> String {
    let mut json = String::new();
    write_json_string(&mut json, text);
    json
}

pub fn json_array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

/// The keys `"start"` and `"end"`.
pub fn range_json(range: smalti::TextRange) -> String {
    format!(r#""start":{},"end":{}"#, u32::from(range.start()), u32::from(range.end()))
}

/// `[{"start", "end", "text"}]`.
pub fn edits_json(edits: &[Edit]) -> String {
    let edit = |edit: &Edit| {
        format!(r#"{{{},"text":{}}}"#, range_json(edit.range), json_string(&edit.text))
    };
    json_array(edits.iter().map(edit))
}

fn diagnostic_json(diagnostic: &Diagnostic) -> String {
    let Diagnostic { range, severity, code, message, labels, help, fix, .. } = diagnostic;
    let label = |label: &smalti::Label| {
        format!(r#"{{{},"message":{}}}"#, range_json(label.range), json_string(&label.message))
    };
    format!(
        r#"{{{},"severity":"{severity}","code":{},"message":{},"labels":{},"help":{},"fix":{}}}"#,
        range_json(*range),
        json_string(code),
        json_string(message),
        json_array(labels.iter().map(label)),
        help.as_deref().map_or("null".into(), json_string),
        edits_json(fix),
    )
}
