//! A macro's expansion, on hover.

use serde_json::{Value, json};

use super::Request;
use crate::client::Answer;

/// The most lines that are shown, and the most characters of each.
const MAX_LINES: usize = 200;
const MAX_WIDTH: usize = 400;

pub(super) fn expansion(&Request { file, served, params, .. }: &Request<'_>) -> Answer {
    let cursor = file.cursor(params)?;
    let Some(expansion) = file.document.expansion() else { return Ok(Value::Null) };
    let Some(used) = expansion.uses().iter().rfind(|used| used.range().contains_inclusive(cursor))
    else {
        return Ok(Value::Null);
    };
    let (before, output) = (
        &expansion.text()[..used.output_range().start().into()],
        &expansion.text()[used.output_range()],
    );
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let shorten = |line: &str| match line.char_indices().nth(MAX_WIDTH) {
        Some((at, _)) => format!("{}…\n", &line[..at]),
        None => format!("{line}\n"),
    };
    let mut lines = output.lines().map(|line| line.strip_prefix(indent).unwrap_or(line));
    let mut code: String = lines.by_ref().take(MAX_LINES).map(shorten).collect();
    code.extend(lines.next().map(|_| "…\n"));
    // The fence must be longer than any run of backticks in the code.
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, language) = ("`".repeat(longest.max(2) + 1), served.language.name());
    let verb = if expansion.is_complete() { "expands" } else { "got as far as expanding" };
    let (kind, code) = match file.abilities.markdown {
        true => ("markdown", format!("{fence}{language}\n{code}{fence}")),
        false => ("plaintext", code),
    };
    let value = format!("The macro `{}` {verb} to:\n\n{code}", used.name());
    let range = file.places().range(used.range());
    Ok(json!({ "contents": { "kind": kind, "value": value }, "range": range }))
}
